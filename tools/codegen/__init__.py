"""Generators of the C that has its one source elsewhere."""
