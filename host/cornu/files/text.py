"""Read text as people save it: in any usual encoding and with any line ending."""

import codecs
import re
import stat
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from cornu.errors import InputError, excerpt
from cornu.files.schema import fold_keys

MAX_TOML_BYTES = 4_000_000  # some 100,000 obstacle corners
MAX_WORD_LENGTH = 1000  # Python refuses to print a much longer number
MAX_KEY_PARTS = 16  # tomllib's work grows with their square; Cornu's deepest key has five

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TOML_TEXT = (
    re.compile(  # strings and comments; one that is never closed ends with its line or file
        r'"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|"(?:\\.|[^"\\\n])*+"?|#[^\n]*'
        r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?",
        re.S,
    )
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_KEY_PARTS}}}")
_LONG_WORD = re.compile(rf"\b\w{{{MAX_WORD_LENGTH + 1}}}")
_TOML_SLIPS = (
    (r"^```", "remove the code fence"),
    (r"[“”‘’„]", 'use straight quotes (")'),
    (r"[−–—]\s*\d", "use a plain hyphen as the minus sign"),
    (r"=\s*[-+]?\d+,\d", "write decimals with a point"),
    (r"=\s*[-+]?\.\d|\d\.(?!\d)", "write a digit on each side of a decimal point"),
    (r"=\s*(?!true|false)(?i:true|false)\b", "write true and false in lower case"),
    (r'"[^"]*\\', "put a path with backslashes in single quotes"),
    (r"=\s*[-+]?[\d.]+\s*[a-zA-Z°]", "leave out the unit: metres, radians and seconds are implied"),
    (r"=\s*(?!true|false)[^\W\d]", "put text in quotes"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("cornu.cp1252", _as_windows_1252)


def text_decoder(head: bytes) -> codecs.IncrementalDecoder:
    """A decoder for the file that begins with `head`. What is not Unicode is read as cp1252."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)), None)
    if encoding is None:
        even, odd = head[0:64:2], head[1:64:2]
        for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
            if 0 not in low and 2 * high.count(0) > len(high):
                encoding = name
    if encoding is None:
        return codecs.getincrementaldecoder("utf-8-sig")("cornu.cp1252")
    return codecs.getincrementaldecoder(encoding)("replace")


def tidy(text: str) -> str:
    """Plain line ends and spaces, without the marks that joined files and DOS leave behind."""
    for odd, plain in (("\r\n", "\n"), ("\r", "\n"), ("\xa0", " "), ("\ufeff", ""), ("\x1a", "")):
        text = text.replace(odd, plain)
    return text


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open a regular file, and turn whatever the system refuses into an InputError."""
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or device"
            raise InputError(f"{path}: is {kind}; name a file")
        with path.open("rb") as stream:
            yield stream
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file; check the name and the folder") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error


def read_text(path: Path | str, max_bytes: int = MAX_TOML_BYTES) -> str:
    with reading(Path(path)) as stream:
        content = stream.read(max_bytes + 1)
    if len(content) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes / 1e6:g} MB for such a file")
    text = tidy(text_decoder(content).decode(content, final=True)).rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as plain text")
    return text


def read_toml(path: Path | str) -> dict[str, Any]:
    """The file's table with its own keys in lower case; each `Table` folds the keys below."""
    text = read_text(path)
    _check_lengths(path, text)
    try:
        return fold_keys(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_explain_toml(str(error), text)}") from error
    except RecursionError as error:
        raise InputError(f"{path}: brackets are nested too deeply") from error
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _check_lengths(path: Path | str, text: str) -> None:
    bare = _TOML_TEXT.sub(lambda found: "text" + "\n" * found[0].count("\n"), text)
    for pattern, complaint in (
        (_LONG_KEY, f"a key has more than {MAX_KEY_PARTS} dotted parts"),
        (_LONG_WORD, f"a key or number has more than {MAX_WORD_LENGTH} characters"),
    ):
        if found := pattern.search(bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"{path}: line {line}: {complaint}")


def _explain_toml(complaint: str, text: str) -> str:
    cause, _, place = complaint.partition(" (at ")
    lines = text.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1]
    if "overwrite" in cause or "twice" in cause:
        return f"line {number}: {excerpt(line)} is given twice; keep one"
    code = line.partition("#")[0][:1000]
    remedy = next((advice for slip, advice in _TOML_SLIPS if re.search(slip, code)), None)
    explanation = f"line {number}: not valid TOML ({cause[0].lower()}{cause[1:]}): {excerpt(line)}"
    return f"{explanation}; {remedy}" if remedy else explanation
