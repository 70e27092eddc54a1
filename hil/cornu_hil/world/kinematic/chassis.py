"""The car as a whole: a single-track model that rolls where its parts take it."""

import math
from random import Random

from cornu.geometry.pose import Pose
from cornu_hil.world.deviations import GROUNDS
from cornu_hil.world.kinematic.drivetrain import Drivetrain
from cornu_hil.world.kinematic.ground import Terrain
from cornu_hil.world.kinematic.steering import Steering
from cornu_hil.world.kinematic.wheels import Wheel
from cornu_hil.world.plant import GRAVITY, PLACES, PlantSetup, PlantState, Requests


class KinematicPlant:
    def __init__(self, setup: PlantSetup) -> None:
        self.steering = Steering(setup)
        self.drivetrain = Drivetrain(setup)
        self._terrain = Terrain(setup)
        random = Random(f"{setup.seed} tyres")
        self._wheels = [Wheel(index, setup, random) for index in range(len(PLACES))]
        self.x = self.y = self.heading = 0.0
        self.grip = 1 - GROUNDS[setup.deviations.ground].understeer
        self._wheelbase, self._track = setup.vehicle.wheelbase, setup.vehicle.track
        self._ackermann = setup.traits.ackermann

    def step(self, requests: Requests, seconds: float) -> PlantState:
        drivetrain, steering = self.drivetrain, self.steering
        speed_before, tread_before = drivetrain.speed, steering.steer - steering.twist
        slope = self._terrain.slope(self.heading)
        gravity = -GRAVITY * math.sin(slope)
        ridges = 0.0
        if self._terrain.ridges:
            pose = Pose(self.x, self.y, self.heading)
            ridges = self._terrain.ridges_pull(pose, speed_before, self._wheels)
        drivetrain.step(requests, gravity + ridges)
        steering.step(requests.steering_angle, requests.driver_torque, drivetrain.speed)

        travel = (speed_before + drivetrain.speed) / 2 * seconds
        curvature = self._curvature((tread_before + steering.steer - steering.twist) / 2)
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
            tuple([wheel.roll(travel, curvature) for wheel in self._wheels]),
            turn / seconds,
            drivetrain.gear,
            (drivetrain.speed - speed_before) / seconds - gravity,
            slope,
        )

    def _curvature(self, steer: float) -> float:
        """With less than full Ackermann the front wheels' mean angle is less than it should be."""
        if self._ackermann != 1:
            across = math.tan(steer)
            splay = across * self._track / 2 / self._wheelbase
            ideal = (math.atan2(across, 1 - splay) + math.atan2(across, 1 + splay)) / 2
            steer -= (1 - self._ackermann) * (ideal - steer)
        return self.grip * math.tan(steer) / self._wheelbase
