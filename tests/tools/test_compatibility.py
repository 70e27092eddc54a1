"""Programs written against the first release still work, and the files that it wrote still open.

Everything in fixtures/version1/release came from that release, and is never made again.
"""

import copy
import json
import lzma
import shutil
import subprocess
import tomllib
from pathlib import Path

import cantools
import pytest

import cornu
import cornu_hil
from cornu.targets.process import NATIVE
from cornu.targets.toolchain import core_sources
from cornu_hil.rigs.native import NativeRig
from support import surface

ROOT = Path(__file__).parents[2]
RELEASE = ROOT / "tests" / "fixtures" / "version1" / "release"
RELEASED = json.loads((RELEASE / "surface.json").read_text())
VEHICLE = RELEASE / "vehicle.toml"


@pytest.fixture(scope="module")
def current():
    return surface.describe(ROOT)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    file = tmp_path_factory.mktemp("release") / "bus.log"
    file.write_bytes(lzma.decompress((RELEASE / "bus.log.xz").read_bytes()))
    return file


def stored(name):
    text = (RELEASE / name).read_text()
    return tomllib.loads(text) if name.endswith(".toml") else json.loads(text)


def lost(old, new, values=True, path=""):
    """The keys of `old` that `new` lacks, or has with another value."""
    if isinstance(old, dict):
        for key in old:
            if key in new:
                yield from lost(old[key], new[key], values, f"{path}.{key}")
            else:
                yield f"{path}.{key}"
    elif isinstance(old, list) and (len(old) == len(new) or not values):
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from lost(*pair, values, f"{path}[{index}]")
    elif values and old != new:
        yield path


@pytest.mark.parametrize("part", RELEASED)
def test_the_released_surface_is_still_there(current, part):
    assert list(surface.breaks(RELEASED[part], current[part])) == []


NEW = ["new", "POSITIONAL_OR_KEYWORD", "0"]


@pytest.mark.parametrize(
    ("name", "key", "change", "is_break"),
    [
        ("cornu.plan", "parameters", lambda rows: [*rows, NEW], False),
        ("cornu.plan", "parameters", lambda rows: [rows[0], NEW, rows[1]], True),
        ("cornu.plan", "parameters", lambda rows: [*rows, [*NEW[:2], "required"]], True),
        ("cornu.plan", "parameters", lambda rows: [rows[0], [*rows[1][:2], "'other'"]], True),
        ("cornu_hil.run", "parameters", lambda rows: [rows[0], *rows[:0:-1]], False),
        ("cornu.Plan", "members", lambda names: [*names, "new"], False),
        ("cornu.Plan", "members", lambda names: names[1:], True),
        ("cornu.Pose", "unpacks_to", lambda names: f"{names} z", True),
        ("run", "parameters", lambda rows: [*rows, ["--new", "flag", "False"]], False),
        ("run", "parameters", lambda rows: rows[:-1], True),
        ("EcuStatus.State", "values", lambda values: [*values, "15 new"], False),
        ("EcuStatus.State", "values", lambda values: ["0 other", *values[1:]], True),
        ("EcuStatus.State", "layout", lambda layout: f"1{layout}", True),
    ],
)
def test_an_addition_is_told_from_a_break(name, key, change, is_break):
    old = next(part for part in RELEASED.values() if name in part)
    new = copy.deepcopy(old)
    new[name][key] = change(new[name][key])
    assert any(surface.breaks(old, new)) == is_break


def test_a_c_program_builds_against_the_public_headers_alone_and_runs(log, tmp_path):
    program, objects = tmp_path / "program", NATIVE.objects(core_sources())
    strictly = "-std=c99", "-Wall", "-Werror", f"-I{ROOT / 'firmware' / 'include'}"
    NATIVE.run("gcc", *strictly, RELEASE / "program.c", *objects, "-lm", "-o", program)
    messages = cantools.database.load_file(ROOT / "dbc" / "cornu.dbc").messages
    ecus_own = {message.frame_id for message in messages if "CORNU" in message.senders}
    lines = []
    for line in log.read_text().splitlines():
        stamp, _, frame = line.split()[:3]
        identifier, data = frame.split("#")
        micros = round(float(stamp.strip("()")) * 1e6)
        if micros < 3_000_000 and int(identifier, 16) not in ecus_own:
            payload = bytes.fromhex(data)
            lines.append(f"{micros:x} {identifier} {len(payload):x} {payload.hex(' ')}")
    command = [program, RELEASE / "cornu.cfg"]
    done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("", 0)


@pytest.mark.parametrize("file", ["vehicle.toml", "typed-vehicle.toml"])
def test_its_vehicle_files_mean_what_they_did(file):
    assert not list(lost(stored("vehicle.toml"), cornu.load_vehicle(RELEASE / file).to_table()))


@pytest.mark.parametrize("file", ["scenario.toml", "search.toml"])
def test_its_scenarios_open_whole(file):
    again = tomllib.loads(cornu.load_scenario(RELEASE / file).to_toml())
    assert not list(lost(stored(file), again))


def test_its_plan_is_made_of_todays_segments_and_has_no_key_that_todays_lacks(cli):
    old = stored("plan.json")
    assert [list(cornu.Segment(**each)) for each in old["segments"]] == [
        list(each.values()) for each in old["segments"]
    ]
    new = json.loads(cli("plan", RELEASE / "scenario.toml", "--json").stdout)
    assert not list(lost(old, new, values=False))


def test_an_ecu_with_its_configuration_parks_and_the_verdict_keeps_its_keys():
    scenario = cornu.load_scenario(RELEASE / "scenario.toml")
    rig = NativeRig(scenario.vehicle)
    rig.ecu = cornu.Ecu((RELEASE / "cornu.cfg").read_bytes())
    verdict = cornu_hil.run(scenario, rig=rig).verdict
    assert (verdict.passed, verdict.outcome) == (True, "parked")
    assert not list(lost(stored("verdict.json"), json.loads(verdict.to_json()), values=False))


def test_its_recording_is_read_whole(cli, log):
    old = stored("inspect.json")
    new = json.loads(cli("inspect", log, "--vehicle", VEHICLE, "--json").stdout)
    assert not list(lost(old, new, values=False))
    assert (new["frames"], new["duration"]) == (old["frames"], old["duration"])
    assert new["reverse_distance"] == pytest.approx(old["reverse_distance"], rel=0.01)


def test_its_recording_replays_with_the_plan_that_it_holds(log):
    recorded = cornu_hil.replay(log, VEHICLE).recorded
    assert (recorded.state, recorded.moves) == ("parked", 1)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("results-random.jsonl", []),
        ("results-angled.jsonl", ["angled", "--vehicle", VEHICLE, "--seed", 7, "--faults", 0.5]),
    ],
)
def test_its_campaigns_resume(cli, tmp_path, file, options):
    journal = Path(shutil.copy(RELEASE / file, tmp_path / "results.jsonl"))
    old = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    runs = len(old) + 1
    result = cli("campaign", *options, "--runs", runs, "--jobs", 1, "--out", tmp_path, "--json")
    assert f"resuming: {len(old)} of {runs} runs are done" in result.stderr
    new = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    assert not list(lost(old, new[:-1]))
    assert json.loads(result.stdout)["runs"] == runs
