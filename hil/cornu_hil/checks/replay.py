"""The verdict on a recording."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cornu_hil.checks.comparison import Overlap, comparison_checks, overlap_of
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.steering import (
    FOLLOWS,
    path_checks,
    place_of,
    profile_checks,
    steered_metres,
    steering_checks,
)
from cornu_hil.checks.verdict import Check, Verdict
from cornu_hil.record.moves import (
    CUT_SHORT,
    DRIVING,
    SILENCE,
    Move,
    active_spans,
    announced_moves,
    observed_moves,
)
from cornu_hil.record.replay import ReplayRecord
from cornu_hil.record.trace import Trace
from cornu_hil.record.tracking import Tracking, track
from cornu_hil.record.truth import Truth

RECORDING = "recording: "  # before the names of the checks on the recorded ECU


class Judgement(NamedTuple):
    """`moves` and `tracking` are the recorded controller's, if there is one."""

    verdict: Verdict
    warnings: tuple[str, ...]
    moves: list[Move]
    tracking: Tracking


def judge_replay(replay: ReplayRecord, limits: SteeringLimits, timing: list[Check]) -> Judgement:
    """Cornu's ECU in the recording and the one on the rig, each by its own plans."""
    trace, recorded, motion = replay.trace, replay.recorded, replay.motion
    overlaps = [overlap_of(replay, each) for each in replay.manoeuvres]
    followed = _within(trace, overlaps) if overlaps else trace
    moves = announced_moves(followed, motion)
    tracking = track(moves, followed, motion)
    warnings = (*_doubts(replay), *(_parting(each, motion) for each in overlaps if each.cause))

    if not overlaps and all(change.state == "passive" for change in trace.changes):
        checks = [_stayed_passive(trace, motion), *_stray_requests(recorded, motion), *timing]
        summary = "the recording holds no manoeuvre, so all that was checked is that the ECU"
        verdict = _verdict("passive", trace.reason, f"{summary} stayed passive", checks)
        return Judgement(verdict, warnings, moves, tracking)

    checks = profile_checks(tracking, limits, steered_metres(followed, motion))
    checks += steering_checks(trace, motion)
    summary = f"the commands follow the plan over {tracking.metres:.1f} m"
    if overlaps:
        compared, moves = tracking.metres, announced_moves(recorded, motion)
        tracking = track(moves, recorded, motion)
        own = profile_checks(tracking, limits, steered_metres(recorded, motion))
        own += path_checks(tracking, limits) + steering_checks(recorded, motion)
        checks += comparison_checks(replay, overlaps, limits)
        checks += [replace(check, name=RECORDING + check.name) for check in own]
        summary = _agreement(len(overlaps), tracking.metres, compared)
    elif not len(tracking.time):
        why = f"the ECU drove no move ({trace.reason}), and the recording has none to compare"
        checks.append(Check("something to judge", False, detail=why))
    else:
        summary += "; the recording has none to compare"
    ended = recorded if any(each.cause for each in overlaps) else trace
    outcome, reason = _ending(ended)
    return Judgement(_verdict(outcome, reason, summary, checks + timing), warnings, moves, tracking)


