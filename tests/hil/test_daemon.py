"""The Linux daemon in real time, over slcan on a pseudo-terminal."""

import json
import os
import select
import subprocess
import tty
from functools import partial

import pytest

import cornu_hil
from cornu.config import compile_config
from cornu.recordings import write_log
from cornu.targets import build
from cornu.vehicle import Vehicle
from cornu_hil.bench import Bench
from cornu_hil.rigs.linux import Daemon, LinuxRig
from cornu_hil.settings import Settings
from support.real_time import SHORT_PARK, bus_rig, first_to_pass

pytestmark = [pytest.mark.targets, pytest.mark.wall_clock]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linux")
    build("linux", compile_config(Vehicle()), folder)
    return folder


def test_it_parks_run_after_run():
    with Daemon(Vehicle()) as daemon:
        for seed in range(2):
            with bus_rig("slcan", daemon.channel, [daemon.process.pid]) as bus:
                verdict = first_to_pass(
                    partial(cornu_hil.run, SHORT_PARK, rig=bus, seed=seed)
                ).verdict
            assert verdict.outcome == "parked"


def test_it_passes_a_replay(tmp_path):
    write_log(tmp_path / "bus.log", cornu_hil.run(SHORT_PARK).frames)
    replay = first_to_pass(lambda: cornu_hil.replay(tmp_path / "bus.log", rig="linux"))
    assert len(replay.trace.commands) > 100


def test_sigterm_stops_the_car_and_releases_the_steering_before_it_exits():
    with LinuxRig(Vehicle()) as rig:
        bench = Bench(SHORT_PARK, Settings(), rig)
        while abs(bench.world.car.speed) < 0.2:
            assert not bench.finished
            bench.step()
        rig.daemon.process.terminate()
        while bench.trace.state != "aborted":
            bench.step()
        assert (bench.trace.reason, bench.world.car.speed) == ("shutdown", 0)
        assert rig.daemon.process.wait(10) == 0


def test_faults_outlive_the_process_until_they_are_cleared(cli, tmp_path):
    options = cornu_hil.RigOptions("linux", memory=tmp_path / "faults")
    first_to_pass(lambda: cornu_hil.run(SHORT_PARK, rig=options, faults=["epas-fault@2.5"]))
    command = "diagnose", "--ecu", "linux", "--ecu-memory", options.memory, "--json"
    fault = json.loads(cli(*command, "--clear").stdout)["faults"][-1]
    assert (fault["reason"], fault["state"]) == ("epas-fault", "driving")
    assert json.loads(cli(*command).stdout)["faults"] == []


def test_the_bus_rig_refuses_an_ecu_with_another_configuration(cli):
    with Daemon(Vehicle(wheelbase=2.7)) as daemon:
        bus = "--ecu", "bus", "--interface", "slcan", "--channel", daemon.channel
        refusal = cli("run", "parallel", *bus)
        assert refusal.returncode == 2 and "this vehicle's configuration is" in refusal.stderr
        assert "only stm32f405 is flashed" in cli("flash", "--vehicle", "reference", *bus).stderr


def test_a_serial_adapter_is_set_up_and_found_again_after_it_was_unplugged(built, tmp_path):
    port = tmp_path / "adapter"

    def plug_in():
        adapter, far_end = os.openpty()
        tty.setraw(far_end)
        port.unlink(missing_ok=True)
        port.symlink_to(os.ttyname(far_end))
        return adapter, far_end

    def first_words(adapter, far_end):
        heard = b""
        while b"\rt60A8" not in heard:  # EcuStatus
            assert select.select([adapter], [], [], 10)[0]
            heard += os.read(adapter, 4096)
        os.close(adapter)
        os.close(far_end)
        return heard

    ends = plug_in()
    command = [built / "cornu-ecu", "--config", built / "cornu.cfg", "--serial", port]
    with subprocess.Popen([*command, "--bitrate", "250000"], stderr=subprocess.PIPE) as daemon:
        try:
            assert first_words(*ends).startswith(b"C\rS5\rO\r")
            assert first_words(*plug_in()).startswith(b"C\rS5\rO\r")
        finally:
            daemon.terminate()
        assert b"bus lost" in daemon.stderr.read()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--pty", "give --config"),
        ("--config missing --pty", "missing: cannot be read"),
        ("--config . --pty", "cannot be read: Is a directory"),
        ("--config cornu.cfg --serial /dev/null", "/dev/null: cannot be opened"),
        ("--config cornu.cfg --serial /dev/null --bitrate 400000", "no such bitrate"),
        ("--config cornu.cfg --pty --data-bitrate fast", "bits per second"),
        ("--config cornu.cfg --pty --faults cornu.cfg", "is no fault file"),
    ],
)
def test_bad_arguments_end_it_with_one_line(built, arguments, words):
    command = ["./cornu-ecu", *arguments.split()]
    done = subprocess.run(command, cwd=built, capture_output=True, text=True, timeout=10)
    assert done.returncode == 2 and words in done.stderr and done.stderr.count("\n") == 1
