import _ctypes
import ctypes
import json
import re
import shutil
import subprocess
from types import SimpleNamespace

import pytest

from cornu._core import ffi, lib
from cornu.files.resources import FIRMWARE_DIR
from support.monitor_cases import CASES, Watch

SOURCE = (FIRMWARE_DIR / "core/safety/monitor.c").read_text()
MUTATIONS = {
    r"(?<=[ (])when\((?!bool)": "when(false && ",
    r"input_fault\(now": "0 * input_fault(now",
    r"(?<=\] = )CORNU_REASON_(?!NONE)\w+": "CORNU_REASON_NONE",
    r"cornu_(clamp|min)\(": "UNBOUNDED(",
    r"cornu_is_finite\(target\)": "true",
    r"= true;": "= false;",
    r"\|\|": "&&",
    r"&&": "||",
}
MUTANTS = {
    f"line {SOURCE.count(chr(10), 0, found.start()) + 1}, {found[0]} at {found.start()}": (
        SOURCE[: found.start()] + replacement + SOURCE[found.end() :]
    )
    for pattern, replacement in MUTATIONS.items()
    for found in re.finditer(pattern, SOURCE)
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_monitor(case):
    case(Watch)


def failures_of(source, folder, *flags):
    """Compile a monitor on its own, and return the cases that it fails."""
    if not shutil.which("gcc"):
        pytest.skip("needs gcc")
    (folder / "monitor.c").write_text(source)
    includes = [f"-I{FIRMWARE_DIR / name}" for name in ("core", "include")]
    build = ["gcc", "-w", "-shared", "-fPIC", "-DUNBOUNDED(value,...)=(value)", *includes, *flags]
    subprocess.run([*build, "monitor.c", "-o", "monitor.so"], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "monitor.so"))
    functions = SimpleNamespace()
    for name in ("cornu_monitor_step", "cornu_monitor_rearm", "cornu_monitor_foreign_frame"):
        address = ctypes.cast(library[name], ctypes.c_void_p).value
        setattr(functions, name, ffi.cast(ffi.typeof(getattr(lib, name)), address))
    failures = []
    for case in CASES:
        try:
            case(lambda: Watch(functions))
        except AssertionError:
            failures.append(case.__name__)
    _ctypes.dlclose(library._handle)  # writes the coverage
    return failures


@pytest.mark.slow
def test_the_cases_take_every_branch_of_the_monitor(tmp_path):
    assert failures_of(SOURCE, tmp_path, "--coverage") == []
    command = [
        "gcov",
        "--branch-probabilities",
        "--json-format",
        "--stdout",
        *tmp_path.glob("*.gcda"),
    ]
    report = json.loads(subprocess.check_output(command, cwd=tmp_path))
    [lines] = [file["lines"] for file in report["files"] if file["file"] == "monitor.c"]
    branches = [(line["line_number"], branch) for line in lines for branch in line["branches"]]
    assert len(branches) > 40
    assert [number for number, branch in branches if not branch["count"]] == []


@pytest.mark.slow
@pytest.mark.parametrize("mutant", MUTANTS)
def test_taking_out_any_check_fails_a_case(mutant, tmp_path):
    assert failures_of(MUTANTS[mutant], tmp_path)
