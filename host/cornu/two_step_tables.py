"""The two-step planner's distance tables, under the name that the manual gives them."""

from cornu.planning.two_step_tables import two_step_tables

__all__ = ["two_step_tables"]
