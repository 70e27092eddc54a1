"""The targets that run as a process: the Linux daemon, and the core for MicroAutoBox processors."""

import shutil
import sys
from pathlib import Path

from cornu.ecu import MEMORY_BYTES
from cornu.errors import BenchError
from cornu.files.resources import FIRMWARE_DIR
from cornu.targets.toolchain import Toolchain, core_sources, port_sources

NATIVE = Toolchain("", "gcc libc6-dev", ("-fPIC", "-fvisibility=hidden"))
PPC750 = Toolchain(
    "powerpc-linux-gnu-", "gcc-powerpc-linux-gnu libc6-dev-powerpc-cross", ("-mcpu=750",)
)
CORTEX_A15 = Toolchain(
    "arm-linux-gnueabihf-", "gcc-arm-linux-gnueabihf libc6-dev-armhf-cross", ("-mcpu=cortex-a15",)
)

CONFIG_NAME = "cornu.cfg"
DAEMON_NAME = "cornu-ecu"
LOCKSTEP_NAME = "cornu-lockstep"
_MEMORY = f"-DCORNU_CORE_BYTES={MEMORY_BYTES}U"


def build_daemon(config: bytes, out: Path) -> None:
    if sys.platform != "linux":
        raise BenchError("the linux target is built on Linux only")
    sources = port_sources("linux/*.c", "diagnostics/*.c", "slcan/*.c", "process/file.c")
    objects = NATIVE.objects(core_sources()) + NATIVE.objects(sources, "-D_GNU_SOURCE", _MEMORY)
    NATIVE.gcc(*objects, "-pthread", "-lm", "-o", out / DAEMON_NAME)
    for unit in port_sources("linux/*.service"):
        shutil.copyfile(unit, out / unit.name)
    (out / CONFIG_NAME).write_bytes(config)


def build_library(toolchain: Toolchain, config: bytes, out: Path) -> None:
    """The core as a library with its headers, and a program that runs it for the bench."""
    library = out / "libcornu.a"
    toolchain.run("ar", "rcs", library, *toolchain.objects(core_sources()))
    shell = toolchain.objects(port_sources("process/*.c"), _MEMORY)
    toolchain.gcc("-static", *shell, library, "-lm", "-o", out / LOCKSTEP_NAME)
    shutil.copytree(FIRMWARE_DIR / "include", out / "include")
    (out / CONFIG_NAME).write_bytes(config)
