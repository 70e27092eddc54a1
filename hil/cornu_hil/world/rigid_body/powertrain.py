"""From the pedals to the torques at the wheels. It knows the ground only by the wheels' speed.

All four wheels are driven and braked alike. Forces are given as the m/s^2 that they cause.
"""

import math
from collections import deque
from random import Random

from cornu_hil.clock import STEP
from cornu_hil.world.plant import PlantSetup, Requests

LONGEST_LAG = 0.25  # s; what `drive_delay` has beyond it is dead time
BRISKEST = 2.0  # that the speed control asks for
STRONGEST = 3.8  # a 5 cm step takes 2.9 from rest, and a 10 cm one 4.2
OBSERVER_LAG = 0.3  # s in which the speed control learns a load
ROLLING_RESISTANCE = 0.1
PARKING_BRAKE = 3.0
LURCH_SECONDS = 0.25  # half of all starts begin with a lurch against the gear
LONGEST_LURCH = 0.0058  # wheelbases: 15 mm on the reference car
SENSE = {"park": 0, "reverse": -1, "neutral": 0, "drive": 1}


class Gearbox:
    def __init__(self, shift_time: float) -> None:
        self.gear = self._lever = "park"
        self._shift_steps = round(shift_time / STEP) + 1
        self._steps_left = 0

    def step(self, lever: str) -> None:
        if lever != self._lever:
            self._lever, self._steps_left = lever, self._shift_steps
        self.gear = "neutral" if self._steps_left else lever
        self._steps_left = max(self._steps_left - 1, 0)


class Powertrain:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle, traits = setup.vehicle, setup.traits
        delay, lateness = vehicle.drive_delay, 1 + setup.deviations.drive_delay
        lag = min(delay, LONGEST_LAG)
        dead_time = (delay - lag) * lateness if traits.dead_time is None else traits.dead_time
        self._lag = max(lag * lateness, STEP)
        self._requests = deque([Requests()] * round(dead_time / STEP))
        self._creep = vehicle.creep_speed if traits.creep_speed is None else traits.creep_speed
        self._full_braking, self._take_up = vehicle.braking, traits.take_up
        self._longest_lurch = LONGEST_LURCH * vehicle.wheelbase
        self._random = Random(f"{setup.seed} lurch")
        self.gearbox = Gearbox(traits.shift_time)

        self.push = 0.0  # forwards
        self._pressure = 1.0  # in the brakes
        self._load = 0.0  # what the speed control has found that it must add
        self._speed = 0.0
        self._driving_for: float | None = None  # s since the brake was released at rest
        self._lurch = 0.0  # m, on this start

    @property
    def friction(self) -> float:
        parked = PARKING_BRAKE if self.gearbox.gear == "park" else 0.0
        return max(self._pressure * self._full_braking, parked, ROLLING_RESISTANCE)

    @property
    def holds_fast(self) -> bool:
        """Nothing is going on that could move a car which stands."""
        return (self._pressure > 0.9 or self.gearbox.gear == "park") and abs(self.push) < 0.01

    def step(self, requests: Requests, speed: float) -> None:
        self.gearbox.step(requests.gear)
        self._requests.append(requests)
        late = self._requests.popleft()
        pedals = requests if requests.by_driver else late
        sense = SENSE[self.gearbox.gear]
        if pedals.accelerator is None and sense and not pedals.brake:
            least = 0.0 if pedals.by_driver else self._creep
            self._pressure = 0.0
            self.push = self._control_speed(sense, max(pedals.speed, least), speed)
        else:
            self._follow_pedals(sense, pedals, speed)
        self._speed = speed

    def _follow_pedals(self, sense: int, pedals: Requests, speed: float) -> None:
        share = STEP / self._lag
        self._pressure += share * (pedals.brake - self._pressure)
        self._load -= share * self._load
        self._driving_for = None
        if pedals.accelerator is None:
            self.push = self._load
        else:
            idle = max(self._creep - sense * speed, 0.0) / (2 * self._lag)
            throttle = min(pedals.accelerator + idle / STRONGEST, 1.0)
            self.push += share * (sense * throttle * STRONGEST - self.push)

    def _control_speed(self, sense: int, target: float, speed: float) -> float:
        if self._driving_for is None:
            self._driving_for = math.inf if speed else 0.0
            self._lurch = max(self._random.uniform(-1, 1), 0.0) * self._longest_lurch
        else:
            resistance = math.copysign(ROLLING_RESISTANCE, speed or self.push)
            unexplained = self.push - resistance * bool(speed or self.push)
            unexplained -= (speed - self._speed) / STEP
            self._load += (unexplained - self._load) * STEP / OBSERVER_LAG
            self._load = min(max(self._load, -STRONGEST), STRONGEST)
        self._driving_for += STEP

        if self._driving_for <= self._take_up:
            return 0.0
        if self._lurch and self._driving_for <= LURCH_SECONDS:
            pace = math.pi / LURCH_SECONDS
            wanted = -sense * self._lurch / 2 * pace**2 * math.cos(pace * self._driving_for)
        else:
            wanted = sense * min((target - sense * speed) / self._lag, BRISKEST)
        resistance = math.copysign(ROLLING_RESISTANCE, speed or wanted) * bool(speed or wanted)
        return min(max(wanted + resistance + self._load, -STRONGEST), STRONGEST)
