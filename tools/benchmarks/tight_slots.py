"""The shaped car in short parallel slots, driven with production tolerances."""

import argparse
from collections import Counter
from typing import NamedTuple

import numpy as np

import cornu_hil
from benchmarks.planning import CASES
from benchmarks.planning_scenes import rung
from cornu.scenario import load_scenario
from cornu_hil.settings import MODES
from cornu_hil.world.deviations import Deviations

TARGETS = {105: (4, 40.0), 80: (6, 55.0)}  # spare centimetres: moves and seconds
OTHER_TARGET = (8, np.inf)  # GB/T 41630 allows 8 gear changes


class Drive(NamedTuple):
    ending: str
    moves: int
    seconds: float
    clearance: float
    tyre_clearance: float


def drive(spare: int, mode: str, seed: int) -> Drive:
    scenario = rung(load_scenario(CASES / "shaped/standstill-080.toml"), spare / 100)
    run = cornu_hil.run(scenario, mode=mode, seed=seed, deviations=Deviations.draw(seed))
    checks = {check.name: check for check in run.verdict.checks}
    failed = [name for name, check in checks.items() if not check.passed]
    ending = run.verdict.outcome if run.verdict.outcome != "parked" or not failed else failed[0]
    gaps = (checks[name].value or 0.0 for name in ("clearance", "tyre clearance"))
    return Drive(ending, run.trace.moves, float(run.truth.time[-1]), *gaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spare", type=int, nargs="*", default=[*TARGETS, 70], help="in cm")
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--mode", choices=MODES, default="automatic")
    given = parser.parse_args()
    if not CASES.is_dir():
        print("skipped: this benchmark needs the folder ../shared beside the checkout")
        return
    for spare in given.spare:
        most_moves, most_seconds = TARGETS.get(spare, OTHER_TARGET)
        drives = [drive(spare, given.mode, seed) for seed in range(given.runs)]
        parked = [each for each in drives if each.ending == "parked"]
        within = [each for each in parked if each.moves <= most_moves]
        in_time = sum(each.seconds <= most_seconds for each in within)
        median, slow = np.percentile([each.seconds for each in drives], [50, 95])
        print(f"{spare} cm to spare: {dict(Counter(each.ending for each in drives))}")
        print(f"  runs by moves: {dict(sorted(Counter(each.moves for each in drives).items()))}")
        print(f"  parked in {most_moves} moves: {len(within)}, and {most_seconds:g} s: {in_time}")
        print(f"  time: median {median:.1f} s, 95th percentile {slow:.1f} s")
        print(
            f"  least clearance: body {min(each.clearance for each in drives):.3f} m,"
            f" tyres {min(each.tyre_clearance for each in drives):.3f} m",
            flush=True,
        )


if __name__ == "__main__":
    main()
