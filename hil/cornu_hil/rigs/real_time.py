"""An ECU on a live bus, with the bench paced by the wall clock."""

import ctypes
import gc
import os
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from cornu.bus.adapter import CanBus
from cornu.errors import BenchError
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.vehicle import Vehicle
from cornu_hil.rigs.identity import check_identity
from cornu_hil.rigs.rig import Rig, RigTiming
from cornu_hil.rigs.starvation import Starvation

MOST_HEARD_LATE = 16  # frames taken after a deadline, so that a flooded bus cannot stall the car
SILENCE_SECONDS = 0.5  # before each run, so that the ECU does not take the new car for the last
PRIORITY = 10  # above ordinary processes, and below an ECU on this machine


class RealTimeRig(Rig):
    """Each frame leaves at its own time. Deadlines are absolute, so lateness never adds up."""

    name = "bus"
    lockstep = False
    ecu_threads: Sequence[int] = ()  # their ids, if the ECU runs on this machine

    def __init__(self, bus: CanBus, vehicle: Vehicle) -> None:
        """Takes the bus over, and makes sure of the ECU before anything is sent."""
        self.bus = bus
        self._origin = 0.0  # the bus's clock at the bench's zero
        self._lateness = array("f")
        self._haste = ExitStack()
        self._starvation = Starvation(self.ecu_threads)
        try:
            check_identity(bus, vehicle, bus.name)
        except BaseException:
            self.close()
            raise

    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        if micros == 0:
            self._begin()
        heard: list[Frame] = []
        for frame in frames:
            heard += self._listen_until(frame.micros)
            self.bus.send(frame)
        heard += self._listen_until(micros)
        self._starvation.look()
        return heard

    def reset(self) -> None:
        raise BenchError("the bench cannot cut a physical ECU's power; use an emulated rig")

    def timing(self) -> RigTiming:
        late_p99, late_worst = np.percentile(self._lateness or [0.0], [99, 100])
        return RigTiming(float(late_p99), float(late_worst), self._starvation.longest)

    def close(self) -> None:
        self._haste.close()
        self.bus.close()

    @contextmanager
    def _clock_stopped(self) -> Iterator[None]:
        before = self.bus.seconds - self._origin
        yield
        self._origin = self.bus.seconds - before
        self._starvation.watch(self.ecu_threads)

    def _begin(self) -> None:
        self._haste.close()
        self._haste.enter_context(_hurrying())
        deadline = self.bus.seconds + SILENCE_SECONDS
        while (left := deadline - self.bus.seconds) > 0:
            self.bus.receive(left)  # what comes before the run is no part of it
        self._origin = self.bus.seconds
        self._lateness = array("f")
        self._starvation = Starvation(self.ecu_threads)

    def _listen_until(self, micros: int) -> list[Frame]:
        """A bench that is behind still listens, or it would never catch up with the ECU."""
        deadline = self._origin + micros / MICROS_PER_SECOND
        origin_micros = round(self._origin * MICROS_PER_SECOND)
        heard = []
        while frame := self.bus.receive(max(deadline - self.bus.seconds, 0.0)):
            heard.append(frame._replace(micros=min(frame.micros - origin_micros, micros)))
            if self.bus.seconds > deadline and len(heard) >= MOST_HEARD_LATE:
                break
        self._lateness.append(max(self.bus.seconds - deadline, 0.0))
        return heard


@contextmanager
def _hurrying() -> Iterator[None]:
    """Real-time priority where it is permitted, and no pauses to collect garbage."""
    with ExitStack() as undo:
        if gc.isenabled():
            gc.disable()
            undo.callback(gc.enable)
        if sys.platform == "win32":  # whose waits otherwise end on a tick of 16 ms
            ctypes.windll.winmm.timeBeginPeriod(1)
            undo.callback(ctypes.windll.winmm.timeEndPeriod, 1)
        elif sys.platform == "linux":
            with suppress(AttributeError, OSError):
                before = os.sched_getscheduler(0), os.sched_getparam(0)
                if before[0] & ~os.SCHED_RESET_ON_FORK == os.SCHED_OTHER:
                    policy = os.SCHED_FIFO | os.SCHED_RESET_ON_FORK
                    os.sched_setscheduler(0, policy, os.sched_param(PRIORITY))
                    undo.callback(
                        os.sched_setscheduler, 0, before[0] | os.SCHED_RESET_ON_FORK, before[1]
                    )
        yield
