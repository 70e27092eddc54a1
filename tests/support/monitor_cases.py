"""What the safety monitor must do, as plain functions, so that mutants can be put to them too."""

import math

from cornu._core import ffi, lib
from cornu.ecu import REASONS

LOCK, RATE, TOP_SPEED, RATIO, ZERO = 0.6, 0.4, 0.8, 10.0, 0.5


class Watch:
    """A monitor over a healthy car at rest, whose steering the ECU has in automatic mode."""

    def __init__(self, functions=lib):
        self.functions = functions
        car = {"wheelbase": 2.6, "max_steer": LOCK, "max_steer_rate": RATE, "max_speed": TOP_SPEED}
        self.config = ffi.new("cornu_config *", {"vehicle": car, "steering_ratio": RATIO})
        self.config.steering_zero, self.config.steering_delay = ZERO, 0.14
        self.config.drive.braking = 3.0
        self.config.override_torque, self.config.metres_per_pulse = 2.5, 0.02
        self.inputs, self.odometry = ffi.new("cornu_inputs *"), ffi.new("cornu_odometry *")
        self.ranges = ffi.new("cornu_ranges *")
        situation = [self.config, self.inputs, self.odometry, 0.01, self.ranges]
        self.now = ffi.new("cornu_situation *", situation)
        self.monitor = ffi.new("cornu_monitor *")
        self.intent = ffi.new("cornu_intent *", {"engaged": True, "automatic": True})
        self.intent.steer_mode, self.intent.handshake_done = lib.CORNU_STEER_ACTIVE, True
        self.intent.gear = self.reading("GEAR").value = lib.CORNU_GEAR_DRIVE
        self.reading("EPAS_STATE").value = lib.CORNU_EPAS_ACTIVE

    def reading(self, role):
        return self.inputs.readings[getattr(lib, f"CORNU_IN_{role}")]

    def step(self, count=1, follows=True):
        for _ in range(count):
            self.requests = self.functions.cornu_monitor_step(self.monitor, self.now, self.intent)
            if follows:
                self.odometry.steer += (self.steer - self.odometry.steer) / 15
        return self.fault

    def rearm(self):
        return REASONS[self.functions.cornu_monitor_rearm(self.monitor, self.now)]

    @property
    def fault(self):
        return REASONS[self.monitor.fault]

    @property
    def steer(self):
        return (self.requests.steering_angle - ZERO) / RATIO

    @property
    def lets_go(self):
        return self.requests.steer_mode == lib.CORNU_STEER_IDLE


def a_healthy_intent_passes_unchanged(new):
    watch = new()
    watch.intent.steer, watch.intent.speed, watch.odometry.speed = 0.2, 0.5, 0.5
    assert watch.step(200) == "none"
    assert math.isclose(watch.steer, 0.2, abs_tol=1e-5)
    assert (watch.requests.speed, watch.requests.brake, watch.lets_go) == (0.5, False, False)


def nothing_is_sent_while_disengaged(new):
    watch = new()
    watch.intent.engaged, watch.intent.speed = False, 0.5
    watch.step()
    assert not watch.requests.steering
    assert not watch.requests.driving


def the_drive_is_left_alone_in_assisted_mode(new):
    watch = new()
    watch.intent.automatic = False
    watch.step()
    assert watch.requests.steering
    assert not watch.requests.driving


def angle_rate_and_speed_are_bounded(new):
    for wild in (9.0, -9.0):
        watch = new()
        watch.step()
        watch.intent.steer, watch.intent.speed = wild, 9.0
        watch.step(10)
        assert math.isclose(abs(watch.steer), 10 * 0.01 * 1.2 * RATE, rel_tol=1e-3)
        assert watch.step(300) == "none"
        assert math.isclose(abs(watch.steer), 1.03 * LOCK, rel_tol=1e-3)
        assert math.isclose(watch.requests.speed, TOP_SPEED, rel_tol=1e-6)


