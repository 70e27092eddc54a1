"""The Linux daemon, in real time, over slcan on a pseudo-terminal."""

import ctypes
import signal
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import IO, Self, cast

from cornu.bus.adapter import CanBus
from cornu.bus.binding.resolve import bind
from cornu.config import compile_config
from cornu.errors import BenchError
from cornu.targets.process import CONFIG_NAME, DAEMON_NAME, build_daemon
from cornu.vehicle import Vehicle
from cornu_hil.rigs.real_time import RealTimeRig

STOP_SECONDS = 10.0
PR_SET_PDEATHSIG = 1  # so that a bench which is killed leaves no daemon behind


class Daemon:
    """cornu-ecu, built and running. `faults` is the file that keeps its faults."""

    def __init__(self, vehicle: Vehicle, faults: Path | None = None) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        build_daemon(compile_config(vehicle), self.folder)
        binding = bind(vehicle)
        self._buses = 1 + max(message.bus for message in (*binding.inputs, *binding.outputs))
        self.arguments: list[str | Path] = [
            *("--config", self.folder / CONFIG_NAME),
            *("--faults", faults or self.folder / "faults"),
            *["--pty"] * self._buses,
        ]
        self.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self) -> None:
        command = [self.folder / DAEMON_NAME, *self.arguments]
        pipe = subprocess.PIPE
        end_with_us = partial(ctypes.CDLL(None).prctl, PR_SET_PDEATHSIG, int(signal.SIGTERM))
        self.process = subprocess.Popen(
            command, stdout=pipe, stderr=pipe, text=True, preexec_fn=end_with_us
        )
        names = [cast(IO[str], self.process.stdout).readline().strip() for _ in range(self._buses)]
        if not all(names):
            raise BenchError(f"{DAEMON_NAME}: {' '.join(self.stop())}")
        self.channel = ",".join(names)

    def stop(self) -> list[str]:
        """Returns what it has said on standard error."""
        self.process.terminate()
        try:
            return self.process.communicate(timeout=STOP_SECONDS)[1].splitlines()
        finally:
            self.process.kill()

    def close(self) -> None:
        if not cast(IO[str], self.process.stderr).closed:
            for line in self.stop():
                if line.startswith("warning"):
                    print(f"{DAEMON_NAME}: {line}", file=sys.stderr)
        self._scratch.cleanup()


class LinuxRig(RealTimeRig):
    name = "linux"

    def __init__(self, vehicle: Vehicle, faults: Path | None = None) -> None:
        self.daemon = Daemon(vehicle, faults)
        self.ecu_threads = [self.daemon.process.pid]
        super().__init__(CanBus("slcan", self.daemon.channel), vehicle)

    def reset(self) -> None:
        with self._clock_stopped():
            self.bus.close()
            self.daemon.process.kill()
            self.daemon.stop()
            self.daemon.start()
            self.ecu_threads = [self.daemon.process.pid]
            self.bus = CanBus("slcan", self.daemon.channel)

    def provide_tables(self, tables: bytes) -> None:
        path = self.daemon.folder / "tables"
        path.write_bytes(tables)
        self.daemon.arguments += ["--tables", path]
        self.reset()

    def close(self) -> None:
        super().close()
        self.daemon.close()
