"""Cornu's test bench: the simulated car, rigs, replay, verdicts and reports.

The names in `__all__` are the public interface. They are imported on first use, so that loading
the pytest plugin costs nothing.
"""

from typing import TYPE_CHECKING

from cornu.lazy import lazy_attributes

if TYPE_CHECKING:
    from cornu_hil.car import Deviations
    from cornu_hil.faults import Fault
    from cornu_hil.replaying import Replay, replay
    from cornu_hil.rigs.rig import RigOptions
    from cornu_hil.running import Run, run
    from cornu_hil.signal import Signal
    from cornu_hil.verdict import Check, Verdict

__all__ = [
    "Check",
    "Deviations",
    "Fault",
    "Replay",
    "RigOptions",
    "Run",
    "Signal",
    "Verdict",
    "replay",
    "run",
]

__getattr__ = lazy_attributes(
    __name__,
    car=("Deviations",),
    faults=("Fault",),
    replaying=("Replay", "replay"),
    running=("Run", "run"),
    signal=("Signal",),
    verdict=("Check", "Verdict"),
    **{"rigs.rig": ("RigOptions",)},
)
