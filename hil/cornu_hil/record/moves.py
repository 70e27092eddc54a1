"""Which move of which plan the car was on, and when."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cornu.geometry.path import Floats, Path
from cornu.geometry.pose import Pose
from cornu_hil.clock import STEP
from cornu_hil.record.reckoning import ROLLING, stretches
from cornu_hil.record.trace import Sample, Trace
from cornu_hil.record.truth import Truth

SILENCE = 0.5  # s without an active request, which ends a controller's turn
DRIVING = 0.08  # m/s; at less, a controller may already be steering for the next move
ROLLBACK = 0.05  # m; a shorter motion is no move
NEAR_END = 0.3  # m from its end, within which a halt ends a move
CUT_SHORT = 0.6  # m, if the car then changes direction


class Move(NamedTuple):
    """`plan` lies in the frame of the car's motion, and was taken up at `planned_at`."""

    plan: Path
    planned_at: float
    number: int  # counted from 1
    spans: list[tuple[float, float]]  # s: when it was being driven
    tracker: str | None = None
    reports: Sequence[Sample] = ()  # the ECU's word meanwhile

    @property
    def direction(self) -> int:
        return self.plan.split()[self.number - 1][0].direction


def pose_at(motion: Truth, time: float) -> Pose:
    row = min(int(np.searchsorted(motion.time, time)), len(motion.time) - 1)
    return Pose(float(motion.x[row]), float(motion.y[row]), float(motion.heading[row]))


def announced_moves(trace: Trace, motion: Truth) -> list[Move]:
    """Those of Cornu's ECU. Each plan begins where the car stood when it was announced."""
    moves = []
    for index, group in groupby(trace.samples, lambda sample: sample.course):
        samples = list(group)
        if index is None or (path := (course := trace.courses[index]).path) is None:
            continue
        since, start = course.since, pose_at(motion, course.since)
        if course.is_joined_late:  # only the ECU knows how far it has come
            since, said = samples[0].time, Pose(samples[0].x, samples[0].y, samples[0].heading)
            start = pose_at(motion, since).compose(said.relative(path.start))
        plan = Path(start, path.segments)
        for (state, number), part in groupby(samples, lambda each: (each.state, each.move)):
            reports = list(part)
            if state == "driving" and len(reports) > 1 and 1 <= number <= path.moves:
                spans = [(reports[0].time, reports[-1].time)]
                moves.append(Move(plan, since, number, spans, course.tracker, reports))
    return moves


def active_spans(trace: Trace) -> list[tuple[float, float]]:
    """From when the requests turn active until they no longer are."""
    spans: list[list[float]] = []
    was_active = False
    for command in trace.commands:
        if command.active and was_active and command.time - spans[-1][1] <= SILENCE:
            spans[-1][1] = command.time
        elif command.active:
            spans.append([command.time, command.time])
        was_active = command.active
    return [(since, until) for since, until in spans]


def observed_moves(path: Path, motion: Truth, since: float, until: float) -> list[Move]:
    """Those of any controller that takes up `path` at `since`, told apart by the car's halts.

    What the car drives after the plan's end is left out.
    """
    plan, parts = Path(pose_at(motion, since), path.segments), path.split()
    moves, driven = [Move(plan, since, 1, [])], 0.0
    for rows, travel in _motions(motion, since, until):
        part, following = parts[len(moves) - 1], parts[len(moves) : len(moves) + 1]
        length = sum(segment.length for segment in part)
        turns_round = travel * part[0].direction < 0
        if length - driven < (min(CUT_SHORT, length) if turns_round else min(NEAR_END, length / 2)):
            if following and travel * following[0][0].direction > 0:
                moves.append(Move(plan, since, len(moves) + 1, []))
                part, driven = following[0], 0.0
            elif turns_round and not following:
                break
        driven += travel * part[0].direction
        times = motion.time[rows]
        fast = stretches(abs(motion.speed[rows]) > DRIVING)
        moves[-1].spans.extend((times[each.start], times[each.stop - 1]) for each in fast)
    return [move for move in moves if move.spans]


def _motions(motion: Truth, since: float, until: float) -> Iterator[tuple[slice, float]]:
    """The rows from each start to the next halt, with the signed metres."""
    speed: Floats = motion.speed * ((since <= motion.time) & (motion.time <= until))
    both_ways = [*stretches(speed > ROLLING), *stretches(speed < -ROLLING)]
    for rows in sorted(both_ways, key=lambda each: each.start):
        if abs(travel := float(speed[rows].sum()) * STEP) > ROLLBACK:
            yield rows, travel
