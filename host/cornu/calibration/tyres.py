"""What a fit says of the tyres.

A wheel's travel for each pulse is metres_per_pulse * its tyre_sizes * (1 ± tyre_mismatch / 2). The
mismatch takes only what both axles share, and the middle two of the four sizes average 1. So an odd
tyre shows in its own size and nowhere else.
"""

import math

import numpy as np

from cornu.calibration.drive import Array
from cornu.calibration.estimate import COVERAGE, Estimate, judged
from cornu.calibration.kinematics import Fit, Unknowns, tyre_sizes
from cornu.vehicle import Vehicle

MAX_MISMATCH_UNCERTAINTY = 0.001
MAX_SIZE_UNCERTAINTY = 0.002
MAX_PULSE_UNCERTAINTY = 0.015  # of the value
ALIKE = 0.0005  # axles whose mismatches differ by no more share one
SIDES = np.array([-1, 1, -1, 1])


def judge_tyres(fit: Fit, vehicle: Vehicle, has_four: bool, advice: str) -> dict[str, Estimate]:
    """`advice` says what to drive to tell left from right."""
    if has_four:
        return _both_axles(fit, vehicle, advice)
    left, right = vehicle.tyre_sizes[2:]
    value, deviation = fit.of(lambda guess: guess.mismatch - 2 * (right - left) / (right + left))
    limit = MAX_MISMATCH_UNCERTAINTY
    return {
        "tyre_mismatch": judged(vehicle.tyre_mismatch, value, deviation, limit, advice),
        "tyre_sizes": Estimate(None, advice="bind all four wheels"),
    }


def judge_pulse(fit: Fit, vehicle: Vehicle, sizes: Estimate) -> Estimate:
    """The fit has the rear pair's; the file's is for a tyre of size 1."""
    middle = _middle_two(fit)

    def pulse_of(guess: Unknowns) -> float:
        rear = vehicle.metres_per_pulse * math.exp(guess.pulse_gain)
        if sizes.value:
            return rear * float(tyre_sizes(guess)[middle].mean())
        return rear * float(np.mean(np.reciprocal(vehicle.tyre_sizes[2:])))

    value, deviation = fit.of(pulse_of)
    advice = "drive a measured 50 m or more, and give --distance"
    limit = MAX_PULSE_UNCERTAINTY * float(value)
    return judged(vehicle.metres_per_pulse, value, deviation, limit, advice)


def _both_axles(fit: Fit, vehicle: Vehicle, advice: str) -> dict[str, Estimate]:
    middle = _middle_two(fit)

    def sizes_of(guess: Unknowns) -> Array:
        sizes = tyre_sizes(guess)
        return sizes / sizes[middle].mean()

    before = np.multiply(vehicle.tyre_sizes, _by_mismatch(vehicle.tyre_mismatch))
    sizes = judged(before, *fit.of(sizes_of), MAX_SIZE_UNCERTAINTY, advice)
    apart, doubt = fit.of(lambda guess: guess.mismatch - guess.front_mismatch)
    shared, deviation = fit.of(lambda guess: (guess.mismatch + guess.front_mismatch) / 2)
    mismatch = judged(vehicle.tyre_mismatch, shared, deviation, MAX_MISMATCH_UNCERTAINTY, advice)
    are_alike = abs(apart) <= ALIKE + COVERAGE * doubt

    if sizes.value is None:
        if not are_alike or len(set(vehicle.tyre_sizes)) > 1:
            mismatch = Estimate(None, advice=f"the axles differ, and need tyre_sizes; {advice}")
        return {"tyre_mismatch": mismatch, "tyre_sizes": sizes}
    if not are_alike or mismatch.value is None:
        mismatch = Estimate(0.0, 0.0, "each tyre has its own size instead")
    rest = np.divide(sizes.value, _by_mismatch(mismatch.value))
    return {"tyre_mismatch": mismatch, "tyre_sizes": Estimate(rest.tolist(), sizes.uncertainty)}


def _by_mismatch(mismatch: float) -> Array:
    return 1 + SIDES * mismatch / 2


def _middle_two(fit: Fit) -> list[int]:
    return np.argsort(tyre_sizes(fit.best))[1:3].tolist()
