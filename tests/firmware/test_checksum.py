"""Each kind of checksum, in the core and in the bench's codec, against published values.

The CRC values are the catalogue's check values, over "123456789". The E2E frames are those of
the tests of the autosar-e2e package.
"""

import binascii
import random
import re
import zlib

import pytest

from cornu._core import lib
from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.frame import Frame
from cornu.vehicle import vehicle_from_dict
from support.awkward_car import crc8
from support.bus_layer import BusLayer

DBC = """
BO_ 740 Probe: 8 CAR
 SG_ Counter : 8|4@1+ (1,0) [0|0] "" ECU
 SG_ Nibble : 0|4@1+ (1,0) [0|0] "" ECU
 SG_ Count : 16|8@1+ (1,0) [0|0] "" ECU
"""
DIGITS = b"123456789".hex()
ID = (740).to_bytes(2)
ZEROS = "00" * 6


def crc(polynomial, **keys):
    return {"kind": "crc8", "byte": 0, "polynomial": polynomial, **keys}


def hyundai(length):
    """As opendbc has it: XMODEM over the data and the id, with a final XOR for each length."""
    data = bytes(range(2, length))
    final_xor = {8: 0x5F29, 16: 0x041D, 24: 0x819D, 32: 0x9F5B}[length]
    return ((binascii.crc_hqx(data + ID[::-1], 0) ^ final_xor).to_bytes(2, "little") + data).hex()


def e2e(profile, mode):
    return {"kind": f"e2e-{profile}", "byte": 0, "data_id": 0x123, "data_id_mode": mode}


@pytest.mark.parametrize(
    ("checksum", "frame"),
    [
        ({"kind": "sum", "byte": 0}, "17 80 90 07"),
        ({"kind": "sum", "byte": 3, "initial": 1, "final_xor": 0xFF}, "80 90 07 e7"),
        ({"kind": "sum", "byte": 0, "bytes": [2, 3]}, "97 80 90 07 55"),
        ({"kind": "xor", "byte": 3}, "f0 3c 01 cd"),
        ({"kind": "nibble-sum", "signal": "Nibble"}, "95 12 9a 51"),
        ({"kind": "nibble-xor", "signal": "Nibble"}, "13 24 8c"),
        ({"kind": "bit-count", "signal": "Nibble", "over": "Count", "final_xor": 9}, "fc ff 1f"),
        ("toyota", "01 02 03 04 f5"),  # 0x02 + 0xE4 + 5 + 10
        (crc(0x07), "f4" + DIGITS),  # SMBUS
        (crc(0x1D, initial=0xFF, final_xor=0xFF), "4b" + DIGITS),  # SAE-J1850
        (crc(0x2F, initial=0xFF, final_xor=0xFF), "df" + DIGITS),  # AUTOSAR
        (crc(0x31, reflected=True), "a1" + DIGITS),  # MAXIM-DOW
        (crc(0x07, initial=0xFF, reflected=True), "d0" + DIGITS),  # ROHC
        (
            crc(0x07, initial=0x1E, reflected=True),
            f"{crc8(b'123456789', 0x07, 0x1E, reflected=True):02x}{DIGITS}",
        ),
        (crc(0x1021, kind="crc16"), "c331" + DIGITS),  # XMODEM
        (crc(0x1021, kind="crc16", initial=0xFFFF), "b129" + DIGITS),  # IBM-3740
        (crc(0x8005, kind="crc16", initial=0xFFFF, reflected=True), "374b" + DIGITS),  # MODBUS
        (crc(0x1021, kind="crc16", initial=0xB2AA, reflected=True), "d063" + DIGITS),  # RIELLO
        (crc(0x3D65, kind="crc16", final_xor=0xFFFF), "b7c2" + DIGITS),  # EN-13757
        (
            crc(0x31, initial=0x12, reflected=True, covers_id=True),
            f"{crc8(ID + b'123456789', 0x31, 0x12, reflected=True):02x}{DIGITS}",
        ),
        ("dataspeed", f"{DIGITS}{crc8(ID + b'123456789', 0x1D, 0xFF) ^ 0xFF:02x}"),
        ({"kind": "e2e-5", "data_id": 0x1234}, "1cca" + ZEROS),
        *[("hyundai-fd", hyundai(length)) for length in (8, 16, 24, 32)],
        (e2e(1, "both"), "cc00" + ZEROS),
        (e2e(1, "both"), "9101" + ZEROS),
        (e2e(1, "alternating"), "ce00" + ZEROS),
        (e2e(1, "alternating"), "0201" + ZEROS),
        (e2e(1, "low"), "9301" + ZEROS),
        (e2e(1, "nibble"), "7711" + ZEROS),
        (e2e(11, "both"), "9101" + ZEROS),
        (e2e(11, "nibble"), "2a10" + ZEROS),
        ({"kind": "e2e-2", "byte": 0, "data_ids": list(range(1, 17))}, "1b01" + ZEROS),
        ({"kind": "e2e-2", "byte": 0, "data_ids": list(range(1, 17))}, "cd0f" + ZEROS),
        ({"kind": "e2e-2", "byte": 0, "data_ids": list(range(16))}, "bc02020304050607"),
    ],
)
def test_a_right_checksum_passes_and_a_flipped_bit_fails(tmp_path, checksum, frame):
    good = Frame(0, 740, bytes.fromhex(frame))
    bad = good._replace(data=good.data[:2] + bytes([good.data[2] ^ 0x10]) + good.data[3:])
    (tmp_path / "probe.dbc").write_text(DBC)
    message = {"period": 0.01, "length": len(good.data), "counter": "Counter", "checksum": checksum}
    if re.search("crc16|e2e-5|hyundai", str(checksum)):  # these lie where the counter does
        message |= {"counter": None, "skip": "counter"}
    table = {"dbc": "probe", "inputs": {"pulses_axle": "Count"}, "messages": {"Probe": message}}
    vehicle = vehicle_from_dict(table, tmp_path)
    core, codec = BusLayer(compile_config(vehicle)), BusCodec(vehicle)

    core.receive(bad)
    core.receive(good)
    assert (core["pulses_axle"].updates, core.dropped("pulses_axle")) == (1, {"bad-checksum": 1})
    assert (codec.check(good), codec.check(bad)) == (None, "bad-checksum")


def test_cornus_own_crc_is_as_its_dbc_describes():
    generator = random.Random(0)
    for frame_id in range(0x600, 0x620):
        data = generator.randbytes(8)
        covered = frame_id.to_bytes(2, "little") + data[1:]
        assert lib.cornu_own_crc(frame_id, data) == crc8(covered, 0x1D)


def test_crc32_agrees_with_zlib_and_can_be_continued():
    data = random.Random(0).randbytes(300)
    assert lib.cornu_crc32(lib.cornu_crc32(0, data, 100), data[100:], 200) == zlib.crc32(data)
