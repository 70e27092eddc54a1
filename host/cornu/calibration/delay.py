"""How long the EPAS takes to follow a request: its dead time and lag together."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from cornu.calibration.drive import STEP, Array, Drive, pieces

MAX_DELAY = 1.0  # s
PIECE_SECONDS = 1.0
MIN_PIECES = 3
MIN_MOVEMENT = math.radians(10)  # at the steering wheel, within a piece
TIMESTAMP_ERROR = 0.004  # s; frames are sampled and sent out of step with one another


def fit_delay(drive: Drive) -> tuple[float, float] | None:
    """The delay and its standard deviation, or None if the EPAS never followed a moving request.

    On a ramp, a dead time and a lag both only shift the angle in time. Steering at rest is slower,
    and is left out.
    """
    times = STEP * np.arange(len(drive.request))
    history = round(MAX_DELAY / STEP) + 1
    unbroken = np.convolve(np.isnan(drive.request), np.ones(history))[: len(times)] == 0
    usable = unbroken & drive.moving & np.isfinite(drive.steering)
    if not usable.any():
        return None

    def misses(delay: float) -> Array:
        miss = drive.steering[usable] - np.interp(times[usable] - delay, times, drive.request)
        return miss - np.mean(miss)  # the request and the sensor may differ in their zero

    best = minimize_scalar(lambda delay: np.sum(misses(delay) ** 2), bounds=(0, MAX_DELAY))
    delay, piece = float(best.x), pieces(usable, PIECE_SECONDS)
    rate = (misses(delay + 1e-3) - misses(delay)) / 1e-3
    if np.count_nonzero(np.bincount(piece, np.abs(rate)) * STEP > MIN_MOVEMENT) < MIN_PIECES:
        return None
    # Each piece pulls the delay its own way; the scatter of those pulls is the uncertainty.
    pulls = np.bincount(piece, rate * misses(delay)) / np.sum(rate**2)
    return delay, math.hypot(float(np.linalg.norm(pulls)), TIMESTAMP_ERROR)
