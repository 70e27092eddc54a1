"""Names what a vehicle lacks for a scenario, where the ECU could say only `unsupported`."""

import math

from cornu.bus.binding.needs import why_it_cannot_park
from cornu.bus.binding.resolve import bind
from cornu.errors import InputError
from cornu.scenario import Scenario
from cornu.scenario.scene import Side
from cornu.vehicle import Vehicle

SIDEWAYS = 0.9  # the sine of a heading that counts as looking to the side, as in the core


def require_equipment(scenario: Scenario, mode: str) -> None:
    vehicle = scenario.vehicle
    if lack := why_it_cannot_park(bind(vehicle).roles, mode):
        raise InputError(f"{vehicle.source}: it cannot park: {lack}")
    if scenario.search and scenario.search.side not in sides_heard(vehicle):
        raise InputError(
            f"{vehicle.source}: it cannot search: no [[sonar]] looks to the "
            f"{scenario.search.side}; add one"
        )


def sides_heard(vehicle: Vehicle) -> list[Side]:
    """Those on which it can search."""
    signs: dict[Side, int] = {"right": -1, "left": 1}
    sines = [math.sin(sonar.heading) for sonar in vehicle.sonars]
    return [side for side, sign in signs.items() if any(sign * sine > SIDEWAYS for sine in sines)]
