"""Users' own plants, in Python and in an FMU: they park, or get one line that names them."""

import json
import math
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pytest

from cornu import BenchError, CornuError, Vehicle, load_scenario
from cornu_hil import PlantSetup, PlantState, Requests, run
from cornu_hil.world.plants import make_plant

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "plant.py"
SETUP = PlantSetup(Vehicle())
BROKEN = """
from cornu_hil import PlantState

class Raises:
    def __init__(self, setup):
        self.time = 0.0

    def step(self, requests, seconds):
        self.time += seconds
        return self.go_wrong() if self.time > 0.505 else PlantState()

    def go_wrong(self):
        raise ValueError("the solver\\ngave up")

class Nan(Raises):
    def go_wrong(self):
        return PlantState(heading=float("nan"))
"""
COMPLAINTS = {
    "broken.py:Raises": "plant broken.py:Raises failed at 0.50 s:"
    " ValueError: the solver gave up (broken.py, line 13)",
    "broken.py:Nan": "plant broken.py:Nan failed at 0.50 s: its heading is nan",
    "lacking.fmu": "plant lacking.fmu: it lacks the output heading",
}


def build_fmu(folder, *edits):
    """The example, by its documented command, after replacing some of its text."""
    sources = shutil.copytree(ROOT / "examples" / "fmu_plant", folder / "sources")
    for name, old, new in edits:
        text = (sources / name).read_text()
        assert old in text
        (sources / name).write_text(text.replace(old, new))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["build.py", str(folder / "bicycle.fmu")])
        runpy.run_path(str(sources / "build.py"))
    return folder / "bicycle.fmu"


@pytest.fixture(scope="module")
def fmu(tmp_path_factory):
    return build_fmu(tmp_path_factory.mktemp("fmu"))


def redescribed(fmu, file, *replacements):
    with zipfile.ZipFile(fmu) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            for old, new in replacements if name.endswith(".xml") else ():
                data, count = re.subn(old.encode(), new.encode(), data)
                assert count
            target.writestr(name, data)
    return file


