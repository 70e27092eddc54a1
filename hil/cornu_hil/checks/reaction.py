"""Whether the manoeuvre ended as it should, given the faults that were injected."""

from collections.abc import Sequence

from cornu.bus.telemetry import WARNINGS
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.record.trace import AT_REST, Trace
from cornu_hil.record.truth import Truth
from cornu_hil.world.faults import PROMPTLY, Fault

SETTLING = 0.1  # s: a fault that begins this near the end may go unnoticed
FIRST_RANGES = 0.03  # s from power-up, by which a working unit has sent a frame


def outcome_check(
    outcome: str, reason: str, faults: Sequence[Fault], trace: Trace, allowed: Sequence[str] = ()
) -> Check:
    """A fault's own `expect` decides. Without one, the car must stop for a fault that the ECU is
    bound to see, may stop for one that shows only in motion, and else must park. People may give
    it further `allowed` reasons to stop."""
    happened = f"{outcome} ({reason})" if reason not in ("none", outcome) else outcome
    if stated := [fault.expect for fault in faults if fault.expect]:
        wanted = stated
    else:
        wanted = [reason for fault in faults for reason in fault.kind.reasons]
        if not any(_must_be_seen(fault, trace) for fault in faults):
            wanted.insert(0, "parked")
        wanted += allowed
    passed = outcome in wanted or (outcome == "aborted" and reason in wanted)
    expected = "" if wanted == [happened] else f"; expected {' or '.join(dict.fromkeys(wanted))}"
    ended = trace.changes[-1].time if trace.changes else 0.0
    too_late = "".join(
        f"; {each} came after the end, and tested nothing" for each in faults if each.at > ended
    )
    return Check("outcome", passed, detail=happened + expected + too_late)


def reaction_checks(
    faults: Sequence[Fault], trace: Trace, truth: Truth, asked_at: float
) -> list[Check]:
    """How soon the ECU stopped for a fault. `asked_at` is when the driver pressed start."""
    if dead := next((each for each in faults if _is_dead_from_power_up(each, trace)), None):
        warned = trace.warnings[WARNINGS["NoUltrasonics"]]
        name, seconds = f"warning of {dead.name}", round(warned - asked_at, 6)
        detail = "never heard, so the car drove without its obstacle guard"
        return [at_most(name, seconds, PROMPTLY, "s", detail=detail)]
    stop = next((change for change in trace.changes if change.reason != "none"), None)
    if stop is None:
        return []
    causes = [each for each in faults if each.at <= stop.time and stop.reason in each.kind.reasons]
    if not causes:
        return []
    fault = max(causes, key=lambda cause: cause.at)
    began = max(fault.at, asked_at)
    name, seconds = f"reaction to {fault.name}", round(stop.time - began, 6)
    detail = f"{truth.travelled_since(began):.2f} m rolled"
    if fault.kind.deadline:
        return [at_most(name, seconds, fault.kind.deadline, "s", detail=detail)]
    is_safe = stop.state in ("releasing", "aborted")
    return [Check(name, is_safe, seconds, None, "s", detail + "; this fault shows only in motion")]


def _is_dead_from_power_up(fault: Fault, trace: Trace) -> bool:
    """To the ECU such a unit is one that is not fitted. It may park if it says so."""
    return (
        fault.name == "sonar-timeout"
        and fault.at < FIRST_RANGES
        and WARNINGS["NoUltrasonics"] in trace.warnings
        and trace.reason != "sonar-timeout"
    )


def _must_be_seen(fault: Fault, trace: Trace) -> bool:
    if _is_dead_from_power_up(fault, trace):
        return False
    deadline = fault.kind.deadline
    active = [index for index, change in enumerate(trace.changes) if change.state not in AT_REST]
    if deadline is None or not active:
        return deadline is not None and fault.duration is None
    begins = trace.changes[active[0]].time
    ends = trace.changes[min(active[-1] + 1, len(trace.changes) - 1)].time
    return min(fault.end, ends - SETTLING) - max(fault.at, begins) > deadline
