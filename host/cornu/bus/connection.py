"""What it takes to talk to an ECU, whether its clock is the wall's or an emulator's."""

from typing import Protocol

from cornu.frame import Frame


class Line(Protocol):
    """A way to an ECU, such as a CanBus."""

    @property
    def seconds(self) -> float: ...

    def send(self, frame: Frame) -> None: ...

    def receive(self, timeout: float) -> Frame | None: ...
