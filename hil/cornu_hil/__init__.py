"""Cornu's test bench: the simulated car, rigs, replay, verdicts and reports.

The names in `__all__` are the public interface. They are imported on first use, so that loading
the pytest plugin costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cornu_hil.car import Deviations
    from cornu_hil.faults import Fault
    from cornu_hil.replaying import Replay, replay
    from cornu_hil.rigs.rig import RigOptions
    from cornu_hil.running import Run, run
    from cornu_hil.verdict import Check, Verdict

__all__ = [
    "Check",
    "Deviations",
    "Fault",
    "Replay",
    "RigOptions",
    "Run",
    "Verdict",
    "replay",
    "run",
]

_MODULES = {
    "Check": "verdict",
    "Deviations": "car",
    "Fault": "faults",
    "Replay": "replaying",
    "RigOptions": "rigs.rig",
    "Run": "running",
    "Verdict": "verdict",
    "replay": "replaying",
    "run": "running",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
