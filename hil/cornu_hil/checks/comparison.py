"""The replayed ECU against the recorded one, for as long as they can be compared.

A replay is open loop. What the logger changed or missed makes the two drift apart, and they may
then decide differently at a halt. That is no fault of either, and ends the comparison.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.ndimage import maximum_filter1d

from cornu.geometry.path import Floats
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.steering import STATUS_LAG, place_of
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.record.reckoning import stretches
from cornu_hil.record.replay import AFTERMATH, Manoeuvre, ReplayRecord
from cornu_hil.record.trace import AT_REST, Change, Command, Sample, Trace
from cornu_hil.record.tracking import GAINS, PURSUIT_GAINS

MATCHES, ENDS = "commands match the recording", "ends as the recording does"
MOVING_SLACK = 0.03  # s by which two ECUs' steps may differ
STANDING_SLACK = 0.6  # s: one of them may have planned for longer
# By how much the two may see the car elsewhere on its plan, and still be compared.
MOST_DRIFT = {
    "distance": 0.1,
    "error_across": 0.03,
    "error_heading": math.radians(1.0),
    "planned": math.radians(3.0),
}
SAME_PLAN = 0.005  # m, and 1/m
DISSENT = 0.1, 1.0  # s in different states that mean a different decision: at an end, and else
GAP_EFFECT = 0.3  # s after a gap in the inputs, within which an ECU reacts to it
# A millimetre may decide these.
CLOSE_CALLS = ("no-plan", "too-far", "off-goal", "no-slot", "obstructed")
# The recorded car answers the recorded requests, and may so seem to disobey the replayed ECU.
DISOBEDIENCE = ("steering-not-following", "left-corridor", "overspeed", "no-progress")
_TELLING = ("driving", "halting", "searching", "offering", "waiting", "releasing")

Timed = TypeVar("Timed", Sample, Command, Change)


class Overlap(NamedTuple):
    """The part of a manoeuvre in which the two ECUs are compared, and why it ends early."""

    manoeuvre: Manoeuvre
    until: float
    cause: str = ""
    time: Floats = np.zeros(1)
    explained: Floats = np.zeros(1)  # rad between their commands, by their views of the car


def overlap_of(replay: ReplayRecord, manoeuvre: Manoeuvre) -> Overlap:
    if manoeuvre.lacks:
        return Overlap(manoeuvre, -math.inf, manoeuvre.lacks)
    traces = replay.trace, replay.recorded
    ours, theirs = (_during(each.samples, manoeuvre) for each in traces)
    if not (ours and theirs and replay.is_same_vehicle) or _plans_differ(replay, ours, theirs):
        return Overlap(manoeuvre, manoeuvre.until)  # no logger explains that

    time = np.array([sample.time for sample in theirs])
    rows = np.searchsorted([sample.time for sample in ours], time - MOVING_SLACK)
    ours_then = [ours[row] for row in np.minimum(rows, len(ours) - 1)]
    agree = np.array([a == b for a, b in zip(_phases(ours_then), _phases(theirs), strict=True)])
    apart = {name: _apart(ours, theirs, name) for name in (*MOST_DRIFT, "x", "y", "heading")}
    in_step = agree & [sample.state in ("driving", "searching") for sample in theirs]
    in_step &= np.roll(in_step, 1) & np.roll(in_step, -1)
    drifted = in_step & np.any([apart[name] > most for name, most in MOST_DRIFT.items()], axis=0)

    ends = [(manoeuvre.until, "")]
    if drifted.any():
        ends.append((time[drifted][0] - MOVING_SLACK, "had drifted from the recorded one"))
    stops = [_stop(each, manoeuvre) for each in traces]
    if (since := _decided_apart(time, agree, in_step, stops)) is not None:
        is_twin = not any(apart[name][time <= since].any() for name in ("x", "y", "heading"))
        if not is_twin:
            ends.append((since, "had decided otherwise than the recorded one"))
    if stops[0] and not (stops[1] and stops[1].reason == stops[0].reason):
        at = stops[0].time
        ends += [(a, "had missed frames") for a, b in replay.gaps if a <= at <= b + GAP_EFFECT]

    pursues = any(course.tracker == "pure-pursuit" for course in replay.trace.courses)
    gains = PURSUIT_GAINS if pursues else GAINS
    bend = gains[0] * apart["error_across"] + gains[1] * apart["error_heading"]
    explained = maximum_filter1d(apart["planned"] + replay.vehicle.wheelbase * bend, 9)
    until, cause = min(ends)
    return Overlap(manoeuvre, until, cause and f"the replayed ECU {cause}", time, explained)


def _during(records: list[Timed], manoeuvre: Manoeuvre, after: float = 0.0) -> list[Timed]:
    since, until = manoeuvre.since - STATUS_LAG, manoeuvre.until + after
    first, last = (bisect(records, each, key=lambda record: record.time) for each in (since, until))
    return records[first:last]


def _apart(ours: list[Sample], theirs: list[Sample], name: str) -> Floats:
    (our_time, our_values), (time, values) = (
        np.array([(sample.time, getattr(sample, name)) for sample in each]).T
        for each in (ours, theirs)
    )
    return abs(np.interp(time, our_time, our_values) - values)


def _phases(samples: list[Sample]) -> list[tuple[int, int, str]]:
    """What an ECU is at: which of this manoeuvre's plans, which move, and in what way."""
    phases: list[tuple[int, int, str]] = []
    courses: set[int | None] = {None}
    for sample in samples:
        if sample.state not in AT_REST:
            courses.add(sample.course)
        phases.append((len(courses), sample.move, sample.state * (sample.state in _TELLING)))
    return phases


