import gzip
import struct
import tracemalloc
from contextlib import suppress

import can
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cornu.errors import InputError
from cornu.frame import Frame
from cornu.recordings import LogWriter, read_log, write_log

FRAMES = [
    Frame(12_345, 0x100, b"\x01\x02"),
    Frame(20_001, 0x100, b"\xaa\xbb\xcc", extended=True),
    Frame(20_001, 0x7FF, b""),
    Frame(31_007, 0x18FEE900, bytes(range(8)), extended=True),
]
WIDE = [*FRAMES, Frame(40_000, 0x200, bytes(range(64)), bus=1)]
ASC_HEADER = "date Thu Jan 01 12:00:00.000 am 1970\nbase hex  timestamps absolute\n"
SAVVY_HEADER = "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"


@pytest.fixture
def read(tmp_path):
    """The frames and the warnings of a log with this content, and a name that tells nothing."""

    def read_content(content, **options):
        path = tmp_path / "recording"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        log = read_log(path, **options)
        return list(log), "\n".join(log.warnings)

    return read_content


def written_by_python_can(path, frames=FRAMES, start=1_700_000_000):
    if path.suffix == ".mf4":
        pytest.importorskip("asammdf")
    with can.Logger(path) as writer:
        for frame in frames:
            fields = {"arbitration_id": frame.id, "is_extended_id": frame.extended, "channel": 0}
            writer(can.Message(start + frame.seconds, data=frame.data, **fields))
    return path.read_bytes()


def from_zero(frames):
    return [frame._replace(micros=frame.micros - frames[0].micros) for frame in frames]


def candump(*seconds):
    return "".join(f"({time:.6f}) can0 100#01\n" for time in seconds)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("suffix", ["log", "asc", "blf", "trc", "csv", "mf4"])
def test_what_python_can_writes_is_recognised_by_content(tmp_path, read, suffix, pack):
    frames, warnings = read(pack(written_by_python_can(tmp_path / f"log.{suffix}")))
    assert (from_zero(frames), warnings) == (from_zero(FRAMES), "")


@pytest.mark.parametrize("suffix", ["log", "asc", "blf", "mf4", "log.gz", "asc.gz"])
def test_a_written_log_keeps_its_microseconds_and_python_can_reads_it(tmp_path, suffix):
    if suffix == "mf4":
        pytest.importorskip("asammdf")
    path = tmp_path / f"out.{suffix}"
    write_log(path, WIDE)
    assert list(read_log(path)) == WIDE
    with can.LogReader(path) as reader:
        theirs = [
            (round(m.timestamp * 1e6), m.arbitration_id, m.data, m.is_extended_id) for m in reader
        ]
    assert theirs == [frame[:4] for frame in WIDE]


def test_a_failed_write_leaves_nothing_but_an_interrupted_recording_is_kept(tmp_path):
    def interrupted():
        yield from FRAMES
        raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        write_log(tmp_path / "whole.blf", interrupted())
    assert list(tmp_path.iterdir()) == []
    with suppress(KeyboardInterrupt), LogWriter(tmp_path / "live.blf") as writer:
        for frame in interrupted():
            writer.write(frame)
    assert list(read_log(tmp_path / "live.blf")) == FRAMES
    with pytest.raises(InputError, match="must end in one of"):
        write_log(tmp_path / "out.xlsx", FRAMES)


