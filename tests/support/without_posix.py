"""Runs `cornu` commands with what Windows lacks taken away from Cornu's own modules.

Usage: without_posix.py COMMAND..., each as one word. Other packages have their own ways there.
"""

import builtins
import multiprocessing
import os
import pkgutil
import signal
import sys
import warnings
from importlib import import_module
from types import SimpleNamespace

PACKAGES = "cornu", "cornu_hil", "cornu_cli"
MISSING_MODULES = {"fcntl", "termios", "tty", "pty", "pwd", "grp", "resource", "posix", "readline"}
MISSING_NAMES = (
    *("fork", "sched_", "SCHED_", "getuid", "geteuid", "setsid", "killpg", "openpty", "nice"),
    *("uname", "sysconf", "fchmod", "chown", "mkfifo", "pread", "wait3", "O_NONBLOCK", "alarm"),
    *("SIGHUP", "SIGPIPE", "SIGKILL", "SIGALRM", "SIGUSR", "SIGWINCH", "SIGQUIT", "setitimer"),
)


def reduced(module, **changes):
    kept = {name: it for name, it in vars(module).items() if not name.startswith(MISSING_NAMES)}
    return SimpleNamespace(**kept | changes)


STAND_INS = {"os": reduced(os, name="nt"), "signal": reduced(signal)}
real_import = builtins.__import__


def guarded_import(name, globals=None, *rest, **named):
    if (globals or {}).get("__name__", "").partition(".")[0] in PACKAGES:
        if name in MISSING_MODULES:
            raise ModuleNotFoundError(f"Windows has no {name}")
        if name in STAND_INS:
            return STAND_INS[name]
    return real_import(name, globals, *rest, **named)


builtins.__import__ = guarded_import
warnings.filterwarnings("error", category=EncodingWarning, module="cornu")  # there it is not UTF-8

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    for package in PACKAGES:
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)
    for command in sys.argv[1:]:
        sys.argv = ["cornu", *command.split()]
        try:
            import_module("cornu_cli.main").main()
        except SystemExit as stop:
            assert not stop.code, command
