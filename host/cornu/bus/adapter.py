"""A live CAN bus behind any python-can interface, speaking in Cornu's frames."""

import errno
import io
import logging
import os
import select
import time
from contextlib import ExitStack, suppress
from difflib import get_close_matches
from typing import Any, Self, cast

import can
from can.interfaces.slcan import slcanBus

from cornu.errors import BenchError, InputError
from cornu.frame import CLASSIC_BYTES, MICROS_PER_SECOND, Frame

MAX_BUSES = 2
SEND_SECONDS = 0.5  # a healthy bus takes a frame in well under a millisecond
POLL_SECONDS = 0.001
SERIAL_PREFIXES = ("/dev/", "COM", "socket://")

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

    With no `interface`, a serial port means slcan, and anything else is left to python-can's own
    configuration. Received frames are stamped with the time since the bus was opened.
    """

    def __init__(
        self, interface: str | None = None, channel: str | None = None, bitrate: int | None = None
    ) -> None:
        channels: list[Any] = channel.split(",") if channel else [None]
        if len(channels) > MAX_BUSES:
            raise InputError(f"--channel {channel}: give at most {MAX_BUSES} channels")
        if bitrate is not None and bitrate <= 0:
            raise InputError(f"--bitrate {bitrate}: give bits per second, such as 500000")
        self.name = " ".join(filter(None, [interface, channel])) or "the default bus"
        with ExitStack() as opened:
            self._buses = [opened.enter_context(_open(interface, c, bitrate)) for c in channels]
            opened.pop_all()
        self._opened = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._opened

    def send(self, frame: Frame) -> None:
        if frame.bus >= len(self._buses):
            raise InputError(f"{self.name}: the vehicle has a second bus; give --channel A,B")
        deadline = self.seconds + SEND_SECONDS
        while True:
            try:
                return self._buses[frame.bus].send(to_message(frame), SEND_SECONDS)
            except (can.CanError, OSError) as error:
                queue_is_full = getattr(error, "error_code", None) == errno.ENOBUFS
                if not queue_is_full or self.seconds > deadline:
                    raise self._lost(error) from error
                time.sleep(POLL_SECONDS)

    def receive(self, timeout: float) -> Frame | None:
        """The next data frame, or None after `timeout` seconds."""
        deadline = self.seconds + timeout
        while True:
            left = max(deadline - self.seconds, 0.0)
            wait = left if len(self._buses) == 1 else min(left, POLL_SECONDS)
            for index in range(len(self._buses)):
                if frame := self._receive_from(index, wait if index == 0 else 0.0):
                    return frame
            if self.seconds >= deadline:
                return None

    def close(self) -> None:
        for bus in self._buses:
            with suppress(can.CanError, OSError):  # an unplugged adapter cannot be told to close
                bus.shutdown()

    def _receive_from(self, index: int, timeout: float) -> Frame | None:
        try:
            bus = self._buses[index]
            if isinstance(bus, slcanBus):
                timeout = cast(_ReadAhead, bus.serialPortOrig).wait(timeout)
            message = bus.recv(timeout)
        except (ValueError, IndexError):  # a garbled or half-heard slcan line
            return None
        except (can.CanError, OSError) as error:
            if isinstance(error.__cause__, UnicodeDecodeError):
                self._buses[index].flush()  # type: ignore[attr-defined]  # or slcan keeps the line
                return None
            raise self._lost(error) from error
        if message is None or not message.is_rx:
            return None
        return from_message(message, round(self.seconds * MICROS_PER_SECOND), index)

    def _lost(self, error: Exception) -> BenchError:
        return BenchError(f"{self.name}: the bus was lost ({error}); check the adapter and wiring")


def _open(interface: str | None, channel: str | None, bitrate: int | None) -> can.BusABC:
    if interface is None and channel and channel.startswith(SERIAL_PREFIXES):
        interface = "slcan"
    if interface is not None:
        interface = _known_interface(interface)
    options: dict[str, Any] = {"bitrate": bitrate} if bitrate else {}
    if interface == "slcan":
        options["sleep_after_open"] = 0
    if interface == "socketcan":
        options["fd"] = True
    try:
        bus = can.Bus(channel=channel, interface=interface, **options)
    except Exception as error:  # each vendor's driver fails in its own way
        if interface is None or channel is None:
            raise InputError(
                "no CAN bus is named; give --interface and --channel, such as "
                "--interface socketcan --channel can0 or --interface slcan --channel /dev/ttyACM0"
            ) from error
        cause = " ".join(str(error).split())
        raise BenchError(
            f"{interface} {channel}: cannot be opened ({cause}); "
            "check the name, and that the adapter is plugged in and up"
        ) from error
    if isinstance(bus, slcanBus):
        bus.serialPortOrig = _ReadAhead(bus.serialPortOrig)  # type: ignore[assignment]
    return bus


class _ReadAhead:
    """A serial port that is read in blocks. python-can's slcan asks for one byte at a time, and
    a system call for each cannot keep up with a full bus."""

    def __init__(self, port: Any) -> None:
        self._port = port
        self._block = io.BytesIO()
        self.in_waiting = 0
        port.write_timeout = SEND_SECONDS
        self._can_select = os.name == "posix" and hasattr(port, "fd")
        if self._can_select:
            port.timeout = 0

    def wait(self, timeout: float) -> float:
        """Sleep until there are bytes, where python-can would poll. Returns what time is left."""
        if not self._can_select:
            return timeout
        if not self.in_waiting:
            select.select([self._port], [], [], timeout)
        return 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def read(self, size: int = 1) -> bytes:
        if not self.in_waiting:
            block = self._port.read(max(self._port.in_waiting, 1))
            self._block, self.in_waiting = io.BytesIO(block), len(block)
        data = self._block.read(size)
        self.in_waiting -= len(data)
        return data

    def reset_input_buffer(self) -> None:
        """The frames that follow a garbled line are sound, so they are kept."""


def _known_interface(name: str) -> str:
    known = sorted(can.VALID_INTERFACES)
    if name.lower() not in known:
        nearest = get_close_matches(name.lower(), known) or known
        raise InputError(f"--interface {name}: python-can has none such; try {', '.join(nearest)}")
    return name.lower()
