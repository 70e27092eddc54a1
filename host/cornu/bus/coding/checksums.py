"""The checksums that a vehicle file can name."""

from collections.abc import Callable
from functools import cache, reduce
from operator import xor

from cornu.bus.binding.model import Algorithm, Checksum, DataIdPlace

_NIBBLE_SUMS = bytes((byte >> 4) + (byte & 0xF) for byte in range(256))
_NIBBLE_XORS = bytes((byte >> 4) ^ (byte & 0xF) for byte in range(256))
_SIMPLE: dict[Algorithm, Callable[[bytes, int], int]] = {
    Algorithm.SUM: sum,
    Algorithm.XOR: lambda data, initial: reduce(xor, data, initial),
    Algorithm.NIBBLE_SUM: lambda data, initial: sum(data.translate(_NIBBLE_SUMS), initial),
    Algorithm.NIBBLE_XOR: lambda data, initial: reduce(xor, data.translate(_NIBBLE_XORS), initial),
    Algorithm.BIT_COUNT: lambda data, initial: int.from_bytes(data).bit_count() + initial,
}


@cache
def crc8(polynomial: int, reflected: bool = False) -> Callable[[bytes, int], int]:
    """A function of the data and the register's initial value."""
    mirrored = int(f"{polynomial:08b}"[::-1], 2)

    def shift(rest: int, _: int) -> int:
        if reflected:
            return rest >> 1 ^ (mirrored if rest & 1 else 0)
        return (rest << 1 ^ (polynomial if rest & 0x80 else 0)) & 0xFF

    table = [reduce(shift, range(8), byte) for byte in range(256)]

    def divide(data: bytes, rest: int) -> int:
        for byte in data:
            rest = table[rest ^ byte]
        return rest

    return divide


@cache
def crc16(polynomial: int, reflected: bool) -> Callable[[bytes, int], int]:
    mirrored = int(f"{polynomial:016b}"[::-1], 2)

    def shift(rest: int, _: int) -> int:
        if reflected:
            return rest >> 1 ^ (mirrored if rest & 1 else 0)
        return (rest << 1 ^ (polynomial if rest & 0x8000 else 0)) & 0xFFFF

    table = [reduce(shift, range(8), byte if reflected else byte << 8) for byte in range(256)]

    def divide(data: bytes, rest: int) -> int:
        for byte in data:
            high, low = divmod(rest, 0x100)
            rest = table[low ^ byte] ^ high if reflected else table[high ^ byte] ^ low << 8
        return rest

    return divide


def checksum_function(checksum: Checksum) -> Callable[[bytes, int], int]:
    """A function of a frame's data and its counter."""
    crc = crc16 if checksum.algorithm == Algorithm.CRC16 else crc8
    total = _SIMPLE.get(checksum.algorithm) or crc(checksum.polynomial, checksum.reflected)
    width_mask = (1 << sum(signal.length for signal in checksum.signals)) - 1
    masks = [(index, mask) for index, mask in enumerate(checksum.covered) if mask]
    span = slice(masks[0][0], masks[-1][0] + 1) if masks else slice(0, 0)
    is_plain_span = set(checksum.covered[span]) <= {0xFF}
    surroundings = [
        {
            DataIdPlace.NONE: (b"", b""),
            DataIdPlace.BYTE_BEFORE: (bytes([data_id]), b""),
            DataIdPlace.WORD_BEFORE: (bytes([data_id, checksum.data_id_high]), b""),
            DataIdPlace.BYTE_AFTER: (b"", bytes([data_id])),
            DataIdPlace.WORD_AFTER: (b"", bytes([data_id, checksum.data_id_high])),
        }[checksum.data_id_place]
        for data_id in checksum.data_ids
    ]
    initial, final_xor = checksum.initial, checksum.final_xor

    def compute(data: bytes, count: int) -> int:
        before, after = surroundings[count % len(surroundings)]
        covered = data[span] if is_plain_span else bytes([data[i] & mask for i, mask in masks])
        return (total(before + covered + after, initial) ^ final_xor) & width_mask

    return compute
