"""The default plant."""

from cornu_hil.world.kinematic.chassis import KinematicPlant

__all__ = ["KinematicPlant"]
