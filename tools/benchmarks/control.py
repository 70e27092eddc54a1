"""The cost of one control step, and the speed of the bench in lockstep."""

import time
from itertools import groupby

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.ecu import STEP_MICROS, Ecu
from cornu.geometry.path import Floats
from cornu_hil import Run, run
from cornu_hil.settings import MODES

SCENARIOS = ("parallel", "parallel-tight", "perpendicular", "angled")
REPEATS = 7  # each step's best time is kept, which leaves out the machine's other work


def step_seconds(recorded: Run) -> Floats:
    """The time of each `cornu_step` of a run, with the call from Python in it."""
    vehicle = recorded.scenario.vehicle
    codec, config = BusCodec(vehicle), compile_config(vehicle)
    steps = [
        (step * STEP_MICROS, [frame for frame in frames if not codec.is_ecu_output(frame)])
        for step, frames in groupby(recorded.frames, lambda frame: -(-frame.micros // STEP_MICROS))
    ]
    seconds = np.empty((REPEATS, len(steps)))
    for times in seconds:
        ecu = Ecu(config)
        for index, (micros, frames) in enumerate(steps):
            for frame in frames:
                ecu.receive(frame)
            began = time.perf_counter()
            ecu.step_silently(micros)
            times[index] = time.perf_counter() - began
            ecu.think()
    return seconds.min(axis=0)


def main() -> None:
    run(SCENARIOS[0])  # imports and DBCs
    began = time.process_time()
    runs = [run(scenario, mode=mode) for scenario in SCENARIOS for mode in MODES]
    speed = sum(each.truth.time[-1] for each in runs) / (time.process_time() - began)
    steps = 1e6 * np.concatenate([step_seconds(each) for each in runs])
    mean, p99, worst = steps.mean(), np.percentile(steps, 99), steps.max()
    print(f"control step: {mean:.2f} µs on average, {p99:.2f} at p99, {worst:.2f} at worst")
    print(f"lockstep: {speed:.0f} times real time on one core, verdict included")


if __name__ == "__main__":
    main()
