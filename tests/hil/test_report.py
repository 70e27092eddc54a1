import json
import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import cornu
import cornu_hil
from cornu.recordings import write_log
from cornu_hil.report.chart import Axis, Chart, Series
from support.recorded_run import good_run


class Page(HTMLParser):
    def __init__(self, result, folder):
        super().__init__()
        result.write(folder)
        self.source = (folder / "report.html").read_text(encoding="utf-8")
        self.elements, self.texts = [], []
        self.feed(self.source)
        self.data = json.loads(re.search(r'id="data">(.*?)</script>', self.source)[1])

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text.strip())

    def lines(self, style):
        return [
            each["d"] for _, each in self.elements if each.get("class") == style and "d" in each
        ]


def test_a_report_needs_no_other_file_and_lists_every_check_and_state(tmp_path):
    run = good_run()
    page = Page(run, tmp_path)
    links = {each.get(key) for _, each in page.elements for key in ("src", "href")}
    assert links == {None, "data:,"}
    assert not re.search(r"url\(|@import|https?:|\bnan\b", page.source)
    names = {check.name for check in run.verdict.checks} | {c.state for c in run.trace.changes}
    assert names | {"Passed"} <= set(page.texts)
    assert all(page.lines(style) for style in ("planned", "commanded", "actual"))


def test_the_animation_ends_where_the_car_did(tmp_path):
    run = good_run()
    motion = Page(run, tmp_path).data["motion"]
    end = run.scenario.start.compose(cornu.Pose(*(motion[key][-1] for key in cornu.Pose._fields)))
    assert end == pytest.approx(run.truth.end, abs=1e-3)


@pytest.mark.parametrize("name", ["<b>[red]", '</title></script><img src="x">{{ 7 * 7 }}'])
def test_a_scenarios_name_stays_text(tmp_path, name):
    run = good_run()
    plain = Page(run, tmp_path)
    page = Page(replace(run, scenario=replace(run.scenario, name=name)), tmp_path)
    assert name in page.texts
    assert page.elements == plain.elements


def test_a_run_that_never_moved_has_a_report_too(tmp_path):
    run = cornu_hil.run(cornu.scenario_from_dict({"slot": {"length": 4.0}}))
    page = Page(run, tmp_path)
    assert "Failed" in page.texts
    assert "over distance" not in page.texts


def test_a_failed_replay_shows_both_commands_and_marks_the_place(tmp_path):
    write_log(tmp_path / "bus.log", good_run().frames)
    replay = cornu_hil.replay(tmp_path / "bus.log", cornu.Vehicle(wheelbase=2.8))
    page = Page(replay, tmp_path)
    assert "Failed" in page.texts
    assert page.lines("recorded") and page.lines("recorded") != page.lines("commanded")
    marks = {each["title"] for _, each in page.elements if each.get("class") == "mark"}
    assert "failed: commands match the recording" in marks


def test_a_replay_without_a_manoeuvre_says_what_little_it_checked(tmp_path):
    write_log(tmp_path / "bus.log", [frame for frame in good_run().frames if frame.seconds < 0.4])
    page = Page(cornu_hil.replay(tmp_path / "bus.log"), tmp_path)
    assert any("no manoeuvre" in text for text in page.texts)
    assert not page.lines("commanded")


def test_a_long_line_is_thinned_but_keeps_its_spike():
    time, values = np.linspace(0, 100, 100_001), np.zeros(100_001)
    values[33_330] = 1.0
    series = Series("", "", time, values)
    path = Chart("", "", [series], 1.0).svg_path(series, Axis("time", "s", time, time))
    points = np.array(re.findall(r"([\d.]+) ([\d.]+)", path), dtype=float)
    assert len(points) < 1300
    assert points[points[:, 1].argmin()] == pytest.approx((33.33, 5.4))


def test_a_run_writes_all_of_its_files_or_none(tmp_path):
    (tmp_path / "verdict.json").mkdir()
    with pytest.raises(cornu.InputError, match="is a folder"):
        good_run().write(tmp_path)
    assert [each.name for each in tmp_path.iterdir()] == ["verdict.json"]
