"""Names what a vehicle lacks for a scenario, where the ECU could say only `unsupported`."""

import math

from cornu.bus.binding.needs import why_it_cannot_park
from cornu.bus.binding.resolve import bind
from cornu.errors import InputError
from cornu.scenario import Scenario

SIDEWAYS = 0.9  # the sine of a heading that counts as looking to the side, as in the core


def require_equipment(scenario: Scenario, mode: str) -> None:
    vehicle = scenario.vehicle
    if lack := why_it_cannot_park(bind(vehicle).roles, mode):
        raise InputError(f"{vehicle.source}: it cannot park: {lack}")
    if scenario.search:
        side = 1 if scenario.search.side == "left" else -1
        if not any(side * math.sin(sonar.heading) > SIDEWAYS for sonar in vehicle.sonars):
            raise InputError(
                f"{vehicle.source}: it cannot search: no [[sonar]] looks to the "
                f"{scenario.search.side}; add one"
            )
