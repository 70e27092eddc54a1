"""The core's dead reckoning against the simulated car's truth, through frames."""

import math

import pytest

from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.ecu import STEP_MICROS, Ecu
from cornu.vehicle import Vehicle, vehicle_from_dict
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.senders import Senders
from support.cars import kinematic_car

THERE_AND_BACK = [
    (1.5, "drive", 0, 0),
    (8, "drive", 0.6, 6),
    (2, "reverse", 0, 6),
    (6, "reverse", 0.5, -6),
    (2, "park", 0, 0),
]


def drive(vehicle, legs, deviations=Deviations(), first_micros=0, seed=3):  # noqa: B008
    """Each leg is seconds, gear, speed and the steering wheel's angle."""
    car, ecu = kinematic_car(vehicle, deviations, seed), Ecu(compile_config(vehicle))
    senders, micros, metres = Senders(car, BusCodec(vehicle), seed), 0, {1: 0.0, -1: 0.0}
    for seconds, gear, speed, angle in legs:
        for _ in range(round(100 * seconds)):
            mode = "arm" if car.epas.state == "off" else "active"
            car.take_requests({"steer_mode": mode, "steer_request": angle})
            car.step(Pedals(gear, speed, brake=not speed))
            metres[math.copysign(1, car.speed)] += abs(car.speed) / 100
            for frame in senders.frames(micros):
                ecu.receive(frame._replace(micros=frame.micros + first_micros))
            ecu.step(micros + first_micros)
            micros += STEP_MICROS
    summary = ecu.summary()
    return car.pose.relative(summary.pose), summary, metres


def with_inputs(keep):
    inputs = Vehicle().inputs.model_dump(exclude_defaults=True)
    return vehicle_from_dict({"inputs": {k: v for k, v in inputs.items() if keep(k)}})


@pytest.mark.parametrize("odometry", ["plain", "ekf"])
def test_the_pose_holds_through_a_cusp_with_direction_from_the_gear(odometry):
    error, summary, metres = drive(Vehicle(odometry=odometry), THERE_AND_BACK)
    assert math.hypot(error.x, error.y) < 0.05
    assert abs(error.heading) < math.radians(0.6)
    assert summary.forward_distance == pytest.approx(metres[1], abs=0.04)
    assert summary.reverse_distance == pytest.approx(metres[-1], abs=0.04)
    assert not summary.moving


def test_pulses_measure_a_creep_that_the_speeds_cannot_see():
    creep = [(1, "drive", 0, 0), (10, "drive", 0.1, 0), (1, "drive", 0, 0)]
    assert drive(Vehicle(), creep)[1].forward_distance == pytest.approx(0.97, abs=0.04)
    assert drive(with_inputs(lambda role: "pulses" not in role), creep)[1].forward_distance < 1e-6


@pytest.mark.parametrize("missing", ["pulses", "speed"])
def test_either_kind_of_wheel_signal_serves_alone(missing):
    _, summary, metres = drive(with_inputs(lambda role: missing not in role), THERE_AND_BACK)
    assert summary.forward_distance == pytest.approx(metres[1], rel=0.02)


def test_the_filter_sees_understeer_that_plain_odometry_misses():
    arc, gravel = THERE_AND_BACK[:3], Deviations(ground="gravel")
    plain, filtered = (drive(Vehicle(odometry=kind), arc, gravel)[0] for kind in ("plain", "ekf"))
    assert abs(plain.heading) > math.radians(0.7)
    assert abs(filtered.heading) < math.radians(0.35)


def test_the_clock_may_wrap():
    assert drive(Vehicle(), THERE_AND_BACK, first_micros=2**32 - 4_000_000) == drive(
        Vehicle(), THERE_AND_BACK
    )


def test_the_gyro_sees_a_roll_against_the_gear():
    legs = [(2.5, "drive", 0, 8), (2, "drive", -0.1, 8), (1, "drive", 0, 8)]
    error, summary, metres = drive(Vehicle(), legs)
    assert metres[-1] > 0.15
    assert summary.reverse_distance == pytest.approx(metres[-1], abs=0.03)
    assert math.hypot(error.x, error.y) < 0.03


def test_the_order_of_the_pulses_tells_a_roll_against_the_gear_on_a_straight():
    legs = [(0.6, "drive", 0, 0), (1.2, "drive", 0.4, 0), (1, "drive", 0, 0)]
    drives = [drive(Vehicle(), legs, seed=seed) for seed in range(30)]
    assert sum(metres[-1] > 0.006 for _, _, metres in drives) >= 3
    assert max(abs(error.x) for error, _, _ in drives) < 0.015
