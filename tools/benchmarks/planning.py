"""The planners against their targets, with OMPL measured in the same run.

Every plan is judged by the referee. Times are the least of several calls, in CPU time.
"""

import argparse
import csv
import importlib
import json
import math
import statistics
import sys
import time
import tomllib
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import native_timers
from benchmarks.planning_scenes import (
    SCENE_KINDS,
    STREET_KINDS,
    chamfered,
    cluttered,
    fenced,
    moved,
    nudged,
    random_kerbside,
    random_scene,
    random_street,
    rung,
)
from cornu.errors import BenchError
from cornu.geometry.pose import Pose
from cornu.planning import CoreProblem, attempt, plan
from cornu.scenario import Scenario, load_scenario

SHARED = Path(__file__).resolve().parents[3] / "shared"
CASES = SHARED / "cases"
BUILT_IN = ("parallel", "parallel-tight", "perpendicular", "perpendicular-nose-in", "angled")
NUDGES = 5  # of each awkward case
STREETS = 500
KERBSIDES = 100
RESTRICTED_SCENES = 700
HALT_SECONDS = 6.0  # that stopping, changing gear and moving off take a real car
CLEARLY_BETTER = 0.85  # of the time all told
TIMING_SECONDS = 0.05  # spent on repeating each plan, which runs at least twice


class Result(NamedTuple):
    """A plan that the referee passed; without one, everything is infinite."""

    moves: float = math.inf
    length: float = math.inf
    seconds: float = math.inf
    milliseconds: float = math.inf

    def __str__(self) -> str:
        return "{:>3} moves {:5.1f} m {:5.1f} s, planned in {:6.2f} ms".format(*self)


def planning_milliseconds(scenario: Scenario, planner: str = "auto") -> float:
    core = CoreProblem(scenario, planner)
    times: list[float] = []
    while len(times) < 2 or sum(times) < TIMING_SECONDS:
        began = time.thread_time()
        core.solve()
        times.append(time.thread_time() - began)
    return 1e3 * min(times)


def measure(scenario: Scenario, planner: str = "auto") -> Result:
    _, found = attempt(scenario, planner)
    if found is None:
        return Result()
    segments = {"segments": [segment._asdict() for segment in found.path.segments]}
    referee = importlib.import_module("referee")
    verdict = referee.judge_plan(tomllib.loads(scenario.to_toml()), segments)
    if verdict["faults"]:
        raise BenchError(f"{scenario.name}: the referee finds {verdict['faults']}")
    milliseconds = planning_milliseconds(scenario, planner)
    return Result(verdict["moves"], verdict["length"], verdict["seconds"], milliseconds)


def report(what: str, value: float, at_most: float = math.inf, at_least: float = 0) -> None:
    target = f">= {at_least:g}" if at_least else f"<= {at_most:g}"
    outcome = "met" if at_least <= value <= at_most else "MISSED"
    print(f"  {what:<62}{value:>8.3g}  {target:<8} {outcome}")


def rows(name: str) -> list[dict[str, str]]:
    with (CASES / name).open() as table:
        return list(csv.DictReader(table))


def tpcap_cases() -> list[Scenario]:
    return [load_scenario(CASES / f"tpcap/Case{number}.csv") for number in range(1, 21)]


def solved(results: list[Result]) -> int:
    return sum(math.isfinite(result.moves) for result in results)


def built_in() -> None:
    print("Built-in slots, auto; without the referee")
    for name in BUILT_IN:
        scenario = load_scenario(name)
        found, milliseconds = plan(scenario), planning_milliseconds(scenario)
        result = Result(found.path.moves, found.path.length, found.seconds, milliseconds)
        print(f"  {name:<24}{result}")


def everyday() -> None:
    scenarios = [load_scenario(path) for path in sorted(CASES.glob("everyday/*.toml"))]
    for planner in ("auto", "geometric"):
        print(f"Everyday slots, {planner}")
        results = [measure(scenario, planner) for scenario in scenarios]
        for scenario, result in zip(scenarios, results, strict=True):
            print(f"  {scenario.name:<24}{result}")
        speed = statistics.mean(result.length / result.seconds for result in results)
        times = [result.milliseconds for result in results]
        report("mean speed, m/s", speed, at_least=0.45)
        report("median planning time, ms", statistics.median(times), at_most=1)
        report("slowest planning time, ms", max(times), at_most=1)


