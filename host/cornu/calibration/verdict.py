"""Decide which values a drive determines, and say what to drive for the others."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cornu.calibration.delay import fit_delay
from cornu.calibration.drive import STEP, Array, Drive, resample
from cornu.calibration.estimate import Estimate, judged
from cornu.calibration.kinematics import Fit, fit_kinematics
from cornu.calibration.linkage import judge_linkage, judge_zero
from cornu.calibration.longitudinal import judge_drive
from cornu.calibration.pedals import gather_pedals
from cornu.calibration.signals import MAX_SECONDS, gather
from cornu.calibration.tyres import judge_pulse, judge_tyres
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.vehicle import Vehicle

KEYS = (
    *("steering_ratio", "steering_map", "steering_zero", "steering_delay"),
    *("tyre_mismatch", "tyre_sizes", "metres_per_pulse", "creep_speed", "drive_delay", "braking"),
)
MAX_DELAY_UNCERTAINTY = 0.03  # s
# At speed, the yaw-rate sensor's offset and the road's camber both pass for a steering zero.
MAX_SLOWEST_SPEED = 4.0  # m/s
MIN_SIGN_SPAN = math.radians(20)  # with less steering, tyre mismatch may pass for a turn
OPPOSED = -0.6  # the correlation below which a signal is taken to have the wrong sign
MAX_STRAIN = 3  # standard deviations

_STRAIGHT = "stand for 5 s, then drive 100 m at walking pace, roughly straight"


@dataclass(frozen=True)
class Calibration:
    estimates: dict[str, Estimate]  # by the vehicle file's key
    warnings: list[str]

    @property
    def determined(self) -> dict[str, Any]:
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
        estimates = dict.fromkeys(KEYS, Estimate(None, advice=obstacle))
    else:
        fit = fit_kinematics(drive, vehicle, distance, straight)
        estimates = _judge(fit, drive, set(signals), vehicle, straight)
        pulse = vehicle.metres_per_pulse * math.exp(fit.best.pulse_gain)
        pedals = gather_pedals(signals, pulse, math.exp(fit.best.speed_gain))
        estimates |= judge_drive(pedals, vehicle)
        warnings += _strained_assumptions(fit)
    estimates["steering_delay"] = _delay(drive, vehicle)
    return Calibration({key: _in_range(key, estimates[key], vehicle) for key in KEYS}, warnings)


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


def _steering_span(drive: Drive) -> float:
    angles = drive.steering[drive.moving & np.isfinite(drive.steering)]
    return float(np.ptp(angles)) if len(angles) else 0.0


def _by_seconds(steps: Array) -> Array:
    starts = np.arange(0, len(steps), round(1 / STEP))
    return np.add.reduceat(np.nan_to_num(steps), starts)


def _judge(
    fit: Fit, drive: Drive, roles: set[str], vehicle: Vehicle, straight: bool
) -> dict[str, Estimate]:
    for_zero = _STRAIGHT
    if "yaw_rate" not in roles:
        for_zero = "bind yaw_rate, or drive 100 m along a straight line and give --straight"
    estimates = {
        "steering_zero": judge_zero(fit, drive, vehicle, for_zero),
        **judge_tyres(fit, vehicle, drive.has_four_wheels, for_zero),
    }
    travel = drive.travel(vehicle.metres_per_pulse * math.exp(fit.best.pulse_gain))
    tyres = "tyre_mismatch", "tyre_sizes"
    if not (np.any(np.abs(travel) < MAX_SLOWEST_SPEED * STEP) or straight):
        never_slow = Estimate(None, advice=f"the car never goes slowly; {_STRAIGHT}")
        estimates |= dict.fromkeys(("steering_zero", *tyres), never_slow)
    if not _has_rear_wheels(roles):
        estimates |= dict.fromkeys(tyres, Estimate(None, advice="bind both rear wheels"))
    zero = estimates["steering_zero"].value
    estimates |= judge_linkage(fit, drive, vehicle, vehicle.steering_zero if zero is None else zero)
    estimates["metres_per_pulse"] = judge_pulse(fit, vehicle, estimates["tyre_sizes"])
    if not drive.total_pulses:
        estimates["metres_per_pulse"] = Estimate(None, advice="no pulse counter is bound, or moves")
    return estimates


def _delay(drive: Drive, vehicle: Vehicle) -> Estimate:
    advice = "record a parking manoeuvre in which the EPAS follows the request"
    if found := fit_delay(drive):
        return judged(vehicle.steering_delay, *found, MAX_DELAY_UNCERTAINTY, advice)
    return Estimate(None, advice=f"the EPAS is never asked to steer; {advice}")


def _in_range(key: str, estimate: Estimate, vehicle: Vehicle) -> Estimate:
    if estimate.value is None:
        return estimate
    if key == "creep_speed" and estimate.value > vehicle.max_speed:
        advice = f"it creeps at {estimate.value:.2f} m/s; raise max_speed above that, and run again"
        return Estimate(None, advice=advice)
    try:
        Vehicle.model_validate(
            {key: estimate.value, "max_speed": vehicle.max_speed, "min_speed": 0}
        )
    except ValueError:
        fitted = f"{estimate.value:.3g}" if isinstance(estimate.value, float) else "values"
        advice = f"the fit gives {fitted}, which no car has; check the signals' units"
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
