"""What a campaign runs. Each case follows from the recipe and its own number alone."""

import math
import shlex
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from cornu.errors import InputError
from cornu.geometry.pose import Pose
from cornu.scenario import Scenario, scenario_from_dict
from cornu.scenario.scene import SlotKind
from cornu.vehicle import Vehicle
from cornu_hil.checks.equipment import sides_heard
from cornu_hil.settings import MODES, Settings
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.faults import KINDS, Fault
from cornu_hil.world.plants import find_plant
from cornu_hil.world.streets import Layout, street
from cornu_hil.world.traits import draw_traits, with_traits

MOST_RUNS = 1_000_000
FAULT_WINDOW = 0.0, 25.0  # s: about the length of an everyday manoeuvre
START_SPREAD = Pose(x=0.8, y=0.2, heading=math.radians(3))  # either way
SLOT_KINDS: tuple[SlotKind, ...] = "parallel", "parallel", "perpendicular", "angled"


@dataclass(frozen=True)
class Case:
    number: int
    seed: int
    scenario: Scenario
    mode: str
    faults: tuple[Fault, ...]
    has_people: bool  # they are drawn along the way that the car takes without them


@dataclass(frozen=True)
class Recipe:
    """Without scenarios, each run gets a random everyday slot for the vehicle."""

    runs: int
    seed: int
    vehicle: Vehicle
    scenarios: tuple[Scenario, ...] = ()
    modes: tuple[str, ...] = MODES
    planner: str = "auto"
    tracker: str = "time-scaling"
    fault_share: float = 0.0  # of the runs that get one fault at a random time
    plant: str = "kinematic"
    traits: bool = False  # each run draws those of a real car too
    people_share: float = 0.0  # of the runs with people around the car
    search_share: float = 0.0  # of the random slots, which the ECU has to find in a street

    def __post_init__(self) -> None:
        if not 1 <= self.runs <= MOST_RUNS:
            raise InputError(f"--runs must be from 1 to {MOST_RUNS}")
        for option, what, share in (
            ("--faults", "a fault", self.fault_share),
            ("--people", "people", self.people_share),
            ("--searches", "a search", self.search_share),
        ):
            if not 0 <= share <= 1:
                raise InputError(f"{option} is the share of runs with {what}, from 0 to 1")
        if self.search_share and self.scenarios:
            raise InputError("--searches draws its own streets; leave out the scenarios")
        if self.search_share and not sides_heard(self.vehicle):
            raise InputError(f"{self.vehicle.source}: it cannot search: no [[sonar]] looks aside")
        for mode in self.modes:
            Settings(mode, self.planner, self.tracker)
        find_plant(self.plant)

    def case(self, number: int) -> Case:
        seed = self.seed * MOST_RUNS + number
        random = Random(f"{seed} case")
        round_number, mode = divmod(number, len(self.modes))
        if self.scenarios:
            scenario = self.scenarios[round_number % len(self.scenarios)]
        elif Random(f"{seed} search").random() < self.search_share:
            scenario = everyday_street(self.vehicle, seed, random)
        else:
            scenario = everyday_slot(self.vehicle, random)
        if self.traits:
            scenario = with_traits(scenario, draw_traits(seed), Deviations.draw(seed))
        faults: tuple[Fault, ...] = ()
        if random.random() < self.fault_share:
            faults = (Fault(random.choice(list(KINDS)), round(random.uniform(*FAULT_WINDOW), 2)),)
        has_people = random.random() < self.people_share
        return Case(number, seed, scenario, self.modes[mode], faults, has_people)

    def facts(self) -> list[Any]:
        """All but the number of runs, so that a campaign can be extended."""
        scenarios = [_without_surfaces(scenario).to_toml() for scenario in self.scenarios]
        choices = self.seed, self.modes, self.planner, self.tracker, self.fault_share
        facts: list[Any] = [self.vehicle.to_table(), scenarios, choices]
        facts += [self.plant] if self.plant != Recipe.plant else []
        facts += ["traits"] if self.traits else []
        shares = self.people_share, self.search_share
        return [*facts, shares] if any(shares) else facts

    def command(self, case: Case, scenario_file: str) -> str:
        """The command that repeats one case."""
        words = ["cornu", "run", scenario_file, "--mode", case.mode, "--seed", str(case.seed)]
        words += ["--planner", self.planner, "--tracker", self.tracker, "--tolerances"]
        words += ["--plant", self.plant] if self.plant != Recipe.plant else []
        words += [word for fault in case.faults for word in ("--fault", str(fault))]
        return shlex.join([*words, "--out", f"run-{case.number}"])


def everyday_street(vehicle: Vehicle, seed: int, random: Random) -> Scenario:
    """A row of ordinary cars with such a slot in it, for the ECU to find."""
    kind = random.choice(SLOT_KINDS)
    spare = random.uniform(1.3, 2.5) if kind == "parallel" else random.uniform(0.8, 1.4)
    side, has_kerb = random.choice(sides_heard(vehicle)), random.random() < 0.75
    layout = Layout(kind, side, spare, has_kerb, decoys=random.randint(0, 1))
    scenario = street(seed, layout, vehicle).scenario
    return replace(scenario, name=f"search-{kind}-{side}", standstill_steering=True)


def everyday_slot(vehicle: Vehicle, random: Random) -> Scenario:
    """A slot that a driver would take without a second thought, from a careless start."""
    kind = random.choice(SLOT_KINDS)
    slot: dict[str, object] = {"kind": kind, "side": random.choice(["left", "right"])}
    standstill_steering = random.random() < 0.5
    if kind == "parallel":
        spare = random.uniform(0.31 if standstill_steering else 0.43, 0.6) * vehicle.length
        slot["length"] = round(vehicle.length + spare, 3)
        slot["width"] = round(vehicle.width + random.uniform(0.4, 0.6), 3)
    else:
        slot["entry"] = random.choice(["reverse", "nose-in"])
        slot["width"] = round(vehicle.width + random.uniform(0.8, 1.1), 3)
    if kind == "angled":
        slot["angle_deg"] = random.choice([45, 60, 75])
    table = {
        "vehicle": vehicle.to_table(),
        "slot": slot,
        "planning": {"standstill_steering": standstill_steering},
    }
    scenario = scenario_from_dict(table, f"{kind}-{slot['side']}")
    nudge = Pose(*(random.uniform(-spread, spread) for spread in START_SPREAD))
    return replace(scenario, start=scenario.start.compose(nudge))


def _without_surfaces(scenario: Scenario) -> Scenario:
    """As version 1 wrote a slot, so that its campaigns can be resumed."""
    obstacles = tuple(replace(each, surface="smooth") for each in scenario.obstacles)
    return replace(scenario, obstacles=obstacles)
