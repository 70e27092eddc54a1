"""The errors that a user is meant to read."""


class CornuError(Exception):
    """Something the user can put right. The message is one line: where, why, and what to do."""


class InputError(CornuError):
    """A file, name or option is wrong."""


class BenchError(CornuError):
    """A tool, adapter or ECU is missing or does not answer."""
