"""People around the manoeuvre, and a driver who interferes: docs/safety.md has the figures."""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from benchmarks.streets import draw as draw_street
from cornu.scenario import DriverAction, Person, Scenario, load_scenario
from cornu.scenario.traits import Traits
from cornu.vehicle import load_vehicle
from cornu_hil import Deviations, Run, run
from cornu_hil.campaign.people import draw_people
from cornu_hil.checks.people import Encounter, encounter
from cornu_hil.record.truth import Truth
from cornu_hil.world.reversing_cases import reversing_cases
from cornu_hil.world.streets import street
from cornu_hil.world.traits import draw_traits

KINDS = "parallel", "perpendicular", "angled"
SCENES = (*KINDS * 5, "parallel", "parallel-tight", *(f"search-{kind}" for kind in KINDS))
ASSISTED_SHARE = 0.2
SHAPED_SHARE = 1 / 3  # with cross echoes and the air's temperature; the others have neither
SOUND = "temperature", "sonar_cycle", "face_angle", "clutter"
INTERVENTIONS = "pause", "abort", "brake", "brake", "accelerator", "door", "belt"
START_TOLERANCE = 0.45  # m from the end of a search, within which a stop is its own
MOST_NEEDLESS_SHARE = 1 / 50


class Result(NamedTuple):
    seed: int
    mode: str
    outcome: str
    people: list[tuple[str, Encounter]]  # each with how they behaved
    failures: list[str]  # of the checks on yielding to the driver


@cache
def undisturbed(name: str) -> tuple[Scenario, Truth]:
    scenario = load_scenario(name)
    return scenario, run(scenario).truth


def draw_actions(random: Random, seconds: float) -> Iterable[DriverAction]:
    """Each intervention is followed by a start. A last start may consent to a detour."""
    for _ in range(random.randint(0, 3)):
        action: Any = random.choice(INTERVENTIONS)
        at = random.uniform(1.5, seconds + 5)
        duration = None if action in ("pause", "abort") else random.uniform(0.1, 2.0)
        yield DriverAction(action=action, at=at, duration=duration)
        yield DriverAction(action="start", at=at + (duration or 0) + random.uniform(0.5, 3.0))
    if random.random() < 0.5:
        yield DriverAction(action="start", at=seconds + random.uniform(2, 10))


def equipped(scenario: Scenario, seed: int) -> Scenario:
    """With the reference car or the shaped one, and the traits of real sound."""
    shaped = Random(f"{seed} vehicle").random() < SHAPED_SHARE
    sound = {key: value for key, value in draw_traits(seed).items() if key in SOUND}
    vehicle = load_vehicle("compact") if shaped else scenario.vehicle
    return replace(scenario, vehicle=vehicle, traits=Traits(**sound))


def draw(seed: int) -> tuple[Scenario, str]:
    random = Random(f"{seed} people")
    scenario, truth = undisturbed(SCENES[seed % len(SCENES)])
    people = draw_people(random, scenario, truth)
    actions = tuple(draw_actions(random, float(truth.time[-1])))
    mode = "assisted" if random.random() < ASSISTED_SHARE else "automatic"
    return replace(equipped(scenario, seed), people=people, actions=actions), mode


def behaviour(person: Person) -> str:
    return "walking" if any(person.velocity) else "stepping in" if person.at else "standing"


def judge(seed: int, result: Run) -> Result:
    mode = result.settings.mode
    people = [
        (behaviour(each.person), met)
        for each in result.pedestrians
        if (met := encounter(result.scenario, result.truth, each, mode))
    ]
    failures = [
        str(check)
        for check in result.verdict.failures
        if check.name.startswith(("reaction", "moved after", "clearance"))
        and "person" not in check.name
    ]
    return Result(seed, mode, result.verdict.outcome, people, failures)


def drive(seed: int) -> Result:
    scenario, mode = draw(seed)
    return judge(seed, run(scenario, mode=mode, seed=seed, deviations=Deviations.draw(seed)))


def needless_stops(seed: int) -> int:
    """Halts for an obstacle in a street that has none."""
    case = draw_street(seed)
    scenario = equipped(street(seed, replace(case.layout, blocked=False)).scenario, seed)
    scenario = replace(scenario, standstill_steering=case.standstill_steering)
    result = run(scenario, mode=case.mode, seed=seed, deviations=Deviations.draw(seed))
    waits = sum(change.state == "waiting" for change in result.trace.changes)
    limits, distances = (
        result.signal(f"DriverPrompt.{name}").points for name in ("SpeedLimit", "DistanceToStop")
    )
    searching = [each.time for each in result.trace.samples if each.state == "searching"]
    cuts = sum(
        before > 0 and after == 0 and distance > START_TOLERANCE and time < searching[-1]
        for ((_, before), (time, after)), (_, distance) in zip(
            pairwise(limits), distances[1:], strict=True
        )
    )
    return waits + cuts


Mapper = Callable[..., Iterable[Any]]


def study_people(mapper: Mapper, seeds: range) -> bool:
    results: list[Result] = list(mapper(drive, seeds))
    met = True
    for mode in ("automatic", "assisted"):
        runs = [each for each in results if each.mode == mode]
        people = [(each.seed, *person) for each in runs for person in each.people]
        outcomes = dict(Counter(each.outcome for each in runs))
        print(f"{mode}: {len(runs)} runs, {dict(Counter(how for _, how, _ in people))}, {outcomes}")
        touched: dict[tuple[str, str, str], list[int]] = {}
        for seed, how, person in people:
            if not person.gap:
                heard = "heard too late" if person.heard_for is not None else "never heard"
                heard = "HEARD IN TIME" if person.heard_in_time else heard
                touched.setdefault((heard, how, person.place), []).append(seed)
                met = met and not (person.heard_in_time and mode == "automatic")
        for key, which in sorted(touched.items()):
            print(f"  touched {len(which):3}: {', '.join(key)}; seeds {which[:12]}")
    failures = [f"  seed {each.seed}: {text}" for each in results for text in each.failures]
    print(f"{len(failures)} failures to yield, or contacts with the scene", *failures, sep="\n")
    return met and not failures


def study_empty(mapper: Mapper, seeds: range) -> bool:
    stops = dict(zip(seeds, mapper(needless_stops, seeds), strict=True))
    which = [seed for seed, count in stops.items() if count]
    print(f"{sum(stops.values())} needless stops in {len(seeds)} empty streets; seeds {which}")
    return sum(stops.values()) < MOST_NEEDLESS_SHARE * len(seeds)


def study_reversing() -> bool:
    met = True
    for scenario in reversing_cases():
        result = run(scenario)
        (gap,) = (check.value for check in result.verdict.checks if "person" in check.name)
        print(f"{scenario.name:32}{gap:5.2f} m  {result.verdict.summary}")
        met = met and result.verdict.passed
    return met


def main() -> int:
    names = "people", "empty", "reversing"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--runs", type=int, default=1000, help="with people")
    parser.add_argument("--streets", type=int, default=200, help="empty ones")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(names):
        parser.error(f"there is no study {unknown.pop()}")

    def seeds(count: int) -> range:
        return range(arguments.first, arguments.first + count)

    with ProcessPoolExecutor(arguments.jobs) as pool:
        studies: dict[str, Callable[[], bool]] = {
            "people": lambda: study_people(pool.map, seeds(arguments.runs)),
            "empty": lambda: study_empty(pool.map, seeds(arguments.streets)),
            "reversing": study_reversing,
        }
        met = [studies[name]() for name in arguments.studies]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
