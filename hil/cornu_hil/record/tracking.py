"""Each steering command beside the plan's profile, and the correction that the car called for.

No tracker's law is repeated here. A command may leave the profile only towards the path, by no
more than a sound controller would, or to make up for a car that turns less or more than its file
says. docs/replay.md has the reasoning.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from cornu.geometry.path import Floats, Path, Segment
from cornu.geometry.pose import Offset
from cornu.vehicle import Vehicle
from cornu_hil.clock import STEP
from cornu_hil.record.moves import Move
from cornu_hil.record.trace import Trace
from cornu_hil.record.truth import Truth

# The most curvature, in 1/m, for each metre and each radian of error. More would oscillate behind
# the steering's delay, unless the controller looks ahead, as pure pursuit does.
GAINS, PURSUIT_GAINS = (3.0, 4.0), (23.0, 7.0)
PURSUIT_REACH = 0.2, 2.5  # m, or so many steering delays' travel: how far ahead it reads the plan
# How far two dead reckonings of one car may be apart: at once, and for each metre.
DOUBT = Offset(0.03, 0.02, math.radians(1.0))
DOUBT_PER_METRE = Offset(0.03, 0.015, math.radians(0.3))
SONAR_DOUBT = Offset(0.15, 0.15, math.radians(3.0))  # more, if the ECU can correct its pose
PLACE_SLACK = 0.02, 0.03  # m, and s at the car's speed: how well the bus tells the distance
COUNTING_SLACK = 0.01, 0.03  # of the way from the plan's start, and m for a roll back
HALT_DOUBT = 0.005, math.radians(0.4)  # after a halt, where counters miss a roll back
RECENT = 1.5  # m: an error that arose within so little is no drift
RUN_OUT = 0.5  # m by which a car may miss either end of a move, and still be beside it
SLIP_SPEED = 0.15  # m/s from which the car's turn tells its wheels' true angle
SLIP_SMOOTHING = 31  # steps
MOST_SLIP = math.radians(8.0)


class Tracking(NamedTuple):
    """A row for each active command while a move was driven. Angles are the road wheels'."""

    time: Floats
    travelled: Floats  # since the first frame
    along: Floats  # the plan
    commanded: Floats
    planned: Floats  # one steering delay ahead
    least: Floats  # of the profile, for all that is known of where the car is on it
    most: Floats
    rightward: Floats  # the most correction that is called for, each way
    leftward: Floats
    across: Floats  # the car's error from the planned path
    heading: Floats
    off_path: Floats  # unsigned; it counts running past the move's end too
    doubt: Floats  # m of that which may be drift

    @property
    def metres(self) -> float:
        """How far the car drove in these rows."""
        return float(np.diff(self.travelled)[np.diff(self.time) < 10 * STEP].sum())


def track(moves: Sequence[Move], trace: Trace, motion: Truth) -> Tracking:
    """`motion` has the steering angle as it was sensed."""
    active = [command[:2] for command in trace.commands if command.active]
    times, steers = np.reshape(active, (-1, 2)).T
    travelled, slip = motion.travelled, _slip(motion, trace.vehicle)
    parts = [np.empty((len(Tracking._fields), 0))]
    for move in moves:
        rows = np.concatenate([np.arange(*np.searchsorted(times, span)) for span in move.spans])
        if len(rows):
            time = times[rows]
            car = Truth(*(np.interp(time, motion.time, column) for column in motion))
            driven, slipped = (np.interp(time, motion.time, each) for each in (travelled, slip))
            since_plan = driven - np.interp(move.planned_at, motion.time, travelled)
            columns = _track_move(move, trace, car, since_plan, slipped)
            parts.append(np.array(Tracking(time, driven, commanded=steers[rows], **columns)))
    return Tracking(*np.concatenate(parts, axis=1))


class _View(NamedTuple):
    """Where a controller may take the car to be, and what it may make of that."""

    along: Floats  # the plan
    reads: tuple[Floats, Floats]  # m from there, between which it reads the profile
    errors: Floats  # pairs of rows, across and heading: any of them may be the one it sees
    gains: tuple[float, float]


