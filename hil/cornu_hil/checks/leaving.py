"""Whether a car that was to leave its slot has left it."""

from cornu.geometry.pose import Pose
from cornu.scenario import Scenario
from cornu_hil.checks.verdict import Check

BAY_LENGTHS = 0.75  # the doors are then clear of the neighbours


def leaving_check(scenario: Scenario, end: Pose) -> Check:
    """Out of a row it must have come a whole width towards the road."""
    assert scenario.search
    along, left, _ = scenario.start.relative(end)
    if scenario.search.kind == "parallel":
        moved = left if scenario.search.side == "right" else -left
        least = scenario.vehicle.width
    else:
        moved, least = abs(along), BAY_LENGTHS * scenario.vehicle.length
    return Check("out of the slot by", moved >= least, moved, least, "m")
