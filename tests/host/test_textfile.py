import math
import os
from typing import Literal

import pytest

from cornu.errors import InputError
from cornu.files.schema import Angle, Table, validate
from cornu.files.text import read_text, read_toml

TEXT = 'name = "Škoda, 90° à gauche"\n\n[start]\nx = 1.5\n'


class Start(Table):
    x: float
    heading: Angle | None = None
    side: Literal["left", "right"] = "left"


class Scene(Table):
    start: Start
    names: dict[str, int] | None = None


def scene(**start):
    return validate(Scene, {"start": start}, "scene.toml")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "größe.toml"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_toml(path) == {"name": "Škoda, 90° à gauche", "start": {"x": 1.5}}


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("x = 1,5", "decimals with a point"),
        ("x = .5", "each side"),
        ("x = 4.2 m", "leave out the unit"),
        ("x = left", "in quotes"),
        ("x = “left”", "straight quotes"),
        ("x = TRUE", "lower case"),
        (r'x = "C:\cars"', "single quotes"),
        ("a = 2", "twice"),
    ],
)
def test_a_typing_slip_is_named_with_its_line_and_remedy(tmp_path, line, remedy):
    path = tmp_path / "car.toml"
    path.write_text(f"a = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"car.toml: line 2: .*{remedy}"):
        read_toml(path)


def test_what_is_no_text_file_is_refused_with_the_cause(tmp_path):
    (tmp_path / "picture").write_bytes(b"\x89PNG\0\0\0\rIHDR")
    (tmp_path / "long").write_text("x" * 101)
    os.mkfifo(tmp_path / "pipe")
    causes = {
        "picture": "not a text",
        "long": "limit",
        "pipe": "pipe",
        ".": "folder",
        "no": "no such",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, max_bytes=100)


def test_keys_and_choices_may_have_any_case_but_the_users_names_keep_theirs():
    table = {"START": {"X": 1, "Side": "RIGHT"}, "Names": {"WheelSpeeds": 1}}
    read = validate(Scene, table, "scene.toml")
    assert (read.start.x, read.start.side, read.names) == (1, "right", {"WheelSpeeds": 1})


def test_an_angle_may_be_given_in_degrees():
    assert scene(x=0, heading_deg=90).start.heading == pytest.approx(math.pi / 2)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"x": 0, "haeding": 1}, "start: unknown key 'haeding'; did you mean heading"),
        ({"x_deg": 0}, "unknown key 'x_deg'"),
        ({}, "start.x is missing"),
        ({"x": math.nan}, "start.x must be a finite number"),
        ({"x": True}, "x must be a number"),
        ({"x": 0, "X": 1}, "twice"),
        ({"x": 0, "heading": 1, "heading_deg": 1}, "keep one"),
        ({"x": 0, "heading_deg": math.inf}, "finite number of degrees"),
        ({"x": 0, "side": "up"}, "start.side must be 'left' or 'right', not 'up'"),
    ],
)
def test_a_wrong_table_is_refused_with_its_key(start, message):
    with pytest.raises(InputError, match=f"scene.toml: .*{message}"):
        scene(**start)
