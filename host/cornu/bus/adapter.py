"""A live CAN bus behind any python-can interface, speaking in Cornu's frames."""

import errno
import logging
import time
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from typing import Any, Self

import can

from cornu.bus.interfaces import SEND_SECONDS, Channel, one_line
from cornu.errors import BenchError, InputError
from cornu.frame import CLASSIC_BYTES, MICROS_PER_SECOND, Frame

MAX_BUSES = 2
POLL_SECONDS = 0.001

# python-can logs what it is about to raise; the user is to read it once.
logging.getLogger("can").addHandler(logging.NullHandler())


def to_message(frame: Frame) -> can.Message:
    return can.Message(
        timestamp=frame.seconds,
        arbitration_id=frame.id,
        is_extended_id=frame.extended,
        is_fd=len(frame.data) > CLASSIC_BYTES,
        data=frame.data,
    )


def from_message(message: can.Message, micros: int, bus: int = 0) -> Frame | None:
    """None for remote and error frames, which carry no data."""
    if message.is_remote_frame or message.is_error_frame:
        return None
    return Frame(micros, message.arbitration_id, bytes(message.data), message.is_extended_id, bus)


class CanBus:
    """One bus, or two where `channel` names two with a comma between them.

    With no `interface`, a serial port means slcan. `can_options` go to python-can, whose own
    configuration fills in the rest. Received frames are stamped with the time since the opening.

    A long frame leaves as CAN FD. So does a short one whose (id, extended, bus) is among
    `fd_messages`, if its channel is in that mode.
    """

    def __init__(
        self,
        interface: str | None = None,
        channel: str | None = None,
        bitrate: int | None = None,
        can_options: Mapping[str, Any] | None = None,
        fd_messages: Collection[tuple[int, bool, int]] = (),
    ) -> None:
        names: list[Any] = channel.split(",") if channel else [None]
        if len(names) > MAX_BUSES:
            raise InputError(f"--channel {channel}: give at most {MAX_BUSES} channels")
        options = {**(can_options or {}), **({} if bitrate is None else {"bitrate": bitrate})}
        self.name = " ".join(filter(None, [interface, channel])) or "the default bus"
        self._fd_messages = fd_messages
        self._channels: list[Channel] = []
        with ExitStack() as unless_all_open:
            unless_all_open.callback(self.close)
            for name in names:
                self._channels.append(Channel(interface, name, options))
            unless_all_open.pop_all()
        self._opened = time.perf_counter()  # on Windows, `monotonic` moves in steps of 16 ms

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._opened

    def send(self, frame: Frame) -> None:
        if frame.bus >= len(self._channels):
            raise InputError(f"{self.name}: the vehicle has a second bus; give --channel A,B")
        channel = self._channels[frame.bus]
        deadline = self.seconds + SEND_SECONDS
        while True:
            message = self._message_for(channel, frame)
            try:
                return channel.bus.send(message, SEND_SECONDS)
            except (can.CanError, OSError) as error:
                code = getattr(error, "error_code", None)
                if code == errno.EINVAL and message.is_fd and channel.interface == "socketcan":
                    channel.carries_fd = channel.in_fd_mode = False  # the device is a classic one
                elif code == errno.ENOBUFS and self.seconds < deadline:
                    time.sleep(POLL_SECONDS)
                else:
                    raise self._lost(error) from error

    def receive(self, timeout: float) -> Frame | None:
        """The next data frame, or None after `timeout` seconds."""
        deadline = self.seconds + timeout
        while True:
            left = max(deadline - self.seconds, 0.0)
            wait = left if len(self._channels) == 1 else min(left, POLL_SECONDS)
            for index in range(len(self._channels)):
                if frame := self._receive_from(index, wait if index == 0 else 0.0):
                    return frame
            if self.seconds >= deadline:
                return None

    def close(self) -> None:
        for channel in self._channels:
            with suppress(can.CanError, OSError):  # an unplugged adapter cannot be told to close
                channel.bus.shutdown()

    def _message_for(self, channel: Channel, frame: Frame) -> can.Message:
        if len(frame.data) > CLASSIC_BYTES:
            if not channel.carries_fd:
                on_linux = channel.interface == "socketcan"
                raise InputError(
                    f"{self.name}: is set to classic CAN, and {frame.id:#x} is a CAN FD frame; "
                    + ("bring it up with `fd on`" if on_linux else "give --fd or --data-bitrate")
                )
            possible = can.util.dlc2len(can.util.len2dlc(len(frame.data)))
            frame = frame._replace(data=frame.data.ljust(possible, b"\0"))
        message = to_message(frame)
        if channel.in_fd_mode and (frame.id, frame.extended, frame.bus) in self._fd_messages:
            message.is_fd = True
        message.bitrate_switch = message.is_fd and channel.switches_bitrate
        return message

    def _receive_from(self, index: int, timeout: float) -> Frame | None:
        channel = self._channels[index]
        try:
            message = channel.receive(timeout)
        except (ValueError, IndexError):  # a garbled or half-heard slcan line
            return None
        except (can.CanError, OSError) as error:
            if isinstance(error.__cause__, UnicodeDecodeError):
                channel.bus.flush()  # type: ignore[attr-defined]  # or slcan keeps the line
                return None
            raise self._lost(error) from error
        if message is None:
            return None
        return from_message(message, round(self.seconds * MICROS_PER_SECOND), index)

    def _lost(self, error: Exception) -> BenchError:
        return BenchError(
            f"{self.name}: the bus was lost ({one_line(error)}); check the adapter and wiring"
        )
