"""The bench's own coding of frames. It shares no code with the core, which it has to judge."""

from cornu.bus.coding.codec import BusCodec
from cornu.bus.coding.roles import INVALID

__all__ = ["INVALID", "BusCodec"]