def _track_move(
    move: Move, trace: Trace, car: Truth, since_plan: Floats, slip: Floats
) -> dict[str, Floats]:
    plan, wheelbase = move.plan, trace.vehicle.wheelbase
    begins, ends = [0.0, *plan.halts, plan.length][move.number - 1 : move.number + 1]
    direction = move.direction
    first = move.reports[0].distance if move.reports else begins
    steps = car.speed * np.diff(car.time, prepend=car.time[0]).clip(max=10 * STEP)
    reckoned, off_path = _project(
        plan, move.number, begins, car, first + direction * steps.cumsum()
    )
    doubt = np.array(DOUBT)[:, None] + np.outer(DOUBT_PER_METRE, since_plan)
    preview = abs(car.speed) * trace.vehicle.steering_delay
    if move.reports:
        reach = doubt + np.array(SONAR_DOUBT)[:, None] * trace.hears
        view = _reported_view(move, car.time, reckoned - reach, reckoned + reach, preview)
    else:
        view = _silent_view(move, car, reckoned, since_plan, preview)

    def profile(ahead: Floats) -> Floats:
        return plan.steer_at(np.clip(view.along + ahead, begins + 1e-6, ends - 1e-6), wheelbase)

    pulse = trace.vehicle.metres_per_pulse  # no ECU knows its place more finely
    slack = max(PLACE_SLACK[0], pulse) + PLACE_SLACK[1] * abs(car.speed)
    planned = profile(preview)
    corners = plan.joints[(begins - 1e-6 <= plan.joints) & (plan.joints <= ends + 1e-6)]
    window = profile(
        np.clip(corners[:, None] - view.along, view.reads[0] - slack, view.reads[1] + slack)
    )
    pulls = -wheelbase * view.errors * np.array([[view.gains[0]], [view.gains[1] * direction]])
    right = np.arctan(np.tan(planned) + pulls.clip(max=0).sum(axis=1).min(axis=0))
    left = np.arctan(np.tan(planned) + pulls.clip(min=0).sum(axis=1).max(axis=0))
    return {
        "along": view.along,
        "planned": planned,
        "least": np.minimum(window.min(axis=0), planned),
        "most": np.maximum(window.max(axis=0), planned),
        "rightward": planned - right - slip.clip(max=0),
        "leftward": left - planned + slip.clip(min=0),
        "across": reckoned[1],
        "heading": reckoned[2],
        "off_path": off_path,
        "doubt": doubt[1],
    }


def _reported_view(move: Move, time: Floats, least: Floats, most: Floats, preview: Floats) -> _View:
    """The ECU's word only picks one place among those that the reckoning cannot tell apart."""
    said = [(s.time, s.distance, s.error_across, s.error_heading) for s in move.reports]
    said_at, *columns = np.transpose(said)
    along, *errors = np.clip([np.interp(time, said_at, each) for each in columns], least, most)
    if move.tracker not in ("pure-pursuit", None):
        return _View(along, (preview, preview), np.array([errors]), GAINS)
    reach = np.maximum(PURSUIT_REACH[0], PURSUIT_REACH[1] * preview)
    return _View(along, (0 * reach, reach), np.array([errors]), PURSUIT_GAINS)


def _silent_view(
    move: Move, car: Truth, reckoned: Floats, since_plan: Floats, preview: Floats
) -> _View:
    """It may see the errors as reckoned, or only their recent part, which no drift blurs."""
    along, errors = reckoned[0], reckoned[1:]
    recent = errors - [np.interp(since_plan - RECENT, since_plan, each) for each in errors]
    blur = np.array([[HALT_DOUBT[0]], [HALT_DOUBT[1] * move.direction]]) * (move.number > 1)
    views = [each + sign * blur for each in (errors, recent) for sign in (1, -1)]
    away = np.hypot(car.x - move.plan.start.x, car.y - move.plan.start.y)
    slack = COUNTING_SLACK[0] * away + COUNTING_SLACK[1]
    return _View(along, (-slack, 2 * preview + slack), np.array(views), GAINS)


def _project(
    plan: Path, number: int, begins: float, car: Truth, guess: Floats
) -> tuple[Floats, Floats]:
    """Rows of the distance along the plan and the two errors; and the distance off the path."""
    parts = plan.split()
    before = [segment for part in parts[: number - 1] for segment in part]
    first, last = parts[number - 1][0], parts[number - 1][-1]
    way = first.direction

    def arc(direction: int, curvature: float) -> Segment:
        return Segment(direction, RUN_OUT, curvature, 0.0, 1.0)

    start = Path(plan.start, (*before, arc(-way, first.curvature))).end
    line = Path(
        start, (arc(way, first.curvature), *parts[number - 1], arc(way, last.end_curvature))
    )
    poses = line.sample()
    distances, along = poses.distance + begins - RUN_OUT, guess
    for _ in range(5):  # Newton's steps towards the foot of the perpendicular
        along = along.clip(distances[0], distances[-1])
        x, y, heading = (np.interp(along, distances, column) for column in poses[1:4])
        off = ((car.x - x) + 1j * (car.y - y)) * np.exp(-1j * heading)
        along = along + way * off.real
    askew = np.angle(np.exp(1j * (car.heading - heading)))
    return np.array([along, off.imag, askew]), abs(off)


def _slip(motion: Truth, vehicle: Vehicle) -> Floats:
    """By how much the sensed steering angle exceeds the one that the car's turn shows."""
    travel = motion.speed * STEP
    turn = np.diff(motion.heading, prepend=motion.heading[0])
    steered = travel * np.tan(motion.steer) / vehicle.wheelbase
    lacking, rolled = (uniform_filter1d(each, SLIP_SMOOTHING) for each in (steered - turn, travel))
    telling = abs(rolled) > SLIP_SPEED * STEP
    if not telling.any():
        return np.zeros_like(travel)
    steer = motion.steer[telling]
    slip = steer - np.arctan(np.tan(steer) - vehicle.wheelbase * lacking[telling] / rolled[telling])
    return np.interp(motion.time, motion.time[telling], slip.clip(-MOST_SLIP, MOST_SLIP))
