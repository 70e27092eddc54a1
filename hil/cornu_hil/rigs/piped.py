"""The core on a MicroAutoBox's kind of processor, under qemu-user, behind a pipe."""

import struct
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

from cornu.ecu import CLOCK_MASK
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.targets import process
from cornu.targets.toolchain import find_program
from cornu_hil.rigs.rig import Rig

PROCESSORS = {
    "ppc750": (process.PPC750, "qemu-ppc", "750"),
    "cortex-a15": (process.CORTEX_A15, "qemu-arm", "cortex-a15"),
}
# The records of firmware/ports/process/lockstep.c: time, identifier, extended, bus, length.
_HEADER = struct.Struct(">II?BB")
_STEP_BUS = 255


class PipedRig(Rig):
    def __init__(self, name: str, config: bytes) -> None:
        self.name = name
        toolchain, emulator, cpu = PROCESSORS[name]
        qemu = find_program(emulator, "qemu-user")
        self._scratch = tempfile.TemporaryDirectory()
        folder = Path(self._scratch.name)
        process.build_library(toolchain, config, folder)
        self._command: list[str | Path] = [
            qemu,
            "-cpu",
            cpu,
            folder / process.LOCKSTEP_NAME,
            folder / process.CONFIG_NAME,
        ]
        self._tables: list[Path] = []
        self._start()

    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        records = [_record(frame) for frame in (*frames, Frame(micros, 0, b"", bus=_STEP_BUS))]
        sent: list[Frame] = []
        try:
            self._to_ecu.write(b"".join(records))
            self._to_ecu.flush()
            while True:
                _, id_, extended, bus, length = _HEADER.unpack(self._from_ecu.read(_HEADER.size))
                if bus == _STEP_BUS:
                    return sent
                sent.append(Frame(micros, id_, self._from_ecu.read(length), extended, bus))
        except (BrokenPipeError, struct.error) as error:
            status = self._process.wait()
            raise BenchError(f"{self.name}: the emulator ended with status {status}") from error

    def reset(self) -> None:
        self._stop()
        self._start()

    def provide_tables(self, tables: bytes) -> None:
        self._tables = [Path(self._scratch.name, "tables")]
        self._tables[0].write_bytes(tables)
        self.reset()

    def close(self) -> None:
        self._stop()
        self._scratch.cleanup()

    def _start(self) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([*self._command, *self._tables], stdin=pipe, stdout=pipe)
        self._to_ecu = cast(IO[bytes], self._process.stdin)
        self._from_ecu = cast(IO[bytes], self._process.stdout)

    def _stop(self) -> None:
        with suppress(BrokenPipeError), self._process:
            self._process.kill()


def _record(frame: Frame) -> bytes:
    micros, id_, data, extended, bus = frame
    return _HEADER.pack(micros & CLOCK_MASK, id_, extended, bus, len(data)) + data