@pytest.mark.parametrize(
    "text",
    [
        "(1.5) can0 100#0a0b T\n",
        "(1.500000) can0 100##10A0B\n",
        "# recorded in the yard\n\n(0000000001.500000)   vcan0 100#0A.0B\n\n",
        " (1.500000)  can0  RX - -  100   [2]  0A 0B   '..'\n",
        " (1970-01-01 00:00:01.500000)  can0  100  [02]  0A 0B\n",
        ASC_HEADER + "1.5 1 100 Rx d 2 0A 0B  Length = 1 BitCount = 2 ID = 256\n",
        ASC_HEADER + "1.5 1 Wheels Rx d 2 0A 0B  Length = 1 BitCount = 2 ID = 256\n",
        ASC_HEADER + "1.5 CANFD 1 Rx 100 Wheels 1 0 2 2 0a 0b 0 0 3000 0 0 0 0 0\n",
        ASC_HEADER + "1.4 1 100 TxRq d 2 0A 0B\n1.4 1 Statistic: D 0 R 0\n1.5 1 100 Tx d 2 A B\n",
        "BASE DEC TIMESTAMPS RELATIVE\n1.0 CAN 1 Status:chip status\n0.5 1 256 RX D 2 10 11\n",
        "; version 1.0 has no heading\n  1)  1500  0100  2  0A 0B\n",
        ";$FILEVERSION=1.2\n  1)  1500.000 1 Rx  0100  2  0A 0B\n",
        ";$FILEVERSION=1.3\n  1)  1500.000 1 Rx  0100 - 2  0A 0B\n",
        ";$FILEVERSION=2.0\n;$COLUMNS=N,O,T,I,d,l,D\n1 9 ST Rx 0 0\n2 1500 DT 0100 Rx 2 0A 0B\n",
        SAVVY_HEADER + "1500000,00000100,false,Rx,0,2,0A,0B,\n",
        "Yard\n"
        + SAVVY_HEADER.replace(",", ";")
        + ";;;\n1500000;100;FALSE;Rx;0;2;A;B;0;0;0;0;0;0\n",
        '"DATA";"Timestamp";"Arbitration_ID";"dlc"\n"Cgs=";"1,5";"0x100";"2"\n',
    ],
)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_each_dialect_gives_the_same_frame(read, text, encoding, newline):
    content = text.replace("\n", newline).encode(encoding)
    assert read(content) == ([Frame(1_500_000, 0x100, b"\x0a\x0b")], "")


@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "csv"])
def test_a_whole_last_line_needs_no_line_end(tmp_path, read, suffix):
    content = written_by_python_can(tmp_path / f"log.{suffix}").replace(b"End TriggerBlock", b"")
    frames, warnings = read(content.rstrip())
    assert (from_zero(frames), warnings) == (from_zero(FRAMES), "")


def test_an_empty_cell_does_not_shift_the_data(read):
    frames, warnings = read(SAVVY_HEADER + "1,100,0,Rx,0,2,,0B,00,00\n2.0,100,0,Rx,0,2,0A,0B\n")
    assert frames == [Frame(2, 0x100, b"\x0a\x0b")]
    assert "line 2" in warnings


def test_a_whole_second_among_seconds_is_not_taken_for_a_microsecond(read):
    rows = "".join(f"{time},100,false,Rx,0,1,01\n" for time in ("0.99", "1", "1.01"))
    frames, warnings = read(SAVVY_HEADER + rows)
    assert ([frame.micros for frame in frames], warnings) == ([990_000, 1_000_000, 1_010_000], "")


def test_a_spreadsheets_error_is_reported_and_a_comment_is_not(read):
    rows = "# first run\n#VALUE!,100,false,Rx,0,1,01\n5,100,false,Rx,0,1,02\n"
    frames, warnings = read(SAVVY_HEADER + rows)
    assert frames == [Frame(5, 0x100, b"\x02")]
    assert warnings.startswith("damaged lines were left out: line 3, '#VALUE!")


