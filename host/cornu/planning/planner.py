"""Plan a scenario, or say why that cannot be done."""

import os

from cornu.errors import CornuError
from cornu.files.schema import one_of
from cornu.planning.advice import explain
from cornu.planning.core import PLANNERS, Plan, attempt
from cornu.scenario import Scenario, load_scenario


class NoPlan(CornuError):
    """The planner found no way in. The message says why, and what would help."""

    def __init__(self, message: str, status: str = "no-path") -> None:
        super().__init__(message)
        self.status = status


def plan(scenario: Scenario | str | os.PathLike[str], planner: str = "auto") -> Plan:
    """Plan a scenario, a built-in name or a file, or raise `NoPlan`."""
    if not isinstance(scenario, Scenario):
        scenario = load_scenario(os.fspath(scenario))
    planner = one_of("planner", planner, PLANNERS)
    status, found = attempt(scenario, planner)
    if found is None:
        raise NoPlan(explain(scenario, planner, status), status)
    return found
