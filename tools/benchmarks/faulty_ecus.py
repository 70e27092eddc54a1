"""The real core, built for this machine with one flaw in its tracker."""

import tempfile
from pathlib import Path

from cornu.config import compile_config
from cornu.ecu import MEMORY_BYTES
from cornu.targets.process import CONFIG_NAME, LOCKSTEP_NAME, NATIVE
from cornu.targets.toolchain import core_sources, port_sources
from cornu.vehicle import Vehicle
from cornu_hil.rigs.piped import PipedRig

FLAWS = "flipped-feedback", "no-feedforward", "late-profile", "frozen-commands"


class FaultyRig(PipedRig):
    def __init__(self, flaw: str, vehicle: Vehicle) -> None:
        self.name = flaw
        self._scratch = tempfile.TemporaryDirectory()
        program, config = (Path(self._scratch.name, name) for name in (LOCKSTEP_NAME, CONFIG_NAME))
        NATIVE.gcc(
            f"-DFLAW={flaw.upper().replace('-', '_')}",
            Path(__file__).with_name("flawed_tracking.c"),
            *NATIVE.objects(core_sources()),
            *NATIVE.objects(port_sources("process/*.c"), f"-DCORNU_CORE_BYTES={MEMORY_BYTES}U"),
            *("-Wl,--wrap=cornu_tracking_update", "-lm", "-o", program),
        )
        config.write_bytes(compile_config(vehicle))
        self._command, self._tables = [program, config], []
        self._start()
