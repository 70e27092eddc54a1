"""The whole loop, judged from the true trace by the outside referee."""

import json
import math
import tomllib
from dataclasses import replace
from random import Random

import pytest

from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, load_scenario
from cornu.vehicle import Vehicle
from cornu_hil import Deviations, run
from cornu_hil.campaign.cases import everyday_slot
from cornu_hil.world.driver import SimulatedDriver

EVERYDAY = [
    *("parallel-roomy", "parallel-tight", "parallel-left", "parallel-skewed-start"),
    *("perpendicular-reverse", "perpendicular-nose-in", "angled-60-reverse", "angled-45-nose-in"),
]
LIMITS = {"automatic": (0.03, math.radians(1)), "assisted": (0.05, math.radians(1.5))}
both_modes = pytest.mark.parametrize("mode", LIMITS)


@pytest.fixture
def assert_parks(bench, referee, tmp_path):
    def check(scenario, mode, **choices):
        done = bench.run(scenario, mode=mode, **choices)
        (tmp_path / "truth.csv").write_text(done.truth.to_csv())
        judged = referee.judge_truth(tomllib.loads(scenario.to_toml()), tmp_path / "truth.csv")
        error, (across, heading) = judged["goal_error"], LIMITS[mode]
        assert (done.verdict.outcome, judged["faults"]) == ("parked", [])
        assert abs(error["across"]) <= across
        assert abs(error["heading"]) <= heading
        assert abs(error["along"]) <= scenario.tolerance.along + 0.1
        assert abs(done.truth.steer[-1]) < 0.02
        return done

    return check


@both_modes
@pytest.mark.parametrize("case", EVERYDAY)
def test_everyday_cases_park(assert_parks, shared, case, mode):
    assert_parks(load_scenario(shared / f"cases/everyday/{case}.toml"), mode)


@pytest.mark.slow
@both_modes
@pytest.mark.parametrize("case", EVERYDAY)
def test_everyday_cases_park_with_the_geometric_planner(assert_parks, shared, case, mode):
    assert_parks(
        load_scenario(shared / f"cases/everyday/{case}.toml"), mode, planner="geometric", seed=1
    )


@both_modes
def test_feedforward_steering_parks(assert_parks, mode):
    assert_parks(load_scenario("perpendicular"), mode, tracker="feedforward")


@pytest.mark.slow
@both_modes
@pytest.mark.parametrize("number", [1, 2, 3, 5, 17])  # Case 5 has 53 obstacles
def test_tpcap_cases_park_with_a_drivable_margin(assert_parks, shared, number, mode):
    scenario = load_scenario(shared / f"cases/tpcap/Case{number}.csv")
    assert_parks(replace(scenario, margin=0.12), mode)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_other_cars_park_in_random_slots_in_any_frame(assert_parks, seed):
    random = Random(seed)
    size = random.uniform(0.8, 1.25)
    car = Vehicle(
        length=4.2 * size,
        wheelbase=random.uniform(2.45, 2.7) * size,
        rear_overhang=random.uniform(0.6, 0.9) * size,
        width=random.uniform(1.6, 2.0),
        max_steer=random.uniform(0.55, 0.7),
        max_steer_rate=random.uniform(0.35, 0.6),
        max_speed=random.uniform(0.6, 1.4),
    )
    scene, frame = (
        everyday_slot(car, random),
        Pose(*(random.uniform(-1e6, 1e6) for _ in range(2)), random.uniform(-7, 7)),
    )
    moved = replace(
        scene,
        start=frame.compose(scene.start),
        goal=frame.compose(scene.goal),
        obstacles=tuple(
            Obstacle(tuple(map(frame.to_world, each.points))) for each in scene.obstacles
        ),
    )
    assert_parks(moved, list(LIMITS)[seed % 2], seed=seed)


@pytest.mark.parametrize("miss", [-0.2, 0.08])
def test_a_driver_who_misses_a_cusp_still_gets_parked(assert_parks, shared, monkeypatch, miss):
    act, actions = SimulatedDriver.act, []

    def misjudge(driver, prompt, speed):
        if prompt and (actions or prompt.action == "drive"):
            actions.append(prompt.action)
            if "wait" not in actions:  # the first move
                prompt = prompt._replace(distance_to_stop=prompt.distance_to_stop + miss)
        return act(driver, prompt, speed)

    monkeypatch.setattr("cornu_hil.world.driver.STOP_SPREAD", 0.0)
    monkeypatch.setattr(SimulatedDriver, "act", misjudge)
    done = assert_parks(load_scenario(shared / "cases/everyday/parallel-tight.toml"), "assisted")
    assert done.trace.moves > 1


def test_the_same_seed_gives_the_same_frames_and_another_does_not():
    first, again, other = (run("angled", mode="assisted", seed=seed).frames for seed in (5, 5, 6))
    assert first == again != other


def test_run_writes_the_promised_files(cli, tmp_path):
    assert cli("run", "parallel", "--out", tmp_path).returncode == 0
    verdict = json.loads((tmp_path / "verdict.json").read_text())
    assert (verdict["passed"], verdict["outcome"], verdict["reason"]) == (True, "parked", "none")
    header, first, second, *_ = (tmp_path / "truth.csv").read_text().splitlines()
    assert (header, first[:5], second[:5]) == ("time,x,y,heading,steer,speed", "0.00,", "0.01,")
    assert float((tmp_path / "bus.log").read_text()[1:].split(")")[0]) == 0
    assert {"report.html", "vehicle.toml"} < {path.name for path in tmp_path.iterdir()}


def test_a_slot_too_small_ends_without_a_plan_and_says_why(cli, tmp_path):
    (tmp_path / "small.toml").write_text('[slot]\nkind = "parallel"\nlength = 4.3')
    done = cli("run", tmp_path / "small.toml", "--json")
    verdict = json.loads(done.stdout)
    assert (done.returncode, verdict["outcome"]) == (1, "no-plan")
    assert "longer" in verdict["summary"]


def test_contact_is_an_outcome_of_its_own():
    scenario = load_scenario("parallel")
    verdict = run(scenario, deviations=Deviations(tyre_radius=0.06), ultrasonics=False).verdict
    assert (verdict.outcome, verdict.passed) == ("contact", False)


def test_a_real_drivers_pace_parks_under_the_limit(cli, shared, tmp_path):
    log = shared / "can/ford-mustang-s550/drive.log"
    done = cli(
        "run",
        "parallel",
        "--speed-from",
        log,
        "--vehicle",
        "ford-mustang-s550",
        "--out",
        tmp_path,
    )
    rows = (tmp_path / "truth.csv").read_text().splitlines()[1:]
    assert done.returncode == 0, done.stdout
    assert 0.2 < max(abs(float(row.split(",")[-1])) for row in rows) <= 0.833


@pytest.mark.parametrize(
    ("option", "value", "complaint"),
    [
        ("--mode", "auto", "automatic"),
        ("--tracker", "feedfoward", "feedforward"),
        ("--fault", "wheel-timout@2", "wheel-timeout"),
        ("--fault", "wheel-timeout", "NAME@SECONDS"),
        ("--ground", "ice", "ground"),
    ],
)
def test_a_wrong_option_is_named(cli, option, value, complaint):
    done = cli("run", "parallel", option, value)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert complaint in done.stderr
