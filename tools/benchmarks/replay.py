"""Whether replay passes good recordings as loggers make them, and fails wrong steering."""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from random import Random

from benchmarks.faulty_ecus import FLAWS, FaultyRig
from benchmarks.loggers import as_logged, between, joined
from cornu.bus.coding import BusCodec
from cornu.frame import Frame
from cornu.recordings import write_log
from cornu.recordings.writing import SUFFIXES
from cornu.scenario import load_scenario
from cornu.vehicle import Vehicle
from cornu_hil import Deviations, Replay, Run, replay, run
from cornu_hil.campaign.cases import everyday_slot
from cornu_hil.checks.bench_timing import LATENESS
from cornu_hil.checks.steering import FOLLOWS
from cornu_hil.settings import MODES

FORMATS = [suffix for suffix in SUFFIXES if suffix != ".mf4" or find_spec("asammdf")]
SHAPES = "whole", "whole", "whole", "begins late", "ends early", "whole", "two manoeuvres"
SEARCH_EVERY = 10  # runs
FAULTY_SCENARIOS = "parallel", "parallel-tight", "perpendicular", "angled"


def good_runs(rig: str = "native", first: int = 0) -> Iterator[Run]:
    """Random everyday slots and some searches, in turn in both modes, with tolerances."""
    for seed in range(first, sys.maxsize):
        scenario = everyday_slot(Vehicle(), Random(seed))
        if seed % (2 * SEARCH_EVERY) >= 2 * SEARCH_EVERY - 2:
            scenario = load_scenario("search-parallel")
        deviations = Deviations.draw(seed)
        done = run(scenario, mode=MODES[seed % 2], seed=seed, deviations=deviations, rig=rig)
        failures = done.verdict.failures
        if failures:
            print(f"  seed {seed} is no good run:", *failures)
        if not any(check.name in ("outcome", "clearance", LATENESS) for check in failures):
            yield done


def shaped(shape: str, done: Run, before: Run) -> list[Frame]:
    driving = [sample.time for sample in done.trace.samples if sample.state == "driving"]
    cut = Random(done.settings.seed).choice(driving[len(driving) // 5 : -len(driving) // 4])
    return {
        "whole": done.frames,
        "begins late": between(done.frames, cut, 1e9),
        "ends early": between(done.frames, 0, cut),
        "two manoeuvres": joined([before.frames, done.frames]),
    }[shape]


def foreign(frames: Sequence[Frame], vehicle: Vehicle, scale: float = 1.0) -> list[Frame]:
    """Without Cornu's own messages, and with each steering request scaled."""
    codec = BusCodec(vehicle)
    messages = {each.id: each for each in codec.request_messages if "steer_request" in each.roles}

    def scaled(frame: Frame) -> Frame:
        values = codec.decode(frame) or {}
        values["steer_request"] *= scale
        return codec.encode_car(messages[frame.id], values, frame.micros)

    kept = (frame for frame in frames if not codec.decode_own(frame))
    return [scaled(frame) if frame.id in messages else frame for frame in kept]


def replayed(frames: Sequence[Frame], log: Path, **options: object) -> Replay:
    write_log(log, frames)
    return replay(log, **options)  # type: ignore[arg-type]


def good(folder: Path, count: int, first: int, rig: str = "native") -> int:
    print(f"Good recordings from the rig {rig}")
    tally: Counter[str] = Counter()
    before = None
    for number, done in zip(range(first, first + count), good_runs(rig, first), strict=False):
        seed, shape = done.settings.seed, SHAPES[number % len(SHAPES)]
        frames = as_logged(shaped(shape, done, before or done), seed)
        result = replayed(frames, folder / f"bus{FORMATS[number // 2 % len(FORMATS)]}")
        before = done
        tally["passed" if result.verdict.passed else "FAILED"] += 1
        causes = (text.split(", so from")[0] for text in result.warnings if ", so from" in text)
        tally.update(set(causes) or ["compared to the end"])
        for check in result.verdict.failures:
            print(f"  seed {seed}, {shape}: {check}")
        if (so_far := tally["passed"] + tally["FAILED"]) % 10 == 0 and so_far < count:
            print(f"  so far: {dict(tally)}", flush=True)
    print(*(f"{number:6} {what}" for what, number in tally.most_common()), sep="\n")
    return tally["FAILED"]


def linux(folder: Path, count: int, first: int) -> int:
    return good(folder, count // 10, first, "linux")


def faulty(folder: Path, count: int, first: int) -> int:
    print("Faulty ECUs that fail on their commands: in a run, on its recording, on a good one")
    missed = 0
    for flaw in FLAWS:
        caught: Counter[int] = Counter()
        seeds = range(first, first + max(count // 25, 1))
        for seed in seeds:
            scenario = FAULTY_SCENARIOS[seed // 2 % len(FAULTY_SCENARIOS)]
            options = {"mode": MODES[seed % 2], "seed": seed, "deviations": Deviations.draw(seed)}
            with FaultyRig(flaw, Vehicle()) as rig:
                bad = run(scenario, rig=rig, **options)  # type: ignore[arg-type]
                verdicts = [bad.verdict]
                for frames in bad.frames, run(scenario, **options).frames:  # type: ignore[arg-type]
                    rig.reset()
                    verdicts.append(replayed(frames, folder / "bus.log", rig=rig).verdict)
            for index, verdict in enumerate(verdicts):
                caught[index] += any(
                    "commands" in check.name and check.distance is not None
                    for check in verdict.failures
                )
        print(f"  {flaw:18}{caught[0]:4}{caught[1]:4}{caught[2]:4} of {len(seeds)}")
        missed += 3 * len(seeds) - caught.total()
    return missed


def plan(folder: Path, count: int, first: int) -> int:
    print("With --plan and none of Cornu's messages; runs that kept to their first plan")
    runs = (
        done
        for done in good_runs(first=first)
        if len(done.trace.plans) == 1 and not done.scenario.search
    )
    wrong: Counter[float] = Counter()
    for _, done in zip(range(count // 4), runs, strict=False):
        for scale in 1.0, -1.0, 0.7:
            frames = as_logged(foreign(done.frames, Vehicle(), scale), done.settings.seed)
            verdict = replayed(frames, folder / "bus.log", plan=done.first_plan).verdict
            names = [check.name for check in verdict.failures]
            if bool(names) if scale == 1 else FOLLOWS not in names:
                print(f"  seed {done.settings.seed}, requests times {scale}: {verdict.summary}")
                wrong[scale] += 1
    print(f"  of {count // 4}, wrong verdicts: {wrong[1.0]} as recorded,", end=" ")
    print(f"{wrong[-1.0]} inverted, {wrong[0.7]} scaled by 0.7")
    return wrong.total()


def main() -> int:
    parts = {part.__name__: part for part in (good, faulty, plan, linux)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="may be repeated")
    parser.add_argument("--runs", type=int, default=200, help="of `good`; the others take a share")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        wrong = [parts[name](Path(folder), given.runs, given.seed) for name in given.only or parts]
    return any(wrong)


if __name__ == "__main__":
    sys.exit(main())
