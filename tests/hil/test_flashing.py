"""The bootloader and `cornu flash`, through the emulated chip's CAN controller."""

import json
import struct
import zlib
from types import SimpleNamespace

import pytest

import cornu_hil
from benchmarks import power_cuts
from benchmarks.power_cuts import come_back, connect, cut_points, resealed
from cornu.errors import BenchError, InputError
from cornu.frame import Frame
from cornu.recordings import read_log
from cornu.targets.boards import Board
from cornu.targets.image import application_in
from cornu.targets.uds.flashing import EcuBusy, flash
from cornu.targets.uds.tester import Refused
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash
from cornu_hil.rigs.stm32.system import Watchdog
from cornu_hil.world.driver import Pedals
from support.emulated_ecu import CONFIG, Workshop, installed

pytestmark = pytest.mark.targets
udsoncan = pytest.importorskip("udsoncan")


@pytest.fixture(scope="module")
def application_update():
    return power_cuts.application_update()


@pytest.fixture
def programming():
    """A working ECU that has been put into its programming session."""
    chip = Chip(Flash(installed()))
    tester = connect(chip)
    tester.ask(tester.client.change_session, 2)
    assert tester.identity().in_bootloader
    return chip, tester


def small_image_for(board):
    header = application_in(installed()).data[:0x1A0]
    return resealed(header + struct.pack("<I", board.code))


def download(tester, address, size):
    tester.ask(tester.client.request_download, udsoncan.MemoryLocation(address, size, 32, 32))


def test_a_blank_ecu_is_flashed_and_then_parks_as_the_native_core_does(cli, tmp_path):
    rig = "--ecu", "cortex-m4", "--ecu-memory", tmp_path / "ecu.flash"
    assert cli("build", "stm32f405", "--out", tmp_path).returncode == 0

    flashed = json.loads(cli("flash", tmp_path / "cornu.hex", *rig, "--json").stdout)
    assert flashed["image_checksum"] == zlib.crc32((tmp_path / "cornu.bin").read_bytes()[0x8000:-4])
    assert (flashed["state"], flashed["reason"]) == ("passive", "no-config")
    assert "the ECU has none" in cli("run", "parallel", *rig).stderr

    assert cli("flash", "--vehicle", "reference", *rig).returncode == 0
    assert cli("run", "parallel", *rig, "--out", tmp_path).returncode == 0
    assert list(read_log(tmp_path / "bus.log")) == cornu_hil.run("parallel").frames


def test_a_cut_at_any_erase_or_among_the_writes_leaves_the_bootloader(application_update):
    points = cut_points(application_update, writes=2)
    assert len(points) >= 5
    assert {come_back(application_update, point) for point in points} == {"bootloader"}


def test_a_cut_while_a_configuration_is_written_leaves_the_old_one():
    for update in power_cuts.config_updates():
        assert {come_back(update, point) for point in cut_points(update, writes=4)} == {"old"}


def test_lost_frames_only_make_flashing_slower(application_update):
    assert power_cuts.flash_losing_frames(application_update, 0.01, seed=1) > 30


@pytest.mark.parametrize("seed", range(3))
def test_a_configuration_arrives_though_one_frame_in_twenty_is_lost(seed):
    update = power_cuts.Update(installed(), config=power_cuts.config_with_track(1.6))
    assert power_cuts.flash_losing_frames(update, 0.05, seed) > 1


def test_programming_is_refused_during_a_manoeuvre_which_carries_on():
    ecu = Workshop()
    ecu.run_until(lambda bench: bench.trace.state == "engaging")
    with pytest.raises(EcuBusy):
        flash(ecu.tester, None, CONFIG)
    with pytest.raises(Refused, match="ConditionsNotCorrect"):
        ecu.tester.ask(ecu.tester.client.ecu_reset, 1)
    ecu.run_until(lambda bench: bench.trace.state == "driving")
    assert ecu.chip.flash.operations == 0


def test_programming_is_refused_while_the_car_rolls_with_the_ecu_passive():
    ecu = Workshop(mode="assisted", starts_itself=False)
    ecu.bench.world.driver.act = lambda _prompt, _speed: Pedals("drive", 0.5, False)
    ecu.run_until(lambda bench: bench.world.car.speed > 0.4)
    assert ecu.tester.identity().state == "passive"
    with pytest.raises(EcuBusy):
        flash(ecu.tester, None, CONFIG)


@pytest.mark.parametrize(("target", "size"), [(0xF405000B, 1000), (0xF405000A, 224 * 1024 + 1)])
def test_the_ecu_itself_erases_nothing_for_a_wrong_target_or_size(programming, target, size):
    chip, tester = programming
    with pytest.raises(Refused, match="RequestOutOfRange"):
        tester.ask(tester.client.start_routine, 0xFF00, struct.pack(">II", target, size))
    assert chip.flash.operations == 0


