"""Fit the drive and the brake: each is a dead time and a lag, and the drive has a least speed."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from cornu.calibration.drive import Array, Mask
from cornu.calibration.estimate import COVERAGE, Estimate, covariances, judged
from cornu.calibration.pedals import TICK, Pedals, for_at_least, responding, ticks
from cornu.vehicle import Vehicle

MAX_DELAY_UNCERTAINTY = 0.06  # s
MAX_CREEP_UNCERTAINTY = 0.08  # m/s
MAX_BRAKING_UNCERTAINTY = 0.15  # of the value

BIN = 0.25  # s over which pulses give a speed
START_SECONDS = 1.8  # after the brake is released: slack and a roll back have died away by then
MIN_BINS = 16
LEAST_NOISE = 0.003  # m/s
TIMING_ERROR = 0.008  # s; frames are sampled and sent out of step with one another
FLOOR_SECONDS = 1.5  # for which a request must stand, to show whether the drive can hold it

IDLE_SETTLING = 3.0  # s
STEADY = 0.03  # m/s², at most, in a creep
MIN_IDLE_SECONDS = 3

RUN_UP = 0.8  # s of steady speed before a stop
RUN_UP_SPREAD = 0.03  # m/s, and as a share of the speed
LONGEST_STOP = 4.0  # s
FIRM = 0.5  # of the brake's travel
LEAST_STOP_SPEED = 0.5  # m/s
DRAG_ERROR = 0.05  # m/s²: rolling resistance passes for braking
SLIP_ERROR = 0.012  # s by which braked wheels slow before the car does
SAMPLE_TICKS = 2  # wheel speeds come no faster

FOR_CREEP = "let it roll on the level for 8 s, asking for 0.05 m/s or with no pedal pressed"
FOR_DELAY = "record an automatic manoeuvre, or speed requests that step between 0.4 and 0.8 m/s"
FOR_BRAKING = "record three requests for the full brake from a steady 2 m/s, on the level"


class Value(NamedTuple):
    best: float
    deviation: float


def judge_drive(pedals: Pedals, vehicle: Vehicle) -> dict[str, Estimate]:
    following, floor = _fit_following(pedals)
    stopping, braking = _fit_stops(pedals)
    estimates = {
        "creep_speed": Estimate(None, advice=f"it is never left to creep; {FOR_CREEP}"),
        "drive_delay": Estimate(None, advice=f"the drive follows no request; {FOR_DELAY}"),
        "braking": Estimate(None, advice=f"the brake is never asked for at speed; {FOR_BRAKING}"),
    }
    if creep := floor or _idle_speed(pedals):
        limit = MAX_CREEP_UNCERTAINTY
        estimates["creep_speed"] = judged(vehicle.creep_speed, *creep, limit, FOR_CREEP)
    if delays := [each for each in (following, stopping) if each]:
        delay, limit = _one_delay(delays), MAX_DELAY_UNCERTAINTY
        estimates["drive_delay"] = judged(vehicle.drive_delay, *delay, limit, FOR_DELAY)
    if braking:
        limit = MAX_BRAKING_UNCERTAINTY * braking.best
        estimates["braking"] = judged(vehicle.braking, *braking, limit, FOR_BRAKING)
    return estimates


def _one_delay(delays: list[Value]) -> Value:
    """One key serves drive and brake. Where they differ, to expect the slower is the safe side."""
    surest, slowest = min(delays, key=lambda each: each.deviation), max(delays)
    doubt = COVERAGE * math.hypot(surest.deviation, slowest.deviation)
    return slowest if slowest.best - surest.best > doubt else surest


def _fit_following(pedals: Pedals) -> tuple[Value | None, Value | None]:
    """The delay with which the speed follows its request, and the least speed that it follows."""
    released = pedals.obeyed & (pedals.brake == 0) & np.isfinite(pedals.asked_speed)
    bins = _bins(for_at_least(released, START_SECONDS) & np.isfinite(pedals.pace), BIN)
    if len(bins) < MIN_BINS:
        return None, None
    paces = pedals.pace[bins].mean(axis=1)

    def misses(unknowns: Array) -> Array:
        dead_time, lag, gain, creep = unknowns
        target = np.where(released, np.maximum(pedals.asked_speed, creep), 0.0)
        return paces - gain * responding(target, dead_time, lag)[bins].mean(axis=1)

    # Only from above the lowest request can the fit feel its way to a floor.
    lowest = float(pedals.asked_speed[bins].min())
    start = max(float(np.percentile(paces, 5)), lowest) + 0.02
    best, deviation_of = _solve(misses, [0.15, 0.25, 1.0, start], [0.4, 0.3, 0.05, 1.0])
    delay = Value(best[0] + best[1], math.hypot(deviation_of([1, 1, 0, 0]), TIMING_ERROR))

    creep = Value(
        best[2] * best[3], math.hypot(deviation_of([0, 0, best[3], best[2]]), LEAST_NOISE)
    )
    below = released & (pedals.asked_speed < best[3] - 2 * COVERAGE * creep.deviation)
    if for_at_least(below, FLOOR_SECONDS)[bins].any():
        return delay, creep
    # A drive that holds a crawl has its floor somewhere between that and nothing.
    crawling = released & (pedals.asked_speed <= MAX_CREEP_UNCERTAINTY)
    crawls = paces[for_at_least(crawling, FLOOR_SECONDS)[bins].all(axis=1)]
    if len(crawls) and crawls.mean() > 0:
        return delay, Value(0.0, float(crawls.mean()) / COVERAGE)
    return delay, None


def _idle_speed(pedals: Pedals) -> Value | None:
    """The speed at which the car settles on no pedal."""
    bins = _bins(for_at_least(pedals.idling, IDLE_SETTLING) & np.isfinite(pedals.pace), 1.0)
    paces = pedals.pace[bins].mean(axis=1)
    is_steady = (np.diff(bins[:, 0]) == bins.shape[1]) & (np.abs(np.diff(paces)) < STEADY)
    creeps = paces[1:][is_steady & (paces[1:] > 2 * STEADY)]
    if len(creeps) < MIN_IDLE_SECONDS:
        return None
    return Value(float(np.median(creeps)), math.hypot(float(np.std(creeps)), LEAST_NOISE))


def _fit_stops(pedals: Pedals) -> tuple[Value | None, Value | None]:
    """The brake's delay, and its full deceleration on the level."""
    stops = _stops(pedals)
    if not stops:
        return None, None

    def misses(unknowns: Array) -> Array:
        dead_time, lag, braking = unknowns
        rows = []
        for stop in stops:
            pull = float(pedals.pull[stop][: ticks(RUN_UP)].mean())
            # As the brake comes on, the drive stops making up for the slope.
            asked = braking * pedals.brake[stop] + pull * (pedals.brake[stop] > 0)
            lost = TICK * np.cumsum(responding(asked, dead_time, lag))
            speeds = (pedals.speed[stop] + lost)[::SAMPLE_TICKS]
            rows.append(speeds - speeds.mean())
        return np.concatenate(rows)

    best, deviation_of = _solve(misses, [0.1, 0.25, 3.0], [0.4, 0.2, 3.0])
    return (
        Value(best[0] + best[1], math.hypot(deviation_of([1, 1, 0]), TIMING_ERROR, SLIP_ERROR)),
        Value(best[2], math.hypot(deviation_of([0, 0, 1]), DRAG_ERROR)),
    )


