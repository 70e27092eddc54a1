"""Which roles each job takes, so that a refusal can name what is missing."""

from collections.abc import Collection

from cornu.bus.binding.model import DRIVE_ROLES, PEDAL_ROLES, STEER_ROLES

# A need is met by any one of its choices, and a choice by all of its roles.
Need = tuple[tuple[str, ...], ...]

_TO_STEER: tuple[Need, ...] = (
    (("steer_request",),),
    (("steering_angle",),),
    (("driver_torque",), ("driver_override",)),
)
_GEAR: Need = (("gear",),)
_TO_DRIVE: tuple[Need, ...] = ((("speed_request",), PEDAL_ROLES), (("gear_request",),), _GEAR)
_PULSES: Need = (("pulses_rl", "pulses_rr"), ("pulses_axle",))


def _unmet(needs: tuple[Need, ...], bound: Collection[str]) -> list[str]:
    return [
        " or ".join(" with ".join(choice) for choice in need)
        for need in needs
        if not any(all(role in bound for role in choice) for choice in need)
    ]


def check_roles(bound: set[str]) -> None:
    """Refuse requests that could not work, or not safely."""
    for job, outputs, needs in (
        ("steer", (*STEER_ROLES, "enable"), _TO_STEER),
        ("drive", DRIVE_ROLES, _TO_DRIVE + _TO_STEER),
    ):
        if bound.intersection(outputs) and (missing := _unmet(needs, bound)):
            raise ValueError(f"outputs: to {job}, Cornu also needs {', '.join(missing)}; bind them")
    if "speed_request" in bound and bound.intersection(PEDAL_ROLES):
        raise ValueError("outputs: bind either speed_request or the two pedal requests, not both")


def why_it_cannot_park(bound: Collection[str], mode: str) -> str | None:
    """What a vehicle file with these roles lacks for parking, with the remedy."""
    lacks = []
    if missing := _unmet(_TO_STEER, bound):
        lacks.append(f"steering needs {', '.join(missing)}")
    if missing := _unmet((_PULSES,), bound):
        lacks.append(
            f"no pulse counter is bound ({missing[0]}), and wheel speeds read zero at a creep"
        )
    if _unmet((_GEAR,), bound):
        lacks.append("no gear is bound")
    if mode == "automatic" and (missing := _unmet(_TO_DRIVE[:2], bound)):
        remedy = "" if lacks else "; bind them, or use --mode assisted"
        lacks.append(f"automatic mode needs {', and '.join(missing)}{remedy}")
    return "; ".join(lacks) or None
