"""Whether a real-time bench kept its own deadlines."""

from cornu_hil.checks.verdict import Check
from cornu_hil.rigs.rig import RigTiming

MOST_LATE = 0.03  # s: more, and a healthy input begins to look stale to the ECU


def timing_checks(timing: RigTiming | None) -> list[Check]:
    if timing is None:
        return []
    passed = timing.late_worst <= MOST_LATE
    detail = f"{1000 * timing.late_p99:.2f} ms at p99"
    if not passed:
        detail += "; the bench was too slow, so this run says nothing about the ECU"
    return [
        Check("bench lateness", passed, 1000 * timing.late_worst, 1000 * MOST_LATE, "ms", detail)
    ]
