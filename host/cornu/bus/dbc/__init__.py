"""DBC files: found by name, repaired, and loaded through cantools."""

from cornu.bus.dbc.loading import Dbc, bit_mask, find_dbc, is_dbc, load_dbc

__all__ = ["Dbc", "bit_mask", "find_dbc", "is_dbc", "load_dbc"]
