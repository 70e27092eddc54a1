"""What a report is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cornu.vehicle import Vehicle
from cornu_hil.checks.verdict import Verdict
from cornu_hil.record.trace import Change, Trace
from cornu_hil.report.chart import Chart
from cornu_hil.report.scene import Scene


class Fact(NamedTuple):
    label: str
    value: str


class Event(NamedTuple):
    """Something to mark on the time line and on every chart."""

    time: float
    label: str


@dataclass(frozen=True)
class Content:
    title: str
    kind: str
    verdict: Verdict
    figures: Sequence[Fact]
    scene: Scene
    charts: Sequence[Chart]
    changes: Sequence[Change]
    setup: Sequence[Fact]
    caveat: str  # what the reader should not conclude
    events: Sequence[Event] = ()
    warnings: Sequence[str] = ()
    has_distance: bool = True  # else the charts run over time alone


def vehicle_facts(vehicle: Vehicle) -> list[Fact]:
    body = f"{vehicle.length:g} × {vehicle.width:g} m, wheelbase {vehicle.wheelbase:g} m"
    limits = (
        f"steering {vehicle.max_steer:.3g} rad at {vehicle.max_steer_rate:.3g} rad/s,"
        f" speed {vehicle.max_speed:.3g} m/s"
    )
    return [Fact("Vehicle", f"{vehicle.name}: {body}"), Fact("A plan may use", limits)]


def ecu_fact(rig: str, trace: Trace) -> Fact:
    identity = trace.telemetry.identity
    if identity is None:
        return Fact("ECU", rig)
    checksum = f"{identity.config_checksum:08x}"
    return Fact("ECU", f"{rig}, firmware {identity.version}, configuration {checksum}")
