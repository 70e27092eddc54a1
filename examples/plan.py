"""How short may a parallel slot be, and how many moves does it cost?"""

import cornu

for length in (6.6, 6.2, 5.8, 4.3):
    scenario = cornu.scenario_from_dict({"slot": {"kind": "parallel", "length": length}})
    try:
        plan = cornu.plan(scenario)
    except cornu.NoPlan as refusal:
        print(f"{length} m: no plan: {refusal}")
    else:
        print(f"{length} m: moves {plan.path.moves}, {plan.seconds:.0f} s")
