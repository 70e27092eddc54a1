"""The torsion bar in the steering column, which cannot tell a hand from the wheel's own inertia."""

from cornu_hil.clock import STEP
from cornu_hil.world.plant import PlantSetup

START_SECONDS = 0.1  # in which an EPAS reaches its full rate


class TorqueSensor:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle = setup.vehicle
        self._most = setup.traits.inertia_torque
        self._full_start = vehicle.max_steer_rate * vehicle.steering_ratio / START_SECONDS
        self._angle = self._rate = 0.0
        self.inertia = 0.0  # Nm

    def follow(self, angle: float) -> None:
        rate = (angle - self._angle) / STEP
        share = (rate - self._rate) / STEP / self._full_start
        self.inertia = -self._most * max(-1.0, min(share, 1.0))
        self._angle, self._rate = angle, rate
