"""The report's script, worked in headless Chromium as a reader would work it."""

import html
import json
import math
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from cornu.scenario import scenario_from_dict
from cornu_hil import run

READER = Path(__file__).parents[1] / "support" / "report_reader.js"
CATCH_ERRORS = "<script>const errors = []; onerror = (text) => errors.push(text);</script>"
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"]


@pytest.fixture(scope="module")
def parked():
    table = {
        "name": "</script><script>errors.push('a name ran')</script>",
        "start": {"x": 0, "y": 0},
        "goal": {"x": 7, "y": 1.5},
        "obstacle": {"points": [[0, -3], [9, -3]]},
        "person": {"x": 0, "y": 9, "at": 2, "until": 5},
    }
    return run(scenario_from_dict(table), ultrasonics=False)


@pytest.fixture(scope="module")
def seen(parked, tmp_path_factory):
    """What the page showed after each of the reader's actions."""
    if not (browser := shutil.which("chromium")):
        pytest.skip("needs chromium")
    folder = tmp_path_factory.mktemp("browser")
    page = parked.write(folder / "run") / "report.html"
    text = page.read_text(encoding="utf-8").replace("<title>", CATCH_ERRORS + "<title>", 1)
    page.write_text(f"{text}<script>{READER.read_text()}</script>", encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={folder}/profile"]
    command = [browser, *options, *OFFLINE, "--window-size=1100,900", "--dump-dom", page.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(html.unescape(re.search('<pre id="seen">(.*)</pre>', shown)[1]))


def assert_car_is_where_it_was(view, truth):
    true = [np.interp(view["time"], truth.time, column) for column in truth[1:5]]
    shown = [*view["car"][:2], math.radians(view["car"][2]), math.radians(view["wheel"])]
    assert shown == pytest.approx(true, abs=0.01)


def test_the_page_raises_no_error_runs_no_name_and_fetches_nothing(seen):
    assert (seen["errors"], seen["fetched"]) == ([], 0)


def test_it_plays_at_the_chosen_pace_to_the_end_and_pauses(seen, parked):
    assert seen["playing"]["button"] == "Pause"
    assert seen["playing"]["time"] == pytest.approx(1.0, abs=0.01)
    assert_car_is_where_it_was(seen["playing"], parked.truth)
    assert seen["paused"] == seen["playing"] | {"button": "Play"}
    assert seen["ended"]["button"] == "Play"
    assert seen["ended"]["readout"].endswith("parked")
    assert seen["ended"]["time"] == pytest.approx(parked.truth.time[-1], abs=0.01)


def test_a_press_on_the_time_line_or_a_chart_puts_the_car_there(seen, parked):
    truth = parked.truth
    assert seen["halfTime"]["time"] == pytest.approx(truth.time[-1] / 2, abs=0.03)
    assert seen["nudged"]["time"] == pytest.approx(seen["halfTime"]["time"] + 0.1, abs=0.011)
    travelled = np.interp(seen["quarterWay"]["time"], truth.time, truth.travelled)
    assert travelled == pytest.approx(truth.travelled[-1] / 4, abs=0.03)
    for view in ("halfTime", "quarterWay"):
        assert_car_is_where_it_was(seen[view], truth)


def test_each_time_in_the_table_of_states_leads_to_that_state(seen, parked):
    last_at = {f"{change.time:.2f} s": change.state for change in parked.trace.changes}
    assert {label: text.split(" · ")[-1] for label, text in seen["states"].items()} == last_at


def test_a_person_shows_only_while_they_are_there(seen):
    assert seen["people"] == {"1": 0, "3": 1, "6": 0}


def test_layers_and_the_axis_can_be_switched(seen):
    assert seen["layer"] == [True, False, True]
    assert seen["axes"] == [["distance"], ["time"]]
