"""All that is known of a closed-loop run."""

from collections.abc import Sequence
from dataclasses import dataclass

from cornu.frame import Frame
from cornu.scenario import Scenario
from cornu_hil.record.trace import Trace
from cornu_hil.record.truth import Truth
from cornu_hil.rigs.rig import RigTiming
from cornu_hil.settings import Settings
from cornu_hil.world.intruder import Visit
from cornu_hil.world.operator import Press
from cornu_hil.world.pedestrians import Pedestrian


@dataclass(frozen=True)
class RunSetup:
    scenario: Scenario
    settings: Settings
    rig: str


@dataclass(frozen=True)
class RunRecord(RunSetup):
    truth: Truth
    trace: Trace
    frames: list[Frame]
    intruders: Sequence[Visit] = ()
    asked_at: float = 0.0  # s: when start was first pressed
    timing: RigTiming | None = None
    pedestrians: Sequence[Pedestrian] = ()
    presses: Sequence[Press] = ()
