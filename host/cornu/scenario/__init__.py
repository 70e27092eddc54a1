"""Scenarios: a car, where it stands, where it shall go, and what is in the way."""

from cornu.geometry.pose import Pose
from cornu.scenario.loading import builtin_scenarios, load_scenario, scenario_from_dict
from cornu.scenario.people import DriverAction, Person
from cornu.scenario.scene import Obstacle, Scenario, ScenarioFault, Search

__all__ = [
    "DriverAction",
    "Obstacle",
    "Person",
    "Pose",
    "Scenario",
    "ScenarioFault",
    "Search",
    "builtin_scenarios",
    "load_scenario",
    "scenario_from_dict",
]
