"""An invented car that uses every feature of the binding. Its frames are made by cantools, and
sealed here from the checksums' definitions."""

from functools import reduce
from operator import xor
from pathlib import Path

import cantools

from cornu.files.text import read_toml
from cornu.frame import Frame
from cornu.vehicle import vehicle_from_dict

FOLDER = Path(__file__).parents[1] / "fixtures" / "version1"
DATABASE = cantools.database.load_file(FOLDER / "awkward.dbc")


def awkward_car(changes=None, dbc_dir=FOLDER):
    """`changes` maps dotted keys of the vehicle file to new values, or to None to remove them."""
    table = read_toml(FOLDER / "awkward.toml")
    for path, value in (changes or {}).items():
        *parents, key = path.split(".")
        parent = reduce(lambda outer, name: outer.setdefault(name, {}), parents, table)
        if value is None:
            del parent[key]
        else:
            parent[key] = value
    return vehicle_from_dict(table, dbc_dir, source="awkward.toml")


def crc8(data, polynomial, initial=0, reflected=False):
    """Long division, bit by bit."""
    order = -1 if reflected else 1
    rest = int("".join(f"{byte:08b}"[::order] for byte in data), 2) << 8
    rest ^= initial << 8 * len(data)
    while rest >> 8:
        rest ^= (0x100 | polynomial) << (rest.bit_length() - 9)
    return int(f"{rest:08b}"[::order], 2)


def _encode(name, **raws):
    message = DATABASE.get_message_by_name(name)
    zeros = {signal.name: 0 for signal in message.signals}
    return bytearray(message.encode(zeros | raws, scaling=False, strict=False))


def wheels(micros, count=None, **raws):
    count = micros // 20_000 % 16 if count is None else count
    data = _encode("Wheels", Counter=count, **{"SpeedRight": 500} | raws)
    data[0] = crc8([*data[1:], count + 1], 0x2F, 0xFF) ^ 0xFF
    return Frame(micros, 0x18FEBF0B, bytes(data), extended=True)


def chassis(micros, **raws):
    data = _encode("Chassis", **raws)
    data[7] = 0xFF - sum(data[:4]) % 0x100
    return Frame(micros, 0x120, bytes(data), bus=1)


def steering(micros, count=None, **raws):
    high, low = divmod(micros // 10_000 % 16 if count is None else count, 4)
    data = _encode("Steering", AliveLow=low, AliveHigh=high, **{"Quality": 1} | raws) + bytes(2)
    data[5] = crc8(data[:5] + data[6:], 0x31, reflected=True)
    return Frame(micros, 0x130, bytes(data))


def status(micros, **raws):
    data = _encode("Status", **{"Lever": 1} | raws)[:3]
    data[2] = reduce(xor, data)
    return Frame(micros, 0x140, bytes(data))
