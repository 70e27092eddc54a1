"""DBC files and their kin: found by name, repaired, and loaded through cantools."""

from cornu.bus.dbc.loading import Dbc, bit_mask, dbcs_in, find_dbc, is_dbc, load_dbc

__all__ = ["Dbc", "bit_mask", "dbcs_in", "find_dbc", "is_dbc", "load_dbc"]
