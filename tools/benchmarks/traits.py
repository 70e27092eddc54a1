"""The everyday cases with tolerances, on cars with the traits of real ones.

python -m benchmarks.traits [TRAIT...] [--runs N] [--plant NAME] [--no-ultrasonics] [--undeclared]

A trait is a key of `LARGEST`, `none`, or `drawn` for all of them at once. With `--undeclared` the
vehicle file is not told the linkage. `--no-accelerometer` takes the slope signal away too.
"""

import argparse
import math
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.planning import CASES
from cornu import load_scenario
from cornu.geometry.pose import Pose
from cornu_hil import Deviations, run
from cornu_hil.world.traits import LARGEST, draw_traits, with_traits

NEAR, STRAIGHT = 0.10, math.radians(2)


class Outcome(NamedTuple):
    label: str
    ending: str
    near: bool  # parked within 10 cm and 2 degrees
    failures: str
    pose_error: float
    bound: float
    moves: int
    seconds: float


def park(trait: str, options: argparse.Namespace, seed: int) -> Outcome:
    cases = sorted(CASES.glob("everyday/*.toml"))
    scenario = load_scenario(cases[seed % len(cases)])
    mode = options.mode or ("automatic", "assisted")[seed // len(cases) % 2]
    deviations = Deviations.draw(seed)
    keys = draw_traits(seed) if trait == "drawn" else LARGEST.get(trait, {})
    scenario = with_traits(scenario, keys, deviations)
    if options.undeclared:
        vehicle = scenario.vehicle.model_copy(update={"steering_map": ()})
        scenario = replace(scenario, vehicle=vehicle)
    if not options.accelerometer:
        inputs = scenario.vehicle.inputs.model_copy(update={"acceleration": None, "slope": None})
        scenario = replace(scenario, vehicle=scenario.vehicle.model_copy(update={"inputs": inputs}))
    done = run(
        scenario,
        mode=mode,
        seed=seed,
        deviations=deviations,
        plant=options.plant,
        ultrasonics=options.ultrasonics,
    )
    verdict, heard = done.verdict, done.trace.telemetry
    errors = {check.name: check.value or 0.0 for check in verdict.checks}
    near = verdict.outcome == "parked" and (
        errors["final error across"] <= NEAR
        and errors["final error along"] <= NEAR + scenario.tolerance.along
        and errors["final heading error"] <= math.degrees(STRAIGHT)
    )
    believed = scenario.start.compose(heard.pose or Pose())
    return Outcome(
        f"{scenario.name}, {mode}, seed {seed}",
        verdict.outcome if verdict.reason == "none" else f"{verdict.outcome} ({verdict.reason})",
        near,
        "; ".join(map(str, verdict.failures)),
        math.dist(believed[:2], done.truth.end[:2]),
        heard.uncertainty.position if heard.uncertainty else math.nan,
        done.trace.moves,
        float(done.truth.time[-1]),
    )


def report(trait: str, outcomes: list[Outcome], verbose: bool) -> None:
    parked = [each for each in outcomes if each.ending == "parked"]
    others = Counter(each.ending for each in outcomes if each.ending != "parked")
    line = f"{trait}: {sum(each.near for each in outcomes)} of {len(outcomes)} within 10 cm and 2°"
    line += f", {sum(not each.failures for each in outcomes)} pass every check"
    if parked:
        _, _, _, _, errors, bounds, moves, seconds = map(np.array, zip(*parked, strict=True))
        line += (
            f"; pose within its bound in {np.mean(errors <= bounds):.1%}, median bound"
            f" {100 * np.median(bounds):.1f} cm, error {100 * np.percentile(errors, 95):.1f} cm at"
            f" p95; {moves.mean():.1f} moves, {seconds.mean():.0f} s"
        )
    print(line, *(f"; {count} {ending}" for ending, count in others.items()), sep="", flush=True)
    for each in outcomes:
        if verbose and (each.failures or not each.near):
            print(f"    {each.label}: {each.failures or 'not within 10 cm'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traits", nargs="*", default=["none", *LARGEST, "drawn"])
    parser.add_argument("--runs", type=int, default=32)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--mode")
    parser.add_argument("--plant", default="kinematic")
    parser.add_argument("--ultrasonics", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--accelerometer", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--undeclared", action="store_true")
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.runs)
    with ProcessPoolExecutor(options.jobs) as pool:
        for trait in options.traits:
            report(trait, list(pool.map(partial(park, trait, options), seeds)), options.verbose)


if __name__ == "__main__":
    main()
