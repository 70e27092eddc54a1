"""The bench's own coding of frames. It shares no code with the core, which it has to judge."""

from cornu.coding.codec import BusCodec
from cornu.coding.roles import INVALID

__all__ = ["INVALID", "BusCodec"]
