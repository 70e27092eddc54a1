"""Build the example FMU with the C compiler: python examples/fmu_plant/build.py bicycle.fmu"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import fmpy

SOURCES = Path(__file__).parent
FMI_HEADERS = Path(fmpy.__file__).parent / "c-code"

fmu = sys.argv[1] if len(sys.argv) > 1 else "bicycle.fmu"
with tempfile.TemporaryDirectory() as scratch:
    library = Path(scratch) / f"bicycle{fmpy.sharedLibraryExtension}"
    options = ["-shared", "-fPIC", "-O2", f"-I{FMI_HEADERS}", "-o", library]
    subprocess.run(["cc", *options, *SOURCES.glob("*.c"), "-lm"], check=True)
    with zipfile.ZipFile(fmu, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(SOURCES / "modelDescription.xml", "modelDescription.xml")
        archive.write(library, f"binaries/{fmpy.platform}/{library.name}")
print(f"cornu run parallel --plant {fmu}")
