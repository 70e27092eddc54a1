"""Searching and parking in seeded streets, with tolerances: docs/ultrasonics.md has the figures."""

import argparse
import math
import operator
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import Any, NamedTuple

import numpy as np
import shapely

from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Slot, Telemetry
from cornu.geometry.pose import Offset, Pose
from cornu.planning import attempt
from cornu.scenario import Scenario
from cornu.scenario.scene import Side, SlotKind
from cornu.vehicle import load_vehicle
from cornu_hil import Deviations, Fault, Run, run
from cornu_hil.settings import MODES
from cornu_hil.world.streets import Layout, Street, street
from cornu_hil.world.traits import draw_traits, with_traits

KINDS: tuple[SlotKind, ...] = ("parallel", "perpendicular", "angled")
SIDES: tuple[Side, ...] = ("right", "left")
SPARES = {"parallel": (1.05, 2.2), "perpendicular": (1.0, 1.6), "angled": (1.0, 1.6)}  # m
SPEEDS = 5 / 3.6, 10 / 3.6  # m/s
LONE_SHARE = 0.1
KERB_SHARE = 0.75
ON_LINE = 0.1, 3.0  # m across, and degrees
WANTED_SHARES = {"reference": 0.9, "compact": 0.95}  # with direct echoes alone, and with all
CONDITIONS = {
    "faces to 15 deg": {"face_angle": math.radians(15)},
    "faces to 30 deg": {"face_angle": math.radians(30)},
    "-15 degC": {"temperature": -15.0},
    "35 degC": {"temperature": 35.0},
}
MOST_TIGHT_MOVES = 8
LISTENING_SPEEDS = 10, 20, 30  # km/h
RUN_UP = 20.0  # m in which the driver gets up to speed
SHALLOW_ROWS = 38, 30  # degrees to the road
INTRUDER_TIMES = 2.0, 32.0  # s
INTRUDER_STAYS = 4.0  # s, for half of them; the others never leave
FIGURE_21 = (0.45, 0.45, 0.23, 0.43), (0.2, 0.7, 0.23, 0.19)


class Case(NamedTuple):
    seed: int
    layout: Layout
    mode: str
    standstill_steering: bool
    vehicle: str = "reference"
    traits: Mapping[str, Any] = {}  # of `[plant]`
    driver_speed: float | None = None  # m/s, if the driver steers past the row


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
    passed: bool  # every check
    moves: int
    length_error: float
    figures: dict[str, float]  # the checks' values


def draw(seed: int) -> Case:
    random, kind = Random(f"{seed} case"), KINDS[seed % len(KINDS)]
    spare = None if random.random() < LONE_SHARE else random.uniform(*SPARES[kind])
    kerb, decoys = random.random() < KERB_SHARE, random.randint(0, 2)
    layout = Layout(kind, random.choice(SIDES), spare, kerb, decoys, random.uniform(*SPEEDS))
    return Case(seed, layout, random.choice(MODES), random.random() < 0.5)


def draw_real(seed: int, vehicle: str) -> Case:
    """In a furnished street, by a car with every trait of a real one."""
    case = draw(seed)
    layout = replace(case.layout, furnished=True)
    return case._replace(layout=layout, vehicle=vehicle, traits=draw_traits(seed))


def drive(case: Case, *faults: Fault) -> Result:
    place, seed = street(case.seed, case.layout, load_vehicle(case.vehicle)), case.seed
    deviations = Deviations.draw(seed)
    scenario = replace(place.scenario, standstill_steering=case.standstill_steering)
    scenario = with_traits(scenario, case.traits, deviations)
    if case.driver_speed:
        scenario = _with_run_up(scenario, case.driver_speed)
    result = run(scenario, mode=case.mode, seed=seed, faults=faults, deviations=deviations)
    return judge(case, place, result)


