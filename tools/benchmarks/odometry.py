"""Plain odometry against the EKF: on simulated ground, and on the RAV4's recording."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.ecu import STEP_MICROS, Ecu
from cornu.frame import Frame
from cornu.geometry.pose import Pose
from cornu.recordings import read_log
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil import Deviations, Fault, run
from cornu_hil.campaign.cases import Recipe
from cornu_hil.world.deviations import GROUNDS

RUNS = 30  # on each ground
DRIFTING_RUNS = 200
DRIFT_BEGINS = 1.0, 14.0  # s: after the gyro is zeroed, and before most manoeuvres end
RAV4 = Path(__file__).resolve().parents[3] / "shared/can/toyota-rav4"


def variants(vehicle: Vehicle) -> dict[str, Vehicle]:
    no_gyro = vehicle.inputs.model_copy(update={"yaw_rate": None})
    gyro_message = next(
        each.name for each in BusCodec(vehicle).car_messages if "yaw_rate" in each.roles
    )
    others = {name: table for name, table in vehicle.messages.items() if name != gyro_message}
    return {
        "plain": vehicle.model_copy(update={"odometry": "plain"}),
        "ekf": vehicle.model_copy(update={"odometry": "ekf"}),
        "ekf, no yaw rate": vehicle.model_copy(
            update={"odometry": "ekf", "inputs": no_gyro, "messages": others}
        ),
    }


def reckon(vehicle: Vehicle, frames: Iterable[Frame]) -> Pose:
    """Where the core's odometry ends, given only the car's own frames."""
    ecu, micros = Ecu(compile_config(vehicle)), None
    for frame in frames:
        micros = frame.micros if micros is None else micros
        while micros < frame.micros:
            ecu.step_silently(micros)
            micros += STEP_MICROS
        if frame.id < vehicle.first_id:
            ecu.receive(frame)
    return ecu.summary().pose


def on_simulated_ground() -> None:
    """All variants reckon the same frames of the same manoeuvres."""
    recipe, vehicles = Recipe(RUNS, 1, Vehicle()), variants(Vehicle())
    print("final error at the 95th percentile: position, heading")
    for ground in GROUNDS:
        errors: dict[str, list[tuple[float, float]]] = {name: [] for name in vehicles}
        for case in map(recipe.case, range(RUNS)):
            deviations = replace(Deviations.draw(case.seed), ground=ground)
            driven = run(case.scenario, mode=case.mode, seed=case.seed, deviations=deviations)
            truth = case.scenario.start.relative(driven.truth.end)
            for name, vehicle in vehicles.items():
                error = truth.relative(reckon(vehicle, driven.frames))
                errors[name].append((math.hypot(error.x, error.y), abs(error.heading)))
        for name, values in errors.items():
            position, heading = np.percentile(values, 95, axis=0)
            print(f"  {ground:7}{name:17}{100 * position:5.1f} cm {math.degrees(heading):5.2f} deg")


def with_a_drifting_gyro() -> None:
    recipe, outcomes, errors = Recipe(DRIFTING_RUNS, 2, Vehicle()), Counter[str](), []
    for case in map(recipe.case, range(DRIFTING_RUNS)):
        driven = run(
            case.scenario,
            mode=case.mode,
            seed=case.seed,
            deviations=Deviations.draw(case.seed),
            faults=[Fault("gyro-drift", Random(case.seed).uniform(*DRIFT_BEGINS))],
        )
        outcomes[driven.verdict.outcome] += 1
        if driven.verdict.outcome == "parked" and case.scenario.goal:
            error = case.scenario.goal.relative(driven.truth.end)
            errors.append((abs(error.y), abs(error.heading)))
    print(f"with the fault gyro-drift: {dict(outcomes)}")
    for percentile in (95, 100):
        across, heading = np.percentile(errors, percentile, axis=0)
        print(f"  p{percentile:<4}{100 * across:5.1f} cm across {math.degrees(heading):5.2f} deg")


def on_the_highway() -> None:
    _, x, y, _, vx, vy, *_ = np.loadtxt(RAV4 / "pose_local.csv", delimiter=",", skiprows=1).T
    start, end = (Pose(x[i], y[i], math.atan2(vy[i], vx[i])) for i in (0, -1))
    print("RAV4, 1 km of highway with the uncalibrated vehicle file")
    for name, vehicle in variants(load_vehicle("toyota-rav4", RAV4)).items():
        frames = read_log(RAV4 / "highway.log", vehicle=vehicle)
        error = start.relative(end).relative(reckon(vehicle, frames))
        position, heading = math.hypot(error.x, error.y), math.degrees(error.heading)
        print(f"  {name:24}{position:5.0f} m  {heading:5.1f} deg")


if __name__ == "__main__":
    on_simulated_ground()
    with_a_drifting_gyro()
    if RAV4.is_dir():
        on_the_highway()
