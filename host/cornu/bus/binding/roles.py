"""Binds one role to its signals, and fills in what the vehicle file leaves to the DBC."""

import math
import re
from dataclasses import replace

from cantools.database.can import Message, Signal

from cornu.bus.binding.catalogue import (
    MAX_COMPARED_BITS,
    at_key,
    at_most,
    multiplexing,
    raw_values,
    sibling,
    value_names,
)
from cornu.bus.binding.model import PEDAL_ROLES, STATES, Condition, RoleBinding
from cornu.bus.binding.switches import switch_spans
from cornu.bus.binding.units import si_factor, si_zero
from cornu.bus.dbc.signals import stated_wrap
from cornu.vehicle import Sonar, Vehicle
from cornu.vehicle.signal_tables import (
    SONAR_ROLES,
    AcceleratorOutput,
    GearOutput,
    InputTable,
    NumberInput,
    NumberTable,
    PulseInput,
    RangeInput,
    Raw,
    SignalTable,
    SourceTable,
    SwitchInput,
)

MAX_READING = 1e6  # in SI units, as in the core
MAX_PULSE_GAIN = 5.0  # m/s by which a wheel may outrun twice its recent speed
MAX_WHEEL_SPEED = 120.0  # m/s
MAX_WHEEL_ACCELERATION = 100.0  # m/s²; a wheel that locks or spins far exceeds the car's
MAX_STEERING_ANGLE = math.radians(1080)  # three turns from the centre
MAX_STEERING_RATE = math.radians(2000)  # a second; beyond the quickest hands
MAX_TORQUE = 50.0  # Nm
MAX_YAW_RATE = 5.0  # rad/s
MAX_ACCELERATION = 30.0  # m/s²
MAX_SLOPE = 0.8  # rad
MAX_TEMPERATURE = 70.0  # °C, either way

_MEANS_INVALID = re.compile(
    r"invalid|(?<!de)fault|error|fail|fehler|unknown|undefined|unavail|not?.?(data|avail|valid)"
    r"|(?<![a-z])(sna|init)",
    re.IGNORECASE,
)


def bind_input(
    role: str, table: InputTable, message: Message, signal: Signal, vehicle: Vehicle
) -> RoleBinding:
    if isinstance(table, RangeInput):
        binding = _number(role, table, message, signal, vehicle)
    elif isinstance(table, NumberInput):
        binding = _number(role, table, message, signal, vehicle)
        binding = _with_limits(binding, table, vehicle)
        if table.plus:
            binding = replace(binding, plus=sibling(message, table.plus, 64))
    elif isinstance(table, PulseInput):
        binding = RoleBinding(role, at_most(MAX_COMPARED_BITS, signal), max_rate=MAX_PULSE_GAIN)
    elif isinstance(table, SwitchInput):
        binding = RoleBinding(role, signal, spans=switch_spans(table, signal))
    else:
        binding = RoleBinding(role, signal, states=_states(role, table, signal))
        _check_distinct(binding)
    if isinstance(table, SourceTable):
        binding = replace(binding, only_if=_conditions("only_if", table.only_if, message))
    binding = _with_validity(binding, table, message)
    if isinstance(table, RangeInput):
        binding = _with_no_echo(binding, table, vehicle.sonars[SONAR_ROLES.index(role)])
    if isinstance(table, PulseInput):
        wrap = _pulse_wrap(binding, table)
        likely = table.wrap or min(stated_wrap(signal) or wrap, wrap)
        binding = replace(binding, wrap=wrap, likely_wrap=likely, counts_down=table.counts_down)
    flags = [flag.signal for flag in binding.valid_if + binding.only_if]
    needed = [signal, binding.plus, binding.sign, *flags]
    return replace(binding, present_if=multiplexing(message, needed))


def bind_output(
    role: str, table: SignalTable, message: Message, signal: Signal, vehicle: Vehicle
) -> RoleBinding:
    if signal.is_float:
        raise ValueError(f"{signal.name} is a float signal; Cornu reads those but sends none")
    if isinstance(table, NumberTable):
        binding = _number(role, table, message, signal, vehicle)
        _check_reach(binding, vehicle)
        if isinstance(table, AcceleratorOutput):
            return replace(binding, acceleration=table.acceleration)
        return binding
    states = _states(role, table, signal)
    if role == "steer_mode" and "idle" in states:
        states = {"idle": states["idle"], "arm": states["idle"]} | states
    if missing := [state for state in STATES[role] if state not in states]:
        raise ValueError(f"give the value of {signal.name} to send for {' and '.join(missing)}")
    idle = raw_values(signal, [table.idle])[0] if isinstance(table, GearOutput) else 0
    return RoleBinding(role, signal, states=states, idle=idle)


