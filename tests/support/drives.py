"""Recordings of the simulated car, driven by a script and without an ECU."""

from cornu.bus.coding import BusCodec
from cornu.vehicle import Vehicle
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.senders import Senders
from support.cars import kinematic_car

# Legs of seconds, m/s (negative in reverse) and the share of full lock (left positive).
STANDING = [(5, 0, 0)]
STRAIGHT = [*STANDING, (50, 2, 0), (3, 0, 0)]
EIGHT = [(14, 1.8, 0.9), (16, 1.8, -0.9), (3, 0, 0)]


def drive(legs, vehicle=None, deviations=None, seed=0):
    """The frames on the bus, and the true distances forward and in reverse."""
    vehicle = vehicle or Vehicle()
    car, codec = kinematic_car(vehicle, deviations or Deviations(), seed), BusCodec(vehicle)
    senders = Senders(car, codec, seed)
    straight_ahead = vehicle.steering_zero + car.deviations.steering_zero  # found by eye
    frames, forward, reverse, micros, gear = [], 0.0, 0.0, 0, "park"
    for seconds, speed, lock in legs:
        gear = "drive" if speed > 0 else "reverse" if speed < 0 else gear
        angle = straight_ahead + lock * vehicle.max_steer * vehicle.steering_ratio
        for _ in range(round(100 * seconds)):
            mode = "arm" if car.epas.state == "off" else "active"
            car.take_requests({"steer_mode": mode, "steer_request": angle})
            car.step(Pedals(gear, abs(speed), brake=speed == 0))
            forward += max(car.speed, 0) / 100
            reverse -= min(car.speed, 0) / 100
            micros += 10_000
            frames += sorted(senders.frames(micros))
    return frames, forward, reverse
