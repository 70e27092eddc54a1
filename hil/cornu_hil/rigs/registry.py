"""The rigs by name. Each is imported when asked for, since some need an extra."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from cornu.bus.binding.resolve import bind
from cornu.bus.connection import Line
from cornu.config import compile_config
from cornu.errors import BenchError, InputError, excerpt
from cornu.files.schema import suggestion
from cornu.vehicle import Vehicle
from cornu_hil.rigs.connection import LockstepLine
from cornu_hil.rigs.identity import check_identity
from cornu_hil.rigs.native import NativeRig
from cornu_hil.rigs.rig import Rig, RigOptions

if TYPE_CHECKING:
    from cornu.bus.adapter import CanBus

REAL_TIME = ("linux", "bus")
_EXTRAS = {"cortex-m4": ("unicorn", "emulation"), "fmu": ("fmpy", "fmu")}
_ALIASES = {"stm32f405": "cortex-m4"}
_KEEP_MEMORY = ("cortex-m4", "linux")


def _piped(options: RigOptions, vehicle: Vehicle) -> Rig:
    from cornu_hil.rigs.piped import PipedRig

    return PipedRig(checked_name(options), compile_config(vehicle))


def _fmu(_options: RigOptions, vehicle: Vehicle) -> Rig:
    from cornu_hil.rigs.fmu import FmuRig

    return FmuRig(compile_config(vehicle))


def _cortex_m4(options: RigOptions, vehicle: Vehicle) -> Rig:
    from cornu_hil.rigs.cortex_m4 import CortexM4Rig, factory_flash, kept_flash

    kept = kept_flash(options.memory)
    if kept:
        check_identity(LockstepLine(CortexM4Rig(kept).exchange), vehicle, str(options.memory))
    return CortexM4Rig(kept or factory_flash(compile_config(vehicle)), options.memory)


def _linux(options: RigOptions, vehicle: Vehicle) -> Rig:
    from cornu_hil.rigs.linux import LinuxRig

    return LinuxRig(vehicle, options.memory)


def _bus(options: RigOptions, vehicle: Vehicle) -> Rig:
    from cornu_hil.rigs.real_time import RealTimeRig

    return RealTimeRig(_adapter(options, vehicle), vehicle)


def _adapter(options: RigOptions, vehicle: Vehicle) -> "CanBus":
    from cornu.bus.adapter import CanBus

    place = options.interface, options.channel, options.bitrate
    return CanBus(*place, options.can_options, bind(vehicle).fd_places)


RIGS: dict[str, Callable[[RigOptions, Vehicle], Rig]] = {
    "native": lambda _options, vehicle: NativeRig(vehicle),
    "linux": _linux,
    "cortex-m4": _cortex_m4,
    "ppc750": _piped,
    "cortex-a15": _piped,
    "fmu": _fmu,
    "bus": _bus,
}


def open_rig(options: RigOptions, vehicle: Vehicle) -> Rig:
    return RIGS[checked_name(options)](options, vehicle)


@contextmanager
def using_rig(rig: str | RigOptions | Rig, vehicle: Vehicle) -> Iterator[Rig]:
    """Open a rig for the length of a block. One that is already open stays so."""
    if isinstance(rig, Rig):
        yield rig
    else:
        with open_rig(RigOptions(rig) if isinstance(rig, str) else rig, vehicle) as opened:
            yield opened


@contextmanager
def using_line(options: RigOptions, vehicle: Vehicle, blank: bool = False) -> Iterator[Line]:
    """A tester's line to the ECU. With `blank`, a new emulated chip has only its bootloader."""
    from cornu.bus.adapter import CanBus

    name = checked_name(options)
    if name == "bus":
        with _adapter(options, vehicle) as bus:
            yield bus
    elif name == "linux":
        from cornu_hil.rigs.linux import Daemon

        with Daemon(vehicle, options.memory) as daemon, CanBus("slcan", daemon.channel) as bus:
            yield bus
    elif name == "cortex-m4":
        from cornu_hil.rigs.cortex_m4 import CortexM4Rig, factory_flash, kept_flash

        installed = "bootloader.bin" if blank else "cornu.bin"
        content = kept_flash(options.memory) or factory_flash(compile_config(vehicle), installed)
        with CortexM4Rig(content, options.memory) as rig:
            rig.chip.switch_on()  # the tester is there from the start
            yield LockstepLine(rig.exchange)
    else:
        raise InputError(f"the rig {name} has no diagnostics; use --ecu bus, cortex-m4 or linux")


def checked_name(options: RigOptions) -> str:
    """The rig's proper name, if the options suit it and its extra is installed."""
    name = options.name.strip().lower().replace("_", "-")
    name = _ALIASES.get(name, name)
    if name not in RIGS:
        raise InputError(f"there is no rig {excerpt(options.name)}; {suggestion(name, RIGS)}")
    if options.interface and name != "bus":
        raise InputError(f"--interface reaches a physical ECU, not the rig {name}; add --ecu bus")
    if options.can_options and name != "bus":
        raise InputError(
            f"python-can's options are for an adapter, not the rig {name}; add --ecu bus"
        )
    if options.memory and name not in _KEEP_MEMORY:
        raise InputError(f"--ecu-memory is for the rigs {' and '.join(_KEEP_MEMORY)}, not {name}")
    module, extra = _EXTRAS.get(name, (None, None))
    if module and find_spec(module) is None:
        raise BenchError(f"the rig {name} needs {module}; install it: pip install 'cornu[{extra}]'")
    return name