@pytest.mark.parametrize("suffix", ["log", "asc", "blf"])
def test_times_before_zero_keep_their_intervals(tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    write_log(path, [Frame(micros, 0x100, b"") for micros in (-25_000, -5_000, 5_000)])
    assert np.diff([frame.micros for frame in read_log(path)]).tolist() == [20_000, 10_000]


def test_candump_intervals_are_added_up(read):
    intervals = [0, 0.010, 0.002, 0.008, 0.002, 0.008, 0.002]
    frames, _ = read("".join(f" ({step:010.6f})  can0  100   [1]  01\n" for step in intervals))
    assert frames[-1].micros == 32_000


@pytest.mark.parametrize(
    "text",
    [
        "(1.0) can0 100#R2\n(1.0) can0 20000004#0004000000000000\n(1.0) can0 101#01\n",
        "(1) c0 100 [2] remote request\n(1) c0 20000004 [0] ERRORFRAME\n(1) c0 101 [1] 01\n",
        ASC_HEADER + "1.0 1 100 Rx r 2\n1.0 1 ErrorFrame\n1.0 1 101 Rx d 1 01\n",
        ";$FILEVERSION=2.0\n1 1000 RR 0100 Rx 2\n2 1000 ER Rx 04 00\n3 1000 DT 0101 Rx 1 01\n",
    ],
)
def test_remote_and_error_frames_are_never_taken_for_data(read, text):
    frames, warnings = read(text)
    assert frames == [Frame(1_000_000, 0x101, b"\x01")]
    assert "remote frames" in warnings
    assert "error frames" in warnings


@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "csv", "blf", "log.gz"])
def test_a_file_cut_anywhere_invents_no_data(tmp_path, read, suffix):
    sent = [Frame(1000 * index, 0x123, b"\x12\x34\x56\x78") for index in range(40)]
    content = written_by_python_can(tmp_path / f"log.{suffix}", sent)
    for cut in range(1, 60):
        frames, _ = read(content[:-cut])
        assert from_zero(frames) == sent[: len(frames)]


@pytest.mark.parametrize("suffix", ["log", "trc", "csv", "blf", "log.gz"])
def test_a_cut_is_reported(tmp_path, read, suffix):
    sent = [Frame(1000 * index, 0x123, bytes([index] * 8)) for index in range(40)]
    assert "cut short" in read(written_by_python_can(tmp_path / f"log.{suffix}", sent)[:-9])[1]


def test_a_damaged_line_is_left_out_and_named(read):
    frames, warnings = read(candump(1) + "(1.1) can0 100#0(1.2) can0 100#01\n" + candump(1.1))
    assert len(frames) == 2
    assert "damaged lines were left out: line 2" in warnings


def test_a_blf_object_without_a_size_ends_the_reading(tmp_path, read):
    with can.BLFWriter(tmp_path / "log.blf", compression_level=0) as writer:
        for seconds in range(3):
            writer(can.Message(seconds, arbitration_id=1, data=b"\1"))
    content = bytearray((tmp_path / "log.blf").read_bytes())
    struct.pack_into("<I", content, content.rindex(b"LOBJ") + 8, 0)
    frames, warnings = read(content)
    assert len(frames) == 2
    assert "damaged" in warnings


def test_an_mf4_log_may_carry_the_extended_flag_in_the_id(tmp_path):
    asammdf = pytest.importorskip("asammdf")
    columns = [("ID", "<u4"), ("DLC", "u1"), ("DataBytes", "(8,)u1")]
    layout = [(f"CAN_DataFrame.{name}", kind) for name, kind in columns]
    rows = np.array([(0x100, 1, [7] * 8), (0x80000100, 2, [9] * 8)], layout)
    with asammdf.MDF() as mdf:
        mdf.append(asammdf.Signal(rows, np.array([0.0, 0.1]), name="CAN_DataFrame"))
        mdf.save(tmp_path / "log.mf4")
    frames = [frame[1:4] for frame in read_log(tmp_path / "log.mf4")]
    assert frames == [(0x100, b"\7", False), (0x100, b"\t\t", True)]


@pytest.mark.parametrize(
    ("logged", "steady", "warning"),
    [
        ([5, 5.1, 1, 1.1], [5, 5.1, 5.1, 5.2], "back by 4.100 s"),
        ([5, 5.1, 1.7e9, 1.7e9 + 0.1], [5, 5.1, 5.1, 5.2], "forward by"),
        ([5, 5.1, 0, 5.2, 5.3], [5, 5.1, 5.1, 5.2, 5.3], "back by 5.100 s"),
        ([5, 5.01, 5.02, 6.32], [5, 5.01, 5.02, 6.32], "no frames for 1.300 s, 0.020 s into"),
        ([5, 5.02, 5.019, 5.03], [5, 5.02, 5.02, 5.03], None),
        ([5, 6, 7], [5, 6, 7], None),
    ],
)
def test_time_is_made_steady_and_its_flaws_are_reported(read, logged, steady, warning):
    frames, warnings = read(candump(*logged))
    assert [frame.seconds for frame in frames] == pytest.approx(steady)
    assert warning in warnings if warning else not warnings


