"""ARXML, KCD and SYM in a DBC's place; files too large to load; names in other code pages."""

import json
import time

import cantools
import pytest

from cornu.bus.binding.resolve import bind
from cornu.bus.dbc import find_dbc, load_dbc
from cornu.errors import InputError
from cornu.files.text import read_toml
from cornu.vehicle import vehicle_from_dict

DBC = """VERSION ""
BO_ 416 Steering: 2 EPS
 SG_ SteeringAngle : 0|16@1+ (0.1,-800) [-800|800] "deg" X
"""
ARXML = """<?xml version="1.0" encoding="UTF-8"?>
<AUTOSAR xmlns="http://autosar.org/schema/r4.0"><AR-PACKAGES><AR-PACKAGE>
<SHORT-NAME>P</SHORT-NAME><ELEMENTS>
<CAN-CLUSTER><SHORT-NAME>Bus</SHORT-NAME><CAN-CLUSTER-VARIANTS><CAN-CLUSTER-CONDITIONAL>
 <PHYSICAL-CHANNELS><CAN-PHYSICAL-CHANNEL><SHORT-NAME>Channel</SHORT-NAME><FRAME-TRIGGERINGS>
  <CAN-FRAME-TRIGGERING><SHORT-NAME>Trigger</SHORT-NAME>
   <FRAME-REF DEST="CAN-FRAME">/P/Steering</FRAME-REF><IDENTIFIER>416</IDENTIFIER>
  </CAN-FRAME-TRIGGERING>
 </FRAME-TRIGGERINGS></CAN-PHYSICAL-CHANNEL></PHYSICAL-CHANNELS>
</CAN-CLUSTER-CONDITIONAL></CAN-CLUSTER-VARIANTS></CAN-CLUSTER>
<CAN-FRAME><SHORT-NAME>Steering</SHORT-NAME><FRAME-LENGTH>2</FRAME-LENGTH>
 <PDU-TO-FRAME-MAPPINGS><PDU-TO-FRAME-MAPPING><SHORT-NAME>Mapping</SHORT-NAME>
  <PDU-REF DEST="I-SIGNAL-I-PDU">/P/Pdu</PDU-REF>
 </PDU-TO-FRAME-MAPPING></PDU-TO-FRAME-MAPPINGS></CAN-FRAME>
<I-SIGNAL-I-PDU><SHORT-NAME>Pdu</SHORT-NAME><LENGTH>2</LENGTH><I-SIGNAL-TO-PDU-MAPPINGS>
 <I-SIGNAL-TO-I-PDU-MAPPING><SHORT-NAME>Place</SHORT-NAME>
  <I-SIGNAL-REF DEST="I-SIGNAL">/P/SteeringAngle</I-SIGNAL-REF><START-POSITION>0</START-POSITION>
 </I-SIGNAL-TO-I-PDU-MAPPING></I-SIGNAL-TO-PDU-MAPPINGS></I-SIGNAL-I-PDU>
<I-SIGNAL><SHORT-NAME>SteeringAngle</SHORT-NAME><LENGTH>16</LENGTH>
 <SYSTEM-SIGNAL-REF DEST="SYSTEM-SIGNAL">/P/Angle</SYSTEM-SIGNAL-REF></I-SIGNAL>
<SYSTEM-SIGNAL><SHORT-NAME>Angle</SHORT-NAME><PHYSICAL-PROPS><SW-DATA-DEF-PROPS-VARIANTS>
 <SW-DATA-DEF-PROPS-CONDITIONAL><COMPU-METHOD-REF DEST="COMPU-METHOD">/P/Scale</COMPU-METHOD-REF>
 <UNIT-REF DEST="UNIT">/P/Degree</UNIT-REF></SW-DATA-DEF-PROPS-CONDITIONAL>
</SW-DATA-DEF-PROPS-VARIANTS></PHYSICAL-PROPS></SYSTEM-SIGNAL>
<UNIT><SHORT-NAME>Degree</SHORT-NAME><DISPLAY-NAME>deg</DISPLAY-NAME></UNIT>
<COMPU-METHOD><SHORT-NAME>Scale</SHORT-NAME><CATEGORY>LINEAR</CATEGORY><COMPU-INTERNAL-TO-PHYS>
 <COMPU-SCALES><COMPU-SCALE><LOWER-LIMIT>0</LOWER-LIMIT><UPPER-LIMIT>16000</UPPER-LIMIT>
  <COMPU-RATIONAL-COEFFS><COMPU-NUMERATOR><V>-800</V><V>0.1</V></COMPU-NUMERATOR>
  <COMPU-DENOMINATOR><V>1</V></COMPU-DENOMINATOR></COMPU-RATIONAL-COEFFS>
 </COMPU-SCALE></COMPU-SCALES></COMPU-INTERNAL-TO-PHYS></COMPU-METHOD>
</ELEMENTS></AR-PACKAGE></AR-PACKAGES></AUTOSAR>
"""


