"""Whether a real-time bench kept its own deadlines, and let an ECU on its machine keep them."""

from cornu_hil.checks.verdict import Check
from cornu_hil.rigs.rig import RigTiming

LATENESS = "bench lateness"
MOST_LATE = 0.03  # s: more, and a healthy input begins to look stale to the ECU


def timing_checks(timing: RigTiming | None) -> list[Check]:
    if timing is None:
        return []
    worst = max(timing.late_worst, timing.starved)
    detail = f"{1000 * timing.late_p99:.2f} ms at p99"
    if worst > MOST_LATE:
        starved = timing.starved > timing.late_worst
        cause = "this machine kept the ECU waiting" if starved else "the bench was too slow"
        detail += f"; {cause}, so this run says nothing about the ECU"
    return [Check(LATENESS, worst <= MOST_LATE, 1000 * worst, 1000 * MOST_LATE, "ms", detail)]
