"""The console for pipes and CI: a line at each change of state."""

import sys
import time

from cornu.console.watch import Watch

POLL_SECONDS = 0.02
STRIDE_SECONDS = 1.0  # of a recording or a simulation at a time; neither waits for the clock


def print_changes(watch: Watch, live: bool) -> None:
    """States go to standard output; what concerns the link goes to standard error."""
    trouble = ""
    warned: set[str] = set()
    while not (watch.source.finished or watch.interrupted):
        if live:
            time.sleep(POLL_SECONDS)
        for micros, state, reason in watch.advance(STRIDE_SECONDS):
            cause = "" if reason == "none" else f": {reason}"
            print(f"{micros / 1e6:8.2f} s  {state}{cause}", flush=True)
        for warning in watch.telemetry.status.warnings if watch.telemetry.status else ():
            if warning not in warned:
                warned.add(warning)
                print(f"{watch.micros / 1e6:8.2f} s  (warning: {warning})", file=sys.stderr)
        is_silent = live and watch.telemetry.status is not None and watch.is_stale("EcuStatus")
        before, trouble = trouble, watch.source.trouble or ("the ECU is silent" * is_silent)
        if trouble != before:
            print(f"{watch.micros / 1e6:8.2f} s  ({trouble or 'listening again'})", file=sys.stderr)
    if watch.telemetry.status is None:
        remedy = "if there is one, check --vehicle and --channel"
        print(f"cornu: no word from an ECU in {watch.frames:,} frames; {remedy}", file=sys.stderr)
