"""A recording, put back on the steps of the ECU that is in it."""

import zlib
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.ecu import STEP_MICROS
from cornu.errors import InputError
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.recordings import Recording
from cornu.vehicle import Vehicle
from cornu.vehicle.model import OWN_ID_COUNT
from cornu_hil.record.trace import start_request

LONGEST_HOLE_MICROS = 5 * MICROS_PER_SECOND  # a longer silence is played as this long
MOST_SECONDS = 4 * 3600
PHASE_FRAMES = 50  # of EcuStatus, a second's worth, over which jitter is averaged out
SHUFFLE_MICROS = 5000  # frames that were sent this close may be logged in any order
GAP_PERIODS = 2.5  # an ECU rides through one missing frame, but perhaps not through more
_OPENING = {"SceneBegin": -3, "SceneGoal": -2, "SceneSearch": -2, "SceneTolerance": -1}


class Upload(NamedTuple):
    """A scene on its way to the ECU."""

    time: float
    is_whole: bool


class Playback:
    """Making one reads the recording through, and refuses what cannot be played."""

    def __init__(self, recording: Recording, vehicle: Vehicle, codec: BusCodec) -> None:
        self._recording, self._codec = recording, codec
        coders = (
            codec.message_of(Frame(0, vehicle.first_id + n, b"")) for n in range(OWN_ID_COUNT)
        )
        names = [coder.name for coder in coders if coder and coder.name.startswith("Scene")]
        self._scene_places = {(codec.own_id(name), False, 0) for name in names}
        self.planners: set[str] = set()  # those that the driver asks for
        self.uploads: list[Upload] = []  # these two fill as it plays
        self.gaps: list[tuple[float, float]] = []
        beats, scene_frames = self._survey(vehicle)
        self._knots, self._phases = _phases(beats)
        self._scene = [each for upload in self._split(scene_frames) for each in self._mend(upload)]

    def steps(self) -> Iterator[tuple[int, list[Frame]]]:
        """Each step's time, with the frames that arrived since the step before."""
        batch: list[Frame] = []
        micros = 0
        for frame in self._mended_frames():
            while frame.micros > micros:
                yield micros, batch
                micros, batch = micros + STEP_MICROS, []
            batch.append(frame)
        yield micros, batch

    def _mended_frames(self) -> Iterator[Frame]:
        scene = iter(self._scene)
        periods = {each.place: each.period for each in self._codec.car_messages if each.period}
        sonar = self._codec.own_id("SonarRanges"), False, 0
        periods[sonar] = 2 * STEP_MICROS / MICROS_PER_SECOND
        heard: dict[tuple[int, bool, int], float] = {}
        for frame in self._timed_frames():
            place, seconds = (frame.id, frame.extended, frame.bus), frame.seconds
            if place in periods:
                if seconds - heard.get(place, seconds) > GAP_PERIODS * periods[place]:
                    self.gaps.append((heard[place], seconds))
                heard[place] = seconds
            elif place in self._scene_places:
                mended, is_whole = next(scene, (frame, False))
                self.uploads.append(Upload(seconds, is_whole))
                frame = mended._replace(micros=frame.micros)
            yield frame

    def _timed_frames(self) -> Iterator[Frame]:
        """Time starts at the first step, and runs by the recorded ECU's clock."""
        origin: int | None = None
        latest, phase, phase_until = 0, 0, -np.inf
        for frame in self._recording:
            if frame.micros >= phase_until:
                phase = round(np.interp(frame.micros, self._knots, self._phases))
                phase_until = frame.micros + 10 * STEP_MICROS
            micros = frame.micros - phase
            if origin is None:
                origin = micros + -micros % STEP_MICROS
            origin += (
                max(micros - origin - latest - LONGEST_HOLE_MICROS, 0) // STEP_MICROS * STEP_MICROS
            )
            latest = max(latest, micros - origin)
            yield Frame(latest, *frame[1:])

    def _survey(self, vehicle: Vehicle) -> tuple["array[int]", list[Frame]]:
        """When the ECU reported its status, or else when the log began; and the scenes' frames."""
        codec, path = self._codec, self._recording.path
        status = codec.own_id("EcuStatus"), False, 0
        command_id = codec.own_id("DriverCommand")
        beats, scene, heard_the_car = array("q"), [], False
        first, last, played = None, 0, 0
        for frame in self._recording:
            if first is None:
                first = last = frame.micros
            played, last = played + min(frame.micros - last, LONGEST_HOLE_MICROS), frame.micros
            if played > MOST_SECONDS * MICROS_PER_SECOND:
                raise InputError(f"{path}: replay takes at most 4 hours; cut the recording")
            place = frame.id, frame.extended, frame.bus
            if place == status:
                beats.append(frame.micros)
            elif place in self._scene_places:
                scene.append(frame)
            elif frame.id == command_id and (request := start_request(codec, frame)):
                self.planners.add(request["Planner"])
            elif not (heard_the_car or codec.is_ecu_output(frame)):
                heard_the_car = bool(codec.decode(frame))
        if not heard_the_car:
            raise InputError(
                f"{path}: none of its frames is an input of the vehicle {vehicle.name};"
                " name the car that it was recorded on with --vehicle"
            )
        return beats or array("q", [first or 0]), scene

    def _split(self, frames: list[Frame]) -> Iterator[list[Frame]]:
        begin, end = self._codec.own_id("SceneBegin"), self._codec.own_id("SceneEnd")
        upload: list[Frame] = []
        ids: set[int] = set()
        for frame in frames:
            has_ended = end in ids and frame.micros - upload[-1].micros > SHUFFLE_MICROS
            if has_ended or (frame.id == begin and begin in ids):
                yield upload
                upload, ids = [], set()
            upload.append(frame)
            ids.add(frame.id)
        yield upload

    def _mend(self, upload: list[Frame]) -> list[tuple[Frame, bool]]:
        """In the order that its checksum proves, if there is one."""

        def rank(frame: Frame) -> float:
            name, signals = self._codec.decode_own(frame) or ("", {})
            return np.inf if name == "SceneEnd" else _OPENING.get(name, signals.get("Index", -0.5))

        for frames in (upload, sorted(upload, key=rank)) if upload else ():
            _, closing = self._codec.decode_own(frames[-1]) or ("", {})
            if closing.get("Checksum") == zlib.crc32(b"".join(each.data for each in frames[:-1])):
                return [(frame, True) for frame in frames]
        return [(frame, False) for frame in upload]


def _phases(beats: "array[int]") -> tuple[np.ndarray, np.ndarray]:
    """Times, and how far the ECU's steps then were from whole steps of the logger's clock."""
    parts = np.array_split(np.array(beats), max(len(beats) // PHASE_FRAMES, 1))
    turns = [np.exp(2j * np.pi * (part % STEP_MICROS) / STEP_MICROS).mean() for part in parts]
    phases = np.unwrap(np.angle(turns)) * STEP_MICROS / (2 * np.pi)
    return np.array([part[len(part) // 2] for part in parts], float), phases
