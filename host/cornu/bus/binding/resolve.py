"""Looks a vehicle's binding up in its DBCs, and refuses one that could not work."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache

from cantools.database.can import Message

from cornu.bus.binding.catalogue import Catalogue, at_key
from cornu.bus.binding.handshake import bind_handshake
from cornu.bus.binding.identifiers import check_identifiers
from cornu.bus.binding.messages import bind_input_message, bind_output_message
from cornu.bus.binding.model import DRIVE_ROLES, STEER_ROLES, Binding, BoundMessage, RoleBinding
from cornu.bus.binding.needs import check_roles
from cornu.bus.binding.roles import bind_input, bind_output, check_states
from cornu.bus.dbc import Dbc, find_dbc, load_dbc
from cornu.errors import InputError
from cornu.vehicle import Vehicle
from cornu.vehicle.signal_tables import MessageTable

SPREAD_ROLES = ("steer_mode", "enable", "drive_enable")  # may be written to several messages
RolesByMessage = dict[Message, list[RoleBinding]]


def bind(vehicle: Vehicle) -> Binding:
    dbcs = tuple(load_dbc(find_dbc(name, vehicle.dbc_dir)) for name in vehicle.dbc)
    try:
        return _bind(vehicle, dbcs)
    except ValueError as error:
        raise InputError(f"{vehicle.source}: {error}") from error


@lru_cache(maxsize=4)  # each part of a run asks again
def _bind(vehicle: Vehicle, dbcs: tuple[Dbc, ...]) -> Binding:
    catalogue = Catalogue(list(dbcs))
    if not catalogue.dbcs:
        raise ValueError("dbc: name at least one file")
    read, sent = _inputs(vehicle, catalogue), _outputs(vehicle, catalogue)
    check_roles({each.role for roles in (*read.values(), *sent.values()) for each in roles})
    tables = _message_tables(vehicle, catalogue)
    for message, table in tables.items():
        if table.always:
            sent.setdefault(message, [])
    periods = {role: table.period for _, role, table in vehicle.input_tables() if table.period}
    inputs, outputs = {}, {}
    for message, roles in read.items():
        with at_key(f"messages.{message.name}"):
            inputs[message] = bind_input_message(message, tables[message], roles, periods)
    for message, roles in sent.items():
        with at_key(f"messages.{message.name}"):
            if message in read:
                raise ValueError("it carries both inputs and outputs, but has only one sender")
            outputs[message] = bind_output_message(message, tables[message], roles)
    check_identifiers(vehicle.first_id, catalogue.dbcs, inputs, outputs)
    _check_rest_values(outputs.values())
    with at_key("outputs.handshake"):
        steps, requests = bind_handshake(
            vehicle.outputs.handshake, list(inputs.values()), list(outputs.values())
        )
    return Binding(tuple(inputs.values()), requests, steps)


def _inputs(vehicle: Vehicle, catalogue: Catalogue) -> RolesByMessage:
    found = defaultdict(list)
    for key, role, table in vehicle.input_tables():
        with at_key(key):
            message, signal = catalogue.signal(table.signal)
            found[message].append(bind_input(role, table, message, signal, vehicle))
    if epas := [each for roles in found.values() for each in roles if each.role == "epas_state"]:
        with at_key("inputs.epas_state"):
            check_states(epas, ("active",))
    return found


def _outputs(vehicle: Vehicle, catalogue: Catalogue) -> RolesByMessage:
    found = defaultdict(list)
    homes: dict[str, Message] = {}
    for role, table in vehicle.outputs.tables():
        with at_key(f"outputs.{role}"):
            message, signal = catalogue.signal(table.signal)
            if homes.setdefault(role, message) is not message and role not in SPREAD_ROLES:
                raise ValueError("the signals of this role must be in one message")
            found[message].append(bind_output(role, table, message, signal, vehicle))
    return found


def _message_tables(vehicle: Vehicle, catalogue: Catalogue) -> dict[Message, MessageTable]:
    tables: dict[Message, MessageTable] = defaultdict(MessageTable)
    for name, table in vehicle.messages.items():
        with at_key("messages"):
            message = catalogue.message(name)
            if message in tables:
                raise ValueError(f"{message.name} has two tables; merge them")
            tables[message] = table
    return tables


def _check_rest_values(outputs: Collection[BoundMessage]) -> None:
    """A request that is always sent must be able to say that it is not meant."""
    bound = {role for message in outputs for role in message.roles}
    for message in outputs:
        for roles, enable in ((STEER_ROLES, "steer_mode"), (DRIVE_ROLES, "drive_enable")):
            if message.always and set(roles) & set(message.roles) and enable not in bound:
                raise ValueError(
                    f"messages.{message.name}: it is always sent, so bind {enable} "
                    "to say when it counts"
                )
