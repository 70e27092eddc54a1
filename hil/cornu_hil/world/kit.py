"""What a drive-by-wire kit puts between the requests and the actuators: enables, a watchdog, and
latches. Each is there only if the vehicle file binds it, so a plain car lets everything through."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from cornu.bus.coding import BusCodec
from cornu.frame import Frame
from cornu_hil.clock import STEP

WATCHDOG_PERIODS = 3.5
LEAST_WATCHDOG = 0.1  # s
SETTLING = 0.06  # s in which every message has told of an enable that was dropped
PEDALS = frozenset(("brake_pedal", "accelerator_pedal"))


class Kit:
    """With a global `enable`, any override or fault ends all control until that has been dropped.
    Without one, an override ends only its own actuator's."""

    def __init__(self, codec: BusCodec) -> None:
        self._codec = codec
        self._roles = codec.binding.roles
        self._watched = {each.place: each for each in codec.request_messages if each.always}
        self._silences = dict.fromkeys(self._watched, 0.0)
        self._previous: dict[Any, Frame] = {}
        self._asked = {role: role not in self._roles for role in ("enable", "drive_enable")}
        self._enables = self._asked.keys() & self._roles
        self._steering_asked = False
        self._tripped = False
        self._disabled_for = math.inf
        self.flags: set[str] = set()  # the switches that it reports as on
        self.timed_out = False
        self.steers = self.drives = True

    @property
    def is_released(self) -> bool:
        """Whether the requests that are always sent have gone back to rest."""
        return not self._watched or self.timed_out or self._disabled_for > SETTLING

    def accepts(self, frame: Frame) -> bool:
        """A watched message counts only with its checksum right and its counter moving."""
        place = frame.id, frame.extended, frame.bus
        if place not in self._watched:
            return True
        failure = self._codec.check(frame, self._previous.get(place))
        self._previous[place] = frame
        if failure is None:
            self._silences[place] = 0.0
        return failure is None

    def take_requests(self, requests: Mapping[str, Any]) -> None:
        for role in self._enables:
            if role in requests:
                self._asked[role] = requests[role] is True
        if "steer_mode" in requests:
            self._steering_asked = requests["steer_mode"] != "idle"

    def step(self, hands_on: bool, switches: Collection[str], broken: bool) -> None:
        """`switches` are those that the driver or a fault has turned on."""
        self.timed_out = False
        for place, message in self._watched.items():
            self._silences[place] += STEP
            limit = max(LEAST_WATCHDOG, WATCHDOG_PERIODS * message.period)
            self.timed_out |= self._silences[place] > limit
        enabled = self._asked["enable"]
        drive_asked = enabled and self._asked["drive_enable"]
        self._latch("driver_override", hands_on, enabled and self._steering_asked)
        self._latch("drive_override", not PEDALS.isdisjoint(switches), drive_asked)
        is_asked = self._steering_asked or any(map(self._asked.get, self._enables))
        self._disabled_for = 0.0 if is_asked else self._disabled_for + STEP
        drive_fault = "drive_fault" in switches
        if "enable" in self._roles:
            overridden = not self.flags.isdisjoint(("driver_override", "drive_override"))
            cause = overridden or broken or drive_fault or self.timed_out
            self._tripped = enabled and (self._tripped or cause)
        allowed = enabled and not self._tripped and not self.timed_out
        self.steers = allowed and "driver_override" not in self.flags
        self.drives = (
            allowed and drive_asked and not drive_fault and "drive_override" not in self.flags
        )
        (self.flags.discard if self.drives else self.flags.add)("drive_disabled")

    def _latch(self, flag: str, cause: bool, is_asked: bool) -> None:
        if not is_asked:
            self.flags.discard(flag)
        elif cause and flag in self._roles:
            self.flags.add(flag)
