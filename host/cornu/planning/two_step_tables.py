"""The two-step planner's obstacle distance tables: Müller et al. (2007), IV-A and V-A.

An entry is the length of the shortest feasible path that brings the body into contact with a line
or a half line. The layout is that of firmware/core/plan/published/distance_tables.h.

The paper takes the least Reeds-Shepp length over sampled contact poses, once for each entry. The
same minimum is taken here in two stages, which needs about a second: first the distance to every
point around the car, and then the least of those along each line.
"""

import hashlib
import math
import struct
import zlib
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cornu._core import lib
from cornu.errors import InputError
from cornu.files.atomic import replacing
from cornu.files.resources import cache_dir
from cornu.geometry.path import Floats
from cornu.vehicle import Vehicle

CELLS_PER_LENGTH = 42  # of the car: the 0.1 m of (55) for the paper's
UNITS_PER_CELL = 5  # of an entry, so that a byte holds the paper's 4.8 m
LOCK_SHARE = 0.223 / 0.291  # section VI: a wider turn stands in for the time that steering takes
FINE = 2  # points to a cell, in the first stage
FASTEST_CORNER = 2.0  # times the axle's speed; bounds the first stage's area for odd cars
FARTHEST = 255 / UNITS_PER_CELL  # cells

_HEADER = struct.Struct("<4I")
_CHECKSUM_BYTES = 4


class Outline(NamedTuple):
    """All that the tables depend on, in cells."""

    rear: float
    front: float
    half_width: float
    radius: float


def two_step_tables(vehicle: Vehicle) -> bytes:
    """The tables for a car, from the user's cache folder if they have been made before."""
    cell = vehicle.length / CELLS_PER_LENGTH
    radius = vehicle.wheelbase / math.tan(vehicle.max_steer) / LOCK_SHARE
    sizes = (
        -vehicle.rear_overhang,
        vehicle.length - vehicle.rear_overhang,
        vehicle.width / 2,
        radius,
    )
    return _cached(Outline(*(size / cell for size in sizes)), cell)


@lru_cache(maxsize=8)
def _cached(outline: Outline, cell: float) -> bytes:
    """A damaged file is made again, and a folder that cannot be written is done without."""
    micrometres = round(1e6 * cell), round(1e6 * cell / UNITS_PER_CELL)
    header = _HEADER.pack(lib.CORNU_TABLES_MAGIC, lib.CORNU_TABLES_VERSION, *micrometres)
    key = hashlib.sha256(header + repr(outline).encode()).hexdigest()[:16]
    file = cache_dir() / f"two-step-{key}.tables"
    with suppress(OSError):
        stored = file.read_bytes()
        tables = stored[:-_CHECKSUM_BYTES]
        if tables.startswith(header) and stored == _sealed(tables):
            return tables
    tables = header + _entries(outline)
    with suppress(InputError), replacing(file) as scratch:
        scratch.write_bytes(_sealed(tables))
    return tables


def _sealed(tables: bytes) -> bytes:
    return tables + zlib.crc32(tables).to_bytes(_CHECKSUM_BYTES, "little")


class _Field(NamedTuple):
    """A value for each point on the car's left, FINE to a cell. The right is its mirror image."""

    first_x: float
    shape: tuple[int, int]

    def points(self) -> NDArray[np.complex128]:
        rows, columns = np.indices(self.shape) / FINE
        return np.asarray(self.first_x + rows + 1j * columns).ravel()

    def stencil(self, points: NDArray[np.complex128]) -> tuple[NDArray[np.intp], Floats]:
        """The four neighbours of each point and their weights, for bilinear interpolation."""
        rows, columns = self.shape
        row = np.clip((points.real - self.first_x) * FINE, 0, rows - 1.001)
        column = np.minimum(abs(points.imag) * FINE, columns - 1.001)
        first = row.astype(np.intp) * columns + column.astype(np.intp)
        down, right = row - np.floor(row), column - np.floor(column)
        weights = (1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right
        return np.add.outer([0, 1, columns, columns + 1], first), np.array(weights)


def _point_distances(outline: Outline) -> tuple[_Field, Floats]:
    """The shortest feasible path that takes the body to each point, by dynamic programming.

    Seen from the car, a step of any of the six extreme controls of (28) moves the point. Its
    distance is one step more than the least distance among the six places it can move to.
    """
    from scipy.sparse import csr_array

    step = 1.0  # cells; shorter steps would mean more interpolation, and more error
    longest = max(outline.front, -outline.rear)
    corner_speed = math.hypot(outline.radius + outline.half_width, longest) / outline.radius
    reach = FARTHEST * min(corner_speed, FASTEST_CORNER)
    sizes = outline.front - outline.rear + 2 * reach, min(outline.half_width, FARTHEST) + reach
    field = _Field(outline.rear - reach, (int(sizes[0] * FINE), int(sizes[1] * FINE)))
    points = field.points()
    moved = [points - travel for travel in (-step, step)] + [
        centre + (points - centre) * np.exp(1j * travel / outline.radius)
        for centre in (-1j * outline.radius, 1j * outline.radius)
        for travel in (-step, step)
    ]
    gap, gaps_after = _gap(outline, points), _gap(outline, np.array(moved))
    arrives = (gaps_after <= 0) & (gap > 0)
    last_step = np.where(arrives, step * gap / np.where(arrives, gap - gaps_after, 1), FARTHEST)
    distances: Floats = np.where(gap <= 0, 0.0, last_step.min(axis=0))

    indices, weights = field.stencil(np.concatenate(moved))
    look_up = csr_array((weights.T.ravel(), indices.T.ravel(), np.arange(0, indices.size + 1, 4)))
    look_up.resize((len(moved) * len(points), len(points)))
    for _ in range(int(1.3 * FARTHEST / step)):  # interpolation blurs the front, so go on a little
        after = (look_up @ distances).reshape(len(moved), -1)
        distances = np.minimum(distances, step + after.min(axis=0))
    return field, distances


def _gap(outline: Outline, points: NDArray[np.complex128]) -> Floats:
    """Positive outside the body, and linear across each of its sides."""
    lengthwise = np.maximum(outline.rear - points.real, points.real - outline.front)
    return np.maximum(lengthwise, abs(points.imag) - outline.half_width)


def _entries(outline: Outline) -> bytes:
    """The obstacle lies along the x axis, and the half line ends at the origin, as in Fig. 7."""
    field, distances = _point_distances(outline)
    cells, headings = lib.CORNU_TABLES_CELLS, lib.CORNU_TABLES_HEADINGS
    lead = cells // 4  # the nearest contact can lie beyond the table's own range
    along = np.arange(-(cells + lead) * FINE, (cells + lead) * FINE + 1) / FINE
    on_line = along - 1j * np.arange(cells + 1)[:, None]  # from the car, for each y
    half_line = np.empty((headings, cells + 1, 2 * cells + 1))
    line = np.empty((headings, cells + 1))
    for index in range(headings):
        neighbours, weights = field.stencil(on_line * np.exp(-1j * math.tau * index / headings))
        nearest = np.minimum.accumulate((distances[neighbours] * weights).sum(axis=0), axis=1)
        half_line[index] = nearest[:, ::-FINE][:, lead:-lead]  # a car at x sees the end at -x
        line[index] = nearest[:, -1]
    facing_forward = np.arange(-(headings // 4), headings // 4 + 1)  # the rest follows by (32)
    entries = np.concatenate([line[facing_forward].ravel(), half_line.ravel()])
    return np.rint(np.minimum(entries, FARTHEST) * UNITS_PER_CELL).astype(np.uint8).tobytes()
