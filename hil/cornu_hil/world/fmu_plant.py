"""A plant in an FMI 2 co-simulation FMU, whose variables are found by their names."""

import math
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, chdir, contextmanager
from ctypes import byref
from pathlib import Path
from typing import Any, NamedTuple

import fmpy
from fmpy import fmi2
from fmpy.fmi1 import FMICallException, printLogMessage
from fmpy.logging import addLoggerProxy

from cornu.errors import InputError
from cornu_hil.world.plant import GEARS, PLACES, PlantSetup, PlantState, Requests
from cornu_hil.world.plant_guard import PlantError

NEEDED_INPUTS = ("steering_request", "gear_request")
OTHER_INPUTS = (
    *("speed_request", "accelerator_request", "accelerator_active", "brake_request"),
    *("steering_active", "driver_torque", "by_driver"),
)
NEEDED_OUTPUTS = PlantState._fields[:5]
TRAVELS = tuple(f"wheel_travel_{place}" for place in PLACES)
OTHER_OUTPUTS = (*(key for key in PlantState._fields[5:] if key != "wheel_travel"), *TRAVELS)
DIMENSIONS = ("wheelbase", "track", "steering_ratio", "max_steer", "max_steer_rate")
PARAMETERS = (*(f"vehicle_{key}" for key in DIMENSIONS), "start_steer", "seed")
ACCESSORS = {"Real": "Real", "Integer": "Integer", "Enumeration": "Integer", "Boolean": "Boolean"}
UNITS = {"deg": math.pi / 180, "deg/s": math.pi / 180, "km/h": 1 / 3.6, "mm": 1e-3, "%": 0.01}


class Variable(NamedTuple):
    reference: int
    accessor: str
    unit: float  # in SI units


class Description(NamedTuple):
    file: Path
    guid: str
    identifier: str
    inputs: dict[str, Variable]
    outputs: dict[str, Variable]
    parameters: dict[str, Variable]


def describe(file: Path) -> Description:
    """Read the FMU's variables, and refuse one that cannot serve."""
    if not file.is_file():
        raise InputError(f"plant {file}: no such file")
    try:
        model = fmpy.read_model_description(file, validate=False)
        platforms = fmpy.supported_platforms(file)
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"plant {file}: not an FMU ({cause})") from error
    if model.fmiVersion != "2.0" or model.coSimulation is None:
        raise InputError(f"plant {file}: export it as an FMI 2.0 co-simulation FMU")
    if fmpy.platform not in platforms:
        raise InputError(f"plant {file}: it has no binary for {fmpy.platform}")
    try:
        inputs = _find(model, "input", NEEDED_INPUTS, OTHER_INPUTS)
        if "accelerator_request" not in inputs:
            _find(model, "input", ["speed_request"])
        outputs = _find(model, "output", NEEDED_OUTPUTS, OTHER_OUTPUTS)
        if outputs.keys() & TRAVELS:
            _find(model, "output", TRAVELS)
        parameters = _find(model, "parameter", (), PARAMETERS)
    except PlantError as error:
        raise InputError(f"plant {file}: {error}") from None
    identifier = model.coSimulation.modelIdentifier
    return Description(file, model.guid, identifier, inputs, outputs, parameters)


def _find(
    model: Any, causality: str, needed: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Variable]:
    """`SteeringAngle` answers to `steering_angle`. So does `Car.SteeringAngle`, failing that."""
    whole: dict[str, list[Any]] = {}
    last_part: dict[str, list[Any]] = {}
    for each in model.modelVariables:
        if each.causality == causality and each.type in ACCESSORS:
            whole.setdefault(_plain(each.name), []).append(each)
            last_part.setdefault(_plain(each.name.rpartition(".")[2]), []).append(each)
    if missing := [name for name in needed if _plain(name) not in whole | last_part]:
        raise PlantError(f"it lacks the {causality} {', '.join(missing)}")
    found = {}
    for name in (*needed, *optional):
        if matches := whole.get(_plain(name)) or last_part.get(_plain(name)):
            first = matches[0]
            if rivals := [each for each in matches if each.valueReference != first.valueReference]:
                raise PlantError(f"{first.name} and {rivals[0].name} could both be {name}")
            unit = first.unit or getattr(first.declaredType, "unit", "")
            found[name] = Variable(first.valueReference, ACCESSORS[first.type], UNITS.get(unit, 1))
    return found


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _log(environment: Any, name: bytes, status: int, category: bytes, text: bytes) -> None:
    if name == b"cornu":  # the ECU's own FMU, as a rig
        printLogMessage(environment, name, status, category, text)
    elif status != fmi2.fmi2OK:
        _complaints[:] = [(text or b"").decode(errors="replace")]