def _with_run_up(scenario: Scenario, speed: float) -> Scenario:
    """The row begins earlier, and the road has no end: this driver brakes only when told to."""
    assert scenario.search
    search = scenario.search.model_copy(update={"speed": speed, "driver_steers": True})
    first, second = (np.array(each.points) for each in scenario.obstacles[:2])
    is_parallel = search.kind == "parallel"
    pitch = np.ptp(first[:, 0]) + 0.7 if is_parallel else (second.mean(0) - first.mean(0))[0]
    earlier = (
        replace(scenario.obstacles[0], points=tuple((x - shift, y) for x, y in first.tolist()))
        for shift in np.arange(pitch, RUN_UP + pitch, pitch).tolist()
    )
    lane = shapely.LineString([(0, scenario.start.y), (1000, scenario.start.y)])
    beside = (each for each in scenario.obstacles if not lane.crosses(shapely.Polygon(each.points)))
    start = Pose(-RUN_UP, scenario.start.y, 0.0)
    return replace(scenario, search=search, start=start, obstacles=(*beside, *earlier))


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
    errors = (figures.get(name, math.inf) for name in ("final error across", "final heading error"))
    on_line = parked and all(map(operator.le, errors, ON_LINE))
    contact = verdict.outcome == "contact"
    return Result(
        case, verdict.summary, contact, bool(offer), found, enterable, parked, on_line,
        verdict.passed, result.trace.moves, length_error, figures,
    )  # fmt: skip


def _middle(slot: Slot) -> float:
    return slot.mouth.compose(Pose(-slot.depth / 2)).x


def share(flags: Iterable[bool], wanted: float = 0.95) -> tuple[str, bool]:
    """As text, and whether it is as much as is wanted."""
    listed = list(flags)
    return f"{sum(listed)}/{len(listed)}", sum(listed) >= wanted * len(listed)


def percentile(values: Iterable[float]) -> float:
    listed = [abs(value) for value in values if not math.isnan(value)]
    return float(np.percentile(listed, 95)) if listed else math.nan


def list_failures(results: list[Result], is_good: Callable[[Result], bool]) -> None:
    for each in results:
        if not is_good(each):
            seed, layout, mode, standstill = each.case[:4]
            spare = f"{layout.spare:.2f} m to spare" if layout.spare else "one neighbour"
            finals = (pair for pair in each.figures.items() if "final" in pair[0])
            notes = ["rolling"] * (not standstill) + ["another slot"] * (each.accepted > each.found)
            notes += [f"{name} {value:.3f}" for name, value in finals]
            print(f"  {seed} {layout.kind}, {spare}, {mode}: {each.summary}", *notes, sep="; ")


Mapper = Callable[[Callable[[Case], Result], Iterable[Case]], Iterable[Result]]
HEADING = "                    found  on line  all checks  unfit contact  length p95  final p95"


def tabulate(name: str, results: list[Result], wanted: float) -> bool:
    hits = [each for each in results if each.found]
    found, finds_enough = share((each.found for each in results), wanted)
    on_line, parks_enough = share((each.on_line for each in hits), wanted)
    passed, _ = share(each.passed for each in hits)
    unfit = sum(not each.enterable for each in results)
    contacts = sum(each.contact for each in results)
    length = percentile(each.length_error for each in hits)
    across, heading = (
        percentile(each.figures.get(figure, math.nan) for each in hits)
        for figure in ("final error across", "final heading error")
    )
    print(
        f"{name:16}{found:>9}{on_line:>9}{passed:>12}{unfit:7}{contacts:8}{length:10.2f} m"
        f"{across:7.3f} m {heading:.1f} deg",
        flush=True,
    )
    return finds_enough and parks_enough and not unfit + contacts


def of_kind(results: list[Result], kind: SlotKind) -> list[Result]:
    return [each for each in results if each.case.layout.kind == kind]


def study_streets(mapper: Mapper, cases: list[Case]) -> bool:
    results = list(mapper(drive, cases))
    print(HEADING)
    wanted = WANTED_SHARES[cases[0].vehicle]
    met = [tabulate(kind, of_kind(results, kind), wanted) for kind in KINDS]
    tabulate("all", results, wanted)
    list_failures(results, lambda each: each.on_line and each.found)
    return all(met)


