"""People for a run, drawn near where the car will be."""

import cmath
import math
from random import Random

import numpy as np
import shapely

from cornu.geometry.body import body_outline
from cornu.scenario import Person, Scenario
from cornu.scenario.clearance import obstacle_shapes
from cornu_hil.record.truth import Truth

SIZES = 0.3, 0.5  # m: a child and an adult
AROUND = 1.0  # m from the body's path, within which a person is placed or aimed
LEAD_SECONDS = 1.0, 5.0  # by which someone steps in before the car comes
WALKING_SPEEDS = 0.5, 1.6  # m/s
WALK_METRES = 3.0, 6.0  # before they reach their place
MOST_TRIES = 200


def draw_people(random: Random, scenario: Scenario, truth: Truth) -> tuple[Person, ...]:
    """One or two, for a car that went this way undisturbed. None where there is no room."""
    drawn = (_draw_person(random, scenario, truth) for _ in range(random.choice((1, 1, 2))))
    return tuple(filter(None, drawn)) if truth.speed.any() else ()


def _draw_person(random: Random, scenario: Scenario, truth: Truth) -> Person | None:
    """Standing there, stepping in, or walking through."""
    size, obstacles = random.choice(SIZES), obstacle_shapes(scenario.obstacles)
    moving = np.flatnonzero(truth.speed)

    def body_at(row: int) -> shapely.Polygon:
        pose = truth.x[row], truth.y[row], truth.heading[row]
        return shapely.Polygon(body_outline(scenario.vehicle, *pose)[0])

    for _ in range(MOST_TRIES):
        row = random.choice(moving)
        ring = body_at(row).buffer(random.uniform(0, AROUND)).exterior
        place = ring.interpolate(random.random(), normalized=True)
        if not shapely.dwithin(place, [body_at(0), *obstacles], size / 2 + 0.1).any():
            break
    else:
        return None
    when, kind = float(truth.time[row]), random.randrange(3)
    if kind < 2:
        at = kind * max(when - random.uniform(*LEAD_SECONDS), 0.01)
        return Person(x=place.x, y=place.y, size=size, at=at)
    velocity = cmath.rect(random.uniform(*WALKING_SPEEDS), random.uniform(0, math.tau))
    seconds = min(random.uniform(*WALK_METRES) / abs(velocity), when)
    origin = complex(place.x, place.y) - velocity * seconds
    return Person(
        x=origin.real,
        y=origin.imag,
        size=size,
        at=when - seconds,
        velocity=(velocity.real, velocity.imag),
        walks_for=random.choice((None, seconds)),
    )