def ladder() -> None:
    _climb("ladder")


def shaped() -> None:
    _climb("shaped")


def _climb(folder: str) -> None:
    print(f"{folder}: auto, then the moves of the reference and of geometric")
    reference = {row["case"]: int(row["moves"]) for row in rows(f"{folder}/reference.csv")}
    scenarios = {name: load_scenario(CASES / folder / f"{name}.toml") for name in reference}
    results = []
    for name, scenario in scenarios.items():
        result, geometric = measure(scenario), measure(scenario, "geometric")
        print(f"  {name:<16}{result} {reference[name]:>5}{geometric.moves:>5}")
        results.append((result, reference[name]))
    report(
        "rungs with more moves than the reference", sum(r.moves > most for r, most in results), 0
    )
    for kind in ("rolling", "standstill"):
        rungs = {int(name[-3:]): most for name, most in reference.items() if name.startswith(kind)}
        for spare in range(min(rungs) + 1, max(rungs), 2):
            most = min(moves for length, moves in rungs.items() if length <= spare)
            scenario = rung(scenarios[f"{kind}-080"], spare / 100)
            results.append((measure(moved(scenario, Pose(spare, -9, spare), spare % 4 > 1)), most))
    between = results[len(reference) :]
    worse = sum(result.moves > most for result, most in between)
    report(f"of {len(between)} lengths between, worse than the rung below", worse, 0)
    report("slowest planning time, ms", max(result.milliseconds for result, _ in results), 50)


def outline() -> None:
    print("Everyday slots with the corners cut, against the rectangle")
    scenarios = [load_scenario(path) for path in sorted(CASES.glob("everyday/*.toml"))]
    times = [(planning_milliseconds(chamfered(s)), planning_milliseconds(s)) for s in scenarios]
    ours, plain = np.transpose(times)
    report("planning time / the rectangle's, in all", ours.sum() / plain.sum(), 1.5)
    report("planning time / the rectangle's, worst", max(ours / plain), 1.5)


def awkward() -> None:
    print("Awkward cases: auto, then the witness's moves and length")
    referee, random = importlib.import_module("referee"), np.random.default_rng(0)
    misses = tried = 0
    for path in sorted(CASES.glob("awkward/witness/*.json")):
        file = CASES / f"awkward/{path.stem}.toml"
        witness = referee.judge_plan(referee.load_scenario(file), json.loads(path.read_text()))
        scenario = load_scenario(file)
        others = [nudged(scenario, random) for _ in range(NUDGES)]
        results = [measure(each) for each in (scenario, *others)]
        print(f"  {path.stem:<20}{results[0]} {witness['moves']:>4}{witness['length']:7.1f} m")
        tried += len(results)
        misses += sum(
            each.moves > witness["moves"] + 1 or each.length > 1.3 * witness["length"] + 0.5
            for each in results
        )
    report(f"of {tried} nudged, turned and mirrored, well behind the witness", misses, 0)


def streets() -> None:
    print(f"{STREETS} turns in streets and dead ends, and pull-aways")
    kinds = islice(cycle(STREET_KINDS), STREETS)
    results = [measure(random_street(k, np.random.default_rng(i))) for i, k in enumerate(kinds)]
    report("solved", solved(results), at_least=STREETS)
    report("longest path, m", max(result.length for result in results), 60)
    print(f"  most moves: {max(result.moves for result in results)}")


def kerbside() -> None:
    print(f"{KERBSIDES} vans and buses in shallow parallel slots")
    results = [measure(random_kerbside(np.random.default_rng(i))) for i in range(KERBSIDES)]
    moves = [result.moves for result in results]
    report("solved", solved(results), at_least=KERBSIDES)
    print(f"  moves: {statistics.median(moves):g} at the median, and {max(moves):g} at most")


def seconds_all_told(scenario: Scenario) -> float:
    _, found = attempt(scenario)
    return found.seconds + HALT_SECONDS * found.path.moves if found else math.inf


