"""Why there is no plan, in terms that a user can act on.

Every remedy that is named has been tried: the scene was changed in that way, and planned again.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from cornu.geometry.pose import Pose
from cornu.planning.core import attempt
from cornu.planning.passage import Gap, body_width, narrowest_gap, widened
from cornu.planning.slot_size import ACROSS, ALONG, Axis, enlarged, slot_extent
from cornu.scenario import Scenario
from cornu.scenario.clearance import clearances, nearest_kerbs, nearest_obstacles

STEP = 0.01  # car lengths; sizes are searched in about such steps
MOST_STEPS = 128
FEW_MOVES = 3
TRIAL_BUDGET = 1_000_000  # work units; keeps a dozen failing trials within a second or two

_LIMITS = {
    ("geometric", "no-path"): "it only backs out of the slot in turns, and goes round nothing",
    ("seven-segment", "no-path"): "it enters with one pair of turns, and none fits here",
    ("two-step", "no-path"): "no chain of its pieces fits here",
    ("restricted", "no-path"): "no manoeuvre of its set fits between these obstacles",
    ("restricted", "out-of-scope"): (
        "it parks in one sweep, and either the slot is too short for that or the car starts "
        "across the road"
    ),
    ("sinusoidal", "no-path"): "its motions gain too little depth in a slot this short",
    ("sinusoidal", "out-of-scope"): "it parks only along a kerb, from a start parallel to it",
}
_PLAIN_CAUSES = {
    "start-blocked": "the car touches an obstacle at its start; move the start",
    "out-of-workspace": "the planner ran out of workspace; give it more, or start nearer the goal",
    "not-built": "this build leaves that planner out; try --planner auto",
    "bad-problem": "a number is beyond the planner's range; check the vehicle and the distances",
}


def explain(scenario: Scenario, planner: str, status: str) -> str:
    """One line on why a planner ended with `status`, and on what would help."""
    if status in _PLAIN_CAUSES:
        return _PLAIN_CAUSES[status]
    if planner != "auto" and (moves := _moves(scenario)) is not None:
        limit = _LIMITS.get((planner, status), "this scene is beyond it")
        return (
            f"the {planner} planner finds no path: {limit}; "
            f"try --planner auto, which takes {_counted(moves)}"
        )
    gap = None if status == "goal-blocked" else narrowest_gap(scenario)
    remedies = list(_remedies(scenario, gap))
    advice = "; or ".join(remedies) or "move the start or the goal, or clear the way between them"
    return f"{_cause(scenario, status, gap, bool(remedies))}; {advice}"


def _cause(scenario: Scenario, status: str, gap: Gap | None, has_remedy: bool) -> str:
    if status == "goal-blocked":
        return f"the car does not fit at the goal, where {_in_the_way(scenario)}"
    needed = body_width(scenario) + 2 * scenario.margin
    if gap and gap.width < needed:
        return f"no gap between start and goal is as wide as the {needed:.2f} m that the car needs"
    if status == "out-of-budget" and not has_remedy:
        return "the planner used up its work budget without finding a path"
    return "there is too little room to manoeuvre"


def _in_the_way(scenario: Scenario) -> str:
    """What the body or a tyre is too near to at the goal."""
    assert scenario.goal
    (index,), (gap,) = nearest_obstacles(scenario, *scenario.goal)
    part, key, margin = "it", "margin", scenario.margin
    (kerb,), (tyre_gap,) = nearest_kerbs(scenario, *scenario.goal, 0.0)
    if gap > 0 and tyre_gap - scenario.tyre_margin < gap - margin:
        index, gap, part, key, margin = (
            kerb,
            tyre_gap,
            "a tyre",
            "tyre_margin",
            scenario.tyre_margin,
        )
    if gap == 0:
        return f"{part} overlaps obstacle {index + 1}"
    return f"{part} is {gap:.3f} m from obstacle {index + 1} and the {key} is {margin:g} m"


def _remedies(scenario: Scenario, gap: Gap | None) -> Iterator[str]:
    assert scenario.goal
    if scenario.forward_only and (moves := _moves(replace(scenario, forward_only=False))):
        yield f"set forward_only = false ({_counted(moves)})"
        return
    if advice := (
        (gap and _wider_gap(scenario, gap))
        or _larger_slot(scenario, scenario.goal, "the slot")
        or _larger_slot(scenario, scenario.start, "the space at the start")
    ):
        yield advice
    if not scenario.standstill_steering and (
        moves := _moves(replace(scenario, standstill_steering=True))
    ):
        yield f"set standstill_steering = true ({_counted(moves)})"
    margin = round(scenario.margin / 2, 3)
    (room,) = clearances(scenario, *scenario.goal)
    if 0 < room <= margin:
        margin = round(float(room) / 2, 3)
    if margin < scenario.margin and (moves := _moves(replace(scenario, margin=margin))):
        yield f"lower the margin to {margin:g} m ({_counted(moves)})"
    if any(map(scenario.passes_over, scenario.obstacles)):
        margin = round(scenario.tyre_margin / 2, 3)
        if moves := _moves(replace(scenario, tyre_margin=margin)):
            yield f"lower the tyre_margin to {margin:g} m ({_counted(moves)})"


def _wider_gap(scenario: Scenario, gap: Gap) -> str | None:
    step = _step(scenario)
    least = _first_success(lambda steps: _moves(widened(scenario, gap, steps * step)))
    if not (least and gap.width):
        return None
    x, y = scenario.start.to_world(gap.middle[:2])
    return (
        f"the gap at ({x:z.1f}, {y:z.1f}) is {gap.width:.2f} m wide and must be"
        f" {least[0] * step:.2f} m wider ({_counted(least[1])})"
    )


def _step(scenario: Scenario) -> float:
    return max(round(STEP * scenario.vehicle.length, 2), 0.01)


def _larger_slot(scenario: Scenario, parked: Pose, name: str) -> str | None:
    """Advice to lengthen or widen the slot, whichever takes less."""
    needs = {axis: _least_extra(scenario, parked, axis) for axis in (ALONG, ACROSS)}
    found = [(need, axis) for axis, need in needs.items() if need]
    if not found:
        return None
    (extra, moves), axis = min(found)
    size = slot_extent(scenario, parked, axis)
    outcome = _counted(moves)
    if moves > FEW_MOVES and (easy := _least_extra(scenario, parked, axis, FEW_MOVES)):
        outcome += f", or {easy[0]:.2f} m for {_counted(easy[1])}"
    adjective, comparative = ("long", "longer") if axis == ALONG else ("wide", "wider")
    now = f" is {size:.2f} m {adjective} and" if size is not None and math.isfinite(size) else ""
    return f"{name}{now} must be {extra:.2f} m {comparative} ({outcome})"


def _least_extra(
    scenario: Scenario, parked: Pose, axis: Axis, most_moves: int | None = None
) -> tuple[float, int] | None:
    """The least enlargement that gives a plan, in whole centimetres, and that plan's moves."""
    if slot_extent(scenario, parked, axis) is None:
        return None
    step = _step(scenario)

    def moves_with(steps: int) -> int | None:
        moves = _moves(enlarged(scenario, parked, axis, steps * step))
        return moves if moves is not None and moves <= (most_moves or moves) else None

    least = _first_success(moves_with)
    return least and (least[0] * step, least[1])


def _first_success(trial: Callable[[int], int | None]) -> tuple[int, int] | None:
    """Bisect for the fewest steps at which a trial gives a result; zero steps are known to fail."""
    fails, works, result = 0, MOST_STEPS, trial(MOST_STEPS)
    if result is None:
        return None
    while works - fails > 1:
        middle = (fails + works) // 2
        if (outcome := trial(middle)) is None:
            fails = middle
        else:
            works, result = middle, outcome
    return works, result


def _moves(scenario: Scenario) -> int | None:
    _, plan = attempt(scenario, "auto", budget=TRIAL_BUDGET)
    return plan.path.moves if plan else None


def _counted(moves: int) -> str:
    return "1 move" if moves == 1 else f"{moves} moves"