def test_channels_can_be_chosen_by_name_or_number(read):
    text = "(1.0) can0 100#00\n(1.0) can1 100#01\n(1.0) can2 100#02\n"

    def buses(channel):
        return {frame.data[0]: frame.bus for frame in read(text, channel=channel)[0]}

    assert buses(None) == {0: 0, 1: 1, 2: 2}
    assert buses("CAN1") == buses(1) == {1: 0}
    assert buses("can2,can0") == {2: 0, 0: 1}
    with pytest.raises(InputError, match="no channel 'can7'; choose from can0, can1, can2"):
        buses("can7")
    with pytest.raises(InputError, match="name is empty"):
        buses("")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"time,speed\n1,2\n", "not a CAN log.*'time,speed"),
        (b"PK\x03\x04zipped", "zip"),
        (b"\x1f\x8bnot gzip", "gzip"),
        (b"LOGG\0\0", "cut short or damaged"),
        (b"MDF     4.10", "MF4"),
        (b"  can0  100   [2]  01 02\n", "candump -l"),
        (ASC_HEADER, "no CAN data frames"),
        (SAVVY_HEADER + "1.95E+09,100,false,Rx,0,1,01\n", "rounded by a spreadsheet"),
    ],
)
def test_a_file_without_frames_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "csv", "blf"])
@given(changes=st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 255)), max_size=6))
def test_damaged_bytes_give_sound_frames_or_a_message(tmp_path_factory, suffix, changes):
    path = tmp_path_factory.getbasetemp() / f"damaged.{suffix}"
    content = bytearray(written_by_python_can(path))
    for place, value in changes:
        content[place % len(content)] = value
    path.write_bytes(content)
    with suppress(InputError):
        frames = list(read_log(path))
        assert all(0 <= frame.id < 2**29 and len(frame.data) <= 64 for frame in frames)
        assert frames == sorted(frames, key=lambda frame: frame.micros)


@pytest.mark.slow
def test_memory_stays_flat_at_ten_times_the_size(tmp_path):
    def peak(count):
        path = tmp_path / "long.log"
        path.write_text("".join(f"({n / 1e3:.6f}) can0 {n:08X}#01\n" for n in range(count)))
        tracemalloc.start()
        assert sum(1 for _ in read_log(path)) == count
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(100_000) < 1.2 * peak(10_000)


@pytest.mark.parametrize(
    ("name", "seconds", "data", "warning"),
    [
        ("asc_short_header.asc", [0, 0.01, 0.02], "0102", ""),
        ("asc_relative.asc", [0, 0.01, 0.02], "0102", ""),
        ("asc_canfd_start.asc", [0], "0102", ""),
        ("asc_named.log", [0], "0102", ""),
        ("candump_screen.log", [0], "0102", ""),
        ("savvycan.csv", [0], "0102", ""),
        ("trailing_r.log", [0], "0102", ""),
        ("asc_base_dec.asc", [0], "aaff", ""),
        ("asc_symbolic.asc", [0], "0102", "WheelSpeeds"),
        ("trc_rtr.trc", [0], "0102", "remote"),
        ("candump_cut.log", [0], "01020304", "cut short"),
        ("backwards.log", [0, 0, 1, 2], "01", "back by 97.000 s"),
        ("blf_negative.blf", [0, 0], "0102", "back by 60.000 s"),
    ],
)
def test_the_awkward_files_give_their_listed_results(shared, read, name, seconds, data, warning):
    frames, warnings = read((shared / "can/quirks" / name).read_bytes())
    assert [frame.seconds for frame in from_zero(frames)] == seconds
    assert frames[0][1:4] == (0x100, bytes.fromhex(data), False)
    assert warning in warnings if warning else not warnings
