"""Cut the emulated STM32F405's power while it is flashed, and lose frames on the way."""

import argparse
import random
import struct
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from cornu.config import compile_config, config_checksum
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.targets.image import MEMORY_MAP, Image, application_in
from cornu.targets.uds.flashing import flash
from cornu.targets.uds.tester import Identity, Tester
from cornu.vehicle import load_vehicle
from cornu_hil.rigs.connection import LockstepLine
from cornu_hil.rigs.cortex_m4 import factory_flash
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import Flash

BOOTLOADER = slice(MEMORY_MAP["BOOTLOADER_BYTES"])


class Update(NamedTuple):
    """What the flash holds, and what is to be written."""

    before: bytes
    image: Image | None = None
    config: bytes | None = None


def connect(chip: Chip) -> Tester:
    return Tester(LockstepLine(chip.tick))


def config_with_track(track: float) -> bytes:
    return compile_config(load_vehicle("reference").model_copy(update={"track": track}))


def resealed(program: bytes) -> Image:
    """An image of `program` with a length and a checksum to match."""
    data = bytearray(program)
    struct.pack_into("<I", data, MEMORY_MAP["IMAGE_HEADER_OFFSET"] + 8, len(data) + 4)
    return application_in(bytes(data) + struct.pack("<I", zlib.crc32(data)))


def application_update() -> Update:
    before = factory_flash(config_with_track(1.5))
    return Update(before, image=resealed(application_in(before).data + b"next"))


def config_updates() -> tuple[Update, Update]:
    """One that finds room beside the old configuration, and one that must erase first."""
    chip = Chip(Flash(factory_flash(config_with_track(1.5))))
    updates: list[Update] = []
    while len(chip.flash.erases) < 2:  # the first finds a blank half, with nothing to tear
        config = config_with_track(1.51 + len(updates) / 100)
        updates.append(Update(bytes(chip.flash.cells), config=config))
        flash(connect(chip), None, config)
    return updates[0], updates[-1]


def operations_of(update: Update) -> tuple[list[int], int]:
    """Which operations on the flash are erases, and how many there are in all."""
    chip = Chip(Flash(update.before))
    flash(connect(chip), update.image, update.config)
    return list(chip.flash.erases), chip.flash.operations


def come_back(update: Update, cut_at: int) -> str:
    """Cut power, see what the ECU comes back as, and flash it again. Raises if that fails."""
    chip = Chip(Flash(update.before))
    old = connect(chip).identity()
    chip.flash.cut_at = cut_at
    with suppress(BenchError):
        flash(connect(chip), update.image, update.config)
    assert chip.flash.has_cut_power
    chip.power_cycle()
    outcome = _classify(connect(chip).identity(), old, update)
    flash(connect(chip), update.image, update.config)
    assert chip.flash.cells[BOOTLOADER] == update.before[BOOTLOADER]
    assert not chip.crashes
    return outcome


def _classify(found: Identity, old: Identity, update: Update) -> str:
    new = old._replace(
        image_checksum=update.image.checksum if update.image else old.image_checksum,
        config_checksum=config_checksum(update.config) if update.config else old.config_checksum,
    )
    if found.in_bootloader:
        return "bootloader"
    return {old: "old", new: "new"}.get(found, "broken")


def flash_losing_frames(update: Update, share: float, seed: int) -> float:
    """Lose that share of frames, both ways. Returns the emulated seconds that flashing took."""
    chip, chance = Chip(Flash(update.before)), random.Random(seed)

    def surviving(frames: Iterable[Frame]) -> list[Frame]:
        return [frame for frame in frames if chance.random() >= share]

    def exchange(frames: Sequence[Frame], micros: int) -> list[Frame]:
        return surviving(chip.tick(surviving(frames), micros))

    line = LockstepLine(exchange)
    flash(Tester(line), update.image, update.config)
    return line.seconds


def cut_points(update: Update, writes: int) -> list[int]:
    """Every erase, and writes from the first to the last."""
    erases, count = operations_of(update)
    first = len(erases)
    spread = (first + (count - 1 - first) * index // (writes - 1) for index in range(writes))
    return sorted({*erases, *spread})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--writes", type=int, default=24, help="cuts across each update's writes")
    writes = parser.parse_args().writes
    application = application_update()
    names = "application", "configuration", "configuration, with an erase"
    for name, update in zip(names, (application, *config_updates()), strict=True):
        outcomes = Counter(come_back(update, point) for point in cut_points(update, writes))
        print(f"{name}: {outcomes.total()} cuts, came back as {dict(outcomes)}", flush=True)
    for share in (0.0, 0.01, 0.05):
        seconds = flash_losing_frames(application, share, seed=1)
        print(f"{share:.0%} of frames lost: flashed in {seconds:.0f} emulated s", flush=True)


if __name__ == "__main__":
    main()