# FMPy's proxy fills in a message's printf arguments. It serves one logger in the whole process.
_complaints: list[str] = []
_LOGGER = fmi2.fmi2CallbackLoggerTYPE(_log)
_CALLBACKS = fmi2.fmi2CallbackFunctions(
    _LOGGER, fmi2.defaultCallbacks.allocateMemory, fmi2.defaultCallbacks.freeMemory
)
addLoggerProxy(byref(_CALLBACKS))


class FmuPlant:
    def __init__(self, description: Description, setup: PlantSetup) -> None:
        self._inputs, self._outputs = description.inputs, description.outputs
        self._steps = 0
        self._angle = setup.vehicle.wheel_angle(setup.steer)  # where the wheel is
        self._wheel_angle = setup.vehicle.wheel_angle
        self._status = fmi2.fmi2OK  # the worst so far
        if setup.steer and "start_steer" not in description.parameters:
            raise PlantError("it lacks the parameter start_steer, which this scenario needs")
        given = {f"vehicle_{key}": getattr(setup.vehicle, key) for key in DIMENSIONS}
        given |= {"start_steer": setup.steer, "seed": setup.seed % 2**31}

        with ExitStack() as undo, self._calling():
            folder = fmpy.extract(description.file)
            undo.callback(shutil.rmtree, folder, ignore_errors=True)
            with chdir(Path.cwd()):  # FMPy goes to the binary, and stays if that does not load
                self._fmu = fmi2.FMU2Slave(
                    guid=description.guid,
                    unzipDirectory=folder,
                    modelIdentifier=description.identifier,
                    instanceName="plant",
                )
            self._fmu.instantiate(callbacks=_CALLBACKS)
            undo.callback(self._free)
            self._fmu.setupExperiment(startTime=0.0)
            for name, variable in description.parameters.items():
                self._set(variable, given[name])
            self._fmu.enterInitializationMode()
            self._fmu.exitInitializationMode()
            self._undo = undo.pop_all()

    def step(self, requests: Requests, seconds: float) -> PlantState:
        given = self._inputs_for(requests)
        with self._calling():
            for name, variable in self._inputs.items():
                self._set(variable, given[name])
            self._fmu.doStep(self._steps * seconds, seconds)
            values: dict[str, Any] = {name: self._get(each) for name, each in self._outputs.items()}
        self._steps += 1

        if TRAVELS[0] in values:
            values["wheel_travel"] = tuple(values.pop(name) for name in TRAVELS)
        if "gear" in values:
            values["gear"] = dict(enumerate(GEARS)).get(values["gear"], values["gear"])
        self._angle = values.get("steering_angle", self._wheel_angle(values["steer"]))
        return PlantState(**values)

    def close(self) -> None:
        with self._undo, self._calling():
            if self._status == fmi2.fmi2OK:
                self._fmu.terminate()

    def _inputs_for(self, requests: Requests) -> dict[str, float]:
        by_pedals = requests.accelerator is not None
        if by_pedals:
            needed = ["accelerator_request", "brake_request"]
        else:
            needed = [] if requests.brake else ["speed_request"]
        if missing := [name for name in needed if name not in self._inputs]:
            raise PlantError(f"it lacks the input {', '.join(missing)}, which this run needs")
        angle = requests.steering_angle
        return {
            "steering_request": self._angle if angle is None else angle,
            "steering_active": angle is not None,
            "gear_request": GEARS.index(requests.gear),
            "speed_request": 0.0 if requests.brake or by_pedals else requests.speed,
            "accelerator_request": requests.accelerator or 0.0,
            "accelerator_active": by_pedals,
            "brake_request": requests.brake,
            "driver_torque": requests.driver_torque,
            "by_driver": requests.by_driver,
        }

    @contextmanager
    def _calling(self) -> Iterator[None]:
        """A failure is told in the FMU's own words, if it has logged any."""
        _complaints.clear()
        try:
            yield
        except PlantError:
            raise
        except Exception as error:
            self._status = error.status if isinstance(error, FMICallException) else fmi2.fmi2Error
            raise PlantError(": ".join([str(error).rstrip("."), *_complaints])) from error

    def _free(self) -> None:
        if self._status != fmi2.fmi2Fatal:  # after which the standard allows no call at all
            self._fmu.freeInstance()

    def _set(self, variable: Variable, value: float) -> None:
        number = value / variable.unit
        setter = getattr(self._fmu, f"set{variable.accessor}")
        setter([variable.reference], [number if variable.accessor == "Real" else round(number)])

    def _get(self, variable: Variable) -> float:
        (number,) = getattr(self._fmu, f"get{variable.accessor}")([variable.reference])
        return float(number) * variable.unit
