"""The Linux daemon's side of an slcan adapter and of SocketCAN, with stand-ins for both."""

import os
import select
import socket
import struct
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from cornu.config import compile_config
from cornu.frame import Frame
from cornu.targets import build
from cornu_hil.bench import Bench
from cornu_hil.rigs.real_time import RealTimeRig
from cornu_hil.settings import Settings
from support.adapters import Raw, Slcan
from support.fd_car import FD_CAR, FD_PARK, STEERING_ID

pytestmark = [pytest.mark.targets, pytest.mark.wall_clock]

STAND_IN = Path(__file__).parents[1] / "support/socketcan_stand_in.c"
BUS_OFF = struct.pack("=IB11x", 0x20000040, 8)
STATUS_ID = 0x60A


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linux")
    build("linux", compile_config(FD_CAR), folder)
    subprocess.run(["gcc", "-shared", "-fPIC", STAND_IN, "-o", folder / "can.so"], check=True)
    return folder


@contextmanager
def daemon_in(folder, *arguments, **environment):
    """Yields a list, which holds its lines of standard error once it has ended."""
    command = [folder / "cornu-ecu", "--config", folder / "cornu.cfg", *arguments]
    said, pipes = [], {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | environment, text=True, **pipes) as daemon:
        try:
            yield said
        finally:
            daemon.terminate()
            said += daemon.communicate(timeout=20)[1].splitlines()


class Lawicel(Slcan):
    """An adapter that answers each line. With `flags` None, it does not know F."""

    def __init__(self, flags):
        super().__init__()
        self.flags, self.takes_frames = flags, True

    def obey(self, line):
        was_open = self._opened
        super().obey(line)
        if line == "F":
            self.say("\a" if self.flags is None else f"F{self.flags:02X}\r")
        elif line[0] in "tT":
            self.say("z\r" if self.takes_frames else "\a")
        else:
            self.say("\a" if line == "C" and not was_open else "\r")

    def serve_until(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline
            select.select([self.adapter], [], [], 0.1)
            self.listen(0)

    def serve_statuses(self, count):
        wanted = self.statuses() + count
        self.serve_until(lambda: self.statuses() >= wanted)

    def statuses(self):
        return sum(raw.id == STATUS_ID for raw in self.carried)


@pytest.mark.parametrize("flags", [0x00, 0x44, None])  # lost arbitration and a warning are no loss
def test_a_sound_adapter_is_opened_once_gets_no_empty_line_and_is_closed(built, flags):
    adapter = Lawicel(flags)
    with daemon_in(built, "--serial", adapter.where[1], "--data-bitrate", "2000000") as said:
        adapter.serve_statuses(30)
    assert not adapter.is_open and adapter.rates() == (500_000, 2_000_000)
    assert adapter.lines.count("O") == 1 and "" not in adapter.lines
    assert not [line for line in said if "lost" in line]
    adapter.remove()


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ({"takes_frames": False}, "refuses frames"),
        ({"flags": 0x24}, "error-passive or bus-off"),
        ({"flags": 0x80}, "error-passive or bus-off"),
        ({"flags": 0x02}, "frames do not leave"),
    ],
)
def test_an_adapter_in_trouble_is_a_lost_bus_and_is_opened_again(built, trouble, words):
    adapter = Lawicel(flags=0)
    with daemon_in(built, "--serial", adapter.where[1]) as said:
        adapter.serve_statuses(1)
        vars(adapter).update(trouble)
        adapter.serve_until(lambda: adapter.lines.count("O") == 2)
    assert any("bus lost" in line and words in line for line in said)
    adapter.remove()


class Device:
    """The far end of the stand-in's socket, with what a rig needs of a CanBus."""

    name = "can0"

    def __init__(self, listener):
        self._listener, self.carried = listener, set()
        self.accept()

    @property
    def seconds(self):
        return time.monotonic()

    def accept(self):
        self.socket = self._listener.accept()[0]

    def send(self, frame):
        self.socket.send(struct.pack("=IB3x8s", frame.id, len(frame.data), frame.data))

    def receive(self, timeout):
        if not select.select([self.socket], [], [], timeout)[0]:
            return None
        packet = self.socket.recv(72)
        identifier, length, flags = struct.unpack_from("=IBB", packet)
        self.carried.add(Raw(identifier, b"", fd=len(packet) == 72, switched=bool(flags & 1)))
        return Frame(round(self.seconds * 1e6), identifier, packet[8 : 8 + length])

    def close(self):
        self.socket.close()


@contextmanager
def daemon_on_socketcan(built, folder, *arguments, mtu=72, **environment):
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind(str(folder / "can"))
        listener.listen()
        listener.settimeout(20)
        environment |= {"CAN_PATH": str(folder / "can"), "CAN_MTU": str(mtu)}
        preload = {"LD_PRELOAD": str(built / "can.so")}
        with daemon_in(built, "--can", "can0", *arguments, **environment, **preload) as said:
            yield Device(listener), said


@pytest.mark.parametrize("bus_off", [True, False], ids=["bus-off", "no frame leaves"])
def test_a_lost_bus_has_its_queue_emptied_before_it_is_used_again(built, tmp_path, bus_off):
    with daemon_on_socketcan(built, tmp_path) as (device, said):
        lost = device.socket
        if bus_off:
            lost.send(BUS_OFF)
        device.accept()
    events = [line for line in said if line.startswith(("can0", "device"))]
    assert events[1:4] == ["device down", "device up", "can0: bus is back"]
    assert ("bus-off" in events[0]) == bus_off


def test_it_warns_where_it_may_not_empty_the_queue(built, tmp_path):
    with daemon_on_socketcan(built, tmp_path, CAN_UNPRIVILEGED="1") as (device, said):
        lost = device.socket
        lost.send(BUS_OFF)
        device.accept()
    assert any("needs CAP_NET_ADMIN" in line for line in said)


@pytest.mark.parametrize(
    ("mtu", "arguments", "kind"),
    [
        (72, "--data-bitrate 2000000", (True, True)),
        (72, "", (True, False)),
        (16, "", (False, False)),
    ],
)
def test_a_short_request_leaves_as_can_fd_where_the_device_has_it(
    built, tmp_path, mtu, arguments, kind
):
    with (
        daemon_on_socketcan(built, tmp_path, *arguments.split(), mtu=mtu) as (device, _),
        RealTimeRig(device, FD_CAR) as rig,
    ):
        bench = Bench(FD_PARK, Settings(), rig)
        while not any(raw.id == STEERING_ID for raw in device.carried):
            assert not bench.finished
            bench.step()
    assert {Raw(STEERING_ID, b"", False, *kind), Raw(STATUS_ID, b"")} <= device.carried
