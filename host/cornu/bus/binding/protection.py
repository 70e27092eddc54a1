"""A message's counter and checksum, from their tables in the vehicle file."""

from dataclasses import replace
from typing import Any

from cantools.database.can import Message, Signal

from cornu.bus.binding.catalogue import sibling
from cornu.bus.binding.model import Algorithm, Checksum, Counter, DataIdPlace
from cornu.bus.dbc import bit_mask
from cornu.frame import MAX_STANDARD_ID
from cornu.vehicle.signal_tables import ChecksumTable, CounterTable

MAX_CHECK_BITS = 16
SAE_J1850 = 0x1D  # the polynomial of AUTOSAR E2E profiles 1 and 11
CRC_8H2F = 0x2F  # and of profile 2
CCITT = 0x1021  # and of profile 5
HYUNDAI_DATA_ID = 0xF800  # plus the frame's id, makes its CAN FD checksum profile 5's
CRC16_KINDS = ("crc16", "hyundai-fd", "e2e-5")
E2E_WRAPS = {"e2e-1": 15, "e2e-2": 16, "e2e-11": 15}

_COMMON_KEYS = {"kind", "signal", "byte", "bytes", "over"}
# The further keys that a kind needs, and those that it may have.
_PLAIN_KEYS = ((), ("initial", "final_xor"))
_CRC_KEYS = (("polynomial",), ("initial", "final_xor", "reflected", "covers_id"))
_KEYS = {
    "toyota": ((), ()),
    "crc8": _CRC_KEYS,
    "crc16": _CRC_KEYS,
    "dataspeed": ((), ()),
    "hyundai-fd": ((), ()),
    "e2e-5": (("data_id",), ()),
    "e2e-1": (("data_id",), ("data_id_mode",)),
    "e2e-2": (("data_ids",), ()),
    "e2e-11": (("data_id",), ("data_id_mode",)),
}


def _pieces(message: Message, names: tuple[str, ...]) -> tuple[Signal, ...]:
    signals = tuple(sibling(message, name) for name in names)
    if not 1 <= len(signals) <= 2 or _bits(signals) > MAX_CHECK_BITS:
        raise ValueError(
            f"give one signal, or two with the low bits first, of {MAX_CHECK_BITS} bits at most"
        )
    if any(signal.multiplexer_signal for signal in signals):
        raise ValueError("a multiplexed signal cannot protect every frame; skip this check")
    return signals


def _bits(signals: tuple[Signal, ...]) -> int:
    return sum(signal.length for signal in signals)


def bind_counter(message: Message, table: CounterTable, checksum: ChecksumTable | None) -> Counter:
    signals = _pieces(message, table.signal)
    size = 1 << _bits(signals)
    wrap = table.wrap or (E2E_WRAPS.get(checksum.kind, size) if checksum else size)
    if wrap > size:
        raise ValueError(f"{_bits(signals)} bits cannot count to {wrap - 1}; lower wrap")
    if table.step >= wrap:
        raise ValueError(f"step must be less than {wrap}, where the counter wraps")
    return Counter(signals, wrap, table.step)


def bind_checksum(message: Message, table: ChecksumTable, frame_id: int, length: int) -> Checksum:
    _check_keys(table)
    signals = _pieces(message, table.signal) if table.signal else _whole_byte(table, length)
    covered = _covered(message, table, signals, length)
    if table.kind == "toyota":
        header = sum(frame_id.to_bytes(4, "big")) + length
        return Checksum(signals, Algorithm.SUM, covered, initial=header & 0xFF)
    if table.kind not in _KEYS:
        algorithm = Algorithm[table.kind.upper().replace("-", "_")]
        return Checksum(signals, algorithm, covered, table.initial, table.final_xor)
    width = _width(table)
    if _bits(signals) != width:
        raise ValueError(
            f"a CRC-{width} needs {width} bits, and {signals[0].name} has {_bits(signals)}"
        )
    algorithm = Algorithm.CRC16 if width == 16 else Algorithm.CRC8
    crc = Checksum(signals, algorithm, covered, table.initial, table.final_xor)
    is_extended = message.is_extended_frame or frame_id > MAX_STANDARD_ID
    return replace(crc, **_crc_parameters(table, frame_id.to_bytes(4 if is_extended else 2)))


def _width(table: ChecksumTable) -> int:
    return 16 if table.kind in CRC16_KINDS else 8


def _whole_byte(table: ChecksumTable, length: int) -> tuple[Signal, ...]:
    """For a checksum that the DBC does not list."""
    usual = {"toyota": length - 1, "dataspeed": length - 1, "hyundai-fd": 0, "e2e-5": 0}
    byte = usual.get(table.kind) if table.byte is None else table.byte
    if byte is None:
        raise ValueError("name its signal, or if the DBC has none, give its byte, counted from 0")
    return (Signal("the checksum", 8 * byte, _width(table)),)


