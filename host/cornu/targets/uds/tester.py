"""Asking an ECU who it is and what has gone wrong."""

import logging
import struct
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from udsoncan import DidCodec
from udsoncan.client import Client
from udsoncan.exceptions import (
    InvalidResponseException,
    NegativeResponseException,
    TimeoutException,
    UnexpectedResponseException,
)

from cornu.bus.connection import Line
from cornu.ecu import REASONS, STATES
from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.targets.boards import Board
from cornu.targets.uds.transport import REQUEST_ID, RESPONSE_ID, Connection

ANSWER_SECONDS = 0.25  # the ECU promises 50 ms; the rest is for adapters and the host
BUSY_SECONDS = 10.0
KNOCK_SECONDS = 0.02  # the bootloader listens for 0.1 s at each start
FIRST_TRIES = 12  # enough to outlast a reset
TRIES = 100  # once it has answered. With 5% of frames lost, six download blocks in seven fail

DATA_NAME = 0xF197
DATA_IDENTITY = 0xFD00
DATA_BOARD = 0xFD01
CONFIRMED = 0x08
OCCURRENCES_RECORD = 1
PORT_REASONS = {0xF0: "watchdog-reset", 0xF1: "watchdog-broken"}
_IDENTITY = struct.Struct(">4BI?I2B")
_KNOCK = Frame(0, REQUEST_ID, bytes.fromhex("021002cccccccccc"), extended=True)
_LOST = (TimeoutException, InvalidResponseException, UnexpectedResponseException)

# Both libraries log each lost frame, which a retry makes good.
for _name in ("UdsClient", "isotp"):
    logging.getLogger(_name).addHandler(logging.NullHandler())


class Refused(BenchError):
    """The ECU understood, and said no."""

    def __init__(self, error: NegativeResponseException) -> None:
        response = error.response
        service = response.service.get_name() if response.service else "the request"
        super().__init__(f"the ECU refused {service}: {response.code_name}")
        self.code = response.code


class Identity(NamedTuple):
    port: str
    in_bootloader: bool
    version: str
    image_checksum: int | None  # None where there is no application in flash
    config_checksum: int | None  # None without a valid configuration, and in the bootloader
    state: str
    reason: str


class Fault(NamedTuple):
    code: str
    reason: str
    state: str
    occurrences: int


class _Bytes(DidCodec):
    def decode(self, did_payload: bytes) -> bytes:
        return did_payload

    def __len__(self) -> int:
        raise DidCodec.ReadAllRemainingData


class Tester:
    """Every request may be repeated without harm, so a lost frame only costs another try."""

    def __init__(self, line: Line) -> None:
        settings: Any = {
            "request_timeout": None,
            "p2_timeout": ANSWER_SECONDS,
            "p2_star_timeout": BUSY_SECONDS,
            "use_server_timing": False,
            "data_identifiers": dict.fromkeys((DATA_NAME, DATA_IDENTITY, DATA_BOARD), _Bytes()),
        }
        self.client = Client(Connection(line), settings)
        self._line = line
        self._has_answered = False

    def knock(self, seconds: float) -> bool:
        """Ask for the programming session, fast enough to catch an ECU as it starts.

        True at any answer, a refusal too.
        """
        deadline = self._line.seconds + seconds
        while self._line.seconds < deadline:
            with suppress(BenchError):  # with the ECU off, nothing may acknowledge the frame
                self._line.send(_KNOCK)
            if self._hears_answer(KNOCK_SECONDS):
                while self._hears_answer(ANSWER_SECONDS) and self._line.seconds < deadline:
                    pass  # these are for the knocks that were on their way
                self._has_answered = True
                return True
        return False

    def _hears_answer(self, seconds: float) -> bool:
        deadline = self._line.seconds + seconds
        while (left := deadline - self._line.seconds) > 0:
            frame = self._line.receive(left)
            if frame and frame.extended and frame.id == RESPONSE_ID:
                return True
        return False

    def ask(self, request: Callable[..., Any], *arguments: Any) -> Any:
        """Make one of `client`'s requests until it is answered."""
        for _ in range(TRIES if self._has_answered else FIRST_TRIES):
            try:
                answer = request(*arguments)
            except NegativeResponseException as error:
                raise Refused(error) from error
            except _LOST:
                continue
            self._has_answered = True
            return answer
        if self._has_answered:
            raise BenchError("the ECU has stopped answering; check power and wiring, and try again")
        raise BenchError("no ECU answers; check its power, the wiring, termination and --bitrate")

    def identity(self) -> Identity:
        read = partial(self.ask, self.client.read_data_by_identifier_first)
        port = read(DATA_NAME).decode("ascii", "replace")
        fields = _IDENTITY.unpack_from(read(DATA_IDENTITY).ljust(_IDENTITY.size, b"\0"))
        program, major, minor, patch, image, configured, config, state, reason = fields
        return Identity(
            port="".join(filter(str.isprintable, port)),
            in_bootloader=program == 0,
            version=f"{major}.{minor}.{patch}",
            image_checksum=image or None,
            config_checksum=config if configured else None,
            state=_name_of(STATES, state),
            reason=_name_of(REASONS, reason),
        )

    def board(self) -> Board | None:
        """What the answering program was built for. None from the daemon and the first release."""
        try:
            code = self.ask(self.client.read_data_by_identifier_first, DATA_BOARD)
        except Refused:
            return None
        return Board.from_code(int.from_bytes(code[:4]))

    def faults(self) -> list[Fault]:
        """The most recent is last."""
        listed = self.ask(self.client.get_dtc_by_status_mask, CONFIRMED)
        return [self._fault(code.id) for code in listed.service_data.dtcs]

    def clear_faults(self) -> None:
        self.ask(self.client.clear_dtc)

    def _fault(self, code: int) -> Fault:
        request = partial(self.client.get_dtc_extended_data_by_dtc_number, data_size=1)
        (record,) = self.ask(request, code, OCCURRENCES_RECORD).service_data.dtcs[0].extended_data
        _, reason, state = code.to_bytes(3)
        return Fault(
            code=f"C10{reason:02X}-{state:02X}",
            reason=_name_of(REASONS | PORT_REASONS, reason),
            state=_name_of(STATES, state),
            occurrences=record.raw_data[0],
        )


def _name_of(names: dict[int, str], value: int) -> str:
    return names.get(value, f"unknown-{value}")
