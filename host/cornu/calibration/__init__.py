"""Fit a vehicle's calibration to a recorded drive.

`drive` puts the recorded signals on one time grid, `kinematics` and `delay` fit them, and
`verdict` decides which of the fitted values the drive really determines.
"""

from cornu.calibration.verdict import Calibration, Estimate, calibrate

__all__ = ["Calibration", "Estimate", "calibrate"]
