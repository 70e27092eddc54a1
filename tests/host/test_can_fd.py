"""Which short frames are CAN FD: the DBC says so, and the vehicle file has the last word."""

import cantools
import pytest

from cornu.bus.binding.resolve import bind
from cornu.bus.dbc import load_dbc
from cornu.errors import InputError
from cornu.files.resources import DBC_DIR
from cornu.vehicle import load_vehicle
from support.fd_car import FD_CAR, STEERING_ID, with_table

MESSAGES = """VERSION ""
BO_ 1 One: 8 A
 SG_ X : 0|8@1+ (1,0) [0|0] "" B
BO_ 2 Two: 8 A
 SG_ X : 0|8@1+ (1,0) [0|0] "" B
"""
VECTORS_LIST = ",".join(['"StandardCAN"', *['"reserved"'] * 13, '"StandardCAN_FD"'])


@pytest.mark.parametrize(
    ("kind", "default", "first", "expected"),
    [
        (f"ENUM {VECTORS_LIST}", '"StandardCAN"', 14, [True, False]),
        (f"ENUM {VECTORS_LIST}", '"StandardCAN_FD"', 0, [False, True]),
        ('ENUM "StandardCAN","ExtendedCAN","StandardCAN_FD"', '"StandardCAN"', 2, [True, False]),
        ("INT 0 15", "14", 0, [False, True]),
    ],
)
def test_a_dbcs_frame_formats_are_read(tmp_path, kind, default, first, expected):
    path = tmp_path / "car.dbc"
    path.write_text(
        f'{MESSAGES}BA_DEF_ BO_ "VFrameFormat" {kind};\nBA_DEF_DEF_ "VFrameFormat" {default};\n'
        f'BA_ "VFrameFormat" BO_ 1 {first};\n'
    )
    for database in (load_dbc(path).database, cantools.database.load_file(path)):
        assert [message.is_fd for message in database.messages] == expected


def test_the_vehicle_file_has_the_last_word(tmp_path):
    marks = 'BA_ "VFrameFormat" BO_ 256 14;\nBA_ "VFrameFormat" BO_ 272 14;\n'
    (tmp_path / "car.dbc").write_text((DBC_DIR / "cornu.dbc").read_text() + marks)
    marked = {"dbc": str(tmp_path / "car.dbc")}
    assert bind(with_table({}, **marked)).fd_places == {(256, False, 0), (STEERING_ID, False, 0)}
    assert bind(with_table({"fd": False}, **marked)).fd_places == {(256, False, 0)}
    assert bind(FD_CAR).fd_places == {(STEERING_ID, False, 0)}
    with pytest.raises(InputError, match="12 bytes is CAN FD"):
        bind(with_table({"fd": False, "length": 12}))


def test_the_mustang_is_sent_classic_frames_though_its_dbc_says_otherwise(shared):
    binding = bind(load_vehicle("ford-mustang-s550", shared / "can/ford-mustang-s550"))
    assert binding.fd_places and not any(message.fd for message in binding.outputs)
