"""The car as a whole: torques and steering angles go in, and MuJoCo finds where it goes."""

import math
from collections.abc import Sequence

import mujoco

from cornu.geometry.pose import Pose
from cornu_hil.clock import STEP
from cornu_hil.world.plant import GRAVITY, PlantSetup, PlantState, Requests
from cornu_hil.world.plant_guard import STANDING
from cornu_hil.world.rigid_body.model import (
    KINGPINS,
    MOVED_MASS,
    SPINS,
    build_model,
    tilted_gravity,
)
from cornu_hil.world.rigid_body.powertrain import PARKING_BRAKE, Powertrain
from cornu_hil.world.rigid_body.rack import Rack
from cornu_hil.world.rigid_body.tyres import Tyres

SETTLING_STEPS = 40
STEPS_TO_SLEEP = 10  # of standing on the brake, after which the bodies are not simulated


class MujocoPlant:
    def __init__(self, setup: PlantSetup) -> None:
        self._model = model = build_model(setup)
        self._data = data = mujoco.MjData(model)
        self._positions, self._velocities = data.qpos, data.qvel
        self._torques, self._frictions = data.qfrc_applied, model.dof_frictionloss
        self._substeps = round(STEP / model.opt.timestep)
        self._radius = setup.wheel_radius
        self._gravity = tilted_gravity(setup)
        self._rack, self._powertrain = Rack(setup), Powertrain(setup)
        self._tyres = Tyres(setup, model)

        self._set_down(max((ridge.height for ridge in setup.ridges), default=0.0))
        x, y = self._positions[:2].tolist()
        self._origin = Pose(x, y, _direction(self._nose()))
        self._spins_at_start = [float(self._positions[spin + 1]) for spin in SPINS]
        self._velocity = [0.0, 0.0, 0.0]
        self._wheel_speed = 0.0  # of the rear pair, as the drive measures it
        self._steps_held = 0
        self._state = PlantState()

    def step(self, requests: Requests, seconds: float) -> PlantState:
        rack, powertrain = self._rack, self._powertrain
        treads = rack.step(requests, self._state.speed)
        powertrain.step(requests, self._wheel_speed)
        is_held = powertrain.holds_fast and not (self._state.speed or self._wheel_speed)
        self._steps_held = self._steps_held + 1 if is_held else 0
        if self._steps_held > STEPS_TO_SLEEP:
            for kingpin, angle in zip(KINGPINS, treads, strict=True):
                self._positions[kingpin + 1] = angle
            self._state = self._state._replace(
                steer=rack.steer, steering_angle=rack.column, gear=powertrain.gearbox.gear
            )
        else:
            self._advance(treads, powertrain.push, powertrain.friction, self._wheel_speed)
            self._state = self._observe(seconds)
        return self._state

    def _set_down(self, height: float) -> None:
        """From above the ridges, in case a wheel starts on one. Then the ground is tilted."""
        self._positions[2] += height
        for gravity in ((0.0, 0.0, -GRAVITY), self._gravity):
            self._model.opt.gravity = gravity
            for _ in range(SETTLING_STEPS):
                self._advance((0.0, 0.0), 0.0, PARKING_BRAKE, 0.0)

    def _advance(
        self, treads: tuple[float, float], push: float, friction: float, speed: float
    ) -> None:
        for kingpin, angle in zip(KINGPINS, treads, strict=True):
            self._velocities[kingpin] = (angle - self._positions[kingpin + 1]) / STEP
        lever = MOVED_MASS * self._radius / len(SPINS)
        for spin in SPINS:
            self._torques[spin], self._frictions[spin] = push * lever, friction * lever
        self._tyres.roll(speed, STEP)
        mujoco.mj_step(self._model, self._data, self._substeps)

    def _observe(self, seconds: float) -> PlantState:
        positions, velocities = self._positions.tolist(), self._velocities.tolist()
        nose, before, self._velocity = self._nose(), self._velocity, velocities[:3]
        direction = _direction(nose)
        turn = math.remainder(direction - self._origin.heading - self._state.heading, math.tau)
        speed = velocities[0] * math.cos(direction) + velocities[1] * math.sin(direction)
        self._wheel_speed = _unless_standing(
            self._radius * (velocities[SPINS[2]] + velocities[SPINS[3]]) / 2
        )
        downhill = _along(nose, self._gravity)
        gained = _along(nose, self._velocity) - _along(nose, before)
        spins = zip(SPINS, self._spins_at_start, strict=True)
        x, y = self._origin.to_local((positions[0], positions[1]))
        return PlantState(
            x,
            y,
            self._state.heading + turn,
            _unless_standing(speed),
            self._rack.steer,
            self._rack.column,
            tuple([self._radius * (positions[spin + 1] - start) for spin, start in spins]),
            velocities[5],  # about the body's own upright, as a gyro has it
            self._powertrain.gearbox.gear,
            gained / seconds - downhill,
            -math.asin(downhill / GRAVITY),
        )

    def _nose(self) -> tuple[float, float, float]:
        """The unit vector along the car."""
        w, x, y, z = self._positions[3:7].tolist()
        return 1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)


def _direction(vector: Sequence[float]) -> float:
    return math.atan2(vector[1], vector[0])


def _along(unit: Sequence[float], vector: Sequence[float]) -> float:
    return unit[0] * vector[0] + unit[1] * vector[1] + unit[2] * vector[2]


def _unless_standing(speed: float) -> float:
    return 0.0 if abs(speed) < STANDING else speed
