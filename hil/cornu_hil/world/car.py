"""A plant with the electronics around it: what takes the ECU's requests, and feeds the bus."""

import math
from collections.abc import Mapping
from typing import Any

from cornu.bus.coding import BusCodec
from cornu.geometry.pose import Pose
from cornu_hil.clock import STEP
from cornu_hil.world.drive_interface import DriveInterface, Pedals
from cornu_hil.world.epas import Epas
from cornu_hil.world.kit import Kit
from cornu_hil.world.plant import PLACES, Plant, PlantSetup, PlantState, Requests
from cornu_hil.world.torque_sensor import TorqueSensor
from cornu_hil.world.wheel_sensor import wheel_sensors

OPPOSITE = {"drive": "reverse", "reverse": "drive"}
RUNAWAY_PEDAL = 0.5  # of the accelerator's travel, for each m/s of runaway


class Car:
    """Faults act here, between the bus and the plant, so that they work on any plant."""

    def __init__(self, setup: PlantSetup, plant: Plant) -> None:
        self.vehicle, self.deviations = setup.vehicle, setup.deviations
        self.plant = plant
        codec = BusCodec(self.vehicle)
        self.kit, self.epas = Kit(codec), Epas(codec.binding)
        self._drive = DriveInterface(codec.binding.roles)
        self.wheels = wheel_sensors(setup)
        self.torque_sensor = TorqueSensor(setup)
        self.state = PlantState()
        self.yaw_rate = 0.0
        self.gear = "park"
        self._column = 0.0  # rad at the steering wheel
        self._zero = self.vehicle.steering_zero + self.deviations.steering_zero
        self._ideal_travel = [0.0] * len(PLACES)

        self.switches: set[str] = set()  # the roles that are on, such as door_open
        self.sensed_acceleration = 0.0  # m/s² forward, with gravity's share
        self.slope = 0.0  # rad, nose up
        self.driver_torque = 0.0
        self.gyro_drift = 0.0  # rad/s that the yaw rate sensor adds
        self.runaway = 0.0  # m/s beyond what is asked
        self.swaps_gears = False
        self._jammed_at: float | None = None

    @property
    def pose(self) -> Pose:
        return Pose(*self.state[:3])

    @property
    def speed(self) -> float:
        return self.state.speed

    @property
    def sensed_angle(self) -> float:
        return self._column + self._zero

    @property
    def sensed_torque(self) -> float:
        return self.driver_torque + (self.state.steering_torque or 0.0) + self.torque_sensor.inertia

    def jam_steering(self, jammed: bool) -> None:
        self._jammed_at = self._column if jammed else None

    def take_requests(self, requests: Mapping[str, Any]) -> None:
        """Act on what one of the ECU's frames asks, by role."""
        if "steer_mode" in requests:
            self.epas.request_mode(requests["steer_mode"], requests.get("handshake", ()))
        if "steer_request" in requests:
            self.epas.request_angle(requests["steer_request"])
        self._drive.take_requests(requests)
        self.kit.take_requests(requests)

    def step(self, pedals: Pedals | None) -> None:
        """Advance one step. With nobody on the pedals, the drive obeys the ECU."""
        kit = self.kit
        hands_on = abs(self.driver_torque) > self.vehicle.override_torque
        kit.step(hands_on, self.switches, self.epas.broken)
        self.epas.step(kit.steers, kit.timed_out)
        by_driver = pedals is not None
        if pedals is None:
            pedals = self._drive.step(kit.drives, hands_on and not kit.drives, self.speed)
        accelerator = pedals.accelerator
        if accelerator is not None and self.runaway:
            accelerator = min(accelerator + RUNAWAY_PEDAL * self.runaway, 1.0)
        requests = Requests(
            self._steering_target(),
            OPPOSITE.get(pedals.gear, pedals.gear) if self.swaps_gears else pedals.gear,
            pedals.speed + self.runaway,
            float(pedals.brake),
            self.driver_torque,
            accelerator,
            by_driver,
        )
        before, self.state = self.state, self.plant.step(requests, STEP)
        self._sense(before, requests)

    def _steering_target(self) -> float | None:
        if self._jammed_at is not None:
            return self._jammed_at
        return None if self.epas.target is None else self.epas.target - self._zero

    def _sense(self, before: PlantState, requests: Requests) -> None:
        state = self.state
        turn = math.remainder(state.heading - before.heading, math.tau)
        self.yaw_rate = turn / STEP if state.yaw_rate is None else state.yaw_rate
        self.gear = state.gear or requests.gear
        ideal_angle = self.vehicle.wheel_angle(state.steer)
        self._column = ideal_angle if state.steering_angle is None else state.steering_angle
        self.torque_sensor.follow(self._column)
        level = (state.speed - before.speed) / STEP
        self.sensed_acceleration = level if state.acceleration is None else state.acceleration
        self.slope = state.slope or 0.0
        travels = state.wheel_travel or self._roll_ideal_wheels(before, turn)
        for wheel, travel in zip(self.wheels.values(), travels, strict=True):
            wheel.follow(travel)

    def _roll_ideal_wheels(self, before: PlantState, turn: float) -> list[float]:
        middle = before.heading + turn / 2
        ahead, _ = Pose(before.x, before.y, middle).to_local(self.state[:2])
        for index, place in enumerate(PLACES):
            arm = self.vehicle.track / 2 * (-1 if place[1] == "l" else 1)
            reach = self.vehicle.wheelbase * (place[0] == "f")
            rolled = math.hypot(ahead + arm * turn, reach * turn)
            self._ideal_travel[index] += math.copysign(rolled, ahead)
        return self._ideal_travel
