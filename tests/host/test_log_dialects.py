"""Other loggers' formats, other spellings of CSV, and the dates in headers."""

import time
from datetime import UTC, datetime

import can
import numpy as np
import pytest

from cornu.frame import Frame
from cornu.inspection.summary import summarise
from cornu.recordings import read_log, write_log

ONE_PM = int(datetime(2025, 3, 4, 13, tzinfo=UTC).timestamp()) * 1_000_000
BUSMASTER = "***BUSMASTER Ver 3.2.2***\n***START DATE AND TIME 4:3:2025 12:59:59:500***\n"
ASC_LINE = "0.5 1 1A0 Rx d 2 0A FF\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "recording").write_text(text, encoding="utf-8")
        log = read_log(tmp_path / "recording")
        return list(log), "\n".join(log.warnings)

    return read_text


@pytest.fixture(params=["CST-8", "PST8"])
def zone(request, monkeypatch):
    monkeypatch.setenv("TZ", request.param)
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(
    "text",
    [
        "time,addr,bus,data\n1.5,0x1a0,0,0x0aff\n",
        "time,id,data\n1.500E+00,1A0,0AFF\n",
        "time,addr,bus,data\n1.5,416,0,0aff\n",
        "Timestamp,CAN ID,DLC,Data\n1.5,1A0,2,0A FF\n",
        "Time (ms);ID (hex);Length;Payload\n1500;1A0;2;0AFF000000000000\n",
        "time_us\tcan_id\tdlc\tD0\tD1\tD2\n1500000\t0x1A0\t2\t0x0A\t0xFF\t\n",
        "Time [s],ID (dec),Byte 1,Byte 2,Byte 3\n1.5,416,10,255,\n",
        't,identifier,data\n"1,5",1A0h,"[10, 255]"\n',
        "timestamp,arbitration_id,dlc,data\n1.5,0x1a0,2,0AFF\n",
        "Zeit;Kanal;ID;Länge;Daten\n00:00:01,500;0;1A0;2;0a:ff\n",
        "TimestampEpoch;BusChannel;ID;IDE;DLC;DataLength;Dir;DataBytes\n1.5;0;1A0;0;2;2;0;0AFF\n",
        "Time   ID     DLC Data                    Comment\n01,500 1A0      2 0A FF   wheels\n",
        "***BUSMASTER Ver 3.2.2***\n***HEX***\n00:00:01:5000 Rx 1 0x1A0 s 2 0A FF\n",
        "***BUSMASTER Ver 3.2.2***\n***DEC***\n00:00:01:5000 Tx 1 416 s 2 010 255\n",
        "base hex\n1.2 1 OverloadFrame\n1.3 TriggerEvent\n1.5 1 1A0 Rx d 2 0A FF\n",
    ],
)
def test_each_spelling_gives_the_same_frame(read, text):
    assert read(text) == ([Frame(1_500_000, 0x1A0, b"\x0a\xff")], "")


@pytest.mark.parametrize("cut", ["1.4", "1.4 1", "1.4 1 1A0", "1.4 1 1A0 R", "1.4 CANFD 1"])
def test_the_start_of_an_asc_frame_is_no_event(read, cut):
    assert "damaged lines" in read(f"base hex\n{cut}\n{ASC_LINE}")[1]


def test_hex_that_is_also_base64_is_told_by_its_length(read):
    heading = "timestamp,arbitration_id,dlc,data\n"
    assert read(heading + "1.5,0x1,2,AAAA\n")[0][0].data == b"\xaa\xaa"
    assert read(heading + "1.5,0x1,3,AAAA\n")[0][0].data == bytes(3)


def test_a_damaged_cell_makes_no_channel(read):
    rows = "".join(f"1.5,1A0,{bus},01\n" for bus in ("#DIV/0!", "NaN", 0, 0, 0))
    frames, warnings = read("time,id,bus,data\n" + rows)
    assert ([frame.bus for frame in frames], "2 in all" in warnings) == ([0, 0, 0], True)


def test_a_guess_at_the_base_of_ids_is_named(read):
    frames, warnings = read("time,id,data\n1.5,100,01\n")
    assert (frames[0].id, "taken for hexadecimal" in warnings) == (0x100, True)
    frames, warnings = read("time,id,data\n1.5,100,01\n1.6,1024,01\n")
    assert (frames[0].id, "taken for decimal" in warnings) == (100, True)


