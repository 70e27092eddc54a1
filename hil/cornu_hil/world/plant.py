"""What the ECU drives. The built-in cars and a user's own model all have this interface."""

from typing import NamedTuple, Protocol

from cornu.vehicle import Vehicle
from cornu_hil.world.deviations import Deviations

PLACES = ("fl", "fr", "rl", "rr")  # of the wheels
GEARS = ("park", "reverse", "neutral", "drive")


class PlantSetup(NamedTuple):
    """What a plant is made from. It starts at the origin, at rest, in park, pointing along +x."""

    vehicle: Vehicle
    deviations: Deviations  # the bench applies those of the sensors; the rest are the plant's
    seed: int


class Requests(NamedTuple):
    """What the ECU or the driver asks of the car. The bench has done the handshake."""

    steering_angle: float | None = None  # rad at the steering wheel; None while the EPAS is off
    gear: str = "park"  # park, reverse, neutral or drive
    speed: float = 0.0  # m/s in the gear's direction, while the brake is off
    brake: float = 1.0  # from 0 to 1
    driver_torque: float = 0.0  # Nm of a hand on the wheel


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
    steering_torque: float | None = None  # Nm at the column's sensor, without the driver's


class Plant(Protocol):
    """The bench makes one for each run, by calling its class with a `PlantSetup`.

    If it has a method `close`, that is called when the run is over.
    """

    def step(self, requests: Requests, seconds: float, /) -> PlantState:
        """Advance by `seconds`, and tell the state at the end of them."""
