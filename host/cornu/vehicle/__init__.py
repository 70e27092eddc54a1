"""Vehicles: a car's body, its calibration, its sensors, and which signals carry what."""

from cornu.vehicle.loading import (
    Folders,
    built_in_vehicles,
    load_vehicle,
    save_vehicle,
    vehicle_from_dict,
)
from cornu.vehicle.model import Vehicle
from cornu.vehicle.sonars import Sonar, UltrasonicUnit

__all__ = [
    "Folders",
    "Sonar",
    "UltrasonicUnit",
    "Vehicle",
    "built_in_vehicles",
    "load_vehicle",
    "save_vehicle",
    "vehicle_from_dict",
]
