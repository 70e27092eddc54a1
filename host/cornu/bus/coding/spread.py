"""Roles that are spread over several signals, and so perhaps over several frames."""

from collections.abc import Sequence
from typing import Any

from cornu.bus.binding.model import STATES
from cornu.bus.coding.roles import INVALID, RoleCoder

_RANKS = (False, True, *STATES["epas_state"], INVALID)


class SpreadInput:
    """It has the highest state among the latest of its signals."""

    def __init__(self) -> None:
        self._latest: dict[RoleCoder, Any] = {}

    def read(self, parts: Sequence[RoleCoder], word: int) -> dict[str, Any]:
        self._latest |= {part: part.decode(word) for part in parts}
        return {parts[0].role: max(self._latest.values(), key=_RANKS.index)}


class SpreadRequest:
    """It has the state that the latest of all its signals agree on; an enable is otherwise off.

    A steering mode also tells which steps of the `handshake` its values stand for.
    """

    def __init__(self) -> None:
        self._latest: dict[RoleCoder, set[Any]] = {}

    def read(self, parts: Sequence[RoleCoder], word: int) -> dict[str, Any]:
        self._latest |= {part: part.fitting(word) for part in parts}
        role, states = parts[0].role, list(parts[0].raws)
        agreed = set.intersection(*self._latest.values())
        steps = {step for step in range(len(parts[0].steps)) if step in agreed}
        if role != "steer_mode":
            return {role: True in agreed if states[0] is False else _last(states, agreed)}
        if "active" in agreed:
            mode: Any = "active"
        elif "idle" in agreed:
            mode = "idle"
        else:  # between two frames, it may be on its way from one state to the next
            mode = "arm" if all(self._latest.values()) else INVALID
        return {role: mode, "handshake": steps} if parts[0].steps else {role: mode}


def _last(states: list[Any], agreed: set[Any]) -> Any:
    return next((state for state in reversed(states) if state in agreed), INVALID)