@pytest.fixture(params=COMPLAINTS)
def broken(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("broken.py").write_text(BROKEN)
    if request.param.endswith(".fmu"):
        redescribed(request.getfixturevalue("fmu"), request.param, ('"heading"', '"yaw"'))
    return request.param


def returning(*states):
    class Scripted:
        def __init__(self, setup):
            self.states = iter(states)

        def step(self, requests, seconds):
            return next(self.states)

    return make_plant(Scripted, SETUP)


def assert_parks_with_a_report(cli, plant, out, *options):
    assert cli("run", "parallel", "--plant", plant, "--out", out, *options).returncode == 0
    assert json.loads((out / "verdict.json").read_text())["outcome"] == "parked"
    report = (out / "report.html").read_text(encoding="utf-8")
    assert str(plant) in report
    assert "a plant of your own" in report
    assert (out / "truth.csv").read_text().count("\n") > 1000


def test_the_example_parks_and_its_log_drives_the_manuals_loop(cli, tmp_path, monkeypatch):
    assert len(EXAMPLE.read_text().splitlines()) <= 50
    monkeypatch.chdir(tmp_path)
    assert_parks_with_a_report(cli, f"{EXAMPLE}:Bicycle", Path("out/bicycle"))
    Path("dbc").symlink_to(ROOT / "dbc")
    page = (ROOT / "docs" / "plants.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    scenario = load_scenario("parallel")
    goal = scenario.start.relative(scenario.goal)
    assert names["ecu"].summary().pose.y == pytest.approx(goal[1], abs=0.03)


def test_the_example_fmu_is_valid_and_parks(cli, fmu, tmp_path):
    from fmpy.validation import validate_fmu

    assert validate_fmu(str(fmu)) == []
    assert_parks_with_a_report(cli, fmu, tmp_path, "--mode", "assisted")


def test_an_fmu_takes_the_vehicles_dimensions(fmu):
    vehicle = Vehicle(length=3.6, wheelbase=2.2, steering_ratio=18)
    assert run(load_scenario("angled", vehicle), plant=fmu).verdict.passed


def test_faults_act_on_a_users_plant_too():
    done = run("parallel", plant=runpy.run_path(str(EXAMPLE))["Bicycle"], faults=["epas-stuck@3"])
    assert (done.verdict.passed, done.verdict.reason) == (True, "steering-not-following")


def test_a_broken_plant_is_named_in_python(broken):
    with pytest.raises(CornuError) as refusal:
        run("parallel", plant=broken)
    assert str(refusal.value) == COMPLAINTS[broken]


def test_a_broken_plant_is_named_by_run_which_writes_nothing(broken, cli):
    result = cli("run", "parallel", "--plant", broken, "--out", "out")
    assert (result.returncode, result.stderr) == (2, f"cornu: {COMPLAINTS[broken]}\n")
    assert not list(Path().glob("out/*"))


def test_a_broken_plant_is_named_by_campaign(broken, cli):
    result = cli("campaign", "parallel", "--plant", broken, "--runs", 2, "--jobs", 1)
    assert result.returncode == 2
    assert result.stderr.splitlines()[-1] == f"cornu: {COMPLAINTS[broken]}"
    assert "Traceback" not in result.stderr


@pytest.mark.slow
def test_a_broken_plant_is_named_by_pytest(broken):
    Path("test_mine.py").write_text("def test_parks(bench):\n    bench.run('parallel')\n")
    command = [sys.executable, "-m", "pytest", f"--cornu-plant={broken}", "--tb=line"]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    assert COMPLAINTS[broken] in output
    assert "1 failed" in output


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ((0.0, 0.0, 0.0), "step returned tuple, not a PlantState"),
        (PlantState(x=None), "its x is 'None', not a number"),
        (PlantState(speed=math.inf), "its speed is inf"),
        (PlantState(speed=500), "its speed is 500 m/s"),
        (PlantState(yaw_rate=1e300), "its yaw_rate is 1e+300"),
        (PlantState(steer=30), "its steer is 30; that is the road wheels' radians"),
        (PlantState(x=5), "it jumps by 5 m in one step"),
        (PlantState(gear="D"), "its gear is 'D', not one of park, reverse, neutral, drive"),
        (PlantState(wheel_travel=(0, 0)), "its wheel_travel is '(0, 0)', not four numbers"),
        (PlantState(wheel_travel=(0, 0, 0, math.nan)), "its wheel_travel is nan"),
    ],
)
def test_a_state_that_no_car_has_is_refused(state, cause):
    plant = returning(PlantState(), state)
    plant.step(Requests(), 0.01)
    with pytest.raises(BenchError) as refusal:
        plant.step(Requests(), 0.01)
    assert str(refusal.value) == f"plant Scripted failed at 0.01 s: {cause}"


def test_a_plant_must_start_with_its_rear_axle_at_the_origin():
    with pytest.raises(BenchError, match=r"begin at 1\.3, 0, 0; they are the rear axle's middle"):
        returning(PlantState(x=1.3)).step(Requests(), 0.01)


def test_numpys_numbers_will_do_and_a_speed_that_dies_away_counts_as_standing():
    plant = returning(PlantState(speed=np.float32(1e-5), wheel_travel=np.ones(4)))
    assert plant.step(Requests(), 0.01) == PlantState(wheel_travel=(1.0, 1.0, 1.0, 1.0))


