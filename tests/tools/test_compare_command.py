import json
import tomllib

import pytest
from PIL import Image

from cornu.scenario import load_scenario
from support.scenes import OPEN_GROUND, write_scenario

PLANNERS = ["auto", "geometric", "seven-segment", "two-step", "restricted", "sinusoidal"]


def test_the_table_has_a_row_for_each_planner_and_says_why_one_declines(cli):
    result = cli("compare", "perpendicular")
    _, heading, *rows, reason = result.stdout.splitlines()
    assert result.returncode == 0
    assert heading.split()[:5] == ["planner", "moves", "length", "duration", "clearance"]
    assert [row.split()[:2] for row in rows] == [
        [name, "-" if name == "sinusoidal" else "1"] for name in PLANNERS
    ]
    assert reason.startswith("sinusoidal: ")
    assert "kerb" in reason


def test_the_figures_are_the_referees_and_the_best_has_the_fewest_moves(cli, referee):
    answer = json.loads(cli("compare", "vorobieva-2", "--json").stdout)
    scenario = tomllib.loads(load_scenario("vorobieva-2").to_toml())
    found = {each["planner"]: each for each in answer["planners"] if each["status"] == "found"}
    assert [each["planner"] for each in answer["planners"]] == PLANNERS
    for entry in found.values():
        verdict = referee.judge_plan(scenario, entry)
        for key in ("moves", "length", "seconds", "clearance", "standstill_steers"):
            assert entry[key] == pytest.approx(verdict[key], abs=2e-3)
    moves = [entry["moves"] for entry in found.values()]
    assert found[answer["best"]]["moves"] == min(moves) < max(moves)


def test_a_folder_gets_the_picture_and_the_figures(cli, tmp_path):
    scenario = write_scenario(tmp_path, f'name = "$5 \\u001b[2J"\n{OPEN_GROUND}')
    result = cli("compare", scenario, "--out", tmp_path / "out")
    assert result.returncode == 0
    assert "\x1b" not in result.stdout
    assert Image.open(tmp_path / "out" / "compare.png").width > 1000
    assert len(json.loads((tmp_path / "out" / "compare.json").read_text())["planners"]) == 6


def test_the_answer_is_no_if_no_planner_finds_a_way(cli, tmp_path):
    scenario = write_scenario(tmp_path, "[slot]\nlength = 4.0")
    result = cli("compare", scenario, "--json", "--plot", tmp_path / "none.svg")
    assert (result.returncode, json.loads(result.stdout)["best"]) == (1, None)
    assert (tmp_path / "none.svg").exists()


@pytest.mark.parametrize("words", [["parallel", "--plot", "moving.gif"], ["search-parallel"]])
def test_bad_input_is_one_line(cli, words):
    result = cli("compare", *words)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