def _number(
    role: str, table: NumberTable, message: Message, signal: Signal, vehicle: Vehicle
) -> RoleBinding:
    unit = si_factor(role, table.unit or signal.unit, vehicle.wheel_radius)
    factor, offset = unit * table.scale, unit * table.offset + si_zero(table.unit or signal.unit)
    if not 1e-20 < abs(factor * signal.scale) < MAX_READING:
        raise ValueError(f"a step of {signal.name} comes to {factor * signal.scale:g}; check scale")
    if max(abs(offset), abs(factor * signal.offset)) > MAX_READING:
        raise ValueError(f"the offset of {signal.name} is beyond {MAX_READING:g}; check it")
    binding = RoleBinding(role, at_most(64, signal), factor=factor, offset=offset)
    if table.sign is None:
        return binding
    sign = sibling(message, table.sign)
    return replace(binding, sign=sign, negative=raw_values(sign, [table.negative])[0])


def _steering_lock(vehicle: Vehicle) -> float:
    return vehicle.max_steer * vehicle.steering_ratio


def _with_limits(binding: RoleBinding, table: NumberInput, vehicle: Vehicle) -> RoleBinding:
    """The limits are physical ones: the ranges in real DBCs are too often wrong."""
    steering = (
        max(MAX_STEERING_ANGLE, 1.5 * _steering_lock(vehicle)) + abs(vehicle.steering_zero),
        max(MAX_STEERING_RATE, 2 * vehicle.max_steer_rate * vehicle.steering_ratio),
    )
    most, max_rate = {
        "steering_angle": steering,
        "driver_torque": (MAX_TORQUE, 0.0),
        "yaw_rate": (MAX_YAW_RATE, 0.0),
        "acceleration": (MAX_ACCELERATION, 0.0),
        "slope": (MAX_SLOPE, 0.0),
        "air_temperature": (MAX_TEMPERATURE, 0.0),
    }.get(binding.role, (MAX_WHEEL_SPEED, MAX_WHEEL_ACCELERATION))
    unit, zero = binding.factor / table.scale, si_zero(table.unit or binding.signal.unit)
    low, high = [limit * unit + zero for limit in table.range] if table.range else (-most, most)
    if not -MAX_READING <= low < high <= MAX_READING:
        raise ValueError(f"range must be [lowest, highest], within ±{MAX_READING:g}")
    max_rate = table.max_rate * unit if table.max_rate else max_rate
    return replace(binding, plausible=(low, high), max_rate=min(max_rate, MAX_READING))


def _with_validity(binding: RoleBinding, table: InputTable, message: Message) -> RoleBinding:
    signal = binding.signal
    if table.invalid:
        invalid = set(raw_values(at_most(MAX_COMPARED_BITS, signal), table.invalid))
    elif table.invalid is None and not binding.states and signal.length <= MAX_COMPARED_BITS:
        invalid = {raw for raw, name in value_names(signal).items() if _MEANS_INVALID.search(name)}
    else:
        invalid = set()
    if binding.spans and table.invalid is None:
        # What the file calls on or off is so, whatever its name; and so is a flag named "fault".
        invalid -= {span.low for span in binding.spans if span.low == span.high}
        invalid = invalid if signal.length > 1 and binding.role != "drive_fault" else set()
    flags = _conditions("valid_if", table.valid_if, message)
    return replace(binding, invalid=frozenset(invalid), valid_if=flags)


