"""How a scenario is to be run."""

from dataclasses import dataclass, field

from cornu.ecu import names_of
from cornu.errors import InputError
from cornu.files.schema import one_of
from cornu.planning import PLANNERS
from cornu_hil.world.deviations import GROUNDS, Deviations
from cornu_hil.world.faults import Fault
from cornu_hil.world.plants import PlantChoice

MODES = tuple(names_of("mode").values())
TRACKERS = tuple(names_of("tracker").values())


@dataclass(frozen=True)
class Settings:
    mode: str = "automatic"
    planner: str = "auto"
    tracker: str = "time-scaling"
    seed: int = 0
    faults: tuple[Fault, ...] = ()
    deviations: Deviations = field(default_factory=Deviations)
    plant: PlantChoice = "kinematic"
    starts_itself: bool = True  # else the bench sends the scene, and waits for a button
    ultrasonics: bool = True  # else the bus carries no ranges
    host: bool = True  # else there is no scene, and only the car's own button

    def __post_init__(self) -> None:
        for key, known in (("mode", MODES), ("planner", PLANNERS), ("tracker", TRACKERS)):
            object.__setattr__(self, key, one_of(key, getattr(self, key), known))
        one_of("ground", self.deviations.ground, GROUNDS)
        for fault in self.faults:
            if fault.kind.needs_sonar and not self.ultrasonics:
                raise InputError(f"fault {fault.name} needs the ultrasonics, which are turned off")
