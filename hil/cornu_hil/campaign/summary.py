"""A campaign's figures, as JSON, as JUnit XML and as a page."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader

from cornu.files.atomic import write_text
from cornu.scenario import Person
from cornu_hil.campaign.cases import Recipe
from cornu_hil.campaign.junit import JunitCase, junit_xml
from cornu_hil.campaign.results import Result

BINS = 24
LABELS = {
    "across": "Final error across (m)",
    "heading": "Final heading error (deg)",
    "along": "Final error along, beyond the tolerance (m)",
    "clearance": "Least clearance (m)",
    "moves": "Moves",
    "seconds": "Duration (s)",
}


class Histogram(NamedTuple):
    label: str
    high: float
    counts: list[int]
    spread: dict[str, float]


def summarise(results: Sequence[Result]) -> dict[str, Any]:
    """Counts and percentiles, over all runs and for each mode."""
    modes = sorted({result.mode for result in results})
    by_mode = {mode: _figures([r for r in results if r.mode == mode]) for mode in modes}
    contacts = [
        {"run": result.number, "mode": result.mode, **contact}
        for result in results
        for contact in result.contacts
    ]
    contacts.sort(key=lambda contact: not contact["avoidable"])
    return {"version": 1, **_figures(results), "modes": by_mode, "contact_list": contacts}


def write_summaries(recipe: Recipe, results: Sequence[Result], folder: Path) -> None:
    """Write summary.json, junit.xml, report.html, and the scenario of each failure."""
    commands = {}
    for result in results:
        if not result.passed:
            case, path = recipe.case(result.number), folder / "failures" / f"{result.number}.toml"
            people = (*case.scenario.people, *map(Person.model_validate, result.people))
            write_text(path, replace(case.scenario, people=people).to_toml())
            commands[result.number] = recipe.command(case, str(path))
    summary = summarise(results)
    write_text(folder / "summary.json", json.dumps(summary, indent=2) + "\n")
    write_text(folder / "junit.xml", _junit(results, commands))
    environment = Environment(loader=PackageLoader(__package__, "."), autoescape=True)
    page = environment.get_template("summary.html").render(
        recipe=recipe,
        summary=summary,
        histograms={
            mode: _histograms([r for r in results if r.mode == mode]) for mode in summary["modes"]
        },
        failures=[(r, commands[r.number]) for r in results if not r.passed],
    )
    write_text(folder / "report.html", page)


def _figures(results: Sequence[Result]) -> dict[str, Any]:
    endings = (
        f"{r.outcome} ({r.reason})" if r.outcome == "aborted" else r.outcome for r in results
    )
    return {
        "runs": len(results),
        "passed": sum(result.passed for result in results),
        "parked": sum(result.outcome == "parked" for result in results),
        "contacts": sum(result.outcome == "contact" for result in results),
        "avoidable_contacts": sum(any(c["avoidable"] for c in r.contacts) for r in results),
        "with_people": sum(bool(result.people) for result in results),
        "with_fault": sum(bool(result.fault) for result in results),
        "endings": dict(Counter(endings).most_common()),
        "figures": {key: _spread(values) for key in LABELS if (values := _values(results, key))},
    }


def _values(results: Sequence[Result], key: str) -> list[float]:
    return [result.figures[key] for result in results if key in result.figures]


def _spread(values: Sequence[float]) -> dict[str, float]:
    percentiles = np.percentile(values, [0, 50, 95, 100]).tolist()
    return dict(zip(("least", "median", "p95", "most"), percentiles, strict=True))


def _histograms(results: Sequence[Result]) -> list[Histogram]:
    histograms = []
    for key, label in LABELS.items():
        if values := _values(results, key):
            counts, edges = np.histogram(values, BINS, range=(0, max(values) or 1))
            histograms.append(Histogram(label, edges[-1], counts.tolist(), _spread(values)))
    return histograms


def _junit(results: Sequence[Result], commands: dict[int, str]) -> str:
    cases = [
        JunitCase(
            f"{result.number} {result.scenario} {result.fault}".strip(),
            result.mode,
            "; ".join(result.failures),
            commands.get(result.number, ""),
        )
        for result in results
    ]
    return junit_xml("cornu campaign", cases)
