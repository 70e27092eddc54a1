"""Steering commands against the plan and against the vehicle's limits."""

import math
from typing import Any

import numpy as np
from scipy.ndimage import minimum_filter1d

from cornu.bus.coding import BusCodec
from cornu.geometry.path import Floats
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.record.moves import announced_moves
from cornu_hil.record.reckoning import Sensors
from cornu_hil.record.run import RunRecord
from cornu_hil.record.trace import AT_REST, Trace
from cornu_hil.record.tracking import Tracking, track
from cornu_hil.record.truth import Truth
from cornu_hil.world.kinematic.steering import ANGLE_HEADROOM, RATE_HEADROOM

FOLLOWS = "commands follow the plan"
RATE_SPAN = 5  # frames: over fewer, the signal's resolution would count as rate
STATUS_LAG = 0.1  # s by which EcuStatus may follow the requests, with a few of them missed
MOST_UNJUDGED = 0.5, 0.5  # m, and the share of the way, that may be steered outside any move


def run_steering_checks(run: RunRecord) -> list[Check]:
    trace, truth, tracking = run.trace, run.truth, run_tracking(run)
    limits = SteeringLimits()
    onsets = [fault.at for fault in run.settings.faults if fault.kind.runs_away]
    runs_away = min(onsets, default=math.inf)
    return [
        *profile_checks(tracking, limits, steered_metres(trace, truth), runs_away),
        *path_checks(tracking, limits),
        *steering_checks(trace, truth),
    ]


def run_tracking(run: RunRecord) -> Tracking:
    """From where the car truly was."""
    codec = BusCodec(run.trace.vehicle)
    sensors = Sensors(run.trace.vehicle, codec)
    ids = {message.id for message in codec.car_messages if "steering_angle" in message.roles}
    for frame in [frame for frame in run.frames if frame.id in ids][::3]:
        sensors.feed(frame)
    motion = run.truth._replace(steer=sensors.steer(run.truth.time))
    return track(announced_moves(run.trace, motion), run.trace, motion)


def steering_checks(trace: Trace, motion: Truth | None = None) -> list[Check]:
    """Those that need no plan. `motion` gives their places in metres."""
    checks = [_only_when_engaged(trace, motion)] if trace.changes else []
    if any(command.active for command in trace.commands):
        checks += _within_limits(trace, motion)
    return checks


def place_of(motion: Truth | None, time: float) -> dict[str, Any]:
    """Where something happened, in seconds and in metres driven."""
    if motion is None:
        return {"time": float(time)}
    return {"time": float(time), "distance": float(np.interp(time, motion.time, motion.travelled))}


def steered_metres(trace: Trace, motion: Truth) -> float:
    """How far the car drove on active requests, other than in a search or a stop."""
    exempt = ("searching", "halting", "releasing")
    times = np.array([c.time for c in trace.commands if c.active and c.state not in exempt])
    steps = np.diff(np.interp(times, motion.time, motion.travelled))
    return float(steps[np.diff(times) < STATUS_LAG].sum())


def allowed(tracking: Tracking, limits: SteeringLimits) -> tuple[Floats, Floats]:
    """The least and the most that each command may be."""
    return (
        tracking.least - np.minimum(tracking.rightward, limits.correction) - limits.deviation,
        tracking.most + np.minimum(tracking.leftward, limits.correction) + limits.deviation,
    )


def profile_checks(
    tracking: Tracking, limits: SteeringLimits, steered: float, until: float = math.inf
) -> list[Check]:
    """The value is the true deviation: the largest that is not allowed, or else the largest.

    None only if the car was hardly steered. From `until` on the drive runs away, and no steering
    could keep up; only the path is judged then.
    """
    judged = tracking.metres
    if steered - judged > max(MOST_UNJUDGED[0], MOST_UNJUDGED[1] * steered):
        detail = f"only {judged:.1f} of {steered:.1f} m were driven along a plan that is known"
        return [Check(FOLLOWS, False, detail=detail)]
    if not np.any(tracking.time < until):
        return []
    deviation = tracking.commanded - tracking.planned
    least, most = allowed(tracking, limits)
    room = np.where(deviation > 0, most - tracking.planned, tracking.planned - least)
    deviation[tracking.time >= until] = 0.0
    row, detail = _worst(tracking, abs(deviation), room)
    rms = math.degrees(np.sqrt(np.mean(deviation**2)))
    detail = detail or f"{rms:.2f} deg rms over {judged:.1f} m"
    return [
        at_most(FOLLOWS, abs(deviation[row]), room[row], "rad", detail=detail, **_at(tracking, row))
    ]


