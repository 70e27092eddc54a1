"""A plant in an FMI 2 co-simulation FMU, whose variables are found by their names."""

import re
import shutil
from pathlib import Path
from typing import Any, NamedTuple

import fmpy
from fmpy.fmi2 import FMU2Slave

from cornu.errors import InputError
from cornu_hil.world.plant import GEARS, PLACES, PlantSetup, PlantState, Requests

NEEDED_INPUTS = ("steering_request", "speed_request", "gear_request")
OTHER_INPUTS = ("steering_active", "brake_request", "driver_torque")
NEEDED_OUTPUTS = ("x", "y", "heading", "speed", "steer")
TRAVELS = tuple(f"wheel_travel_{place}" for place in PLACES)
OTHER_OUTPUTS = (*(key for key in PlantState._fields[5:] if key != "wheel_travel"), *TRAVELS)
ACCESSORS = {"Real": "Real", "Integer": "Integer", "Enumeration": "Integer", "Boolean": "Boolean"}


class Description(NamedTuple):
    model: Any
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    parameters: dict[str, Any]


def describe(file: Path) -> Description:
    """Read the FMU's variables, and refuse one that cannot serve."""
    if not file.is_file():
        raise InputError(f"plant {file}: no such file")
    try:
        model = fmpy.read_model_description(file, validate=False)
        platforms = fmpy.supported_platforms(file)
    except Exception as error:
        raise InputError(
            f"plant {file}: not an FMU ({' '.join(str(error).split())[:200]})"
        ) from error
    if model.fmiVersion != "2.0" or model.coSimulation is None:
        raise InputError(f"plant {file}: export it as an FMI 2.0 co-simulation FMU")
    if fmpy.platform not in platforms:
        raise InputError(f"plant {file}: it has no binary for {fmpy.platform}")

    def named(
        causality: str, names: tuple[str, ...], needed: tuple[str, ...] = ()
    ) -> dict[str, Any]:
        variables = {
            _plain(variable.name): variable
            for variable in reversed(model.modelVariables)
            if variable.causality == causality and variable.type in ACCESSORS
        }
        if missing := [name for name in needed if _plain(name) not in variables]:
            raise InputError(f"plant {file}: it lacks the {causality} {', '.join(missing)}")
        return {
            name: variables[_plain(name)] for name in needed + names if _plain(name) in variables
        }

    outputs = named("output", OTHER_OUTPUTS, NEEDED_OUTPUTS)
    if outputs.keys() & TRAVELS:
        named("output", (), TRAVELS)
    dimensions = ("wheelbase", "track", "steering_ratio", "max_steer", "max_steer_rate")
    return Description(
        model, named("input", OTHER_INPUTS, NEEDED_INPUTS), outputs, named("parameter", dimensions)
    )


def _plain(name: str) -> str:
    """`Car.SteeringAngle` answers to `steering_angle`."""
    return re.sub(r"[^a-z0-9]", "", name.rpartition(".")[2].lower())


class FmuPlant:
    def __init__(self, file: Path, setup: PlantSetup) -> None:
        model, self._inputs, self._outputs, parameters = describe(file)
        self._folder = fmpy.extract(file)
        try:
            self._fmu = FMU2Slave(
                guid=model.guid,
                unzipDirectory=self._folder,
                modelIdentifier=model.coSimulation.modelIdentifier,
                instanceName="plant",
            )
            self._fmu.instantiate()
            self._fmu.setupExperiment(startTime=0.0)
            for name, variable in parameters.items():
                self._set(variable, getattr(setup.vehicle, name))
            self._fmu.enterInitializationMode()
            self._fmu.exitInitializationMode()
        except BaseException:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise
        self._steps = 0
        self._angle = 0.0

    def step(self, requests: Requests, seconds: float) -> PlantState:
        if requests.steering_angle is not None:
            self._angle = requests.steering_angle
        given = {
            "steering_request": self._angle,
            "steering_active": requests.steering_angle is not None,
            "speed_request": 0.0 if requests.brake else requests.speed,
            "gear_request": GEARS.index(requests.gear),
            "brake_request": requests.brake,
            "driver_torque": requests.driver_torque,
        }
        for name, variable in self._inputs.items():
            self._set(variable, given[name])
        self._fmu.doStep(self._steps * seconds, seconds)
        self._steps += 1

        values = {name: self._get(variable) for name, variable in self._outputs.items()}
        if TRAVELS[0] in values:
            values["wheel_travel"] = tuple(values.pop(name) for name in TRAVELS)
        if "gear" in values:
            values["gear"] = dict(enumerate(GEARS)).get(values["gear"], str(values["gear"]))
        return PlantState(**values)

    def close(self) -> None:
        self._fmu.freeInstance()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _set(self, variable: Any, value: float) -> None:
        kind = ACCESSORS[variable.type]
        number = float(value) if kind == "Real" else round(value)
        getattr(self._fmu, f"set{kind}")([variable.valueReference], [number])

    def _get(self, variable: Any) -> Any:
        return getattr(self._fmu, f"get{ACCESSORS[variable.type]}")([variable.valueReference])[0]
