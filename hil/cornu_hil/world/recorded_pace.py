"""A real driver's speed, from a recording, as shares of the speed limit."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu_hil.clock import STEP

PARKING_SPEED = 10 / 3.6  # m/s
ENOUGH_SECONDS = 5.0  # of slow driving, to use nothing else
LONGEST_PAUSE = 2.0  # s
MOST_SECONDS = 600.0  # that are read; a manoeuvre is shorter


def recorded_paces(frames: Iterable[Frame], vehicle: Vehicle, source: object) -> list[float]:
    """One share for each step, with the recording's top speed as 1.

    If the recording has enough driving at parking speed, the rest is left out.
    """
    times, speeds = _rear_speeds(frames, BusCodec(vehicle))
    if not any(speeds):
        raise InputError(
            f"{source}: no rear wheel of {vehicle.name} turns in it;"
            " name the log's own vehicle with --vehicle"
        )
    steps = np.interp(np.arange(times[0], times[-1] + STEP, STEP), times, speeds)
    slow = steps[steps <= PARKING_SPEED]
    if np.count_nonzero(slow) * STEP >= ENOUGH_SECONDS:
        steps = slow
    shares = np.trim_zeros(steps / steps.max()).tolist()
    longest = round(LONGEST_PAUSE / STEP)
    return [
        share
        for moving, stretch in groupby(shares, key=bool)
        for share in list(stretch)[: None if moving else longest]
    ]


def _rear_speeds(frames: Iterable[Frame], codec: BusCodec) -> tuple[list[float], list[float]]:
    times: list[float] = []
    speeds: list[float] = []
    for frame in frames:
        values = codec.decode(frame) or {}
        rear = [values.get(role) for role in ("speed_rl", "speed_rr")]
        if known := [abs(speed) for speed in rear if isinstance(speed, int | float)]:
            speed = sum(known) / len(known)
            if times or speed:
                times.append(frame.seconds)
                speeds.append(speed)
        if times and times[-1] - times[0] > MOST_SECONDS:
            break
    return times, speeds
