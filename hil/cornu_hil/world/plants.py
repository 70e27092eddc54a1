"""The plants by name, and the guard around one that a user brings."""

import math
import os
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from numbers import Real
from pathlib import Path

from cornu.errors import BenchError, CornuError, InputError, excerpt
from cornu.files.schema import suggestion
from cornu_hil.world.kinematic import KinematicPlant
from cornu_hil.world.plant import GEARS, PLACES, Plant, PlantSetup, PlantState, Requests

PlantMaker = Callable[[PlantSetup], Plant]
PlantChoice = str | os.PathLike[str] | PlantMaker
"""A built-in name, `module:Class`, `file.py:Class`, an FMU's file, or a plant's class."""

BUILT_IN = ("kinematic", "mujoco")


def make_plant(choice: PlantChoice, setup: PlantSetup) -> Plant:
    maker = find_plant(choice)
    return (
        maker(setup) if maker is KinematicPlant else GuardedPlant(plant_name(choice), maker, setup)
    )


def plant_name(choice: PlantChoice) -> str:
    if callable(choice):
        return getattr(choice, "__qualname__", type(choice).__name__)
    return os.fspath(choice)


def find_plant(choice: PlantChoice) -> PlantMaker:
    if callable(choice):
        return choice
    if not isinstance(choice, str | os.PathLike):
        raise InputError(f"plant {type(choice).__name__}: give its class; each run makes its own")
    name = os.fspath(choice).strip()
    if name.lower() == "kinematic":
        return KinematicPlant
    if name.lower() == "mujoco":
        _require("mujoco", "mujoco", "mujoco")
        from cornu_hil.world.rigid_body import MujocoPlant

        return MujocoPlant
    if name.lower().endswith(".fmu"):
        _require("fmpy", "fmu", name)
        from cornu_hil.world.fmu_plant import FmuPlant, describe

        describe(Path(name))
        return partial(FmuPlant, Path(name))
    if ":" not in name:
        raise InputError(
            f"there is no plant {excerpt(name)}; {suggestion(name.lower(), BUILT_IN)}"
            " Your own is module:Class, file.py:Class or an .fmu file"
        )
    return _users_class(name)


def _require(module: str, extra: str, plant: str) -> None:
    if find_spec(module) is None:
        raise BenchError(
            f"the plant {plant} needs {module}; install it: pip install 'cornu[{extra}]'"
        )


@cache
def _users_class(name: str) -> PlantMaker:
    source, _, attribute = name.rpartition(":")
    with _blaming(name, "cannot be loaded"):
        if source.endswith(".py"):
            names = runpy.run_path(source)
        else:
            if "" not in sys.path:  # as under `python -m`, but after what is installed
                sys.path.append("")
            names = vars(import_module(source))
    if not callable(maker := names.get(attribute)):
        raise InputError(f"plant {name}: {source} has no class {excerpt(attribute)}")
    return maker


@contextmanager
def _blaming(name: str, when: str) -> Iterator[None]:
    try:
        yield
    except CornuError:
        raise
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        is_users = place.filename != __file__ and not place.filename.startswith("<")
        where = f" ({Path(place.filename).name}, line {place.lineno})" if is_users else ""
        what = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        raise BenchError(f"plant {name} {when}: {what}{where}") from error


class GuardedPlant:
    """Whatever goes wrong in the plant ends the run with one line that names it."""

    def __init__(self, name: str, maker: PlantMaker, setup: PlantSetup) -> None:
        self._name = name
        self._seconds = 0.0
        with _blaming(name, "cannot be made"):
            self._plant = maker(setup)

    def step(self, requests: Requests, seconds: float) -> PlantState:
        when = f"failed at {self._seconds:.2f} s"
        self._seconds += seconds
        with _blaming(self._name, when):
            state = self._plant.step(requests, seconds)
        if flaw := _flaw(state):
            raise BenchError(f"plant {self._name} {when}: {flaw}")
        return state

    def close(self) -> None:
        with _blaming(self._name, "cannot be closed"):
            getattr(self._plant, "close", lambda: None)()


def _flaw(state: object) -> str | None:
    if not isinstance(state, PlantState):
        return f"step returned {type(state).__name__}, not a PlantState"
    for key, value in zip(state._fields, state, strict=True):
        if value is None and PlantState._field_defaults[key] is None:
            continue
        if key == "gear":
            is_sound, wanted = value in GEARS, f"one of {', '.join(GEARS)}"
        elif key == "wheel_travel":
            travels = value if isinstance(value, tuple | list) else ()
            is_sound = len(travels) == len(PLACES) and all(map(_is_number, travels))
            wanted = "a tuple of four numbers"
        else:
            is_sound, wanted = _is_number(value), "a finite number"
        if not is_sound:
            return f"its {key} is {excerpt(str(value))}, not {wanted}"
    return None


def _is_number(value: object) -> bool:
    return isinstance(value, float | Real) and math.isfinite(value)
