"""CAN recordings: read as a stream, whatever their format, and written by suffix."""

from cornu.recordings.formats.candump import candump_line
from cornu.recordings.recording import Recording, read_log
from cornu.recordings.writing import LogWriter, write_log

__all__ = ["LogWriter", "Recording", "candump_line", "read_log", "write_log"]