def judge_against_plan(replay: ReplayRecord, limits: SteeringLimits) -> Judgement:
    """Any controller in the recording, by the user's plan, each time that it takes over."""
    recorded, motion, plan = replay.recorded, replay.motion, replay.plan
    assert plan
    moves: list[Move] = []
    warnings = []
    for since, until in active_spans(recorded):
        if since < SILENCE and abs(motion.speed[motion.time <= since + 0.1]).max() > DRIVING:
            warnings.append("the recording begins in mid-manoeuvre, and that one was not judged")
        elif turn := observed_moves(plan, motion, since, until):
            moves += turn
            ends = turn[-1].spans[-1][1]
            beyond = np.ptp(np.interp([ends, until], motion.time, motion.travelled))
            if beyond > CUT_SHORT / 2:
                place = f"from {ends:.2f} s"
                warnings.append(f"{beyond:.1f} m after the plan's end, {place}, were not judged")
    tracking = track(moves, recorded, motion)
    checks = profile_checks(tracking, limits, tracking.metres) + path_checks(tracking, limits)
    if not checks:
        checks = [Check(FOLLOWS, False, detail="the car never drove on active steering requests")]
    checks += steering_checks(recorded, motion)

    reached = float(tracking.along[-1]) if len(tracking.time) else 0.0
    outcome = "parked" if moves and reached > plan.length - CUT_SHORT / 2 else "unfinished"
    turns = len({move.planned_at for move in moves})
    summary = f"the commands follow the plan over {tracking.metres:.1f} m{_in_all(turns)}"
    if outcome == "unfinished":
        summary += f", and end {plan.length - reached:.1f} m short of it"
    return Judgement(_verdict(outcome, "none", summary, checks), tuple(warnings), moves, tracking)


def _verdict(outcome: str, reason: str, summary: str, checks: list[Check]) -> Verdict:
    failure = next((check for check in checks if not check.passed), None)
    return Verdict(outcome, reason, str(failure or summary), tuple(checks))


def _ending(trace: Trace) -> tuple[str, str]:
    """That of the last manoeuvre."""
    last = next((each for each in trace.changes[::-1] if each.state != "passive"), None)
    if last and last.state in ("parked", "aborted"):
        return last.state, last.reason
    return "unfinished", trace.reason


def _in_all(manoeuvres: int) -> str:
    return f" in {manoeuvres} manoeuvres" * (manoeuvres > 1)


def _agreement(manoeuvres: int, judged: float, compared: float) -> str:
    if not judged:
        return "the recorded car drove no move, so no command was checked against a plan"
    summary = f"the recorded commands follow the plan over {judged:.1f} m{_in_all(manoeuvres)}"
    if not compared:
        return f"{summary}; the replayed ECU could not be compared"
    share = "" if compared > 0.95 * judged else f" over {compared:.1f} m"
    return f"{summary}, and the replayed ECU agrees{share}"


def _within(trace: Trace, overlaps: list[Overlap]) -> Trace:
    """The replayed ECU, less what it did after it had parted from the recording."""
    ends = [each.manoeuvre.since for each in overlaps[1:]] + [np.inf]
    parted = [
        (max(each.until, each.manoeuvre.since), end)
        for each, end in zip(overlaps, ends, strict=True)
        if each.cause
    ]
    return trace.without(parted)


def _parting(overlap: Overlap, motion: Truth) -> str:
    place = place_of(motion, max(overlap.until, overlap.manoeuvre.since))
    where = f"{place['distance']:.2f} m, {place['time']:.2f} s"
    return f"{overlap.cause}, so from {where} only the recorded ECU was judged in that manoeuvre"


def _doubts(replay: ReplayRecord) -> Iterator[str]:
    """What makes the recording a poor yardstick for this ECU."""
    if not replay.is_same_vehicle:
        yield "the recording was made with another vehicle file; name that one with --vehicle"
    if not replay.recorded.changes and any(each.active for each in replay.recorded.commands):
        yield (
            "something steers in the recording, but Cornu's own messages are not there, so its"
            " commands were not checked; give its plan with --plan, or check the vehicle's first_id"
        )


def _stayed_passive(trace: Trace, motion: Truth) -> Check:
    name = "the ECU stayed passive"
    if first := next((each for each in trace.commands if each.mode != "idle"), None):
        return Check(name, False, detail="it steered", **place_of(motion, first.time))
    return Check(name, bool(trace.changes), detail="no request" if trace.changes else "no status")


def _stray_requests(recorded: Trace, motion: Truth) -> list[Check]:
    checks = steering_checks(recorded, motion) if recorded.changes else []
    return [replace(check, name=RECORDING + check.name) for check in checks]
