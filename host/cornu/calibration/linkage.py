"""What a fit says of the steering: its zero, and a constant ratio or else a map."""

import math

import numpy as np

from cornu.calibration.drive import Array, Drive
from cornu.calibration.estimate import COVERAGE, Estimate, judged
from cornu.calibration.kinematics import Fit, Unknowns, road_angles
from cornu.vehicle import Vehicle

MAX_ZERO_UNCERTAINTY = math.radians(1)
# Without a straight run, the zero is read off the fitted curve, which need not be the linkage's.
NEARLY_STRAIGHT = math.radians(3)  # at the road wheels
STRAIGHT_RUN = 4  # wheelbases
SHAPE_ERROR = math.radians(0.75)  # at the steering wheel
MAX_RATIO_UNCERTAINTY = 0.03  # of the value
MAX_MAP_UNCERTAINTY = math.radians(0.75)  # at the road wheels
# The ratio near the centre, where play and compliance rule, is not the one that parks the car.
MIN_STEERING_SPAN = math.radians(90)
MIN_REACH = 0.75  # of `max_steer`, to each side, for a map
MIN_BEND = math.radians(0.15)  # at the road wheels; a map that a ratio comes so near is needless
PAIRS_A_SIDE = 6

SWEEP = "drive two slow figures of eight, near full lock, turning the wheel slowly"


def judge_zero(fit: Fit, drive: Drive, vehicle: Vehicle, advice: str) -> Estimate:
    zero, deviation = fit.of(lambda guess: guess.zero)
    steers = road_angles(fit.best, vehicle, drive.steering - zero)
    travel = np.abs(drive.travel(vehicle.metres_per_pulse * math.exp(fit.best.pulse_gain)))
    if np.nansum(travel[np.abs(steers) < NEARLY_STRAIGHT]) < STRAIGHT_RUN * vehicle.wheelbase:
        deviation = np.hypot(deviation, SHAPE_ERROR)
    return judged(vehicle.steering_zero, zero, deviation, MAX_ZERO_UNCERTAINTY, advice)


def judge_linkage(fit: Fit, drive: Drive, vehicle: Vehicle, zero: float) -> dict[str, Estimate]:
    """Angles count from `zero`, the one that the vehicle file will have."""
    driven = drive.steering[drive.moving & np.isfinite(drive.steering)] - zero
    reach = np.array([np.min(driven, initial=0.0), np.max(driven, initial=0.0)])
    if (span := float(np.ptp(reach))) < MIN_STEERING_SPAN:
        cause = f"the steering wheel turns through only {math.degrees(span):.0f}°; {SWEEP}"
        return dict.fromkeys(("steering_ratio", "steering_map"), Estimate(None, advice=cause))

    def steers(guess: Unknowns, angles: Array) -> Array:
        return road_angles(guess, vehicle, angles + zero - guess.zero)

    def ratio_of(guess: Unknowns) -> float:
        return float(driven @ driven / (driven @ steers(guess, driven)))

    shares = np.linspace(0, 1, PAIRS_A_SIDE + 1)[1:]
    knots = np.concatenate([reach[0] * shares[::-1], reach[1] * shares])
    bend, doubt = fit.of(lambda guess: road_angles(guess, vehicle, knots) - knots / ratio_of(guess))
    is_bent = bool(np.any(np.abs(bend) > MIN_BEND + COVERAGE * doubt))
    mapped = _map(vehicle, knots, *fit.of(lambda guess: steers(guess, knots)))
    if mapped.value and not (is_bent or vehicle.steering_map):
        within = math.degrees(np.max(np.abs(bend) + COVERAGE * doubt))
        mapped = Estimate(None, advice=f"none is needed: the ratio holds within {within:.1f}°")

    if mapped.value or vehicle.steering_map:
        ratio = Estimate(None, advice="steering_map takes its place")
    else:
        value, deviation = fit.of(ratio_of)
        limit = MAX_RATIO_UNCERTAINTY * float(value)
        ratio = judged(vehicle.steering_ratio, value, deviation, limit, SWEEP)
    return {"steering_ratio": ratio, "steering_map": mapped}


def _map(vehicle: Vehicle, knots: Array, angles: Array, deviations: Array) -> Estimate:
    for side, reached in (("right", -angles[0]), ("left", angles[-1])):
        if reached < MIN_REACH * vehicle.max_steer:
            share = abs(reached) / vehicle.max_steer
            return Estimate(None, advice=f"it steers only {share:.0%} of {side} lock; {SWEEP}")
    before = [vehicle.road_angle(knot) for knot in knots]
    found = judged(before, angles, deviations, MAX_MAP_UNCERTAINTY, SWEEP)
    if found.value is None:
        return found
    return Estimate(np.column_stack([knots, angles]).tolist(), found.uncertainty)
