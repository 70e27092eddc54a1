"""Whatever goes wrong in a plant ends the run with one line that names it."""

import math
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from numbers import Real
from pathlib import Path
from typing import Any

from cornu.errors import BenchError, excerpt, printable
from cornu_hil.world.plant import GEARS, PLACES, Plant, PlantSetup, PlantState, Requests

PlantMaker = Callable[[PlantSetup], Plant]

STANDING = 5e-4  # m/s. A lag or a solver never gives exactly 0, so anything slower counts as that
FASTEST = 100.0  # m/s; beyond it the model has blown up
LARGEST = 1e6  # of any other value, likewise
START_SLACK = 0.01  # m and rad
LONGEST_CAUSE = 300  # characters


class PlantError(Exception):
    """A cause that is already in plain words."""


@contextmanager
def blaming(name: str, when: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        raise _complaint(name, when, error) from error


class GuardedPlant:
    def __init__(self, name: str, maker: PlantMaker, setup: PlantSetup) -> None:
        self._name = name
        self._seconds = 0.0
        self._last: PlantState | None = None
        self._has_failed = False
        with blaming(name, "cannot be made"):
            self._plant = maker(setup)

    def step(self, requests: Requests, seconds: float) -> PlantState:
        try:
            state = _plain(self._plant.step(requests, seconds))
            self._check_motion(state, seconds)
        except (Exception, SystemExit) as error:
            self._has_failed = True
            raise _complaint(self._name, f"failed at {self._seconds:.2f} s", error) from error
        self._seconds += seconds
        self._last = state
        return state._replace(speed=0.0) if 0 < abs(state.speed) < STANDING else state

    def close(self) -> None:
        """A second complaint would hide the first."""
        silenced = [BenchError] if self._has_failed else []
        with suppress(*silenced), blaming(self._name, "cannot be closed"):
            getattr(self._plant, "close", lambda: None)()

    def _check_motion(self, state: PlantState, seconds: float) -> None:
        if self._last is None:
            askew = math.remainder(state.heading, math.tau)
            if max(abs(state.x), abs(state.y), abs(askew)) > START_SLACK:
                pose = ", ".join(f"{value:.3g}" for value in state[:3])
                raise PlantError(
                    f"its x, y and heading begin at {pose}; they are the rear axle's middle,"
                    " counted from where that starts"
                )
        elif (jump := math.dist(state[:2], self._last[:2])) > FASTEST * seconds:
            raise PlantError(f"it jumps by {jump:.3g} m in one step")
        if abs(state.speed) > FASTEST:
            raise PlantError(f"its speed is {state.speed:.3g} m/s")
        if abs(state.steer) >= math.pi / 2:
            raise PlantError(f"its steer is {state.steer:.3g}; that is the road wheels' radians")


def _complaint(name: str, when: str, error: BaseException) -> BenchError:
    cause = str(error) if isinstance(error, PlantError) else f"{type(error).__name__}: {error}"
    cause = printable(" ".join(cause.split())[:LONGEST_CAUSE]).rstrip(": ")
    places = [
        place
        for place in traceback.extract_tb(error.__traceback__)
        if not place.filename.startswith(("<", str(Path(__file__).parent)))
        and Path(place.filename).parent.name != "importlib"
        and Path(place.filename).name != "contextlib.py"
    ]
    if places and not isinstance(error, PlantError):
        # The deepest line of the plant's own file tells more than one within a library.
        place = [each for each in places if each.filename == places[0].filename][-1]
        cause += f" ({Path(place.filename).name}, line {place.lineno})"
    return BenchError(f"plant {printable(name)} {when}: {cause}")


def _plain(state: object) -> PlantState:
    """With Python's own floats, where a model may have numpy's."""
    if not isinstance(state, PlantState):
        raise PlantError(f"step returned {type(state).__name__}, not a PlantState")
    values: list[Any] = list(state)
    for index, value in enumerate(values):
        key = state._fields[index]
        if value is None and state._field_defaults[key] is None:
            continue
        if key == "gear":
            if not (isinstance(value, str) and value in GEARS):
                wanted = ", ".join(GEARS)
                raise PlantError(f"its gear is {excerpt(str(value))}, not one of {wanted}")
        elif key == "wheel_travel":
            if not hasattr(value, "__len__") or len(value) != len(PLACES):
                raise PlantError(f"its wheel_travel is {excerpt(str(value))}, not four numbers")
            values[index] = tuple([_number(key, each) for each in value])
        else:
            values[index] = _number(key, value)
    return PlantState._make(values)


def _number(key: str, value: Any) -> float:
    if isinstance(value, float | Real):
        if abs(number := float(value)) < LARGEST:
            return number
        raise PlantError(f"its {key} is {number:.3g}")
    raise PlantError(f"its {key} is {excerpt(str(value))}, not a number")
