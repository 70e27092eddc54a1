"""What was asked of the drive and the brake, and how fast the car went, on a fine time grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.signal import lfilter

from cornu.bus.binding.model import STATES
from cornu.calibration.drive import MIN_SPEED, Array, Mask, Series, between, held

TICK = 0.01  # s
GRAVITY = 9.81  # m/s²
OVERRULING = ("brake_pedal", "accelerator_pedal", "drive_fault", "drive_override", "drive_disabled")


@dataclass(frozen=True)
class Pedals:
    """Each array has one entry a tick, and NaN where the recording does not tell."""

    asked_speed: Array
    brake: Array  # from 0 to 1
    obeyed: Mask  # in gear, with requests coming and no foot on a pedal
    idling: Mask  # in gear, with neither pedal pressed, by a foot or by a request
    pace: Array  # m/s by the rear pulses: true down to rest, but only on average
    speed: Array  # m/s by the rear wheels' speeds, where those read
    pull: Array  # m/s² by which a slope holds the car back, as sensed at a steady speed


def gather_pedals(signals: Mapping[str, Series], pulse: float, speed_gain: float) -> Pedals:
    """`pulse` and `speed_gain` turn the rear wheels' mean into metres."""
    times = np.arange(0, max(series.seconds[-1] for series in signals.values()), TICK)

    def latest(role: str, default: float = math.nan) -> Array:
        return held(signals.get(role), times, default)

    def rear(kind: str) -> Array:
        return np.abs([between(signals.get(f"{kind}_r{side}"), times) for side in "lr"])

    in_gear = np.isin(latest("gear"), [STATES["gear"].index(name) for name in ("drive", "reverse")])
    request = signals.get("speed_request") or signals.get("accelerator_request")
    obeyed = in_gear & np.isfinite(between(request, times))
    obeyed &= (latest("enable", 1) > 0) & (latest("drive_enable", 1) > 0)
    obeyed &= ~np.any([latest(role) > 0 for role in OVERRULING], axis=0)
    brake = np.fmax(latest("brake_request"), latest("brake_pedal_request"))
    brake = np.where(np.isnan(brake), latest("speed_request") <= 0, brake)

    idling = obeyed & (brake == 0) & (latest("accelerator_request") <= 0)
    feet = [latest(role) > 0 for role in ("brake_pedal", "accelerator_pedal")]
    if all(foot.any() for foot in feet):  # a switch that never closes may be dead
        idling |= in_gear & ~feet[0] & ~feet[1] & np.isnan(between(request, times))

    pulses, speeds = rear("pulses").mean(axis=0), rear("speed")
    if "pulses_axle" in signals:
        pulses = between(signals["pulses_axle"], times)
    sensed = latest("acceleration")
    if "slope" in signals:
        sensed = GRAVITY * np.sin(latest("slope"))
    return Pedals(
        asked_speed=latest("speed_request"),
        brake=brake,
        obeyed=obeyed,
        idling=idling,
        pace=pulse * np.diff(pulses, append=np.nan) / TICK,
        speed=np.where(speeds.min(axis=0) > MIN_SPEED, speed_gain * speeds.mean(axis=0), np.nan),
        pull=np.nan_to_num(sensed) * latest("way", 1),
    )


def ticks(seconds: float) -> int:
    return round(seconds / TICK)


def for_at_least(holds: Mask, seconds: float) -> Mask:
    """Where it holds, and has held for so long."""
    half = ticks(seconds / 2)
    return minimum_filter1d(holds, 2 * half + 1, origin=half, mode="constant")


def responding(request: Array, dead_time: float, lag: float) -> Array:
    """What an actuator makes of a request that it has had since long before."""
    times = TICK * np.arange(len(request))
    kept = math.exp(-TICK / lag)
    late = np.interp(times - dead_time, times, request)
    response: Array = lfilter([1 - kept], [1, -kept], late - late[0]) + late[0]
    return response
