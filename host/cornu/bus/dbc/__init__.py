"""DBC files and their kin: found by name, repaired, and loaded through cantools."""

from cornu.bus.dbc.loading import Dbc, dbcs_in, find_dbc, is_dbc, load_dbc
from cornu.bus.dbc.signals import bit_mask, stated_wrap, usual_markers

__all__ = [
    "Dbc", "bit_mask", "dbcs_in", "find_dbc", "is_dbc", "load_dbc", "stated_wrap", "usual_markers",
]  # fmt: skip
