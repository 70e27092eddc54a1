"""The errors that a user is meant to read."""

EXCERPT_LENGTH = 60


class CornuError(Exception):
    """Something the user can put right. The message is one line: where, why, and what to do."""


class InputError(CornuError):
    """A file, name or option is wrong."""


class BenchError(CornuError):
    """A tool, adapter or ECU is missing or does not answer."""


def excerpt(text: str) -> str:
    """A user's text, made short and harmless enough to quote in a message."""
    text = " ".join(text[: 4 * EXCERPT_LENGTH].split())
    return repr(text if len(text) <= EXCERPT_LENGTH else text[:EXCERPT_LENGTH] + "...")


def printable(text: str) -> str:
    """A user's text without the control characters that would steer a terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)
