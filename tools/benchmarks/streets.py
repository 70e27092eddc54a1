"""Searching and parking in seeded streets, with tolerances: docs/ultrasonics.md has the figures."""

import argparse
import math
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Slot, Telemetry
from cornu.geometry.pose import Offset, Pose
from cornu.planning import attempt
from cornu.scenario.scene import Side, SlotKind
from cornu_hil import Deviations, Fault, Run, run
from cornu_hil.settings import MODES
from cornu_hil.world.streets import Layout, Street, street

KINDS: tuple[SlotKind, ...] = ("parallel", "perpendicular", "parallel", "angled")
SIDES: tuple[Side, ...] = ("right", "left")
SPARES = {"parallel": (1.0, 2.6), "perpendicular": (0.7, 1.6), "angled": (0.7, 1.6)}  # m
SPEEDS = 5 / 3.6, 10 / 3.6  # m/s
LONE_SHARE = 0.1
KERB_SHARE = 0.75
AMPLE = 1.2  # m to spare
MOST_LENGTH_ERROR = 0.15  # m
NEARLY_ALL = 0.95
SHALLOW_ROWS = 38, 30  # degrees to the road
INTRUDER_TIMES = 2.0, 32.0  # s
INTRUDER_STAYS = 4.0  # s, for half of them; the others never leave
FIGURE_21 = (0.45, 0.45, 0.23, 0.43), (0.2, 0.7, 0.23, 0.19)


class Case(NamedTuple):
    seed: int
    layout: Layout
    mode: str
    standstill_steering: bool


@dataclass(frozen=True)
class Result:
    case: Case
    summary: str
    contact: bool
    accepted: bool
    found: bool  # the slot that was accepted is the one that the street was built around
    enterable: bool
    parked: bool
    on_line: bool
    moves: int
    length_error: float
    figures: dict[str, float]  # the checks' values


def draw(seed: int) -> Case:
    random, kind = Random(f"{seed} case"), KINDS[seed % len(KINDS)]
    spare = None if random.random() < LONE_SHARE else random.uniform(*SPARES[kind])
    kerb, decoys = random.random() < KERB_SHARE, random.randint(0, 2)
    layout = Layout(kind, random.choice(SIDES), spare, kerb, decoys, random.uniform(*SPEEDS))
    return Case(seed, layout, random.choice(MODES), random.random() < 0.5)


def drive(case: Case, *faults: Fault) -> Result:
    place, seed = street(case.seed, case.layout), case.seed
    scenario = replace(place.scenario, standstill_steering=case.standstill_steering)
    deviations = Deviations.draw(seed)
    result = run(scenario, mode=case.mode, seed=seed, faults=faults, deviations=deviations)
    return judge(case, place, result)


def drive_with_intruder(case: Case) -> Result:
    random = Random(f"{case.seed} visit")
    at, stay = round(random.uniform(*INTRUDER_TIMES), 2), random.choice((None, INTRUDER_STAYS))
    return drive(case, Fault("intruder", at, stay))


def offered(result: Run) -> tuple[Slot, Pose, Pose] | None:
    """The slot as it was offered, with the car's true pose then and the goal, in the street."""
    heard = Telemetry(BusCodec(result.scenario.vehicle))
    for frame in result.frames:
        if (
            heard.feed(frame) == "DriverPrompt"
            and heard.prompt
            and heard.prompt.action == "confirm"
        ):
            offered_at = frame.seconds
        elif any(slot.finding == "chosen" for slot in heard.slots.values()):
            break
    else:
        return None
    assert heard.pose
    assert heard.goal
    truth = result.truth
    car = Pose(*(float(np.interp(offered_at, truth.time, column)) for column in truth[1:4]))
    slot = heard.slots[max(heard.slots)]
    mouth, goal = (car.compose(heard.pose.relative(pose)) for pose in (slot.mouth, heard.goal))
    return slot._replace(mouth=mouth), car, goal


def judge(case: Case, place: Street, result: Run) -> Result:
    verdict, offer = result.verdict, offered(result)
    parked = verdict.outcome == "parked"
    found, enterable, length_error = False, True, math.nan
    if offer:
        slot, car, goal = offer
        found = place.span[0] < _middle(slot) < place.span[1]
        length_error = slot.length - place.length if found and place.length else math.nan
        told = replace(
            result.scenario, search=None, start=car, goal=goal, tolerance=Offset(0.3, 0.1, 0.03)
        )
        enterable = parked or attempt(told, "auto")[1] is not None
    figures = {check.name: check.value for check in verdict.checks if check.value is not None}
    on_line = parked and verdict.passed and "final error across" in figures
    contact = verdict.outcome == "contact"
    return Result(
        case, verdict.summary, contact, bool(offer), found, enterable, parked, on_line,
        result.trace.moves, length_error, figures,
    )  # fmt: skip


def _middle(slot: Slot) -> float:
    return slot.mouth.compose(Pose(-slot.depth / 2)).x


def share(flags: Iterable[bool]) -> tuple[str, bool]:
    """As text, and whether it is nearly all."""
    listed = list(flags)
    return f"{sum(listed)}/{len(listed)}", sum(listed) >= NEARLY_ALL * len(listed)


def percentile(values: Iterable[float]) -> float:
    listed = [abs(value) for value in values if not math.isnan(value)]
    return float(np.percentile(listed, 95)) if listed else math.nan


