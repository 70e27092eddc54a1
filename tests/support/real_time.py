"""For tests that run against the wall clock, on a machine that may be busy."""

from cornu.scenario import scenario_from_dict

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
    """A host that stalls for some tens of milliseconds rightly fails a run, so try a few."""
    failures = []
    for _ in range(TRIES):
        result = attempt()
        if result.verdict.passed:
            return result
        failures += map(str, result.verdict.failures)
    raise AssertionError("\n".join(failures))
