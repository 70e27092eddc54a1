"""A path of clothoid segments, integrated apart from the core so that it can judge the core."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cornu.geometry.pose import Pose

CURVATURE_JUMP = 1e-3  # 1/m; a larger step between segments is steering at standstill
SAMPLE_STEP = 0.02  # m

Floats = NDArray[np.float64]


class Steerable(Protocol):
    """What a path must know of a vehicle to tell how long it takes."""

    @property
    def wheelbase(self) -> float: ...
    @property
    def max_steer_rate(self) -> float: ...


class Segment(NamedTuple):
    """After s metres the curvature is `curvature + sharpness * s`, in either direction."""

    direction: int  # +1 forward, -1 reverse
    length: float
    curvature: float
    sharpness: float
    speed_limit: float

    @property
    def end_curvature(self) -> float:
        return self.curvature + self.sharpness * self.length

    def continues(self, before: "Segment") -> bool:
        """Whether the car can drive from `before` into this segment without a halt."""
        is_smooth = abs(self.curvature - before.end_curvature) <= CURVATURE_JUMP
        return is_smooth and self.direction == before.direction


class Samples(NamedTuple):
    """Poses along a path. A joint appears twice: as one segment's end and the next one's start."""

    distance: Floats
    x: Floats
    y: Floats
    heading: Floats
    curvature: Floats
    direction: Floats
    speed_limit: Floats


@dataclass(frozen=True)
class Path:
    """Distance runs from the start, and rises in reverse too."""

    start: Pose
    segments: tuple[Segment, ...]
    start_curvature: float = 0.0  # for which the wheels stand before the first segment

    @cached_property
    def joints(self) -> Floats:
        """The distance at which each segment begins, and lastly the length of the path."""
        return np.cumsum([0.0, *(segment.length for segment in self.segments)])

    @property
    def length(self) -> float:
        return float(self.joints[-1])

    @property
    def halts(self) -> list[float]:
        """The distances at which one move ends and the next begins."""
        lengths = [sum(segment.length for segment in move) for move in self.split()]
        return list(accumulate(lengths[:-1]))

    @property
    def moves(self) -> int:
        return len(self.split())

    @property
    def standstill_steers(self) -> int:
        """How often the wheels turn at rest, given that they end straight."""
        return sum(abs(after - before) > CURVATURE_JUMP for before, after in self._handovers())

    @property
    def end(self) -> Pose:
        samples = self.sample()
        return Pose(float(samples.x[-1]), float(samples.y[-1]), float(samples.heading[-1]))

    def split(self) -> list[list[Segment]]:
        """The moves. A change of direction or a jump in curvature ends one."""
        moves: list[list[Segment]] = []
        for segment in self.segments:
            if moves and segment.continues(moves[-1][-1]):
                moves[-1].append(segment)
            else:
                moves.append([segment])
        return moves

    def seconds(self, vehicle: Steerable) -> float:
        """The time it takes at the speed limits, with any steering at standstill."""
        swing = sum(
            abs(math.atan(vehicle.wheelbase * after) - math.atan(vehicle.wheelbase * before))
            for before, after in self._handovers()
        )
        driving = sum(segment.length / segment.speed_limit for segment in self.segments)
        return driving + swing / vehicle.max_steer_rate

    def curvature_at(self, distance: ArrayLike) -> Floats:
        """Beyond either end of the path, the curvature at that end."""
        within = np.clip(np.asarray(distance, dtype=float), 0.0, self.length)
        if not self.segments:
            return np.zeros_like(within)
        index = np.searchsorted(self.joints[1:-1], within, side="right")
        _, _, curvature, sharpness, _ = np.array(self.segments).T
        return curvature[index] + sharpness[index] * (within - self.joints[index])

    def steer_at(self, distance: ArrayLike, wheelbase: float) -> Floats:
        """The road wheels' angle over distance."""
        return np.arctan(wheelbase * self.curvature_at(distance))

    def sample(self, step: float = SAMPLE_STEP) -> Samples:
        """Poses at most `step` metres apart, from the start to the end."""
        if not self.segments:
            return Samples(*np.array([[0.0, *self.start, 0.0, 1.0, 0.0]]).T)
        pose = Pose(0.0, 0.0, self.start.heading)  # a far-off start would swallow small steps
        pieces = []
        for distance, segment in zip(self.joints, self.segments, strict=False):
            piece = _sample_segment(segment, pose, distance, step)
            pose = Pose(piece.x[-1], piece.y[-1], piece.heading[-1])
            pieces.append(piece)
        whole = Samples(*np.concatenate(pieces, axis=1))
        return whole._replace(x=whole.x + self.start.x, y=whole.y + self.start.y)

    def _handovers(self) -> list[tuple[float, float]]:
        """The curvature before and after each joint, with straight wheels at the end."""
        before = [self.start_curvature, *(segment.end_curvature for segment in self.segments)]
        after = [*(segment.curvature for segment in self.segments), 0.0]
        return list(zip(before, after, strict=True)) if self.segments else []


def _sample_segment(segment: Segment, start: Pose, distance: float, step: float) -> Samples:
    """The heading is exact, and the position follows from it by Simpson's rule."""
    count = max(1, math.ceil(segment.length / step))
    along = np.linspace(0.0, segment.length, 2 * count + 1)
    turned = along * (segment.curvature + segment.sharpness * along / 2)
    heading = start.heading + segment.direction * turned
    tangent = segment.direction * np.exp(1j * heading)
    chords = (tangent[:-1:2] + 4 * tangent[1::2] + tangent[2::2]) * segment.length / (6 * count)
    position = complex(start.x, start.y) + np.concatenate([[0.0], np.cumsum(chords)])
    return Samples(
        distance=distance + along[::2],
        x=position.real,
        y=position.imag,
        heading=heading[::2],
        curvature=segment.curvature + segment.sharpness * along[::2],
        direction=np.full(count + 1, float(segment.direction)),
        speed_limit=np.full(count + 1, segment.speed_limit),
    )
