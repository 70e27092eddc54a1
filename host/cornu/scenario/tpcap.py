"""Cases of the Trajectory Planning Competition for Automated Parking (TPCAP).

A file is one row of numbers: start x, y, heading; goal x, y, heading; the number of obstacles;
each obstacle's number of vertices; then every vertex as x, y.
"""

import csv
import math
from itertools import islice
from pathlib import Path
from typing import Any

from cornu.errors import InputError, excerpt
from cornu.files.text import read_text

# The competition's car. It has no least speed and no margin: those two are Cornu's.
CAR = {
    "length": 4.689,
    "width": 1.942,
    "wheelbase": 2.8,
    "rear_overhang": 0.929,
    "max_steer": 0.75,
    "max_steer_rate": 0.5,
    "max_speed": 2.5,
    "min_speed": 0.2,
}
PLANNING = {"margin": 0.02, "standstill_steering": True}
MAX_BYTES = 1_000_000
_HEAD = 7  # two poses and the number of obstacles
_LAYOUT = "a TPCAP case holds start, goal, obstacle count, vertex counts, then x, y pairs"


def read_tpcap(path: Path) -> dict[str, Any]:
    """The case as the table of an explicit scenario."""
    numbers = _numbers(path)
    if len(numbers) < _HEAD:
        raise InputError(f"{path}: has only {len(numbers)} numbers; {_LAYOUT}")
    obstacles = _count(path, numbers, _HEAD - 1, least=0)
    sizes = [_count(path, numbers, _HEAD + index, least=2) for index in range(obstacles)]
    expected = _HEAD + obstacles + 2 * sum(sizes)
    if len(numbers) != expected:
        raise InputError(
            f"{path}: has {len(numbers)} numbers where its counts call for {expected}; {_LAYOUT}"
        )
    coordinates = numbers[_HEAD + obstacles :]
    vertices = zip(coordinates[::2], coordinates[1::2], strict=True)
    return {
        "vehicle": CAR,
        "start": dict(zip(("x", "y", "heading"), numbers[0:3], strict=True)),
        "goal": dict(zip(("x", "y", "heading"), numbers[3:6], strict=True)),
        "planning": PLANNING,
        "obstacle": [{"points": list(islice(vertices, size))} for size in sizes],
    }


def _numbers(path: Path) -> list[float]:
    """In a row or a column. Where a spreadsheet wrote semicolons or tabs, a comma is decimal."""
    lines = [
        line.strip()
        for line in read_text(path, MAX_BYTES).splitlines()
        if not line.lstrip().lower().startswith(("# ", "sep="))
    ]
    delimiter = next((mark for mark in ";\t," if any(mark in line for line in lines)), " ")
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{path}: is not a table of numbers; {_LAYOUT}") from error
    cells = [cell for row in rows for cell in row if cell.strip()]
    return [_number(path, place, cell) for place, cell in enumerate(cells, start=1)]


def _number(path: Path, place: int, cell: str) -> float:
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{path}: value {place}, {excerpt(cell)}, is no finite number; {_LAYOUT}")
    return number


def _count(path: Path, numbers: list[float], index: int, least: int) -> int:
    if index >= len(numbers):
        raise InputError(f"{path}: ends among the vertex counts; {_LAYOUT}")
    if not numbers[index].is_integer() or numbers[index] < least:
        raise InputError(
            f"{path}: value {index + 1} is {numbers[index]:g}, where a count of at least {least}"
            f" belongs; {_LAYOUT}"
        )
    return int(numbers[index])
