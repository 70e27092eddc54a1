"""Bench tests. Run them on any rig: pytest examples --cornu-ecu cortex-m4"""


def test_a_driver_parks_without_coming_near_anything(bench):
    run = bench.run("perpendicular", mode="assisted")
    run.signal("clearance").always(lambda metres: metres > 0.03)


def test_the_car_stops_when_the_wheels_fall_silent(bench):
    run = bench.run("parallel", faults=["wheel-timeout@5"])
    noticed = run.signal("reason").between(5.0, 5.2).reaches("wheel-timeout")
    run.signal("speed").between(noticed, noticed + 1.0).reaches(0.0)
    run.signal("state").after(noticed).never("driving")
