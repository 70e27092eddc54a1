"""Rewrite a DBC as one that cantools accepts, and list what was wrong with it.

Each statement is read leniently and written again strictly, with the message that it belongs to.
What has no bearing on a frame's content or timing, such as most attributes, is not passed on.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from cornu.bus.dbc.statements import Statement, is_keyword, split_statements
from cornu.errors import excerpt
from cornu.frame import MAX_EXTENDED_ID, MAX_STANDARD_ID

EXTENDED_FLAG = 0x80000000
MAX_MESSAGE_BYTES = 4095  # ISO-TP's longest, which some DBCs describe
MAX_MULTIPLEXER_VALUES = 1024  # cantools builds a codec for each
MAX_MESSAGE_SIGNALS = 2048  # cantools' work grows with their square, if they are multiplexed
MAX_LAYOUT_LENGTH = 1000  # characters of a BO_ or SG_ that are read; beyond lie only receivers
NO_NODE = "Vector__XXX"
LOOSE_SIGNALS = "VECTOR__INDEPENDENT_SIG_MSG"  # where CANdb++ keeps signals of no message

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_ID = r"(?P<id>0x[0-9a-f]{1,8}|\d{1,10})"
_NAME = r'(?P<name>[^\s:";]+)'
_QUOTED = r'"((?:\\"(?!\s*;|\s+-?\d+\s+")|[^"])*+)"'
_MESSAGE = re.compile(
    rf"{_ID}\s+(?P<name>[^:\n]+?)\s*[:\s]\s*(?P<length>\d+)\b *(?P<node>\w*)", re.I
)
_SIGNAL = re.compile(
    rf"{_NAME}\s*?(?P<mux>\sm\d*M?)?\s*:\s*(?P<start>\d+)\s*\|\s*(?P<length>\d+)\s*"
    rf"@\s*(?P<order>[01])\s*(?P<sign>[-+])\s*"
    rf"\(\s*(?P<scale>{_NUMBER})\s*,\s*(?P<offset>{_NUMBER})\s*\)\s*"
    rf"(?:\[\s*(?P<low>{_NUMBER})\s*\|\s*(?P<high>{_NUMBER})\s*\]|\[[^\]\n]*\])?\s*"
    rf'(?:"(?P<unit>[^"\n]*)")?(?P<nodes>.*)',
    re.I,
)
_OF_SIGNAL = re.compile(rf"{_ID}\s+{_NAME}\s*(?P<rest>.*)", re.I | re.S)
_TARGET = rf"(?P<kind>BO_|SG_)?\s*{_ID}(?:(?<=\d)\s+(?![-+.\d]+\s*;?\s*$){_NAME})?"
_COMMENT = re.compile(rf'(?:{_TARGET}|(?:BU_|EV_)\s+\w+)?\s*"(?P<text>.*)"\s*;?', re.I | re.S)
_VALUE = rf'(?P<value>"[^"]*"|{_NUMBER})'
_ATTRIBUTE = re.compile(rf'"\w+"\s*{_TARGET}\s+{_VALUE}', re.I)
_DEFAULT = re.compile(rf'"GenMsgCycleTime"\s*{_VALUE}', re.I)
_FORMATS = re.compile(r'BO_\s*"VFrameFormat"\s*ENUM(.*)', re.I | re.S)
_DEFAULT_FORMAT = re.compile(rf'"VFrameFormat"\s*{_VALUE}', re.I)
_CHOICE = re.compile(rf"\s*({_NUMBER})\s*{_QUOTED}", re.I)

_HEADER = """VERSION ""
BA_DEF_ BO_ "GenMsgCycleTime" FLOAT 0 0;
BA_DEF_ SG_ "GenSigStartValue" FLOAT 0 0;
BA_DEF_ BO_ "SystemMessageLongSymbol" STRING;
BA_DEF_ SG_ "SystemSignalLongSymbol" STRING;
BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","StandardCAN_FD";
"""


@dataclass
class MessageText:
    """One message, with all that refers to it."""

    line: int
    name: str
    id: int  # with the extended flag
    layout: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)
    signals: dict[str, str] = field(default_factory=dict)  # the name as typed, and as written


@dataclass
class Repaired:
    messages: list[MessageText] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    default_cycle_time: str = "0"
    fd_by_default: bool = False

    def text(self, messages: list[MessageText]) -> str:
        lines = [_HEADER, f'BA_DEF_DEF_ "GenMsgCycleTime" {self.default_cycle_time};']
        lines += [f'BA_DEF_DEF_ "VFrameFormat" "StandardCAN{"_FD" * self.fd_by_default}";']
        lines += [line for message in messages for line in message.layout]
        lines += [line for message in messages for line in message.details]
        return "\n".join(lines) + "\n"


_Reader = Callable[[str], None]


class _Flaw(Exception):
    """The statement cannot be saved."""


def repair(text: str) -> Repaired:
    return _Repairer().run(text)


class _Repairer:
    def __init__(self) -> None:
        self._result = Repaired()
        self._by_id: dict[int, MessageText] = {}
        self._loose_ids: set[int] = set()
        self._current: MessageText | None = None
        self._line = 0
        self._fd_formats = {14, 15}  # Vector's numbers, unless the file has its own list

    def run(self, text: str) -> Repaired:
        statements = list(split_statements(text))
        self._read(statements, {"BO_": self._message, "SG_": self._signal, "BS_": self._timing})
        for _, keyword, body in statements:
            if keyword == "BA_DEF_" and (found := _FORMATS.match(body)):
                names = re.findall(r'"([^"]*)"', found[1])
                self._fd_formats = {n for n, name in enumerate(names) if name.endswith("_FD")}
        details = {
            "VAL_": self._choices,
            "CM_": self._comment,
            "BA_": self._attribute,
            "BA_DEF_DEF_": self._default,
            "SIG_VALTYPE_": self._float_type,
            "SG_MUL_VAL_": self._multiplexing,
        }
        self._read(statements, details)
        return self._result

    def _read(self, statements: list[Statement], readers: Mapping[str, _Reader]) -> None:
        for self._line, keyword, body in statements:
            if keyword not in readers:
                continue
            try:
                readers[keyword](body)
            except (_Flaw, ValueError, OverflowError) as flaw:
                cause = flaw if isinstance(flaw, _Flaw) and flaw.args else "cannot be read"
                self._note(f"left out {excerpt(f'{keyword} {body}')}, which {cause}")
            else:
                if keyword not in ("BO_", "SG_", "BS_") and not re.search(r';[^"]*$', body[-200:]):
                    self._note(f"added the semicolon that {keyword} lacks")

    def _note(self, repair: str) -> None:
        self._result.repairs.append(f"line {self._line}: {repair}")

    def _timing(self, body: str) -> None:
        if body.strip(": \n"):
            self._note("left out the bit timing after BS_")

    def _message(self, body: str) -> None:
        self._current = None
        found = _match(_MESSAGE, " ".join(body[:MAX_LAYOUT_LENGTH].split()))
        typed_id, name = _integer(found["id"]), found["name"]
        if name.upper() == LOOSE_SIGNALS:
            self._loose_ids.add(typed_id)
            return
        if int(found["length"]) > MAX_MESSAGE_BYTES:
            raise _Flaw(f"is longer than {MAX_MESSAGE_BYTES} bytes")
        identifier = typed_id
        if typed_id & ~EXTENDED_FLAG > MAX_EXTENDED_ID:
            identifier = typed_id & MAX_EXTENDED_ID | EXTENDED_FLAG
            self._note(f"cut the id of {name} to 29 bits")
        elif MAX_STANDARD_ID < typed_id < EXTENDED_FLAG:
            identifier |= EXTENDED_FLAG
            self._note(f"marked the id 0x{typed_id:X} of {name} as extended")
        if earlier := self._by_id.get(identifier):
            self._note(f"kept {name}, which has the same id as {earlier.name}")
        message = MessageText(self._line, name, identifier)
        written = name if _is_plain(name) else f"message_{self._line}"
        sender = found["node"] if _is_plain(found["node"]) else NO_NODE
        message.layout.append(f"BO_ {identifier} {written}: {int(found['length'])} {sender}")
        if written != name:
            self._restore_name(message, "", name)
        self._result.messages.append(message)
        self._current = self._by_id[identifier] = self._by_id[typed_id] = message

    def _signal(self, body: str) -> None:
        message = self._current
        if message is None:
            return  # its message has been reported
        if len(message.signals) == MAX_MESSAGE_SIGNALS:
            raise _Flaw(f"is beyond the limit of {MAX_MESSAGE_SIGNALS} signals in one message")
        found = _match(_SIGNAL, body[:MAX_LAYOUT_LENGTH])
        name, start, length = found["name"], int(found["start"]), int(found["length"])
        if not (0 < length <= 8 * MAX_MESSAGE_BYTES and start < 8 * MAX_MESSAGE_BYTES):
            raise _Flaw("has no bits, or too many")
        scale, offset = self._number(found["scale"]), self._number(found["offset"])
        low, high = (self._number(found[end] or "0", limit=True) for end in ("low", "high"))
        if None in (found["low"], found["unit"]):
            self._note(f"gave {name} the empty range or unit that it lacks")
        multiplexing = (found["mux"] or "").strip()
        if multiplexing == "m":
            multiplexing = "M"
            self._note(f"took {name}, marked m without a value, for the multiplexer")
        elif multiplexing[1:2].isdigit():
            multiplexing = "m" + multiplexing[1:].upper()
        if name in message.signals:
            name += f"_line{self._line}"
            self._note(f"renamed the second {found['name']} of {message.name} to {name}")
        written = message.signals[name] = name if _is_plain(name) else f"signal_{self._line}"
        nodes = ",".join(filter(_is_plain, re.findall(r"\w+", found["nodes"]))) or NO_NODE
        message.layout.append(
            f" SG_ {written} {multiplexing} : {start}|{length}@{found['order']}{found['sign']}"
            f" ({scale},{offset}) [{low}|{high}] {_quote(found['unit'] or '')} {nodes}"
        )
        if written != name:
            self._restore_name(message, written, name)

    def _restore_name(self, message: MessageText, signal: str, name: str) -> None:
        """A name that the grammar forbids gets past it as a long name."""
        owner, kind = ("Signal", "SG_") if signal else ("Message", "BO_")
        attribute = f'BA_ "System{owner}LongSymbol" {kind} {message.id} {signal} {_quote(name)};'
        message.details.append(attribute)
        self._note(f"allowed the name {excerpt(name)}, which is no C identifier")

    def _number(self, text: str, limit: bool = False) -> str:
        if text.isascii() and text.isdigit() and len(text) < 20:
            return text
        if not re.fullmatch(_NUMBER, text := text.strip(), re.I | re.A):
            raise _Flaw("has no number where one belongs")
        if not (limit or math.isfinite(float(text))):
            raise _Flaw("has a number out of range")
        mended = re.sub(r"^([-+]?)\.", r"\g<1>0.", text)
        if mended != text:
            self._note(f"read {text} as {mended}")
        return mended

    def _target(self, found: re.Match[str]) -> tuple[MessageText, str]:
        """The message that a statement refers to, and its signal's name as written."""
        typed_id = _integer(found["id"])
        if typed_id in self._loose_ids:
            return MessageText(self._line, LOOSE_SIGNALS, typed_id), ""
        message = self._by_id.get(typed_id)
        if message is None:
            raise _Flaw("refers to no message")
        if found["name"] and found["name"] not in message.signals:
            raise _Flaw(f"refers to no signal of {message.name}")
        return message, message.signals.get(found["name"], "")

    def _choices(self, body: str) -> None:
        if not body[0].isdigit():
            return  # an environment variable's
        found = _match(_OF_SIGNAL, body)
        message, signal = self._target(found)
        pairs, position = [], 0
        while choice := _CHOICE.match(found["rest"], position):
            value = int(choice[1]) if choice[1].lstrip("-").isdigit() else round(float(choice[1]))
            pairs.append(f"{value} {_quote(choice[2])}")
            position = choice.end()
        rest = found["rest"][position:].strip()
        if rest and not rest.startswith(";"):
            self._note(f"left out the value names from {excerpt(rest)} on, which cannot be read")
        message.details.append(f"VAL_ {message.id} {signal} {' '.join(pairs)};")

    def _comment(self, body: str) -> None:
        found = _match(_COMMENT, body)
        if found["id"]:
            message, signal = self._target(found)
            kind = "SG_" if signal else "BO_"
            if (found["kind"] or "").upper() != kind and message.layout:
                self._note(f"read a malformed comment as CM_ {kind}")
            message.details.append(f"CM_ {kind} {message.id} {signal} {_quote(found['text'])};")

    def _attribute(self, body: str) -> None:
        key = body.partition('"')[2].partition('"')[0]
        if f'"{key}"' not in _HEADER or not key:
            return
        found = _match(_ATTRIBUTE, body)
        message, signal = self._target(found)
        text = found["value"].strip('"')
        if key == "VFrameFormat":
            text = str(int(self._is_fd(text)))
        value = _quote(text) if key.endswith("Symbol") else self._number(text)
        kind = "SG_" if signal else "BO_"
        message.details.append(f'BA_ "{key}" {kind} {message.id} {signal} {value};')

    def _default(self, body: str) -> None:
        if found := _DEFAULT.match(body):
            self._result.default_cycle_time = self._number(found["value"].strip('"') or "0")
        elif found := _DEFAULT_FORMAT.match(body):
            self._result.fd_by_default = self._is_fd(found["value"].strip('"'))

    def _is_fd(self, frame_format: str) -> bool:
        """It is given by its number or by its name."""
        if frame_format.isdecimal():
            return int(frame_format) in self._fd_formats
        return frame_format.endswith("_FD")

    def _float_type(self, body: str) -> None:
        found = _match(_OF_SIGNAL, body)
        message, signal = self._target(found)
        kind = int(found["rest"].strip(":; \n"))
        if kind:
            message.details.append(f"SIG_VALTYPE_ {message.id} {signal} : {kind};")

    def _multiplexing(self, body: str) -> None:
        found = _match(_OF_SIGNAL, body)
        message, signal = self._target(found)
        selector, values = found["rest"].split(maxsplit=1)
        ranges = [(int(low), int(high)) for low, high in re.findall(r"(\d+)\s*-\s*(\d+)", values)]
        if selector not in message.signals or not ranges:
            raise _Flaw("names no multiplexer and values")
        if sum(abs(high - low) for low, high in ranges) >= MAX_MULTIPLEXER_VALUES:
            raise _Flaw(f"has more than {MAX_MULTIPLEXER_VALUES} values")
        listed = ", ".join(f"{low}-{high}" for low, high in ranges)
        message.details.append(
            f"SG_MUL_VAL_ {message.id} {signal} {message.signals[selector]} {listed};"
        )


def _match(pattern: re.Pattern[str], body: str) -> re.Match[str]:
    found = pattern.match(body)
    if found is None:
        raise _Flaw
    return found


def _integer(text: str) -> int:
    return int(text, 16 if text.lower().startswith("0x") else 10)


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isidentifier() and not is_keyword(name)


def _quote(text: str) -> str:
    """cantools knows one escape, the quote's, so a backslash must not come last."""
    return '"' + re.sub(r'\\?"', r'\\"', text).rstrip("\\") + '"'
