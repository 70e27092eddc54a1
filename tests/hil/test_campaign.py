import json
import os
import shlex
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from cornu.errors import BenchError
from cornu.scenario import Person, scenario_from_dict
from cornu.vehicle import Vehicle
from cornu_hil import Check, run
from cornu_hil.campaign.cases import Recipe
from cornu_hil.campaign.contacts import contacts_of
from cornu_hil.campaign.workers import Workers
from cornu_hil.world.faults import KINDS

SHORT_HOP = """
name = "<b>[red]"
start = { x = 0, y = 0, heading = 0 }
goal = { x = 0.6, y = 0, heading = 0 }
"""


@pytest.fixture
def hop(tmp_path):
    (tmp_path / "hop.toml").write_text(SHORT_HOP)
    return tmp_path / "hop.toml"


def rows_in(folder):
    rows = map(json.loads, (folder / "results.jsonl").read_text().splitlines()[1:])
    return sorted(rows, key=lambda row: row["number"])


def test_cases_vary_in_slot_start_mode_and_fault_but_follow_from_the_seed():
    recipe = Recipe(200, 7, Vehicle(), fault_share=0.8)
    cases = [recipe.case(number) for number in range(200)]
    assert cases[5] == Recipe(6, 7, Vehicle(), fault_share=0.8).case(5)
    assert len({case.scenario.name for case in cases}) == 6
    assert len({case.scenario.start for case in cases}) == 200
    assert {case.mode for case in cases} == {"assisted", "automatic"}
    assert {fault.name for case in cases for fault in case.faults} == set(KINDS)


def test_an_interrupted_campaign_resumes_to_the_same_results(cli, hop, tmp_path):
    out = tmp_path / "out"
    assert cli("campaign", hop, "--runs", 4, "--out", out).returncode == 0
    whole, lines = rows_in(out), (out / "results.jsonl").read_text().splitlines(keepends=True)
    (out / "results.jsonl").write_text("".join(lines[:3]) + lines[3][:25])
    resumed = cli("campaign", hop, "--runs", 4, "--out", out, "--json")
    assert "2 of 4 runs are done" in resumed.stderr
    assert json.loads(resumed.stdout)["parked"] == 4
    assert rows_in(out) == whole

    refused = cli("campaign", hop, "--runs", 4, "--out", out, "--seed", 1)
    assert (refused.returncode, rows_in(out)) == (2, whole)
    assert "other settings" in refused.stderr


def test_each_failure_comes_with_a_command_that_repeats_it(cli, hop, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hop.write_text(SHORT_HOP + 'fault = [{ name = "epas-fault", at = 2, expect = "parked" }]')
    assert cli("campaign", hop, "--runs", 1, "--jobs", 1).returncode == 1
    [failure] = ElementTree.parse("campaign/junit.xml").iter("failure")
    page = (tmp_path / "campaign/report.html").read_text()
    assert failure.text in page
    assert "&lt;b&gt;[red]" in page
    assert "<b>[red]" not in page
    repeated = cli(*shlex.split(failure.text)[1:])
    assert repeated.returncode == 1
    assert failure.get("message") in repeated.stdout


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results(cli, hop, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=1, **local) as cluster:
        address = cluster.scheduler_address
        assert (
            cli(
                "campaign", hop, "--runs", 3, "--out", tmp_path / "far", "--scheduler", address
            ).returncode
            == 0
        )
    cli("campaign", hop, "--runs", 3, "--out", tmp_path / "near")
    assert rows_in(tmp_path / "far") == rows_in(tmp_path / "near")


def test_a_worker_that_dies_is_named_as_the_cause():
    class Fatal:
        def __reduce__(self):
            return os._exit, (1,)  # as the worker unpickles it

    with pytest.raises(BenchError, match="a worker process died"), Workers(1, None) as workers:
        list(workers.map(str, [Fatal()]))


def test_searches_and_people_come_in_the_shares_asked_for():
    recipe = Recipe(200, 0, Vehicle(), people_share=0.5, search_share=0.25)
    cases = [recipe.case(number) for number in range(200)]
    assert 80 < sum(case.has_people for case in cases) < 120
    assert 35 < sum(case.scenario.search is not None for case in cases) < 65


def test_a_failure_among_drawn_people_keeps_them_in_its_scenario(cli, hop, tmp_path):
    hop.write_text(SHORT_HOP + 'fault = [{ name = "epas-fault", at = 2, expect = "no-plan" }]')
    cli("campaign", hop, "--runs", 1, "--people", 1, "--jobs", 1, "--out", tmp_path)
    [row] = rows_in(tmp_path)
    assert (tmp_path / "failures/0.toml").read_text().count("[[person]]") == len(row["people"]) > 0


def straight_on(**tables):
    return scenario_from_dict({"start": {"x": 0, "y": 0}, "goal": {"x": 4, "y": 0}} | tables)


def test_someone_whom_no_sensor_heard_could_not_be_avoided():
    deaf = run(straight_on(person={"x": 5.5, "y": 0}), ultrasonics=False)
    [contact] = contacts_of(deaf)
    assert (contact["touched"], contact["avoidable"]) == ("a person", False)
    assert contact["cause"] == "standing at the front bumper, never heard"

    class Ignored:
        """The same person, had a sensor heard them all along."""

        person, radius, track = Person(x=5.5, y=0), 0.25, deaf.pedestrians[0].track
        echoes = [(0.06 * ping, 2) for ping in range(100)]  # noqa: RUF012

    assert contacts_of(replace(deaf, pedestrians=[Ignored()]))[0]["avoidable"]


def test_a_fault_excuses_a_contact_only_once_the_ecu_has_stopped_for_it():
    stopped = run(straight_on(), faults=["epas-fault@4"])

    def touching(time):
        checks = (*stopped.verdict.checks, Check("clearance", False, 0.0, time=time))
        return contacts_of(replace(stopped, verdict=replace(stopped.verdict, checks=checks)))[0]

    assert touching(3.9)["avoidable"]
    assert not touching(4.3)["avoidable"]
    assert touching(4.3)["cause"].startswith("epas-fault")
