"""Steering commands against the plan, against the limits, and against a recording."""

import math
from itertools import groupby
from typing import Any

import numpy as np

from cornu.geometry.path import Floats, Path
from cornu.vehicle import Vehicle
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.clock import STEP
from cornu_hil.record.run import RunRecord
from cornu_hil.record.trace import AT_REST, Command, Sample, Trace
from cornu_hil.world.kinematic.steering import ANGLE_HEADROOM, RATE_HEADROOM

PROFILE_LIMIT = math.radians(2.0)  # at the road wheels
PROFILE_SLACK = 0.02, 0.03  # m, and s at the car's speed: how well the bus tells the distance
FEEDBACK_GAINS = 3.0, 4.0  # 1/m of curvature, for each metre and each radian of reported error
PURSUIT_LOOK_AHEAD = 0.3, 4.0  # m, or so many steering delays' travel, as in pure_pursuit.h
PURSUIT_SHARES = np.linspace(0.05, 0.95, 10)  # of that, at which the plan is read
ACROSS_ROUNDING = 0.0005  # m: half a step of EcuProgress.ErrorAcross
RECORDING_LIMIT = math.radians(0.5)
MOVING_SLACK = 0.03  # s by which two ECUs' steps may differ
STANDING_SLACK = 0.6  # s: one of them may have planned for longer
RATE_SPAN = 5  # frames: over fewer, the signal's resolution would count as rate
STATUS_LAG = 0.05  # s by which EcuStatus may follow the requests


def run_steering_checks(run: RunRecord) -> list[Check]:
    return steering_checks(run.trace)


def steering_checks(trace: Trace, prefix: str = "") -> list[Check]:
    """Those that need nothing but one ECU's frames."""
    checks = [_only_when_engaged(trace, prefix)]
    if any(command.active for command in trace.commands):
        checks += [*_follows_plan(trace, prefix), *_within_limits(trace, prefix)]
    return checks


def place_of(trace: Trace, time: float) -> dict[str, Any]:
    """Where in the manoeuvre something happened, in seconds and in metres driven."""
    if not trace.samples:
        return {"time": float(time)}
    index = np.searchsorted([sample.time for sample in trace.samples], time)
    travelled = trace.samples[min(int(index), len(trace.samples) - 1)].travelled
    return {"time": float(time), "distance": travelled}


def _worst(
    name: str, trace: Trace, times: Floats, values: Floats, limit: float, unit: str
) -> Check:
    index = int(np.argmax(values))
    return at_most(name, values[index], limit, unit, **place_of(trace, times[index]))


def _only_when_engaged(trace: Trace, prefix: str) -> Check:
    name = f"{prefix}no request while disengaged"
    engagements = np.array([change.time for change in trace.changes if change.state not in AT_REST])
    for command in trace.commands:
        if command.state in AT_REST and not np.any(abs(engagements - command.time) <= STATUS_LAG):
            return Check(name, False, detail="one was sent", **place_of(trace, command.time))
    return Check(name, True, detail="none")


def _within_limits(trace: Trace, prefix: str) -> list[Check]:
    vehicle = trace.vehicle
    times, steers, active = np.array([command[:3] for command in trace.commands], dtype=float).T
    lock, rate = ANGLE_HEADROOM * vehicle.max_steer, RATE_HEADROOM * vehicle.max_steer_rate
    checks = [_worst(f"{prefix}steering angle", trace, times, abs(steers) * active, lock, "rad")]
    if len(times) > RATE_SPAN:
        # An adapter may bunch frames together, but the ECU sends no more than one a step.
        spans = np.maximum(times[RATE_SPAN:] - times[:-RATE_SPAN], RATE_SPAN * STEP)
        rates = abs(steers[RATE_SPAN:] - steers[:-RATE_SPAN]) / spans * active[RATE_SPAN:]
        name = f"{prefix}steering rate"
        checks.append(_worst(name, trace, times[RATE_SPAN:], rates, rate, "rad/s"))
    return checks


