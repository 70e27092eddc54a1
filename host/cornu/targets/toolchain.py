"""Running a C compiler, with its objects cached by the content of the sources."""

import hashlib
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cornu.errors import BenchError
from cornu.files.resources import FIRMWARE_DIR, cache_dir

PORTS_DIR = FIRMWARE_DIR / "ports"
INCLUDE_DIRS = (FIRMWARE_DIR / "include", FIRMWARE_DIR / "core", PORTS_DIR)
# With fused multiply-adds each target would round in its own way.
EXACT_FLOATS = ("-ffp-contract=off", "-fno-math-errno")
WARNINGS = ("-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Wdouble-promotion", "-Wvla")
CACHE_SECONDS = 30 * 24 * 3600


def core_sources() -> list[Path]:
    return sorted((FIRMWARE_DIR / "core").rglob("*.c"))


def port_sources(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in sorted(PORTS_DIR.glob(pattern))]


def find_program(name: str, packages: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise BenchError(f"{name} is missing; on Debian or Ubuntu: apt install {packages}")
    return path


@dataclass(frozen=True)
class Toolchain:
    prefix: str
    packages: str
    flags: tuple[str, ...]

    @property
    def is_installed(self) -> bool:
        return shutil.which(f"{self.prefix}gcc") is not None

    def run(self, tool: str, *arguments: str | Path) -> str:
        command = [find_program(self.prefix + tool, self.packages), *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
        if done.returncode != 0:
            raise BenchError(f"{self.prefix}{tool} failed: {self._cause(done.stderr)}")
        return done.stdout

    def gcc(self, *arguments: str | Path) -> None:
        includes = [f"-I{folder}" for folder in INCLUDE_DIRS]
        fixed = ["-std=c99", "-O2", *EXACT_FLOATS, *_warnings(), *includes, *self.flags]
        self.run("gcc", *fixed, *arguments)

    def objects(self, sources: Sequence[Path], *flags: str) -> list[Path]:
        """One object file for each source, compiled only if the cache lacks them."""
        settings = [self.run("gcc", "--version"), *_warnings(), *self.flags, *flags]
        inputs = [Path(__file__), *sorted(FIRMWARE_DIR.rglob("*.h")), *sources]
        folder = cache_dir() / "objects" / _digest(settings, inputs)
        names = [f"{source.parent.name}_{source.stem}.o" for source in sources]
        if not all((folder / name).is_file() for name in names):
            self._compile(dict(zip(sources, names, strict=True)), flags, folder)
        with suppress(OSError):
            folder.touch()
        return [folder / name for name in names]

    def _compile(self, names: dict[Path, str], flags: Sequence[str], folder: Path) -> None:
        """Objects enter the cache whole, so builds may run side by side or be cut short."""
        _forget_unused(folder.parent)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (
                tempfile.TemporaryDirectory(dir=folder) as scratch,
                ThreadPoolExecutor(os.cpu_count()) as pool,
            ):

                def compile_one(source: Path) -> None:
                    made = Path(scratch, names[source])
                    self.gcc(*flags, "-c", source, "-o", made)
                    made.replace(folder / made.name)

                list(pool.map(compile_one, names))
        except OSError as error:
            raise BenchError(
                f"{folder.parent}: cannot cache builds ({error.strerror}); set XDG_CACHE_HOME"
            ) from error

    def _cause(self, messages: str) -> str:
        lines = messages.splitlines() or ["no message"]
        telling = (
            line for line in lines if "error:" in line or "ld:" in line or "undefined" in line
        )
        cause = next(telling, lines[0])
        if "No such file" in cause or "cannot find" in cause:
            return f"{cause}; on Debian or Ubuntu: apt install {self.packages}"
        return cause


def _warnings() -> tuple[str, ...]:
    return (*WARNINGS, "-Werror") if os.environ.get("CORNU_WERROR") else WARNINGS


def _digest(settings: Iterable[str], files: Iterable[Path]) -> str:
    digest = hashlib.sha256("\0".join(settings).encode())
    for path in files:
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:24]


def _forget_unused(cache: Path) -> None:
    with suppress(OSError):
        for folder in cache.iterdir():
            if time.time() - folder.stat().st_mtime > CACHE_SECONDS:
                shutil.rmtree(folder)