def study_conditions(mapper: Mapper, cases: list[Case]) -> bool:
    print(HEADING)
    met = []
    for name, keys in CONDITIONS.items():
        results = list(mapper(drive, (c._replace(traits={**c.traits, **keys}) for c in cases)))
        met.append(tabulate(name, results, WANTED_SHARES[cases[0].vehicle] - 0.05))
        list_failures(results, lambda each: not each.contact)
    return all(met)


def study_blocked(mapper: Mapper, cases: list[Case]) -> bool:
    closed = [case for case in cases if case.layout.spare]
    results = list(
        mapper(drive, (c._replace(layout=replace(c.layout, blocked=True)) for c in closed))
    )
    print("               accepted contact")
    for kind in KINDS:
        accepted, _ = share(each.found for each in of_kind(results, kind))
        print(f"{kind:14}{accepted:>9}{sum(each.contact for each in of_kind(results, kind)):8}")
    list_failures(results, lambda each: not each.found)
    return not any(each.found or each.contact for each in results)


def study_listening(mapper: Mapper, cases: list[Case]) -> bool:
    """The driver keeps straight on, so the streets are plain ones."""
    plain = [case._replace(layout=replace(case.layout, furnished=False)) for case in cases]
    print(HEADING)
    contact = False
    for speed in LISTENING_SPEEDS:
        results = list(mapper(drive, (case._replace(driver_speed=speed / 3.6) for case in plain)))
        tabulate(f"{speed} km/h", results, 0.0)
        print("  found:", *(f"{k} {share(r.found for r in of_kind(results, k))[0]}" for k in KINDS))
        list_failures(results, lambda each: not each.contact and each.enterable)
        contact = contact or any(each.contact for each in results)
    return not contact


def study_tight(mapper: Mapper, seeds: range, spares: list[float]) -> bool:
    """The shaped car beside a low kerb, in automatic mode and with steering at standstill."""
    print(f"spare     found  in {MOST_TIGHT_MOVES} moves  contact  median moves  least clearance")
    met = True
    for spare in spares:
        layouts = (
            replace(draw(seed).layout, kind="parallel", spare=spare, kerb=True, decoys=0)
            for seed in seeds
        )
        cases = [
            Case(seed, layout, "automatic", True, "compact")
            for seed, layout in zip(seeds, layouts, strict=True)
        ]
        results = list(mapper(drive, cases))
        hits = [each for each in results if each.found]
        quick, enough = share(each.parked and each.moves <= MOST_TIGHT_MOVES for each in hits)
        moves = np.median([each.moves for each in hits if each.parked] or [0])
        clearance = min(each.figures["clearance"] for each in results)
        contacts = sum(each.contact for each in results)
        found, _ = share(each.found for each in results)
        print(
            f"{spare:.2f} m{found:>9}{quick:>12}{contacts:9}{moves:14.0f}{clearance:15.3f} m",
            flush=True,
        )
        met = met and not contacts and (enough or spare < 0.8)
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
    names = (
        "streets",
        "conditions",
        "blocked",
        "listening",
        "tight",
        "shallow",
        "intruders",
        "election",
    )
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--count", type=int, default=300, help="streets in each study")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--spares", type=float, nargs="+", default=[0.8, 0.7], help="tight: metres")
    parser.add_argument("--vehicle", choices=WANTED_SHARES, default="reference")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    if unknown := set(arguments.studies) - set(names):
        parser.error(f"there is no study {unknown.pop()}")

    cases = [draw_real(seed, arguments.vehicle) for seed in seeds]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        studies: dict[str, Callable[[], bool]] = {
            "streets": partial(study_streets, pool.map, cases),
            "conditions": partial(study_conditions, pool.map, cases),
            "blocked": partial(study_blocked, pool.map, cases),
            "listening": partial(study_listening, pool.map, cases),
            "tight": partial(study_tight, pool.map, seeds, arguments.spares),
            "shallow": partial(study_shallow, pool.map, seeds),
            "intruders": partial(study_intruders, pool.map, seeds),
            "election": study_election,
        }
        met = [studies[name]() for name in arguments.studies]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
