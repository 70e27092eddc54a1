"""The rigs by name."""

from collections.abc import Iterator
from contextlib import contextmanager

from cornu.errors import InputError
from cornu.tables import suggestion
from cornu.textfile import excerpt
from cornu.vehicle import Vehicle
from cornu_hil.rigs.native import NativeRig
from cornu_hil.rigs.rig import Rig, RigOptions

RIGS = ("native",)


def open_rig(options: RigOptions, vehicle: Vehicle) -> Rig:
    if options.name == "native":
        return NativeRig(vehicle)
    raise InputError(f"there is no rig {excerpt(options.name)}; {suggestion(options.name, RIGS)}")


@contextmanager
def using_rig(rig: str | RigOptions | Rig, vehicle: Vehicle) -> Iterator[Rig]:
    """Open a rig for the length of a block. One that is already open stays so."""
    if isinstance(rig, Rig):
        yield rig
    else:
        with open_rig(RigOptions(rig) if isinstance(rig, str) else rig, vehicle) as opened:
            yield opened
