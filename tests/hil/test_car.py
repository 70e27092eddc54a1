"""The simulated car and driver are as unkind as the manual says."""

import math
import statistics
from itertools import pairwise

import pytest

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Prompt
from cornu.vehicle import Vehicle
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.driver import SimulatedDriver
from cornu_hil.world.senders import Senders
from support.cars import kinematic_car

CAR = Vehicle()


def hold(car, seconds, pedals=Pedals(), angle=0.0):  # noqa: B008
    """The steering wheel's angle and the speed after each step."""
    history = []
    for _ in range(round(100 * seconds)):
        mode = "arm" if car.epas.state == "off" else "active"
        car.take_requests({"steer_mode": mode, "steer_request": angle})
        car.step(pedals)
        history.append((car.sensed_angle, car.speed))
    return tuple(zip(*history, strict=True))


def warmed_up(speed, seed=0):
    car, pedals = kinematic_car(CAR, Deviations(), seed), Pedals("drive", speed, brake=not speed)
    hold(car, 3, pedals)
    return car, pedals


def test_the_steering_has_dead_time_lag_and_backlash():
    car, pedals = warmed_up(0.5)
    angles, _ = hold(car, 2, pedals, angle=0.1)
    assert angles[3] == 0 < angles[4]
    assert angles[13] == pytest.approx(0.1 * (1 - 1 / math.e), rel=0.01)
    assert 15 * car.state.steer == pytest.approx(0.1 - math.radians(0.5))


@pytest.mark.parametrize(("speed", "share"), [(0.5, 1.25), (0, 1.25 * 0.7)])
def test_the_steering_stops_a_little_beyond_the_plans_limits(speed, share):
    car, pedals = warmed_up(speed)
    angles, _ = hold(car, 4, pedals, angle=99)
    assert angles[-1] == pytest.approx(15 * 1.04 * CAR.max_steer)
    assert 100 * (angles[20] - angles[19]) == pytest.approx(15 * share * CAR.max_steer_rate)


def test_the_steering_ignores_requests_without_the_handshake():
    car = kinematic_car(CAR, Deviations(), 0)
    for _ in range(100):
        car.take_requests({"steer_mode": "active", "steer_request": 1.0})
        car.step(Pedals())
    assert (car.epas.state, car.state.steer) == ("off", 0)


def test_the_drive_lags_and_a_gear_takes_half_a_second():
    car, _ = warmed_up(0.2)
    assert hold(car, 0.25, Pedals("drive", 0.5, False))[1][-1] == pytest.approx(
        0.5 - 0.3 / math.e, abs=0.005
    )
    hold(car, 0.49, Pedals("reverse"))
    assert car.plant.drivetrain.gear == "neutral"
    hold(car, 0.04, Pedals("reverse"))
    assert car.plant.drivetrain.gear == "reverse"


def test_some_starts_roll_against_the_gear():
    starts = [hold(warmed_up(0, seed)[0], 1, Pedals("drive", 0.3, False))[1] for seed in range(12)]
    rolls = [-sum(speed for speed in speeds if speed < 0) / 100 for speeds in starts]
    assert min(rolls) == 0
    assert 0.005 < max(rolls) <= 0.0151


def test_a_steady_turn_has_the_radius_of_the_single_track_model():
    car, pedals = warmed_up(0.5)
    hold(car, 2, pedals, angle=6)
    radius, centre = CAR.wheelbase / math.tan(car.state.steer), car.pose
    hold(car, 10, pedals, angle=6)
    assert math.dist(centre.to_world((0, radius)), car.pose[:2]) == pytest.approx(radius, abs=1e-3)


def test_in_a_reverse_creep_the_counters_rise_the_speeds_read_zero_and_frames_jitter():
    car, codec = kinematic_car(CAR, Deviations(), 0), BusCodec(CAR)
    senders, frames = Senders(car, codec, 0), []
    for step in range(1000):
        car.step(Pedals("reverse", 0.2, brake=step < 60))
        frames += senders.frames(10_000 * step)
    decoded = [(frame.micros, codec.decode(frame)) for frame in frames]
    times, counts = zip(*[(t, v["pulses_rl"]) for t, v in decoded if "pulses_rl" in v], strict=True)
    assert sum((b - a) % 256 for a, b in pairwise(counts)) * 0.021 == pytest.approx(
        -car.pose.x, abs=0.06
    )
    assert {values["speed_rl"] for _, values in decoded if "speed_rl" in values} == {0}
    assert 300 < statistics.stdev(b - a for a, b in pairwise(times)) < 1000


def test_the_driver_reacts_late_wanders_and_stops_three_centimetres_off():
    misses, reactions, top_speeds = [], [], []
    for seed in range(60):
        car, driver, speeds = warmed_up(0)[0], SimulatedDriver(seed), []
        while car.speed or car.pose.x < 2.8:
            action = "drive" if car.pose.x < 3 else "stop"
            pedals = driver.act(Prompt(action, "drive", 0.5, 3 - car.pose.x), car.speed)
            if not pedals.brake and len(reactions) == seed:
                reactions.append(len(speeds) / 100)
            car.step(pedals._replace(gear="drive"))
            speeds.append(car.speed)
        misses.append(car.pose.x - 3)
        top_speeds.append(max(speeds))
    assert 0.3 <= min(reactions) < 0.35 < 0.55 < max(reactions) <= 0.6
    assert max(top_speeds) == pytest.approx(0.625, abs=0.01)
    one_sigma = sorted(map(abs, misses))[round(0.68 * len(misses))]  # a pause ends a few early
    assert one_sigma == pytest.approx(0.03, abs=0.012)
    assert abs(statistics.median(misses)) < 0.01
