"""The simulated car. The ECU meets it through bus frames only, and never sees its true state."""

from cornu_hil.car.chassis import Car
from cornu_hil.car.deviations import GROUNDS, Deviations

__all__ = ["GROUNDS", "Car", "Deviations"]
