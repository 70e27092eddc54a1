"""Whether every lockstep rig puts the same frames on the bus, in every everyday case."""

import sys

import cornu_hil
from benchmarks.cortex_m4 import EVERYDAY

RIGS = ("cortex-m4", "ppc750", "cortex-a15", "fmu")


def main() -> int:
    differences = 0
    for case in sorted(EVERYDAY.glob("*.toml")):
        native = cornu_hil.run(case, seed=1)
        other = [
            rig for rig in RIGS if cornu_hil.run(case, rig=rig, seed=1).frames != native.frames
        ]
        finding = f"DIFFERENT on {', '.join(other)}" if other else "the same on every rig"
        print(f"{case.stem}: {native.verdict.outcome}, {len(native.frames)} frames, {finding}")
        differences += len(other)
    return bool(differences)


if __name__ == "__main__":
    sys.exit(main())
