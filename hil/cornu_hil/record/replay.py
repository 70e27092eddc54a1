"""All that is known of a replay."""

from dataclasses import dataclass

from cornu.vehicle import Vehicle
from cornu_hil.record.trace import Trace


@dataclass(frozen=True)
class ReplayRecord:
    """Times count from the recording's first frame."""

    log: str
    vehicle: Vehicle
    rig: str
    trace: Trace  # of the ECU on the rig
    recorded: Trace  # of the ECU in the recording; empty if there was none
    seconds: float
    warnings: tuple[str, ...]
