"""What real loggers do to a bus, for the replay benchmark and its tests."""

from collections.abc import Iterable, Sequence
from random import Random

from cornu.ecu import STEP_MICROS
from cornu.frame import Frame

DRIFT = 100e-6
JITTER_MICROS = 3000
MISSED = 0.01
EPOCHS = 0, 86_400_000_000, 1_750_000_000_000_000  # µs: none, a day's uptime, and the calendar
STRANGER = 0x7A0  # an id that no vehicle file here binds


def as_logged(frames: Sequence[Frame], seed: int) -> list[Frame]:
    """With another epoch and phase, drift, jitter and missed frames, after an unrelated frame.

    By the seed, the stamps are whole milliseconds, and the jitter also changes the frames' order.
    """
    random = Random(f"{seed} logger")
    epoch = random.choice(EPOCHS) + random.randrange(STEP_MICROS, 100 * STEP_MICROS)
    rate, grain = 1 + random.choice([-DRIFT, DRIFT]), random.choice([1, 1000])
    keeps_order = random.random() < 0.5
    first = epoch + round(frames[0].micros * rate)
    logged = [Frame((first - random.randrange(1000, 9000)) // grain * grain, STRANGER, b"\0")]
    for frame in frames:
        micros = epoch + round(frame.micros * rate) + random.randint(0, JITTER_MICROS)
        micros = max(micros, logged[-1].micros) if keeps_order else micros
        if random.random() >= MISSED:
            logged.append(frame._replace(micros=micros // grain * grain))
    return sorted(logged, key=lambda frame: frame.micros)


def joined(recordings: Iterable[Sequence[Frame]], pause: float = 1.234) -> list[Frame]:
    """One after the other, as if the car had been switched off for `pause` seconds between."""
    frames: list[Frame] = []
    for recording in recordings:
        shift = frames[-1].micros + round(pause * 1e6) if frames else 0
        frames += [frame._replace(micros=frame.micros + shift) for frame in recording]
    return frames


def between(frames: Iterable[Frame], since: float, until: float) -> list[Frame]:
    return [frame for frame in frames if since <= frame.seconds <= until]
