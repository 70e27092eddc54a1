"""Decide which values a drive determines, and say what to drive for the others."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cornu.calibration.delay import fit_delay
from cornu.calibration.drive import STEP, Array, Drive, resample
from cornu.calibration.kinematics import Fit, fit_kinematics
from cornu.calibration.signals import MAX_SECONDS, gather
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.vehicle import Vehicle

COVERAGE = 2  # standard deviations in an uncertainty, for about 95%
# A value that is less certain than this is no better than the data sheet, and is written only
# if the vehicle file's is clearly worse.
MAX_RATIO_UNCERTAINTY = 0.03  # of the value
MAX_ZERO_UNCERTAINTY = math.radians(1)
MAX_MISMATCH_UNCERTAINTY = 0.001
MAX_PULSE_UNCERTAINTY = 0.015  # of the value
MAX_DELAY_UNCERTAINTY = 0.03  # s
# The ratio near the centre, where play and compliance rule, is not the one that parks the car.
MIN_STEERING_SPAN = math.radians(90)
# At speed, the yaw-rate sensor's offset and the road's camber both pass for a steering zero.
MAX_SLOWEST_SPEED = 4.0  # m/s
MIN_SIGN_SPAN = math.radians(20)  # with less steering, tyre mismatch may pass for a turn
OPPOSED = -0.6  # the correlation below which a signal is taken to have the wrong sign
MAX_STRAIN = 3  # standard deviations

_EIGHT = "drive two slow figures of eight, near full lock"
_STRAIGHT = "stand for 5 s, then drive 100 m at walking pace, roughly straight"


@dataclass(frozen=True)
class Estimate:
    """In the vehicle file's units. Without a value, `advice` says why, and what to do."""

    value: float | None
    uncertainty: float | None = None
    advice: str | None = None


@dataclass(frozen=True)
class Calibration:
    estimates: dict[str, Estimate]  # by the vehicle file's key
    warnings: list[str]

    @property
    def determined(self) -> dict[str, float]:
        return {key: each.value for key, each in self.estimates.items() if each.value is not None}

    def to_dict(self) -> dict[str, Any]:
        return {key: vars(each) for key, each in self.estimates.items()}


def calibrate(
    frames: Iterable[Frame], vehicle: Vehicle, distance: float | None = None, straight: bool = False
) -> Calibration:
    """`distance` is the drive's measured length; `straight` says that it keeps to a line."""
    signals = gather(frames, vehicle)
    if not signals:
        raise InputError(
            f"the log has no good frames of the vehicle {vehicle.name}; "
            "name the car with --vehicle, and check it with cornu inspect"
        )
    drive = resample(signals)
    warnings = []
    if len(drive.steering) * STEP > MAX_SECONDS - 1:
        warnings.append(f"only the first {MAX_SECONDS // 60} minutes were used")
    if obstacle := _obstacle(drive, set(signals), vehicle):
        keys = ("steering_ratio", "steering_zero", "tyre_mismatch", "metres_per_pulse")
        estimates = dict.fromkeys(keys, Estimate(None, advice=obstacle))
    else:
        fit = fit_kinematics(drive, vehicle, distance, straight)
        estimates = _judge(fit, drive, set(signals), vehicle, straight)
        warnings += _strained_assumptions(fit)
    estimates["steering_delay"] = _delay(drive, vehicle)
    return Calibration({key: _in_range(key, each) for key, each in estimates.items()}, warnings)


def _obstacle(drive: Drive, roles: set[str], vehicle: Vehicle) -> str | None:
    """What rules out any fit."""
    if not ("pulses_axle" in roles or _has_rear_wheels(roles)):
        return "the log has no rear wheel signals; bind them, and check with cornu inspect"
    if "steering_angle" not in roles:
        return "the log has no steering angle; bind it, and check with cornu inspect"
    if not drive.moving.any():
        return f"the car does not move; {_STRAIGHT}"
    return _opposed_signal(drive, vehicle)


def _has_rear_wheels(roles: set[str]) -> bool:
    return {"pulses_rl", "pulses_rr"} <= roles or {"speed_rl", "speed_rr"} <= roles


