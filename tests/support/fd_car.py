"""The reference car, with its steering request of 8 bytes as CAN FD."""

from dataclasses import replace

from cornu.vehicle import Vehicle
from support.real_time import SHORT_PARK

STEERING_ID = 0x110


def with_table(steering, **keys):
    """The reference car, with more in the table of its steering request."""
    binding = Vehicle().model_dump(include={"inputs", "outputs", "messages"}, exclude_none=True)
    binding["messages"]["SteeringRequest"] |= steering
    return Vehicle(**binding, **keys)


FD_CAR = with_table({"fd": True})
FD_PARK = replace(SHORT_PARK, vehicle=FD_CAR)
