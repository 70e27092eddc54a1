"""Opens a python-can interface, and evens out the ways in which they differ."""

import errno
import io
import os
import select
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, cast

import can
from can.interfaces.slcan import slcanBus

from cornu.errors import BenchError, InputError

DEFAULT_BITRATE = 500_000
SEND_SECONDS = 0.5  # a healthy bus takes a frame in well under a millisecond
SERIAL_PREFIXES = ("/dev/", "COM", "\\\\.\\COM", "socket://")
FD_CLOCK_HERTZ = 80_000_000
FD_SAMPLE_PERCENT = 80.0

_OWN_TIMING = {"timing", "btr", "nom_brp"}  # the keys by which a user sets it bit by bit


class Channel:
    """One open channel. `options` are python-can's, and win over its can.ini and environment."""

    def __init__(self, interface: str | None, name: str | None, options: Mapping[str, Any]) -> None:
        settings = _settings(interface, name, options)
        self.interface: str = settings["interface"]
        self.switches_bitrate = _data_bitrate(settings) is not None
        asks_for_fd = self.switches_bitrate or bool(settings.get("fd"))
        try:
            self.bus = can.Bus(ignore_config=True, **_completed(settings, asks_for_fd))
        except Exception as error:  # each vendor's driver fails in its own way
            if settings["channel"] is None:
                raise _unnamed() from error
            remedy = "check the name, and that the adapter is plugged in and up"
            if isinstance(error, OSError) and error.errno == errno.EAFNOSUPPORT:
                remedy = "this kernel has no CAN loaded; try sudo modprobe -a can_raw vcan"
            raise BenchError(
                f"{self.interface} {settings['channel']}: cannot be opened ({one_line(error)}); "
                + remedy
            ) from error
        if isinstance(self.bus, slcanBus):
            self.bus.serialPortOrig = _ReadAhead(self.bus.serialPortOrig)  # type: ignore[assignment]

        # These two pass any frame on, and their `protocol` does not say so.
        passes_anything = self.interface in ("slcan", "virtual")
        self.carries_fd = passes_anything or self.bus.protocol is not can.CanProtocol.CAN_20
        self.in_fd_mode = asks_for_fd if passes_anything else self.carries_fd
        if asks_for_fd and not self.carries_fd:
            self.bus.shutdown()
            raise InputError(
                f"python-can has no CAN FD on {self.interface}; leave out --fd and --data-bitrate"
            )

    def receive(self, timeout: float) -> can.Message | None:
        """The next message from another node or program. It may give up early."""
        if isinstance(self.bus, slcanBus):
            timeout = cast(_ReadAhead, self.bus.serialPortOrig).wait(timeout)
        if self.interface == "gs_usb":
            timeout = 0.0  # this waits 1 ms; a remainder under 0.5 ms would wait for ever
        message = self.bus.recv(timeout)
        while message and self._is_echo(message):
            message = self.bus.recv(0.0)
        return message

    def _is_echo(self, message: can.Message) -> bool:
        """SocketCAN clears `is_rx` for every sender on this computer, and echoes nothing."""
        return not message.is_rx and self.interface != "socketcan"


def one_line(error: Exception) -> str:
    return " ".join(str(error).split())


def _unnamed() -> InputError:
    return InputError(
        "no CAN bus is named; give --interface and --channel, such as "
        "--interface socketcan --channel can0 or --interface slcan --channel /dev/ttyACM0"
    )


def _settings(
    interface: str | None, name: str | None, options: Mapping[str, Any]
) -> dict[str, Any]:
    if interface is None and name and name.startswith(SERIAL_PREFIXES):
        interface = "slcan"
    named = {"interface": interface and _known_interface(interface), "channel": name}
    given = {key: value for key, value in (*options.items(), *named.items()) if value is not None}
    try:
        settings = dict(
            can.util.load_config(config=given, context=given.pop("config_context", None))
        )
    except can.CanInterfaceNotImplementedError as error:
        raise _unnamed() from error
    except Exception as error:  # of the parsers for can.ini and CAN_CONFIG
        raise InputError(f"python-can's configuration is wrong: {one_line(error)}") from error
    for key in ("bitrate", "data_bitrate"):
        rate = settings.get(key, DEFAULT_BITRATE)
        if not isinstance(rate, int) or rate <= 0:
            option = key.replace("_", "-")
            raise InputError(f"--{option} {rate}: give bits per second, such as 500000")
    return settings


def _known_interface(name: str) -> str:
    known = sorted(can.VALID_INTERFACES)
    if name.lower() not in known:
        nearest = get_close_matches(name.lower(), known) or known
        raise InputError(f"--interface {name}: python-can has none such; try {', '.join(nearest)}")
    return name.lower()


def _data_bitrate(settings: Mapping[str, Any]) -> int | None:
    timing = settings.get("timing")
    if isinstance(timing, can.BitTimingFd):
        return timing.data_bitrate
    return settings.get("data_bitrate")


def _completed(given: Mapping[str, Any], fd: bool) -> dict[str, Any]:
    """Add what this interface needs to do as it was asked."""
    settings = {**given, "receive_own_messages": False}
    interface, bitrate = settings["interface"], settings.get("bitrate", DEFAULT_BITRATE)
    if fd or interface == "socketcan":  # there it is the network device that decides
        settings["fd"] = True
    if interface == "slcan":
        settings.setdefault("sleep_after_open", 0)
    if _OWN_TIMING & settings.keys():
        return settings
    if interface == "slcan":
        settings["bitrate"] = bitrate  # told nothing, a CANable joins at 125 kbit/s
    if (interface == "pcan" and fd) or (interface == "slcan" and "data_bitrate" in settings):
        data_bitrate = settings.get("data_bitrate", bitrate)  # which these two do not read
        settings["timing"] = can.BitTimingFd.from_sample_point(
            FD_CLOCK_HERTZ, bitrate, FD_SAMPLE_PERCENT, data_bitrate, FD_SAMPLE_PERCENT
        )
    elif interface == "pcan":
        from can.interfaces.pcan.basic import PCAN_BITRATES

        if bitrate not in PCAN_BITRATES:  # python-can would join at 500 kbit/s instead
            raise ValueError(f"it has no bitrate {bitrate}")
    return settings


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
