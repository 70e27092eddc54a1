"""A steering ratio that changes with the angle, as pairs of steering wheel and road wheel angle."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

Pair = tuple[float, float]

MAX_PAIRS = 17
MOST_WHEEL_ANGLE = 30.0  # rad
MOST_ROAD_ANGLE = 1.55


def completed(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """In order, through straight ahead, and mirrored if only one side is given."""
    points = {*pairs, (0.0, 0.0)}
    if min(points)[0] == 0 or max(points)[0] == 0:
        points |= {(-wheel + 0.0, -road + 0.0) for wheel, road in pairs}
    ordered = tuple(sorted(points))
    if any(abs(wheel) > MOST_WHEEL_ANGLE or abs(road) > MOST_ROAD_ANGLE for wheel, road in ordered):
        raise ValueError("it is in radians; for degrees write steering_map_deg")
    if len(ordered) < 2 or any(
        b[0] - a[0] < 1e-3 or b[1] - a[1] < 1e-4 for a, b in pairwise(ordered)
    ):
        raise ValueError(
            "each pair is [steering wheel, road wheels], counted from straight ahead with left"
            " positive, and the one must rise with the other"
        )
    if len(ordered) > MAX_PAIRS:
        raise ValueError(f"give at most {MAX_PAIRS // 2} pairs a side, or {MAX_PAIRS - 1} in all")
    return ordered


def look_up(pairs: Sequence[Pair], value: float, given: int) -> float:
    """The other member of the pair whose member `given` is `value`. The end pieces go on."""
    index = bisect(pairs, value, 1, len(pairs) - 1, key=lambda pair: pair[given])
    low, high = pairs[index - 1], pairs[index]
    share = (value - low[given]) / (high[given] - low[given])
    return low[1 - given] + share * (high[1 - given] - low[1 - given])
