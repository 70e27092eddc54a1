import json
import math
import shlex
from dataclasses import replace
from random import Random
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from scipy.stats import binomtest

from cornu.geometry.pose import Pose
from cornu.scenario import Person
from cornu.scenario.clearance import clearances, obstacle_shapes
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil import run
from cornu_hil.assessment.limits import count_gear_changes, pose_checks
from cornu_hil.assessment.sites import Layout, draw_site
from cornu_hil.assessment.study import Tally, assess
from cornu_hil.assessment.summary import summarise, write_summaries
from cornu_hil.assessment.trials import TESTS, Outcome, Subject, Trial

MODEL = Vehicle(length=0.42, width=0.19, wheelbase=0.26, rear_overhang=0.08, min_speed=0.02)
BUS = Vehicle(length=12, width=2.55, wheelbase=6, rear_overhang=3.3)
TRACK = [[0.0, 2.0, 0.0, 1.0], [5.0, 2.0, 0.0, -1.0], [-1.0, -1.0, 0.0, 0.0]]


def pretending(passes):
    """A bench on which a trial passes if `passes` says so."""

    def outcome(trial):
        failures = [] if passes(trial) else ["gear changes: 9 (limit 8)"]
        return Outcome(trial.key, "parked", failures, 4, 4, 50.0, TRACK)

    return lambda _stage, trials: [outcome(trial) for trial in trials]


@pytest.mark.parametrize("car", [Vehicle(), MODEL, BUS], ids=["car", "model", "bus"])
def test_every_slot_has_its_size_in_proportion_to_the_car(car):
    subject = Subject(car, "automatic")
    for trial in (Trial(test, number) for test in TESTS for number in range(4)):
        site = subject.site(trial)
        assert clearances(site.scenario, *site.scenario.start)[0] > 0.02 * car.width
        if site.layout.extra == "post":
            rear_axle = site.slot.compose(Pose(car.rear_overhang - car.length / 2))
            assert clearances(site.scenario, *rear_axle)[0] == 0
            continue
        is_parallel = site.layout.kind == "parallel"
        row = [
            shapely.transform(shape, lambda xy, at=site.slot: np.array([*map(at.to_local, xy)]))
            for shape in obstacle_shapes(site.scenario.obstacles[: -2 - site.layout.kerb])
        ]
        sides = shapely.bounds(row)[:, [0, 2] if is_parallel else [1, 3]]
        free = sides[sides > 0].min() - sides[sides < 0].max()
        expected = 1.25 * car.length if is_parallel else 1.45 * car.width
        assert free == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize(
    ("layout", "inwards", "degrees", "failure"),
    [
        (Layout("parallel", 1.25), 0.17, 0, None),  # the tyres begin 22.5 cm from the kerb
        (Layout("parallel", 1.25), 0.18, 0, "nearer tyre from the kerb"),
        (Layout("parallel", 1.25), -0.12, 0, None),
        (Layout("parallel", 1.25), -0.13, 0, "farther tyre from the kerb"),
        (Layout("parallel", 1.25), 0, 2.9, None),
        (Layout("parallel", 1.25), 0, -3.1, "heading"),
        (Layout("parallel", 1.25, kerb=False), 0.14, 0, None),
        (Layout("parallel", 1.25, kerb=False), 0.16, 0, "tyres off the neighbours' line"),
        (Layout("parallel", 1.25, kerb=False), -0.16, 0, "tyres off the neighbours' line"),
        (Layout("perpendicular", 1.45), 0.25, 0, None),
        (Layout("perpendicular", 1.45), 0.37, 0, "room around the car"),
        (Layout("angled", 1.45), 0, 3.1, "heading"),
    ],
)
def test_the_last_pose_is_held_to_the_limits(layout, side, inwards, degrees, failure):
    site = draw_site(layout, Vehicle(), side, True, Random(1))
    end = site.slot.compose(Pose(0, site.inward * inwards, math.radians(degrees)))
    checks = pose_checks(site, end.compose(Pose(0.74 - 2.1)))
    assert [check.name for check in checks if not check.passed] == [failure] * bool(failure)


def test_gear_changes_are_those_of_the_car_s_own_motion():
    done = run("parallel-tight", ultrasonics=False)
    directions = np.sign(done.truth.speed[abs(done.truth.speed) > 0.05])
    assert count_gear_changes(done) == np.count_nonzero(np.diff(directions, prepend=1)) > 2