def _follows_plan(trace: Trace, prefix: str) -> list[Check]:
    name = f"{prefix}commands follow the plan"
    commands = np.array([command[:2] for command in trace.commands if command.active])
    times, excesses = [], []
    for (state, number, move), group in groupby(trace.samples, key=lambda sample: sample[1:4]):
        samples = list(group)
        if state != "driving" or len(samples) < 2:
            continue
        plan = trace.plans.get(number)
        if plan is None or not 1 <= move <= plan.moves:
            place = place_of(trace, samples[0].time)
            return [Check(name, False, detail=f"plan {number} is not on the bus", **place)]
        during = commands[(commands[:, 0] >= samples[0].time) & (commands[:, 0] < samples[-1].time)]
        times.append(during[:, 0])
        pursues = trace.trackers[number] == "pure-pursuit"
        excesses.append(_off_profile(during, samples, plan, move, trace.vehicle, pursues))
    if not sum(map(len, times)):
        return []
    return [
        _worst(name, trace, np.concatenate(times), np.concatenate(excesses), PROFILE_LIMIT, "rad")
    ]


def _off_profile(
    commands: Floats, samples: list[Sample], plan: Path, move: int, vehicle: Vehicle, pursues: bool
) -> Floats:
    """How far each command is from the plan's angle one steering delay ahead, beyond the
    correction that the errors which the ECU reports would call for.

    Pure pursuit steers by the plan's mean curvature up to its target, the near end counting most.
    """
    times, steers = commands.T
    columns = [(s.time, s.distance, abs(s.speed), s.error_across, s.error_heading) for s in samples]
    sampled_at, *sampled = np.array(columns).T
    distance, speed, across, heading = (np.interp(times, sampled_at, each) for each in sampled)

    preview = speed * vehicle.steering_delay
    offsets, weights, gains = preview[None], np.ones(1), FEEDBACK_GAINS
    if pursues:
        reach = np.maximum(PURSUIT_LOOK_AHEAD[0], PURSUIT_LOOK_AHEAD[1] * (preview + speed * STEP))
        offsets, weights = np.outer(PURSUIT_SHARES, reach), 1 - PURSUIT_SHARES
        gains = 2 / PURSUIT_LOOK_AHEAD[0] ** 2, 2 / PURSUIT_LOOK_AHEAD[0]
        across = abs(across) + ACROSS_ROUNDING  # at this gain, that is over a degree
    ahead = (distance + offsets)[:, None]
    slack = PROFILE_SLACK[0] + PROFILE_SLACK[1] * speed
    begins, ends = [0.0, *plan.halts, plan.length][move - 1 : move + 1]
    window = np.clip(ahead + slack * np.array([[-1], [0], [1]]), begins + 1e-6, ends - 1e-6)
    planned = np.average(plan.curvature_at(window), axis=0, weights=weights)
    feedback = gains[0] * abs(across) + gains[1] * abs(heading)
    least = np.arctan(vehicle.wheelbase * (planned.min(axis=0) - feedback))
    most = np.arctan(vehicle.wheelbase * (planned.max(axis=0) + feedback))
    return np.maximum(np.maximum(least - steers, steers - most), 0.0)


def matches_recording(replayed: Trace, recorded: Trace) -> Check:
    """Each command of either ECU must have its like in the other, at nearly the same time."""
    name = "commands match the recording"
    pairs = (replayed, recorded, "the recording"), (recorded, replayed, "the replayed ECU")
    worst = Check(name, True, detail="neither steered")
    for trace, other, others_name in pairs:
        commands = [command for command in trace.commands if command.active]
        if not commands:
            continue
        times = np.array([command.time for command in commands])
        gaps = _gaps_to(commands, [command for command in other.commands if command.active])
        check = _worst(name, recorded, times, np.nan_to_num(gaps), RECORDING_LIMIT, "rad")
        if check.passed and np.isnan(gaps).any():
            place = place_of(recorded, times[np.isnan(gaps)][0])
            return Check(name, False, detail=f"{others_name} does not steer", **place)
        worst = max(worst, check, key=lambda each: -1 if each.value is None else each.value)
    return worst


def _gaps_to(commands: list[Command], others: list[Command]) -> Floats:
    """From each command to the range of the others around its time; NaN where there are none."""
    times, steers = [other.time for other in others], [other.steer for other in others]
    slack = np.array([MOVING_SLACK if c.state == "driving" else STANDING_SLACK for c in commands])
    when = np.array([command.time for command in commands])
    firsts, lasts = (
        np.searchsorted(times, when - slack),
        np.searchsorted(times, when + slack, "right"),
    )
    gaps = np.full(len(commands), np.nan)
    for index, (command, first, last) in enumerate(zip(commands, firsts, lasts, strict=True)):
        if near := steers[first:last]:
            gaps[index] = max(min(near) - command.steer, command.steer - max(near), 0.0)
    return gaps