def path_checks(tracking: Tracking, limits: SteeringLimits) -> list[Check]:
    if not len(tracking.time):
        return []
    room = limits.path_error + tracking.doubt
    row, detail = _worst(tracking, tracking.off_path, room)
    detail = detail or f"heading within {math.degrees(abs(tracking.heading).max()):.1f} deg"
    name, off = "path follows the plan", tracking.off_path[row]
    return [at_most(name, off, room[row], "m", detail=detail, **_at(tracking, row))]


def _worst(tracking: Tracking, values: Floats, room: Floats) -> tuple[int, str]:
    """The row to show, and where a failure begins."""
    beyond = values > room
    if not beyond.any():
        return int(values.argmax()), ""
    first = int(beyond.argmax())
    begins = f"{tracking.travelled[first]:.2f} m and {tracking.time[first]:.2f} s"
    return int((values * beyond).argmax()), f"begins at {begins} and is worst"


def _at(tracking: Tracking, row: int) -> dict[str, Any]:
    return {"time": float(tracking.time[row]), "distance": float(tracking.travelled[row])}


def _only_when_engaged(trace: Trace, motion: Truth | None) -> Check:
    name = "no request while disengaged"
    engagements = np.array([change.time for change in trace.changes if change.state not in AT_REST])
    for command in trace.commands:
        is_stray = command.mode != "idle" and command.state in AT_REST
        if is_stray and not np.any(abs(engagements - command.time) <= STATUS_LAG):
            return Check(name, False, detail="one was sent", **place_of(motion, command.time))
    return Check(name, True, detail="none")


def _within_limits(trace: Trace, motion: Truth | None) -> list[Check]:
    def worst(name: str, times: Floats, values: Floats, limit: float, unit: str) -> Check:
        row = int(values.argmax())
        return at_most(name, values[row], limit, unit, **place_of(motion, times[row]))

    vehicle = trace.vehicle
    rows = [(command.time, command.steer, command.active) for command in trace.commands]
    times, steers, active = np.array(rows, dtype=float).T
    lock, rate = ANGLE_HEADROOM * vehicle.max_steer, RATE_HEADROOM * vehicle.max_steer_rate
    checks = [worst("steering angle", times, abs(steers) * active, lock, "rad")]
    if len(times) > RATE_SPAN:
        swings = (
            abs(steers[RATE_SPAN:] - steers[:-RATE_SPAN]) * active[RATE_SPAN:] * active[:-RATE_SPAN]
        )
        checks.append(
            worst("steering rate", times[RATE_SPAN:], swings / _spans(times), rate, "rad/s")
        )
    return checks


def _spans(times: Floats) -> Floats:
    """The sender's own time from each frame to the one RATE_SPAN later, in whole periods.

    A logger may stamp frames late, bunch them and miss some, but none is early.
    """
    period = max(float(np.median(times[RATE_SPAN:] - times[:-RATE_SPAN])) / RATE_SPAN, 1e-4)
    beat = 0.98 * period * np.arange(len(times))
    lags = times - beat
    latest = np.minimum.accumulate(lags[::-1])[::-1] + beat  # a period before the next, at least
    earliest = minimum_filter1d(lags, RATE_SPAN, mode="nearest", origin=RATE_SPAN // 2) + beat
    spans = latest[RATE_SPAN:] - np.minimum(earliest, latest)[:-RATE_SPAN]
    return period * np.maximum(np.round(spans / period), RATE_SPAN)
