"""From frames to checked readings."""

import math
import random

import pytest

from cornu._core import lib
from cornu.config import compile_config
from cornu.frame import Frame
from support.awkward_car import FOLDER, awkward_car, chassis, status, steering, wheels
from support.bus_layer import ROLES, BusLayer

MS = 1000
WRAP = 2**32


def layer(changes=None):
    return BusLayer(compile_config(awkward_car(changes)))


@pytest.fixture(params=["compiled now", "stored by version 1"])
def either(request):
    is_stored = request.param != "compiled now"
    return BusLayer((FOLDER / "awkward.cfg").read_bytes()) if is_stored else layer()


@pytest.mark.parametrize(
    ("frame", "role", "value"),
    [
        (wheels(0, SpeedLeft=2.5), "speed_rl", 2.5 * 1609.344 / 3600),
        (wheels(0, SpeedRight=1100), "speed_rr", math.tau * 0.3),
        (wheels(0, Direction=1), "direction", 1),
        (wheels(0, Direction=2), "direction", -1),
        (steering(0, Coarse=-20, Fine=3, Quality=3), "steering_angle", math.radians(39.7)),
        (chassis(0, Page=0, Yaw=-500), "yaw_rate", math.radians(-10)),
        (chassis(0, Page=1, Torque=250, TorqueSign=1), "driver_torque", -2.5),
        (status(0, Lever=6), "gear", lib.CORNU_GEAR_DRIVE),
        (status(0, Lever=2), "gear", lib.CORNU_GEAR_REVERSE),
        (status(0, Assist=3), "epas_state", lib.CORNU_EPAS_ACTIVE),
    ],
)
def test_signals_arrive_as_roles_in_si_units(either, frame, role, value):
    either.receive(frame)
    assert either.health(role) == "good"
    assert either[role].value == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("frame", "role", "cause"),
    [
        (wheels(0, SpeedRight=65535), "speed_rr", "invalid"),
        (wheels(0, SpeedRight=65534), "speed_rr", "invalid"),
        (wheels(0, Left=1000), "pulses_rl", "invalid"),
        (wheels(0, Right=1023), "pulses_rr", "invalid"),
        (wheels(0, Direction=3), "direction", "invalid"),
        (steering(0, Quality=2), "steering_angle", "invalid"),
        (chassis(0, Page=0, Yaw=-8192), "yaw_rate", "invalid"),
        (status(0, Lever=15), "gear", "invalid"),
        (wheels(0, SpeedLeft=math.nan), "speed_rl", "implausible"),
        (wheels(0, SpeedLeft=300.0), "speed_rl", "implausible"),
        (steering(0, Coarse=480), "steering_angle", "implausible"),
        (steering(0)._replace(data=steering(0).data[:7]), "steering_angle", "bad-length"),
    ],
)
def test_a_bad_value_is_dropped_with_its_cause(either, frame, role, cause):
    either.receive(frame)
    assert (either[role].updates, either.health(role)) == (0, cause)


def test_one_invalid_signal_does_not_cost_the_others_in_its_frame():
    core = layer()
    core.receive(wheels(0, SpeedRight=65535))
    assert (core.health("speed_rl"), core.health("speed_rr")) == ("good", "invalid")


def test_roles_begin_timed_out_or_unbound():
    core = layer()
    core.age(0)
    assert (core.health("gear"), core.health("speed_fl")) == ("timeout", "unbound")


def test_other_pages_buses_and_id_formats_are_not_taken_for_an_input():
    core = layer()
    core.receive(chassis(0, Page=2, Temperature=90))
    core.receive(chassis(0, Page=0)._replace(bus=0))
    core.receive(steering(0)._replace(extended=True))
    assert not any(core[role].updates or core.dropped(role) for role in ROLES)


def test_bytes_beyond_the_expected_length_are_ignored():
    core = layer()
    core.receive(status(0)._replace(data=status(0).data + b"\x55" * 5))
    assert core.health("gear") == "good"


def garbled(frame):
    return frame._replace(data=frame.data[:7] + b"\x01")


# What each fault makes of the steering frame that is due at a time.
FAULTS = {
    "timeout": lambda micros: Frame(micros, 0x7FF, b""),
    "bad-checksum": lambda micros: garbled(steering(micros)),
    "bad-counter": lambda micros: steering(micros, count=9),
    "bad-length": lambda micros: steering(micros)._replace(data=bytes(6)),
    "invalid": lambda micros: steering(micros, Quality=0),
    "implausible": lambda micros: steering(micros, Coarse=300),
}