def list_failures(results: list[Result], is_good: Callable[[Result], bool]) -> None:
    for each in results:
        if not is_good(each):
            errors = [
                f"{name} {value:.3f}" for name, value in each.figures.items() if "final" in name
            ]
            print(f"  {each.case}: {each.summary}", *errors, sep="; ")


Mapper = Callable[[Callable[[Case], Result], Iterable[Case]], Iterable[Result]]


def study_streets(mapper: Mapper, seeds: range) -> bool:
    results = list(mapper(drive, map(draw, seeds)))
    print("kind           length p95  found   unfit contact  on line   across p95  heading p95")
    met = True
    for kind in (*dict.fromkeys(KINDS), "all"):
        chosen = [each for each in results if kind in ("all", each.case.layout.kind)]
        ample = [each for each in chosen if (each.case.layout.spare or AMPLE) >= AMPLE]
        length = percentile(each.length_error for each in chosen)
        found, finds_enough = share(each.found for each in ample)
        on_line, parks_enough = share(each.on_line for each in chosen if each.accepted)
        unfit = sum(not each.enterable for each in chosen)
        contacts = sum(each.contact for each in chosen)
        across, heading = (
            percentile(each.figures.get(name, math.nan) for each in chosen)
            for name in ("final error across", "final heading error")
        )
        print(
            f"{kind:14}{length:9.3f} m{found:>9}{unfit:6}{contacts:8}{on_line:>10}"
            f"{across:10.3f} m{heading:9.2f} deg"
        )
        met = length <= MOST_LENGTH_ERROR and finds_enough and parks_enough and not unfit + contacts
    list_failures(results, lambda each: each.on_line and each.found)
    return met


def study_tight(mapper: Mapper, seeds: range, spares: list[float], standstill: bool) -> bool:
    print(f"automatic mode, steering at standstill {'allowed' if standstill else 'not allowed'}")
    print("spare    parked contact  median moves  least clearance")
    met = True
    for spare in spares:
        layouts = (
            replace(draw(seed).layout, kind="parallel", spare=spare, decoys=0) for seed in seeds
        )
        cases = [
            Case(seed, layout, "automatic", standstill)
            for seed, layout in zip(seeds, layouts, strict=True)
        ]
        results = list(mapper(drive, cases))
        parked, enough = share(each.parked and each.found for each in results)
        moves = np.median([each.moves for each in results if each.parked and each.found] or [0])
        clearance = min(each.figures["clearance"] for each in results)
        contacts = sum(each.contact for each in results)
        print(f"{spare:.2f} m{parked:>9}{contacts:8}{moves:14.0f}{clearance:15.3f} m", flush=True)
        met = met and not contacts and (enough or spare < 1.0)
    return met


def study_shallow(mapper: Mapper, seeds: range) -> bool:
    print("row      on line contact")
    contacts = 0
    for degrees in SHALLOW_ROWS:
        angles = (math.radians(degrees),) * 2
        cases = (draw(len(KINDS) * seed + KINDS.index("angled")) for seed in seeds)
        leaning = (case._replace(layout=replace(case.layout, angles=angles)) for case in cases)
        results = list(mapper(drive, leaning))
        on_line, _ = share(each.on_line and each.found for each in results)
        touched = sum(each.contact for each in results)
        print(f"{degrees} deg{on_line:>10}{touched:8}", flush=True)
        contacts += touched
    return not contacts


def study_intruders(mapper: Mapper, seeds: range) -> bool:
    gap = "clearance to the intruder"
    results = [
        each for each in mapper(drive_with_intruder, map(draw, seeds)) if gap in each.figures
    ]
    contacts = sum(each.contact for each in results)
    nearest = min((each.figures[gap] for each in results), default=math.nan)
    print(
        f"an intruder stepped in on {len(results)} of {len(seeds)} streets: {contacts} contacts,"
        f" {sum(each.parked for each in results)} parked afterwards, nearest {nearest:.2f} m"
    )
    list_failures(results, lambda each: not each.contact)
    return not contacts


def study_election() -> bool:
    misses = []
    for inner, outer, size, published in FIGURE_21:
        elected = lib.cornu_elect_displacement(inner, outer, ffi.new("float *", size))
        print(
            f"election at id {inner}, od {outer}, ps {size}: {elected:.3f}, the paper {published}"
        )
        misses.append(abs(elected - published))
    return bool(max(misses) <= 0.05)


def main() -> int:
    names = "streets", "tight", "shallow", "intruders", "election"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--count", type=int, default=200, help="streets in each study")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--spares", type=float, nargs="+", default=[1.0, 0.8], help="tight: metres")
    parser.add_argument("--rolling", action="store_true", help="tight: no steering at standstill")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    if unknown := set(arguments.studies) - set(names):
        parser.error(f"there is no study {unknown.pop()}")

    with ProcessPoolExecutor(arguments.jobs) as pool:
        studies: dict[str, Callable[[], bool]] = {
            "streets": partial(study_streets, pool.map, seeds),
            "tight": partial(study_tight, pool.map, seeds, arguments.spares, not arguments.rolling),
            "shallow": partial(study_shallow, pool.map, seeds),
            "intruders": partial(study_intruders, pool.map, seeds),
            "election": study_election,
        }
        met = [studies[name]() for name in arguments.studies]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
