"""Planning on the host, with the C core's planners."""

from cornu.planning.core import PLANNERS, CoreProblem, Plan, attempt
from cornu.planning.planner import NoPlan, plan

__all__ = ["PLANNERS", "CoreProblem", "NoPlan", "Plan", "attempt", "plan"]
