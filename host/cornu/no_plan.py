"""Why there is no plan, in terms that a user can act on."""

from cornu.scenario import Scenario


def explain(scenario: Scenario, planner: str, status: str) -> str:
    return f"the {planner} planner ended with '{status}' on {scenario.name}"
