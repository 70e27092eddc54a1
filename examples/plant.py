"""A vehicle model of your own: cornu run parallel --plant examples/plant.py:Bicycle"""

import math

from cornu_hil import PlantSetup, PlantState, Requests

STEERING_LAG = 0.14  # s
DRIVE_LAG = 0.25  # s
BRAKING = 2.0  # m/s^2
DIRECTIONS = {"drive": 1, "reverse": -1}


class Bicycle:
    """A single-track model. The bench makes up the sensors' values from its motion."""

    def __init__(self, setup: PlantSetup) -> None:
        self.vehicle = setup.vehicle
        self.state = PlantState(steer=setup.steer)

    def step(self, requests: Requests, seconds: float) -> PlantState:
        x, y, heading, speed, steer = self.state[:5]

        if requests.steering_angle is not None:
            error = self.vehicle.road_angle(requests.steering_angle) - steer
            fastest = 1.25 * self.vehicle.max_steer_rate
            steer += seconds * max(-fastest, min(error / STEERING_LAG, fastest))

        direction = DIRECTIONS.get(requests.gear, 0)
        if requests.brake or not direction:
            speed = math.copysign(max(abs(speed) - seconds * BRAKING, 0.0), speed)
        else:
            speed += seconds * (direction * requests.speed - speed) / DRIVE_LAG

        turn = seconds * speed * math.tan(steer) / self.vehicle.wheelbase
        x += seconds * speed * math.cos(heading + turn / 2)
        y += seconds * speed * math.sin(heading + turn / 2)
        self.state = PlantState(x, y, heading + turn, speed, steer)
        return self.state
