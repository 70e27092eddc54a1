"""Fit the single-track model, so that steering, rear wheels and yaw rate tell the same story.

Over a travel s the heading changes by s * tan((angle - zero) / ratio) / wheelbase. The yaw-rate
sensor measures that change, and so does (right - left) / track. Each comparison is summed over
pieces of a few seconds: single pulses then average out, and drift cannot build up.

All that the drive cannot tell is an unknown too, held only by what is known beforehand. The
uncertainties therefore grow by themselves where a drive confounds two values.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.optimize import least_squares

from cornu.calibration.drive import STEP, Array, Drive, Mask, pieces
from cornu.vehicle import Vehicle

PIECE_SECONDS = 5.0
MIN_STEPS = 12  # fewer say nothing of a comparison's noise
MIN_NOISE = 2e-5  # rad or m; no sensor is better, whatever a noiseless simulation suggests
NOMINAL_PLAY = math.radians(1.0)
PARKING_PACE = 2.5  # m/s; what is fitted holds up to here, and speed has its effects beyond
SMOOTHING_STEPS = 11  # of the speed; else the fit would use understeer to flatten pulse noise
JACKKNIFE_STRETCHES = 8
ROUNDS = 4  # of fitting, then weighing each comparison by its scatter


class Unknowns(NamedTuple):
    """A gain is the logarithm of the true value over the vehicle file's or the sensor's."""

    ratio_gain: float
    zero: float  # rad
    mismatch: float
    pulse_gain: float
    speed_gain: float
    track_gain: float
    yaw_gain: float
    yaw_bias: float  # rad/s
    understeer: float  # (s/m)²: the turn is divided by 1 + understeer * (speed² - pace²)
    pull: float  # rad / (m/s)²: steering that only holds the car against wind and camber
    play: float  # rad at the steering wheel
    yaw_lag: float  # s by which the yaw rate trails the steering angle
    wheel_lag: float


# One standard deviation of what is known before the drive; wide for the four values we are after.
PRIOR = Unknowns(
    ratio_gain=0.5,
    zero=math.radians(90),
    mismatch=0.01,
    pulse_gain=1.0,
    speed_gain=0.015,  # wear and pressure of the tyres
    track_gain=0.001,  # the vehicle file's geometry is taken to be right
    yaw_gain=0.005,
    yaw_bias=math.radians(1),
    understeer=0.002,
    pull=math.radians(1) / 20**2,
    play=math.radians(1),
    yaw_lag=0.1,
    wheel_lag=0.1,
)
GUESSED_TRACK_GAIN = 0.03  # where the track follows from the body's width
HEADING_ERROR = math.radians(1)  # between the start and the end of a straight drive
DISTANCE_ERROR = 0.001  # of a taped distance, besides half a pulse


class Fit(NamedTuple):
    best: Unknowns
    deviation: Unknowns  # one standard deviation of each
    strain: Unknowns  # how many standard deviations each lies from what was known before


class _Comparison:
    """Which steps of one comparison count, and how much."""

    def __init__(self, usable: Mask) -> None:
        self.usable = usable
        self.piece = pieces(usable, PIECE_SECONDS)
        self.sizes = np.bincount(self.piece)
        self.opens_piece = np.diff(self.piece, prepend=-1) > 0
        self.memory = 0.0
        self.noise = 1.0

    def residuals(self, disagreement: Array) -> Array:
        """The drift with its memory taken out (Prais and Winsten), in standard deviations."""
        drift = self._drift(disagreement)
        fresh = drift - self.memory * np.roll(drift, 1)
        return np.where(self.opens_piece, math.sqrt(1 - self.memory**2) * drift, fresh) / self.noise

    def weigh(self, disagreement: Array) -> None:
        """A counter's error is forgotten at its next pulse; an integrated rate's never is."""
        drift = self._drift(disagreement)
        changes = np.diff(drift)[~self.opens_piece[1:]]
        variance = max(float(np.mean(drift**2)), MIN_NOISE**2)
        self.memory = max(1 - float(np.sum(changes**2)) / (2 * len(drift) * variance), 0.0)
        self.noise = 1.0
        self.noise = max(float(np.std(self.residuals(disagreement))), MIN_NOISE)

    def _drift(self, disagreement: Array) -> Array:
        """The running sum of the disagreement, about its mean in each piece."""
        total = np.cumsum(disagreement[self.usable])
        return total - (np.bincount(self.piece, total) / self.sizes)[self.piece]


class _Model:
    def __init__(self, drive: Drive, vehicle: Vehicle) -> None:
        self.drive, self.vehicle = drive, vehicle
        self.steering_rate = np.gradient(drive.steering, STEP)
        travel = np.nan_to_num(drive.travel(vehicle.metres_per_pulse))
        speed = uniform_filter1d(travel / STEP, SMOOTHING_STEPS)
        self.haste = np.maximum(speed**2 - PARKING_PACE**2, 0)
        self.flank = _flank_of_play(drive.steering)

    def disagreements(self, guess: Unknowns) -> list[Array]:
        drive = self.drive
        pulse = self.vehicle.metres_per_pulse * math.exp(guess.pulse_gain)
        speed = math.exp(guess.speed_gain)
        by_pulses = pulse * drive.axle_pulses
        by_speeds = speed * (drive.rolled[0] + drive.rolled[1]) / 2
        has_speeds = np.isfinite(by_speeds)
        travel = drive.travel(pulse, speed)
        turn = travel * self._curvature(guess, guess.yaw_lag) / math.exp(guess.yaw_gain)
        bend = self._curvature(guess, guess.wheel_lag)
        sensed = drive.turn - guess.yaw_bias * STEP
        # What was measured is never scaled: a fit would shrink its noise along with it.
        while_moving = [
            np.where(has_speeds, sensed - turn, np.nan),
            np.where(has_speeds, np.nan, sensed - turn),  # apart, because pulses are coarser
            self.vehicle.metres_per_pulse * self._wheels_apart(guess, bend, *drive.pulses),
            self._wheels_apart(guess, bend, *drive.rolled),
            (by_pulses - by_speeds) / speed,
        ]
        at_rest = np.where(drive.standing, sensed, np.nan)
        return [at_rest, *(np.where(drive.moving, each, np.nan) for each in while_moving)]

    def _curvature(self, guess: Unknowns, lag: float) -> Array:
        angle = self.drive.steering - lag * self.steering_rate - guess.play / 2 * self.flank
        ratio = self.vehicle.steering_ratio * math.exp(guess.ratio_gain)
        steer = np.clip((angle - guess.zero - guess.pull * self.haste) / ratio, -1.5, 1.5)
        slip = np.maximum(1 + guess.understeer * self.haste, 0.1)
        return np.tan(steer) / (self.vehicle.wheelbase * slip)

    def _wheels_apart(self, guess: Unknowns, bend: Array, left: Array, right: Array) -> Array:
        """The right wheel's count less the left's, beyond what the bend and the tyres explain."""
        half_turn = self.vehicle.track * math.exp(guess.track_gain) * bend / 2
        right_share = (1 + half_turn) / (1 + guess.mismatch / 2)
        left_share = (1 - half_turn) / (1 - guess.mismatch / 2)
        expected = (right + left) * (right_share - left_share) / (right_share + left_share)
        return right - left - expected


def _flank_of_play(steering: Array) -> Array:
    """+1 where the steering wheel leads the road wheels to the left, -1 to the right."""
    flank, follower = np.zeros(len(steering)), None
    for step, angle in enumerate(steering.tolist()):
        if not math.isnan(angle):
            start = angle if follower is None else follower
            follower = min(max(start, angle - NOMINAL_PLAY / 2), angle + NOMINAL_PLAY / 2)
            flank[step] = (angle - follower) / (NOMINAL_PLAY / 2)
    return flank


def fit_kinematics(drive: Drive, vehicle: Vehicle, distance: float | None, straight: bool) -> Fit:
    model = _Model(drive, vehicle)
    centre, spread = _prior(drive, vehicle, distance, straight)

    def disagreements(scaled: Array) -> list[Array]:
        return model.disagreements(Unknowns(*(centre + spread * scaled)))

    scaled = np.zeros(len(centre))
    comparisons = {}
    for index, values in enumerate(disagreements(scaled)):
        if np.count_nonzero(usable := np.isfinite(values)) >= MIN_STEPS:
            comparisons[index] = _Comparison(usable)

    def residuals(scaled: Array) -> Array:
        values = disagreements(scaled)
        drifts = [each.residuals(values[index]) for index, each in comparisons.items()]
        return np.concatenate([scaled, *drifts])

    for _ in range(ROUNDS):
        latest = disagreements(scaled)
        for index, comparison in comparisons.items():
            comparison.weigh(latest[index])
        solution = least_squares(residuals, scaled, method="lm", max_nfev=400)
        scaled = solution.x
    steps = [np.flatnonzero(each.usable) for each in comparisons.values()]
    deviation = _deviation(solution.jac, solution.fun, np.concatenate([np.zeros(0, int), *steps]))
    columns = (centre + spread * scaled, spread * deviation, scaled)
    return Fit(*(Unknowns(*array.tolist()) for array in columns))


def _deviation(jacobian: Array, residuals: Array, steps: NDArray[np.intp]) -> Array:
    """By the noise, or by how the fit moves as stretches of the drive are left out: the larger.

    The second, a jackknife, shows slow errors such as a road's camber. The first rows are priors.
    """
    information = jacobian.T @ jacobian
    variance = np.diag(np.linalg.inv(information))
    shifts = []
    for rows in np.array_split(len(variance) + np.argsort(steps), JACKKNIFE_STRETCHES):
        part = jacobian[rows]
        shifts.append(np.linalg.solve(information - part.T @ part, part.T @ residuals[rows]))
    return np.sqrt(np.maximum(variance, (JACKKNIFE_STRETCHES - 1) * np.var(shifts, axis=0)))


def _prior(
    drive: Drive, vehicle: Vehicle, distance: float | None, straight: bool
) -> tuple[Array, Array]:
    centre = Unknowns(*[0.0] * len(PRIOR))._replace(
        zero=vehicle.steering_zero, understeer=0.002, play=NOMINAL_PLAY
    )
    spread = PRIOR
    if "width" in vehicle.model_fields_set and "track" not in vehicle.model_fields_set:
        spread = spread._replace(track_gain=GUESSED_TRACK_GAIN)
    if distance and drive.total_pulses:
        gain = math.log(distance / (drive.total_pulses * vehicle.metres_per_pulse))
        centre = centre._replace(pulse_gain=gain)
        spread = spread._replace(pulse_gain=math.hypot(DISTANCE_ERROR, 0.5 / drive.total_pulses))
    if straight:  # over a drive that ends as it began, the steering averages to its zero
        travel = drive.travel(vehicle.metres_per_pulse)
        known = np.isfinite(travel * drive.steering)
        if length := float(np.sum(travel[known])):
            error = HEADING_ERROR * vehicle.wheelbase * vehicle.steering_ratio / abs(length)
            centre = centre._replace(zero=float(travel[known] @ drive.steering[known]) / length)
            spread = spread._replace(zero=math.hypot(error, NOMINAL_PLAY / 4))
    return np.array(centre), np.array(spread)
