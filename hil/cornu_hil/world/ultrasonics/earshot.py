"""Which reflectors each sensor may hear, or find in its way, until the car has moved on a little.

A ping then tries a handful, and not the whole street.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cornu.vehicle import Sonar
from cornu_hil.world.ultrasonics.reflectors import Reflector, Texture

STRIDE = 0.4  # m that any sensor may move before the reflectors are picked again
SWING = 0.1  # rad that the car may turn
BEAM_SLACK = 1.1  # for the scatter of a cone's angle

# The least range that it can have, its start, what turns the world into its frame, its length, the
# cosine of its spread, and its texture. A plain tuple unpacks fastest.
Nearby = tuple[float, complex, complex, float, float, Texture]


class Earshot:
    """`answering` and `screening` hold a list for each sensor, the nearest first."""

    def __init__(self, reflectors: Iterable[Reflector], sonars: Sequence[Sonar]) -> None:
        listed = list(reflectors)
        self._items = [
            (each.start, each.along.conjugate(), each.length, math.cos(each.spread), each.texture)
            for each in listed
        ]
        self._starts = np.array([each.start for each in listed], dtype=complex)
        self._backs = np.array([each.along for each in listed], dtype=complex).conj()
        sizes = [(each.length, each.spread, each.texture.reach) for each in listed]
        self._lengths, self._spreads, self._reaches = np.reshape(sizes, (-1, 3)).T
        self._screens = np.array([each.length and not each.texture.low for each in listed], bool)

        self._mounts = np.array([complex(each.x, each.y) for each in sonars])[:, None]
        self._axes = np.exp(1j * np.array([each.heading for each in sonars]))[:, None]
        self._ranges = np.array([each.max_range for each in sonars])[:, None]
        beams = np.array([each.half_angle for each in sonars])[:, None]
        self._beams = np.minimum(BEAM_SLACK * beams + SWING, math.pi / 2)
        self._rims = np.exp(1j * self._beams)
        self._arm = float(abs(self._mounts).max(initial=0))
        self._horizon = self._arm + float(self._ranges.max(initial=0)) + STRIDE
        self._place, self._turn = complex(math.inf), 1 + 0j
        self.answering: list[list[Nearby]] = []
        self.screening: list[list[Nearby]] = []

    def follow(self, place: complex, turn: complex) -> None:
        """The car is at `place`, and heads along the unit vector `turn`."""
        swing = abs(turn - self._turn)
        if swing > SWING or abs(place - self._place) + swing * self._arm > STRIDE:
            self._place, self._turn = place, turn
            self._pick()

    def _pick(self) -> None:
        car = (self._place - self._starts) * self._backs
        near = np.flatnonzero(abs(car - car.real.clip(0, self._lengths)) < self._horizon)
        backs, lengths, spreads = self._backs[near], self._lengths[near], self._spreads[near]

        # A row for each sensor, in the frame of each reflector.
        turns = self._turn * backs
        origins, axes = car[near] + self._mounts * turns, self._axes * turns
        least = abs(origins - origins.real.clip(0, lengths)) - STRIDE
        within = (least < self._ranges) & ((origins.imag < STRIDE) | (spreads > math.pi / 2))
        for rim, outward in ((axes * self._rims, 1), (axes / self._rims, -1)):
            of_start = outward * (-origins / rim).imag
            within &= np.minimum(of_start, of_start - outward * lengths * rim.imag) < STRIDE
        facing = axes.imag >= np.cos(np.minimum(self._beams + spreads, math.pi))
        facing &= (STRIDE - origins.imag > least * np.cos(spreads)) | (spreads > math.pi / 2)
        answers = within & facing & (least < self._ranges * self._reaches[near])
        screens = within & self._screens[near]

        self.answering = [[] for _ in self._mounts]
        self.screening = [[] for _ in self._mounts]
        sensors, columns = np.nonzero(answers | screens)
        order = least[sensors, columns].argsort(kind="stable")
        cells = sensors[order], columns[order]
        picked = cells[0], near[cells[1]], least[cells], answers[cells], screens[cells]
        for sensor, index, distance, does_answer, does_screen in zip(
            *(column.tolist() for column in picked), strict=True
        ):
            item = (distance, *self._items[index])
            if does_answer:
                self.answering[sensor].append(item)
            if does_screen:
                self.screening[sensor].append(item)
