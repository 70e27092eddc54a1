"""Record a run, then replay it into an ECU that has been given the wrong wheelbase."""

import cornu
import cornu_hil

cornu_hil.run("parallel").write("out/recorded")

for vehicle in cornu.Vehicle(), cornu.Vehicle(wheelbase=2.8):
    verdict = cornu_hil.replay("out/recorded/bus.log", vehicle).verdict
    print(f"wheelbase {vehicle.wheelbase} m: {'passed' if verdict.passed else 'failed'}")
    for check in verdict.failures:
        print(f"  {check}")
