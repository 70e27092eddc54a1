"""Joins udsoncan to can-isotp, without threads, so that it also runs on an emulated clock."""

from collections import deque
from typing import Self

import isotp
from udsoncan.connections import BaseConnection
from udsoncan.exceptions import TimeoutException

from cornu.bus.connection import Line
from cornu.frame import Frame

ECU_ADDRESS = 0xC0
TESTER_ADDRESS = 0xF1
ADDRESS = isotp.Address(
    isotp.AddressingMode.NormalFixed_29bits,
    target_address=ECU_ADDRESS,
    source_address=TESTER_ADDRESS,
)
REQUEST_ID = ADDRESS.get_tx_arbitration_id()
RESPONSE_ID = ADDRESS.get_rx_arbitration_id()

_NEVER_MILLIS = 10**9  # can-isotp would time out by the wall clock; the line's clock rules here
_PARAMETERS = {
    "blocksize": 0,
    "tx_padding": 0xCC,
    "rx_flowcontrol_timeout": _NEVER_MILLIS,
    "rx_consecutive_frame_timeout": _NEVER_MILLIS,
}


class Connection(BaseConnection):
    def __init__(self, line: Line) -> None:
        super().__init__()
        self._line = line
        self._arrived: deque[isotp.CanMessage] = deque()
        self._layer = isotp.TransportLayerLogic(
            self._next_arrived, self._transmit, ADDRESS, params=_PARAMETERS
        )

    def open(self) -> Self:
        return self

    def close(self) -> None:
        """The line belongs to the caller."""

    def is_open(self) -> bool:
        return True

    def empty_rxqueue(self) -> None:
        self._layer.reset()

    def specific_send(self, payload: bytes, timeout: float | None = None) -> None:
        self._layer.send(payload)

    def specific_wait_frame(self, timeout: float | None = None) -> bytes:
        """Gives up when the ECU has said nothing for `timeout` seconds."""
        patience = timeout or 0.0
        deadline = self._line.seconds + patience
        self._layer.process()
        while (message := self._layer.recv()) is None:
            left = deadline - self._line.seconds
            if left <= 0:
                raise TimeoutException
            frame = self._line.receive(left)
            if frame and frame.extended and frame.id == RESPONSE_ID:
                self._arrived.append(isotp.CanMessage(frame.id, len(frame.data), frame.data, True))
                self._layer.process()
                deadline = self._line.seconds + patience
        return bytes(message)

    def _next_arrived(self, _timeout: float) -> isotp.CanMessage | None:
        return self._arrived.popleft() if self._arrived else None

    def _transmit(self, message: isotp.CanMessage) -> None:
        self._line.send(Frame(0, message.arbitration_id, bytes(message.data), extended=True))
