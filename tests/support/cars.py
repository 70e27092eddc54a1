from cornu_hil.world.car import Car
from cornu_hil.world.kinematic import KinematicPlant
from cornu_hil.world.plant import PlantSetup


def kinematic_car(vehicle, deviations, seed):
    setup = PlantSetup(vehicle, deviations, seed)
    return Car(setup, KinematicPlant(setup))
