"""What is refused before an ECU is touched."""

import random
import struct
import zlib

import pytest

from cornu.errors import InputError
from cornu.targets.image import load_image

APPLICATION, BOOTLOADER = 0xF405000A, 0xF405000B


def program(target=APPLICATION, size=2048):
    body = bytearray(random.Random(size).randbytes(size - 4))
    body[0x190:0x1A0] = b"CRNU" + struct.pack("<II4B", target, size, 1, 2, 3, 0)
    return bytes(body) + struct.pack("<I", zlib.crc32(body))


def whole():
    record = struct.pack("<II", 4, 1) + b"conf"
    sectors = program(BOOTLOADER, 1024), record + struct.pack("<I", zlib.crc32(record))
    return b"".join(sector.ljust(0x4000, b"\xff") for sector in sectors) + program()


def intel_hex(data):
    records = [bytes.fromhex("020000040800")]
    records += [
        struct.pack(">BHB", 16, at, 0) + data[at : at + 16] for at in range(0, len(data), 16)
    ]
    records += [bytes.fromhex("00000001")]
    return "".join(f":{record.hex()}{-sum(record) % 256:02x}\r\n" for record in records).encode()


def elf(data, machine=40):
    end = 84 + len(data)
    header = struct.pack(
        "<16sHHIIIII6H", b"\x7fELF\1\1", 2, machine, 1, 0, 52, end, 0, 52, 32, 1, 40, 1, 0
    )
    return header + struct.pack("<8I", 1, 84, 0, 0x08000000, len(data), 0, 0, 0) + data + bytes(40)


def load(folder, content):
    (folder / "image").write_bytes(content)
    return load_image(folder / "image")


@pytest.mark.parametrize("container", [bytes, intel_hex, elf])
@pytest.mark.parametrize("content", [program(), whole()], ids=["alone", "whole"])
def test_the_application_is_found_in_each_kind_of_file(tmp_path, container, content):
    expected = program(), "1.2.3", zlib.crc32(program()[:-4])
    assert load(tmp_path, container(content)) == expected


@pytest.mark.parametrize("container", [bytes, intel_hex, elf])
def test_a_file_that_is_cut_anywhere_is_refused(tmp_path, container):
    content = container(whole())
    for length in [*range(0, len(content) - 3, len(content) // 40), len(content) - 3]:
        with pytest.raises(InputError):
            load(tmp_path, content[:length])


def test_a_flipped_bit_anywhere_is_refused(tmp_path):
    for place in [*range(0, len(whole()), 173), *range(0x4000, 0x4010), *range(0x8190, 0x81A0)]:
        content = bytearray(whole())
        content[place] ^= 0x10
        with pytest.raises(InputError):
            load(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (program(size=224 * 1024 + 4), "too large"),
        (bytes(17 * 2**20), "too large"),
        (program(target=0xF103000A), "another target"),
        (elf(program(), machine=62), "another target"),
        (program(BOOTLOADER), "only the bootloader"),
        (program()[:1000], "1000 of the application's 2048 bytes"),
        (program() + b"more", "corrupt"),
        (intel_hex(program()).replace(b":10001000", b":10001100"), "at line 3"),
        (b"", "no Cornu image"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_flash_says_what_is_wrong_before_it_opens_the_bus(cli, tmp_path, content, words):
    pytest.importorskip("udsoncan")
    (tmp_path / "image").write_bytes(content)
    refusal = cli("flash", tmp_path / "image", "--interface", "slcan", "--channel", tmp_path / "no")
    assert refusal.returncode == 2 and words in refusal.stderr
