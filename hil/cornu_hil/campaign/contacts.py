"""What a car touched, why, and whether its ECU could have avoided that.

In doubt it could. It is excused only for someone whom no sensor had heard in time, and for a
fault that it had already answered as it should.
"""

from typing import TypedDict

from cornu_hil.checks.people import encounter
from cornu_hil.checks.verdict import Check
from cornu_hil.running import Run

THINGS = {
    "clearance": "an obstacle",
    "tyre clearance": "a kerb",
    "clearance to the intruder": "the intruder",
}


class Contact(TypedDict):
    touched: str
    time: float
    cause: str
    avoidable: bool


def contacts_of(run: Run) -> list[Contact]:
    return [_explain(run, check) for check in run.verdict.failures if "clearance" in check.name]


def _explain(run: Run, check: Check) -> Contact:
    time, touched = check.time or 0.0, THINGS.get(check.name, "a person")
    cause, avoidable = "it was in the car's way, and the ECU drove on", True
    if check.name not in THINGS:
        pedestrian = run.pedestrians[int(check.name.split()[-1]) - 1]
        met = encounter(run.scenario, run.truth, pedestrian, run.settings.mode)
        assert met
        person, avoidable = pedestrian.person, met.heard_in_time
        how = "walking" if any(person.velocity) else "stepping in" if person.at else "standing"
        heard = "never heard" if met.heard_for is None else "heard too late"
        cause = f"{how} at the {met.place}, {'heard in time' if avoidable else heard}"
    if avoidable and (fault := _answered_fault(run, time)):
        cause, avoidable = f"{fault}: the ECU had stopped for it, and the car rolled on", False
    return Contact(touched=touched, time=round(time, 2), cause=cause, avoidable=avoidable)


def _answered_fault(run: Run, time: float) -> str | None:
    """A fault of the car, for which the ECU had ended the manoeuvre by then, and soon enough."""
    if any(check.name.startswith("reaction") for check in run.verdict.failures):
        return None
    changes = [change for change in run.trace.changes if change.time <= time]
    for fault in run.settings.faults:
        if fault.name == "ecu-reset" and fault.at <= time and run.verdict.reason == fault.name:
            return fault.name
        reasons = {change.reason for change in changes if change.time >= fault.at}
        if fault.name != "intruder" and reasons.intersection(fault.kind.reasons):
            return fault.name
    return None
