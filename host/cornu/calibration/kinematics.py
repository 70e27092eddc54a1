"""Fit the single-track model, so that steering, wheels and yaw rate tell the same story.

Over a travel s the heading changes by s * tan(steer) / wheelbase, where steer follows from the
steering wheel's angle through the linkage. The yaw-rate sensor measures that change, and so does
(right - left) / track. Each comparison is summed over pieces of a few seconds: single pulses then
average out, and drift cannot build up.

All that the drive cannot tell is an unknown too, held only by what is known beforehand. The
uncertainties therefore grow by themselves where a drive confounds two values.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d
from scipy.optimize import least_squares

from cornu.calibration.drive import STEP, Array, Drive, Mask, pieces
from cornu.calibration.estimate import covariances
from cornu.vehicle import Vehicle

PIECE_SECONDS = 5.0
MIN_STEPS = 12  # fewer say nothing of a comparison's noise
MIN_NOISE = 2e-5  # rad or m; no sensor is better, whatever a noiseless simulation suggests
NOMINAL_PLAY = math.radians(1.0)
TWIST_LENGTHS = 0.25, 0.7  # m over which tyres take up a new angle; most lie between
MOST_TWIST = math.radians(3)
PARKING_PACE = 2.5  # m/s; what is fitted holds up to here, and speed has its effects beyond
SMOOTHING_STEPS = 11  # of the speed; else the fit would use understeer to flatten pulse noise
ROUNDS = 4  # of fitting, then weighing each comparison by its scatter


class Unknowns(NamedTuple):
    """A gain is the logarithm of the true value over the vehicle file's or the sensor's."""

    ratio_gain: float
    # How the linkage bends: the gain of the road wheels' angle grows by so much at full lock.
    bend_1: float
    bend_2: float
    bend_3: float
    lopsided_1: float  # the same, but opposite on the two sides
    lopsided_2: float
    zero: float  # rad
    mismatch: float  # of the rear tyres; the other gains are their mean's
    front_mismatch: float
    front_gain: float
    front_slip: float  # of the driven axle, which looks just like the front tyres' size
    front_scrub: float  # more of it at full lock, where the front wheels point a little askew
    front_haste: float  # and more for each (m/s)², against the wind
    front_push: float  # and for each m/s²
    pulse_gain: float
    speed_gain: float
    track_gain: float
    yaw_gain: float
    yaw_bias: float  # rad/s
    understeer: float  # (s/m)²: the turn is divided by 1 + understeer * (speed² - pace²)
    pull: float  # rad / (m/s)²: steering that only holds the car against wind and camber
    play: float  # rad at the steering wheel
    short_twist: float  # shares of what each of TWIST_LENGTHS would give
    long_twist: float
    yaw_lag: float  # s by which the yaw rate trails the steering angle
    wheel_lag: float


# One standard deviation of what is known before the drive; wide for the values we are after.
PRIOR = Unknowns(
    ratio_gain=0.5,
    bend_1=0.15,
    bend_2=0.15,
    bend_3=0.1,
    lopsided_1=0.03,
    lopsided_2=0.02,
    zero=math.radians(90),
    mismatch=0.03,
    front_mismatch=0.03,
    front_gain=0.03,
    front_slip=0.0004,
    front_scrub=0.01,
    front_haste=0.005 / 20**2,
    front_push=0.01,
    pulse_gain=1.0,
    speed_gain=0.015,  # wear and pressure of the tyres
    track_gain=0.003,  # the file's is taken to be right, but tyres are wide and slip in a bend
    yaw_gain=0.005,
    yaw_bias=math.radians(1),
    understeer=0.002,
    pull=math.radians(1) / 20**2,
    play=math.radians(1),
    short_twist=0.5,
    long_twist=0.5,
    yaw_lag=0.1,
    wheel_lag=0.1,
)
GUESSED_TRACK_GAIN = 0.03  # where the track follows from the body's width
HEADING_ERROR = math.radians(1)  # between the start and the end of a straight drive
DISTANCE_ERROR = 0.001  # of a taped distance, besides half a pulse


class Fit(NamedTuple):
    centre: Array  # of what was known before
    spread: Array
    scaled: Array  # how many of those standard deviations the fit lies from the centre
    covariances: tuple[Array, Array]  # of `scaled`: by the noise, and by the jackknife

    @property
    def best(self) -> Unknowns:
        return self._at(self.scaled)

    @property
    def strain(self) -> Unknowns:
        return Unknowns(*self.scaled.tolist())

    def of(self, quantity: Callable[[Unknowns], ArrayLike]) -> tuple[Array, Array]:
        """Whatever follows from the unknowns, and its standard deviation."""
        value, nudge = np.asarray(quantity(self.best), float), 1e-6
        nudged = [quantity(self._at(self.scaled + nudge * way)) for way in np.eye(len(PRIOR))]
        slopes = (np.array(nudged) - value) / nudge
        variances = [np.sum(slopes * (each @ slopes), axis=0) for each in self.covariances]
        return value, np.sqrt(np.max(variances, axis=0))

    def _at(self, scaled: Array) -> Unknowns:
        return Unknowns(*(self.centre + self.spread * scaled).tolist())


def road_angles(guess: Unknowns, vehicle: Vehicle, angles: Array) -> Array:
    """For the steering wheel's angles from straight ahead."""
    plain = angles / _overall_ratio(vehicle) / math.exp(guess.ratio_gain)
    share = np.clip(plain / vehicle.max_steer, -2, 2)
    size = np.abs(share)
    bend = size * (guess.bend_1 + size * (guess.bend_2 + size * guess.bend_3))
    return plain * np.exp(bend + share * (guess.lopsided_1 + size * guess.lopsided_2))


