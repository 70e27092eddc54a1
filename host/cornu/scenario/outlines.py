"""The obstacles as the core takes them: chains of edges in the frame of the car at its start."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import shapely

from cornu.geometry.pose import Point
from cornu.scenario.scene import REACH, Scenario

_WINDOW = REACH + 9.0  # m; room for the body around a goal at the very limit


class Chain(NamedTuple):
    """At least two points. If it is `closed`, an edge runs from the last back to the first."""

    points: tuple[Point, ...]
    closed: bool
    height: float | None
    passed_over: bool  # by the body

    @property
    def edges(self) -> list[tuple[Point, Point]]:
        return list(pairwise(self.points + self.points[:1] if self.closed else self.points))


def outlines(scenario: Scenario) -> Iterator[Chain]:
    """Whatever lies beyond the core's reach is cut off here, in double precision."""
    for obstacle in scenario.local().obstacles:
        corners = obstacle.corners
        chain = Chain(
            corners * 2 if len(corners) == 1 else corners,
            len(corners) > 2,
            obstacle.height,
            scenario.passes_over(obstacle),
        )
        if all(max(abs(x), abs(y)) <= _WINDOW for x, y in corners):
            yield chain
            continue
        for edge in chain.edges:
            inside = shapely.clip_by_rect(
                shapely.LineString(edge), -_WINDOW, -_WINDOW, _WINDOW, _WINDOW
            )
            if not inside.is_empty:
                yield chain._replace(points=tuple(inside.coords), closed=False)
