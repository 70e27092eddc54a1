"""Closed loops that a test steps and meddles with."""

from cornu.scenario import load_scenario
from cornu_hil.bench import Bench
from cornu_hil.rigs.native import NativeRig
from cornu_hil.settings import Settings


def open_bench(scenario="parallel", rig=NativeRig, driver=None, **settings):
    if isinstance(scenario, str):
        scenario = load_scenario(scenario)
    return Bench(scenario, Settings(**settings), rig(scenario.vehicle), driver)


def step_until(bench, condition, seconds=200):
    """Returns the frames on the way."""
    frames, deadline = [], bench.seconds + seconds
    while not condition():
        assert bench.seconds < deadline, f"still {bench.trace.state} ({bench.trace.reason})"
        frames += bench.step()
    return frames


def step_for(bench, seconds):
    end = bench.seconds + seconds
    return step_until(bench, lambda: bench.seconds >= end, seconds + 1)


def step_to(bench, state):
    return step_until(bench, lambda: bench.trace.state == state)


def finish(bench):
    step_until(bench, lambda: bench.finished)
    return bench.trace.state, bench.trace.reason
