"""The ECU's conduct, seen from the bus."""

import math
from dataclasses import replace
from random import Random

import pytest

from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.bus.host_frames import Buttons, scene_frames
from cornu.bus.telemetry import Telemetry
from cornu.ecu import Ecu
from cornu.frame import Frame
from cornu.scenario import load_scenario
from cornu.vehicle import Vehicle, vehicle_from_dict
from cornu_hil.checks.steering import steering_checks
from cornu_hil.rigs.native import NativeRig
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.faults import Fault
from support.driving import finish, open_bench, step_for, step_to, step_until
from support.streets import kerbside, search, wall

CODEC = BusCodec(Vehicle())


def meddling(change):
    """A rig whose inputs pass through `change(frames, micros)`."""

    class MeddledRig(NativeRig):
        def exchange(self, frames, micros):
            return super().exchange(change(list(frames), micros), micros)

    return MeddledRig


class Feet:
    """A driver who keeps to `pedals`, whatever is shown."""

    pedals = Pedals()

    def act(self, _prompt, _speed):
        return self.pedals


def requests_in(frames):
    return [CODEC.decode(f) for f in frames if CODEC.is_ecu_output(f) and CODEC.decode(f)]


def test_too_little_or_misaligned_memory_is_refused():
    memory = ffi.new("uint64_t[]", lib.CORNU_MIN_MEMORY_BYTES)
    for start, size in ((0, lib.CORNU_MIN_MEMORY_BYTES - 1), (4, 2 * lib.CORNU_MIN_MEMORY_BYTES)):
        assert lib.cornu_init(ffi.cast("char *", memory) + start, size, ffi.NULL, 0) == ffi.NULL


def test_a_controller_that_was_refused_does_nothing():
    frames = ffi.new("cornu_frame[]", lib.CORNU_MAX_STEP_FRAMES)
    refused = lib.cornu_init(ffi.NULL, 0, ffi.NULL, 0)
    lib.cornu_provide_tables(refused, ffi.NULL, 0)
    lib.cornu_receive(refused, frames, 0)
    lib.cornu_stop(refused, lib.CORNU_STOP_SHUTDOWN)
    assert (lib.cornu_step(refused, 0, frames), lib.cornu_think(refused)) == (0, False)
    assert not lib.cornu_summarise(refused).configured


def test_without_a_configuration_it_says_so():
    heard = Telemetry(CODEC)
    for frame in Ecu(b"not a configuration").step(0):
        heard.feed(frame)
    assert (heard.state, heard.reason, heard.identity.config_checksum) == (
        "passive",
        "no-config",
        0,
    )


def test_it_stays_passive_with_a_scene_until_it_is_asked():
    bench = open_bench(starts_itself=False)
    assert requests_in(step_for(bench, 2)) == []
    assert bench.trace.telemetry.status[:4] == ("passive", "none", "assisted", True)


def test_it_steers_only_after_both_steps_of_the_handshake():
    bench, seen = open_bench(), []
    while bench.trace.state != "shifting":
        for request in requests_in(bench.step()):
            if "steer_mode" in request:
                seen.append((request["steer_mode"], bench.world.car.epas.state))
                assert request["steer_request"] == pytest.approx(0, abs=0.2)
    order = [("arm", "off"), ("active", "ready"), ("active", "active")]
    assert [pair for pair in dict.fromkeys(seen) if pair != ("arm", "ready")] == order


def test_an_epas_that_never_answers_ends_the_request():
    bench = open_bench()
    bench.world.car.epas.request_mode = lambda *_: None
    assert finish(bench) == ("aborted", "handshake-timeout")


@pytest.mark.parametrize("flaw", ["lost", "doubled", "changed"])
def test_a_damaged_upload_gives_no_scene(flaw):
    upload = scene_frames(CODEC, load_scenario("parallel"), 0)
    point = upload[5]
    changed = point._replace(data=bytes([point.data[0] ^ 1]) + point.data[1:])
    upload[5:6] = {"lost": [], "doubled": [point, point], "changed": [changed]}[flaw]
    bench = open_bench(starts_itself=False)
    step_for(bench, 1)
    for frame in upload:
        bench.rig.ecu.receive(frame)
    step_for(bench, 0.1)
    assert bench.trace.reason == "bad-scene"
    bench.world.operator.press("start")
    assert finish(bench) == ("aborted", "no-scene")