def a_search_may_be_faster_but_no_more_than_10_km_h(new):
    watch = new()
    watch.intent.searching, watch.intent.speed, watch.odometry.speed = True, 9.0, 2.7
    assert watch.step(10) == "none"
    assert math.isclose(watch.requests.speed, 10 / 3.6, rel_tol=1e-3)


def a_kits_flags_stop_the_car_and_those_of_its_drive_only_in_automatic_mode(new):
    for role, key, value, reason in (
        ("DRIVER_OVERRIDE", "value", 1, "driver-override"),
        ("DRIVER_OVERRIDE", "health", lib.CORNU_HEALTH_TIMEOUT, "epas-timeout"),
        ("DRIVE_OVERRIDE", "value", 1, "driver-override"),
        ("DRIVE_FAULT", "value", 1, "drive-fault"),
        ("DRIVE_FAULT", "health", lib.CORNU_HEALTH_TIMEOUT, "drive-fault"),
        ("DRIVE_DISABLED", "health", lib.CORNU_HEALTH_BAD_COUNTER, "bad-counter"),
    ):
        for automatic in (True, False):
            watch = new()
            watch.intent.automatic = automatic
            setattr(watch.reading(role), key, value)
            assert watch.step() == (reason if automatic or role == "DRIVER_OVERRIDE" else "none")


def a_fault_of_the_ultrasonics_stops_the_car(new):
    watch = new()
    watch.ranges.fault = lib.CORNU_REASON_SONAR_BLIND
    assert watch.step() == "sonar-blind"


def a_nan_steers_nowhere_and_brakes(new):
    watch = new()
    watch.step()
    watch.intent.steer = watch.intent.speed = math.nan
    watch.step(5)
    assert watch.steer == 0
    assert watch.requests.brake


def the_request_mirrors_the_wheels_until_the_handshake_is_done(new):
    watch = new()
    watch.intent.handshake_done, watch.intent.steer, watch.odometry.steer = False, -0.4, 0.3
    watch.reading("EPAS_STATE").value = lib.CORNU_EPAS_OFF
    assert watch.step(follows=False) == "none"
    assert math.isclose(watch.steer, 0.3, rel_tol=1e-5)
    assert not watch.lets_go


def each_silent_input_is_named(new):
    wheels = "PULSES_FL", "PULSES_RR", "PULSES_AXLE", "SPEED_FL", "SPEED_RR", "DIRECTION"
    others = {"STEERING_ANGLE": "steering", "GEAR": "gear", "EPAS_STATE": "epas"}
    for role, source in (
        dict.fromkeys(wheels, "wheel") | others | {"DRIVER_TORQUE": "epas"}
    ).items():
        watch = new()
        watch.reading(role).health = lib.CORNU_HEALTH_TIMEOUT
        assert watch.step() == f"{source}-timeout"


def each_flaw_of_an_input_is_named(new):
    flaws = {"BAD_CHECKSUM": "bad-checksum", "BAD_COUNTER": "bad-counter", "UNBOUND": "none"}
    flaws |= {"BAD_LENGTH": "bad-length", "INVALID": "invalid-signal"}
    for health, reason in (flaws | {"IMPLAUSIBLE": "implausible-signal"}).items():
        watch = new()
        watch.reading("SPEED_RL").health = getattr(lib, f"CORNU_HEALTH_{health}")
        assert watch.step() == reason


def a_fault_latches_brakes_and_holds_the_angle(new):
    watch = new()
    watch.intent.steer, watch.intent.speed = 0.1, 0.5
    watch.step(100)
    watch.odometry.disagreement, watch.intent.steer = 0.09, 0.5
    assert watch.step() == "wheels-disagree"
    watch.odometry.disagreement, watch.odometry.steer, watch.intent.drift = 0, 0, 1
    assert watch.step(50, follows=False) == "wheels-disagree"
    assert (watch.requests.speed, watch.requests.brake, watch.lets_go) == (0, True, False)
    assert math.isclose(watch.steer, 0.1, abs_tol=1e-5)
    assert (watch.rearm(), watch.fault) == ("none", "none")


