import re
from pathlib import Path

import cantools
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cornu.bus.dbc import find_dbc, load_dbc
from cornu.errors import InputError

SOUND = """VERSION ""
NS_ :
    CM_
    VAL_
BS_:
BU_: ABS
BO_ 256 Wheels: 4 ABS
 SG_ Speed : 0|16@1+ (0.25,0) [0|100] "km/h" EPS
 SG_ Gear : 16|2@1+ (1,0) [0|3] "" EPS

BO_ 257 Other: 2 ABS
 SG_ Page M : 0|8@1+ (1,0) [0|1] "" EPS
 SG_ Level m1 : 8|8@1- (1,0) [0|1] "" EPS

CM_ SG_ 256 Speed "Of the rear axle;
BO_ 1 is no message: 8 here";
BA_DEF_ BO_ "GenMsgCycleTime" INT 0 1000;
BA_ "GenMsgCycleTime" BO_ 256 20;
VAL_ 256 Gear 0 "P" 1 "R";
"""


@pytest.fixture
def load(tmp_path):
    def load_text(text):
        (tmp_path / "car.dbc").write_text(text, encoding="utf-8")
        return load_dbc(tmp_path / "car.dbc")

    return load_text


def content(database):
    signal_fields = "name start length byte_order is_signed scale offset unit is_float"
    fields = [*signal_fields.split(), "minimum", "maximum", "multiplexer_ids", "raw_initial"]
    return [
        (
            (message.name, message.frame_id, message.is_extended_frame, message.cycle_time),
            [getattr(signal, field) for field in fields],
            {value: str(name) for value, name in (signal.choices or {}).items()},
        )
        for message in database.messages
        for signal in message.signals
    ]


def test_a_sound_dbc_needs_no_repair_and_reads_as_in_cantools(load):
    dbc = load(SOUND)
    assert dbc.repairs == ()
    assert content(dbc.database) == content(cantools.database.load_string(SOUND))


@pytest.mark.parametrize(
    ("sound", "flawed", "repair"),
    [
        ("BS_:", "BS_: 500000 : 1,2", "line 5: .*bit timing"),
        ("(0.25,0)", "(.25,0)", "line 8: read .25 as 0.25"),
        ('1 "R";', '1 "R"', "semicolon"),
        ("BO_ 256 20;", "BO_ 256 20", "semicolon"),
        ("Page M", "Page m", "multiplexer"),
        ("CM_ SG_ 256 Speed", "CM_ SG_ 256", "malformed comment"),
        ("CM_ SG_ 256 Speed", 'CM_ SG_ 256 Gear "never closed\nCM_ SG_ 256 Speed', "left out"),
        ("VAL_ 256", 'VAL_ 256 Gone 0 "x";\nVAL_ 256', "no signal of Wheels"),
        ("VAL_ 256", 'VAL_ 999 Gear 0 "x"; VAL_ 256', "no message"),
        (" SG_ Page", " SG_ Broken : 0|x@1+\n SG_ Page", "line 12: left out 'SG_ Broken"),
        (" SG_ Page", ' SG_ Empty : 0|0@1+ (1,0) [0|0] "" X\n SG_ Page', "no bits"),
        ("BO_ 257", 'BO_ x Bad\n SG_ A : 0|8@1+ (1,0) [0|0] "" X\nBO_ 257', "'BO_ x Bad"),
        ("VAL_ 256", 'BA_DEF_DEF_ "GenMsgCycleTime" "1_0";\nVAL_ 256', "no number"),
        ("VAL_ 256", 'BA_ "GenMsgCycleTime" BO_ 257 "1_0";\nVAL_ 256', "no number"),
        ("VAL_ 256", "SG_MUL_VAL_ 257 Level Page 0-4000000000;\nVAL_ 256", "more than 1024"),
    ],
)
def test_a_flaw_is_reported_and_changes_nothing_else(load, sound, flawed, repair):
    dbc = load(SOUND.replace(sound, flawed))
    assert re.search(repair, "\n".join(dbc.repairs))
    assert content(dbc.database) == content(cantools.database.load_string(SOUND))


