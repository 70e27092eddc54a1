"""The bootloader and `cornu flash`, through the emulated chip's CAN controller."""

import json
import struct
import zlib

import pytest

import cornu_hil
from benchmarks import power_cuts
from benchmarks.power_cuts import come_back, connect, cut_points, resealed
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.recordings import read_log
from cornu.targets.image import application_in
from cornu.targets.uds.flashing import EcuBusy, flash
from cornu.targets.uds.tester import Refused
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash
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
        good[:4] + struct.pack("<I", 0x080081A1) + good[8:0x1A0] + undefined_instruction
    )
    chip = Chip(Flash(installed("bootloader.bin")))
    with pytest.raises(BenchError, match="has not started"):
        flash(connect(chip), crashing, None)
    assert len(chip.crashes) == 3
    assert connect(chip).identity().in_bootloader