def health_over_time(core, frames, origin=0):
    healths = []
    for frame in frames:
        core.receive(frame._replace(micros=frame.micros + origin))
        healths.append(core.health("steering_angle"))
    return healths


def with_fault(fault, first, count, end):
    faulty = range(first, first + count)
    return [(fault if n in faulty else steering)(n * 10 * MS) for n in range(end)]


@pytest.mark.parametrize("cause", FAULTS)
@pytest.mark.parametrize("count", [1, 2])
def test_a_bad_frame_or_two_are_ridden_through(cause, count):
    core = layer()
    assert set(health_over_time(core, with_fault(FAULTS[cause], 10, count, 30))) == {"good"}
    assert core["steering_angle"].updates == 30 - count


@pytest.mark.parametrize("cause", FAULTS)
@pytest.mark.parametrize("origin", [0, WRAP - 120 * MS])
def test_a_lasting_fault_shows_60_ms_after_the_last_good_frame(cause, origin):
    healths = health_over_time(layer(), with_fault(FAULTS[cause], 10, 6, 16), origin)
    assert healths == ["good"] * 15 + [cause]


@pytest.mark.parametrize("cause", FAULTS)
def test_health_returns_when_the_fault_ends(cause):
    assert health_over_time(layer(), with_fault(FAULTS[cause], 10, 37, 52))[-1] == "good"


def test_a_frozen_counter_is_never_trusted_again():
    healths = health_over_time(layer(), with_fault(FAULTS["bad-counter"], 10, 200, 210))
    assert set(healths[15:]) == {"bad-counter"}


def test_a_counter_that_jumps_at_random_is_mostly_refused():
    generator = random.Random(0)
    core = layer()
    health_over_time(core, [steering(n * 10 * MS, generator.randrange(16)) for n in range(1000)])
    assert core["steering_angle"].updates < 50


def test_a_sender_that_restarts_its_counter_costs_two_frames():
    core = layer()
    frames = [steering(n * 10 * MS, (n if n < 6 else n - 6) % 16) for n in range(30)]
    assert set(health_over_time(core, frames)) == {"good"}
    assert core.dropped("steering_angle") == {"bad-counter": 2}


def test_a_counter_beyond_its_wrap_is_refused():
    core = layer({"messages.Steering.counter": {"signal": ["AliveLow", "AliveHigh"], "wrap": 15}})
    core.receive(steering(0, count=15))
    assert core.health("steering_angle") == "bad-counter"


