"""The STM32F405's drivers and diagnostics, on the emulated chip."""

import json

import pytest

from benchmarks.cortex_m4 import BUDGET, MeteredProcessor, measure
from benchmarks.power_cuts import connect
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.scenario import load_scenario
from cornu.targets.stm32 import Board, build_image
from cornu_hil.rigs.connection import LockstepLine
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash
from cornu_hil.rigs.stm32.processor import Crash
from support.emulated_ecu import CONFIG, Workshop, installed

pytestmark = pytest.mark.targets
unicorn = pytest.importorskip("unicorn")

FAULT_SECTOR = 0x60000


def driving(bench):
    return bench.world.car.speed != 0


def stored(chip):
    return [fault[1:] for fault in connect(chip).faults()]


def answers(line, *requests):
    """What the ECU sends back to raw ISO-TP frames, all in hex."""
    heard = []
    for request in requests:
        line.send(Frame(0, 0x18DAC0F1, bytes.fromhex(request), extended=True))
        end = line.seconds + 0.1
        while frame := line.receive(end - line.seconds):
            heard += [frame.data.hex().rstrip("c")] * (frame.id == 0x18DAF1C0)
    return heard


def test_the_image_keeps_to_its_budgets(shared):
    run, usage = measure(load_scenario(shared / "cases/everyday/parallel-tight.toml"))
    assert run.verdict.passed
    assert all(0 < used <= allowed for used, allowed in zip(usage, BUDGET, strict=True)), usage


def test_the_meter_agrees_with_counting_each_instruction():
    chip, each = Chip(Flash(installed()), processor=MeteredProcessor), []
    engine = chip.processor._uc
    engine.hook_add(unicorn.UC_HOOK_CODE, lambda *_: each.append(1))
    engine.ctl_flush_tb()
    metered = chip.processor.run_handler(0x08008000 + 4 * 14)
    assert 500 < len(each) <= metered <= len(each) + 50


def test_bus_off_ends_the_manoeuvre_and_the_ecu_rejoins():
    ecu = Workshop()
    ecu.run_until(driving)
    can, until = ecu.chip.controllers[0], ecu.bench.seconds + 0.3
    can.shorted = True
    ecu.run_until(lambda bench: bench.seconds > until)
    can.shorted = False
    ecu.run_until(lambda bench: bench.finished)
    assert (ecu.bench.trace.state, ecu.bench.trace.reason) == ("aborted", "bus-lost")
    assert [fault.reason for fault in ecu.tester.faults()] == ["bus-lost"]


def test_the_watchdog_restarts_a_crashed_ecu_and_that_is_stored():
    chip = Chip(Flash(installed()))
    chip.halt(Crash("struck by the test"))
    assert stored(chip) == [("watchdog-reset", "passive", 1)]


def test_an_image_is_heard_only_at_the_bitrate_it_was_built_for(tmp_path):
    board = Board(bitrate=250_000, crystal_mhz=12)
    build_image(CONFIG, tmp_path, board)
    image = (tmp_path / "cornu.bin").read_bytes()
    assert connect(Chip(Flash(image), board)).identity().state == "passive"
    with pytest.raises(BenchError, match="no ECU answers"):
        connect(Chip(Flash(image), Board(crystal_mhz=12))).identity()


def test_a_fault_is_kept_with_its_state_until_it_is_cleared(cli, tmp_path):
    rig = "--ecu", "cortex-m4", "--ecu-memory", tmp_path / "ecu.flash"
    for _ in range(2):
        assert cli("run", "parallel", "--fault", "epas-fault@3", *rig).returncode == 0
    assert "epas-fault while driving, 2 times" in cli("diagnose", *rig, "--clear").stdout
    assert json.loads(cli("diagnose", *rig, "--json").stdout)["faults"] == []


def test_a_full_fault_sector_is_not_erased_until_the_car_stands():
    content = installed().ljust(FAULT_SECTOR, b"\xff") + bytes(0x4000)
    ecu = Workshop("epas-fault@3", content=content)
    ecu.run_until(lambda _: ecu.chip.flash.erases)
    assert (ecu.bench.trace.state, ecu.bench.world.car.speed) == ("aborted", 0)
    assert stored(ecu.chip) == [("epas-fault", "driving", 1)]
    ecu.chip.power_cycle()
    assert stored(ecu.chip) == [("epas-fault", "driving", 1)]


@pytest.mark.parametrize(
    ("requests", "expected"),
    [
        (["023e00"], ["027e00"]),
        (["023e80"], []),  # no answer is wanted
        (["021003"], ["065003003203e8"]),
        (["022701"], ["037f2711"]),
        (["0122"], ["037f2213"]),
        (["03221234"], ["037f2231"]),
        (["00", "073e00", "21aabb", "300000", "f0"], []),  # empty, short and stray frames
        (["1fff010203040506"], ["320000"]),  # overflow
        (["1008220102030405", "220607"], ["300000"]),  # a consecutive frame is missing
        (["0322f197", "310000"], ["100c62f19773746d"]),  # told to wait
        (["0322f197", "300000"], ["100c62f19773746d", "21333266343035"]),  # "stm32f405"
        (["0322fd00", "300100"], ["101262fd00010001", "2100"]),  # a block of one frame
    ],
)
def test_requests_are_answered_as_iso_15765_and_14229_describe(requests, expected):
    heard = answers(LockstepLine(Chip(Flash(installed())).tick), *requests)
    assert [answer[: len(start)] for answer, start in zip(heard, expected, strict=True)] == expected
