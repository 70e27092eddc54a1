"""The commands against the profile, and the car against the path, as the bench finds them."""

import numpy as np

from cornu.geometry.path import Floats
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.steering import allowed
from cornu_hil.record.tracking import Tracking
from cornu_hil.report.chart import Chart, Series

BREAK = 0.1  # s without a value, which leaves a gap in a line


def broken(label: str, style: str, time: Floats, values: Floats) -> Series:
    rows = np.flatnonzero(np.diff(time) > BREAK)
    return Series(
        label, style, np.insert(time, rows + 1, time[rows]), np.insert(values, rows + 1, np.nan)
    )


def deviation_chart(tracking: Tracking, limits: SteeringLimits) -> Chart:
    def off_profile(label: str, style: str, time: Floats, angles: Floats) -> Series:
        return broken(label, style, time, np.degrees(angles))

    time, planned = tracking.time, tracking.planned
    bounds = [
        off_profile("allowed", "limit", time, each - planned) for each in allowed(tracking, limits)
    ]
    band = bounds[0]._replace(
        time=np.concatenate([bounds[0].time, time[-1:], bounds[1].time]),
        values=np.concatenate([bounds[0].values, np.nan * time[-1:], bounds[1].values]),
    )
    commanded = off_profile(
        "commanded less planned", "commanded", time, tracking.commanded - planned
    )
    return Chart("Deviation from the profile", "°", [band, commanded], 6.0)


def path_errors(tracking: Tracking, label: str) -> tuple[Series, Series]:
    """Across in centimetres, and of heading in degrees."""
    return (
        broken(label, "actual", tracking.time, 100 * tracking.across),
        broken(label, "actual", tracking.time, np.degrees(tracking.heading)),
    )