def _with_no_echo(binding: RoleBinding, table: RangeInput, sonar: Sonar) -> RoleBinding:
    """A range beyond the sensor's greatest is no echo either."""
    signal = binding.signal
    with at_key("no_echo"):
        compared = at_most(MAX_COMPARED_BITS, signal) if table.no_echo else signal
        no_echo = raw_values(compared, table.no_echo)
    if table.invalid and (both := binding.invalid.intersection(no_echo)):
        raise ValueError(f"the value {min(both)} means both no_echo and blind; keep one")
    binding = replace(binding, no_echo=no_echo, invalid=binding.invalid.difference(no_echo))
    if signal.is_float:
        return binding
    size = 1 << signal.length
    raws = range(-size // 2, size // 2) if signal.is_signed else range(size)
    ends = (
        next((raw for raw in order if raw % size not in {*no_echo, *binding.invalid}), 0)
        for order in (raws, reversed(raws))
    )
    most = max((raw * signal.scale + signal.offset) * binding.factor for raw in ends)
    if (most := most + binding.offset) < sonar.max_range - 1e-6:
        raise ValueError(
            f"{signal.name} holds at most {most:.4g} m, and max_range is {sonar.max_range:g}; "
            "check unit, or lower max_range"
        )
    if not no_echo and most < sonar.max_range + 1e-6:
        raise ValueError(f"say which value of {signal.name} means that nothing is heard: no_echo")
    return binding


def _conditions(
    key: str, table: dict[str, tuple[Raw, ...]], message: Message
) -> tuple[Condition, ...]:
    conditions = []
    for name, values in table.items():
        with at_key(key):
            flag = sibling(message, name)
            if not values:
                raise ValueError(f"give at least one value of {flag.name}")
            conditions.append(Condition(flag, frozenset(raw_values(flag, values))))
    return tuple(conditions)


def _pulse_wrap(binding: RoleBinding, table: PulseInput) -> int:
    """Unless the file says otherwise, a counter wraps just below its invalid markers."""
    wrap = 1 << binding.signal.length
    if table.wrap and table.wrap > wrap:
        raise ValueError(f"{binding.signal.name} cannot count to {table.wrap - 1}; lower wrap")
    while wrap > 1 and wrap - 1 in binding.invalid:
        wrap -= 1
    return table.wrap or wrap


def _states(role: str, table: SignalTable, signal: Signal) -> dict[str, tuple[int, ...]]:
    """A state that the file leaves out is sought in the value table, a gear by its letter too."""
    names = value_names(at_most(MAX_COMPARED_BITS, signal))
    given = {}
    for state in STATES[role]:
        values = getattr(table, state)
        if values not in (None, ()):
            with at_key(state):
                given[state] = raw_values(signal, values if isinstance(values, tuple) else [values])
    taken = {raw for raws in given.values() for raw in raws}
    found = {}
    for state in STATES[role]:
        spellings = (state, state[0]) if role.startswith("gear") else (state,)
        if raws := [raw for raw in names if names[raw].lower() in spellings and raw not in taken]:
            found[state] = tuple(raws)
    states = found | given
    return {state: states[state] for state in STATES[role] if state in states}


def check_states(sources: list[RoleBinding], needed: tuple[str, ...]) -> None:
    """One of a role's signals must be able to show each of the `needed` states."""
    for state in needed:
        if not any(state in source.states for source in sources):
            signal = sources[0].signal
            names = ", ".join(list(value_names(signal).values())[:16])
            choices = f"one or more of {names}" if names else "a raw number"
            raise ValueError(f"say which value of {signal.name} means {state}: {choices}")


def _check_distinct(binding: RoleBinding) -> None:
    if binding.role != "epas_state":
        check_states(
            [binding], ("reverse", "drive") if binding.role == "gear" else ("forward", "reverse")
        )
    elif not binding.states:
        check_states([binding], ("active",))
    meanings: dict[int, str] = {}
    for state, raws in binding.states.items():
        for raw in raws:
            if meanings.setdefault(raw, state) != state:
                raise ValueError(
                    f"the value {raw} means both {meanings[raw]} and {state}; keep one"
                )


def _check_reach(binding: RoleBinding, vehicle: Vehicle) -> None:
    """A request that its signal cannot hold would be clipped without a word."""
    signal, size = binding.signal, 1 << binding.signal.length
    raws = (-size // 2, size // 2 - 1) if signal.is_signed else (0, size - 1)
    low, high = sorted((raw * signal.scale + signal.offset) * binding.factor for raw in raws)
    if binding.sign is not None:
        low, high = -max(high, -low), max(high, -low)
    if binding.role == "speed_request":
        wanted, key = (0.0, vehicle.max_speed), "max_speed"
    elif binding.role in PEDAL_ROLES:
        wanted, key = (0.0, 1.0), "scale"
    else:
        lock, zero = _steering_lock(vehicle), vehicle.steering_zero
        wanted, key = (zero - lock, zero + lock), "max_steer"
    step = abs(signal.scale * binding.factor)
    if not all(low - step <= value - binding.offset <= high + step for value in wanted):
        raise ValueError(
            f"{signal.name} holds {low + binding.offset:.4g} to {high + binding.offset:.4g} in SI "
            f"units, and the car needs {wanted[0]:.4g} to {wanted[1]:.4g}; "
            f"check {key}, unit and sign"
        )
