"""Cornu's host library: vehicles, scenarios, planning and recordings.

The names in `__all__` are the public interface. They are imported on first use, so that the
command line starts quickly.
"""

from typing import TYPE_CHECKING

from cornu.lazy import lazy_attributes

if TYPE_CHECKING:
    from cornu.errors import BenchError, CornuError, InputError
    from cornu.frame import Frame
    from cornu.path import Segment
    from cornu.planning import NoPlan, Plan, plan
    from cornu.pose import Pose
    from cornu.scenario import Obstacle, Scenario, load_scenario, scenario_from_dict
    from cornu.serving import serve
    from cornu.vehicle import Vehicle, load_vehicle

__all__ = [
    "BenchError",
    "CornuError",
    "Frame",
    "InputError",
    "NoPlan",
    "Obstacle",
    "Plan",
    "Pose",
    "Scenario",
    "Segment",
    "Vehicle",
    "load_scenario",
    "load_vehicle",
    "plan",
    "scenario_from_dict",
    "serve",
]

if not TYPE_CHECKING:  # or a type checker would accept any name at all
    __getattr__ = lazy_attributes(
        __name__,
        errors=("BenchError", "CornuError", "InputError"),
        frame=("Frame",),
        path=("Segment",),
        planning=("NoPlan", "Plan", "plan"),
        pose=("Pose",),
        scenario=("Obstacle", "Scenario", "load_scenario", "scenario_from_dict"),
        serving=("serve",),
        vehicle=("Vehicle", "load_vehicle"),
    )
