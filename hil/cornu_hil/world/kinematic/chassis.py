"""The car as a whole: a single-track model that rolls where its parts take it."""

import math
from random import Random

from cornu_hil.world.deviations import GROUNDS
from cornu_hil.world.kinematic.drivetrain import Drivetrain
from cornu_hil.world.kinematic.steering import Steering
from cornu_hil.world.kinematic.wheels import Wheel
from cornu_hil.world.plant import PLACES, PlantSetup, PlantState, Requests


class KinematicPlant:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle, deviations = setup.vehicle, setup.deviations
        self.steering = Steering(vehicle, deviations)
        self.drivetrain = Drivetrain(deviations, Random(f"{setup.seed} drivetrain"))
        random = Random(f"{setup.seed} tyres")
        self._wheels = [Wheel(place, vehicle, deviations, random) for place in PLACES]
        self.x = self.y = self.heading = 0.0
        self._wheelbase = vehicle.wheelbase
        self._grip = 1 - GROUNDS[deviations.ground].understeer

    def step(self, requests: Requests, seconds: float) -> PlantState:
        drivetrain, steering = self.drivetrain, self.steering
        speed_before, steer_before = drivetrain.speed, steering.steer
        drivetrain.step(requests)
        steering.step(requests.steering_angle, requests.driver_torque, drivetrain.speed)

        travel = (speed_before + drivetrain.speed) / 2 * seconds
        steer = (steer_before + steering.steer) / 2
        curvature = self._grip * math.tan(steer) / self._wheelbase
        turn = travel * curvature
        self.x += travel * math.cos(self.heading + turn / 2)
        self.y += travel * math.sin(self.heading + turn / 2)
        self.heading += turn
        return PlantState(
            self.x,
            self.y,
            self.heading,
            drivetrain.speed,
            steering.steer,
            steering.column,
            tuple(wheel.roll(travel, curvature) for wheel in self._wheels),
            turn / seconds,
            drivetrain.gear,
            0.0,
        )