def test_a_plant_is_closed_after_a_failure_without_hiding_it():
    closed = []

    class Fragile:
        def __init__(self, setup):
            pass

        def step(self, requests, seconds):
            sys.exit("licence expired")

        def close(self):
            closed.append(True)
            raise OSError

    with pytest.raises(BenchError, match=r"Fragile failed at 0\.00 s: SystemExit: licence expired"):
        run("parallel", plant=Fragile)
    assert closed


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("mujoko", "did you mean mujoco"),
        ("mine.py", "name its class too"),
        ("absent.py:Car", "absent.py:Car: no such file"),
        ("absent:Car", "absent:Car cannot be loaded: ModuleNotFoundError"),
        ("mine.py:Car", "mine.py:Car cannot be loaded: SyntaxError"),
        ("math:Car", "math has no class 'Car'"),
        ("math:floor", "math:floor cannot be made: TypeError"),
        (object(), "give its class"),
    ],
)
def test_a_plant_that_cannot_be_had_says_why(choice, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("class Car(")
    with pytest.raises(CornuError, match=cause):
        make_plant(choice, SETUP)


def test_a_file_finds_its_neighbours_and_is_read_again_when_edited(tmp_path):
    (tmp_path / "my_base_car.py").write_text(EXAMPLE.read_text())
    choice = f"{tmp_path / 'car.py'}:Car"
    (tmp_path / "car.py").write_text("from my_base_car import Bicycle as Car")
    assert make_plant(choice, SETUP).step(Requests(), 0.01) == PlantState()
    (tmp_path / "car.py").write_text("")
    with pytest.raises(CornuError, match="has no class"):
        make_plant(choice, SETUP)


def test_an_fmus_names_may_be_spelt_otherwise_and_its_units_are_converted(fmu, tmp_path):
    def after_a_second(file):
        plant = make_plant(file, SETUP)
        state = [plant.step(Requests(None, "drive", 0.5, 0.0), 0.01) for _ in range(100)][-1]
        plant.close()
        return state

    in_kmh = r'"speed_request"(.*\s*<Real)', r'"Car.SpeedRequest"\1 unit="km/h"'
    other = after_a_second(redescribed(fmu, tmp_path / "other.fmu", in_kmh))
    assert other.x == pytest.approx(3.6 * after_a_second(fmu).x)
    assert other.x > 1


@pytest.mark.parametrize(
    ("replacements", "cause"),
    [
        ([('"speed_request"', '"v"')], "it lacks the input speed_request"),
        ([('"speed_request"', '"a.speed_request"'), ('"brake_', '"b.speed_')], "could both be"),
        ([("<CoSimulation", "<ModelExchange")], "co-simulation"),
        ([("</fmiModelDescription>", "")], "not an FMU"),
        ([('modelIdentifier="bicycle"', 'modelIdentifier="other"')], "cannot be made: "),
    ],
)
def test_an_fmu_that_cannot_serve_says_why(fmu, tmp_path, replacements, cause):
    here = Path.cwd()
    with pytest.raises(CornuError, match=rf"plant .*car\.fmu.*{cause}"):
        make_plant(redescribed(fmu, tmp_path / "car.fmu", *replacements), SETUP)
    assert Path.cwd() == here


def test_an_fmu_is_not_left_deaf_to_the_accelerator_or_the_starting_angle(fmu):
    plant = make_plant(fmu, SETUP)
    with pytest.raises(BenchError, match="lacks the input accelerator_request"):
        plant.step(Requests(accelerator=0.1), 0.01)
    plant.close()
    with pytest.raises(BenchError, match="lacks the parameter start_steer"):
        make_plant(fmu, SETUP._replace(steer=0.2))


def test_a_failing_fmu_is_quoted_and_leaves_no_files(tmp_path, monkeypatch, capsys):
    complain = 'logger(NULL, "plant", fmi2Error, "", "stiff at %.1f s", time); return fmi2Error;'
    file = build_fmu(
        tmp_path,
        ("bicycle.c", "#define BRAKING", "static fmi2CallbackLogger logger;\n#define BRAKING"),
        ("bicycle.c", "double *car = calloc", "logger = callbacks->logger; double *car = calloc"),
        ("bicycle.c", "const double error", f"if (time > 0.295) {{ {complain} }} double error"),
    )
    capsys.readouterr()
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    with pytest.raises(BenchError, match=r"failed at 0\.30 s: fmi2DoStep .*: stiff at 0\.3 s$"):
        run("parallel", plant=file)
    assert not list((tmp_path / "temp").iterdir())
    assert not capsys.readouterr().out
