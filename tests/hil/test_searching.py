"""Finding a slot and keeping clear, in closed loop."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.streets import draw, drive
from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.ecu import Ecu
from cornu.errors import InputError
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, load_scenario
from cornu.vehicle import load_vehicle, vehicle_from_dict
from cornu_hil import Deviations, Fault, replay, run
from cornu_hil.bench import Bench
from cornu_hil.rigs.native import NativeRig
from cornu_hil.settings import Settings
from cornu_hil.world.streets import Layout, street
from support.driving import finish, open_bench, step_for, step_to, step_until
from support.streets import bays, box, kerbside, search, wall

ROAD = wall(0), wall(6.2)
slow = pytest.mark.slow


def roomy(**tables):
    return search([*kerbside((-12, 0), (7, 22)), *ROAD], (-5, 3.9), **tables)


def findings(result):
    return [slot.finding for slot in result.trace.telemetry.slots.values()]


def states(result):
    return [change.state for change in result.trace.changes]


@pytest.fixture(scope="module")
def searched():
    return run("search-parallel")


def test_the_car_passes_a_short_gap_without_stopping_and_parks_in_the_next(searched):
    truth, offered = searched.truth, searched.signal("state").reaches("offering")
    assert searched.verdict.passed
    assert findings(searched) == ["too-short", "chosen"]
    assert truth.speed[(truth.x > -4) & (truth.x < 18) & (truth.time < offered)].min() > 0.8
    assert 13.5 + 0.74 < truth.end.x < 19.6 - 3.46
    assert truth.end[1:] == pytest.approx((-2.05 + 0.22 + 0.9, 0), abs=0.05)


def test_the_ecu_is_told_nothing_of_the_obstacles(searched):
    codec = BusCodec(searched.scenario.vehicle)
    assert codec.own_id("ScenePoint") not in {frame.id for frame in searched.frames}


def test_the_report_shows_what_was_heard_and_the_log_replays(searched, tmp_path):
    searched.write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(label in page for label in ("echoes", "passed by: too short", "chosen slot"))
    again = replay(tmp_path / "bus.log", tmp_path / "vehicle.toml")
    assert again.verdict.passed
    assert again.trace.telemetry.slots == searched.trace.telemetry.slots


def test_the_driver_may_pause_a_search_and_decline_its_offer():
    bench = open_bench(roomy(), starts_itself=False)
    step_for(bench, 1)
    bench.world.operator.press("start")
    step_for(bench, 3)
    bench.world.operator.press("pause")
    step_for(bench, 3)
    assert (bench.trace.state, bench.world.car.speed) == ("searching", 0)
    bench.world.operator.press("start")
    step_to(bench, "offering")
    step_for(bench, 3)
    assert (bench.trace.telemetry.prompt.action, bench.world.car.speed) == ("confirm", 0)
    bench.world.operator.press("abort")
    assert finish(bench) == ("aborted", "abort-requested")


def test_a_street_without_a_slot_ends_before_its_wall():
    row = kerbside((-12, 0), (4, 12))
    result = run(search([*row, *ROAD, box(12, 13, 0, 6.2)], (-5, 3.9)), mode="assisted")
    assert (result.verdict.outcome, result.verdict.passed) == ("no-slot", False)
    assert result.verdict.summary.endswith("1 too-short")


def test_a_search_takes_a_sensor_on_that_side():
    deaf = replace(roomy(), vehicle=vehicle_from_dict({"sonar": []}, None))
    with pytest.raises(InputError, match=r"no \[\[sonar\]\] looks to the right"):
        run(deaf)
    assert run(roomy(), rig=NativeRig(deaf.vehicle)).verdict.reason == "unsupported"


@pytest.mark.parametrize("fault", ["sonar-timeout", "sonar-blind"])
def test_a_faulty_sensor_ends_the_search(fault):
    verdict = run(roomy(), faults=[f"{fault}@3"]).verdict
    assert (verdict.reason, verdict.passed) == (fault, True)


def test_the_car_straightens_up_and_keeps_its_distance_from_the_row():
    row = [*kerbside((-12, 60)), *ROAD]
    bench = open_bench(search(row, (-5, 4.0, -0.08), search={"speed": 2.77}))
    step_until(bench, lambda: bench.world.car.pose.x > 25)
    _, y, heading = Pose(-5, 4.0, -0.08).compose(bench.world.car.pose)
    assert 0.85 < y - 0.9 - 2.2 < 1.4
    assert (heading, bench.world.car.speed) == pytest.approx((0, 2.77), abs=0.02)


@pytest.mark.parametrize("mode", ["automatic", pytest.param("assisted", marks=slow)])
def test_the_car_waits_for_an_intruder_and_then_goes_on(mode):
    result = run("parallel", mode=mode, faults=["intruder@3+4"])
    (visit,) = result.intruders
    assert (result.verdict.outcome, result.verdict.passed) == ("parked", True)
    assert "waiting" in states(result)
    assert np.interp(visit.until - 0.1, result.truth.time, result.truth.speed) == 0


def test_the_car_gives_up_on_an_intruder_in_the_slot_and_may_start_again_once_it_has_left():
    bench = open_bench("perpendicular", faults=(Fault("intruder", 11),))
    assert finish(bench) == ("aborted", "obstructed")
    bench.world.intruder.wanted = False
    step_for(bench, 1)
    bench.world.operator.press("start")
    step_to(bench, "driving")
    assert finish(bench) == ("parked", "none")


def test_an_intruder_that_the_ecu_cannot_hear_is_judged_a_contact():
    far_ahead = {"sonar": [{"x": 3.4, "y": 0, "heading": 0}]}
    deaf_behind = load_scenario("parallel", vehicle_from_dict(far_ahead, None))
    assert run(deaf_behind, faults=["intruder@3"]).verdict.outcome == "contact"


class SlowThinker(NativeRig):
    """As on a microcontroller, answers come some steps after their questions."""

    def exchange(self, frames, micros):
        for frame in frames:
            self.ecu.receive(frame)
        if micros % 300_000 == 0:
            self.ecu.think()
        return self.ecu.step(micros)


@slow
def test_the_search_does_not_depend_on_prompt_thinking():
    scenario = load_scenario("search-parallel")
    result = run(scenario, rig=SlowThinker(scenario.vehicle))
    assert (result.verdict.passed, findings(result)) == (True, ["too-short", "chosen"])


@pytest.mark.targets
@pytest.mark.parametrize("rig", ["ppc750", "cortex-a15"])
def test_a_search_gives_the_same_frames_on_other_processors(searched, rig):
    assert run("search-parallel", rig=rig).frames == searched.frames


@slow
@pytest.mark.parametrize("mode", ["automatic", "assisted"])
def test_an_intruder_stops_the_search_at_full_speed(mode):
    long_row = search([*kerbside((-12, 12), (19, 30)), *ROAD], (-5, 3.9), search={"speed": 2.2})
    result = run(long_row, mode=mode, faults=["intruder@5+4"])
    assert (len(result.intruders), result.verdict.outcome) == (1, "parked")


@slow
@pytest.mark.parametrize(
    ("degrees", "side", "mode"),
    [(90, "left", "assisted"), (45, "right", "automatic"), (120, "left", "automatic")],
)
def test_bays_are_found_on_either_side_in_any_frame(degrees, side, mode):
    cars, _ = bays(degrees, 0.4, 2.0, 0.4, 2.8, 0.4, 0.4)
    kind = "perpendicular" if degrees == 90 else "angled"
    scenario = search([*cars, wall(-5), wall(6)], (-3, 2.1), kind, side, (4e5, -7e5, 2.3))
    result = run(scenario, mode=mode)
    assert result.verdict.passed
    assert findings(result) == ["too-short", "chosen"]


@slow
@pytest.mark.parametrize("name", ["search-perpendicular", "search-angled"])
def test_the_built_in_bays_are_found(name):
    assert run(name).verdict.passed


@slow
@pytest.mark.parametrize(("spare", "kerb"), [(1.0, True), (None, False)])
def test_a_car_with_tolerances_parks_in_an_uneven_street(spare, kerb):
    made = street(5, Layout(spare=spare, kerb=kerb, decoys=0, speed=2.77))
    result = run(replace(made.scenario, standstill_steering=True), deviations=Deviations.draw(5))
    assert result.verdict.passed
    assert made.span[0] < result.truth.end.x < made.span[1]


def test_a_large_correction_at_a_halt_does_not_outrun_slow_steering():
    case = draw(2175)
    assert Deviations.draw(case.seed).steering_delay > 0.3
    assert drive(case._replace(layout=replace(case.layout, kind="angled", spare=1.2))).parked


def test_a_slot_that_the_planner_has_no_memory_for_is_not_said_to_have_no_way_in():
    scenario = load_scenario("search-angled")
    rig = NativeRig(scenario.vehicle)
    rig.ecu = Ecu(compile_config(scenario.vehicle), lib.CORNU_MIN_MEMORY_BYTES + 64)
    bench = Bench(scenario, Settings(), rig)
    step_until(bench, lambda: bench.trace.telemetry.slots)
    step_for(bench, 1)
    assert [slot.finding for slot in bench.trace.telemetry.slots.values()] == ["out-of-memory"]


@pytest.mark.parametrize(
    ("is_low", "second_echoes", "low_edges"),
    [(True, True, 1), (False, True, 0), pytest.param(True, False, 0, marks=slow)],
)
def test_plans_may_pass_over_a_kerb_only_once_it_is_heard_to_be_low(
    is_low, second_echoes, low_edges
):
    car = load_vehicle("compact")
    unit = car.ultrasonics.model_copy(update={"second_echoes": second_echoes})
    row = search(kerbside((-12, 0), (5.6, 20), depth=2.0), (-5, 3.7))
    kerb = Obstacle(tuple(wall(0)), is_low, 0.12 if is_low else None)
    vehicle = car.model_copy(update={"ultrasonics": unit})
    bench = open_bench(replace(row, obstacles=(*row.obstacles, kerb), vehicle=vehicle))
    scene = ffi.cast("struct cornu_ecu *", bench.rig.ecu._handle).scene
    step_to(bench, "offering")
    assert scene.low_edges == 0  # from the road it is too far to tell
    step_until(bench, lambda: bench.world.car.pose.y < -2.2)
    assert scene.low_edges == low_edges


def listening(speed):
    row = [*kerbside((-30, 0), (6.2, 60)), wall(0, rear=-30), wall(6.2, rear=-30)]
    return search(row, (-20, 3.9), search={"speed": speed, "driver_steers": True})


@pytest.mark.parametrize("mode", ["automatic", pytest.param("assisted", marks=slow)])
def test_at_20_kmh_the_ecu_only_listens_and_offers_the_slot_once_the_driver_has_stopped(mode):
    result = run(listening(20 / 3.6), mode=mode)
    truth, offered = result.truth, result.signal("state").reaches("offering")
    assert result.verdict.passed
    assert truth.speed[np.argmax(truth.x > 0)] == pytest.approx(20 / 3.6, abs=0.2)
    assert np.interp(offered, truth.time, truth.speed) == pytest.approx(0, abs=0.02)
    assert min(command.time for command in result.trace.commands) > offered
    assert 0.74 < truth.end.x < 6.2 - 3.46


def test_a_driver_who_does_not_stop_for_a_slot_is_offered_the_next():
    row = kerbside((-30, 0), (6.2, 45), (51.2, 80))
    bench = open_bench(search(row, (-20, 3.9), search={"speed": 5.0, "driver_steers": True}))
    bench.world.cruising.heeds = False
    step_until(bench, lambda: bench.world.car.pose.x > 20 + 40)
    bench.world.cruising.heeds = True
    step_to(bench, "offering")
    assert bench.trace.telemetry.slots[2].mouth.x - 20 == pytest.approx(48.1, abs=0.5)


def test_the_ecu_itself_steers_no_faster_than_10_kmh():
    with pytest.raises(InputError, match="unless driver_steers"):
        roomy(search={"speed": 3.0})