def the_drivers_hands_win_within_two_frames(new):
    for torque in (2.6, -2.6):
        watch = new()
        watch.reading("DRIVER_TORQUE").value = 0.9 * torque
        assert watch.step() == "none"
        watch.reading("DRIVER_TORQUE").value = torque
        assert watch.step(2) == "none"  # one frame may be a jolt
        assert watch.step() == "driver-override"
        assert watch.lets_go
        watch.odometry.steer = 0.1
        watch.step(50, follows=False)
        assert math.isclose(watch.steer, 0.1, abs_tol=1e-5)
        assert watch.rearm() == "driver-override"


def an_actuators_own_override_flag_counts_at_once(new):
    watch = new()
    watch.reading("DRIVER_OVERRIDE").value = 1
    assert watch.step() == "driver-override"
    assert watch.lets_go


def _swing(watch, torque, steps=6, before=0):
    """Turn the wheels the other way at the full rate, for `before` steps and then back if given."""
    watch.odometry.at_rest = True
    watch.step()
    for lead in filter(None, (before, 2)):
        watch.intent.steer = -math.copysign(0.4, watch.intent.steer)
        watch.step(lead)
    watch.reading("DRIVER_TORQUE").value = torque
    watch.step(steps)
    watch.reading("DRIVER_TORQUE").value = 0
    return watch.step(400)


def _with_inertia(new):
    watch = new()
    assert [_swing(watch, torque) for torque in (4.5, -4.5, 0, 0)] == ["none"] * 4
    return watch


def the_wheels_inertia_is_no_hand_on_a_car_that_has_shown_it(new):
    watch = _with_inertia(new)
    assert [_swing(watch, 4.5), _swing(watch, 3, steps=12)] == ["none"] * 2
    assert watch.rearm() == "none"
    assert watch.monitor.wheel.inertia.shows


def a_hand_outlasts_inertia_from_the_first_start_on(new):
    for torque, steps in ((4, 7), (-4, 7), (3, 13)):
        assert _swing(new(), torque, steps) == "driver-override"
        watch = _with_inertia(new)
        watch.reading("DRIVER_TORQUE").value = torque
        assert watch.step(steps) == "driver-override"


def inertia_lasts_longest_as_the_wheel_is_turned_round(new):
    assert _swing(_with_inertia(new), 4.5, steps=28, before=60) == "none"
    assert _swing(_with_inertia(new), 4.5, steps=32, before=60) == "driver-override"


def a_stalled_epas_may_catch_up_with_a_jolt_but_a_held_one_excuses_no_more(new):
    for steps, fault in ((15, "none"), (16, "driver-override")):
        watch = _with_inertia(new)
        watch.intent.steer = LOCK
        watch.step(400)
        watch.odometry.steer = 0.85 * LOCK
        watch.reading("DRIVER_TORQUE").value = 4.5
        assert watch.step(steps, follows=False) == fault


def gentle_steering_leaves_the_inertia_in_doubt(new):
    watch = new()
    for _ in range(100):
        watch.intent.steer += 0.001 * RATE
        watch.step()
    watch.step(100)
    watch.reading("DRIVER_TORQUE").value = 4.5
    assert [watch.step(6), watch.step()] == ["none", "driver-override"]


def jolts_one_way_and_then_the_other_do_not_add_up(new):
    watch = _with_inertia(new)
    for torque in (4.5, -4.5, 4.5):
        watch.reading("DRIVER_TORQUE").value = torque
        assert watch.step(6) == "none"


def the_same_torque_is_a_hand_on_a_car_that_has_shown_no_inertia(new):
    watch = new()
    assert [_swing(watch, 0) for _ in range(4)] == ["none"] * 4
    assert _swing(watch, 3, steps=3) == "driver-override"


def a_small_jolt_gives_inertia_away_however_late(new):
    watch = new()
    assert [_swing(watch, torque) for torque in (0, 0, 0, 0, 1, 4.5)] == ["none"] * 6


def a_firm_grip_is_never_inertia(new):
    assert _swing(_with_inertia(new), 6.5, steps=3) == "driver-override"