@pytest.mark.parametrize("name", ["2nd_gear", "Vitesse_arrière", "FILTER", "a-b"])
def test_a_name_that_is_no_identifier_keeps_its_spelling(load, name):
    dbc = load(SOUND.replace("Gear", name).replace("Wheels", name))
    assert dbc.database.decode_message(name, b"\0\0\1\0")[name] == "R"


def test_an_extended_id_without_its_flag_keeps_its_value_names(load):
    wheels = load(SOUND.replace("256", "419358976")).database.messages[0]
    assert (wheels.frame_id, wheels.is_extended_frame, wheels.cycle_time) == (0x18FEE900, True, 20)
    assert wheels.decode(b"\0\0\1\0")["Gear"] == "R"


def test_a_message_that_cantools_refuses_does_not_block_the_others(load):
    dbc = load(
        SOUND
        + 'BA_ "GenMsgCycleTime" SG_ 257 Page 1;\nSIG_VALTYPE_ 257 Level : 1;\n'
        + ("SG_MUL_VAL_ 257 Page Page 0-1;\nSG_MUL_VAL_ 257 Level Level 1-1;\n")
    )
    assert dbc.database.decode_message("Wheels", b"\4\0\0\0")["Speed"] == 1


def test_messages_of_one_name_can_both_be_reached(load):
    database = load(SOUND.replace("Other", "Wheels")).database
    assert database.get_message_by_name("Wheels").frame_id == 0x100
    assert database.get_message_by_name("Wheels_101").frame_id == 0x101


@given(st.integers(SOUND.index("BO_ 257"), len(SOUND)), st.integers(0, 9), st.text('"\\;:m0-. \n'))
def test_damage_after_a_message_leaves_its_layout_alone(tmp_path_factory, place, removed, added):
    path = tmp_path_factory.getbasetemp() / "damaged.dbc"
    path.write_text(SOUND[:place] + added + SOUND[place + removed :])
    assert load_dbc(path).database.messages[0].get_signal_by_name("Speed").scale == 0.25


def test_a_file_that_is_no_dbc_is_refused(load):
    with pytest.raises(InputError, match="is no DBC"):
        load("<html>404</html>")


def test_the_awkward_files_give_their_listed_results(shared):
    def messages(name):
        return load_dbc(shared / "can/quirks" / f"{name}.dbc").database.messages

    def ids(name):
        return [(message.frame_id, message.is_extended_frame) for message in messages(name)]

    assert ids("bs_baud") == ids("orphan_val") == [(0x100, False)]
    assert ids("ext_no_flag") == [(0x18FEE900, True)]
    assert ids("std_ext_same") == [(0x100, False), (0x100, True)]
    for saved in ("cp1252", "utf8", "utf8_bom"):
        assert messages(f"unit_{saved}")[0].signals[0].unit == "°"
    assert "overlaps" in load_dbc(shared / "can/quirks/overlap.dbc").repairs[0]


def test_a_dbc_is_found_whatever_its_case_and_a_near_miss_is_named(tmp_path):
    (tmp_path / "MyCar.DBC").write_text(SOUND)
    assert find_dbc("mycar", [None, tmp_path]).samefile(tmp_path / "MyCar.DBC")
    with pytest.raises(InputError, match=r"nearest is MyCar\.DBC.*--dbc-dir"):
        find_dbc("mycars.dbc", [tmp_path])


@pytest.mark.slow
def test_every_dbc_of_opendbc_loads_with_all_its_messages_and_signals():
    opendbc = pytest.importorskip("opendbc")
    paths = sorted(Path(opendbc.DBC_PATH).rglob("*.dbc"))
    assert len(paths) > 90
    for path in paths:
        blocks = re.split(r"^ *BO_ (?=\d)", path.read_text(errors="replace"), flags=re.M)[1:]
        expected = [
            len(re.findall(r"^\s*SG_ ", block, re.M))
            for block in blocks
            if "VECTOR__INDEPENDENT_SIG_MSG" not in block
        ]
        assert [len(message.signals) for message in load_dbc(path).database.messages] == expected
    assert load_dbc(find_dbc("toyota_new_mc_pt_generated")).database.get_message_by_frame_id(0xAA)
