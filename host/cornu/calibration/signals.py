"""Gather from a recording the signals that calibration needs, as the core reads them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from cornu.bus.binding.model import STATES
from cornu.bus.coding import BusCodec
from cornu.calibration.drive import Series
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.inspection.sensing import Sensing
from cornu.vehicle import Vehicle

MAX_SECONDS = 1200  # of a longer recording, only so much is used


def gather(frames: Iterable[Frame], vehicle: Vehicle) -> dict[str, Series]:
    """The inputs and the requests by role, and the two more series that `drive.resample` takes."""
    requests: dict[str, list[tuple[float, float]]] = defaultdict(list)
    parts = defaultdict(list)
    for batch in Sensing(vehicle).play(_noting_requests(frames, BusCodec(vehicle), requests)):
        for role, samples in batch.items():
            parts[role].append(np.array([samples.seconds, samples.values]))
    joined = {role: Series(*np.hstack(arrays)) for role, arrays in parts.items()}
    signals = {role: series for role, series in joined.items() if len(series.seconds) > 1}
    if way := _way(signals):
        signals["way"] = way
    if signals:
        signals |= {role: Series(*np.array(rows).T) for role, rows in requests.items()}
    if (active := signals.pop("steering_is_asked", None)) and "epas_state" in signals:
        state = np.interp(active.seconds, *signals["epas_state"])
        follows = active.values * (state == STATES["epas_state"].index("active"))
        signals["following"] = Series(active.seconds, follows)
    return signals


def _noting_requests(
    frames: Iterable[Frame], codec: BusCodec, requests: dict[str, list[tuple[float, float]]]
) -> Iterator[Frame]:
    """The core reads only its inputs, so the requests are decoded on the way there."""
    places = {each.place for each in codec.request_messages}
    origin, mode = None, "active"
    for frame in frames:
        origin = frame.micros if origin is None else origin
        seconds = (frame.micros - origin) / MICROS_PER_SECOND
        if seconds > MAX_SECONDS:
            return
        if (frame.id, frame.extended, frame.bus) in places and not codec.check(frame):
            values = codec.decode(frame) or {}
            mode = values.get("steer_mode", mode)
            if "steer_request" in values:
                values["steering_is_asked"] = mode == "active"
            for role, value in values.items():
                if isinstance(value, int | float):
                    requests[role].append((seconds, float(value)))
        yield frame


def _way(signals: dict[str, Series]) -> Series | None:
    """+1 forward and -1 in reverse: by the wheels where they tell it, or else by the gear."""
    ways = []
    if (speed := signals.get("speed_rl")) and speed.values.min() < 0:
        ways.append(Series(speed.seconds, np.sign(speed.values)))
    if "direction" in signals:
        ways.append(signals["direction"])
    if gear := signals.get("gear"):
        by_gear = [{"reverse": -1.0, "drive": 1.0}.get(name, 0.0) for name in STATES["gear"]]
        ways.append(Series(gear.seconds, np.take(by_gear, gear.values.astype(int))))
    for seconds, values in ways:
        if values.any():
            return Series(seconds[values != 0], values[values != 0])
    return None
