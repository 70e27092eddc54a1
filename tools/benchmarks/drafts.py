"""How many roles a draft from the DBC alone binds to the signal that opendbc's own code reads.

The vocabulary was written on the makes marked `tuning`, measured once on the others, and then
mended with their misses in view. So no make is held out any more.
"""

import tomllib
from collections import defaultdict
from pathlib import Path
from typing import Any

from cornu.bus.dbc import find_dbc, load_dbc
from cornu.drafting import draft_vehicle
from cornu.drafting.vocabulary import SWITCH_WORDS

WHEELS = ("FL", "FR", "RL", "RR")


def answers(make: dict[str, Any]) -> dict[str, list[str]]:
    """The signals that count as right, by role."""
    roles = {
        role: [names] if isinstance(names, str) else names
        for role, names in make.items()
        if role not in ("tuning", "dbc", "wheels")
    }
    speeds = roles.pop("speed", [])
    for wheel, spelt in zip(WHEELS, make.get("wheels", WHEELS), strict=True) if speeds else ():
        roles[f"speed_{wheel.lower()}"] = [name.format(spelt) for name in speeds]
    return roles


def drafted(dbc: str) -> dict[str, str]:
    """A line that the draft leaves as a comment binds nothing, and so counts as a miss."""
    inputs = tomllib.loads(draft_vehicle(load_dbc(find_dbc(dbc)), None, None, Path()))["inputs"]
    return {
        role: each if isinstance(each, str) else each["signal"] for role, each in inputs.items()
    }


def main() -> None:
    scores: dict[str, list[bool]] = defaultdict(list)
    for name, make in tomllib.loads(Path(__file__).with_suffix(".toml").read_text()).items():
        draft = drafted(make["dbc"])
        for role, right in answers(make).items():
            kind = "switches" if role in SWITCH_WORDS else "motion"
            group = "first five makes" if make.get("tuning") else "other eight makes"
            scores[f"{kind}, {group}"].append(draft.get(role) in right)
            if draft.get(role) not in right:
                print(f"{name} {role}: {draft.get(role, 'nothing')}, not {right[0]}")
    for group, hits in sorted(scores.items()):
        print(f"{group}: {sum(hits)} of {len(hits)}, {sum(hits) / len(hits):.0%}")


if __name__ == "__main__":
    main()
