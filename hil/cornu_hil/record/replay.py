"""All that is known of a replay."""

from dataclasses import dataclass
from typing import NamedTuple

from cornu.geometry.path import Path
from cornu.vehicle import Vehicle
from cornu_hil.record.trace import Trace
from cornu_hil.record.truth import Truth

AFTERMATH = 0.25  # s that the replayed ECU has, after the recorded one, to end a manoeuvre


class Manoeuvre(NamedTuple):
    """From the recorded ECU's answer to a request until it was at rest again, or the log ended."""

    since: float
    until: float
    lacks: str  # why it cannot be played into another ECU; empty if it can


@dataclass(frozen=True)
class ReplayRecord:
    """Times count from the recording's first frame."""

    log: str
    vehicle: Vehicle
    rig: str  # empty if a plan was given, for then nothing is played
    trace: Trace  # of the ECU on the rig
    recorded: Trace  # of the controller in the recording; empty if there was none
    seconds: float
    motion: Truth  # as reckoned from the recorded sensors
    plan: Path | None  # the user's
    manoeuvres: list[Manoeuvre]
    gaps: list[tuple[float, float]]  # s: where an input is missing several times in a row
    is_same_vehicle: bool  # as far as the recorded ECU tells
