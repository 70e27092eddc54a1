"""The car's side of the bus: each message on its own clock, with jitter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from cornu.bus.binding.model import SWITCHES, Binding, BoundMessage
from cornu.bus.coding import INVALID, BusCodec
from cornu.bus.coding.car import MessageCoder
from cornu.ecu import STEP_MICROS
from cornu.frame import MICROS_PER_SECOND, Frame, frame_of
from cornu.vehicle.signal_tables import SONAR_ROLES
from cornu_hil.clock import JITTER_MICROS
from cornu_hil.world.car import Car
from cornu_hil.world.plant import GRAVITY

FLOOD_IDS = range(0x001, 0x010)  # they win every arbitration
CLOCK_ERROR = 0.002  # of each sender's period
ANGLE_STEP = math.radians(0.1)
GYRO_BIAS = math.radians(0.3)  # at most, per second
GYRO_NOISE = math.radians(0.05)  # per second
ACCELERATION_BIAS = 0.15  # m/s², at most
ACCELERATION_NOISE = 0.05
TORQUE_NOISE = 0.15  # Nm, from the inertia of a free steering wheel

Sensor = Callable[[float], Any]  # its reading, a given share of a step ago


@dataclass
class Sender:
    """One periodic message, and the ways in which it can go wrong."""

    message: BoundMessage
    coder: MessageCoder
    period: float  # µs
    nominal: float  # µs: when the next frame is due, without jitter
    due: int
    silent: bool = False
    corrupt: bool = False
    frozen: bool = False
    loss: float = 0.0  # the share of frames lost, never two in a row
    just_lost: bool = False


class Senders:
    def __init__(self, car: Car, codec: BusCodec, seed: int) -> None:
        self._random = random = Random(f"{seed} bus")
        self.sensors = _sensors(car, codec.binding, Random(f"{seed} sensors"))
        self.invalid_roles: set[str] = set()
        self.flood = 0  # strangers' frames in each step
        self.held_back = 0  # µs that a frame may have to wait for the bus
        self.all: list[Sender] = []
        for message in codec.car_messages:
            period = message.period * MICROS_PER_SECOND * (1 + random.uniform(-1, 1) * CLOCK_ERROR)
            first = random.uniform(1, min(period, 10 * STEP_MICROS))
            self.all.append(Sender(message, codec.coder_of(message), period, first, round(first)))

    def carrying(self, *role_prefixes: str) -> list[Sender]:
        return [
            sender
            for sender in self.all
            if any(role.startswith(role_prefixes) for role in sender.message.roles)
        ]

    def frames(self, micros: int) -> list[Frame]:
        """What was sent during the step that ends now."""
        frames = []
        for sender in self.all:
            while sender.due <= micros:
                frame = self._encode(sender, (micros - sender.due) / STEP_MICROS)
                if not (self._is_lost(sender) if sender.loss else sender.silent):
                    frames.append(frame)
                sender.nominal += sender.period
                late = round(
                    sender.nominal + (JITTER_MICROS + self.held_back) * self._random.random()
                )
                sender.due = max(late, sender.due + 1)
        if self.flood:
            frames += [self._stranger(micros, index) for index in range(self.flood)]
        return frames

    def _stranger(self, micros: int, index: int) -> Frame:
        sent = max(micros - index * STEP_MICROS // self.flood, 0)
        return Frame(sent, self._random.choice(FLOOD_IDS), self._random.randbytes(8))

    def _encode(self, sender: Sender, age: float) -> Frame:
        message, sensors, values = sender.message, self.sensors, {}
        for role in message.roles:
            values[role] = INVALID if role in self.invalid_roles else sensors[role](age)
        data = sender.coder.encode(values, sender.frozen)
        if sender.corrupt and message.checksum:
            byte, bit = divmod(message.checksum.signals[0].start, 8)
            data = data[:byte] + bytes([data[byte] ^ 1 << bit]) + data[byte + 1 :]
        return frame_of((sender.due, message.id, data, message.extended, message.bus))

    def _is_lost(self, sender: Sender) -> bool:
        sender.just_lost = not sender.just_lost and self._random.random() < sender.loss
        return sender.silent or sender.just_lost


def _sensors(car: Car, binding: Binding, random: Random) -> dict[str, Sensor]:
    """How each role is read off the car."""
    gyro_bias, gyro_gain = random.uniform(-GYRO_BIAS, GYRO_BIAS), 1 + car.deviations.gyro_gain
    tilt = random.uniform(-ACCELERATION_BIAS, ACCELERATION_BIAS)
    wheels, epas = car.wheels, car.epas
    roles = [each for message in binding.inputs for each in message.bindings]
    signed = {each.role for each in roles if each.signal.is_signed or each.sign}

    def speed_of(place: str) -> Sensor:
        if f"speed_{place}" in signed:
            return lambda _: math.copysign(wheels[place].speed, car.speed)
        return lambda _: wheels[place].speed

    def switch(role: str) -> Sensor:
        return lambda _: role in car.switches or role in car.kit.flags

    def yaw_rate(_: float) -> float:
        return gyro_gain * car.yaw_rate + random.gauss(gyro_bias, GYRO_NOISE) + car.gyro_drift

    return {
        **{f"pulses_{place}": wheel.pulses for place, wheel in wheels.items()},
        **{f"speed_{place}": speed_of(place) for place in wheels},
        "pulses_axle": lambda age: (wheels["rl"].pulses(age) + wheels["rr"].pulses(age)) // 2,
        "direction": lambda _: "unknown",  # as dead as on many real cars
        "steering_angle": lambda _: round(car.sensed_angle / ANGLE_STEP) * ANGLE_STEP,
        "driver_torque": lambda _: car.sensed_torque + random.gauss(0, TORQUE_NOISE),
        "epas_state": lambda _: epas.state,
        "gear": lambda _: car.gear,
        "yaw_rate": yaw_rate,
        "acceleration": lambda _: car.sensed_acceleration + random.gauss(tilt, ACCELERATION_NOISE),
        "air_temperature": lambda _: car.vehicle.ultrasonics.assumed_temperature,
        **dict.fromkeys(SONAR_ROLES, lambda _: math.inf),
        "slope": lambda _: car.slope + tilt / GRAVITY,
        **{role: switch(role) for role in SWITCHES},
    }