def _check_keys(table: ChecksumTable) -> None:
    needed, optional = _KEYS.get(table.kind, _PLAIN_KEYS)
    given = table.model_dump(exclude_defaults=True).keys() - _COMMON_KEYS
    if missing := set(needed) - given:
        raise ValueError(f"kind {table.kind} needs the key {min(missing)}")
    if stray := given - {*needed, *optional}:
        raise ValueError(f"kind {table.kind} has no use for {min(stray)}; remove it")
    for key in ("initial", "final_xor", "polynomial"):
        if (getattr(table, key) or 0) >> _width(table):
            raise ValueError(f"{key} of kind {table.kind} must be 0xFF or less")
    if table.bytes and table.over:
        raise ValueError("both bytes and over are given; keep one")
    if table.signal and table.byte is not None:
        raise ValueError("both signal and byte are given; keep one")


def _covered(message: Message, table: ChecksumTable, own: tuple[Signal, ...], length: int) -> bytes:
    first, last = table.bytes or (0, length - 1)
    if not 0 <= first <= last < length:
        raise ValueError(f"bytes must be [first, last], from 0 to {length - 1}")
    mask = (1 << 8 * (last + 1)) - (1 << 8 * first)
    if table.over:
        mask &= sum({bit_mask(sibling(message, name, 64)) for name in table.over})
    for signal in own:
        mask &= ~bit_mask(signal)
    return mask.to_bytes(length, "little")


def _register(table: ChecksumTable, identifier: bytes) -> int:
    """What a CRC's register holds when the data begins. The id is fixed, so it goes in here."""
    width, rest = _width(table), table.initial
    order = -1 if table.reflected else 1
    for bit in "".join(f"{byte:08b}"[::order] for byte in identifier if table.covers_id):
        overflows = rest >> (width - 1) != int(bit)
        rest = (rest << 1) % (1 << width) ^ (table.polynomial or 0) * overflows
    # Catalogues of CRCs give the initial value as it is before reflection.
    return int(f"{rest:0{width}b}"[::order], 2)


def _crc_parameters(table: ChecksumTable, identifier: bytes) -> dict[str, Any]:
    if table.kind == "dataspeed":
        j1850 = {"polynomial": SAE_J1850, "initial": 0xFF, "final_xor": 0xFF, "covers_id": True}
        table = table.model_copy(update={"kind": "crc8", **j1850})
    if table.kind in ("crc8", "crc16"):
        keys = table.model_dump(include={"polynomial", "reflected", "final_xor"})
        return keys | {"initial": _register(table, identifier)}
    if table.kind in CRC16_KINDS:
        hyundais = HYUNDAI_DATA_ID + int.from_bytes(identifier)
        high, low = divmod(hyundais if table.data_id is None else table.data_id, 0x100)
        ids = {"data_ids": bytes([low] * 16), "data_id_high": high & 0xFF}
        return {
            "polynomial": CCITT,
            "initial": 0xFFFF,
            "data_id_place": DataIdPlace.WORD_AFTER,
            **ids,
        }
    if table.kind == "e2e-2":
        if len(table.data_ids or ()) != 16:
            raise ValueError("data_ids must list 16 bytes, one for each value of the counter")
        ids = {"data_id_place": DataIdPlace.BYTE_AFTER, "data_ids": bytes(table.data_ids or ())}
        return {"polynomial": CRC_8H2F, "initial": 0xFF, "final_xor": 0xFF, **ids}
    high, low = divmod(table.data_id or 0, 0x100)
    mode = table.data_id_mode
    if table.kind == "e2e-11" and mode not in ("both", "nibble"):
        raise ValueError('the data_id_mode of profile 11 is "both" or "nibble"')
    if mode == "nibble" and high > 0xF:
        raise ValueError('with data_id_mode "nibble", data_id has 12 bits at most')
    is_word = mode in ("both", "nibble")
    return {
        "polynomial": SAE_J1850,
        "data_id_place": DataIdPlace.WORD_BEFORE if is_word else DataIdPlace.BYTE_BEFORE,
        "data_ids": bytes([low, high if mode == "alternating" else low] * 8),
        "data_id_high": high if mode == "both" else 0,
    }


def data_id_nibble(
    table: ChecksumTable | None, counter: Counter | None
) -> list[tuple[Signal, int]]:
    """In nibble mode the data id's top four bits are sent, in one byte with the counter."""
    if table is None or counter is None or table.data_id_mode != "nibble":
        return []
    start = (bit_mask(counter.signals[0]).bit_length() - 4) ^ 4
    return [(Signal("the data id's nibble", start, 4), (table.data_id or 0) >> 8)]
