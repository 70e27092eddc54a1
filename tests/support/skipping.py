"""A test that fails only for want of an extra is skipped, with nothing to declare in it."""

import re
from importlib.util import find_spec

MODULES_OF_EXTRA = {
    "flash": ("udsoncan", "isotp"),
    "emulation": ("unicorn", "elftools"),
    "fmu": ("fmpy",),
    "mf4": ("asammdf",),
    "opendbc": ("opendbc",),
    "cluster": ("dask", "distributed"),
    "mujoco": ("mujoco",),
}


def missing_extra(complaint):
    """The extra that Python's or Cornu's complaint asks for, if it is indeed not installed."""
    for extra, modules in MODULES_OF_EXTRA.items():
        asks = rf"No module named '({'|'.join(modules)})\b|pip install 'cornu\[{extra}\]'"
        if re.search(asks, complaint) and not all(map(find_spec, modules)):
            return extra
    return None