def _stops(pedals: Pedals) -> list[slice]:
    """From a steady run-up, through a firm request for the brake, while the wheel speeds read."""
    readable = pedals.obeyed & np.isfinite(pedals.speed)
    run_ups = for_at_least(readable & (pedals.brake == 0), RUN_UP)
    stops = []
    for onset in np.flatnonzero(run_ups[:-1] & (pedals.brake[1:] > 0)) + 1:
        window = slice(onset, onset + ticks(LONGEST_STOP))
        end = onset + int(np.cumprod(readable[window] & (pedals.brake[window] > 0)).sum())
        before = pedals.speed[onset - ticks(RUN_UP) : onset]
        is_steady = np.ptp(before) < RUN_UP_SPREAD * (1 + before[-1])
        is_firm = pedals.brake[onset:end].max(initial=0.0) >= FIRM
        if is_steady and is_firm and before[-1] > LEAST_STOP_SPEED:
            stops.append(slice(onset - ticks(RUN_UP), end))
    return stops


def _bins(usable: Mask, seconds: float) -> NDArray[np.intp]:
    """The ticks of each stretch of this length that is usable throughout, one stretch a row."""
    width = ticks(seconds)
    rows = np.arange(len(usable) // width * width).reshape(-1, width)
    return rows[usable[rows].all(axis=1)]


def _solve(
    misses: Callable[[Array], Array], centre: list[float], spread: list[float]
) -> tuple[list[float], Callable[[list[float]], float]]:
    """The best unknowns, and the standard deviation of any weighted sum of them.

    The first two are a dead time and a lag. `centre` and `spread` are what is known beforehand.
    """
    least = np.zeros(len(centre))
    least[:2] = -2 * TICK, TICK  # a dead time of 0 may measure a little less
    best, noise = np.array(centre), 10 * LEAST_NOISE

    def residuals(unknowns: Array) -> Array:
        return np.concatenate([(unknowns - centre) / spread, misses(unknowns) / noise])

    for _ in range(2):
        solution = least_squares(residuals, best, bounds=(least, np.inf), x_scale=spread)
        best = solution.x
        noise = max(float(np.std(misses(best))), LEAST_NOISE)
    order = np.arange(len(solution.fun) - len(centre))
    both = covariances(solution.jac, solution.fun, order)
    return best.tolist(), lambda weights: math.sqrt(max(weights @ each @ weights for each in both))