@pytest.mark.parametrize("address", [0x08000000, 0x08003FFC, 0x08008000, 0x08060000, 0x20000000])
def test_nothing_downloads_onto_the_bootloader_the_faults_or_unerased_flash(programming, address):
    with pytest.raises(Refused):
        download(programming[1], address, 4)


def test_a_configuration_that_was_damaged_on_the_way_is_not_stored(programming):
    chip, tester = programming
    download(tester, 0x08004000, 4)
    tester.ask(tester.client.transfer_data, 1, b"abcd")
    with pytest.raises(Refused, match="GeneralProgrammingFailure"):
        tester.ask(tester.client.start_routine, 0x0202, zlib.crc32(b"abce").to_bytes(4))
    assert chip.flash.operations == 0


def test_requests_that_arrive_only_in_part_keep_the_session_open(programming):
    chip, tester = programming
    for step in range(700):
        first_frame = Frame(step * 10_000, 0x18DAC0F1, bytes.fromhex("1102360100000000"), True)
        chip.tick([first_frame] * (step % 100 == 0), step * 10_000)
    assert tester.identity().in_bootloader


def test_an_abandoned_session_ends_in_the_application(programming):
    chip, tester = programming
    for step in range(600):
        chip.tick([], step * 10_000)
    assert not tester.identity().in_bootloader


@pytest.mark.parametrize(
    "board", [Board(bitrate=250_000), Board(crystal_mhz=12), Board(uart=3)], ids=str
)
def test_an_image_for_another_board_is_refused_before_anything_is_written(board):
    chip = Chip(Flash(installed()))
    with pytest.raises(InputError, match="this ECU with --board generic --bitrate 500000"):
        flash(connect(chip), small_image_for(board), power_cuts.config_with_track(1.6))
    assert chip.flash.operations == 0
    assert not connect(chip).identity().in_bootloader


def test_the_ecu_itself_neither_erases_for_nor_starts_an_image_for_another_board(programming):
    (chip, tester), image = programming, small_image_for(Board(bitrate=250_000))
    erase = struct.pack(">II", 0xF405000A, len(image.data))
    with pytest.raises(Refused, match="RequestOutOfRange"):
        tester.ask(tester.client.start_routine, 0xFF00, erase + bytes.fromhex("120800fa"))
    assert chip.flash.operations == 0

    chip.flash.cells[0x8000 : 0x8000 + len(image.data)] = image.data
    chip.power_cycle()
    assert connect(chip).identity().in_bootloader and not chip.crashes


def test_an_application_that_runs_but_is_deaf_is_replaced_as_the_ecu_is_switched_on():
    good = application_in(installed())
    at_250_kbit = good.data[:-4].replace(bytes.fromhex("05001a01"), bytes.fromhex("0b001a01"))
    chip = Chip(Flash(installed()))
    with pytest.raises(BenchError, match="stopped answering"):
        flash(connect(chip), resealed(at_250_kbit), None)
    with pytest.raises(BenchError, match="--wait 30"):
        flash(connect(chip), good, None)

    def switched_on_late(frames, micros):
        if micros == 1_230_000:
            chip.switch_on()
        return chip.tick(frames, micros)

    found = flash(connect(SimpleNamespace(tick=switched_on_late)), good, None)
    assert (found.image_checksum, found.state) == (good.checksum, "passive")


def test_a_watchdog_that_takes_no_change_is_a_fault_and_nothing_is_erased(monkeypatch):
    monkeypatch.setattr(Watchdog, "_status", lambda _: 3)
    ecu = Workshop()
    ecu.run_until(lambda bench: bench.finished)
    assert ecu.bench.trace.reason == "shutdown" and not ecu.bench.trace.commands
    assert "watchdog-broken" in [fault.reason for fault in ecu.tester.faults()]
    with pytest.raises(Refused, match="GeneralProgrammingFailure"):
        flash(connect(ecu.chip), application_in(installed()), None)
    assert not ecu.chip.flash.erases


def test_one_flipped_bit_keeps_the_application_from_starting():
    chip = Chip(Flash(installed()))
    chip.flash.cells[0x9000] ^= 1
    chip.power_cycle()
    found = connect(chip).identity()
    assert found.in_bootloader and found.image_checksum is None


def test_a_whole_application_that_crashes_does_not_lock_the_tester_out():
    good = application_in(installed()).data
    undefined_instruction = b"\x00\xde\x00\xde"
    crashing = resealed(
        good[:4] + struct.pack("<I", 0x080081A5) + good[8:0x1A4] + undefined_instruction
    )
    chip = Chip(Flash(installed("bootloader.bin")))
    with pytest.raises(BenchError, match="has not started"):
        flash(connect(chip), crashing, None)
    assert len(chip.crashes) == 3
    assert connect(chip).identity().in_bootloader
