"""Recordings of the simulated car, driven by a script and without an ECU."""

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle
from cornu_hil.world.car import Car
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.plant import PlantSetup
from cornu_hil.world.plants import make_plant
from cornu_hil.world.senders import Senders

# Legs of seconds, m/s (negative in reverse) and the share of full lock (left positive),
# or the shares at the leg's start and end.
STANDING = [(5, 0, 0)]
STRAIGHT = [*STANDING, (50, 2, 0), (3, 0, 0)]
EIGHT = [(14, 1.8, 0.9), (16, 1.8, -0.9), (3, 0, 0)]
SWEEPS = [
    *((7, 1.5, 0, 1), (6, 1.5, 1), (14, 1.5, 1, -1), (6, 1.5, -1), (7, 1.5, -1, 0)),
    (3, 0, 0),
]
STEPS = [(3, 0.4, 0), (3, 0.8, 0), (3, 0.4, 0), (3, 0.8, 0), (8, 0.05, 0), (3, 0, 0)]
STOPS = 3 * [(5, 2, 0), (3, 0, 0)]


def drive(
    legs,
    vehicle=None,
    deviations=None,
    seed=0,
    *,
    plant="kinematic",
    asks=False,
    switches=None,
    **traits,
):
    """The frames on the bus, and the true distances forward and in reverse.

    With `asks`, the speed is asked for in the reference car's frames. Else a driver keeps it.
    `switches` tells from the time which of them are on.
    """
    vehicle = vehicle or Vehicle()
    setup = PlantSetup(vehicle, deviations or Deviations(), seed, Traits(**traits))
    car, codec = Car(setup, make_plant(plant, setup)), BusCodec(vehicle)
    senders = Senders(car, codec, seed)
    straight_ahead = vehicle.steering_zero + car.deviations.steering_zero  # found by eye
    frames, forward, reverse, micros, gear = [], 0.0, 0.0, 0, "park"
    for seconds, speed, *locks in legs:
        gear = "drive" if speed > 0 else "reverse" if speed < 0 else gear
        asked = {"gear_request": gear, "speed_request": abs(speed), "brake_request": speed == 0}
        for lock in np.linspace(locks[0], locks[-1], round(100 * seconds)):
            mode = "arm" if car.epas.state == "off" else "active"
            angle = straight_ahead + lock * vehicle.max_steer * vehicle.steering_ratio
            car.take_requests({"steer_mode": mode, "steer_request": angle})
            if asks and micros % 20_000 == 0:
                message = next(m for m in codec.request_messages if "speed_request" in m.roles)
                frames.append(codec.encode_car(message, asked, micros))
                car.take_requests(asked)
            car.switches = switches(micros / 1e6) if switches else set()
            car.step(None if asks else Pedals(gear, abs(speed), brake=speed == 0))
            forward += max(car.speed, 0) / 100
            reverse -= min(car.speed, 0) / 100
            micros += 10_000
            frames += sorted(senders.frames(micros))
    return frames, forward, reverse
