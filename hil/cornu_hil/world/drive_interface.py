"""The drive's side of the protocol: what the ECU's requests, or their absence, ask of the plant."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from cornu_hil.clock import STEP
from cornu_hil.world.plant import GEARS

DRIVE_TIMEOUT = 0.06  # s without a request, after which the drive brakes by itself
TAKE_OVER_SECONDS = 0.45  # from the wheel to the brake, for a driver whose override ends the drive


class Pedals(NamedTuple):
    gear: str = "park"
    speed: float = 0.0  # unsigned
    brake: float = True  # from 0 to 1
    accelerator: float | None = None  # from 0 to 1, in place of the speed


class DriveInterface:
    def __init__(self, roles: Collection[str]) -> None:
        self._has_brake = "brake_request" in roles or "brake_pedal_request" in roles
        self._asked = self._obeyed = Pedals()
        self._silence = math.inf
        self._coasting = 0.0  # s left

    def take_requests(self, requests: Mapping[str, Any]) -> None:
        gear, speed, brake, accelerator = self._asked
        if requests.get("gear_request") in GEARS:
            gear = requests["gear_request"]
        if "brake_request" in requests:
            brake = bool(requests["brake_request"])
        if "brake_pedal_request" in requests:
            brake = _travel(requests["brake_pedal_request"])
        if "accelerator_request" in requests:
            accelerator, self._silence = _travel(requests["accelerator_request"]), 0.0
        if "speed_request" in requests:
            speed, self._silence = requests["speed_request"], 0.0
            brake = brake if self._has_brake else speed <= 0
        if (gear, speed, brake, accelerator) != self._asked:
            self._asked = Pedals(gear, speed, brake, accelerator)

    def step(self, enabled: bool, hands_on: bool, speed: float) -> Pedals:
        """A drive that is not enabled brakes, in the gear that it is in. But if the driver has
        taken the wheel, it lets go, and the car rolls on until the driver brakes."""
        self._silence += STEP
        if enabled and self._silence <= DRIVE_TIMEOUT:
            self._obeyed, self._coasting = self._asked, TAKE_OVER_SECONDS
            return self._obeyed
        self._coasting = self._coasting - STEP if hands_on and speed else 0.0
        if self._coasting > 0:
            return Pedals(self._obeyed.gear, abs(speed), False)
        return self._obeyed._replace(brake=True, accelerator=None)


def _travel(request: float) -> float:
    return min(max(request, 0.0), 1.0)
