"""The `bench` fixture. pytest loads this wherever Cornu is installed, so it imports little."""

import re
import zlib
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pytest

import cornu
import cornu_hil

if TYPE_CHECKING:
    from cornu import Scenario, Vehicle
    from cornu_hil import Replay, RigOptions, Run

Result = TypeVar("Result", "Run", "Replay")


@dataclass
class BenchFixture:
    """Runs and replays on the rig of the command line. A failed verdict fails the test."""

    rig: "RigOptions"
    vehicle: str | None = None
    results: "list[Run | Replay]" = field(default_factory=list)
    plant: str = "kinematic"

    def run(
        self, scenario: "Scenario | str | Path", *, check: bool = True, **options: Any
    ) -> "Run":
        """As `cornu_hil.run`. With `check=False`, the verdict is left to the test."""
        __tracebackhide__ = True
        if not isinstance(scenario, cornu.Scenario):
            scenario = cornu.load_scenario(scenario, self.vehicle)
        options = {"rig": self.rig, "plant": self.plant, **options}
        return self._keep(cornu_hil.run(scenario, **options), check)

    def replay(
        self,
        log: Path | str,
        vehicle: "Vehicle | str | Path | None" = None,
        *,
        check: bool = True,
        **options: Any,
    ) -> "Replay":
        """As `cornu_hil.replay`."""
        __tracebackhide__ = True
        vehicle = vehicle or self.vehicle or "reference"
        return self._keep(cornu_hil.replay(log, vehicle, **{"rig": self.rig, **options}), check)

    def _keep(self, result: Result, check: bool) -> Result:
        __tracebackhide__ = True
        self.results.append(result)
        if check and not result.verdict.passed:
            pytest.fail(str(result.verdict))
        return result


_BENCH = pytest.StashKey[BenchFixture]()


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("cornu", "Cornu's bench fixture").addoption
    add("--cornu-ecu", metavar="RIG", default="native", help="the rig, as for `cornu run --ecu`")
    add("--cornu-interface", metavar="NAME", help="the bus rig's python-can interface")
    add("--cornu-channel", metavar="NAME", help="the bus rig's channel")
    add("--cornu-bitrate", metavar="N", type=int, help="the bus rig's bits a second")
    add("--cornu-plant", metavar="PLANT", default="kinematic", help="as for `cornu run --plant`")
    add("--cornu-vehicle", metavar="V", help="a vehicle in place of each named scenario's own")
    add("--cornu-out", metavar="DIR", default="out/bench", help="where failed tests leave reports")


@pytest.fixture
def bench(request: pytest.FixtureRequest) -> BenchFixture:
    """Park or replay on the chosen rig; if the test fails, its reports are kept."""
    given = request.config.option
    link = given.cornu_interface, given.cornu_channel, given.cornu_bitrate
    rig = cornu_hil.RigOptions(given.cornu_ecu, *link)
    fixture = BenchFixture(rig, given.cornu_vehicle, plant=given.cornu_plant)
    request.node.stash[_BENCH] = fixture
    return fixture


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if _BENCH in item.stash:
        results = item.stash[_BENCH].results
        if report.failed and results:
            report.sections.append(("Cornu's reports", _write_reports(item, results)))
        if report.failed or report.when == "teardown":
            results.clear()  # pytest holds every item to the end, and a run is megabytes
    return report


def _write_reports(item: pytest.Item, results: "list[Run | Replay]") -> str:
    label = re.sub(r"[^\w.-]+", "-", item.name).strip("-")[:80]
    out = item.config.invocation_params.dir / item.config.option.cornu_out
    folder = out / f"{label}-{zlib.crc32(item.nodeid.encode()):08x}"
    lines = []
    for number, result in enumerate(results, start=1):
        try:
            result.write(folder / str(number))
            lines.append(str(folder / str(number) / "report.html"))
        except cornu.CornuError as error:
            lines.append(str(error))
    return "\n".join(lines)
