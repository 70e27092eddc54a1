"""Poses, paths and the car's body, computed apart from the core so that they can judge it."""
