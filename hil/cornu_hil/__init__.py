"""Cornu's test bench: the simulated car, rigs, replay, verdicts and reports.

The names in `__all__` are the public interface. They are imported on first use, so that loading
the pytest plugin costs nothing.
"""

from typing import TYPE_CHECKING

from cornu.lazy import lazy_attributes

if TYPE_CHECKING:
    from cornu_hil.checks.limits import SteeringLimits
    from cornu_hil.checks.verdict import Check, Verdict
    from cornu_hil.record.signal import Signal
    from cornu_hil.replaying import Replay, replay
    from cornu_hil.rigs.rig import RigOptions
    from cornu_hil.running import Run, run
    from cornu_hil.world.deviations import Deviations
    from cornu_hil.world.faults import Fault
    from cornu_hil.world.plant import Plant, PlantSetup, PlantState, Requests

__all__ = [
    "Check",
    "Deviations",
    "Fault",
    "Plant",
    "PlantSetup",
    "PlantState",
    "Replay",
    "Requests",
    "RigOptions",
    "Run",
    "Signal",
    "SteeringLimits",
    "Verdict",
    "replay",
    "run",
]

__getattr__ = lazy_attributes(
    __name__,
    replaying=("Replay", "replay"),
    running=("Run", "run"),
    **{
        "checks.limits": ("SteeringLimits",),
        "checks.verdict": ("Check", "Verdict"),
        "record.signal": ("Signal",),
        "rigs.rig": ("RigOptions",),
        "world.deviations": ("Deviations",),
        "world.faults": ("Fault",),
        "world.plant": ("Plant", "PlantSetup", "PlantState", "Requests"),
    },
)
