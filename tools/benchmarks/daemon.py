"""How well the Linux daemon keeps its 10 ms period while it parks, beside busy processes."""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import cornu_hil
from cornu.scenario import load_scenario
from cornu_hil.rigs.linux import LinuxRig


def stolen_seconds() -> float:
    """How long a hypervisor has kept this machine's processors from it. No priority helps there."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--busy", type=int, default=os.cpu_count(), help="processes that spin")
    arguments = parser.parse_args()
    scenario = load_scenario("parallel")
    outcomes: Counter[str] = Counter()
    with LinuxRig(scenario.vehicle) as rig, ExitStack() as load:
        for _ in range(arguments.busy):
            spinner = load.enter_context(subprocess.Popen([sys.executable, "-c", "while 1: pass"]))
            load.callback(spinner.kill)
        end, stolen = time.monotonic() + arguments.seconds, stolen_seconds()
        while time.monotonic() < end:
            verdict = cornu_hil.run(scenario, rig=rig, seed=outcomes.total()).verdict
            outcomes[verdict.outcome if verdict.passed else str(verdict.failures[0])] += 1
        print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores; {dict(outcomes)}")
        print(f"stolen by a hypervisor: {stolen_seconds() - stolen:.2f} s")
        print(*rig.daemon.stop(), sep="\n")


if __name__ == "__main__":
    main()
