"""Cornu's host library: vehicles, scenarios, planning and recordings.

The names in `__all__` are the public interface. They are imported on first use, so that the
command line starts quickly.
"""

from typing import TYPE_CHECKING

from cornu.lazy import lazy_attributes

if TYPE_CHECKING:
    from cornu.config import compile_config
    from cornu.ecu import Ecu
    from cornu.errors import BenchError, CornuError, InputError
    from cornu.frame import Frame
    from cornu.geometry.path import Segment
    from cornu.geometry.pose import Pose
    from cornu.planning import NoPlan, Plan, plan
    from cornu.scenario import Obstacle, Scenario, load_scenario, scenario_from_dict
    from cornu.serving import serve
    from cornu.vehicle import Vehicle, load_vehicle

__all__ = [
    "BenchError",
    "CornuError",
    "Ecu",
    "Frame",
    "InputError",
    "NoPlan",
    "Obstacle",
    "Plan",
    "Pose",
    "Scenario",
    "Segment",
    "Vehicle",
    "compile_config",
    "load_scenario",
    "load_vehicle",
    "plan",
    "scenario_from_dict",
    "serve",
]

if not TYPE_CHECKING:  # or a type checker would accept any name at all
    __getattr__ = lazy_attributes(
        __name__,
        config=("compile_config",),
        ecu=("Ecu",),
        errors=("BenchError", "CornuError", "InputError"),
        frame=("Frame",),
        planning=("NoPlan", "Plan", "plan"),
        scenario=("Obstacle", "Scenario", "load_scenario", "scenario_from_dict"),
        serving=("serve",),
        vehicle=("Vehicle", "load_vehicle"),
        **{"geometry.path": ("Segment",), "geometry.pose": ("Pose",)},
    )
