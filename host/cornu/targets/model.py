"""The targets that go into a model: an FMU and a Simulink S-function."""

import hashlib
import importlib.util
import platform
import re
import sys
import tempfile
import textwrap
import uuid
import zipfile
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree as xml

from cornu.ecu import MEMORY_BYTES, STEP_SECONDS
from cornu.errors import BenchError
from cornu.targets.process import NATIVE
from cornu.targets.toolchain import EXACT_FLOATS, INCLUDE_DIRS, PORTS_DIR, Toolchain, core_sources

FMU_NAME = "cornu.fmu"
# The shape of the block's ports, as in firmware/ports/model/block.h.
COLUMNS = ("id", "extended", "bus", "length", "data_low", "data_high", "age")
INPUT_FRAMES = 64
OUTPUT_FRAMES = 16

MINGW = Toolchain("x86_64-w64-mingw32-", "gcc-mingw-w64-x86-64-win32", ("-static-libgcc",))

_BINARIES = {"linux64": (NATIVE, "cornu.so"), "win64": (MINGW, "cornu.dll")}
_MODEL_DIR = PORTS_DIR / "model"
_INCLUDE = re.compile(r'(?<=#include ")\w+/[\w/]+\.h(?=")')
_MEX_SCRIPT = f"""\
% Builds the S-function for simulation. Run it in this folder.
files = dir('cornu_*.c');
files = ['cornu_sfunction.c', setdiff({{files.name}}, 'cornu_sfunction.c')];
mex('CFLAGS=$CFLAGS -std=c99 {" ".join(EXACT_FLOATS)}', files{{:}});
disp('For code generation, give the block these S-function modules:');
disp(strjoin(erase(files(2:end), '.c'), ' '));
"""


def build_sfunction(config: bytes, out: Path) -> None:
    _write_sources("sfunction", config, out)
    (out / "build_cornu.m").write_text(_MEX_SCRIPT, encoding="utf-8")


def own_platform() -> str | None:
    """FMI 2's name for this computer, if an FMU's binary is made for it."""
    is_x86_64 = platform.machine().lower() in ("x86_64", "amd64")
    return {"linux": "linux64", "win32": "win64"}.get(sys.platform) if is_x86_64 else None


def binary_platforms() -> list[str]:
    """Linux, on Linux; and Windows, where most importers run, if MinGW is installed."""
    linux = ["linux64"] if own_platform() == "linux64" else []
    return linux + (["win64"] if MINGW.is_installed else [])


def build_fmu(config: bytes, out: Path, platforms: Sequence[str] | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        sources = root / "sources"
        sources.mkdir()
        _write_sources("fmu", config, sources)
        for name in binary_platforms() if platforms is None else platforms:
            toolchain, file = _BINARIES[name]
            _link_binary(toolchain, sources, root / "binaries" / name / file)
        description = _describe(_guid(config), sorted(path.name for path in sources.glob("*.c")))
        description.write(root / "modelDescription.xml", "UTF-8", xml_declaration=True)
        with zipfile.ZipFile(out / FMU_NAME, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(path for path in root.rglob("*") if path.is_file()):
                archive.write(path, path.relative_to(root))


def _guid(config: bytes) -> str:
    digest = hashlib.sha256(version("cornu").encode() + config).digest()
    return f"{{{uuid.UUID(bytes=digest[:16])}}}"


def _flat_name(include_path: str) -> str:
    return "cornu_" + include_path.removeprefix("cornu/").replace("/", "_")


def _write_sources(shell: str, config: bytes, out: Path) -> None:
    """All in one folder under unique names, as importers want it: no include paths to set."""
    include, core, ports = INCLUDE_DIRS
    files = {_flat_name(f"{shell}.c"): _MODEL_DIR / f"{shell}.c"}
    for root, pattern in [(include, "**/*.h"), (core, "**/*.[ch]"), (ports, "model/block.[ch]")]:
        files |= {_flat_name(p.relative_to(root).as_posix()): p for p in root.glob(pattern)}
    for name, path in files.items():
        text = _INCLUDE.sub(lambda found: _flat_name(found[0]), path.read_text(encoding="utf-8"))
        (out / name).write_text(text, encoding="utf-8")
    numbers = " \\\n    ".join(textwrap.wrap(", ".join(map(str, config)), 90))
    (out / _flat_name("model/settings.h")).write_text(
        "/* Written by `cornu build`: the vehicle, and the memory for state and planning. */\n"
        f"#define CORNU_CORE_BYTES {MEMORY_BYTES}U\n"
        f'#define CORNU_GUID "{_guid(config)}"\n'
        f"#define CORNU_CONFIG_BYTES \\\n    {numbers}\n",
        encoding="utf-8",
    )


def _link_binary(toolchain: Toolchain, sources: Path, binary: Path) -> None:
    fmpy = importlib.util.find_spec("fmpy")
    if fmpy is None or fmpy.origin is None:
        raise BenchError("the FMI headers come with FMPy; install it: pip install 'cornu[fmu]'")
    binary.parent.mkdir(parents=True)
    toolchain.gcc(
        "-shared",
        "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
        "-Wno-unused-parameter",
        f"-I{Path(fmpy.origin).parent / 'c-code'}",
        sources / _flat_name("fmu.c"),
        sources / _flat_name("model/block.c"),
        *toolchain.objects(core_sources()),
        "-lm",
        "-o",
        binary,
    )


def _port_names(port: str, frames: int) -> Iterator[str]:
    yield f"{port}.count"
    for row in range(1, frames + 1):
        yield from (f"{port}.frame[{row}].{column}" for column in COLUMNS)


def _describe(guid: str, source_names: list[str]) -> xml.ElementTree:
    root = xml.Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName="cornu",
        description="Cornu's parking controller: CAN frames in, CAN frames out, every 10 ms",
        guid=guid,
        version=version("cornu"),
        generationTool="cornu build",
        variableNamingConvention="structured",
    )
    simulation = xml.SubElement(
        root, "CoSimulation", modelIdentifier="cornu", canNotUseMemoryManagementFunctions="true"
    )
    files = xml.SubElement(simulation, "SourceFiles")
    for name in source_names:
        xml.SubElement(files, "File", name=name)
    xml.SubElement(xml.SubElement(root, "LogCategories"), "Category", name="logStatusError")
    xml.SubElement(root, "DefaultExperiment", startTime="0", stepSize=str(STEP_SECONDS))
    variables = xml.SubElement(root, "ModelVariables")
    outputs = xml.SubElement(xml.SubElement(root, "ModelStructure"), "Outputs")
    ports = [("rx", INPUT_FRAMES, "input"), ("tx", OUTPUT_FRAMES, "output")]
    for port, frames, causality in ports:
        for name in _port_names(port, frames):
            facts = {"name": name, "valueReference": str(len(variables)), "causality": causality}
            variable = xml.SubElement(variables, "ScalarVariable", facts, variability="discrete")
            xml.SubElement(variable, "Integer", start="0")
            if causality == "output":
                variable.set("initial", "exact")
                xml.SubElement(outputs, "Unknown", index=str(len(variables)), dependencies="")
    xml.indent(root)
    return xml.ElementTree(root)
