"""Find, read and write vehicle files."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from cornu.errors import InputError, excerpt
from cornu.files.atomic import write_text
from cornu.files.resources import DBC_DIR
from cornu.files.schema import fold_keys, suggestion, validate
from cornu.files.text import read_toml
from cornu.vehicle.model import MAX_NAME_LENGTH, Vehicle

Folders = Path | str | Iterable[Path | str | None] | None


def built_in_vehicles() -> list[str]:
    return sorted(path.stem for path in DBC_DIR.glob("*.toml"))


def load_vehicle(name_or_path: str | Path, dbc_dir: Folders = None) -> Vehicle:
    """Read a vehicle file, or take a built-in one. DBCs are opened only when the bus is used."""
    path, built_in = Path(name_or_path), str(name_or_path).lower()
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        if built_in in built_in_vehicles():
            path = DBC_DIR / f"{built_in}.toml"
        elif not path.suffix and len(path.parts) < 2:
            raise InputError(
                f"vehicle {excerpt(str(name_or_path))} is neither a file nor built in; "
                f"{suggestion(built_in, built_in_vehicles())}"
            )
    if not (table := read_toml(path)):
        raise InputError(f"{path}: has no keys; for the reference car, name the vehicle reference")
    if "vehicle" in table:
        raise InputError(
            f"{path}: [vehicle] belongs in a scenario; a vehicle file has those keys at its top"
        )
    return vehicle_from_dict(
        {"name": path.stem[:MAX_NAME_LENGTH]} | table, path.parent, dbc_dir, path
    )


def vehicle_from_dict(
    table: Mapping[str, Any],
    base_dir: Path | None = None,
    dbc_dir: Folders = None,
    source: object = "vehicle",
) -> Vehicle:
    """DBCs are sought in `base_dir`, then in `dbc_dir`. Errors begin with `source`."""
    table = _with_base(table, source)
    vehicle = validate(Vehicle, table, source)
    vehicle._source = str(source)
    if "dbc" not in fold_keys(table):
        return vehicle
    given = [dbc_dir] if dbc_dir is None or isinstance(dbc_dir, str | Path) else dbc_dir
    listed = [(base_dir or Path()) / folder for folder in vehicle.dbc_dir]
    beside = None if _has_only_own_dbcs(vehicle, base_dir) else base_dir
    folders = [Path(folder).absolute() for folder in (beside, *given, *listed) if folder]
    unique = tuple(folder for folder in dict.fromkeys(folders) if folder != DBC_DIR)
    return vehicle.model_copy(update={"dbc_dir": unique})


def _has_only_own_dbcs(vehicle: Vehicle, folder: Path | None) -> bool:
    """Then the folder need not be remembered, and written into every copy of the file."""
    try:
        present = {path.name.lower() for path in folder.iterdir()} if folder else set()
    except OSError:
        return False
    own = {path.name for path in DBC_DIR.iterdir()}
    return all(name in own and name not in present for name in vehicle.dbc)


def _with_base(table: Mapping[str, Any], source: object) -> Mapping[str, Any]:
    """`based_on` names a built-in vehicle, whose keys, roles and messages are defaults."""
    key = next((key for key in table if str(key).strip().lower() == "based_on"), None)
    if key is None:
        return table
    name = str(table[key]).lower()
    if name not in built_in_vehicles():
        remedy = suggestion(name, built_in_vehicles())
        raise InputError(f"{source}: based_on: no vehicle {excerpt(name)} is built in; {remedy}")
    base = _with_base(read_toml(DBC_DIR / f"{name}.toml"), source)
    own = {other: value for other, value in table.items() if other != key}
    for other, value in own.items():
        inherited = base.get(str(other).lower())
        if isinstance(inherited, Mapping) and isinstance(value, Mapping):
            own[other] = _replaced(inherited, value)
    return _replaced(base, own)


def _replaced(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    def plain(key: str) -> str:
        return str(key).strip().lower().removesuffix("_deg")

    given = set(map(plain, own))
    return {key: value for key, value in base.items() if plain(key) not in given} | dict(own)


def save_vehicle(vehicle: Vehicle, path: Path | str) -> None:
    write_text(Path(path), tomli_w.dumps(vehicle.to_table()))