def _plans_differ(replay: ReplayRecord, ours: list[Sample], theirs: list[Sample]) -> bool:
    """From one start in a scene that was told, the first plan is always the same."""
    paths = []
    for trace, samples in (replay.trace, ours), (replay.recorded, theirs):
        begun = next((each for each in samples if each.state in ("searching", "driving")), None)
        if not begun or begun.course is None or not (path := trace.courses[begun.course].path):
            return False
        paths.append(path)
    if paths[0].start != paths[1].start:
        return False
    one, other = (np.array([segment[:3] for segment in path.segments]) for path in paths)
    return one.shape != other.shape or bool(abs(one - other).max() > SAME_PLAN)


def _stop(trace: Trace, manoeuvre: Manoeuvre) -> Change | None:
    """When and why the ECU gave up."""
    changes = _during(trace.changes, manoeuvre, AFTERMATH)
    return next((change for change in changes if change.reason != "none"), None)


def _decided_apart(
    time: Floats, agree: np.ndarray, in_step: np.ndarray, stops: list[Change | None]
) -> float | None:
    """When they last drove together, if they then went different ways with no fault between."""
    stop = min(filter(None, stops), default=None)
    before = time < (stop.time if stop else math.inf)
    partings = [
        rows.start
        for rows in stretches(~agree & before)
        if time[rows.stop - 1] - time[rows.start] >= DISSENT[bool(rows.stop < before.sum())]
    ]
    if stop and len({each and each.reason for each in stops}) > 1:
        excuses = CLOSE_CALLS + (DISOBEDIENCE if stop is stops[0] else ())
        partings += [int(before.sum())] * (stop.reason in excuses)
    together = (time[:row][in_step[:row]] for row in partings)
    return next((float(times[-1]) for times in together if len(times)), None)


def comparison_checks(
    replay: ReplayRecord, overlaps: list[Overlap], limits: SteeringLimits
) -> list[Check]:
    """Of each kind, the first failure or else the worst."""
    overlaps = [overlap for overlap in overlaps if not overlap.manoeuvre.lacks]
    matches = [check for each in overlaps for check in _matches(replay, each, limits.mismatch)]
    endings = [_ends_alike(replay, each.manoeuvre) for each in overlaps if not each.cause]
    return [
        next((c for c in checks if not c.passed), max(checks[::-1], key=lambda c: c.value or 0))
        for checks in (matches, endings)
        if checks
    ]


