"""The emulated ECU on a live bus, for a tester that has no part of Cornu in it."""

import runpy
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

from benchmarks.power_cuts import config_with_track, connect
from cornu.bus.adapter import CanBus
from cornu.config import config_checksum
from cornu.ecu import STEP_SECONDS
from cornu.targets import build
from cornu.targets.image import load_image
from cornu_hil.rigs.connection import LockstepLine
from support.emulated_ecu import Workshop

pytestmark = [pytest.mark.targets, pytest.mark.wall_clock]

SCRIPT = Path(__file__).parents[2] / "examples/flash_with_udsoncan.py"


def run_on(bus, chip, until):
    """A tick every 10 ms, or sooner when a request is there or an erase is to be sat out."""
    line = LockstepLine(chip.tick)
    while not until.is_set():
        due = time.monotonic() + (0 if chip.is_erasing else STEP_SECONDS)
        while frame := bus.receive(max(due - time.monotonic(), 0)):
            line.send(frame)
            due = time.monotonic() + 0.001
        frame = line.receive(STEP_SECONDS / 2)
        while frame:
            bus.send(frame)
            frame = line.receive(0)


def test_a_plain_udsoncan_script_flashes_and_diagnoses(tmp_path, monkeypatch, capsys):
    ecu = Workshop("epas-fault@3")
    ecu.run_until(lambda bench: bench.finished)
    ecu.chip.power_cycle()
    config, done = config_with_track(1.6), Event()
    build("stm32f405", config, tmp_path)
    monkeypatch.setattr(sys, "argv", [SCRIPT.name, str(tmp_path), "virtual", "workshop"])
    with CanBus("virtual", "workshop") as bus, ThreadPoolExecutor(1) as pool:
        running = pool.submit(run_on, bus, ecu.chip, done)
        try:
            runpy.run_path(str(SCRIPT))
        finally:
            done.set()
        running.result()

    image = load_image(tmp_path / "cornu.bin")
    assert capsys.readouterr().out.splitlines() == [
        f"stm32f405: application {image.checksum:08x}, configuration {config_checksum(config):08x}",
        "fault C1040-04",
    ]
    assert set(ecu.chip.flash.erases.values()) >= {2, 3, 4, 5}
    assert connect(ecu.chip).faults() == []
