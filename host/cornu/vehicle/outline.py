"""The vehicle file's `outline`: the body seen from above, about the middle of the rear axle."""

from itertools import groupby
from typing import Annotated

from pydantic import AfterValidator, Field

from cornu.geometry.pose import Point

MAX_OUTLINE_POINTS = 64  # as in the core
MOST_EXTENT = 30.0  # m from the rear axle
RESOLUTION = 5  # decimals; the core's floats must tell neighbouring points apart

_Coordinate = Annotated[float, Field(ge=-MOST_EXTENT, le=MOST_EXTENT)]


def _simple_polygon(given: tuple[Point, ...]) -> tuple[Point, ...]:
    import shapely  # slow to load, and most commands never need it

    if not given:
        return ()
    rounded = ((round(x, RESOLUTION), round(y, RESOLUTION)) for x, y in given)
    points = tuple(point for point, _ in groupby(rounded))
    points = points[:-1] if len(points) > 1 and points[0] == points[-1] else points
    if not 3 <= len(points) <= MAX_OUTLINE_POINTS:
        raise ValueError(f"give 3 to {MAX_OUTLINE_POINTS} different points, not {len(points)}")
    if not shapely.Polygon(points).is_valid:
        raise ValueError("its sides cross or touch; list the corners in order round the body")
    return points


Polygon = Annotated[tuple[tuple[_Coordinate, _Coordinate], ...], AfterValidator(_simple_polygon)]


def sizes_of(outline: tuple[Point, ...]) -> dict[str, float]:
    """The vehicle keys that an outline implies, for a file that leaves them out."""
    ahead, left = zip(*outline, strict=True)
    return {
        "length": round(max(ahead) - min(ahead), RESOLUTION),
        "width": 2 * max(map(abs, left)),
        "rear_overhang": max(-min(ahead), 0.0),
    }


def check_holds_axles(outline: tuple[Point, ...], wheelbase: float) -> None:
    """This catches an outline that was drawn about the car's middle, or across it."""
    ahead, left = zip(*outline, strict=True)
    if not (min(ahead) <= 0 and wheelbase <= max(ahead) and min(left) < 0 < max(left)):
        raise ValueError(
            f"outline must reach over both axles, from (0, 0) to ({wheelbase:g}, 0);"
            " give it about the middle of the rear axle, with x ahead and y to the left"
        )
