"""Making sure that an ECU which the bench did not set up is the one that it means to test."""

from importlib.metadata import version

from cornu.bus.coding import BusCodec
from cornu.bus.connection import Line
from cornu.bus.telemetry import Telemetry
from cornu.config import compile_config, config_checksum
from cornu.errors import BenchError
from cornu.vehicle import Vehicle

PATIENCE_SECONDS = 3.0  # an ECU says who it is twice a second, but may only just have been powered


def check_identity(line: Line, vehicle: Vehicle, place: str) -> None:
    """Listens only. Raises unless the ECU has this release and this vehicle's configuration."""
    telemetry = Telemetry(BusCodec(vehicle))
    wanted = config_checksum(compile_config(vehicle))
    deadline = line.seconds + PATIENCE_SECONDS
    while (found := telemetry.identity) is None:
        if line.seconds >= deadline:
            raise BenchError(
                f"{place}: no ECU says who it is; check its power, the wiring and --bitrate, "
                "then try `cornu diagnose`"
            )
        if frame := line.receive(deadline - line.seconds):
            telemetry.feed(frame)
    if found.version != version("cornu"):
        raise BenchError(
            f"{place}: the ECU runs Cornu {found.version}, and the bench {version('cornu')}; "
            "build and flash this release"
        )
    if found.config_checksum != wanted:
        has = f"{found.config_checksum:08x}" if found.config_checksum else "none"
        raise BenchError(
            f"{place}: this vehicle's configuration is {wanted:08x}, and the ECU has {has}; "
            "write it with `cornu flash --vehicle`, or build for this vehicle"
        )
