"""Every frame of one vehicle's bus."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from cornu.bus.binding.model import COMBINED_ROLES, STATES, Binding, BoundMessage, Place
from cornu.bus.binding.resolve import bind
from cornu.bus.coding.car import MessageCoder
from cornu.bus.coding.own import OwnCoder
from cornu.bus.coding.spread import SpreadInput, SpreadRequest
from cornu.bus.dbc import load_dbc
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu.vehicle.model import CORNU_DBC, OWN_FIRST_ID, OWN_ID_COUNT


class BusCodec:
    """Codes the car's messages and Cornu's requests by role, and Cornu's own by signal.

    It keeps the counters of the frames that it makes, so each sender needs its own codec.
    """

    def __init__(self, vehicle: Vehicle) -> None:
        binding = bind(vehicle)
        self.car_messages = binding.inputs
        self.request_messages = binding.outputs
        self.binding = binding
        self._coders = {each.place: MessageCoder(each) for each in binding.inputs + binding.outputs}
        self._spread = _spread_roles(binding)
        self._steer_mode = "idle" if "steer_mode" in binding.roles else None
        self._sent_by_ecu = {message.place for message in binding.outputs}
        self._own: dict[Place, OwnCoder] = {}
        self._own_ids: dict[str, int] = {}
        for message in load_dbc(CORNU_DBC).database.messages:
            if 0 <= message.frame_id - OWN_FIRST_ID < OWN_ID_COUNT:
                frame_id = message.frame_id - OWN_FIRST_ID + vehicle.first_id
                self._own[frame_id, False, 0] = OwnCoder(message)
                self._own_ids[message.name] = frame_id
                if "CORNU" in message.senders:
                    self._sent_by_ecu.add((frame_id, False, 0))

    def encode_car(
        self,
        message: BoundMessage,
        values: Mapping[str, Any],
        micros: int,
        *,
        freeze_counter: bool = False,
    ) -> Frame:
        """The next frame of one of `car_messages` or `request_messages`, counted and sealed.

        `values` has each of its roles: an SI number, a pulse total, a state's name, or INVALID.
        """
        data = self.coder_of(message).encode(values, freeze_counter)
        return Frame(micros, message.id, data, message.extended, message.bus)

    def coder_of(self, message: BoundMessage) -> MessageCoder:
        return self._coders[message.place]

    def decode(self, frame: Frame) -> dict[str, Any] | None:
        """The roles in a frame, unchecked; None if it is not bound, or too short.

        Pulses come as the counter reads, with its wraps. A role that is read from several messages
        takes the latest of the others into account. An angle that is always sent is no request
        while the steering is idle.
        """
        coder = self._coders.get((frame.id, frame.extended, frame.bus))
        values = coder.decode(frame.data, self._spread) if coder else None
        if coder and values:
            self._steer_mode = values.get("steer_mode", self._steer_mode)
            if coder.message.always and self._steer_mode == "idle":
                values.pop("steer_request", None)
            elif self._steer_mode is None and "steer_request" in values:
                values["steer_mode"] = "active"  # without a mode, to send it is to ask
        return values

    def message_of(self, frame: Frame) -> MessageCoder | OwnCoder | None:
        """The frame's message, with its `name`, and its `period`, which is 0 if it has none."""
        place = frame.id, frame.extended, frame.bus
        return self._coders.get(place) or self._own.get(place)

    def check(self, frame: Frame, previous: Frame | None = None) -> str | None:
        """What is wrong with a frame: bad-length, bad-checksum, bad-counter or invalid-signal.

        Its counter is bad if it has not moved since `previous`, the last frame of that message.
        """
        coder = self.message_of(frame)
        if coder is None:
            return None
        failure = coder.check(frame.data)
        if failure is None and previous is not None:
            count = coder.count(frame.data)
            if count is not None and count == coder.count(previous.data):
                return "bad-counter"
        return failure

    def is_ecu_output(self, frame: Frame) -> bool:
        return (frame.id, frame.extended, frame.bus) in self._sent_by_ecu

    def own_id(self, name: str) -> int:
        return self._own_ids[name]

    def encode_own(self, name: str, signals: Mapping[str, Any], micros: int) -> Frame:
        """Numbers are rounded and saturate; a value with a name may be given by it."""
        frame_id = self._own_ids[name]
        return Frame(micros, frame_id, self._own[frame_id, False, 0].encode(signals))

    def decode_own(self, frame: Frame) -> tuple[str, dict[str, Any]] | None:
        """The message's name and signals; None for another's frame, or a damaged one."""
        coder = self._own.get((frame.id, frame.extended, frame.bus))
        if coder is None or (signals := coder.decode(bytes(frame.data))) is None:
            return None
        return coder.name, signals.copy()


def _spread_roles(binding: Binding) -> dict[str, SpreadInput | SpreadRequest]:
    parts = [each for message in binding.inputs + binding.outputs for each in message.bindings]
    counts = Counter(each.role for each in parts if each.role in STATES)
    # A mode's one signal may have the same value for several states, or for steps.
    modes = [each for each in parts if each.role == "steer_mode"]
    counts["steer_mode"] += any(each.steps or len(set(each.states.values())) < 3 for each in modes)
    return {
        role: SpreadInput() if role in COMBINED_ROLES else SpreadRequest()
        for role, count in counts.items()
        if count > 1
    }
