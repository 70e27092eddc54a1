"""What can be checked of Windows on Linux: its compilers' options, and doing without POSIX."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from codegen import binding

pytestmark = pytest.mark.targets

ROOT = Path(__file__).parents[2]
CMAKE = shutil.which("cmake", path=Path(sys.executable).parent) or "cmake"


@pytest.fixture
def clang_cl(tmp_path):
    """Clang takes Microsoft's options and target when it is called by this name."""
    (tmp_path / "clang-cl").symlink_to(Path(shutil.which("clang")).resolve())
    return tmp_path / "clang-cl"


def test_the_core_compiles_with_microsofts_options_and_is_given_none_of_gccs(tmp_path, clang_cl):
    declared = {
        "math.h": "float sqrtf(float); float fabsf(float);",
        "string.h": "#include <stddef.h>\n"
        "void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);\n"
        "void *memset(void *, int, size_t); int memcmp(const void *, const void *, size_t);",
    }
    for name, text in declared.items():  # in place of the Windows SDK
        (tmp_path / name).write_text(text)
    settings = {
        "CMAKE_SYSTEM_NAME": "Windows",
        "CMAKE_C_COMPILER": clang_cl,
        "CMAKE_C_COMPILER_FORCED": "ON",  # there is nothing to link with
        "CMAKE_C_FLAGS": f"-I{tmp_path} -Werror=unknown-argument",
        "CORNU_EXTENSION": "OFF",
        "CORNU_WERROR": "ON",
    }
    build = tmp_path / "build"
    defines = [f"-D{name}={value}" for name, value in settings.items()]
    subprocess.run([CMAKE, "-S", ROOT, "-B", build, *defines], check=True)
    subprocess.run([CMAKE, "--build", build], check=True)
    assert len(list(build.rglob("*.c.obj"))) == len(list((ROOT / "firmware/core").rglob("*.c")))


def test_the_extensions_declarations_are_the_same_from_microsofts_preprocessor(clang_cl):
    folders = [ROOT / "firmware/include", ROOT / "firmware/core"]
    source = '#include "cornu/plan.h"\n#include "supervisor/ecu_state.h"\n'
    microsoft, gnu = (
        binding.declarations(binding.preprocess(str(compiler), source, folders))
        for compiler in (clang_cl, "gcc")
    )
    assert "cornu_step" in microsoft and microsoft == gnu


def test_every_module_imports_and_the_usual_commands_run_without_posix(tmp_path):
    commands = [
        "plan parallel --plot plan.png",
        "run parallel --out run",
        "replay run/bus.log --vehicle run/vehicle.toml --out replay",
        "convert run/bus.log bus.asc",
        "inspect bus.asc --vehicle reference",
        "campaign --runs 1 --jobs 1 --out campaign",
        "build simulink --out block",
    ]
    script = ROOT / "tests/support/without_posix.py"
    python = sys.executable, "-X", "warn_default_encoding", "-P"
    subprocess.run([*python, script, *commands], cwd=tmp_path, check=True)
    assert (tmp_path / "campaign/report.html").exists() and (tmp_path / "block").exists()