def _opposed_signal(drive: Drive, vehicle: Vehicle) -> str | None:
    """Left is positive. The wheels cannot have that wrong, short of being swapped."""
    left, right = (
        np.where(np.isfinite(rolled), rolled, vehicle.metres_per_pulse * pulses)
        for rolled, pulses in zip(drive.rolled, drive.pulses, strict=True)
    )
    if _steering_span(drive) < MIN_SIGN_SPAN:
        return None
    turns = {
        "steering_angle": (left + right) * (drive.steering - np.nanmedian(drive.steering)),
        "yaw_rate": drive.turn,
    }
    by_wheels = _by_seconds(right - left)
    for role, turn in turns.items():
        with np.errstate(invalid="ignore", divide="ignore"):
            agreement = np.corrcoef(_by_seconds(turn), by_wheels)[0, 1]
        if agreement < OPPOSED:
            return (
                f"{role} runs against the rear wheels; left must be positive, "
                "so give it scale = -1, or see whether left and right are swapped"
            )
    return None


def _steering_span(drive: Drive, *including: float) -> float:
    angles = np.append(drive.steering[drive.moving & np.isfinite(drive.steering)], including)
    return float(np.ptp(angles)) if len(angles) else 0.0


def _by_seconds(steps: Array) -> Array:
    starts = np.arange(0, len(steps), round(1 / STEP))
    return np.add.reduceat(np.nan_to_num(steps), starts)


def _judge(
    fit: Fit, drive: Drive, roles: set[str], vehicle: Vehicle, straight: bool
) -> dict[str, Estimate]:
    best, spread = fit.best, fit.deviation
    ratio = vehicle.steering_ratio * math.exp(best.ratio_gain)
    pulse = vehicle.metres_per_pulse * math.exp(best.pulse_gain)
    span = _steering_span(drive, best.zero)
    for_zero = _STRAIGHT
    if "yaw_rate" not in roles:
        for_zero = "bind yaw_rate, or drive 100 m along a straight line and give --straight"
    for_pulse = "drive a measured 50 m or more, and give --distance"
    fitted = {
        "steering_ratio": (ratio, ratio * spread.ratio_gain, ratio * MAX_RATIO_UNCERTAINTY, _EIGHT),
        "steering_zero": (best.zero, spread.zero, MAX_ZERO_UNCERTAINTY, for_zero),
        "tyre_mismatch": (best.mismatch, spread.mismatch, MAX_MISMATCH_UNCERTAINTY, for_zero),
        "metres_per_pulse": (
            pulse,
            pulse * spread.pulse_gain,
            pulse * MAX_PULSE_UNCERTAINTY,
            for_pulse,
        ),
    }
    estimates = {key: _estimate(getattr(vehicle, key), *each) for key, each in fitted.items()}
    if span < MIN_STEERING_SPAN:
        cause = f"the steering wheel turns through only {math.degrees(span):.0f}°; {_EIGHT}"
        estimates["steering_ratio"] = Estimate(None, advice=cause)
    slow = np.abs(drive.travel(pulse)) < MAX_SLOWEST_SPEED * STEP
    if not (slow.any() or straight):
        never_slow = Estimate(None, advice=f"the car never goes slowly; {_STRAIGHT}")
        estimates["steering_zero"] = estimates["tyre_mismatch"] = never_slow
    if not _has_rear_wheels(roles):
        estimates["tyre_mismatch"] = Estimate(None, advice="bind both rear wheels")
    if not drive.total_pulses:
        estimates["metres_per_pulse"] = Estimate(None, advice="no pulse counter is bound, or moves")
    return estimates


def _estimate(before: float, value: float, deviation: float, limit: float, advice: str) -> Estimate:
    uncertainty = COVERAGE * deviation
    beats_the_file = abs(value - before) > 2 * uncertainty
    if uncertainty <= limit or beats_the_file:
        return Estimate(value, uncertainty)
    return Estimate(None, uncertainty, f"too uncertain; {advice}")


def _delay(drive: Drive, vehicle: Vehicle) -> Estimate:
    advice = "record a parking manoeuvre in which the EPAS follows the request"
    if found := fit_delay(drive):
        return _estimate(vehicle.steering_delay, *found, MAX_DELAY_UNCERTAINTY, advice)
    return Estimate(None, advice=f"the EPAS is never asked to steer; {advice}")


def _in_range(key: str, estimate: Estimate) -> Estimate:
    try:
        if estimate.value is not None:
            Vehicle.model_validate({key: estimate.value})
    except ValueError:
        advice = f"the fit gives {estimate.value:.3g}, which no car has; check the signals' units"
        return Estimate(None, advice=advice)
    return estimate


def _strained_assumptions(fit: Fit) -> list[str]:
    meanings = {
        "speed_gain": "the wheel speeds' unit or wheel_radius",
        "track_gain": "track",
        "yaw_gain": "the yaw rate's unit",
    }
    if any(abs(getattr(fit.strain, name)) > MAX_STRAIN for name in meanings):
        return [f"the signals disagree on the scale; check {', '.join(meanings.values())}"]
    return []
