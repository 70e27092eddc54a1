"""From the units that DBCs write to SI."""

import math
import re

_DEGREE = math.pi / 180
_ANGLES = {
    **dict.fromkeys(
        ("deg", "degs", "degree", "degrees", "°", "º", "grad", "°grad", "degreofarc"), _DEGREE
    ),
    **dict.fromkeys(("rad", "radian", "radians"), 1.0),
}
_TURN_RATES = {
    **{f"{name}/s": factor for name, factor in _ANGLES.items()},
    **dict.fromkeys(("rpm", "1/min", "u/min"), math.tau / 60),
    "dps": _DEGREE,
}
_SPEEDS = {
    **dict.fromkeys(("km/h", "kph", "kmh", "kmph", "kilometer/h"), 1 / 3.6),
    **dict.fromkeys(("m/s", "mps", "meter/s"), 1.0),
    "mph": 0.44704,
    "cm/s": 0.01,
    "mm/s": 0.001,
}
_TORQUES = {
    **dict.fromkeys(("nm", "newtometer", "newtonmeter"), 1.0),
    **dict.fromkeys(("cnm", "ncm", "centinewtometer"), 0.01),
}
_SHARES = {**dict.fromkeys(("%", "%pedal", "%torque", "percent", "pct"), 0.01), "1": 1.0}
_ACCELERATIONS = {
    **dict.fromkeys(
        ("m/s^2", "m/s2", "m/s²", "m/s/s", "m/sec^2", "mps2", "meterperseconsquar"), 1.0
    ),
    "g": 9.80665,
}
_LENGTHS = {
    **dict.fromkeys(("m", "meter", "metre", "meters", "metres"), 1.0),
    **dict.fromkeys(("cm", "centimeter", "centimetre", "centimeters"), 0.01),
    **dict.fromkeys(("mm", "millimeter", "millimetre", "millimeters"), 0.001),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    "dm": 0.1,
}
_FAHRENHEIT = ("f", "°f", "degf", "fahrenheit")
_KELVIN = ("k", "kelvin")
_TEMPERATURES = {
    **dict.fromkeys(("c", "°c", "ºc", "degc", "celsius", "degreecelsius", "degrecelsi"), 1.0),
    **dict.fromkeys(_KELVIN, 1.0),
    **dict.fromkeys(_FAHRENHEIT, 5 / 9),
}
_ZEROS = dict.fromkeys(_KELVIN, -273.15) | dict.fromkeys(_FAHRENHEIT, -160 / 9)

# By the start of a role's name: its units, and two to offer.
_QUANTITIES = {
    "speed": (_SPEEDS, '"km/h" or "m/s"'),
    "steer": (_ANGLES, '"deg" or "rad"'),
    "yaw_rate": (_TURN_RATES, '"deg/s" or "rad/s"'),
    "accelerator": (_SHARES, '"%"'),
    "brake_pedal": (_SHARES, '"%"'),
    "acceleration": (_ACCELERATIONS, '"m/s^2" or "g"'),
    "slope": (_ANGLES, '"deg" or "rad"'),
    "driver_torque": (_TORQUES, '"Nm", with a scale if need be'),
    "air_temperature": (_TEMPERATURES, '"degC" or "K"'),
    "sonar": (_LENGTHS, '"cm" or "m", with a scale if need be'),
}


def _plain(unit: str) -> str:
    unit = re.sub(r"^unit_|[\s\[\]().*·_-]", "", unit.lower())
    unit = re.sub(r"(/|per)(s|sec|sek|secon|second)$", "/s", unit)
    return re.sub(r"(/|per)(h|hr|hour)$", "/h", unit)


def si_zero(unit: str | None) -> float:
    """What zero in `unit` comes to. Temperatures are kept in °C."""
    return _ZEROS.get(_plain(unit or ""), 0.0)


def si_factor(role: str, unit: str | None, wheel_radius: float | None) -> float:
    """What turns a value in `unit` into the role's SI unit. A ValueError says why nothing does."""
    factors, offer = next(entry for start, entry in _QUANTITIES.items() if role.startswith(start))
    plain = _plain(unit or "")
    if plain in factors:
        return factors[plain]
    if factors is _SPEEDS and plain in _TURN_RATES:
        if wheel_radius is None:
            raise ValueError(f"a speed in {unit} needs the key wheel_radius; give it in metres")
        return _TURN_RATES[plain] * wheel_radius
    cause = f"the unit {unit!r} does not suit this role" if plain else "the DBC gives no unit"
    raise ValueError(f"{cause}; set unit = {offer}")
