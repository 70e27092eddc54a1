"""From a built-in name, a file or a table to a checked scenario."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cornu.errors import InputError, excerpt
from cornu.files.schema import suggestion, validate
from cornu.files.text import read_toml
from cornu.scenario.clearance import nearest_kerbs, nearest_obstacles
from cornu.scenario.form import ScenarioFile
from cornu.scenario.scene import DEFAULT_TOLERANCE, REACH, Scenario, Search
from cornu.scenario.slot import lay_out
from cornu.scenario.tpcap import read_tpcap
from cornu.vehicle import Folders, Vehicle, built_in_vehicles, load_vehicle, vehicle_from_dict

BUILTIN_DIR = Path(__file__).parent / "builtin"
STEERING_OVERRUN = 1.001  # of max_steer, for an angle that was rounded


def builtin_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUILTIN_DIR.glob("*.toml"), key=lambda p: p.stem)}


def load_scenario(
    name_or_path: str | Path,
    vehicle: Vehicle | str | Path | None = None,
    dbc_dir: Folders = None,
) -> Scenario:
    """Load a built-in scenario, a TOML file or a TPCAP `.csv` file.

    `vehicle` takes the place of the scenario's own. Bad input raises `InputError`.
    """
    path = _locate(name_or_path)
    table = read_tpcap(path) if path.suffix.lower() == ".csv" else read_toml(path)
    name = path.stem.encode(errors="replace").decode()  # a file's name need not be valid Unicode
    return _build(table, name, str(name_or_path), path.parent, vehicle, dbc_dir)


def scenario_from_dict(
    table: Mapping[str, Any],
    name: str = "scenario",
    vehicle: Vehicle | str | Path | None = None,
    dbc_dir: Folders = None,
) -> Scenario:
    """Build a scenario from the tables and keys that a file would hold."""
    return _build(table, name, name, Path(), vehicle, dbc_dir)


def _locate(name_or_path: str | Path) -> Path:
    """A bare name is a built-in one, unless there is such a file."""
    path, builtins = Path(name_or_path), builtin_scenarios()
    if path.suffix or len(path.parts) > 1 or os.path.isfile(path):  # noqa: PTH113 (never raises)
        return path
    if path.name.lower() not in builtins:
        raise InputError(
            f"{excerpt(str(name_or_path))}: no such file or built-in scenario;"
            f" {suggestion(path.name, builtins)}"
        )
    return builtins[path.name.lower()]


def _build(
    table: Mapping[str, Any],
    name: str,
    source: str,
    folder: Path,
    vehicle: Vehicle | str | Path | None,
    dbc_dir: Folders,
) -> Scenario:
    form = validate(ScenarioFile, table, source)
    if vehicle is None:
        vehicle = _own_vehicle(form.vehicle, source, folder, dbc_dir)
    elif not isinstance(vehicle, Vehicle):
        vehicle = load_vehicle(vehicle, dbc_dir)
    if form.slot and (form.slot.road_width or math.inf) <= vehicle.width:
        raise InputError(
            f"{source}: slot.road_width is {form.slot.road_width:g} m,"
            f" and the car alone is {vehicle.width:g} m wide; widen the road"
        )
    scenario = _assemble(form, form.name or name, vehicle)
    _check_placement(scenario, source)
    return scenario


def _own_vehicle(entry: Any, source: str, folder: Path, dbc_dir: Folders) -> Vehicle:
    if entry is None or isinstance(entry, Vehicle):
        return entry or Vehicle()
    if isinstance(entry, Mapping):
        return _described_vehicle(entry, f"{source}: vehicle", folder, dbc_dir)
    if not isinstance(entry, str):
        raise InputError(f"{source}: vehicle must be a table, a built-in name or a file's path")
    beside = folder / entry.replace("\\", "/")
    is_file = beside.suffix or os.path.isfile(beside)  # noqa: PTH113 (never raises)
    try:
        return load_vehicle(beside if is_file else entry, dbc_dir)
    except InputError as error:
        raise InputError(f"{source}: vehicle: {error}") from error


def _described_vehicle(
    table: Mapping[str, Any], source: str, folder: Path, dbc_dir: Folders
) -> Vehicle:
    """A car must not pass for a built-in one, in a report or in its owner's mind."""
    car = vehicle_from_dict(table, folder, dbc_dir, source)
    if table and "name" not in car.model_fields_set:
        return car.model_copy(update={"name": "custom"})
    others = set(built_in_vehicles()) - {"reference"}
    if car.name.lower() in others and "length" not in car.model_fields_set:
        raise InputError(
            f"{source}: name is only a label; for the built-in car, remove the table and write"
            f' vehicle = "{car.name}" at the top of the file'
        )
    return car


def _assemble(form: ScenarioFile, name: str, vehicle: Vehicle) -> Scenario:
    obstacles = tuple(table.obstacle for table in form.obstacle)
    start, goal, tolerance = form.start and form.start.pose, None, DEFAULT_TOLERANCE
    if form.slot:
        street = lay_out(form.slot, vehicle)
        obstacles += street.obstacles  # the file's own come first, and so keep their numbers
        if form.search and form.search.leave:
            start = start or street.goal
        start = start or (street.approach if form.search else street.start)
        if not form.search:
            goal, tolerance = street.goal, street.tolerance
    elif form.goal:
        goal, tolerance = form.goal.pose, form.goal.tolerance()
    assert start, "the form has a [start] or a [slot]"
    return Scenario(
        name=name,
        vehicle=vehicle,
        start=start,
        goal=goal,
        obstacles=obstacles,
        tolerance=tolerance,
        margin=form.planning.margin,
        standstill_steering=form.planning.standstill_steering,
        search=_search(form),
        faults=form.fault,
        people=form.person,
        actions=form.driver,
        traits=form.plant,
        start_steer=form.start.steer if form.start else 0.0,
        tyre_margin=form.planning.tyre_margin,
        forward_only=form.planning.forward_only,
    )


def _search(form: ScenarioFile) -> Search | None:
    """Unless the file says otherwise, the slot that it lays out is the sort to look for."""
    if not (form.search and form.slot):
        return form.search
    given = form.search.model_dump(exclude_unset=True)
    return Search.model_validate({"side": form.slot.side, "kind": form.slot.kind} | given)


def _check_placement(scenario: Scenario, source: str) -> None:
    start, goal = scenario.start, scenario.goal
    if goal and (distance := math.hypot(goal.x - start.x, goal.y - start.y)) > REACH:
        raise InputError(
            f"{source}: the goal is {distance:,.0f} m from the start and the limit is {REACH:g} m;"
            " give both in metres, in the same frame"
        )
    if abs(scenario.start_steer) > STEERING_OVERRUN * scenario.vehicle.max_steer:
        raise InputError(
            f"{source}: start.steer is {scenario.start_steer:g} rad and the car's max_steer is"
            f" {scenario.vehicle.max_steer:g}; for degrees write steer_deg"
        )
    for part, ((index,), (gap,)) in {
        "the car": nearest_obstacles(scenario, *start),
        "a tyre": nearest_kerbs(scenario, *start, scenario.start_steer),
    }.items():
        if gap <= 0:
            x, y = scenario.obstacles[index].points[0]
            raise InputError(
                f"{source}: at its start {part} is inside or touching obstacle {index + 1}, which"
                f" has a corner at ({x:g}, {y:g}); move [start], the middle of the rear axle, or"
                " make room"
            )
