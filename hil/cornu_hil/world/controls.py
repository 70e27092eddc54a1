"""Whether the car has the buttons and switches that a run is to work."""

from cornu.errors import InputError
from cornu.scenario import Scenario
from cornu_hil.world.operator import SWITCHES


def require_controls(scenario: Scenario, mode: str, host: bool) -> None:
    vehicle = scenario.vehicle
    for action in scenario.actions:
        role = SWITCHES.get(action.action)
        if role and not getattr(vehicle.inputs, role) and not (host and role == "hold_to_run"):
            raise InputError(
                f"{vehicle.source}: [inputs] has no {role}, so the ECU cannot learn of the"
                f" driver's {action.action}"
            )
    if host:
        return
    if not vehicle.inputs.start_button:
        raise InputError(f"{vehicle.source}: [inputs] has no start_button, so it needs a host")
    if not scenario.search:
        raise InputError(f"{scenario.name}: only a host can tell of a goal; use a [search]")
    if any(action.action == "abort" for action in scenario.actions):
        raise InputError(f"{scenario.name}: without a host there is no abort button; use pause")
    search, button = scenario.search, vehicle.start_button
    is_bay = search.leave and search.kind != "parallel"  # which the car can tell by itself
    if not is_bay and (search.kind, search.side) != (button.kind, button.side):
        raise InputError(
            f"{vehicle.source}: its start button means a {button.kind} slot on the {button.side};"
            " set kind and side in its [start_button]"
        )
    can_drive = vehicle.outputs.speed_request or vehicle.outputs.accelerator_request
    if mode != (asked := vehicle.start_button.mode or ("automatic" if can_drive else "assisted")):
        raise InputError(f"{vehicle.source}: its start button asks for --mode {asked}")
