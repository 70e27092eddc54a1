"""The verdict on a closed-loop run."""

from collections import Counter

from cornu.geometry.pose import Pose
from cornu.planning import NoPlan, plan
from cornu.scenario import Scenario
from cornu.scenario.traits import Traits
from cornu_hil.checks.bench_timing import timing_checks
from cornu_hil.checks.driver import allowed_reasons, driver_checks
from cornu_hil.checks.leaving import leaving_check
from cornu_hil.checks.parking import (
    ACCURACY,
    FIELD_ACCURACY,
    clearance_check,
    goal_checks,
    intruder_check,
    tyre_checks,
)
from cornu_hil.checks.people import encounter, person_check
from cornu_hil.checks.reaction import outcome_check, reaction_checks
from cornu_hil.checks.slot import slot_checks
from cornu_hil.checks.steering import run_steering_checks
from cornu_hil.checks.verdict import Verdict
from cornu_hil.record.run import RunRecord
from cornu_hil.record.trace import Trace
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.ridges import stop_short

_ECU_LIMITS = {
    "too-far": "the way is too long for dead reckoning",
    "out-of-memory": "the ECU's planner ran out of memory",
}


def judge_run(run: RunRecord) -> Verdict:
    scenario, settings, truth, trace = run.scenario, run.settings, run.truth, run.trace
    has_obstacles = not all(map(scenario.passes_over, scenario.obstacles))
    outcome, reason = _ending(trace)
    leaves = scenario.search is not None and scenario.search.leave
    gaps = [
        *([clearance_check(scenario, truth)] if has_obstacles else []),
        *tyre_checks(scenario, truth),
        *(intruder_check(scenario, truth, each) for each in run.intruders),
        *(
            person_check(number, met, truth)
            for number, each in enumerate(run.pedestrians, 1)
            if (met := encounter(scenario, truth, each, settings.mode))
        ),
    ]
    if contact := next((check for check in gaps if not check.passed), None):
        outcome = "contact"
    checks = [outcome_check(outcome, reason, settings.faults, trace, allowed_reasons(run)), *gaps]
    if trace.state == "parked" and scenario.goal:
        is_blunted = any(fault.kind.blunts for fault in settings.faults)
        is_nominal = (settings.deviations, scenario.traits) == (
            Deviations(),
            Traits(),
        ) and not is_blunted
        accuracy = ACCURACY[settings.mode] if is_nominal else FIELD_ACCURACY
        goal = scenario.goal.compose(Pose(stop_short(scenario)))
        checks += goal_checks(goal, scenario.tolerance, truth.end, accuracy)
    elif trace.state == "parked" and leaves:
        checks.append(leaving_check(scenario, truth.end))
    elif trace.state == "parked":
        checks += slot_checks(scenario, truth.end)
    checks += reaction_checks(settings.faults, trace, truth, run.asked_at) + driver_checks(run)
    checks += run_steering_checks(run) + timing_checks(run.timing)

    if outcome == "parked":
        summary = "left the slot" if leaves else "parked"
        summary += f" in {trace.moves} move{'s' * (trace.moves != 1)}"
        summary += f", {truth.travelled[-1]:.1f} m and {truth.time[-1]:.1f} s"
        if (bound := trace.telemetry.uncertainty) and bound.end_in_doubt:
            summary += f"; the ECU knows its place only to {100 * bound.position:.0f} cm"
    elif reason in _ECU_LIMITS:
        summary = f"no plan: {_ECU_LIMITS[reason]}; start nearer the goal"
    elif outcome == "no-plan":
        summary = f"no plan: {_why_no_plan(scenario, settings.planner)}"
    elif outcome == "no-slot":
        findings = Counter(slot.finding for slot in trace.telemetry.slots.values())
        passed_by = ", ".join(f"{count} {finding}" for finding, count in findings.items())
        summary = f"no slot in {truth.travelled[-1]:.0f} m; gaps passed by: {passed_by or 'none'}"
    elif contact:
        summary = f"contact at {contact.distance:.2f} m, {contact.time:.2f} s"
    else:
        summary = f"{outcome}: {reason}"
    if trace.warnings:
        summary += f"; warned of {' and '.join(trace.warnings)}"
    return Verdict(outcome, reason, summary, tuple(checks))


def _ending(trace: Trace) -> tuple[str, str]:
    """The outcome and the reason, as far as the ECU's frames tell."""
    if trace.state == "parked":
        return "parked", "none"
    if trace.state == "passive":  # it answers every request, so it has forgotten this one
        return "aborted", "ecu-reset" if trace.reason == "none" else trace.reason
    if trace.state != "aborted":
        return "aborted", "out-of-time"
    if trace.reason == "no-slot":
        return "no-slot", trace.reason
    never_planned = trace.reason in ("no-plan", *_ECU_LIMITS) and not trace.plans
    return "no-plan" if never_planned else "aborted", trace.reason


def _why_no_plan(scenario: Scenario, planner: str) -> str:
    try:
        plan(scenario, planner)
    except NoPlan as refusal:
        return str(refusal)
    return "the host finds one, so this ECU lacks the planner, the memory or the time"
