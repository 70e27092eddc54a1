"""The steps by which the steering is armed, and what its mode's signals hold in each."""

from collections.abc import Sequence
from dataclasses import replace

from cornu.bus.binding.catalogue import at_key, raw_values
from cornu.bus.binding.model import BoundMessage, RoleBinding, Step
from cornu.errors import excerpt
from cornu.files.schema import suggestion
from cornu.vehicle.signal_tables import HandshakeStep

MAX_WAITS = 1.5  # s, of the 2 s that the ECU allows for the whole handshake


def bind_handshake(
    tables: Sequence[HandshakeStep], inputs: Sequence[BoundMessage], outputs: Sequence[BoundMessage]
) -> tuple[tuple[Step, ...], tuple[BoundMessage, ...]]:
    """The steps, and the requests with their values for them."""
    reported = {state for each in _bindings(inputs, "epas_state") for state in each.states}
    modes = _bindings(outputs, "steer_mode")
    can_arm = any(mode.states["arm"] != mode.states["idle"] for mode in modes)
    if not tables and reported and "ready" not in reported:
        if can_arm:
            raise ValueError(
                "steer_mode has a value for arm, so say which value of epas_state means ready; "
                "or if the EPAS does not answer, give a step with a wait"
            )
        tables = [HandshakeStep()]  # there is no ready to wait for
    if not tables or not outputs:
        return (), tuple(outputs)
    # A step lasts at least until it has been sent.
    least = max((each.period for each in outputs if "steer_mode" in each.roles), default=0.0)
    steps = tuple(Step(max(table.wait, least), table.until or "off") for table in tables)
    if (waits := sum(step.wait for step in steps)) > MAX_WAITS:
        raise ValueError(f"its steps take {waits:g} s, and may take {MAX_WAITS:g} s; wait less")
    names = [mode.signal.name for mode in modes]
    for number, table in enumerate(tables, 1):
        with at_key(f"step {number}"):
            _check_step(table, names, reported)
    return steps, tuple(
        replace(message, bindings=tuple(_with_steps(each, tables) for each in message.bindings))
        for message in outputs
    )


def _bindings(messages: Sequence[BoundMessage], role: str) -> list[RoleBinding]:
    return [each for message in messages for each in message.bindings if each.role == role]


def _bare(name: str) -> str:
    return name.rpartition(".")[2].strip().lower()


def _check_step(table: HandshakeStep, names: list[str], reported: set[str]) -> None:
    if table.until and table.until not in reported:
        raise ValueError(f"it waits until {table.until}, and epas_state has no value for that")
    for name in table.send:
        if _bare(name) not in map(_bare, names):
            remedy = suggestion(name, names) if names else "bind it"
            raise ValueError(f"{excerpt(name)} is not a signal of steer_mode; {remedy}")


def _with_steps(binding: RoleBinding, tables: Sequence[HandshakeStep]) -> RoleBinding:
    """A signal begins with its value for arm, and keeps each value until a step changes it."""
    if binding.role != "steer_mode":
        return binding
    raw, raws = binding.states["arm"][0], []
    for number, table in enumerate(tables, 1):
        for name, value in table.send.items():
            if _bare(name) == _bare(binding.signal.name):
                with at_key(f"step {number}"):
                    raw = raw_values(binding.signal, [value])[0]
        raws.append(raw)
    return replace(binding, steps=tuple(raws))
