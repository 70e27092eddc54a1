"""The FMU and the S-function, as `cornu build` hands them to an importer."""

import ctypes
import re
import subprocess
import zipfile
from pathlib import Path

import pytest

import cornu_hil
from cornu.config import compile_config
from cornu.targets.model import COLUMNS, INPUT_FRAMES, OUTPUT_FRAMES
from cornu.vehicle import Vehicle
from cornu_hil.rigs.rig import Rig

pytestmark = pytest.mark.targets
fmpy = pytest.importorskip("fmpy")

from fmpy.validation import validate_fmu  # noqa: E402

from cornu_hil.rigs.fmu import FmuRig, frames_of, port_values  # noqa: E402

STAND_INS = Path(__file__).parents[1] / "support/simulink"


def compiled(folder, names, include):
    """As an importer would: the listed files, and no include path of Cornu's."""
    command = ["gcc", "-std=c99", "-shared", "-fPIC", "-Wl,--no-undefined", f"-I{include}"]
    subprocess.run([*command, *names, "-lm", "-o", "block.so"], cwd=folder, check=True)
    return ctypes.CDLL(str(folder / "block.so"))


class SFunctionRig(Rig):
    name = "simulink"

    def __init__(self, model):
        self.model = model
        model.model_start()
        self.input, self.output = ((ctypes.c_int32 * model.model_width(port))() for port in (0, 1))

    def exchange(self, frames, micros):
        values = port_values(frames, micros)
        self.input[: len(values)] = values
        self.model.model_step(self.input, self.output)
        return frames_of(self.output[1 : 1 + self.output[0] * len(COLUMNS)], micros)

    def reset(self):
        raise NotImplementedError

    def close(self):
        self.model.model_stop()


def test_the_fmu_is_valid_runs_alone_and_rebuilds_from_its_sources(cli, tmp_path):
    assert cli("build", "fmu", "--out", tmp_path).returncode == 0
    fmu = str(tmp_path / "cornu.fmu")
    assert validate_fmu(fmu) == []
    assert 0x60A in fmpy.simulate_fmu(fmu, stop_time=0.1, output_interval=0.01)["tx.frame[1].id"]
    with pytest.raises(Exception, match="fmi2DoStep failed"):
        fmpy.simulate_fmu(fmu, stop_time=0.1, output_interval=0.02)

    zipfile.ZipFile(fmu).extractall(tmp_path)
    dump = ["x86_64-w64-mingw32-objdump", "-p", tmp_path / "binaries/win64/cornu.dll"]
    windows = subprocess.check_output(dump, text=True)
    assert len(set(re.findall(r"\] (fmi2\w+)", windows))) == 34  # all of co-simulation
    assert set(re.findall(r"DLL Name: (\S+)", windows)) == {"KERNEL32.dll", "msvcrt.dll"}

    (sources,) = fmpy.read_model_description(fmu).buildConfigurations[0].sourceFileSets
    headers = Path(fmpy.__file__).parent / "c-code"
    assert compiled(tmp_path / "sources", sources.sourceFiles, headers).fmi2DoStep


def test_the_fmu_has_no_status_and_says_so_as_fmi_2_asks():
    with FmuRig(compile_config(Vehicle())) as rig:
        library = ctypes.CDLL(rig._fmu.dll._name)
        component, value = ctypes.c_void_p(rig._fmu.component), ctypes.c_double()
        for kind in ("", "Real", "Integer", "Boolean", "String"):
            assert (
                library[f"fmi2Get{kind}Status"](component, 0, ctypes.byref(value)) == 2
            )  # Discard


def test_the_s_function_parks_under_a_stand_in_for_simulink(cli, tmp_path):
    assert cli("build", "simulink", "--out", tmp_path).returncode == 0
    with SFunctionRig(compiled(tmp_path, tmp_path.glob("*.c"), STAND_INS)) as rig:
        assert len(rig.input) == 1 + INPUT_FRAMES * len(COLUMNS)
        assert len(rig.output) == 1 + OUTPUT_FRAMES * len(COLUMNS)
        verdict = cornu_hil.run("parallel", rig=rig).verdict
    assert verdict.passed and verdict.outcome == "parked"
