"""What makes MuJoCo's balls behave as tyres: slip in proportion to force, and uneven ground."""

import math
from random import Random

import mujoco

from cornu_hil.world.deviations import GROUNDS
from cornu_hil.world.plant import GRAVITY, PLACES, PlantSetup
from cornu_hil.world.rigid_body.model import HARDNESS, MASS, SURFACES

SOFTNESS = 1.2, 1.2, 0.8, 0.8  # the front slips more, so it understeers by about 1° for each g
LEAST_ROLLING = 1e-4  # m/s; a standing tyre grips as one that rolls this slowly
PATCH_LENGTH = 1.5  # wheel radii of ground that are alike
MOST_UNEVENNESS = 0.05  # of the radius


class Tyres:
    def __init__(self, setup: PlantSetup, model: mujoco.MjModel) -> None:
        self._option = model.opt
        self._sizes = [model.geom(place).size for place in PLACES]
        self._radii = [setup.wheel_radius * size for size in setup.tyre_sizes]
        for size, radius in zip(self._sizes, self._radii, strict=True):
            size[0] = radius

        # Within the friction cone MuJoCo lets a contact slide at force * give / impratio, and
        # takes the give from the body's inverse weight.
        for place, softness in zip(PLACES, SOFTNESS, strict=True):
            model.body(place).invweight0[0] = softness * len(PLACES) / MASS
        give = (1 - HARDNESS) / HARDNESS * len(PLACES) / MASS * model.opt.timestep
        load = MASS * GRAVITY / len(PLACES)
        self._grip = float(SURFACES[setup.deviations.ground].slip_stiffness * load * give)

        self._unevenness = GROUNDS[setup.deviations.ground].wheel_slip
        self._patch = PATCH_LENGTH * setup.wheel_radius
        self._random = Random(f"{setup.seed} ground")
        self._behind, self._ahead = [0.0] * len(PLACES), self._next_patch()
        self._progress = 0.0  # from the one patch to the other

    def roll(self, speed: float, seconds: float) -> None:
        """A tyre slides at a share of its rolling speed, so the slower it rolls the less."""
        self._option.impratio = self._grip / max(abs(speed), LEAST_ROLLING)
        if self._unevenness:
            self._sink_in(abs(speed) * seconds)

    def _sink_in(self, distance: float) -> None:
        """On poor ground each tyre's rolling radius wanders."""
        self._progress += distance / self._patch
        if self._progress >= 1:
            self._behind, self._ahead, self._progress = self._ahead, self._next_patch(), 0.0
        share = math.sin(math.pi / 2 * self._progress) ** 2
        tyres = zip(self._sizes, self._radii, self._behind, self._ahead, strict=True)
        for size, radius, behind, ahead in tyres:
            size[0] = radius * (1 + behind + share * (ahead - behind))

    def _next_patch(self) -> list[float]:
        errors = (self._random.gauss(0, self._unevenness) for _ in PLACES)
        return [min(max(error, -MOST_UNEVENNESS), MOST_UNEVENNESS) for error in errors]
