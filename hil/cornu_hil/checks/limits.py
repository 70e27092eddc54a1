"""What a user may set about the steering checks."""

import math
from dataclasses import dataclass

from cornu.errors import InputError


@dataclass(frozen=True, kw_only=True)
class SteeringLimits:
    """Angles are in radians at the road wheels."""

    deviation: float = math.radians(2.0)  # from the profile, beyond the correction called for
    correction: float = math.inf  # the most of that which counts; zero leaves `deviation` alone
    path_error: float = 0.15  # m from the planned path, beyond what may be drift
    mismatch: float = math.radians(0.5)  # between the replayed ECU and the recorded one

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value >= 0 or (math.isinf(value) and name != "correction"):
                raise InputError(
                    f"the limit on {name.replace('_', ' ')} must be a number from 0 up"
                )
