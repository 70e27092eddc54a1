"""Stand-ins for the drivers beneath python-can's own bus classes, each joined to one `Wire`.

They speak the drivers' structures and flags as the vendors' headers define them, and keep the
habits that matter: who hears an echo, what a zero timeout means, what an unset bitrate is.
"""

import errno
import importlib
import os
import select
import socket
import struct
import sys
import tty
from collections import deque
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import MagicMock

FD_LENGTHS = (*range(9), 12, 16, 20, 24, 32, 48, 64)


class Raw(NamedTuple):
    id: int
    data: bytes
    extended: bool = False
    fd: bool = False
    switched: bool = False
    remote: bool = False


def bits(*pairs):
    return sum(bit for bit, wanted in pairs if wanted)


class Wire:
    """The bus as another node sees it. `where` are the arguments of a CanBus that reaches it."""

    has_fd = True
    bitrate = data_bitrate = None
    is_open = False

    def __init__(self):
        self.waiting = deque()
        self.carried = []

    def put(self, raw):
        self.waiting.append(raw)

    def sent(self):
        return self.carried

    def rates(self):
        return self.bitrate, self.data_bitrate

    def unplug(self):
        self.put(None)

    def remove(self):
        pass


class SocketCan(Wire):
    """A vcan device, or with `has_fd` cleared a classic one. Every sender is on this computer."""

    where = "socketcan", "vcan0"
    EXTENDED, REMOTE, SWITCHED = 1 << 31, 1 << 30, 1
    FD_FRAMES, OWN_MESSAGES, SO_TIMESTAMPNS = 5, 4, 35

    def __init__(self, monkeypatch):
        super().__init__()
        self.sockets = []
        monkeypatch.setattr("can.interfaces.socketcan.socketcan.create_socket", self._socket)

    @property
    def is_open(self):
        return bool(self.sockets)

    def put(self, raw, sender=None):
        for each in self.sockets:
            wanted = each.options.get(self.OWN_MESSAGES) if each is sender else True
            if wanted and (not raw or not raw.fd or each.options.get(self.FD_FRAMES)):
                each.deliver(raw)

    def _socket(self):
        self.sockets.append(_RawSocket(self))
        return self.sockets[-1]


class _RawSocket:
    def __init__(self, device):
        self.device, self.options, self.queue = device, {}, deque()
        self.near, self.far = socket.socketpair()  # only so that select() has something to watch
        self.fileno = self.near.fileno

    def setsockopt(self, _level, option, value):
        self.options[option] = value

    def bind(self, address):
        assert address == ("vcan0",)

    def deliver(self, raw):
        self.queue.append(raw)
        self.far.send(b".")

    def recvmsg(self, *_sizes):
        self.near.recv(1)
        if (raw := self.queue.popleft()) is None:
            raise OSError(errno.ENETDOWN, "Network is down")
        word = raw.id | bits((SocketCan.EXTENDED, raw.extended), (SocketCan.REMOTE, raw.remote))
        header = struct.pack("=IBB2x", word, len(raw.data), raw.switched)
        stamp = socket.SOL_SOCKET, SocketCan.SO_TIMESTAMPNS, struct.pack("@ll", 0, 0)
        return header + raw.data.ljust(64 if raw.fd else 8), [stamp], socket.MSG_DONTROUTE, None

    def send(self, packet):
        word, length, flags = struct.unpack_from("=IBB", packet)
        fd = len(packet) == 72
        if fd and not (self.device.has_fd and self.options.get(SocketCan.FD_FRAMES)):
            raise OSError(errno.EINVAL, "Invalid argument")
        kind = bool(word & SocketCan.EXTENDED), fd, bool(flags & SocketCan.SWITCHED)
        raw = Raw(word & 0x1FFFFFFF, packet[8 : 8 + length], *kind)
        self.device.carried.append(raw)
        self.device.put(raw, self)
        return len(packet)

    def close(self):
        self.device.sockets.remove(self)
        self.near.close()
        self.far.close()


