"""The FMU, driven through FMPy as any importer would drive it."""

import struct
import tempfile
from collections.abc import Sequence
from pathlib import Path

import fmpy
from fmpy.fmi2 import FMU2Slave

from cornu.ecu import STEP_SECONDS
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.targets.model import COLUMNS, FMU_NAME, INPUT_FRAMES, build_fmu, own_platform
from cornu_hil.rigs.rig import Rig, refuse_can_fd

_WORDS = struct.Struct("<ii")


class FmuRig(Rig):
    name = "fmu"

    def __init__(self, config: bytes) -> None:
        if (platform := own_platform()) is None:
            raise BenchError("the fmu rig runs on x86-64 Linux and Windows only")
        self._scratch = tempfile.TemporaryDirectory()
        folder = Path(self._scratch.name)
        build_fmu(config, folder, [platform])
        unpacked = fmpy.extract(folder / FMU_NAME, folder / "unpacked")
        model = fmpy.read_model_description(unpacked)
        self._inputs, self._outputs = (
            [each.valueReference for each in model.modelVariables if each.causality == causality]
            for causality in ("input", "output")
        )
        identifier = model.coSimulation.modelIdentifier
        self._fmu = FMU2Slave(guid=model.guid, unzipDirectory=unpacked, modelIdentifier=identifier)
        self._fmu.instantiate()
        self._initialise()

    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        refuse_can_fd(self.name, frames)
        if len(frames) > INPUT_FRAMES:
            raise BenchError(f"the FMU takes {INPUT_FRAMES} frames a step, and {len(frames)} came")
        values = port_values(frames, micros)
        self._fmu.setInteger(self._inputs[: len(values)], values)
        self._fmu.doStep(self._steps * STEP_SECONDS, STEP_SECONDS)
        self._steps += 1
        (count,) = self._fmu.getInteger(self._outputs[:1])
        return frames_of(self._fmu.getInteger(self._outputs[1 : 1 + count * len(COLUMNS)]), micros)

    def reset(self) -> None:
        self._fmu.reset()
        self._initialise()

    def close(self) -> None:
        self._fmu.terminate()
        self._fmu.freeInstance()
        self._scratch.cleanup()

    def _initialise(self) -> None:
        self._fmu.setupExperiment(startTime=0.0)
        self._fmu.enterInitializationMode()
        self._fmu.exitInitializationMode()
        self._steps = 0


def port_values(frames: Sequence[Frame], micros: int) -> list[int]:
    """The count, then a row for each frame."""
    return [len(frames), *(value for frame in frames for value in _row(frame, micros))]


def frames_of(rows: Sequence[int], micros: int) -> list[Frame]:
    width = len(COLUMNS)
    return [_frame(rows[start : start + width], micros) for start in range(0, len(rows), width)]


def _row(frame: Frame, micros: int) -> tuple[int, ...]:
    words = _WORDS.unpack(frame.data.ljust(_WORDS.size, b"\0"))
    return frame.id, frame.extended, frame.bus, len(frame.data), *words, micros - frame.micros


def _frame(row: Sequence[int], micros: int) -> Frame:
    id_, extended, bus, length, low, high, _age = row
    return Frame(micros, id_, _WORDS.pack(low, high)[:length], bool(extended), bus)
