"""The car's ultrasonics: what reflects sound, what a ping hears of it, and the unit on the bus."""

from cornu_hil.world.ultrasonics.unit import Ultrasonics

__all__ = ["Ultrasonics"]