class Slcan(Wire):
    """A CANable on a pseudo-terminal."""

    RATES = (10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 750_000, 1_000_000)
    bitrate = 125_000

    def __init__(self, _monkeypatch=None):
        super().__init__()
        self.adapter, self.port = os.openpty()
        tty.setraw(self.port)
        self.where = "slcan", os.ttyname(self.port)
        self.lines, self._rest, self._opened = [], b"", False

    @property
    def is_open(self):
        self.listen()
        return self._opened

    def put(self, raw):
        kind = "r" if raw.remote else "b" if raw.switched else "d" if raw.fd else "t"
        head = f"{kind.upper()}{raw.id:08X}" if raw.extended else f"{kind}{raw.id:03X}"
        self.say(f"{head}{FD_LENGTHS.index(len(raw.data)):X}{raw.data.hex()}\r")

    def say(self, text):
        os.write(self.adapter, text.encode())

    def sent(self):
        self.listen()
        return self.carried

    def rates(self):
        self.listen()
        return super().rates()

    def listen(self, seconds=0.05):
        """Take in what comes, until it has been quiet for that long."""
        while select.select([self.adapter], [], [], seconds)[0]:
            *lines, self._rest = (self._rest + os.read(self.adapter, 4096)).split(b"\r")
            for line in map(bytes.decode, lines):
                self.lines.append(line)
                self.obey(line)

    def obey(self, line):
        kind = line[:1]
        if kind in ("O", "C"):
            self._opened = kind == "O"
        elif kind == "S":
            self.bitrate = self.RATES[int(line[1])]
        elif kind == "Y":
            self.data_bitrate = int(line[1]) * 1_000_000
        elif kind and kind in "tTdDbB" and self._opened:
            end = 9 if kind.isupper() else 4
            data = bytes.fromhex(line[end + 1 :])
            assert len(data) == FD_LENGTHS[int(line[end], 16)]
            flags = kind.isupper(), kind in "dDbB", kind in "bB"
            self.carried.append(Raw(int(line[1:end], 16), data, *flags))

    def unplug(self):
        os.close(self.adapter)
        self.adapter = None

    def remove(self):
        for end in filter(None, (self.adapter, self.port)):
            os.close(end)


class Pcan(Wire):
    """PCAN-Basic."""

    where = "pcan", "PCAN_USBBUS1"
    REMOTE, EXTENDED, FD, SWITCHED = 1, 2, 4, 8
    QUEUE_EMPTY, NO_HARDWARE = 0x20, 0x1400
    RATES = {0x001C: 500_000, 0x011C: 250_000}  # noqa: RUF012

    def __init__(self, monkeypatch):
        super().__init__()
        self._module = importlib.import_module("can.interfaces.pcan.pcan")
        monkeypatch.setattr(self._module, "PCANBasic", lambda: self)
        monkeypatch.setattr(self._module, "HAS_EVENTS", False)

    def GetValue(self, *_):
        return 0, b"4.8.0"

    def SetValue(self, *_):
        return 0

    def GetErrorText(self, *_):
        return 0, b"The hardware is gone"

    def Initialize(self, _handle, registers, *_):
        self.bitrate, self.is_open = self.RATES[registers.value], True
        return 0

    def InitializeFD(self, _handle, text):
        given = {
            key: int(value) for key, value in (w.split("=") for w in text.decode().split(", "))
        }
        clock = given.get("f_clock") or given["f_clock_mhz"] * 1_000_000
        self.bitrate, self.data_bitrate = (
            clock / given[f"{part}_brp"] / (1 + given[f"{part}_tseg1"] + given[f"{part}_tseg2"])
            for part in ("nom", "data")
        )
        self.is_open = True
        return 0

    def Uninitialize(self, _handle):
        self.is_open = False

    def ReadFD(self, _handle):
        if not self.waiting:
            return self.QUEUE_EMPTY, None, None
        if (raw := self.waiting.popleft()) is None:
            return self.NO_HARDWARE, None, None
        flags = (self.REMOTE, raw.remote), (self.EXTENDED, raw.extended), (self.FD, raw.fd)
        kind, length = bits(*flags, (self.SWITCHED, raw.switched)), len(raw.data)
        message = SimpleNamespace(
            ID=raw.id, MSGTYPE=kind, LEN=length, DLC=FD_LENGTHS.index(length), DATA=raw.data
        )
        return 0, message, SimpleNamespace(value=0, micros=0, millis=0, millis_overflow=0)

    Read = ReadFD

    def Write(self, _handle, message):
        assert not message.MSGTYPE & self.FD
        return self._carry(message, message.LEN)

    def WriteFD(self, _handle, message):
        return self._carry(message, FD_LENGTHS[message.DLC])

    def _carry(self, message, length):
        kind = (bool(message.MSGTYPE & flag) for flag in (self.EXTENDED, self.FD, self.SWITCHED))
        self.carried.append(Raw(message.ID, bytes(message.DATA[:length]), *kind))
        return 0


