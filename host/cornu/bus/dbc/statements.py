"""Cut a DBC into statements, so that a flaw in one cannot spread to the next."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_KEYWORDS = (
    r"VERSION|NS_(?:DESC_)?|BS_|BU_(?:(?:BO|SG|EV)_REL_)?|BO_|BO_TX_BU_|SG_|SG_MUL_VAL_|CM_|BA_(?:DEF_){0,2}(?:REL_|SGTYPE_)?|VAL_"
    r"|VAL_TABLE_|SIG_(?:GROUP|VALTYPE|TYPE_REF)_|SGTYPE_(?:VAL_)?|SIGTYPE_VALTYPE_|EV_(?:DATA_)?"
    r"|ENVVAR_DATA_|CAT_(?:DEF_)?|FILTER|//"
)
_KEYWORD = re.compile(_KEYWORDS)
_START = re.compile(rf"(?:^|(?<=;))[ \t]*({_KEYWORDS})(?:(?<=//)|(?!\w))", re.I | re.M)
_SOUND_COMMENT = re.compile(r'[^"\n]*"(?:\\"|[^"])*+"\s*;')
_REST_OF_LINE = re.compile(r".*")


class Statement(NamedTuple):
    line: int
    keyword: str
    body: str


def is_keyword(word: str) -> bool:
    return bool(_KEYWORD.fullmatch(word))


def split_statements(text: str) -> Iterator[Statement]:
    """A statement runs to the next keyword that opens a line, so semicolons may be missing."""
    start = _START.search(text)
    line, counted = 1, 0
    while start:
        line += text.count("\n", counted, start.start())
        counted = start.start()
        keyword = start[1].upper()
        # A comment may hold anything, even a line that looks like a statement.
        shield = {"CM_": _SOUND_COMMENT, "//": _REST_OF_LINE}.get(keyword)
        shielded = shield.match(text, start.end()) if shield else None
        following = _START.search(text, (shielded or start).end())
        body = text[start.end() : following.start() if following else len(text)].strip()
        if body:
            yield Statement(line, keyword, body)
        start = following
