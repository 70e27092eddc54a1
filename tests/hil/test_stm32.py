"""The STM32F405's drivers and diagnostics, on the emulated chip."""

import json
from itertools import product

import pytest

from benchmarks.cortex_m4 import BUDGET, MeteredProcessor, measure
from benchmarks.power_cuts import connect
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.scenario import load_scenario
from cornu.targets.boards import Board
from cornu_hil.rigs.connection import LockstepLine
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash
from cornu_hil.rigs.stm32.processor import Crash
from support.emulated_ecu import Workshop, installed

pytestmark = pytest.mark.targets
unicorn = pytest.importorskip("unicorn")

FAULT_SECTOR = 0x60000


def driving(bench):
    return bench.world.car.speed != 0


def stored(chip):
    return [fault[1:] for fault in connect(chip).faults()]


def answers(line, *requests):
    """What the ECU sends back to raw ISO-TP frames, all in hex, each as DATA or ID#DATA.

    Frames with a space between them leave together.
    """
    heard = []
    for request in requests:
        for text in request.split():
            address, _, data = text.rpartition("#")
            line.send(
                Frame(0, int(address or "18dac0f1", 16), bytes.fromhex(data), len(address) != 3)
            )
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
    assert 500 < len(each) <= metered <= len(each) + max(len(each) // 200, 50)  # one slice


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
    assert connect(chip).identity().state == "passive"
    chip.halt(Crash("struck by the test"))
    assert stored(chip) == [("watchdog-reset", "passive", 1)]


def test_a_named_board_sets_crystal_and_pins_and_is_heard_only_at_its_bitrate(cli, tmp_path):
    options = "--board feather-f405 --bitrate 250000"
    assert cli("build", "stm32f405", *options.split(), "--out", tmp_path).returncode == 0
    image = (tmp_path / "cornu.bin").read_bytes()
    chip = Chip(Flash(image), Board(bitrate=250_000, crystal_mhz=12))
    assert (connect(chip).identity().state, connect(chip).board().options) == ("passive", options)
    functions = {
        f"P{name}{pin}": function
        for name, port in chip.ports.items()
        for pin, function in product(range(16), range(16))
        if port.has_function(pin, function)
    }
    assert functions == {"PB8": 9, "PB9": 9, "PB10": 7, "PB11": 7}  # CAN1 and USART3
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
        (["03198208"], []),
        (["03198708"], ["037f1912"]),  # a refusal is never suppressed
        (["021083 0322f186"], ["0462f18603"]),  # the next request comes at once
        (["021002", "0322f186"], ["037f1078", "065002", "0462f18602"]),  # across the reset
        (["021002", "1008318102020000", "210000"], ["037f1078", "065002", "30", "037f3124"]),
        (["18db33f1#023e00", "18dbfff1#0322f186"], ["027e00", "0462f18601"]),
        (["18dbc0f1#022701", "18db33f1#03221234", "7df#020100", "7df#021101"], []),  # for others
        (["1008220102030405", "18db33f1#023e80", "210607"], ["300000", "037f2213"]),
    ],
)
def test_requests_are_answered_as_iso_15765_and_14229_describe(requests, expected):
    heard = answers(LockstepLine(Chip(Flash(installed())).tick), *requests)
    assert [answer[: len(start)] for answer, start in zip(heard, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("frame", "session"),
    [("18db33f1#023e80", 3), ("7df#023e80", 3), ("18db10f1#023e80", 1), ("7df#020100", 1)],
)
def test_a_broadcast_tester_present_keeps_the_session(frame, session):
    line = LockstepLine(Chip(Flash(installed())).tick)
    heard = answers(line, "021003", *[frame, *[""] * 19] * 3, "0322f186")
    assert heard[1:] == [f"0462f186{session:02x}"]