def a_hand_on_a_still_wheel_teaches_nothing_of_inertia(new):
    watch = new()
    watch.reading("DRIVER_TORQUE").value = 2
    watch.step(50)
    watch.reading("DRIVER_TORQUE").value = 0
    assert [_swing(watch, 0) for _ in range(4)] == ["none"] * 4
    assert _swing(watch, 3, steps=3) == "driver-override"


def a_roll_back_that_is_noticed_late_counts_once(new):
    for provisional, fault in ((True, "none"), (False, "wrong-direction")):
        watch = new()
        watch.odometry.rolling.provisional, watch.odometry.travel = provisional, 0.15
        watch.step()
        watch.odometry.rolling.provisional, watch.odometry.travel = False, -0.3
        assert watch.step() == fault


def a_late_drive_that_is_slowing_gets_its_dead_time_for_a_sudden_stop(new):
    watch = new()
    watch.config.drive.delay, watch.intent.searching = 0.75, True
    for speed in (2.0, 1.8):
        watch.intent.speed = watch.odometry.speed = speed
        watch.step(100)
    watch.intent.speed = 0
    assert watch.step(70) == "none"
    assert watch.step(50) == "overspeed"


def an_epas_that_faults_or_drops_out_is_let_go(new):
    for state, handshake_done in ((lib.CORNU_EPAS_FAULT, False), (lib.CORNU_EPAS_READY, True)):
        watch = new()
        watch.reading("EPAS_STATE").value, watch.intent.handshake_done = state, handshake_done
        assert watch.step() == "epas-fault"
        assert watch.lets_go


def a_held_angle_is_let_go_if_the_epas_fails_or_another_sender_speaks_later(new):
    for state in (lib.CORNU_EPAS_FAULT, lib.CORNU_EPAS_READY, None):
        watch = new()
        watch.intent.drift = 1
        assert (watch.step(), watch.lets_go) == ("left-corridor", False)
        if state is None:
            watch.functions.cornu_monitor_foreign_frame(watch.monitor)
        else:
            watch.reading("EPAS_STATE").value = state
        watch.step()
        watch.reading("EPAS_STATE").value = lib.CORNU_EPAS_ACTIVE
        assert (watch.step(100), watch.lets_go) == ("left-corridor", True)


def another_sender_ends_the_manoeuvre_and_bars_the_next_for_a_while(new):
    watch = new()
    watch.functions.cornu_monitor_foreign_frame(watch.monitor)
    assert watch.step() == "foreign-sender"
    assert watch.lets_go
    assert watch.rearm() == "foreign-sender"
    watch.step(60)
    assert watch.rearm() == "none"


def a_few_missed_steps_pass_and_more_do_not(new):
    watch = new()
    watch.now.seconds = 0.05
    assert watch.step() == "none"
    watch.now.seconds = 0.06
    assert watch.step() == "missed-steps"


def steering_that_does_not_follow_is_noticed(new):
    watch = new()
    watch.intent.speed = watch.odometry.speed = 0.5
    watch.odometry.steer = 0.03
    assert watch.step(4, follows=False) == "none"
    assert watch.step(follows=False) == "steering-not-following"


def a_standing_car_may_steer_less_exactly(new):
    watch = new()
    watch.odometry.steer = 0.03
    assert watch.step(100, follows=False) == "none"


def steering_may_stall_near_the_lock_but_not_before(new):
    for stalls_at, fault in ((0.85 * LOCK, "none"), (0.6 * LOCK, "steering-not-following")):
        watch = new()
        watch.intent.steer = LOCK
        while watch.odometry.steer < stalls_at:
            watch.step()
        assert watch.step(200, follows=False) == fault


def a_drive_may_creep_faster_than_it_is_asked_but_not_through_a_stop(new):
    watch = new()
    watch.config.drive.creep_speed = watch.odometry.speed = 0.4
    watch.intent.speed = 0.1
    assert watch.step(500) == "none"
    watch.intent.speed = 0
    assert watch.step(200) == "overspeed"