def described_as(suffix):
    if suffix == "arxml":
        return ARXML
    return getattr(cantools.database.load_string(DBC), f"as_{suffix}_string")()


@pytest.mark.parametrize("suffix", ["arxml", "kcd", "sym"])
def test_another_format_is_drafted_from_and_read_through(cli, tmp_path, suffix):
    bus, log, draft = tmp_path / f"car.{suffix}", tmp_path / "drive.asc", tmp_path / "car.toml"
    bus.write_text(described_as(suffix), encoding="utf-16")
    log.write_text("base hex\n0.0 1 Steering Rx d 2 A4 1F\n")  # 8100, so 10°
    assert cli("inspect", bus, "--log", log, "--out", draft).returncode == 0
    report = json.loads(cli("inspect", log, "--vehicle", draft, "--json").stdout)
    assert report["roles"]["steering_angle"]["high"] == pytest.approx(0.17453, abs=1e-4)
    assert json.loads(cli("inspect", log, "--dbc-dir", tmp_path, "--json").stdout)["frames"] == 1
    assert find_dbc("CAR", [tmp_path]) == bus
    assert json.loads(cli("inspect", bus.rename(tmp_path / "bare"), "--json").stdout)["messages"]


@pytest.mark.parametrize("suffix", ["arxml", "kcd", "sym"])
def test_a_damaged_one_is_refused_with_its_format(tmp_path, suffix):
    (tmp_path / f"car.{suffix}").write_text(described_as(suffix)[:-30] + '<"')
    with pytest.raises(InputError, match=f"cannot read it as {suffix.upper()}"):
        load_dbc(tmp_path / f"car.{suffix}")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("car.dbc", lambda: DBC + DBC.partition("EPS\n")[2] * 280_000, "280,001 signals"),
        ("car.dbc", lambda: DBC + "VAL_ 416 A" + ' 1 "a"' * 2_000_000, "value names"),
        ("car.kcd", lambda: '<!DOCTYPE a [<!ENTITY b "c">]><NetworkDefinition/>', "entities"),
        ("car.toml", lambda: "length = 0x" + "f" * 5000, "line 1: a key or number"),
        ("car.toml", lambda: "a." * 100_000 + "a = 1", "line 1: a key has more than 16"),
        ("car.toml", lambda: "a = '''\n'''\n[" + '"a b" . ' * 30_000 + "a]", "line 3: a key"),
    ],
)
def test_what_would_take_minutes_is_refused_at_once(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text())
    started = time.process_time()
    with pytest.raises(InputError, match=cause):
        (read_toml if name.endswith("toml") else load_dbc)(tmp_path / name)
    assert time.process_time() - started < 5


def test_thousands_of_message_tables_are_refused_at_once():
    started = time.process_time()
    with pytest.raises(InputError, match="at most 64"):
        vehicle_from_dict({"messages": {f"M{number}": {} for number in range(20_000)}})
    assert time.process_time() - started < 5


def test_dots_in_strings_and_comments_are_no_key(tmp_path):
    dots = "a." * 40
    (tmp_path / "car.toml").write_text(f'# {dots}\na = "\\"{dots}"\nb = """\n{dots}"""\n')
    assert read_toml(tmp_path / "car.toml") == {"a": f'"{dots}', "b": dots}


@pytest.mark.parametrize(
    ("name", "page", "title"),
    [("方向盘转角", "gbk", "GBK"), ("УголРуля", "cp1251", "1251"), ("Kąt_koła", "cp1250", "1250")],
)
def test_a_name_in_another_code_page_is_pointed_out(tmp_path, name, page, title):
    def bind_steering(typed):
        inputs = {"steering_angle": typed}
        bind(vehicle_from_dict({"dbc": "car.dbc", "inputs": inputs}, tmp_path))

    (tmp_path / "car.dbc").write_text(DBC.replace("SteeringAngle", name), encoding=page)
    assert "another code page" in load_dbc(tmp_path / "car.dbc").repairs[0]
    with pytest.raises(InputError, match=f"file that defines it is probably in .*{title}"):
        bind_steering(name)
    (tmp_path / "car.dbc").write_text(DBC.replace("SteeringAngle", name), encoding="utf-8")
    with pytest.raises(InputError, match=f"this file is probably in .*{title}"):
        bind_steering(name.encode(page).decode("utf-8", "cornu.cp1252"))


@pytest.mark.parametrize("name", ["Größe", "Direção", "Arrière_été", "µm²"])
def test_a_western_name_is_not(tmp_path, name):
    (tmp_path / "car.dbc").write_text(DBC.replace("SteeringAngle", name), encoding="cp1252")
    assert "code page" not in str(load_dbc(tmp_path / "car.dbc").repairs)
