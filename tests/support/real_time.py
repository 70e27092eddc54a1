"""For tests that run against the wall clock, on a machine that may be busy."""

from contextlib import contextmanager

from cornu.scenario import scenario_from_dict
from cornu_hil import RigOptions
from cornu_hil.checks.bench_timing import LATENESS
from cornu_hil.rigs.registry import open_rig

TRIES = 10

# One short move with the wheels turned, since these tests take as long as the car does.
SHORT_PARK = scenario_from_dict(
    {
        "start": {"x": 0.0, "y": 0.0, "heading": 0.0},
        "goal": {"x": -4.0, "y": -0.6, "heading": 0.3},
        "obstacle": [{"points": [[-9, -4], [5, -4]]}],
    },
    "short",
)


def first_to_pass(attempt):
    """The first run for which the bench kept time, which must pass. A late one says nothing."""
    for _ in range(TRIES):
        result = attempt()
        if all(check.name != LATENESS for check in result.verdict.failures):
            break
    assert result.verdict.passed, str(result.verdict)
    return result


@contextmanager
def bus_rig(interface, channel, ecu_threads, vehicle=SHORT_PARK.vehicle):
    """The rig `bus`, told that its ECU runs on this machine."""
    with open_rig(RigOptions("bus", interface, channel), vehicle) as rig:
        rig.ecu_threads = ecu_threads
        yield rig