def too_much_speed_is_noticed(new):
    for automatic, fine, too_fast in ((True, 0.6, 0.92), (False, 0.8, 1.12)):
        watch = new()
        watch.intent.automatic, watch.intent.speed, watch.odometry.speed = automatic, 0.5, fine
        assert watch.step(100) == "none"
        watch.odometry.speed = too_fast
        assert watch.step(36) == "none"  # as on coming off a bump
        assert watch.step(8) == "overspeed"


def a_wild_intent_does_not_excuse_speed(new):
    watch = new()
    watch.intent.speed, watch.odometry.speed = 9.0, TOP_SPEED + 0.5
    assert watch.step(35) == "overspeed"


def a_car_has_time_to_slow_but_not_for_ever(new):
    watch = new()
    watch.intent.speed, watch.odometry.speed = 0.8, 0.4
    watch.step()
    watch.intent.speed = 0
    assert watch.step(57) == "none"
    assert watch.step(90) == "overspeed"


def a_fast_car_is_not_asked_to_brake_harder_than_it_can(new):
    watch = new()
    watch.intent.searching, watch.intent.speed, watch.odometry.speed = True, 2.7, 2.7
    watch.step()
    watch.intent.speed = 0
    watch.step(25)
    while watch.odometry.speed > 0.03:
        watch.odometry.speed -= 0.03
        assert watch.step() == "none"


def a_drive_with_dead_time_has_that_much_longer(new):
    watch = new()
    watch.config.drive.delay = 0.75
    watch.intent.speed, watch.odometry.speed = 0.8, 0.4
    watch.step()
    watch.intent.speed = 0
    assert watch.step(190) == "none"
    assert watch.step(90) == "overspeed"


def a_car_that_moves_off_unbidden_is_noticed_at_once(new):
    watch = new()
    watch.odometry.speed = 0.15
    assert watch.step() == "overspeed"


def a_driver_has_time_to_react_as_well(new):
    watch = new()
    watch.intent.automatic, watch.intent.speed, watch.odometry.speed = False, 1.0, 1.1
    watch.step(100)
    watch.intent.speed = 0
    assert watch.step(85) == "none"
    assert watch.step(90) == "overspeed"


def a_car_that_should_stand_may_not_creep_on(new):
    for automatic, steps in ((True, 300), (False, 600)):
        watch = new()
        watch.intent.automatic, watch.odometry.at_rest = automatic, True
        assert watch.step(1000) == "none"
        watch.intent.speed, watch.odometry.speed, watch.odometry.at_rest = 0.1, 0.08, False
        assert watch.step(1000) == "none"
        watch.intent.speed = 0
        assert watch.step(steps - 5) == "none"
        assert watch.step(10) == "overspeed"


def a_roll_against_the_gear_may_be_a_hills_but_not_a_wrong_gears(new):
    for gear, against in ((lib.CORNU_GEAR_DRIVE, -0.01), (lib.CORNU_GEAR_REVERSE, 0.01)):
        for engaged, centimetres in ((gear, 25), (lib.CORNU_GEAR_NEUTRAL, 5)):
            watch = new()
            watch.intent.gear, watch.reading("GEAR").value = gear, engaged
            watch.odometry.travel = -against
            assert watch.step(100) == "none"
            watch.odometry.travel = against
            assert watch.step(centimetres) == "none"
            assert watch.step(2) == "wrong-direction"


def only_a_car_that_the_ecu_drives_must_be_in_its_gear(new):
    for automatic, speed, fault in (
        (True, 0.2, "wrong-direction"),
        (True, 0, "none"),
        (False, 0.2, "none"),
    ):
        watch = new()
        watch.intent.automatic, watch.intent.speed = automatic, speed
        watch.reading("GEAR").value = lib.CORNU_GEAR_NEUTRAL
        assert watch.step() == fault


def leaving_the_corridor_is_noticed(new):
    for drift, fault in ((0.24, "none"), (0.26, "left-corridor"), (math.nan, "left-corridor")):
        watch = new()
        watch.intent.drift = drift
        assert watch.step() == fault


CASES = [
    case
    for case in list(globals().values())
    if getattr(case, "__module__", None) == __name__ and case not in (Watch, _swing)
]
