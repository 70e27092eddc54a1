"""The bench advances in the ECU's own steps."""

from cornu.ecu import STEP_MICROS
from cornu.frame import MICROS_PER_SECOND

STEP = STEP_MICROS / MICROS_PER_SECOND
