import os
import select
import signal
import subprocess
import sys

import pytest

from cornu.recordings import read_log, write_log
from support.recorded_run import good_run


def test_a_recording_prints_a_line_at_each_change_of_state(cli, tmp_path):
    run = good_run()
    write_log(tmp_path / "bus.log", run.frames)
    result = cli("monitor", "--log", tmp_path / "bus.log", "--plain")
    lines = [line.split() for line in result.stdout.splitlines()]
    assert [words[2] for words in lines] == [change.state for change in run.trace.changes]
    assert (result.returncode, lines[-1][-1]) == (0, "parked")


def test_the_demo_drives_itself_in_a_pipe_and_can_be_recorded(cli, tmp_path):
    demo = cli("monitor", "--demo", "--scenario", "angled", "--record", tmp_path / "demo.log")
    assert demo.stdout.endswith("parked\n")
    assert cli("monitor", "--log", tmp_path / "demo.log").stdout == demo.stdout


def test_a_recording_without_an_ecu_says_so(cli, tmp_path):
    (tmp_path / "bus.log").write_text("(1.000000) can0 123#00\n")
    result = cli("monitor", "--log", tmp_path / "bus.log")
    assert result.stdout == ""
    assert "no word from an ECU" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--log", "gone.log"], "no such file"),
        (["--log", "bus.log", "--demo"], "one source"),
        (["--log", "bus.log", "--control"], "cannot be commanded"),
        (["--interface", "virtual", "--channel", "a", "--control"], "need a terminal"),
        (["--demo", "--mode", "asisted"], "did you mean assisted"),
        (["--demo", "--record", "bus.docx"], "must end in"),
    ],
)
def test_bad_options_are_one_line_and_status_two(cli, arguments, cause):
    result = cli("monitor", *arguments)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr


def test_a_missing_adapter_does_not_cost_an_older_recording(cli, tmp_path):
    (tmp_path / "old.log").write_text("precious")
    port = ["--interface", "slcan", "--channel", tmp_path / "no-port"]
    assert cli("monitor", *port, "--record", tmp_path / "old.log").returncode == 2
    assert (tmp_path / "old.log").read_text() == "precious"


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "name"), [(signal.SIGINT, "a.log"), (signal.SIGTERM, "a.blf")])
def test_an_interrupted_recording_from_a_serial_adapter_is_whole(tmp_path, ending, name):
    frames = good_run().frames
    adapter, port = os.openpty()
    command = [sys.executable, "-c", "from cornu_cli.main import main; main()", "monitor"]
    command += ["--channel", os.ttyname(port), "--record", tmp_path / name]
    with (
        os.fdopen(adapter, "r+b", buffering=0) as wire,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as console,
    ):
        try:
            opening = b""
            while b"O\r" not in opening or select.select([wire], [], [], 1.0)[0]:
                opening += wire.read(1)
            assert b"S6\r" in opening  # 500 kbit/s
            for frame in frames:
                wire.write(f"t{frame.id:03X}{len(frame.data)}{frame.data.hex()}\r".encode())
            assert any(line.endswith("parked\n") for line in console.stdout)
        finally:
            console.send_signal(ending)
    os.close(port)
    assert console.returncode == 0
    assert [frame[1:3] for frame in read_log(tmp_path / name)] == [frame[1:3] for frame in frames]
