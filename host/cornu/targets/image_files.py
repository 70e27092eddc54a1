"""The bytes that an ELF, Intel HEX or raw file would put into flash."""

import struct

MAX_SPAN_BYTES = 2**20  # all of the chip's flash

_ELF_MAGIC = b"\x7fELF"
_ELF_32_LITTLE = b"\x01\x01"
_ELF_ARM = 40
_ELF_LOAD = 1
_ELF_HEADER = struct.Struct("<18xH8xII6xHHHH")
_ELF_SEGMENT = struct.Struct("<II4xII")
_HEX_DATA, _HEX_END, _HEX_BASE = 0, 1, 4

_Pieces = list[tuple[int, bytes]]  # by address


class BadImage(Exception):
    """The text completes the sentence "This file ..."."""


def flat_contents(content: bytes) -> bytes:
    """From the lowest address to the highest, with the gaps as erased flash."""
    text = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    if content.startswith(_ELF_MAGIC):
        return _flatten(_elf_pieces(content))
    return _flatten(_hex_pieces(text)) if text.startswith(b":") else content


def _flatten(pieces: _Pieces) -> bytes:
    start = min((address for address, _ in pieces), default=0)
    span = max((address + len(data) for address, data in pieces), default=0) - start
    if span > MAX_SPAN_BYTES:
        raise BadImage("is too large for the STM32F405")
    flat = bytearray(b"\xff" * span)
    for address, data in pieces:
        flat[address - start : address - start + len(data)] = data
    return bytes(flat)


def _elf_pieces(content: bytes) -> _Pieces:
    try:
        machine, segments_at, sections_at, segment_size, segments, section_size, sections = (
            _ELF_HEADER.unpack_from(content)
        )
        if content[4:6] != _ELF_32_LITTLE or machine != _ELF_ARM or segments > 64:
            raise BadImage("is made for another target")
        headers = [
            _ELF_SEGMENT.unpack_from(content, segments_at + index * segment_size)
            for index in range(segments)
        ]
    except struct.error as error:
        raise BadImage("is cut short") from error
    if sections_at + sections * section_size > len(content):
        raise BadImage("is cut short")
    return [
        (address, content[offset : offset + size])
        for kind, offset, address, size in headers
        if kind == _ELF_LOAD and size > 0
    ]


def _hex_pieces(text: bytes) -> _Pieces:
    pieces: _Pieces = []
    base = 0
    for number, line in enumerate(text.splitlines(), start=1):
        try:
            record = bytes.fromhex(line.strip().removeprefix(b":").decode("ascii"))
        except ValueError:
            record = b"?"
        if not record:
            continue
        if len(record) != record[0] + 5 or sum(record) % 256 != 0:
            raise BadImage(f"is corrupt or cut short at line {number}")
        offset, kind, data = int.from_bytes(record[1:3]), record[3], record[4:-1]
        if kind == _HEX_END:
            return pieces
        if kind == _HEX_BASE:
            base = int.from_bytes(data) << 16
        elif kind == _HEX_DATA:
            pieces.append((base + offset, data))
    raise BadImage("is cut short")
