"""The plant `mujoco`. It shares no motion code with the kinematic one, so each checks the other."""

from cornu_hil.world.rigid_body.chassis import MujocoPlant

__all__ = ["MujocoPlant"]
