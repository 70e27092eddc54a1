"""Flashing and diagnosing an ECU through its bus, with UDS over ISO-TP."""

from importlib.util import find_spec

from cornu.errors import BenchError

if find_spec("udsoncan") is None or find_spec("isotp") is None:
    raise BenchError("this needs udsoncan and can-isotp; install them: pip install 'cornu[flash]'")
