"""For tests that run against the wall clock, on a machine that may be busy."""

import pytest

from cornu.scenario import scenario_from_dict

TRIES = 3

# One short move with the wheels turned, since these tests take as long as the car does.
SHORT_PARK = scenario_from_dict(
    {
        "start": {"x": 0.0, "y": 0.0, "heading": 0.0},
        "goal": {"x": -4.0, "y": -0.6, "heading": 0.3},
        "obstacle": [{"points": [[-9, -4], [5, -4]]}],
    },
    "short",
)


def on_time(attempt):
    """The result of the first attempt in which neither the bench nor the ECU was kept waiting."""
    for _ in range(TRIES):
        result = attempt()
        late = any(check.name == "bench lateness" for check in result.verdict.failures)
        if not late and not result.verdict.reason.endswith(("-timeout", "missed-steps")):
            return result
    pytest.fail(f"this machine is too busy for real time: {result.verdict}")
