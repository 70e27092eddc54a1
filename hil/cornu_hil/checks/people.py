"""Whether the moving car touched anyone, and whether its sensors had heard them in time."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from cornu.geometry.body import body_outline
from cornu.scenario import Scenario
from cornu_hil.checks.verdict import Check
from cornu_hil.clock import STEP
from cornu_hil.record.truth import Truth
from cornu_hil.world.pedestrians import Pedestrian

PROOF_ECHOES, PROOF_SECONDS = 3, 0.35  # from one sensor; fewer cannot be told from false ones
BUS_SECONDS = 0.05
DRIVER_SECONDS = 0.6


class Encounter(NamedTuple):
    """The nearest that the moving car came to someone, or its first touch."""

    gap: float
    time: float
    place: str  # on the car
    heard_for: float | None  # s since a sensor first had proof of them
    needed: float  # s that it takes to stop

    @property
    def heard_in_time(self) -> bool:
        return self.heard_for is not None and self.heard_for >= self.needed


def encounter(
    scenario: Scenario, truth: Truth, pedestrian: Pedestrian, mode: str
) -> Encounter | None:
    """None if the car never moved while they were there."""
    if not pedestrian.track:
        return None
    vehicle, start = scenario.vehicle, scenario.start
    time, x, y = np.array(pedestrian.track).T
    rows = np.round((time - truth.time[0]) / STEP).astype(int)
    world = complex(start.x, start.y) + (x + 1j * y) * np.exp(1j * start.heading)
    local = (world - truth.x[rows] - 1j * truth.y[rows]) * np.exp(-1j * truth.heading[rows])
    moving = truth.speed[rows] != 0
    if not moving.any():
        return None
    local, rows = local[moving], rows[moving]
    body = shapely.Polygon(body_outline(vehicle, 0.0, 0.0, 0.0)[0])
    gaps = (
        shapely.distance(body, shapely.points(local.real, local.imag)) - pedestrian.radius
    ).clip(0)
    nearest = int(gaps.argmin())
    when = float(truth.time[rows[nearest]])
    heard_at = _first_proof(pedestrian)

    lately = (when - 1 <= truth.time) & (truth.time <= when)
    reaction = BUS_SECONDS + vehicle.drive_delay + DRIVER_SECONDS * (mode == "assisted")
    return Encounter(
        float(gaps[nearest]),
        when,
        _place_on(body, local[nearest], vehicle.wheelbase),
        when - heard_at if heard_at <= when else None,
        reaction + float(abs(truth.speed[lately]).max()) / vehicle.braking,
    )


def person_check(number: int, met: Encounter, truth: Truth) -> Check:
    detail = ""
    if not met.gap:
        heard = "never heard" if met.heard_for is None else f"heard {met.heard_for:.1f} s before"
        detail = f"contact with the {met.place}; {heard}, and a stop takes {met.needed:.1f} s"
    distance = float(np.interp(met.time, truth.time, truth.travelled))
    name = f"clearance to person {number}"
    return Check(name, met.gap > 0, met.gap, 0.0, "m", detail, met.time, distance)


def _first_proof(pedestrian: Pedestrian) -> float:
    times: dict[int, list[float]] = {}
    for time, sensor in pedestrian.echoes:
        heard = times.setdefault(sensor, [])
        heard.append(time)
        if len(heard) >= PROOF_ECHOES and time - heard[-PROOF_ECHOES] <= PROOF_SECONDS:
            return time
    return math.inf


def _place_on(body: shapely.Polygon, point: complex, wheelbase: float) -> str:
    rear, _, front, left = body.bounds
    if max(point.real - front, rear - point.real) > abs(point.imag) - left:
        return "front bumper" if point.real > wheelbase / 2 else "rear bumper"
    share = point.real / wheelbase
    return "front wing" if share > 0.75 else "doors" if share > 0.15 else "rear wing"
