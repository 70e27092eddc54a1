"""The core in this process."""

from collections.abc import Sequence

from cornu.config import compile_config
from cornu.ecu import Ecu
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu_hil.rigs.rig import Rig


class NativeRig(Rig):
    name = "native"

    def __init__(self, vehicle: Vehicle) -> None:
        self._config = compile_config(vehicle)
        self._tables = b""
        self.ecu = Ecu(self._config)

    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        for frame in frames:
            self.ecu.receive(frame)
        sent = self.ecu.step(micros)
        self.ecu.think()
        return sent

    def reset(self) -> None:
        self.ecu = Ecu(self._config)
        if self._tables:
            self.ecu.provide_tables(self._tables)

    def provide_tables(self, tables: bytes) -> None:
        self._tables = tables
        self.ecu.provide_tables(tables)
