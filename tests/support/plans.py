"""Plans, and the referee's word on them."""

import tomllib

from cornu._core import lib
from cornu.planning import attempt
from cornu.scenario import load_scenario

EVERYDAY = (
    "angled-45-nose-in",
    "angled-60-reverse",
    "parallel-left",
    "parallel-roomy",
    "parallel-skewed-start",
    "parallel-tight",
    "perpendicular-nose-in",
    "perpendicular-reverse",
)
EVERYDAY_WORKSPACE = lib.CORNU_PLAN_EVERYDAY_WORKSPACE


def case(shared, name):
    """A case of the shared folder, as `everyday/parallel-left` or `tpcap/Case1`."""
    suffix = ".csv" if name.startswith("tpcap") else ".toml"
    return load_scenario(shared / "cases" / (name + suffix))


def planned(scenario, planner="auto", **resources):
    status, plan = attempt(scenario, planner, **resources)
    assert status == "found"
    return plan


def verdict(referee, plan):
    segments = [segment._asdict() for segment in plan.path.segments]
    return referee.judge_plan(tomllib.loads(plan.scenario.to_toml()), {"segments": segments})


def passed(referee, scenario, planner="auto", **resources):
    """The referee's verdict on a plan, which must exist and have no fault."""
    result = verdict(referee, planned(scenario, planner, **resources))
    assert result["faults"] == []
    return result
