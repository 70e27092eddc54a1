"""A drive's signals on one time grid. NaN marks what the recording does not tell."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

STEP = 0.05  # s; a few frames of each signal, and short against any steering movement
MAX_GAP = 0.15  # s; a longer silence may hide a counter's wrap or a steering movement
MIN_SPEED = 0.26  # m/s; wheel speeds read zero below about 0.25
MAX_ACCELERATION = 1.5  # m/s²; beyond it, driven or braked tyres slip by a percent or more
SETTLING = 0.5  # s either side of a stop, in which a car may roll against its gear


class Series(NamedTuple):
    seconds: Array
    values: Array


@dataclass(frozen=True)
class Drive:
    """Each array has one entry a step. Wheel travel is signed, negative in reverse."""

    steering: Array  # rad at the steering wheel, as sensed
    request: Array  # rad at the steering wheel, only while the EPAS follows it
    turn: Array  # rad, by the yaw-rate sensor
    pulses: tuple[Array, Array]  # rear left and right; NaN for a car that has only one counter
    axle_pulses: Array
    rolled: tuple[Array, Array]  # m by the speeds of the rear left and right wheels
    front_pulses: tuple[Array, Array]
    front_rolled: tuple[Array, Array]
    moving: Mask
    standing: Mask
    total_pulses: float  # forward and back, over the whole drive

    @property
    def has_four_wheels(self) -> bool:
        counts = (*self.front_pulses, *self.pulses), (*self.front_rolled, *self.rolled)
        return bool(np.isfinite(np.sum(counts, axis=1)).any())

    def travel(self, metres_per_pulse: float, speed_gain: float = 1.0) -> Array:
        """Of the rear axle: by the speeds, which are finer, or at a creep by the pulses."""
        by_speeds = speed_gain * (self.rolled[0] + self.rolled[1]) / 2
        return np.where(np.isfinite(by_speeds), by_speeds, metres_per_pulse * self.axle_pulses)


def resample(signals: Mapping[str, Series]) -> Drive:
    """`signals` holds SI values by role, pulse totals unwrapped, and two derived series:
    `way` (+1 forward, -1 reverse) and `following` (1 while the EPAS follows the request).
    """
    end = max(series.seconds[-1] for series in signals.values())
    edges = np.arange(0, end + 3 * STEP, STEP)
    middles = edges[:-1] + STEP / 2
    way = held(signals.get("way"), middles, default=1)

    def counted(role: str) -> Array:
        return way * _growth(signals.get(role), edges)

    def integrated(role: str) -> Array:
        return _growth(_integral(signals.get(role)), edges)

    pulses = counted("pulses_rl"), counted("pulses_rr")
    axle_pulses = counted("pulses_axle") if "pulses_axle" in signals else np.mean(pulses, axis=0)
    front_pulses = counted("pulses_fl"), counted("pulses_fr")
    rolled, front_rolled = (
        [way * np.abs(integrated(f"speed_{axle}{side}")) for side in "lr"] for axle in "rf"
    )
    chatters = _chatters([*pulses, *front_pulses])
    moving, standing = _motion(np.where(chatters, 0, axle_pulses), np.mean(rolled, axis=0))
    moving &= ~_slipping(np.mean(rolled, axis=0))
    total = _total(signals, "pulses_axle") or _total(signals, "pulses_rl", "pulses_rr")
    following = held(signals.get("following"), middles, default=0) > 0
    return Drive(
        steering=between(signals.get("steering_angle"), middles),
        request=np.where(following, between(signals.get("steer_request"), middles), np.nan),
        turn=integrated("yaw_rate"),
        pulses=pulses,
        axle_pulses=axle_pulses,
        rolled=_where_usable(rolled, np.isfinite(axle_pulses)),
        front_pulses=front_pulses,
        front_rolled=_where_usable(front_rolled, np.isfinite(front_pulses[0] + front_pulses[1])),
        moving=moving,
        standing=standing,
        total_pulses=max(total - float(np.nansum(np.abs(axle_pulses[chatters]))), 0.0),
    )


def _chatters(counters: list[Array]) -> Mask:
    """Where one wheel pulses and the others do not, it stands on the edge of a tooth."""
    reach = 2 * round(SETTLING / STEP) + 1
    known = np.sum(np.isfinite(counters), axis=0)
    pulsing = np.sum([maximum_filter1d(np.abs(each) > 0, reach) for each in counters], axis=0)
    return (known > 1) & (pulsing == 1)


def _where_usable(rolled: list[Array], has_pulses: Mask) -> tuple[Array, Array]:
    left, right = rolled
    unusable = ~(np.minimum(np.abs(left), np.abs(right)) > MIN_SPEED * STEP)
    unusable |= (_frozen(left) | _frozen(right)) & has_pulses
    return np.where(unusable, np.nan, left), np.where(unusable, np.nan, right)


def _motion(pulses: Array, rolled: Array) -> tuple[Mask, Mask]:
    """Where the car is surely rolling, and where it is surely at rest."""
    reach = round(SETTLING / STEP)
    stirs = (np.abs(pulses) > 0) | (np.abs(rolled) > 0)
    known = np.isfinite(pulses) | np.isfinite(rolled)
    pauses = ~maximum_filter1d(stirs | ~known, reach)
    moving = known & ~maximum_filter1d(pauses, 2 * reach + 1)
    return moving, known & ~maximum_filter1d(stirs, 3 * reach + 1)


def _frozen(rolled: Array) -> Mask:
    """A reading that does not change repeats its rounding error, which then never averages out."""
    width = round(SETTLING / STEP) + 1
    known = np.nan_to_num(rolled)
    steady = maximum_filter1d(known, width) - minimum_filter1d(known, width) < 1e-9
    return maximum_filter1d(steady, width)


def _slipping(rolled: Array) -> Mask:
    reach = round(SETTLING / STEP)
    speed = np.pad(np.abs(rolled) / STEP, reach, mode="edge")
    acceleration = (speed[2 * reach :] - speed[: -2 * reach]) / (2 * SETTLING)
    return maximum_filter1d(np.abs(acceleration) > MAX_ACCELERATION, 2 * reach + 1)


def _total(signals: Mapping[str, Series], *roles: str) -> float:
    if not all(role in signals for role in roles):
        return 0.0
    return float(np.mean([np.ptp(signals[role].values) for role in roles]))


def held(series: Series | None, times: Array, default: float) -> Array:
    if series is None:
        return np.full(len(times), float(default))
    return series.values[np.maximum(np.searchsorted(series.seconds, times) - 1, 0)]


def between(series: Series | None, times: Array) -> Array:
    """Interpolated values, but none inside a gap."""
    if series is None:
        return np.full(len(times), np.nan)
    padded = np.concatenate([[-np.inf], series.seconds, [np.inf]])
    after = np.searchsorted(series.seconds, times) + 1
    spanned = padded[after] - padded[after - 1] <= MAX_GAP
    return np.where(spanned, np.interp(times, *series), np.nan)


def _growth(series: Series | None, edges: Array) -> Array:
    return np.diff(between(series, edges))


def _integral(series: Series | None) -> Series | None:
    if series is None:
        return None
    areas = np.diff(series.seconds) * (series.values[1:] + series.values[:-1]) / 2
    return Series(series.seconds, np.concatenate([[0], np.cumsum(areas)]))


def pieces(usable: Mask, seconds: float) -> NDArray[np.intp]:
    """For each usable step, the number of its piece: an unbroken run no longer than `seconds`."""
    steps = np.flatnonzero(usable)
    breaks = np.diff(steps, prepend=-2) > 1
    run_start = np.maximum.accumulate(np.where(breaks, steps, 0))
    return np.cumsum((steps - run_start) % round(seconds / STEP) == 0) - 1
