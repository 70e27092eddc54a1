"""Cornu's host library: vehicles, scenarios, planning and recordings."""
