"""What the ECU drives. The built-in cars and a user's own model all have this interface."""

from typing import NamedTuple, Protocol

from cornu.geometry.pose import Pose
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle
from cornu_hil.world.deviations import Deviations

PLACES = ("fl", "fr", "rl", "rr")  # of the wheels
SIDES = (1, -1, 1, -1)  # left is positive
GRAVITY = 9.81  # m/s^2
GEARS = ("park", "reverse", "neutral", "drive")


class Ridge(NamedTuple):
    """A bump or a wheel stop: a step up and down again, whose top is a rectangle on the ground."""

    middle: Pose  # its heading points over the ridge
    depth: float  # m along that heading
    width: float
    height: float


class PlantSetup(NamedTuple):
    """What a plant is made from. It starts at the origin, at rest, in park, pointing along +x."""

    vehicle: Vehicle
    deviations: Deviations = (
        Deviations()
    )  # the bench applies those of the sensors; the rest are the plant's
    seed: int = 0
    traits: Traits = Traits()  # likewise
    ridges: tuple[Ridge, ...] = ()
    steer: float = 0.0  # rad at the road wheels, to begin with

    @property
    def tyre_sizes(self) -> list[float]:
        """Each tyre's true circumference, as a share of the one that the pulses are scaled by."""
        vehicle, deviations = self.vehicle, self.deviations
        mismatch = vehicle.tyre_mismatch + deviations.tyre_mismatch
        tyres = zip(SIDES, vehicle.tyre_sizes, self.traits.tyre_errors, strict=True)
        return [
            size * (1 + error) * (1 + deviations.tyre_radius) * (1 - side * mismatch / 2)
            for side, size, error in tyres
        ]

    @property
    def linkage(self) -> list[tuple[float, float]]:
        """The true steering wheel angle for road wheel angles up to beyond each lock.

        Where the traits give it a shape, that takes the place of the vehicle file's map.
        """
        vehicle, traits = self.vehicle, self.traits
        is_shaped = traits.ratio_drop or traits.lock_mismatch
        pairs = []
        for share in (step / 40 for step in range(-48, 49)):
            angle = share * vehicle.max_steer
            shape = (1 - traits.ratio_drop * abs(share)) * (1 - traits.lock_mismatch * share / 2)
            column = (
                vehicle.steering_ratio * angle * shape if is_shaped else vehicle.wheel_angle(angle)
            )
            pairs.append((column * (1 + self.deviations.steering_ratio), angle))
        return pairs

    @property
    def wheel_radius(self) -> float:
        return self.vehicle.tyre.length / 2


class Requests(NamedTuple):
    """What the ECU or the driver asks of the car. The bench has done the handshake."""

    steering_angle: float | None = None  # rad at the steering wheel; None while the EPAS is off
    gear: str = "park"  # park, reverse, neutral or drive
    speed: float = 0.0  # m/s in the gear's direction, while the brake is off
    brake: float = 1.0  # from 0 to 1
    driver_torque: float = 0.0  # Nm of a hand on the wheel
    accelerator: float | None = (
        None  # from 0 to 1, in place of `speed`, on a car with pedal requests
    )
    by_driver: bool = False  # feet know no dead time, and can feather the brake to beat the creep


class PlantState(NamedTuple):
    """The true motion of the rear axle's middle, and what the sensors are fed with.

    For a sensor's value that is left out, the bench takes that of an ideal car in this motion.
    """

    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0
    speed: float = 0.0  # negative in reverse
    steer: float = 0.0  # rad at the road wheels, single-track

    steering_angle: float | None = None  # rad at the steering wheel, from straight ahead
    wheel_travel: tuple[float, ...] | None = None  # signed m by the nominal radius: fl, fr, rl, rr
    yaw_rate: float | None = None
    gear: str | None = None  # the one that is engaged
    acceleration: float | None = None  # m/s^2 as an accelerometer along the car reads them
    slope: float | None = None  # rad, nose up
    steering_torque: float | None = None  # Nm at the column's sensor, without the driver's


class Plant(Protocol):
    """The bench makes one for each run, by calling its class with a `PlantSetup`.

    If it has a method `close`, that is called when the run is over.
    """

    def step(self, requests: Requests, seconds: float, /) -> PlantState:
        """Advance by `seconds`, and tell the state at the end of them."""
