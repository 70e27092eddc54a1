"""An ultrasonic unit of another make, read from its own DBC.

Its front message is big-endian, in centimetres, and repeats each range five times. The rear one is
multiplexed, in millimetres, and has a flag in place of a blind value.
"""

import json
from dataclasses import replace
from pathlib import Path

import cantools
import pytest

from cornu import load_scenario, load_vehicle
from cornu._core import ffi, lib
from cornu.config import compile_config
from cornu.ecu import Ecu
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.scenario import DriverAction, Person
from cornu.vehicle import Vehicle, vehicle_from_dict
from cornu_hil import Fault, replay, run

DBC = Path(__file__).parents[1] / "fixtures" / "parking_aid.dbc"
NAMES = "OuterLeft", "CornerLeft", "InnerLeft", "InnerRight", "CornerRight", "OuterRight"
FRONT = {"no_echo": "No object", "period": 0.1}
REAR = {"no_echo": 0, "valid_if": {"Ready": 1}}


def table(**first):
    """The reference car with that unit. `first` changes the keys of its first sensor."""
    keys = [FRONT | {"signal": f"PdcFront.{name}"} for name in NAMES]
    keys += [REAR | {"signal": f"PdcRear.{name}"} for name in NAMES]
    keys[0] = {key: value for key, value in (keys[0] | first).items() if value is not None}
    reference = Vehicle().model_dump(
        include={"inputs", "outputs", "messages"}, exclude_defaults=True
    )
    reference["messages"] |= {
        "PdcFront": {"counter": "Alive", "checksum": {"kind": "sum", "signal": "Sum"}},
        "PdcRear": {"skip": ["counter", "checksum"]},
    }
    sonars = [each.to_table() | more for each, more in zip(Vehicle().sonars, keys, strict=True)]
    return reference | {"dbc": ["cornu.dbc", str(DBC)], "sonar": sonars}


def scene(**changes):
    return replace(load_scenario("parallel"), vehicle=vehicle_from_dict(table()), **changes)


def front_readings(*centimetres):
    """The first sensor after each frame of these, as cantools codes them, and the unit's fault."""
    message = cantools.database.load_file(DBC).get_message_by_name("PdcFront")
    ecu = Ecu(compile_config(vehicle_from_dict(table())))
    ranges = ffi.cast("struct cornu_ecu *", ecu._handle).ranges
    for count, value in enumerate(centimetres, 1):
        signals = dict.fromkeys(NAMES, 510) | {"OuterLeft": value, "Alive": count % 4, "Sum": 0}
        data = message.encode(signals, strict=False)[:7]
        frame = Frame(20_000 * count, message.frame_id, data + bytes([sum(data) % 256]), True)
        ecu.receive(frame)
        ecu.step(frame.micros)
        yield ranges.sensors[0], ranges.fault


def test_a_range_that_is_repeated_counts_as_one_ping():
    seen = [(each.fresh, each.echo) for each, _ in front_readings(*[510] * 16, *[123] * 6)][16:]
    assert [fresh for fresh, _ in seen] == [True, False, False, False, False, True]
    assert [echo for _, echo in seen[-2:]] == pytest.approx([lib.CORNU_NO_ECHO, 1.23])


def test_markers_and_ranges_beyond_either_limit():
    seen = [(each.pings[0], fault) for each, fault in front_readings(0, 510, 300, 480, 511)]
    assert [ping for ping, _ in seen[:4]] == pytest.approx(
        [0.2, lib.CORNU_NO_ECHO, 3, lib.CORNU_NO_ECHO]
    )
    assert [fault for _, fault in seen] == [0] * 4 + [lib.CORNU_REASON_SONAR_BLIND]


def test_the_car_parks_by_them_and_the_log_replays_and_inspects(tmp_path, cli):
    result = run(scene())
    assert (result.verdict.passed, result.trace.hears, result.trace.warnings) == (True, True, {})
    assert not any(frame.id == 0x607 for frame in result.frames)
    result.write(tmp_path)
    log, saved = tmp_path / "bus.log", tmp_path / "vehicle.toml"
    assert compile_config(load_vehicle(saved)) == compile_config(result.scenario.vehicle)
    assert replay(log, vehicle=saved).verdict.passed
    roles = json.loads(cli("inspect", log, "--vehicle", saved, "--json").stdout)["roles"]
    assert 0.2 <= roles["sonar_9"]["low"] < roles["sonar_9"]["high"] < 2.6


def test_they_stop_the_car_for_a_person():
    x, y = load_scenario("parallel").start.to_world((-2.2, 0))
    result = run(scene(people=(Person(x=x, y=y),), actions=(DriverAction(action="abort", at=8),)))
    assert "waiting" in [change.state for change in result.trace.changes]
    assert result.verdict.outcome == "aborted"


@pytest.mark.parametrize("fault", ["sonar-timeout", "sonar-blind"])
def test_their_faults_stop_the_car(fault):
    verdict = run(scene(), faults=[Fault(fault, 4.0)]).verdict
    assert (verdict.reason, verdict.passed) == (fault, True)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"signal": "PdcFront.OuterLft"}, "sonar 1: .*did you mean PdcFront.OuterLeft"),
        ({"signal": None}, "describes a signal"),
        ({"signal": None, "no_echo": None, "period": None}, "sonar 1 has no signal"),
        ({"unit": "km/h"}, 'set unit = "cm"'),
        ({"unit": "mm"}, "at most 0.509 m"),
        ({"no_echo": 512}, "does not fit the 9 bits"),
        ({"blind": 510}, "both no_echo and blind"),
        ({"no_echo": None, "max_range": 5.1}, "nothing is heard"),
        ({"period": 100}, "period"),
    ],
)
def test_a_bad_binding_is_refused(keys, complaint):
    with pytest.raises(InputError, match=complaint):
        compile_config(vehicle_from_dict(table(**keys)))


def test_cross_echoes_need_cornu_s_own_message():
    with pytest.raises(InputError, match="only with SonarRanges"):
        vehicle_from_dict(table() | {"ultrasonics": {"cross_echoes": True}})