def test_hours_of_silence_never_look_fresh():
    core = layer()
    core.receive(steering(0))
    for micros in [*range(100 * MS, 3 * WRAP, WRAP // 7), 3 * WRAP + MS]:
        core.age(micros)
        assert core.health("steering_angle") == "timeout"


def test_a_frame_stamped_just_after_the_step_is_fresh():
    core = layer()
    core.receive(steering(10 * MS + 50))
    core.age(10 * MS)
    assert core.health("steering_angle") == "good"


@pytest.mark.parametrize(
    ("frame", "role", "timeout_ms"),
    [
        (wheels(0), "speed_rl", 70),
        (status(0), "gear", 350),
        (chassis(0, Page=1), "driver_torque", 105),  # one page in three
        (chassis(0, Page=0), "yaw_rate", 175),  # its own period
    ],
)
def test_the_timeout_is_three_and_a_half_periods(either, frame, role, timeout_ms):
    either.receive(frame)
    either.age(timeout_ms * MS - 1)
    assert either.health(role) == "good"
    either.age(timeout_ms * MS)
    assert either.health(role) == "timeout"


@pytest.mark.parametrize(
    ("cause", "changes"),
    [
        ("timeout", {"skip": "age"}),
        ("bad-checksum", {"skip": "checksum", "checksum": None}),
        ("bad-counter", {"skip": "counter", "counter": None}),
        (
            "bad-length",
            {
                "skip": ["length", "counter", "checksum", "invalid"],
                "counter": None,
                "checksum": None,
            },
        ),
        ("invalid", {"skip": "invalid"}),
        ("implausible", {"skip": "plausibility"}),
    ],
)
def test_each_check_can_be_opted_out_of(cause, changes):
    core = layer({f"messages.Steering.{key}": value for key, value in changes.items()})
    health_over_time(core, with_fault(FAULTS[cause], 10, 10, 20))
    assert core.health("steering_angle") == "good"
    assert core.dropped("steering_angle") == {}


def test_without_the_age_check_one_bad_frame_is_a_fault():
    core = layer({"messages.Steering.skip": "age"})
    healths = health_over_time(core, with_fault(FAULTS["invalid"], 1, 1, 3))
    assert healths == ["good", "invalid", "good"]


def test_without_the_length_check_a_frame_must_still_hold_its_signals():
    core = layer({"messages.Status.skip": ["counter", "length"]})
    core.receive(status(0)._replace(data=bytes(2)))
    assert core.health("gear") == "bad-length"


def roll(core, distance_at, times, mph_at=None):
    for micros in times:
        pulses = int(distance_at(micros / 1e6) / 0.02) + 990
        mph = mph_at(micros / 1e6) if mph_at else 1000.0  # implausible, and so of no help
        core.receive(wheels(micros, Left=pulses % 1000, Right=pulses % 1023, SpeedLeft=mph))


def test_pulses_add_up_across_the_counters_wrap(either):
    roll(either, lambda seconds: 30 * seconds, range(0, 2001 * MS, 20 * MS))
    assert either["pulses_rl"].pulses == either["pulses_rr"].pulses == 3000


def test_wraps_hidden_by_a_gap_in_the_recording_are_restored():
    core = layer()
    roll(core, lambda seconds: 30 * seconds, [*range(0, 1000 * MS, 20 * MS), 4000 * MS])
    assert core["pulses_rl"].pulses == 6000


def test_a_newer_wheel_speed_corrects_the_guess_across_a_gap():
    """From 30 m/s to 10 m/s in 2 s is 40 m, a whole turn of the counter short of 60 m."""
    core = layer()
    roll(core, lambda seconds: 30 * seconds, range(0, 1001 * MS, 20 * MS))
    core.receive(wheels(2980 * MS, Left=1023, SpeedLeft=10 / 0.44704))
    roll(core, lambda _: 70, [3000 * MS])
    assert core["pulses_rl"].pulses == 3500


@pytest.mark.parametrize(("speed", "silence"), [(1, 25), (30, 35)])
def test_no_wrap_is_guessed_at_parking_pace_or_after_long_silence(speed, silence):
    core = layer()
    roll(core, lambda seconds: speed * seconds, range(0, 1001 * MS, 20 * MS))
    core.age(silence * 1000 * MS)
    roll(core, lambda _: speed + 1, [(silence + 1) * 1000 * MS])
    assert core["pulses_rl"].pulses == (speed + 1) * 50


def test_a_pulse_counter_that_leaps_for_one_frame_adds_no_distance():
    core = layer()
    roll(core, lambda seconds: 3 if seconds == 0.2 else 0, range(0, 400 * MS, 20 * MS))
    assert (core["pulses_rl"].pulses, core.dropped("pulses_rl")) == (0, {"implausible": 1})


def test_a_pulse_counter_that_is_reset_shows_as_a_fault_and_adds_no_distance():
    core = layer()
    healths = []
    for micros in range(0, 1001 * MS, 20 * MS):
        roll(core, lambda seconds: seconds + (7 if seconds > 0.5 else 0), [micros])
        healths.append(core.health("pulses_rl"))
    assert (healths.count("implausible"), healths[-1]) == (1, "good")
    assert core["pulses_rl"].pulses == pytest.approx(50, abs=2)


def test_a_flood_of_noise_on_every_id_displaces_no_reading():
    generator = random.Random(0)
    core = layer()
    for micros in range(0, 500 * MS, 10 * MS):
        core.receive(steering(micros, Coarse=20))
        for frame_id in [0x130, 0x130, *generator.sample(range(0x800), 40)]:
            core.receive(Frame(micros, frame_id, generator.randbytes(generator.randrange(65))))
        assert core.health("steering_angle") == "good"
        assert core["steering_angle"].value == pytest.approx(math.radians(-20))


def test_a_counter_that_falls_in_reverse_is_counted_only_if_the_file_says_so():
    def there_and_back(seconds):
        return 1 - abs(seconds - 1) + 0.001

    cores = layer({"inputs.pulses_rl.counts_down": True}), layer()
    for core in cores:
        roll(core, there_and_back, range(0, 2001 * MS, 20 * MS))
    assert (cores[0]["pulses_rl"].pulses, cores[0].dropped("pulses_rl")) == (100, {})
    assert cores[1].dropped("pulses_rl")["implausible"] > 0
