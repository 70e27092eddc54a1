"""DBC files: found by name, repaired, and loaded through cantools."""

from cornu.dbc.loading import Dbc, find_dbc, load_dbc

__all__ = ["Dbc", "find_dbc", "load_dbc"]
