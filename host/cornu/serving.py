"""The core as an ECU on any python-can bus. Python promises no deadlines: this is for benches."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any

from cornu.bus.adapter import CanBus
from cornu.bus.binding.resolve import bind
from cornu.config import compile_config
from cornu.ecu import STEP_SECONDS, Ecu
from cornu.frame import MICROS_PER_SECOND
from cornu.vehicle import Vehicle, load_vehicle


def serve(
    vehicle: Vehicle | str | Path = "reference",
    *,
    interface: str | None = None,
    channel: str | None = None,
    bitrate: int | None = None,
    until: Event | None = None,
    **can_options: Any,
) -> None:
    """Be the ECU until Ctrl-C or the event, then end any manoeuvre safely.

    Further keywords, such as `data_bitrate`, go to python-can.
    """
    car = vehicle if isinstance(vehicle, Vehicle) else load_vehicle(vehicle)
    ecu = Ecu(compile_config(car))
    with (
        CanBus(interface, channel, bitrate, can_options, bind(car).fd_places) as bus,
        ThreadPoolExecutor(1) as background,
    ):

        def step() -> None:
            due = (bus.seconds // STEP_SECONDS + 1) * STEP_SECONDS
            while (left := due - bus.seconds) > 0:
                if frame := bus.receive(left):
                    ecu.receive(frame)
            for frame in ecu.step(round(bus.seconds * MICROS_PER_SECOND)):
                bus.send(frame)
            background.submit(ecu.think)

        with suppress(KeyboardInterrupt):
            while not (until and until.is_set()):
                step()
        while ecu.summary().engaged:
            ecu.stop()
            step()
