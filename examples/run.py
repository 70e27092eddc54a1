"""Park with a simulated driver and worn tyres, and keep the report in out/example."""

import cornu_hil

run = cornu_hil.run(
    "perpendicular", mode="assisted", deviations=cornu_hil.Deviations(tyre_radius=-0.005), seed=3
)
print(run.verdict)
print(f"top speed {abs(run.truth.speed).max():.2f} m/s")
run.write("out/example")
