import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cornu
import cornu_hil

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("plan.py", r"6\.6 m: moves 1, .*4\.3 m: no plan"),
        ("run.py", r"PASSED: parked.*top speed 0\."),
        ("replay.py", r"2\.58 m: passed.*2\.8 m: failed.*commands match the recording"),
    ],
)
def test_an_example_prints_what_it_promises(name, expected, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / name))
    assert re.search(expected, capsys.readouterr().out, re.DOTALL)


@pytest.mark.slow
def test_the_example_bench_tests_pass(tmp_path):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", ROOT / "examples"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "2 passed" in result.stdout


def test_the_manuals_scenarios_can_be_planned():
    page = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert blocks
    for block in blocks:
        assert cornu.plan(cornu.scenario_from_dict(tomllib.loads(block))).path.moves >= 1


def test_every_public_name_exists_and_is_in_the_manual():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for package in cornu, cornu_hil:
        for name in package.__all__:
            assert getattr(package, name).__name__ == name
            assert re.search(rf"`{name}\b", page), name
