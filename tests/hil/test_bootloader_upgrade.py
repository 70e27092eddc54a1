"""A board as the first release left it: its bootloader, application, configuration and fault."""

import json
import lzma
from pathlib import Path

import pytest

from benchmarks.power_cuts import config_with_track, connect, resealed
from cornu.errors import BenchError, InputError
from cornu.targets.boards import Board
from cornu.targets.image import application_in
from cornu.targets.uds.flashing import flash
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash
from support.emulated_ecu import installed

pytestmark = pytest.mark.targets

RELEASED = lzma.decompress(
    (Path(__file__).parents[1] / "fixtures/version1/stm32f405.flash.xz").read_bytes()
)
RELEASED_IMAGE = application_in(RELEASED[0x8000:0x24000])
STORED = 0x9C09510B, [["C1040-04", "epas-fault", "driving", 1]]  # as that release printed them


def upgraded():
    """A debugger erases sector 0 alone, and writes the bootloader."""
    return installed("bootloader.bin").ljust(0x4000, b"\xff") + RELEASED[0x4000:]


def test_a_large_application_is_refused_until_the_upgrade_which_loses_nothing(cli, tmp_path):
    memory, image = tmp_path / "ecu.flash", tmp_path / "application.bin"
    rig = "--ecu", "cortex-m4", "--ecu-memory", memory
    largest = resealed(application_in(installed()).data[:-4].ljust(224 * 1024 - 4, b"\0"))
    image.write_bytes(largest.data)

    def stored():
        found = json.loads(cli("diagnose", *rig, "--json").stdout)
        return found["config_checksum"], [list(fault.values()) for fault in found["faults"]]

    memory.write_bytes(RELEASED)
    refusal = cli("flash", image, "--vehicle", "reference", *rig)
    assert refusal.returncode == 2
    assert "takes 114688" in refusal.stderr and "bootloader.elf over SWD" in refusal.stderr
    assert memory.read_bytes() == RELEASED and stored() == STORED

    memory.write_bytes(upgraded())
    assert stored() == STORED
    flashed = json.loads(cli("flash", image, *rig, "--json").stdout)
    assert flashed["image_checksum"] == largest.checksum
    assert stored() == STORED


def test_the_old_bootloader_is_given_no_application_and_the_ecu_runs_on():
    chip = Chip(Flash(RELEASED))
    with pytest.raises(InputError, match="over SWD"):
        flash(connect(chip), RELEASED_IMAGE, None)
    assert chip.flash.operations == 0 and not connect(chip).identity().in_bootloader


def test_the_old_bootloader_takes_configurations_until_its_watchdog_ends_an_erase():
    """It does not wait for the watchdog's new reload, which the emulated chip is slow to take."""
    chip = Chip(Flash(RELEASED[:0x8000] + b"\xff" * 0x38000 + RELEASED[0x40000:]))
    with pytest.raises(BenchError, match="over SWD"):
        for number in range(8):
            flash(connect(chip), None, config_with_track(1.5 + number / 100))
    assert number > 0 and chip.flash.erases


def test_an_old_image_is_still_flashed_if_it_was_built_for_the_board():
    other = RELEASED_IMAGE.data[:-4].replace(bytes.fromhex("05001a01"), bytes.fromhex("0b001a01"))
    assert (RELEASED_IMAGE.board, resealed(other).board) == (Board(), Board(bitrate=250_000))
    chip = Chip(Flash(installed("bootloader.bin")))
    with pytest.raises(InputError, match="built with --board generic --bitrate 250000"):
        flash(connect(chip), resealed(other), None)
    assert flash(connect(chip), RELEASED_IMAGE, None).image_checksum == 0xAD527743
