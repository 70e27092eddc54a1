"""The mistakes that any command can meet: one line, status 2, and nothing left behind."""

import errno
import io
import json
import sys

import pytest

import cornu_hil
from cornu.errors import InputError
from cornu.files.atomic import filling

TOO_LONG = "a" * 300


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("mine")
    (tmp_path / "foreign.log").write_text("(0.0) can0 7AB#00\n")
    (tmp_path / "snail.toml").write_text("max_speed = 0.001\nmin_speed = 0\n")
    (tmp_path / "unbound.toml").write_text('dbc = "absent.dbc"\n')
    return tmp_path


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("plan", "cornu plan --help"),
        ("plann parallel", "plann"),
        ("run parallel --seed many", "--seed"),
        ("run parallel --out taken", "taken: is a file"),
        ("run parallel --out taken/below", "taken is not a folder"),
        ("replay foreign.log --out taken", "taken: is a file"),
        ("compare parallel --out taken", "taken: is a file"),
        ("plan parallel --plot taken/plan.png", "taken is not a folder"),
        ("plan parallel --vehicle snail.toml", "max_speed"),
        ("run parallel --dbc-dir absent", "no such folder"),
        ("run parallel --dbc-dir taken", "is a file"),
        ("run parallel --speed-from bus.log --out .", "would replace it"),
        ("replay foreign.log --ecu bus", "none of its frames is an input"),
        ("campaign --vehicle unbound.toml", "absent.dbc"),
        pytest.param(f"inspect {TOO_LONG}.dbc", "too long", id="overlong name"),
    ],
)
def test_a_mistake_gets_one_line_and_one_json_object(cli, folder, command, cause):
    before = set(folder.iterdir())
    done = cli(*command.split(), "--json")
    assert done.returncode == 2
    assert cause in done.stderr
    assert done.stderr == f"cornu: {json.loads(done.stdout)['error']}\n"
    assert set(folder.iterdir()) == before


def test_a_file_name_cannot_steer_the_terminal(cli):
    assert cli("plan", "\x1b[2J\n.toml").stderr.startswith("cornu: ?[2J?.toml: no such file")


def test_no_arguments_show_the_commands(cli):
    assert "replay" in cli().stdout


def test_a_terminal_without_unicode_gets_its_answer(cli, folder, monkeypatch):
    (folder / "schräg.toml").write_text('[slot]\nkind = "angled"\n')
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert cli("plan", "schräg.toml").returncode == 0
    sys.stdout.seek(0)
    assert sys.stdout.read().startswith("schr?g: ")


def test_a_recording_of_over_four_hours_is_refused(folder):
    lines = (f"({1000 * n}.000000) can0 7AB#00\n" for n in range(3000))
    (folder / "long.log").write_text("".join(lines))
    with pytest.raises(InputError, match="at most 4 hours"):
        cornu_hil.replay("long.log", rig="bus")


def test_a_folder_takes_all_of_its_new_files_or_none(folder):
    (folder / "blocked").mkdir()
    before = set(folder.iterdir())
    with pytest.raises(InputError, match="blocked: is a folder"), filling(folder) as scratch:
        (scratch / "taken").write_text("new")
        (scratch / "blocked").write_text("new")
    assert set(folder.iterdir()) == before
    assert (folder / "taken").read_text() == "mine"


@pytest.mark.parametrize(
    ("command", "last"),
    [("compare parallel", "compare.json"), ("build simulink", "cornu_sfunction.c")],
)
def test_a_command_that_cannot_write_one_file_writes_none(cli, folder, command, last):
    (folder / "out" / last).mkdir(parents=True)
    assert cli(*command.split(), "--out", "out").returncode == 2
    assert [path.name for path in (folder / "out").iterdir()] == [last]


def test_a_full_disk_behind_standard_output_gets_one_line(cli, monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full())
    done = cli("plan", "parallel", "--json")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_a_folder_keeps_the_files_that_were_read(folder):
    with filling(folder, keep=["./taken"]) as scratch:
        (scratch / "taken").write_text("new")
        (scratch / "other").write_text("new")
    assert [(folder / name).read_text() for name in ("taken", "other")] == ["mine", "new"]


def test_a_run_never_writes_over_its_own_scenario_or_vehicle(cli, folder):
    typed = {
        "scenario.toml": '# my street\nvehicle = "vehicle.toml"\n[slot]\nkind = "parallel"\n',
        "vehicle.toml": "# my car\nlength = 4.1\n",
    }
    for name, text in typed.items():
        (folder / name).write_text(text)
    assert cli("run", "scenario.toml", "--out", ".").returncode == 0
    assert {name: (folder / name).read_text() for name in typed} == typed
    assert (folder / "verdict.json").is_file()
