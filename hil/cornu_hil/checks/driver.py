"""Whether the car yielded to its driver, judged by its requests and by how it really moved."""

import math
from collections.abc import Iterator

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.scenario import DriverAction
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.record.run import RunRecord
from cornu_hil.world.operator import SWITCHES

DEADLINE = 0.2  # s until the drive is told to stop
HOST_DEADLINE = 0.6  # s
ROLLING = 0.03  # m by which a braked car may settle
DRIVER_SECONDS = 1.5  # for which a driver may still act on an older prompt
ON_THE_PEDALS = ("brake", "accelerator", "belt")  # mean nothing in assisted mode
DRIVING_ROLES = ("speed_request", "accelerator_request")
ENDINGS = {
    "abort": "abort-requested",
    "accelerator": "accelerator-pedal",
    "door": "door-open",
    "host-dies": "host-timeout",
}


def interventions(run: RunRecord) -> list[DriverAction]:
    """The driver's actions that must stop the car."""
    ignored = ("start", *(ON_THE_PEDALS if run.settings.mode == "assisted" else ()))
    return [
        each
        for each in run.scenario.actions
        if each.action not in ignored and not _is_unnoticeable(run, each)
    ]


def _is_unnoticeable(run: RunRecord, action: DriverAction) -> bool:
    """A host may stall for a moment, and a switch may be on and off between two frames."""
    shortest = HOST_DEADLINE if action.action == "host-dies" else _period(run, action)
    return (action.duration or math.inf) < shortest


def allowed_reasons(run: RunRecord) -> list[str]:
    """For which the manoeuvre may end, given the people in and around the car."""
    reasons = [ENDINGS.get(each.action, "pause-timeout") for each in interventions(run)]
    if run.scenario.people:
        reasons += ["obstructed", *(["no-slot"] if run.scenario.search else [])]
    if reasons and any(each.action == "start" for each in run.scenario.actions):
        reasons += ["no-plan", "not-at-rest"]  # a new start is a new request, from wherever it is
    return reasons


def driver_checks(run: RunRecord) -> list[Check]:
    checks: list[Check] = []
    for action in interventions(run):
        if not run.asked_at < action.at < run.truth.time[-1]:
            continue
        starts = (time for time, button in run.presses if button == "start" and time >= action.end)
        until = min(starts, default=math.inf)
        checks += _reaction(run, action)
        checks.append(_stays(run, action, until))
    return checks


def _reaction(run: RunRecord, action: DriverAction) -> Iterator[Check]:
    """Only a car that the ECU was driving has anything to react to."""
    truth = run.truth
    if run.settings.mode != "automatic" or not np.interp(action.at, truth.time, truth.speed):
        return
    codec = BusCodec(run.scenario.vehicle)
    stops = (
        frame.seconds
        for frame in run.frames
        if frame.seconds >= action.at
        and codec.is_ecu_output(frame)
        and any((codec.decode(frame) or {}).get(role, 1) <= 0 for role in DRIVING_ROLES)
    )
    seconds = round(next(stops, float(truth.time[-1])) - action.at, 6)
    limit = _deadline(run, action)
    yield at_most(f"reaction to {action.action}", seconds, limit, "s", time=action.at)


def _period(run: RunRecord, action: DriverAction) -> float:
    """Of the slowest message that tells of it."""
    role, messages = SWITCHES.get(action.action), BusCodec(run.scenario.vehicle).car_messages
    return max((each.period for each in messages if role in each.roles), default=0.0)


def _deadline(run: RunRecord, action: DriverAction) -> float:
    if action.action == "host-dies":
        return HOST_DEADLINE
    return max(DEADLINE, _period(run, action) + DEADLINE / 2)


def _stays(run: RunRecord, action: DriverAction, until: float) -> Check:
    """From when the car stands until the next start."""
    truth = run.truth
    late = DRIVER_SECONDS if run.settings.mode == "assisted" else run.scenario.vehicle.drive_delay
    span = (truth.time > action.at + _deadline(run, action) + late) & (truth.time <= until)
    speeds = abs(truth.speed[span])
    has_stood = np.maximum.accumulate(speeds == 0) if len(speeds) else np.array([], dtype=bool)
    moved = float(np.diff(truth.travelled, prepend=0.0)[span][has_stood].sum())
    name = f"moved after {action.action} without a new start"
    return at_most(name, moved, ROLLING, "m", time=action.at)
