import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from support.skipping import missing_extra

SHARED = Path(__file__).resolve().parents[2] / "shared"
PASSED = os.environ.get("CORNU_PASSED")  # a file of the tests that have passed: each runs only once
CLI_ERRORS = pytest.StashKey[str]()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def settled(report, path, complaint):
    """A missing extra is a skip. But CI has every tool and file, so a skip there is a failure."""
    if report.failed and (extra := missing_extra(complaint)):
        report.outcome, report.longrepr = "skipped", (str(path), 1, f"needs the extra {extra}")
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    return settled(report, collector.path, report.longreprtext)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    complaint = f"{call.excinfo and call.excinfo.value}\n{item.stash.get(CLI_ERRORS, '')}"
    return settled((yield), item.path, complaint)


def pytest_collection_modifyitems(items):
    if PASSED and Path(PASSED).exists():
        passed = set(Path(PASSED).read_text().splitlines())
        items[:] = [item for item in items if item.nodeid not in passed]


def pytest_runtest_logreport(report):
    if PASSED and report.when == "call" and report.passed:
        with Path(PASSED).open("a") as file:
            print(report.nodeid, file=file)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside cases, real logs and the referee."""
    if not SHARED.is_dir():
        pytest.skip("needs the folder ../shared beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def referee(shared):
    spec = importlib.util.spec_from_file_location("referee", shared / "referee" / "referee.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def cli(monkeypatch, capsys, request):
    """Run the `cornu` command in this process; the result reads like subprocess.run's."""
    from cornu_cli.main import main

    def run(*arguments):
        words = ["cornu", *map(str, arguments)]
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        request.node.stash[CLI_ERRORS] = printed.err
        return subprocess.CompletedProcess(words, stop.value.code or 0, *printed)

    return run
