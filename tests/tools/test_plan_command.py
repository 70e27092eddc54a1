import json

import numpy as np
import pytest
from PIL import Image

from cornu.scenario import load_scenario
from support.scenes import OPEN_GROUND, write_scenario

SLOTS = [
    "parallel",
    "parallel-left",
    "parallel-tight",
    "perpendicular",
    "perpendicular-nose-in",
    "angled",
    "angled-reverse",
]


@pytest.mark.parametrize("name", SLOTS)
def test_each_builtin_slot_gets_a_plan_that_the_referee_passes(cli, referee, tmp_path, name):
    result = cli("plan", name, "--json")
    plan = json.loads(result.stdout)
    explicit = write_scenario(tmp_path, load_scenario(name).to_toml())
    judged = referee.judge_plan(referee.load_scenario(explicit), plan)
    assert (result.returncode, judged["faults"]) == (0, [])
    for key in "moves", "length", "seconds", "clearance":
        assert plan[key] == pytest.approx(judged[key], abs=2e-3)


def test_a_far_off_slot_is_planned_like_one_at_the_origin(cli, tmp_path):
    text = "[start]\nx = {0}\ny = {0}\n[goal]\nx = {1}\ny = {2}\n"
    near, far = (
        cli("plan", write_scenario(tmp_path, text.format(x, x + 12, x + 1.25)), "--json")
        for x in (0, 8.7e9)
    )
    assert json.loads(far.stdout)["segments"] == json.loads(near.stdout)["segments"]
    assert json.loads(far.stdout)["clearance"] is None


def test_the_text_lists_each_move_and_keeps_a_name_as_text(cli, tmp_path):
    path = write_scenario(tmp_path, 'name = "<b>[red]\\u001b"' + OPEN_GROUND)
    headline, move, _ = cli("plan", path).stdout.splitlines()
    assert headline == "<b>[red]?: 1 move, 12.00 m, 14.4 s"
    assert move.split()[:3] == ["1", "forward", "12.00"]


def test_a_slot_too_small_is_a_no_with_a_cause_and_a_picture(cli, tmp_path):
    path = write_scenario(tmp_path, 'name = "$x^$"\n[slot]\nlength = 4.0')
    result = cli("plan", path, "--json", "--plot", tmp_path / "scene.svg")
    assert (result.returncode, json.loads(result.stdout)["status"]) == (1, "goal-blocked")
    assert "no plan" in result.stderr
    assert "$x^$: no plan" in (tmp_path / "scene.svg").read_text()


def test_a_goal_deep_inside_an_obstacle_is_blocked(cli, tmp_path):
    block = "[[obstacle]]\npoints = [[6, -9], [30, -9], [30, 9], [6, 9]]"
    result = cli("plan", write_scenario(tmp_path, OPEN_GROUND + block), "--json")
    assert (result.returncode, json.loads(result.stdout)["status"]) == (1, "goal-blocked")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gone.toml"], "no such file"),
        (["parallel", "--planner", "geometrik"], "did you mean geometric"),
        (["parallel", "--plot", "plan.docx"], ".png"),
        (["parallel", "--vehicle", "referense"], "did you mean reference"),
    ],
)
def test_bad_input_is_one_line_and_status_two(cli, arguments, cause):
    result = cli("plan", *arguments)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_a_picture_shows_the_reverse_track_in_its_colour(cli, tmp_path):
    assert cli("plan", "parallel", "--plot", tmp_path / "new" / "plan.png").returncode == 0
    with Image.open(tmp_path / "new" / "plan.png") as picture:
        pixels = np.asarray(picture.convert("RGB"))
    assert (pixels == (0xD5, 0x5E, 0x00)).all(axis=2).sum() > 500


def test_a_post_shows_in_the_picture(cli, tmp_path):
    def outline_pixels(text):
        cli("plan", write_scenario(tmp_path, text), "--plot", tmp_path / "plan.png")
        with Image.open(tmp_path / "plan.png") as picture:
            return (np.asarray(picture.convert("RGB")) == (0x7B, 0x87, 0x94)).all(axis=2).sum()

    post = "[[obstacle]]\npoints = [[6, -2], [6, -2]]"
    assert outline_pixels(OPEN_GROUND + post) > outline_pixels(OPEN_GROUND) + 50


def test_an_animation_moves_the_car_back_and_into_the_row(cli, tmp_path):
    def middle_of_the_wheels(picture):
        return np.argwhere(np.asarray(picture.convert("L")) < 60).mean(axis=0)

    assert cli("plan", "parallel", "--plot", tmp_path / "plan.gif").returncode == 0
    with Image.open(tmp_path / "plan.gif") as animation:
        first = middle_of_the_wheels(animation)
        animation.seek(animation.n_frames - 1)
        down, right = middle_of_the_wheels(animation) - first
    assert down > 50
    assert right < -100