def test_a_car_without_pulse_counters_is_not_parked():
    inputs = Vehicle().inputs.model_dump(exclude_defaults=True)
    blind = vehicle_from_dict({"inputs": {k: v for k, v in inputs.items() if "pulses" not in k}})
    bench = open_bench(rig=lambda _: NativeRig(blind))
    assert finish(bench) == ("aborted", "unsupported")


@pytest.mark.parametrize("mode", ["automatic", "assisted"])
def test_a_pause_holds_the_car_until_start_is_pressed(mode):
    bench = open_bench(mode=mode)
    step_for(bench, 6)
    bench.world.operator.press("pause")
    step_to(bench, "paused")
    held = bench.world.car.pose
    step_for(bench, 3)
    assert (bench.world.car.pose, bench.trace.state) == (held, "paused")
    bench.world.operator.press("start")
    assert finish(bench) == ("parked", "none")


def test_after_an_emergency_stop_it_waits_for_a_new_request_and_then_parks():
    bench = open_bench(faults=(Fault("driver-override", 6, 0.3),))
    assert finish(bench) == ("aborted", "driver-override")
    assert requests_in(step_for(bench, 2)) == []
    bench.world.operator.press("start")
    step_to(bench, "driving")
    assert finish(bench) == ("parked", "none")
    error = load_scenario("parallel").local().goal.relative(bench.world.car.pose)
    assert abs(error.y) < 0.03
    assert abs(error.heading) < math.radians(1)


def test_in_a_slot_that_it_found_it_still_corrects_by_the_ranges_after_a_new_request():
    bench = open_bench(search([*kerbside((-12, 0), (7, 22)), wall(0), wall(6.2)], (-5, 3.9)))
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    bench.world.operator.press("abort")
    step_to(bench, "aborted")
    bench.world.car.plant.y += 0.12  # an error that only the ultrasonics can find
    bench.world.operator.press("start")
    step_to(bench, "driving")
    assert finish(bench) == ("parked", "none")
    gap_to_kerb = 3.9 + bench.world.car.pose.y - 0.9
    assert gap_to_kerb == pytest.approx(0.22, abs=0.07)


def test_a_scene_is_dropped_once_the_odometry_has_been_blind():
    bench = open_bench(faults=(Fault("wheel-timeout", 5, 0.5),))
    assert finish(bench) == ("aborted", "wheel-timeout")
    bench.world.operator.press("start")
    step_for(bench, 0.2)
    assert (bench.trace.state, bench.trace.reason) == ("aborted", "no-scene")


@pytest.mark.parametrize("how", ["abort-requested", "shutdown", "foreign-sender"])
def test_a_stop_brakes_hands_back_without_a_jerk_and_falls_silent(how):
    bench = open_bench()
    step_until(bench, lambda: abs(bench.world.car.state.steer) > 0.3)
    if how == "abort-requested":
        bench.world.operator.press("abort")
    elif how == "shutdown":
        bench.rig.ecu.stop()
    else:
        bench.rig.ecu.receive(Frame(bench.micros, 0x110, bytes(8)))
    requests = requests_in(step_to(bench, "aborted"))
    angles = [request["steer_request"] for request in requests if "steer_request" in request]
    assert (bench.trace.reason, bench.world.car.speed, bench.world.car.epas.state) == (
        how,
        0,
        "off",
    )
    assert all(request.get("brake_request", True) for request in requests)
    assert max(angles) - min(angles) < 0.07 * 15
    assert requests_in(step_for(bench, 0.5)) == []


def test_a_repeated_start_frame_does_not_undo_an_abort():
    bench, buttons = open_bench(starts_itself=False), Buttons(CODEC)
    step_for(bench, 1)
    start, abort = buttons.press("start", 0), buttons.press("abort", 0)
    for frame in (start, abort, start):
        bench.rig.ecu.receive(frame)
        bench.step()
    assert requests_in(step_for(bench, 1)) == []
    assert (bench.trace.state, bench.trace.reason) == ("aborted", "abort-requested")


