"""The car as a whole: a single-track model that rolls where its parts take it."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any

from cornu.pose import Pose
from cornu.vehicle import Vehicle
from cornu_hil.car.deviations import GROUNDS, Deviations
from cornu_hil.car.drivetrain import Drivetrain, Pedals
from cornu_hil.car.epas import Epas
from cornu_hil.car.wheels import PLACES, Wheel
from cornu_hil.clock import STEP

DRIVE_TIMEOUT = 0.06  # s without a request, after which the drive brakes by itself


class Car:
    """It starts at the origin, at rest, in park, with straight wheels."""

    def __init__(self, vehicle: Vehicle, deviations: Deviations, seed: int) -> None:
        self.vehicle = vehicle
        self.deviations = deviations
        self.epas = Epas(vehicle, deviations)
        self.drivetrain = Drivetrain(deviations, Random(f"{seed} drivetrain"))
        random = Random(f"{seed} wheels")
        self.wheels = {place: Wheel(place, vehicle, deviations, random) for place in PLACES}
        self.x = self.y = self.heading = self.yaw_rate = 0.0
        self.gyro_drift = 0.0  # a fault: rad/s that the yaw rate sensor adds
        self._grip = 1 - GROUNDS[deviations.ground].understeer
        self._requested = Pedals()
        self._drive_silence = math.inf

    @property
    def pose(self) -> Pose:
        return Pose(self.x, self.y, self.heading)

    @property
    def speed(self) -> float:
        return self.drivetrain.speed

    def take_requests(self, requests: Mapping[str, Any]) -> None:
        """Act on what one of the ECU's frames asks, by role."""
        if "steer_mode" in requests:
            self.epas.request_mode(requests["steer_mode"])
        if "steer_request" in requests:
            self.epas.request_angle(requests["steer_request"])
        if "gear_request" in requests:
            self._requested = self._requested._replace(gear=requests["gear_request"])
        if "brake_request" in requests:
            self._requested = self._requested._replace(brake=bool(requests["brake_request"]))
        if "speed_request" in requests:
            self._requested = self._requested._replace(speed=requests["speed_request"])
            self._drive_silence = 0.0

    def step(self, pedals: Pedals | None) -> None:
        """Advance one step. With nobody on the pedals, the drive obeys the ECU."""
        self._drive_silence += STEP
        if pedals is None:
            pedals = self._requested
            if self._drive_silence > DRIVE_TIMEOUT:
                pedals = pedals._replace(brake=True)
        speed_before, steer_before = self.speed, self.epas.steer
        self.drivetrain.step(pedals)
        self.epas.step(self.speed)

        travel = (speed_before + self.speed) / 2 * STEP
        steer = (steer_before + self.epas.steer) / 2
        curvature = self._grip * math.tan(steer) / self.vehicle.wheelbase
        turn = travel * curvature
        self.x += travel * math.cos(self.heading + turn / 2)
        self.y += travel * math.sin(self.heading + turn / 2)
        self.heading += turn
        self.yaw_rate = turn / STEP
        for wheel in self.wheels.values():
            wheel.roll(travel, curvature, STEP)
