"""The parts of an obstacle that return sound, and how well. All the sizes are assumed."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import shapely

from cornu.scenario import Obstacle

SHARP = math.radians(40)  # a lesser bend in an outline is part of a curve
TIGHT_RADIUS = 0.6  # m: a face that curves more tightly spreads its echo thin
POLE_SIZE = 0.25  # m across
WHEEL_PLACES = 0.19, 0.8  # shares of a parked car's length
WHEEL_SPREAD = math.radians(75)
WHEEL_RECESS = 0.15  # m: an outline that is farther than this from its box has no wheel there


class Texture(NamedTuple):
    """How well something answers."""

    reach: float  # share of a sensor's range at which the echo has faded away
    lost: float  # share of the echoes, even from nearby
    depth: float = 0.0  # m behind its outline from which an echo may come
    doubles: float = 0.65  # share of the echoes that a second follows closely
    low: bool = False


FACE = Texture(2.0, 0.03, doubles=0.8)
KERB = Texture(1.4, 0.18, doubles=0.03, low=True)
KERB_CORNER = Texture(0.4, 0.4, doubles=0.03, low=True)
CURVE = Texture(0.85, 0.1)
CORNER = Texture(0.7, 0.15)
POLE = Texture(0.8, 0.12)
WHEEL = Texture(0.8, 0.15, depth=0.05)
ROUGH = Texture(0.85, 0.15, depth=0.03)  # a person too
HEDGE = Texture(0.7, 0.3, depth=0.12)


class Reflector(NamedTuple):
    """A stretch of an outline, or a point of it. The open air is to the right of `along`."""

    start: complex
    along: complex  # a unit vector
    length: float
    spread: float  # rad from its normal within which it answers
    texture: Texture


def reflectors(obstacle: Obstacle, face_angle: float) -> Iterator[Reflector]:
    corners = _anticlockwise([complex(*point) for point in obstacle.corners])
    if len(corners) == 1:
        yield Reflector(corners[0], 1, 0.0, math.pi, KERB_CORNER if obstacle.low else POLE)
        return
    sides = [end - start for start, end in zip(corners, corners[1:] + corners[:1], strict=True)]
    bends = [_bend(sides[index - 1], side) for index, side in enumerate(sides)]
    scatter = _scatter(obstacle, corners)
    for index, (start, side, bend) in enumerate(zip(corners, sides, bends, strict=True)):
        length, along = abs(side), side / abs(side)
        if scatter:
            yield Reflector(start, along, length, math.pi / 2, scatter)
            continue
        curving = sum(each for each in (bend, bends[(index + 1) % len(bends)]) if each < SHARP) / 2
        face = CURVE if length < TIGHT_RADIUS * curving else FACE
        yield Reflector(start, along, length, face_angle, KERB if obstacle.low else face)

        tangent = along * cmath.exp(-0.5j * bend)
        if abs(bend) >= SHARP:
            corner = KERB_CORNER if obstacle.low else CORNER
            yield Reflector(start, tangent, 0.0, (math.pi + bend) / 2, corner)
        elif bend > 2 * face_angle:  # the directions of a curve that neither face serves
            yield Reflector(start, tangent, 0.0, bend / 2, KERB if obstacle.low else CURVE)
    if obstacle.surface == "car" and len(corners) > 2:
        yield from _wheels(shapely.LinearRing(obstacle.corners))


def _anticlockwise(corners: list[complex]) -> list[complex]:
    area = sum((corners[at - 1].conjugate() * corner).imag for at, corner in enumerate(corners))
    return corners if area >= 0 else corners[::-1]


def _bend(before: complex, after: complex) -> float:
    """Positive at an outer corner, which the end of a wall is too."""
    bend = cmath.phase(after / before)
    return math.pi if bend < 1e-9 - math.pi else bend


def _scatter(obstacle: Obstacle, corners: list[complex]) -> Texture | None:
    """The texture of something that answers alike in every direction."""
    texture = {"rough": ROUGH, "hedge": HEDGE}.get(obstacle.surface)
    if not texture and all(abs(corner - corners[0]) <= POLE_SIZE for corner in corners):
        texture = KERB_CORNER if obstacle.low else POLE
    if texture and obstacle.low:
        return texture._replace(doubles=KERB.doubles, low=True)
    return texture


def _wheels(outline: shapely.LinearRing) -> Iterator[Reflector]:
    box = shapely.get_coordinates(shapely.oriented_envelope(outline))[:4]
    corners = _anticlockwise([complex(*point) for point in box])
    sides = [(corners[at - 1], corner - corners[at - 1]) for at, corner in enumerate(corners)]
    for start, side in sorted(sides, key=lambda each: abs(each[1]))[2:]:
        for share in WHEEL_PLACES:
            hub = start + share * side
            place = shapely.Point(hub.real, hub.imag)
            if outline.distance(place) < WHEEL_RECESS:
                yield Reflector(hub, side / abs(side), 0.0, WHEEL_SPREAD, WHEEL)