class Kvaser(Wire):
    """CANlib."""

    where = "kvaser", "0"
    REMOTE, EXTENDED, FD, SWITCHED = 0x1, 0x4, 0x10000, 0x20000
    NO_MESSAGE, OPEN_FD = -2, 0x400
    PRESETS = {-2: 500_000, -3: 250_000, -1000: 500_000, -1002: 2_000_000}  # noqa: RUF012
    IDLE = (
        "canGetNumberOfChannels canIoCtlInit canSetBusOutputControl canSetAcceptanceFilter "
        "kvReadTimer canWriteSync canClose"
    )

    def __init__(self, monkeypatch):
        super().__init__()
        self._module = importlib.import_module("can.interfaces.kvaser.canlib")
        calls = {name: getattr(self, name) for name in dir(self) if name.startswith("can")}
        for name, call in (dict.fromkeys(self.IDLE.split(), lambda *_: 0) | calls).items():
            monkeypatch.setattr(self._module, name, call, raising=False)

    def canGetErrorText(self, _code, text, _size):
        text.value = b"Specified device not found"

    def canOpenChannel(self, _channel, flags):
        self._fd = bool(flags & self.OPEN_FD)

    def canSetBusParams(self, _handle, rate, *_):
        self.bitrate = self.PRESETS.get(rate, rate)

    def canSetBusParamsFd(self, _handle, rate, *_):
        self.data_bitrate = self.PRESETS.get(rate, rate)

    def canBusOn(self, _handle):
        self.is_open = True

    def canBusOff(self, _handle):
        self.is_open = False

    def canReadWait(self, _handle, identifier, data, length, flags, _time, _millis):
        if not self.waiting:
            return self.NO_MESSAGE
        if (raw := self.waiting.popleft()) is None:
            raise self._module.CANLIBOperationError(self.canReadWait, -3, ())
        kind = (self.REMOTE, raw.remote), (self.EXTENDED, raw.extended), (self.FD, raw.fd)
        identifier._obj.value, length._obj.value, data._obj.raw = raw.id, len(raw.data), raw.data
        flags._obj.value = bits(*kind, (self.SWITCHED, raw.switched))
        return 0

    def canWrite(self, _handle, identifier, data, length, flags):
        assert self._fd or not flags & self.FD
        kind = (bool(flags & flag) for flag in (self.EXTENDED, self.FD, self.SWITCHED))
        self.carried.append(Raw(identifier, bytes(data._obj)[:length], *kind))


class Vector(Wire):
    """The XL Driver Library."""

    where = "vector", "0"
    EXTENDED, REMOTE, QUEUE_EMPTY, NO_HARDWARE = 1 << 31, 0x10, 10, 129
    FD, SWITCHED, RECEIVED, FD_RECEIVED = 1, 2, 1, 0x400
    bitrate = 500_000  # as Vector Hardware Config has it

    def __init__(self, monkeypatch):
        super().__init__()
        self._module = importlib.import_module("can.interfaces.vector.canlib")
        calls = {name: getattr(self, name) for name in dir(self) if name.startswith("xl")}
        monkeypatch.setattr(self._module, "xldriver", MagicMock(**calls))
        monkeypatch.setattr(self._module, "os", SimpleNamespace(name="nt"))

    def xlGetChannelIndex(self, *_):
        return 0

    def xlGetDriverConfig(self, config):
        config.channelCount = 1
        parameters = config.channel[0].busParams
        parameters.busType = 1
        parameters.data.canFD.arbitrationBitRate = self.bitrate
        parameters.data.canFD.dataBitRate = self.data_bitrate or 0
        for name, quanta in {"tseg1Abr": 6, "tseg2Abr": 3, "tseg1Dbr": 6, "tseg2Dbr": 3}.items():
            setattr(parameters.data.canFD, name, quanta)

    def xlCanSetChannelBitrate(self, _port, _mask, bitrate):
        self.bitrate = bitrate

    def xlCanFdSetConfiguration(self, _port, _mask, config):
        self.bitrate, self.data_bitrate = config.arbitrationBitRate, config.dataBitRate

    def xlActivateChannel(self, *_):
        self.is_open = True

    def xlDeactivateChannel(self, *_):
        self.is_open = False

    def xlReceive(self, _port, _count, event):
        raw, message = self._next(), event.tagData.msg
        event.tag, message.id = self.RECEIVED, raw.id | bits((self.EXTENDED, raw.extended))
        message.dlc, message.flags = len(raw.data), bits((self.REMOTE, raw.remote))
        message.data[: len(raw.data)] = raw.data

    def xlCanReceive(self, _port, event):
        raw, message = self._next(), event.tagData.canRxOkMsg
        event.tag, message.canId = self.FD_RECEIVED, raw.id | bits((self.EXTENDED, raw.extended))
        message.dlc = FD_LENGTHS.index(len(raw.data))
        message.msgFlags = bits((self.FD, raw.fd), (self.SWITCHED, raw.switched))
        message.data[: len(raw.data)] = raw.data

    def xlCanTransmit(self, _port, _mask, _count, events):
        message = events[0].tagData.msg
        self._carry(message.id, message.data[: message.dlc], 0)

    def xlCanTransmitEx(self, _port, _mask, _count, _sent, events):
        message = events[0].tagData.canMsg
        self._carry(message.canId, message.data[: FD_LENGTHS[message.dlc]], message.msgFlags)

    def _next(self):
        code = self.NO_HARDWARE if self.waiting else self.QUEUE_EMPTY
        if not self.waiting or (raw := self.waiting.popleft()) is None:
            raise self._module.VectorOperationError(code, "XL_ERR", "xlReceive")
        return raw

    def _carry(self, word, data, flags):
        kind = bool(word & self.EXTENDED), bool(flags & self.FD), bool(flags & self.SWITCHED)
        self.carried.append(Raw(word & 0x1FFFFFFF, bytes(data), *kind))


