import os

import can
import pytest

from cornu.bus.adapter import CanBus
from cornu.errors import BenchError, InputError
from cornu.frame import Frame


def test_frames_cross_two_buses_with_their_kind_and_bus():
    sent = [Frame(0, 0x123, b"\x01"), Frame(0, 0x123, bytes(12), extended=True, bus=1)]
    with CanBus("virtual", "a,b") as near, CanBus("virtual", "a,b") as far:
        for frame in sent:
            near.send(frame)
        assert [far.receive(1)._replace(micros=0) for _ in sent] == sent
        assert far.receive(0) is None


def test_remote_frames_are_passed_over():
    with CanBus("virtual", "c") as bus, can.Bus("c", "virtual") as other:
        other.send(can.Message(arbitration_id=1, is_remote_frame=True))
        other.send(can.Message(arbitration_id=2, data=b"x"))
        assert bus.receive(1).id == 2


def test_a_serial_port_means_slcan_and_survives_noise_until_it_is_unplugged():
    adapter, port = os.openpty()
    with CanBus(channel=os.ttyname(port)) as bus:
        os.write(adapter, b"\xff\r")
        assert bus.receive(0.05) is None
        os.write(adapter, b"t12\rtZZZ0\rt1232BEEF\r")
        assert bus.receive(5)[1:3] == (0x123, b"\xbe\xef")
        os.close(adapter)
        with pytest.raises(BenchError, match="the bus was lost"):
            bus.receive(1)
    os.close(port)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("sockcan", "can0"), InputError, "try socketcan"),
        (("slcan", None), InputError, "give --interface and --channel"),
        (("virtual", "a,b,c"), InputError, "at most 2"),
        (("virtual", "a", -1), InputError, "bits per second"),
        (("slcan", "/dev/no-such-port"), BenchError, "no-such-port: cannot be opened"),
    ],
)
def test_a_bus_that_cannot_be_opened_says_why(arguments, error, words):
    with pytest.raises(error, match=words):
        CanBus(*arguments)
