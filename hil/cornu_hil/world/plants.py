"""The plants by name."""

import os
import sys
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from cornu.errors import BenchError, InputError, excerpt
from cornu.files.schema import suggestion
from cornu_hil.world.kinematic import KinematicPlant
from cornu_hil.world.plant import Plant, PlantSetup
from cornu_hil.world.plant_guard import GuardedPlant, PlantMaker, blaming

PlantChoice = str | os.PathLike[str] | PlantMaker
"""A built-in name, `module:Class`, `file.py:Class`, an FMU's file, or a plant's class."""

BUILT_IN = ("kinematic", "mujoco")


def make_plant(choice: PlantChoice, setup: PlantSetup) -> Plant:
    maker = find_plant(choice)
    if maker is KinematicPlant:
        return maker(setup)
    return GuardedPlant(plant_name(choice), maker, setup)


def plant_name(choice: PlantChoice) -> str:
    if isinstance(choice, partial):
        return plant_name(choice.func)
    if callable(choice):
        return getattr(choice, "__name__", type(choice).__name__)
    name = os.fspath(choice).strip()
    return name.lower() if name.lower() in BUILT_IN else name


def find_plant(choice: PlantChoice) -> PlantMaker:
    if callable(choice):
        return choice
    if not isinstance(choice, str | os.PathLike):
        raise InputError(f"plant {type(choice).__name__}: give its class; each run makes its own")
    name = plant_name(choice)
    if name == "kinematic":
        return KinematicPlant
    if name == "mujoco":
        _require("mujoco", "mujoco", name)
        from cornu_hil.world.rigid_body import MujocoPlant

        return MujocoPlant
    if name.lower().endswith(".fmu"):
        _require("fmpy", "fmu", name)
        from cornu_hil.world.fmu_plant import FmuPlant, describe

        return partial(FmuPlant, describe(Path(name)))
    if name.endswith(".py"):
        raise InputError(f"plant {name}: name its class too, as in {name}:MyCar")
    if ":" not in name:
        hint = suggestion(name.lower(), BUILT_IN).rstrip(".")
        raise InputError(
            f"there is no plant {excerpt(name)}; {hint}{'' if hint.endswith('?') else '.'}"
            " Your own is module:Class, file.py:Class or an .fmu file"
        )
    return _users_class(name)


def _require(module: str, extra: str, plant: str) -> None:
    if find_spec(module) is None:
        raise BenchError(
            f"the plant {plant} needs {module}; install it: pip install 'cornu[{extra}]'"
        )


def _users_class(name: str) -> PlantMaker:
    source, _, attribute = name.rpartition(":")
    if source.endswith(".py") and not Path(source).is_file():
        raise InputError(f"plant {name}: no such file")
    with blaming(name, "cannot be loaded"):
        if source.endswith(".py"):
            file = Path(source).resolve()
            module = _import_file(file, file.read_bytes())
        else:
            _search_last(Path.cwd())
            module = import_module(source)
    maker: PlantMaker | None = getattr(module, attribute, None)
    if not callable(maker):
        raise InputError(f"plant {name}: {source} has no class {excerpt(attribute)}")
    return maker


@cache
def _import_file(file: Path, text: bytes) -> ModuleType:
    """Once for each version of its text, so that an edit counts in a process that lives on."""
    _search_last(file.parent)
    spec = spec_from_file_location(f"cornu_plant_{file.stem}", file)
    assert spec is not None
    sys.modules[spec.name] = module = module_from_spec(spec)
    exec(compile(text, file, "exec", dont_inherit=True), vars(module))
    return module


def _search_last(folder: Path) -> None:
    """A user's modules are found as under `python`, but never in place of installed ones."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
