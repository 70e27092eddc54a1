"""One contract for the host's bus, over python-can's own classes with only the drivers replaced."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

import cornu
from cornu.bus.adapter import CanBus
from cornu.errors import BenchError, InputError
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu_hil.rigs.identity import check_identity
from support.adapters import ADAPTERS, Raw

WITH_FD = [name for name, kind in ADAPTERS.items() if kind.has_fd]
SET_BY_CORNU = [name for name in ADAPTERS if name != "SocketCan"]  # `ip link` sets that one
CLASSIC = [Raw(0x123, b"\x01\x02"), Raw(0x123, bytes(range(8)), extended=True), Raw(0x7FF, b"")]
LONG = Raw(0x18FF0001, bytes(range(24)), extended=True, fd=True)


def only(*names):
    return pytest.mark.parametrize("wire", names, indirect=True)


@pytest.fixture(params=ADAPTERS)
def wire(request, monkeypatch):
    monkeypatch.setattr("can.util.CONFIG_FILES", [])
    made = ADAPTERS[request.param](monkeypatch)
    yield made
    made.remove()


def frame_of(raw):
    return Frame(0, raw.id, raw.data, raw.extended)


def heard(bus):
    frames = iter(lambda: bus.receive(0.05), None)
    return [frame._replace(micros=0) for frame in frames]


def test_every_data_frame_of_another_sender_is_heard(wire):
    with CanBus(*wire.where) as bus:
        for raw in [Raw(0x55, b"", remote=True), *CLASSIC * 7]:
            wire.put(raw)
        assert heard(bus) == [*map(frame_of, CLASSIC * 7)]


def test_frames_leave_as_given_and_are_not_heard_back(wire):
    with CanBus(*wire.where, can_options={"receive_own_messages": True}) as bus:
        for raw in CLASSIC:
            bus.send(frame_of(raw))
        assert wire.sent() == CLASSIC
        assert heard(bus) == []


@pytest.mark.parametrize("timeout", [0, 0.0003, 0.0012, 0.02])
def test_a_quiet_bus_gives_nothing_once_the_time_is_up(wire, timeout):
    with CanBus(*wire.where) as bus:
        began = time.monotonic()
        assert bus.receive(timeout) is None
        assert time.monotonic() - began >= timeout


def test_closing_takes_the_adapter_off_the_bus(wire):
    with CanBus(*wire.where):
        assert wire.is_open
    assert not wire.is_open


def test_an_adapter_that_goes_away_is_a_lost_bus(wire):
    with CanBus(*wire.where) as bus:
        wire.unplug()
        with pytest.raises(BenchError, match="the bus was lost"):
            bus.receive(1)


@only(*SET_BY_CORNU)
@pytest.mark.parametrize(
    ("option", "configured", "expected"),
    [(None, None, 500_000), (None, 250_000, 250_000), (250_000, 125_000, 250_000)],
)
def test_the_bitrate_is_the_options_or_python_cans_or_500_kbit(
    wire, monkeypatch, option, configured, expected
):
    monkeypatch.setenv("CAN_BITRATE", str(configured or ""))
    with CanBus(*wire.where, option):
        assert wire.rates() == (expected, None)


@only("Slcan", "Pcan")
def test_a_bitrate_that_the_adapter_lacks_is_refused(wire):
    with pytest.raises(BenchError, match="bitrate"):
        CanBus(*wire.where, 400_000)
    assert not wire.is_open


@only(*WITH_FD)
@pytest.mark.parametrize("options", [{"fd": True}, {"data_bitrate": 2_000_000}], ids=str)
def test_can_fd_is_for_long_and_marked_frames_and_switches_with_a_data_bitrate(wire, options):
    switched = "data_bitrate" in options
    long, short = (raw._replace(fd=True, switched=switched) for raw in (LONG, CLASSIC[0]))
    with CanBus(*wire.where, can_options=options, fd_messages={(0x123, False, 0)}) as bus:
        for raw in (long, short, CLASSIC[1], long._replace(data=long.data[:21])):
            bus.send(frame_of(raw))
        padded = long._replace(data=long.data[:21] + bytes(3))
        assert wire.sent() == [long, short, CLASSIC[1], padded]
        for raw in (long, short):
            wire.put(raw)
        assert heard(bus) == [frame_of(long), frame_of(short)]


@only(*(name for name in WITH_FD if name in SET_BY_CORNU))
def test_python_cans_own_configuration_names_the_bus_and_sets_both_bitrates(wire, monkeypatch):
    interface, channel = wire.where
    settings = {"interface": interface, "channel": channel, "data_bitrate": 2_000_000}
    monkeypatch.setenv("CAN_CONFIG", json.dumps(settings))
    with CanBus() as bus:
        bus.send(frame_of(LONG))
        assert wire.sent() == [LONG._replace(switched=True)]
        assert wire.rates() == (500_000, 2_000_000)


@only(*(name for name in ADAPTERS if name != "Slcan"))  # whose firmware cannot be asked
def test_on_classic_can_a_marked_frame_stays_classic_and_a_long_one_is_refused(wire):
    wire.has_fd = False
    with CanBus(*wire.where, fd_messages={(0x123, False, 0)}) as bus:
        bus.send(frame_of(CLASSIC[0]))
        with pytest.raises(InputError, match="0x18ff0001 is a CAN FD frame"):
            bus.send(frame_of(LONG))
    assert wire.sent() == CLASSIC[:1]


@only("GsUsb")
def test_can_fd_is_refused_where_python_can_has_none(wire):
    with pytest.raises(InputError, match="no CAN FD on gs_usb"):
        CanBus(*wire.where, can_options={"fd": True})
    assert not wire.is_open


@only("Pcan")
def test_the_command_line_passes_a_bit_timing_of_the_users_own(wire, cli):
    timing = "f_clock_mhz=20 nom_brp=5 nom_tseg1=2 nom_tseg2=1 data_brp=1 data_tseg1=3 data_tseg2=1"
    options = [word for pair in timing.split() for word in ("--bus-kwargs", pair)]
    wire.unplug()
    bus = "--ecu", "bus", "--interface", "pcan", "--channel", "PCAN_USBBUS1", "--fd"
    assert "the bus was lost" in cli("run", "parallel", *bus, *options).stderr
    assert wire.rates() == (1_000_000, 4_000_000)


@only("SocketCan")
def test_the_bench_hears_an_ecu_that_is_served_on_the_same_computer(wire):
    done = Event()
    with CanBus(*wire.where) as bus, ThreadPoolExecutor(1) as pool:
        served = pool.submit(cornu.serve, interface="socketcan", channel="vcan0", until=done)
        try:
            check_identity(bus, Vehicle(), bus.name)
        finally:
            done.set()
        served.result()
    assert wire.sent()
