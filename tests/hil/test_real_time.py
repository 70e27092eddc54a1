"""The `bus` rig: its pacing on a clock that the test owns, and one run against the wall clock."""

import os
import subprocess
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from threading import Event, get_native_id
from types import SimpleNamespace

import pytest

import cornu
import cornu_hil
from cornu.config import compile_config
from cornu.ecu import Ecu
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu_hil.checks.bench_timing import timing_checks
from cornu_hil.rigs import identity
from cornu_hil.rigs.real_time import SILENCE_SECONDS, RealTimeRig
from cornu_hil.rigs.rig import RigTiming
from cornu_hil.rigs.starvation import Starvation
from support.real_time import SHORT_PARK, bus_rig, first_to_pass


class ScriptedBus:
    """It begins with an ECU's first second of frames. Waiting moves its clock on at once."""

    name = "scripted"

    def __init__(self, config):
        ecu = Ecu(config or b"")
        steps = range(0, 1_000_000, 10_000) if config is not None else ()
        self.waiting = deque(frame for micros in steps for frame in ecu.step(micros))
        self.seconds, self.sent, self.closed = 100.0, [], False

    def send(self, frame):
        self.sent.append(self.seconds - 100.0 - SILENCE_SECONDS)

    def receive(self, timeout):
        if self.waiting:
            return self.waiting.popleft()._replace(micros=round(self.seconds * 1e6))
        self.seconds += timeout
        return None

    def close(self):
        self.closed = True


@pytest.fixture
def rig():
    with RealTimeRig(ScriptedBus(compile_config(Vehicle())), Vehicle()) as opened:
        yield opened


def test_frames_leave_at_their_own_times_and_old_ones_are_not_heard(rig):
    assert rig.exchange([], 0) == []
    rig.bus.waiting.append(Frame(0, 0x60A, b""))
    heard = rig.exchange([Frame(2500, 1, b""), Frame(7000, 2, b"")], 10_000)
    assert rig.bus.sent == pytest.approx([0.0025, 0.007])
    assert heard == [Frame(0, 0x60A, b"")]
    assert rig.timing().late_worst == pytest.approx(0)


def test_a_stall_is_caught_up_and_is_blamed_on_the_bench(rig):
    rig.exchange([], 0)
    rig.bus.seconds += 0.06
    for step in range(1, 101):
        rig.exchange([Frame(step * 10_000, 1, b"")], step * 10_000)
    assert rig.bus.sent[-1] == pytest.approx(1.0)
    assert rig.timing().late_worst == pytest.approx(0.05)
    assert "bench was too slow" in timing_checks(rig.timing())[0].detail


def test_a_wait_for_a_processor_is_blamed_on_the_machine():
    """Two busy processes share one processor, and one of them gives way."""
    spin = [sys.executable, "-c", "while True: pass"]
    with subprocess.Popen(spin) as ecu, subprocess.Popen(spin) as hog:
        try:
            for process in (ecu, hog):
                os.sched_setaffinity(process.pid, [min(os.sched_getaffinity(0))])
            os.setpriority(os.PRIO_PROCESS, ecu.pid, 19)
            starvation, deadline = Starvation([ecu.pid]), time.monotonic() + 20
            while starvation.longest < 0.05 and time.monotonic() < deadline:
                time.sleep(0.01)
                starvation.look()
        finally:
            ecu.kill()
            hog.kill()
    (check,) = timing_checks(RigTiming(0.0, 0.0, starvation.longest))
    assert not check.passed and "this machine kept the ECU waiting" in check.detail


def test_only_a_run_for_which_the_bench_was_late_is_tried_again():
    def result(late, contact):
        checks = *timing_checks(RigTiming(0.0, late)), cornu_hil.Check("clearance", not contact)
        return SimpleNamespace(verdict=cornu_hil.Verdict("parked", "none", "", checks))

    good = result(0.0, contact=False)
    assert first_to_pass(iter([result(0.1, contact=True), good]).__next__) is good
    with pytest.raises(AssertionError, match="FAIL  clearance"):
        first_to_pass(iter([result(0.0, contact=True), good]).__next__)


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (None, "no ECU says who it is"),
        (b"", "the ECU has none"),
        (compile_config(Vehicle(wheelbase=2.7)), "the ECU has [0-9a-f]{8}"),
    ],
    ids=["silent", "blank", "another car"],
)
def test_nothing_is_sent_to_the_wrong_ecu(config, words):
    bus = ScriptedBus(config)
    with pytest.raises(BenchError, match=words):
        RealTimeRig(bus, Vehicle())
    assert bus.closed and not bus.sent


def test_another_release_is_refused(monkeypatch):
    monkeypatch.setattr(identity, "version", lambda _: "9.9.9")
    with pytest.raises(BenchError, match=r"and the bench 9\.9\.9"):
        RealTimeRig(ScriptedBus(compile_config(Vehicle())), Vehicle())


@pytest.mark.targets
@pytest.mark.wall_clock
def test_the_core_served_from_python_parks_on_a_python_can_bus():
    done = Event()
    with ThreadPoolExecutor(1) as pool:
        thread = pool.submit(get_native_id).result()
        served = pool.submit(cornu.serve, interface="virtual", channel="served", until=done)
        try:
            with bus_rig("virtual", "served", [thread]) as bus:
                verdict = first_to_pass(lambda: cornu_hil.run(SHORT_PARK, rig=bus)).verdict
        finally:
            done.set()
        served.result()
    assert verdict.outcome == "parked"
