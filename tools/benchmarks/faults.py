"""Every fault in every phase of a manoeuvre: the worst reaction time and the distance rolled."""

import argparse
import sys
from collections.abc import Iterator

import numpy as np

from cornu.scenario import Scenario, load_scenario
from cornu_hil import Fault, Run, run
from cornu_hil.settings import MODES
from cornu_hil.world.faults import KINDS

SCENARIO = "parallel-tight"
BEFORE_A_STOP = 0.8  # s


def phases(healthy: Run) -> dict[str, float]:
    """A moment within each phase of a run without faults."""
    changes, truth = healthy.trace.changes, healthy.truth

    def times_of(state: str) -> list[float]:
        return [change.time for change in changes if change.state == state]

    first_move = truth.time < times_of("halting")[0]
    steering_fast = abs(np.gradient(truth.steer) * truth.speed) * first_move
    return {
        "before the request": 0.2,
        "planning": times_of("planning")[0],
        "handshake": times_of("engaging")[0] + 0.04,
        "moving off": times_of("driving")[0] + 0.2,
        "top speed": float(truth.time[np.argmax(abs(truth.speed))]),
        "steering fast": float(truth.time[np.argmax(steering_fast)]),
        "nearing a cusp": times_of("halting")[0] - BEFORE_A_STOP,
        "at the cusp": times_of("halting")[0] + 0.1,
        "changing gear": times_of("shifting")[1] + 0.2,
        "last move": times_of("halting")[-1] - BEFORE_A_STOP,
        "handing back": times_of("releasing")[0] + 0.04,
    }


def runs_with(name: str, scenario: Scenario, healthy: Run) -> Iterator[tuple[str, Run]]:
    settings = healthy.settings
    for phase, time in phases(healthy).items():
        fault = Fault(name, round(time, 2))
        yield phase, run(scenario, mode=settings.mode, seed=settings.seed, faults=[fault])


def is_sound(result: Run) -> bool:
    """In assisted mode the driver brakes, late, so contact there is counted but not judged."""
    excused = ("clearance", "outcome") if result.settings.mode == "assisted" else ()
    touched = result.verdict.outcome == "contact"
    return all(touched and check.name in excused for check in result.verdict.failures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default=SCENARIO)
    parser.add_argument("--mode", choices=MODES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("faults", nargs="*", default=list(KINDS))
    arguments = parser.parse_args()
    scenario, unsound = load_scenario(arguments.scenario), 0

    print("mode       fault             stopped parked contact  reaction  rolled")
    for mode in [arguments.mode] if arguments.mode else MODES:
        healthy = run(scenario, mode=mode, seed=arguments.seed)
        for name in arguments.faults:
            outcomes, seconds, rolled = [], [0.0], [0.0]
            for phase, result in runs_with(name, scenario, healthy):
                checks = {check.name: check.value or 0.0 for check in result.verdict.checks}
                outcomes.append(result.verdict.outcome)
                seconds.append(checks.get(f"reaction to {name}", 0.0))
                if result.verdict.outcome != "parked":
                    rolled.append(result.truth.travelled_since(result.settings.faults[0].at))
                if not is_sound(result):
                    unsound += 1
                    print(f"  {phase}: {result.settings.faults[0]}:", *result.verdict.failures)
            counts = "".join(
                f"{outcomes.count(each):7}" for each in ("aborted", "parked", "contact")
            )
            print(f"{mode:11}{name:18}{counts}{max(seconds):9.2f} s{max(rolled):6.2f} m")
    return bool(unsound)


if __name__ == "__main__":
    sys.exit(main())