def _matches(replay: ReplayRecord, overlap: Overlap, limit: float) -> Iterator[Check]:
    """Each command of either ECU must have its like in the other, at nearly the same time."""
    ours, theirs = (
        [each for each in _during(trace.commands, overlap.manoeuvre, STANDING_SLACK) if each.active]
        for trace in (replay.trace, replay.recorded)
    )
    until = min(overlap.until, replay.seconds - STANDING_SLACK)
    for own, others, name in (ours, theirs, "the recording"), (theirs, ours, "the replayed ECU"):
        commands = [command for command in own if command.time <= until]
        if not commands:
            continue
        times = np.array([command.time for command in commands])
        gaps = _gaps_to(commands, others)
        room = limit + np.interp(times, overlap.time, overlap.explained)
        beyond = np.nan_to_num(gaps) > room
        row = int((np.nan_to_num(gaps) * (beyond | ~beyond.any())).argmax())
        alone = np.isnan(gaps) & ~_is_missed(times, replay.recorded if own is ours else None)
        if alone.any() and not beyond.any():
            place = place_of(replay.motion, times[alone][0])
            yield Check(MATCHES, False, detail=f"{name} does not steer", **place)
        place = place_of(replay.motion, times[row])
        yield at_most(MATCHES, np.nan_to_num(gaps[row]), room[row], "rad", **place)


def _is_missed(times: Floats, recorded: Trace | None) -> np.ndarray:
    """Whether the logger left out the requests around each time, between two that are active."""
    if recorded is None or not recorded.commands:
        return np.zeros(len(times), bool)
    active = np.array([False, *(command.active for command in recorded.commands), False])
    following = np.searchsorted([command.time for command in recorded.commands], times)
    return active[following] & active[following + 1]


def _gaps_to(commands: list[Command], others: list[Command]) -> Floats:
    """From each command to the range of the others around its time; NaN where there are none."""
    times, steers = [other.time for other in others], [other.steer for other in others]
    slack = np.array([MOVING_SLACK if c.state == "driving" else STANDING_SLACK for c in commands])
    when = np.array([command.time for command in commands])
    firsts = np.searchsorted(times, when - slack)
    lasts = np.searchsorted(times, when + slack, "right")
    gaps = np.full(len(commands), np.nan)
    for index, (command, first, last) in enumerate(zip(commands, firsts, lasts, strict=True)):
        if near := steers[first:last]:
            gaps[index] = max(min(near) - command.steer, command.steer - max(near), 0.0)
    return gaps


def _ends_alike(replay: ReplayRecord, manoeuvre: Manoeuvre) -> Check:
    ours, theirs = (_ending(each, manoeuvre) for each in (replay.trace, replay.recorded))
    names = [f"{each.state} ({each.reason})".removesuffix(" (none)") for each in (ours, theirs)]
    states = {ours.state, theirs.state}
    cut_short = "releasing" in states or not states & {*AT_REST}  # a live ECU may be a step behind
    undecided = max(ours.time, theirs.time) > replay.seconds - MOVING_SLACK and cut_short
    if (ours.reason == theirs.reason and (len(states) == 1 or cut_short)) or undecided:
        return Check(ENDS, True, detail=names[1])
    detail = f"{names[0]}, but {names[1]} in the recording"
    return Check(ENDS, False, detail=detail, **place_of(replay.motion, ours.time))


def _ending(trace: Trace, manoeuvre: Manoeuvre) -> Change:
    changes = _during(trace.changes, manoeuvre, AFTERMATH)
    begun = list(dropwhile(lambda change: change.state == "passive", changes))
    last = begun[-1] if begun else Change(manoeuvre.since, "passive", "none")
    return next((change for change in begun if change.state in AT_REST), last)
