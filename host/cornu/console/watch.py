"""All that the console knows, kept up to date from a source's frames."""

from typing import NamedTuple

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.console.health import MessageHealth
from cornu.console.source import Source
from cornu.frame import Frame
from cornu.vehicle import Vehicle


class Change(NamedTuple):
    """The ECU's state, or its reason, became this."""

    micros: int
    state: str
    reason: str


class Watch:
    def __init__(self, source: Source, vehicle: Vehicle) -> None:
        self.source, self.vehicle = source, vehicle
        self.codec = BusCodec(vehicle)
        self.interrupted = False  # a signal handler sets it, to ask for an orderly end
        self._forget()

    @property
    def micros(self) -> int:
        return self.source.micros

    def is_stale(self, message: str) -> bool:
        return message not in self.health or self.health[message].is_stale(self.micros)

    def advance(self, seconds: float) -> list[Change]:
        """Take the frames that have come, now that `seconds` more have passed."""
        if self._jumps != self.source.jumps:
            self._forget()
        changes = (self._take(frame) for frame in self.source.advance(seconds))
        return [change for change in changes if change]

    def _forget(self) -> None:
        self._jumps = self.source.jumps
        self.telemetry = Telemetry(self.codec)
        self.frames = 0
        self._latest: dict[str, Frame] = {}
        self.health = {
            message.name: MessageHealth(message.name, message.period)
            for message in self.codec.car_messages
        }

    def _take(self, frame: Frame) -> Change | None:
        self.frames += 1
        message = self.codec.message_of(frame)
        if message is None:
            return None
        if message.period:
            if message.name not in self.health:
                is_request = any(each.name == message.name for each in self.codec.request_messages)
                self.health[message.name] = MessageHealth(message.name, message.period, is_request)
            self.health[message.name].count(
                frame.micros, self.codec.check(frame, self._latest.get(message.name))
            )
            self._latest[message.name] = frame
        before = self.telemetry.status
        self.telemetry.feed(frame)
        after = self.telemetry.status
        if after is None or (before and (before.state, before.reason) == after[:2]):
            return None
        return Change(frame.micros, after.state, after.reason)
