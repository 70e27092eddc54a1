"""Fit a vehicle's calibration to a recorded drive.

`drive` puts the recorded signals on one time grid and `kinematics` fits them; `linkage` and `tyres`
turn that fit into the vehicle file's keys. `pedals` and `longitudinal` do the same for the drive
and the brake, and `delay` for the EPAS. `verdict` gathers what the drive really determines.
"""

from cornu.calibration.estimate import Estimate
from cornu.calibration.verdict import Calibration, calibrate

__all__ = ["Calibration", "Estimate", "calibrate"]
