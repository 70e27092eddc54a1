"""What a ping hears, in the plane. Points are complex numbers, and distances are true ones.

An echo is lost more often the weaker its reflector, the farther away, and the nearer to the rim of
the beam. The sensor then hears whatever is next.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from random import Random

from cornu.scenario import Obstacle
from cornu.vehicle import Sonar
from cornu_hil.world.pedestrians import Pedestrian, disc_range
from cornu_hil.world.ultrasonics.earshot import Earshot, Nearby
from cornu_hil.world.ultrasonics.reflectors import ROUGH, Texture, reflectors

BEAM_SCATTER = 0.02  # of the cone's angle, from one ping to the next
BEAMS = 64  # drawn in advance for each sensor
LOST_AT_FULL_RANGE = 0.05  # on top of the texture's own
RIM_REACH = 0.8  # of the reach along the axis
FADING = 8  # the power of range over reach that gives the share of echoes too faint to hear
KERB_SHADOW = 0.5  # m: the beam passes over a low obstacle that is nearer
BENDING = 0.1  # rad by which sound bends round a person
GRAZE = 0.02  # m before an echo's source within which nothing hides it

# The range, what answered, and who if it was a person.
Heard = tuple[float, Texture | None, Pedestrian | None]
SILENCE: Heard = math.inf, None, None


class Acoustics:
    """Sensors are named by their index. Call `move` before they ping."""

    def __init__(self, sonars: Sequence[Sonar], face_angle: float, random: Random) -> None:
        self._sonars, self._face_angle, self._random = sonars, face_angle, random.random
        self._mounts = [
            (complex(each.x, each.y), cmath.exp(1j * each.heading), each.max_range)
            for each in sonars
        ]
        self._rims = [
            [
                cmath.exp(1j * min(each.half_angle * random.gauss(1, BEAM_SCATTER), math.pi / 2))
                for _ in range(BEAMS)
            ]
            for each in sonars
        ]
        self._widths = [1 - math.cos(each.half_angle) for each in sonars]
        self._place, self._turn = 0j, 1 + 0j
        self._people: Sequence[Pedestrian] = ()
        self.surround(())

    def surround(self, obstacles: Iterable[Obstacle]) -> None:
        parts = (part for each in obstacles for part in reflectors(each, self._face_angle))
        self._earshot = Earshot(parts, self._sonars)

    def move(self, place: complex, heading: float, people: Sequence[Pedestrian]) -> None:
        self._place, self._turn = place, cmath.rect(1.0, heading)
        self._people = people and [each for each in people if each.present]
        self._earshot.follow(place, self._turn)

    def direct(self, sensor: int, only_tall: bool = False) -> Heard:
        """The first echo of a sensor's own ping, or the first from something tall."""
        answering = self._earshot.answering[sensor]
        if not (answering or self._people):
            return SILENCE
        mount, axis, limit = self._mounts[sensor]
        origin, axis = self._place + self._turn * mount, self._turn * axis
        luck, rim = self._random(), self._rims[sensor][int(self._random() * BEAMS)]
        heard, nearest, edge = SILENCE, limit, rim.real
        for least, start, back, length, cosine, texture in answering:
            if least > nearest:
                break
            here, ahead = (origin - start) * back, axis * back
            foot = here.real
            ray = (0.0 if foot < 0 else length if foot > length else foot) - here
            distance = abs(ray)
            if not 0 < distance < nearest:
                continue
            bearing = ray / (ahead * distance)
            if bearing.real < edge:  # then the nearest point within the cone is on its rim
                bearing = rim if bearing.imag > 0 else rim.conjugate()
                ray = ahead * bearing
                if ray.imag <= 0:
                    continue
                distance = -here.imag / ray.imag
                ray *= distance
                if not (0 < distance < nearest and 0 < foot + ray.real < length):
                    continue
            if (
                ray.imag >= distance * cosine
                and not (texture.low and (only_tall or distance < KERB_SHADOW))
                and luck > _loss(texture, distance / limit, (1 - bearing.real) / (1 - edge))
                and not self._is_hidden(sensor, origin, axis * bearing, distance)
            ):
                heard, nearest = (distance, texture, None), distance
        for person in self._people:
            centre = (person.place - origin) / axis
            distance = disc_range(centre, person.radius, rim)
            if distance < nearest:
                bearing = centre / (abs(centre) or 1.0)
                aside = min((1 - bearing.real) / (1 - edge), 1.0)
                if luck > _loss(ROUGH, distance / limit, aside) and not self._is_hidden(
                    sensor, origin, axis * bearing, distance, person
                ):
                    heard, nearest = (distance, ROUGH, person), distance
        return heard

    def cross(self, sender: int, listener: int) -> Heard:
        """The first echo of one sensor's ping at another. Its range is half the way of the sound.

        The two beams multiply, so a source near the sender's axis is heard from a little outside
        the listener's cone.
        """
        answering = self._earshot.answering[sender]
        if not (answering or self._people):
            return SILENCE
        (mount, axis, limit), (other, other_axis, _) = self._mounts[sender], self._mounts[listener]
        place, turn = self._place, self._turn
        origin, ear = place + turn * mount, place + turn * other
        axis, other_axis = turn * axis, turn * other_axis
        luck, heard, nearest = self._random(), SILENCE, limit
        half_base = abs(ear - origin) / 2
        for least, source, texture, person in self._mirrors(answering, origin, ear):
            if least - half_base > nearest:
                break
            out, home = source - origin, source - ear
            way_out, way_home = abs(out), abs(home)
            distance = (way_out + way_home) / 2
            if distance >= nearest or not (way_out and way_home):
                continue
            out, home = out / way_out, home / way_home
            aside = (1 - (out / axis).real) / self._widths[sender]
            both = (aside + (1 - (home / other_axis).real) / self._widths[listener]) / 2
            if (
                aside <= 1
                and both <= 1
                and not (texture.low and distance < KERB_SHADOW)
                and luck > _loss(texture, distance / limit, both)
                and not self._is_hidden(sender, origin, out, way_out, person)
                and not self._is_hidden(listener, ear, home, way_home, person)
            ):
                heard, nearest = (distance, texture, person), distance
        return heard

    def _mirrors(
        self, answering: list[Nearby], origin: complex, ear: complex
    ) -> Iterable[tuple[float, complex, Texture, Pedestrian | None]]:
        """The point of each reflector by which the way from `origin` to `ear` is shortest."""
        for person in self._people:
            facing = cmath.phase((origin + ear) / 2 - person.place)
            yield 0.0, person.place + cmath.rect(person.radius, facing), ROUGH, person
        for least, start, back, length, cosine, texture in answering:
            here, there = (origin - start) * back, (ear - start) * back
            foot = 0.0
            if length:
                if here.imag >= 0 or there.imag >= 0:
                    continue
                foot = (here.real * there.imag + there.real * here.imag) / (here.imag + there.imag)
                foot = 0.0 if foot < 0 else length if foot > length else foot
            out, home = foot - here, foot - there
            bisector = out * abs(home) + home * abs(out)
            if bisector.imag >= abs(bisector) * cosine:
                yield least, start + foot / back, texture, None

    def _is_hidden(
        self,
        sensor: int,
        origin: complex,
        direction: complex,
        distance: float,
        source: Pedestrian | None = None,
    ) -> bool:
        distance -= GRAZE
        for least, start, back, length, _, _ in self._earshot.screening[sensor]:
            if least > distance:
                break
            here, ray = (origin - start) * back, direction * back
            if 0 < -here.imag < distance * ray.imag and (
                0 <= here.real - here.imag * ray.real / ray.imag <= length
            ):
                return True
        for person in self._people:
            centre = (person.place - origin) / direction
            shadow = person.radius - BENDING * centre.real
            if abs(centre.imag) < shadow and 0 < centre.real < distance and person is not source:
                return True
        return False


def _loss(texture: Texture, share_of_range: float, aside: float) -> float:
    """`aside` is 0 on the beam's axis and 1 on its rim."""
    reach = texture.reach * (1 - (1 - RIM_REACH) * aside)
    return texture.lost + LOST_AT_FULL_RANGE * share_of_range + (share_of_range / reach) ** FADING
