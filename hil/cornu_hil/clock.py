"""The bench advances in the ECU's own steps; the car's frames fall between them."""

from cornu.ecu import STEP_MICROS
from cornu.frame import MICROS_PER_SECOND

STEP = STEP_MICROS / MICROS_PER_SECOND
JITTER_MICROS = 1500  # by which any frame of the car may be late
