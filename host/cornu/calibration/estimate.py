"""A fitted value, how sure it is, and whether that is sure enough to be written."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cornu.calibration.drive import Array

COVERAGE = 2  # standard deviations in an uncertainty, for about 95%
JACKKNIFE_STRETCHES = 8


@dataclass(frozen=True)
class Estimate:
    """In the vehicle file's units. Without a value, `advice` says why, and what to do.

    A list of values has a list of uncertainties; a map has those of its road wheel angles.
    """

    value: Any
    uncertainty: Any = None
    advice: str | None = None


def judged(
    before: ArrayLike, value: ArrayLike, deviation: ArrayLike, limit: float, advice: str
) -> Estimate:
    """A value that is less certain than `limit` is no better than the data sheet, and is written
    only if the vehicle file's, `before`, is clearly worse."""
    uncertainty = COVERAGE * np.asarray(deviation)
    beats_the_file = np.max(np.abs(np.subtract(value, before))) > 2 * uncertainty.max()
    if uncertainty.max() <= limit or beats_the_file:
        return Estimate(np.asarray(value).tolist(), uncertainty.tolist())
    return Estimate(None, uncertainty.tolist(), f"too uncertain; {advice}")


def covariances(jacobian: Array, residuals: Array, order: NDArray[np.intp]) -> tuple[Array, Array]:
    """Of a least-squares fit: by the noise, and by how it moves as stretches are left out.

    The second, a jackknife, shows slow errors such as a road's camber. The first rows are one prior
    for each unknown, and `order` sorts the others by time.
    """
    information = jacobian.T @ jacobian
    shifts = []
    for rows in np.array_split(len(information) + order, JACKKNIFE_STRETCHES):
        part = jacobian[rows]
        shifts.append(np.linalg.solve(information - part.T @ part, part.T @ residuals[rows]))
    scatter = np.cov(np.transpose(shifts), bias=True)
    return np.linalg.inv(information).astype(float), (JACKKNIFE_STRETCHES - 1) * scatter
