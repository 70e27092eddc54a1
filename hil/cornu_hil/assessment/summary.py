"""An assessment's findings, in words, as JSON, as JUnit XML and as a page."""

import json
import re
import shlex
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any

from cornu.files.atomic import write_text
from cornu_hil.assessment.changes import CHANGES
from cornu_hil.assessment.picture import draw
from cornu_hil.assessment.sites import scale_of
from cornu_hil.assessment.study import Findings, Tally
from cornu_hil.assessment.trials import (
    BAY,
    DRAWN_FOR,
    SLOT,
    TESTS,
    UNCHANGED,
    Outcome,
    Subject,
    Trial,
)
from cornu_hil.campaign.junit import JunitCase, junit_xml
from cornu_hil.report.content import vehicle_facts
from cornu_hil.report.page import template

MOST_LISTED = 10  # failures of each test that get a scenario file and a command


def summarise(findings: Findings) -> dict[str, Any]:
    subject = findings.subject
    return {
        "version": 1,
        "passed": findings.passed,
        "vehicle": subject.vehicle.name,
        "mode": subject.mode,
        "plant": subject.plant,
        "ecu": subject.rig.name,
        "scenes": "told" if subject.is_told else "searched",
        "tests": {name: _figures(tally) for name, tally in findings.tests.items()},
        "shortest_slot": _rounded(findings.tightest("kerb")),
        "narrowest_bay": _rounded(findings.tightest("perpendicular")),
        "changes": {name: _figures(tally) for name, tally in findings.changes.items()},
        "best_change": findings.best_change,
        "cause": findings.cause and CHANGES[findings.cause].cause,
        "advice": advice(findings),
    }


def describe(findings: Findings) -> list[str]:
    """For a terminal."""
    lines = [f"{'PASSED' if findings.passed else 'FAILED'}: {_headline(findings)}"]
    for name, tally in findings.tests.items():
        figures = _figures(tally)
        line = f"  {'ok  ' if tally.is_met else 'FAIL'}  {TESTS[name].title:31}"
        line += f"{tally.passed:4} of {tally.runs}"
        if figures["moves"] is not None:
            line += f", {figures['moves']:g} move{'s' * (figures['moves'] != 1)}"
            line += f", {figures['seconds']:.0f} s"
        lines.append(line + f", {tally.contacts} with contact" * bool(tally.contacts))
    for label, ladder in (("shortest slot", "kerb"), ("narrowest bay", "perpendicular")):
        size = findings.tightest(ladder)
        lines.append(f"{label}: {f'{size:.2f} m' if size else 'none of those tried'}")
    return [*lines, advice(findings)]


def advice(findings: Findings) -> str:
    best, unchanged = findings.best_change, findings.changes[UNCHANGED]
    if best is None:
        return "None of the changes to the car that were tried helps."
    change, tally = CHANGES[best], findings.changes[best]
    title = change.title[0].lower() + change.title[1:]
    gain = f"{tally.passed} of the {tally.runs} worst runs pass, against {unchanged.passed} without"
    if findings.cause:
        return f"The main cause of the failures is {change.cause}. With {title}, {gain}."
    if tally.passed > unchanged.passed:
        return f"What helps most is {title}: {gain}. So small a gain may be luck."
    return f"No change makes more runs pass. What saves most time is {title}."


def write_summaries(findings: Findings, folder: Path) -> None:
    """Write summary.json, junit.xml, report.html, and the scenarios of the first failures."""
    subject, summary = findings.subject, summarise(findings)
    failed = {
        name: [
            (trial, outcome, _repeat(subject, trial, folder))
            for trial, outcome in tally.ranked()[::-1][:MOST_LISTED]
            if not outcome.passed
        ]
        for name, tally in findings.tests.items()
    }
    cases = [
        JunitCase(
            TESTS[name].title,
            subject.vehicle.name,
            "" if tally.is_met else f"{tally.passed} of {tally.runs}, {tally.contacts} contacts",
            "\n".join(f"{'; '.join(each.failures)}: {line}" for _, each, line in failed[name]),
        )
        for name, tally in findings.tests.items()
    ]
    write_text(folder / "summary.json", json.dumps(summary, indent=2) + "\n")
    write_text(folder / "junit.xml", junit_xml("cornu assess", cases))
    page = template("assessment.html").render(
        findings=findings,
        summary=summary,
        headline=_headline(findings),
        tests=TESTS,
        changes=CHANGES,
        pictures={name: _pictures(subject, tally) for name, tally in findings.tests.items()},
        failed=failed,
        facts=vehicle_facts(subject.vehicle),
        drawn=[key for key in DRAWN_FOR if key not in subject.stated],
        scale=scale_of(subject.vehicle),
        slot=SLOT,
        bay=BAY,
        version=version("cornu"),
    )
    write_text(folder / "report.html", page)


def _headline(findings: Findings) -> str:
    met = sum(tally.is_met for tally in findings.tests.values())
    return f"{met} of {len(findings.tests)} tests pass in 9 runs of 10, with no contact"


def _figures(tally: Tally) -> dict[str, Any]:
    """Moves, gear changes and seconds are medians of the runs that parked."""
    parked = [each for each in tally.outcomes if each.ending == "parked"]
    causes = (_in_short(each) for each in tally.outcomes if each.failures)
    return {
        "met": tally.is_met,
        "runs": tally.runs,
        "passed": tally.passed,
        "parked": len(parked),
        "contacts": tally.contacts,
        "interval": [round(bound, 3) for bound in tally.interval],
        **{
            key: _rounded(median(getattr(each, key) for each in parked) if parked else None)
            for key in ("moves", "gear_changes", "seconds")
        },
        "failures": dict(Counter(causes).most_common()),
    }


def _in_short(outcome: Outcome) -> str:
    """Its first failure, without the figures of that one run."""
    ends = "; " if outcome.ending == "aborted" else r": |; | (at|in) \d"
    return re.split(ends, outcome.failures[0])[0]


def _rounded(value: float | None) -> float | None:
    return value and round(value, 3)


def _pictures(subject: Subject, tally: Tally) -> list[tuple[Any, ...]]:
    ranked = tally.ranked()
    chosen = {"Typical": ranked[(len(ranked) - 1) // 2], "Worst": ranked[-1]}
    return [
        (label, trial, outcome, draw(subject.site(trial).scenario, outcome.track))
        for label, (trial, outcome) in chosen.items()
    ]


def _repeat(subject: Subject, trial: Trial, folder: Path) -> str:
    """Write a trial's scenario, and give the command that drives it again."""
    scenario = subject.site(trial).scenario
    path = folder / "failures" / f"{scenario.name}.toml"
    write_text(path, scenario.to_toml())
    words = ["cornu", "run", str(path), "--mode", subject.mode]
    words += ["--seed", str(subject.seed_of(trial)), "--tolerances"]
    words += ["--plant", subject.plant] if subject.plant != Subject.plant else []
    words += ["--ecu", subject.rig.name] if subject.rig.name not in ("native", "bus") else []
    return shlex.join([*words, "--out", scenario.name])