def test_a_stop_refuses_a_start_that_no_step_has_seen():
    bench = open_bench(starts_itself=False)
    step_for(bench, 1)
    bench.rig.ecu.receive(Buttons(CODEC).press("start", 0))
    bench.rig.ecu.stop()
    assert requests_in(step_for(bench, 1)) == []
    assert (bench.trace.state, bench.trace.reason) == ("aborted", "shutdown")


def test_it_does_not_engage_a_car_that_has_driven_off_while_it_planned():
    feet = Feet()
    bench = open_bench(mode="assisted", driver=feet)
    think, bench.rig.ecu.think = bench.rig.ecu.think, lambda: None
    step_to(bench, "planning")
    feet.pedals = Pedals("drive", 3, brake=False)
    step_for(bench, 2)
    bench.rig.ecu.think = think
    assert requests_in(step_for(bench, 1)) == []
    assert (bench.trace.state, bench.trace.reason) == ("aborted", "not-at-rest")


@pytest.mark.parametrize(("metres", "has_scene"), [(5, True), (40, False)])
def test_a_scene_outlasts_a_short_drive_by_hand_but_not_a_long_one(metres, has_scene):
    feet = Feet()
    bench = open_bench(mode="assisted", driver=feet, starts_itself=False)
    step_for(bench, 1)
    feet.pedals = Pedals("drive", 5, brake=False)
    step_until(bench, lambda: bench.world.car.pose.x > metres)
    assert bench.trace.telemetry.status.has_scene == has_scene


def test_a_car_that_creeps_through_its_brakes_is_handed_to_the_driver():
    bench = open_bench()
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    step_to(bench, "halting")
    bench.world.car.plant.drivetrain.step = lambda *_: setattr(
        bench.world.car.plant.drivetrain, "speed", -0.08
    )
    step_for(bench, 3.1)
    assert (bench.trace.reason, bench.trace.telemetry.prompt.action) == ("overspeed", "take-over")


def test_a_car_whose_gearbox_will_not_take_park_is_not_called_parked():
    bench = open_bench()
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    obey = bench.world.car.plant.drivetrain.step
    bench.world.car.plant.drivetrain.step = lambda pedals, pull: obey(
        pedals._replace(gear="neutral") if pedals.gear == "park" else pedals, pull
    )
    assert finish(bench) == ("aborted", "wrong-direction")


def test_it_replans_when_it_has_drifted():
    scenario = replace(load_scenario("parallel"), vehicle=Vehicle(odometry="ekf"))
    bench = open_bench(scenario, tracker="feedforward")
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    bench.world.car.plant.grip /= 1.08  # as if on ice; only the gyro and the wheels can tell
    step_for(bench, 4)
    bench.world.car.plant.grip *= 1.08
    assert finish(bench) == ("parked", "none")
    assert len(bench.trace.plans) > 1


def test_a_gyro_that_sticks_is_outvoted_before_it_misleads():
    liar = BusCodec(Vehicle())
    [gyro] = [message for message in liar.car_messages if "yaw_rate" in message.roles]

    def stick(frames, _):
        return [
            liar.encode_car(gyro, {"yaw_rate": 0}, f.micros) if f.id == gyro.id else f
            for f in frames
        ]

    bench = open_bench(rig=meddling(stick))
    assert finish(bench) == ("parked", "none")
    assert abs(bench.world.car.pose.heading) < math.radians(1)


@pytest.mark.parametrize("degrees_a_second", [0.3, -0.5, 1, -3])
def test_a_gyro_whose_bias_moves_is_outvoted_by_the_steering_and_the_wheels(degrees_a_second):
    bench = open_bench()
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    bench.world.car.gyro_drift = math.radians(degrees_a_second)
    assert finish(bench) == ("parked", "none")
    assert abs(bench.world.car.pose.heading) < math.radians(1)


