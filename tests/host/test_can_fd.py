"""Which short frames are CAN FD: the DBC says so, and the vehicle file has the last word."""

import cantools
import pytest

from cornu.bus.dbc import load_dbc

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