class GsUsb(Wire):
    """The package gs_usb, over libusb: each sent frame comes back, and 0 ms means for ever."""

    where = "gs_usb", "0"
    has_fd = False
    EXTENDED, REMOTE, NO_ECHO = 1 << 31, 1 << 30, 0xFFFFFFFF
    device_capability = SimpleNamespace(fclk_can=48_000_000)

    def __init__(self, monkeypatch):
        super().__init__()
        flags = {
            "CAN_EFF_FLAG": self.EXTENDED,
            "CAN_RTR_FLAG": self.REMOTE,
            "CAN_ERR_FLAG": 1 << 29,
        }
        modules = {
            "usb": {"core": SimpleNamespace(USBError=OSError)},
            "gs_usb": {},
            "gs_usb.constants": {**flags, "CAN_MAX_DLC": 8},
            "gs_usb.gs_usb": {"GsUsb": SimpleNamespace(scan=lambda: [self])},
            "gs_usb.gs_usb_frame": {
                "GsUsbFrame": SimpleNamespace,
                "GS_USB_NONE_ECHO_ID": self.NO_ECHO,
            },
        }
        for name, content in modules.items():
            monkeypatch.setitem(sys.modules, name, SimpleNamespace(**content))

    def remove(self):
        sys.modules.pop("can.interfaces.gs_usb", None)  # it holds on to this device

    def set_timing(self, prop_seg, phase_seg1, phase_seg2, sjw, brp):
        quanta = 1 + prop_seg + phase_seg1 + phase_seg2
        self.bitrate = self.device_capability.fclk_can / brp / quanta

    def set_bitrate(self, bitrate):
        self.bitrate = bitrate

    def start(self):
        self.is_open = True

    def stop(self):
        self.is_open = False

    def send(self, frame):
        data, extended = bytes(frame.data[: frame.can_dlc]), bool(frame.can_id & self.EXTENDED)
        self.carried.append(Raw(frame.can_id & 0x1FFFFFFF, data, extended))
        self.put(self.carried[-1])

    def read(self, frame, timeout_ms):
        if not self.waiting:
            assert timeout_ms > 0, "libusb would wait for ever"
            return False
        if (raw := self.waiting.popleft()) is None:
            raise OSError(errno.ENODEV, "No such device")
        vars(frame).update(
            timestamp=0.0,
            arbitration_id=raw.id,
            is_extended_id=raw.extended,
            is_remote_frame=raw.remote,
            is_error_frame=False,
            can_dlc=len(raw.data),
            data=raw.data,
            echo_id=0 if any(raw is own for own in self.carried) else self.NO_ECHO,
        )
        return True


ADAPTERS = {kind.__name__: kind for kind in (SocketCan, Slcan, Pcan, Vector, Kvaser, GsUsb)}