def test_steering_that_the_gyro_and_the_wheels_both_contradict_stops_the_car():
    bench = open_bench(ultrasonics=False)  # or the guard stops it first
    step_until(bench, lambda: bench.world.car.speed < -0.3)
    bench.world.car.plant.grip /= 1.4
    assert finish(bench) == ("aborted", "wheels-disagree")


def test_it_parks_again_after_the_cars_sensors_have_restarted():
    class LivingRig(NativeRig):
        """One ECU, whose clock runs on from one simulated car to the next."""

        boot = 0

        def exchange(self, frames, micros):
            later = [frame._replace(micros=frame.micros + self.boot) for frame in frames]
            return [f._replace(micros=micros) for f in super().exchange(later, micros + self.boot)]

    rig = LivingRig(Vehicle())
    for seed in (1, 2):
        bench = open_bench(rig=lambda _: rig, seed=seed)
        assert finish(bench) == ("parked", "none")
        assert abs(bench.world.car.pose.heading) < math.radians(1)
        rig.boot += bench.micros
        for _ in range(100):
            rig.exchange([], 0)
            rig.boot += 10_000


def test_the_step_never_waits_for_the_planner():
    bench = open_bench()
    think, bench.rig.ecu.think = bench.rig.ecu.think, lambda: None
    assert requests_in(step_for(bench, 4)) == []
    assert bench.trace.state == "planning"
    bench.rig.ecu.think = think
    step_to(bench, "driving")


def test_missed_steps_and_a_wrapping_clock_do_no_harm():
    class LimpingRig(NativeRig):
        def exchange(self, frames, micros):
            shift = 2**32 - 5_000_000
            for frame in frames:
                self.ecu.receive(frame._replace(micros=frame.micros + shift))
            if micros % 370_000 == 360_000:
                return []
            return [f._replace(micros=micros) for f in super().exchange([], micros + shift)]

    assert finish(open_bench(rig=LimpingRig)) == ("parked", "none")


def test_one_bad_frame_now_and_then_is_ridden_through():
    def spoil(frames, micros):
        spoilt = [frame._replace(data=frame.data[:7] + b"\xff") for frame in frames]
        return spoilt if micros > 1_000_000 and micros % 250_000 == 0 else frames

    assert finish(open_bench(rig=meddling(spoil))) == ("parked", "none")


@pytest.mark.parametrize("seed", range(12))
def test_whatever_arrives_requests_keep_the_limits_and_need_an_engagement(seed):
    random, liar = Random(seed), BusCodec(Vehicle())
    states = {"gear": ["park", "reverse", "drive"], "epas_state": ["off", "ready", "active"]}
    rate = random.choice([0.003, 0.03, 0.3])

    def hostile_frame(micros):
        kind, message = random.randrange(3), random.choice(liar.car_messages)
        if kind == 0:
            frame_id = random.choice(
                [message.id, random.randrange(0x601, 0x620), random.randrange(0x800)]
            )
            return Frame(micros, frame_id, random.randbytes(random.choice([0, 3, 8, 8, 8, 64])))
        if kind == 1:
            signals = {"Press": random.randrange(16), "Button": random.choice([1, 1, 1, 2, 3])}
            return liar.encode_own(
                "DriverCommand",
                signals | {"Mode": random.randrange(2), "Tracker": 0, "Planner": 0},
                micros,
            )
        values = {
            role: random.choice(states[role]) if role in states else random.randrange(12)
            for role in message.roles
        }
        return liar.encode_car(message, values, micros)

    def add_hostile(frames, micros):
        hostile = micros > 2_000_000 and random.random() < rate
        return [*frames, hostile_frame(micros)] if hostile else frames

    bench = open_bench(rig=meddling(add_hostile), seed=seed)
    requests = requests_in(step_for(bench, 8))
    promises = [check for check in steering_checks(bench.trace) if "plan" not in check.name]
    assert len(promises) == 3
    assert [str(check) for check in promises if not check.passed] == []
    assert max(request.get("speed_request", 0) for request in requests) <= 0.833 + 1e-6
