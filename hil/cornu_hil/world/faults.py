"""The faults that the bench can inject, and the reaction that each calls for."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from cornu.ecu import REASONS
from cornu.errors import InputError, excerpt
from cornu.files.schema import suggestion
from cornu_hil.world.driver import SimulatedDriver
from cornu_hil.world.world import World

PROMPTLY = 0.1  # s
OVERRIDE_TORQUE = 1.6  # times the vehicle's threshold
RUNAWAY = 0.6  # m/s
SPIN = 1.5  # turns of a slipping wheel for each turn of rolling
GYRO_DRIFT = math.radians(0.5)  # per second: too little for any plausibility check
FRAME_LOSS = 0.15
FLOOD_FRAMES = 30  # in each step: with the car's own, all that 500 kbit/s can carry
FLOOD_DELAY_MICROS = 6000  # by which the flood holds the car's frames back

Switch = Callable[[World, bool], None]


class Kind(NamedTuple):
    switch: Switch
    reasons: tuple[str, ...] = ()  # for which the ECU may stop; none if it must ride through
    deadline: float | None = None  # s; none if the fault shows only once the car moves or steers
    needs_sonar: bool = False
    runs_away: bool = False  # no steering could keep up, so only the path is judged
    blunts: bool = False  # the car parks on with a sensor less, so as one with tolerances would


def _silence(*role_prefixes: str) -> Switch:
    def switch(world: World, on: bool) -> None:
        for sender in world.senders.carrying(*role_prefixes):
            sender.silent = on

    return switch


def _on_guarded_sender(flaw: str, guard: str) -> Switch:
    """Spoil the checksum or counter of one message that the ECU cannot do without."""

    def switch(world: World, on: bool) -> None:
        vital = [
            sender
            for roles in ("steering", "pulses", "speed", "epas")
            for sender in world.senders.carrying(roles)
            if getattr(sender.message, guard)
        ]
        if not vital:
            raise InputError(f"no wheel or steering message of this car has a {guard} to spoil")
        setattr(vital[0], flaw, on)

    return switch


def _invalid_angle(world: World, on: bool) -> None:
    world.senders.invalid_roles = {"steering_angle"} if on else set()


def _epas_fault(world: World, on: bool) -> None:
    world.car.epas.broken = on


def _epas_stuck(world: World, on: bool) -> None:
    world.car.jam_steering(on)


def _driver_override(world: World, on: bool) -> None:
    world.car.driver_torque = on * OVERRIDE_TORQUE * world.car.vehicle.override_torque


def _overspeed(world: World, on: bool) -> None:
    world.car.runaway = on * RUNAWAY


def _wrong_gear(world: World, on: bool) -> None:
    world.car.swaps_gears = on
    if isinstance(world.driver, SimulatedDriver):
        world.driver.heedless = on


def _wheel_slip(world: World, on: bool) -> None:
    world.car.wheels["rr"].spin = SPIN if on else 1.0


def _stuck_wheel(world: World, on: bool) -> None:
    world.car.wheels["rl"].spin = 0.0 if on else 1.0


def _gyro_drift(world: World, on: bool) -> None:
    world.car.gyro_drift = on * GYRO_DRIFT


def _frame_loss(world: World, on: bool) -> None:
    for sender in world.senders.all:
        sender.loss = on * FRAME_LOSS


def _bus_flood(world: World, on: bool) -> None:
    world.senders.flood = on * FLOOD_FRAMES
    world.senders.held_back = on * FLOOD_DELAY_MICROS


def _ecu_reset(world: World, on: bool) -> None:
    if on:
        world.power_cut = True


def _sonar_timeout(world: World, on: bool) -> None:
    world.ultrasonics.silent = on


def _sonar_blind(world: World, on: bool) -> None:
    world.ultrasonics.blind = on


def _intruder(world: World, on: bool) -> None:
    world.intruder.wanted = on


KINDS = {
    "wheel-timeout": Kind(_silence("pulses", "speed"), ("wheel-timeout",), PROMPTLY),
    "steering-timeout": Kind(_silence("steering"), ("steering-timeout",), PROMPTLY),
    "bad-checksum": Kind(_on_guarded_sender("corrupt", "checksum"), ("bad-checksum",), PROMPTLY),
    "frozen-counter": Kind(_on_guarded_sender("frozen", "counter"), ("bad-counter",), PROMPTLY),
    "invalid-angle": Kind(_invalid_angle, ("invalid-signal",), PROMPTLY),
    "epas-fault": Kind(_epas_fault, ("epas-fault",), PROMPTLY),
    "epas-stuck": Kind(_epas_stuck, ("steering-not-following",)),
    "driver-override": Kind(_driver_override, ("driver-override",), PROMPTLY),
    "overspeed": Kind(_overspeed, ("overspeed",), runs_away=True),
    "wrong-gear": Kind(_wrong_gear, ("wrong-direction", "overspeed")),
    "wheel-slip": Kind(_wheel_slip, ("wheels-disagree", "overspeed")),
    "stuck-wheel": Kind(_stuck_wheel, ("wheels-disagree",)),
    "gyro-drift": Kind(_gyro_drift, blunts=True),
    "frame-loss": Kind(_frame_loss),
    "bus-flood": Kind(_bus_flood),
    "ecu-reset": Kind(_ecu_reset, ("ecu-reset",)),
    "sonar-timeout": Kind(_sonar_timeout, ("sonar-timeout",), PROMPTLY, needs_sonar=True),
    "sonar-blind": Kind(_sonar_blind, ("sonar-blind",), PROMPTLY, needs_sonar=True),
    "intruder": Kind(_intruder, ("obstructed", "no-slot"), needs_sonar=True),
}
EXPECTATIONS = ("parked", "aborted", "ecu-reset", *list(REASONS.values())[1:])


@dataclass(frozen=True)
class Fault:
    """From `at` seconds on, for `duration` or for good. `expect` is an outcome or a reason."""

    name: str
    at: float
    duration: float | None = None
    expect: str | None = None

    def __post_init__(self) -> None:
        if self.name not in KINDS:
            hint = suggestion(self.name, KINDS)
            raise InputError(f"there is no fault {excerpt(self.name)}; {hint}")
        if not 0 <= self.at < math.inf or not self.end > self.at:
            raise InputError(f"fault {self.name}: give a time from 0 on, and a positive duration")
        if self.expect is not None and self.expect not in EXPECTATIONS:
            hint = suggestion(self.expect, EXPECTATIONS)
            raise InputError(f"fault {self.name}: cannot expect {excerpt(self.expect)}; {hint}")

    @classmethod
    def parse(cls, text: str) -> Self:
        """`NAME@SECONDS`, or `NAME@SECONDS+DURATION`."""
        number = r"(\d+\.?\d*|\.\d+)s?"
        match = re.fullmatch(rf"([\w-]+)@{number}(?:[+:]{number})?", text.strip().lower())
        if not match:
            raise InputError(
                f"fault {excerpt(text)} is not NAME@SECONDS or NAME@SECONDS+DURATION,"
                " as in wheel-timeout@5 or frame-loss@2+0.5"
            )
        name, at, duration = match.groups()
        return cls(name, float(at), float(duration) if duration else None)

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]

    @property
    def end(self) -> float:
        return math.inf if self.duration is None else self.at + self.duration

    def __str__(self) -> str:
        return f"{self.name}@{self.at:g}" + (f"+{self.duration:g}" if self.duration else "")


class Schedule:
    """Switches each fault on and off at its times."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self._switches = sorted(
            (time, on, fault.name)
            for fault in faults
            for time, on in ((fault.at, True), (fault.end, False))
        )

    def apply(self, world: World, seconds: float) -> None:
        while self._switches and self._switches[0][0] <= seconds:
            _, on, name = self._switches.pop(0)
            KINDS[name].switch(world, on)
