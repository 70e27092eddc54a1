"""Where the vehicle file, rather than the car, is likely to be at fault."""

from collections.abc import Iterator, Sequence

from cornu.bus.binding.model import OPTIONAL_ROLES, BoundMessage, RoleBinding
from cornu.bus.coding.bits import Bits, to_word
from cornu.bus.dbc import usual_markers
from cornu.inspection.roles import RoleSummary
from cornu.inspection.specimens import Specimens

MIN_COMPARED = 50.0  # m; over less, the creeping that speeds cannot see counts for too much
MAX_DISAGREEMENT = 0.08

_REMEDIES = {
    "bad_checksum": "fail their checksum; check its kind, and the message's length",
    "bad_counter": "fail their counter; check its wrap and step, and the message's period",
    "bad_length": "are too short; set the message's length to what the car sends",
    "invalid": "are invalid; check the role's states and invalid values",
    "implausible": "are implausible; check the role's unit and scale",
}


def advice(roles: dict[str, RoleSummary]) -> list[str]:
    silent = [role for role, summary in roles.items() if not summary.frames]
    if len(silent) == len(roles):
        return ["none of the vehicle's messages is in the log; check --vehicle and --channel"]
    silent = [role for role in silent if role not in OPTIONAL_ROLES or role == "yaw_rate"]
    advice = [f"no frames for {', '.join(silent)}; check the message and its bus"] if silent else []
    for failure, remedy in _REMEDIES.items():
        failing = [role for role, each in roles.items() if 2 * each.failures[failure] > each.frames]
        if failing:
            advice.append(f"most frames of {', '.join(failing)} {remedy}")
    if late := [role for role, each in roles.items() if 2 * each.gaps > each.frames > 2]:
        advice.append(f"most frames of {', '.join(late)} come late; raise the message's period")
    rolled = max((each.distance or 0 for each in roles.values()), default=0)
    if rolled and not any(roles[role].states for role in roles.keys() & {"gear", "direction"}):
        advice.append(
            "no gear or direction is bound and heard, so forward and reverse are not told apart"
        )
    return advice + _disagreement(roles)


def _disagreement(roles: dict[str, RoleSummary]) -> list[str]:
    distances = {role: summary.distance or 0 for role, summary in roles.items()}
    counted = distances.get("pulses_rl", distances.get("pulses_axle"))
    rolled = distances.get("speed_rl", 0)
    if counted and rolled > MIN_COMPARED and abs(counted / rolled - 1) > MAX_DISAGREEMENT:
        return [
            f"the pulses give {counted:.0f} m and the wheel speeds {rolled:.0f} m; "
            "run cornu calibrate, or check metres_per_pulse and the speeds' unit"
        ]
    return []


def raw_advice(messages: Sequence[BoundMessage], specimens: Specimens) -> Iterator[str]:
    """What shows only in the bits, before they are scaled or rejected."""
    for message in messages:
        frames = [data for data in specimens.data[message.place] if len(data) == message.length]
        for binding in message.bindings if frames else ():
            if binding.is_number or binding.wrap:
                bits = Bits(binding.signal, message.length)
                raws = {bits.read(word) for word in _carrying(binding, frames)}
                yield from _markers(binding, bits, raws, specimens.is_complete(message.place))


def _carrying(binding: RoleBinding, frames: list[bytes]) -> list[int]:
    words = list(map(to_word, frames))
    for condition in binding.present_if + binding.valid_if:
        bits = Bits(condition.signal, len(frames[0]))
        words = [word for word in words if bits.read(word) in condition.raws]
    return words


def _markers(binding: RoleBinding, bits: Bits, raws: set[int], are_all: bool) -> Iterator[str]:
    low, high = binding.plausible
    for raw in sorted(raws & usual_markers(binding.signal) - binding.invalid):
        is_all = are_all and len(raws) == 1 and binding.is_number
        if is_all or not low <= bits.value_of(raw) * binding.factor + binding.offset <= high:
            share = "every value of {} is" if is_all else "some values of {} are"
            yield (
                f"{share.format(binding.role)} 0x{raw:X}, a likely invalid marker; "
                f"if so, give the role invalid = 0x{raw:X}"
            )