def _overall_ratio(vehicle: Vehicle) -> float:
    lock = vehicle.max_steer
    return (vehicle.wheel_angle(lock) - vehicle.wheel_angle(-lock)) / (2 * lock)


def tyre_sizes(guess: Unknowns) -> Array:
    """Front left, front right, rear left and rear right, over the rear pair's harmonic mean."""
    front = math.exp(guess.front_gain) / (1 + np.array([1, -1]) * guess.front_mismatch / 2)
    return np.concatenate([front, 1 / (1 + np.array([1, -1]) * guess.mismatch / 2)])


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
        self.acceleration = uniform_filter1d(np.gradient(np.abs(speed), STEP), SMOOTHING_STEPS)
        self.flank = _flank_of_play(drive.steering)
        steers = drive.steering / _overall_ratio(vehicle)
        self.twists = [_twist(steers, travel, length) for length in TWIST_LENGTHS]

    def disagreements(self, guess: Unknowns) -> list[Array]:
        drive, nominal = self.drive, self.vehicle.metres_per_pulse
        pulse, speed = nominal * math.exp(guess.pulse_gain), math.exp(guess.speed_gain)
        by_pulses = pulse * drive.axle_pulses
        by_speeds = speed * (drive.rolled[0] + drive.rolled[1]) / 2
        has_speeds = np.isfinite(by_speeds)
        fl, fr, rl, rr = self._counts_per_metre(guess)
        travel = drive.travel(pulse, speed) / ((rl + rr) / 2)
        turn = travel * self._curvature(guess, guess.yaw_lag) / math.exp(guess.yaw_gain)
        sensed = drive.turn - guess.yaw_bias * STEP
        # What was measured is never scaled: a fit would shrink its noise along with it.
        while_moving = [
            np.where(has_speeds, sensed - turn, np.nan),
            np.where(has_speeds, np.nan, sensed - turn),  # apart, because pulses are coarser
            (by_pulses - by_speeds) / speed,
        ]
        for unit, front, rear in (
            (nominal, drive.front_pulses, drive.pulses),
            (1.0, drive.front_rolled, drive.rolled),
        ):
            axles = front[0] + front[1], rear[0] + rear[1]
            pairs = (rear, (rl, rr)), (front, (fl, fr)), (axles, (fl + fr, rl + rr))
            while_moving += [unit * _apart(*counts, *shares) for counts, shares in pairs]
        at_rest = np.where(drive.standing, sensed, np.nan)
        return [at_rest, *(np.where(drive.moving, each, np.nan) for each in while_moving)]

    def _curvature(self, guess: Unknowns, lag: float) -> Array:
        angle = self.drive.steering - lag * self.steering_rate - guess.play / 2 * self.flank
        steer = road_angles(guess, self.vehicle, angle - guess.zero - guess.pull * self.haste)
        steer -= guess.short_twist * self.twists[0] + guess.long_twist * self.twists[1]
        slip = np.maximum(1 + guess.understeer * self.haste, 0.1)
        return np.tan(np.clip(steer, -1.5, 1.5)) / (self.vehicle.wheelbase * slip)

    def _counts_per_metre(self, guess: Unknowns) -> list[Array]:
        """What each wheel counts, by the bend and its size, as the rear axle's middle travels."""
        vehicle, bend = self.vehicle, self._curvature(guess, guess.wheel_lag)
        half_turn = vehicle.track * math.exp(guess.track_gain) * bend / 2
        across = (vehicle.wheelbase * bend) ** 2
        scrub = guess.front_scrub * across / math.tan(vehicle.max_steer) ** 2
        slip = 1 + guess.front_slip + guess.front_haste * self.haste + scrub
        slip += guess.front_push * self.acceleration
        rear = 1 - half_turn, 1 + half_turn
        front = (slip * np.sqrt(way**2 + across) for way in rear)
        return [way / size for way, size in zip((*front, *rear), tyre_sizes(guess), strict=True)]


def _apart(one: Array, other: Array, ones_share: Array, others_share: Array) -> Array:
    """The difference of two counts, beyond what their shares of the sum explain."""
    return other - one - (other + one) * (others_share - ones_share) / (others_share + ones_share)


def _twist(steers: Array, travel: Array, length: float) -> Array:
    """The angle by which the treads would trail the rims."""
    twists, twist = [], 0.0
    turns = np.nan_to_num(np.diff(steers, prepend=np.nan))
    for turn, kept in zip(turns.tolist(), np.exp(-np.abs(travel) / length).tolist(), strict=True):
        twist = min(max(twist * kept + turn * (1 + kept) / 2, -MOST_TWIST), MOST_TWIST)
        twists.append(twist)
    return np.array(twists)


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
        if drive.has_four_wheels:  # it is a usual tyre that has the nominal size, and no spare
            sizes = tyre_sizes(Unknowns(*(centre + spread * scaled)))
            centre[Unknowns._fields.index("speed_gain")] = -math.log(np.median(sizes))
        latest = disagreements(scaled)
        for index, comparison in comparisons.items():
            comparison.weigh(latest[index])
        solution = least_squares(residuals, scaled, method="lm", max_nfev=400)
        scaled = solution.x
    steps = [np.flatnonzero(each.usable) for each in comparisons.values()]
    order = np.argsort(np.concatenate([np.zeros(0, int), *steps]))
    return Fit(centre, spread, scaled, covariances(solution.jac, solution.fun, order))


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
            error = HEADING_ERROR * vehicle.wheelbase * _overall_ratio(vehicle) / abs(length)
            centre = centre._replace(zero=float(travel[known] @ drive.steering[known]) / length)
            spread = spread._replace(zero=math.hypot(error, NOMINAL_PLAY / 4))
    return np.array(centre), np.array(spread)