@pytest.mark.parametrize(
    ("first", "step", "warning"),
    [
        (10, 10, "taken for milliseconds"),
        (10, 10_000, ""),
        (ONE_PM // 1000, 10, ""),
        (ONE_PM // 1000, 10_000, ""),
    ],
)
def test_whole_times_come_to_100_hz_in_either_unit(tmp_path, first, step, warning):
    rows = "".join(f"{first + step * n},1A0,FALSE,0,1,1\n" for n in range(40))
    (tmp_path / "log.csv").write_text("Time Stamp,ID,Extended,Bus,LEN,D1\n" + rows)
    summary = summarise(read_log(tmp_path / "log.csv"))
    assert summary.ids[0]["rate"] == pytest.approx(100)
    assert warning in summary.warnings[0] if warning else not summary.warnings


@pytest.mark.parametrize(("micros", "buses", "warned"), [(10, 1, 1), (30, 2, 0), (120, 1, 0)])
def test_a_rate_that_no_bus_can_carry_is_warned_of(read, micros, buses, warned):
    lines = (f"({5 + n * micros / 1e6:.6f}) can{n % buses} 100#01\n" for n in range(100))
    assert ("no CAN bus carries" in read("".join(lines))[1]) == warned


@pytest.mark.parametrize(
    ("stamps", "duration"),
    [
        ([0, 0.002, 0.001, 0.004, 0.002], 0.009),
        ([0.003, 0.002, 0.001, 0.004, 0.002], 0.009),  # the middle of a longer log
        ([0, 0.01, 0.01, 0.01], 0.03),
        ([0, 0, 0, 0.01, 0.01, 0.01, 0.02, 0.02], 0.02),  # a coarse clock, and no intervals
        ([0, 0.011, 0.010, 0.021, 0.020, 0.031], 0.031),  # nor is disorder
    ],
)
def test_candumps_intervals_are_told_from_its_times(read, stamps, duration):
    frames, _ = read("".join(f"({stamp:010.6f}) can0 100#01\n" for stamp in stamps))
    assert frames[-1].seconds - frames[0].seconds == pytest.approx(duration)


@pytest.mark.parametrize(
    ("heading", "line", "times"),
    [
        ("Time   ID     DLC Data\n", "{} 1A0 1 01\n", ("59,990", "00,010")),
        (BUSMASTER, "{} Rx 1 0x1A0 s 1 01\n", ("23:59:59:9900", "00:00:00:0100")),
        (BUSMASTER + "***RELATIVE MODE***\n", "{} Rx 1 0x1A0 s 1 01\n", ("0:0:0:0200",) * 2),
        ("time,id,data\n", "{},1A0,01\n", ("23:59:59.99", "00:00:00.01")),
    ],
)
def test_a_time_that_starts_again_runs_on(read, heading, line, times):
    (first, second), warnings = read(heading + "".join(map(line.format, times)))
    assert (second.micros - first.micros, warnings) == (20_000, "")


def test_busmasters_other_frames_are_told_apart(read):
    kinds = ("0x1A0 sr 2", "0x1A0 x 1 01")
    frames, warnings = read(BUSMASTER + "".join(f"13:0:0:0 Rx 2 {kind}\n" for kind in kinds))
    assert frames == [Frame(ONE_PM, 0x1A0, b"\1", extended=True, bus=1)]
    assert "remote frames" in warnings


@pytest.mark.parametrize(
    "text",
    [
        "date Tue Mar 4 12:59:59.500 pm 2025\nbase hex\n" + ASC_LINE,
        "date Die Mär 4 12:59:59.500 2025\nBegin Triggerblock Die Mär 4 13:00:00 2025\n" + ASC_LINE,
        "date Mon Jan 05 10:00:00.1 2026\nBegin Triggerblock Tue Mar 04 12:59:59.500 2025\n"
        " 0.000000 Start of measurement\n" + ASC_LINE,
        ";$FILEVERSION=1.1\n;$STARTTIME=45720.5\n 1) 3600000.0 Rx 01A0 1 01\n",
        BUSMASTER + "***SYSTEM MODE***\n13:00:00:0000 Rx 1 0x1A0 s 1 01\n",
        BUSMASTER + "***ABSOLUTE MODE***\n00:00:00:5000 Rx 1 0x1A0 s 1 01\n",
        "time,id,data\n2025-03-04 13:00:00,1A0,01\n",
        "time,id,data\n2025-03-04T14:00:00+01:00,1A0,01\n",
    ],
)
def test_the_date_in_a_header_is_read(read, zone, text):
    frames, warnings = read(text)
    assert (frames[0].micros, warnings) == (ONE_PM, "")


def test_a_date_that_cannot_be_read_is_named(read):
    frames, warnings = read("date mardi 4 mars 2025\nbase hex\n" + ASC_LINE)
    assert (frames[0].micros, "mardi" in warnings) == (500_000, True)


def test_the_start_survives_every_conversion_in_any_zone(tmp_path, zone):
    pytest.importorskip("asammdf")
    frames = [Frame(ONE_PM + 5_123, 0x1A0, b"\1"), Frame(ONE_PM + 1_999_999, 0x1A0, b"\2")]
    carried = frames
    for suffix in ("blf", "asc", "mf4", "log"):
        write_log(tmp_path / f"log.{suffix}", carried)
        carried = read_log(tmp_path / f"log.{suffix}")
        assert list(carried) == frames
    assert (tmp_path / "log.asc").read_text().startswith("date Tue Mar 04 13:00:00.005 2025\n")
    with can.ASCReader(tmp_path / "log.asc", relative_timestamp=False) as reader:
        local = datetime.fromtimestamp(next(iter(reader)).timestamp)
    assert local == datetime(2025, 3, 4, 13, 0, 0, 5_123)


@pytest.mark.parametrize("as_structure", [True, False])
def test_mf4_fields_may_be_arrays_of_one_or_channels_of_their_own(tmp_path, as_structure):
    asammdf = pytest.importorskip("asammdf")
    data = ("(8,)u1", [7] + [0] * 7) if as_structure else ("<u8", 7)
    one = "(1,)u1" if as_structure else "u1"
    columns = [("ID", "<u4"), ("IDE", one), ("DataLength", one), ("DataBytes", data[0])]
    rows = np.array([(0x1A0, 0, 2, data[1])] * 2, [(f"CAN_DataFrame.{n}", k) for n, k in columns])
    parts = {"CAN_DataFrame": rows} if as_structure else {n: rows[n] for n in rows.dtype.names}
    with asammdf.MDF() as mdf:
        mdf.append([asammdf.Signal(part, np.array([0, 0.1]), name=n) for n, part in parts.items()])
        mdf.save(tmp_path / "log.mf4")
    assert [frame[1:4] for frame in read_log(tmp_path / "log.mf4")] == [(0x1A0, b"\7\0", False)] * 2