def test_what_the_vehicle_file_gives_is_not_drawn():
    def car(vehicle):
        return Subject(vehicle, "automatic").site(Trial("kerb", 0)).scenario.vehicle

    given = {"metres_per_pulse": 0.2, "creep_speed": 0.0, "drive_delay": 1.0}
    assert car(Vehicle(**given)).model_dump(include=set(given)) == given
    assert car(Vehicle()).creep_speed >= 0.15


@pytest.mark.parametrize("passed", [0, 7, 18, 20])
def test_the_confidence_interval_is_wilson_s(passed):
    trials = [Trial("kerb", number) for number in range(20)]
    tally = Tally(trials, pretending(lambda trial: trial.number < passed)("", trials))
    expected = binomtest(passed, 20).proportion_ci(method="wilson")
    assert tally.interval == pytest.approx(tuple(expected), abs=1e-4)
    assert tally.is_met == (passed >= 18)


def test_the_tightest_slots_are_the_least_that_pass():
    least = {"kerb": 1.18, "perpendicular": 1.6}
    bench = pretending(lambda trial: trial.size is None or trial.size >= least[trial.test])
    summary = summarise(assess(Subject(Vehicle(), "automatic"), 2, bench))
    assert summary["shortest_slot"] == pytest.approx(1.18 * 4.2)
    assert summary["narrowest_bay"] == pytest.approx(1.6 * 1.8)


def test_a_cause_is_named_only_if_its_cure_beats_luck():
    def cause(cured):
        def passes(trial):
            return trial.test != "kerb" or (trial.change == "epas" and trial.number < cured)

        return summarise(assess(Subject(Vehicle(), "automatic"), 6, pretending(passes)))

    assert cause(6)["cause"] == "a slow EPAS"
    assert (cause(2)["cause"], cause(2)["best_change"]) == (None, "epas")


def test_the_page_shows_a_name_as_text_and_a_car_without_sensors_is_told(tmp_path):
    subject = Subject(Vehicle(name="<b>car", sonars=()), "automatic")
    write_summaries(assess(subject, 2, pretending(lambda trial: trial.test != "kerb")), tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "&lt;b&gt;car" in page
    assert "<b>car" not in page
    assert page.count("<svg") == 2 * (len(TESTS) - 1)
    assert subject.site(Trial("angled", 0)).scenario.goal
    assert Subject(load_vehicle("compact"), "automatic").site(Trial("angled", 0)).scenario.search
    assert len(list(ElementTree.parse(tmp_path / "junit.xml").iter("failure"))) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--runs", 0], "--runs must be from 1"),
        (["--ecu", "nativ"], "native"),
        (["--plant", "none"], "plant"),
        (["--ecu", "bus", "--jobs", 2], "one ECU"),
    ],
)
def test_bad_options_are_refused_before_the_folder_is_made(cli, tmp_path, options, cause):
    result = cli("assess", "compact", *options, "--out", tmp_path / "out")
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert cause in result.stderr


@pytest.mark.slow
def test_a_poor_lock_is_found_by_trying_and_the_command_resumes(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "car.toml").write_text(
        'based_on = "compact"\nmax_steer = 0.25\nsonar = []\ncreep_speed = 0\ndrive_delay = 0.25'
    )
    command = "assess", "car.toml", "--runs", 1, "--json"
    first = cli(*command)
    assert (first.returncode, json.loads(first.stdout)["best_change"]) == (1, "lock")
    again = cli(*command)
    assert again.stdout == first.stdout
    assert "resuming: 8 of 8 runs are done" in again.stderr

    failure = next(ElementTree.parse("assessment/junit.xml").iter("failure")).text
    repeated = cli(*shlex.split(failure[failure.index("cornu run") :])[1:], "--json")
    rows = (tmp_path / "assessment/results.jsonl").read_text().splitlines()[1:]
    [row] = (row for row in map(json.loads, rows) if row["key"] == "kerb 0")
    assert json.loads(repeated.stdout)["outcome"] == row["ending"]


def test_a_car_with_a_slow_brake_searches_slowly_enough_to_stop_for_someone():
    slow = Vehicle(drive_delay=0.7)
    street = draw_site(Layout("parallel", 1.25), slow, "right", False, Random(1)).scenario
    ahead = Person(x=street.start.x + 11, y=street.start.y, size=0.4)
    done = run(replace(street, people=(ahead,), traits=Traits(sonar_cycle=0.1)))
    [gap] = (check.value for check in done.verdict.checks if "person" in check.name)
    assert 0 < gap < 2
    assert 1 < done.truth.speed.max() < 1.4