def helpful_restrictions(kind: str, seed: int) -> list[str]:
    """Those that give a clearly better plan in a random scene. A perfect planner has none."""
    random = np.random.default_rng(seed)
    rolling = replace(random_scene(kind, random), standstill_steering=False)
    free = replace(rolling, standstill_steering=True)
    pairs = {"fence": (rolling, fenced(rolling, random)), "no standstill": (free, rolling)}
    return [
        name
        for name, (before, after) in pairs.items()
        if seconds_all_told(after) < CLEARLY_BETTER * seconds_all_told(before)
    ]


def restrictions() -> None:
    print(f"{RESTRICTED_SCENES} slots, streets and yards, planned again with less freedom")
    kinds = islice(cycle(SCENE_KINDS), RESTRICTED_SCENES)
    helped = [helpful_restrictions(kind, 1000 + i) for i, kind in enumerate(kinds)]
    for name in ("fence", "no standstill"):
        report(f"clearly better with {name}", sum(name in each for each in helped), 0)


def tpcap() -> None:
    print("TPCAP: auto, and RRTConnect's first path with its default range and with 1 m")
    scenarios = tpcap_cases()
    results = [measure(scenario) for scenario in scenarios]
    ompl = [
        [1e3 * native_timers.rrt_connect_seconds(s, step) for s in scenarios] for step in (0, 1)
    ]
    for scenario, result, default, short in zip(scenarios, results, *ompl, strict=True):
        print(f"  {scenario.name:<8}{result} {default:8.2f} {short:8.2f} ms")
    ours = statistics.median(result.milliseconds for result in results)
    theirs = min(statistics.median(filter(math.isfinite, times)) for times in ompl)
    print(f"  median: {ours:.2f} ms over all cases, OMPL {theirs:.2f} ms over those that it solves")
    report("cases solved", solved(results), at_least=20)
    report("median planning time / OMPL's", ours / theirs, 0.2)
    report("slowest planning time, ms", max(result.milliseconds for result in results), 50)

    peers = {row["case"]: float(row["length_with_fewest_moves"]) for row in rows("tpcap/peers.csv")}
    compared = [r for s, r in zip(scenarios, results, strict=True) if s.name in peers]
    report("moves on the peers' 19 cases", sum(result.moves for result in compared), 44)
    report("length / the peers'", sum(r.length for r in compared) / sum(peers.values()), 1.15)
    rolling = [measure(replace(s, standstill_steering=False)) for s in scenarios if s.name in peers]
    report("of those, solved without steering at standstill", solved(rolling), at_least=18)
    elsewhere = [
        measure(moved(s, Pose(4e5, -9e6, i), mirrored=True)) for i, s in enumerate(scenarios)
    ]
    report("cases solved when mirrored, turned and shifted", solved(elsewhere), at_least=20)


def clutter() -> None:
    print("TPCAP with ten times the obstacle corners")
    random = np.random.default_rng(0)
    ratios = [
        planning_milliseconds(cluttered(scenario, plan(scenario).path, 10, random))
        / planning_milliseconds(scenario)
        for scenario in tpcap_cases()
    ]
    report("planning time / the original's, median", statistics.median(ratios), 3)
    report("planning time / the original's, worst", max(ratios), 3)


def steering() -> None:
    print("Steering queries")
    table = [[float(text) for text in row.values()] for row in rows("steering-lengths.csv")]
    queries = [(Pose(*row[:3]), Pose(*row[3:6])) for row in table]
    lock, sharpness = table[0][6:8]
    ours = native_timers.continuous_curvature_seconds(lock, sharpness, queries)
    theirs = native_timers.reeds_shepp_seconds(lock, queries)
    print(f"  continuous curvature {1e6 * ours:.2f} µs, OMPL's Reeds-Shepp {1e6 * theirs:.2f} µs")
    report("time / OMPL's", ours / theirs, 4)


def main() -> None:
    every = everyday, ladder, shaped, outline, awkward, streets, kerbside, restrictions
    parts = {part.__name__: part for part in (*every, tpcap, clutter, steering)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="may be repeated")
    chosen = parser.parse_args().only or parts
    if not CASES.is_dir():
        built_in()
        print("skipped: the outside cases and OMPL need the folder ../shared beside the checkout")
        return
    sys.path.append(str(SHARED / "referee"))
    try:
        for name in chosen:
            parts[name]()
    except BenchError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
