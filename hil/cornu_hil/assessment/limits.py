"""Whether a run passed its test, from where the car really went.

The limits on gear changes, heading and tyres follow GB/T 41630. The others are Cornu's own.
"""

import math
from itertools import groupby

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.geometry.body import tyre_corners
from cornu.geometry.pose import Pose
from cornu.scenario.clearance import clearances
from cornu_hil.assessment.sites import Site, scale_of
from cornu_hil.campaign.contacts import contacts_of
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.running import Run

MOST_GEAR_CHANGES = {"parallel": 8, "perpendicular": 7, "angled": 7}
MOST_ASKEW = math.radians(3)
KERB_GAPS = 0.05, 0.35  # m from the tyres
OFF_LINE = 0.15  # m from the tyres to the neighbours' line
BAY_CLEARANCE = 0.1  # m around the parked car
BAY_DEPTH_ERROR = 0.4  # m
REFUSALS = "no-slot", "no-plan"
REPLACED = "final ", "intended line"  # the bench's own checks of the last pose


def failures(site: Site, run: Run, gear_changes: int) -> list[str]:
    """What went wrong, with the cause first. The bench's checks of safety count too."""
    verdict, layout = run.verdict, site.layout
    if verdict.outcome == "contact":
        return [f"contact with {c['touched']} at {c['time']:.1f} s" for c in contacts_of(run)]
    if layout.extra == "post":
        is_refused = verdict.outcome in REFUSALS and not run.trace.moves
        return [] if is_refused else [f"the slot was not refused: {verdict.summary}"]
    if _stays_for_someone(run):
        return [str(check) for check in verdict.failures]
    if verdict.outcome != "parked":
        return [verdict.summary]
    checks = [each for each in verdict.checks if layout.leave or not each.name.startswith(REPLACED)]
    most = MOST_GEAR_CHANGES[layout.kind]
    found = [f"too many gear changes: {gear_changes} (limit {most})"] if gear_changes > most else []
    if not layout.leave:
        checks += pose_checks(site, run.truth.end)
    if run.settings.faults and not run.intruders:
        found.append("nobody found room to step in, so nothing was tested")
    return found + [str(check) for check in checks if not check.passed]


def _stays_for_someone(run: Run) -> bool:
    """It stopped for an intruder and gave up there. No sensor covers the ground just beside a
    bumper, so the ECU may have no proof that they have gone."""
    if not run.intruders or run.verdict.reason not in ("obstructed", "no-slot"):
        return False
    return run.truth.travelled_since(run.intruders[-1].since) < run.scenario.vehicle.length


def count_gear_changes(run: Run) -> int:
    """Between drive and reverse, as the simulated gearbox told. A car arrives in drive."""
    codec = BusCodec(run.scenario.vehicle)
    ids = {message.id for message in codec.car_messages if "gear" in message.roles}
    told = (codec.decode(frame) or {} for frame in run.frames if frame.id in ids)
    gears = [gear for each in told if (gear := each.get("gear")) in ("drive", "reverse")]
    return len(list(groupby(["drive", *gears]))) - 1


def pose_checks(site: Site, end: Pose) -> list[Check]:
    car, scale = site.scenario.vehicle, scale_of(site.scenario.vehicle)
    along, across, heading = site.slot.relative(
        end.compose(Pose(car.length / 2 - car.rear_overhang))
    )
    checks = [at_most("heading", abs(math.remainder(heading, math.pi)), MOST_ASKEW, "rad")]
    if site.layout.kind != "parallel":
        room, least = float(clearances(site.scenario, *end)[0]), BAY_CLEARANCE * scale
        return [
            *checks,
            at_most("off the bay's middle", abs(across), site.layout.size * car.width / 2, "m"),
            at_most("out of line with the row", abs(along), BAY_DEPTH_ERROR * scale, "m"),
            Check("room around the car", room >= least, room, least, "m"),
        ]
    checks.append(at_most("off the slot's middle", abs(along), car.length / 2, "m"))
    (x0, y0), (x1, y1) = site.line
    corners = tyre_corners(car, *end, 0.0)[:, 0]
    offsets = (corners[..., 0] - x0 + 1j * (corners[..., 1] - y0)) / np.exp(
        1j * math.atan2(y1 - y0, x1 - x0)
    )
    outwards = -site.inward * offsets.imag.reshape(2, -1)  # for each axle, towards the road
    if not site.layout.kerb:
        off_line = float(abs(outwards.max(axis=1)).max())
        return [*checks, at_most("tyres off the neighbours' line", off_line, OFF_LINE * scale, "m")]
    nearer, farther = map(float, sorted(outwards.min(axis=1)))
    least, most = (gap * scale for gap in KERB_GAPS)
    return [
        *checks,
        Check("nearer tyre from the kerb", nearer >= least, nearer, least, "m"),
        at_most("farther tyre from the kerb", farther, most, "m"),
    ]
