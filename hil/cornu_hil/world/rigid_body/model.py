"""The car and its ground as MuJoCo's bodies, joints and contacts.

The ground is the plane z = 0, and a slope tilts gravity. The chassis has its origin in the middle
of the rear axle. The front axle swings about the car's long axis, which keeps all four tyres loaded
without springs. A tyre is a ball: it touches in one point, and meets an edge as a wheel does.
"""

import math
from typing import NamedTuple

import mujoco

from cornu_hil.clock import STEP
from cornu_hil.world.plant import GRAVITY, PLACES, SIDES, PlantSetup, Ridge

MASS = 1000.0  # kg, at any scale: every force is given as the acceleration that it causes
WHEEL_MASS = 0.015 * MASS
AXLE_MASS = 0.03 * MASS
SPINNING_MASS = 0.01 * MASS  # a wheel's moment of inertia over its radius squared
MOVED_MASS = MASS + len(PLACES) * SPINNING_MASS
CENTRE_HEIGHT = 0.09  # wheelbases from the hubs up to the centre of mass
ONE_STEP_WHEELBASE = 2.0  # m; a smaller car falls and pitches faster, and needs shorter steps
HARDNESS = 0.99  # MuJoCo's impedance of a contact: the tyres sink in by under 0.1 mm
GROUND_STEPS, RIDGE_STEPS = 2, 5  # in which a tyre takes up a blow; it wraps round an edge
ROOM_TO_GROW = 1.1  # MuJoCo looks for contacts within the radius that a tyre was compiled with

# Where things are in MuJoCo's `qvel`. In `qpos` they are one later, behind the quaternion.
KINGPINS = 7, 9
SPINS = 8, 10, 11, 12


class Surface(NamedTuple):
    friction: float
    slip_stiffness: float  # force over load, for each unit of slip, along the tyre or across it


SURFACES = {"dry": Surface(1.0, 20.0), "wet": Surface(0.7, 16.0), "gravel": Surface(0.6, 10.0)}


def build_model(setup: PlantSetup) -> mujoco.MjModel:
    substeps = math.ceil(math.sqrt(ONE_STEP_WHEELBASE / setup.vehicle.wheelbase))
    step = STEP / substeps
    ridges = {f"ridge{index}": ridge for index, ridge in enumerate(setup.ridges)}
    friction = SURFACES[setup.deviations.ground].friction
    contacts = "".join(
        f'<pair geom1="{ground}" geom2="{place}" solref="{steps * step} 1"/>'
        for ground, steps in ({"ground": GROUND_STEPS} | dict.fromkeys(ridges, RIDGE_STEPS)).items()
        for place in PLACES
    )
    return mujoco.MjModel.from_xml_string(f"""
        <mujoco>
          <compiler angle="radian"/>
          <size memory="256K"/>
          <option timestep="{step}" cone="elliptic" gravity="0 0 {-GRAVITY}">
            <flag autoreset="disable" island="disable" sensor="disable" actuation="disable"/>
          </option>
          <default>
            <geom contype="0" conaffinity="0"/>
            <joint solreffriction="0 {-1 / step}" solimpfriction="0.9999 0.9999 1"/>
            <pair friction="{friction} {friction} 0 0 0" solimp="{HARDNESS} {HARDNESS} 1"
                  solreffriction="0 {-HARDNESS / step}"/>
          </default>
          <worldbody>
            {_car(setup)}
            <geom name="ground" type="plane" size="0 0 1"/>
            {"".join(_ridge(name, ridge) for name, ridge in ridges.items())}
          </worldbody>
          <contact>{contacts}</contact>
        </mujoco>""")


def tilted_gravity(setup: PlantSetup) -> tuple[float, float, float]:
    ahead, left = setup.traits.slope, setup.traits.cross_slope
    down = -GRAVITY / math.hypot(ahead, left, 1)
    return down * ahead, down * left, down


def _car(setup: PlantSetup) -> str:
    vehicle = setup.vehicle
    mass = MASS - AXLE_MASS - len(PLACES) * WHEEL_MASS
    long, wide, high = (
        mass * size**2 / 12 for size in (vehicle.length, vehicle.width, vehicle.width / 2)
    )
    swinging = AXLE_MASS * vehicle.track**2 / 12
    wheels = [_wheel(setup, index) for index in range(len(PLACES))]
    return f"""
        <body pos="0 0 {setup.wheel_radius * max(setup.tyre_sizes)}">
          <freejoint/>
          <inertial pos="{vehicle.wheelbase / 2} 0 {CENTRE_HEIGHT * vehicle.wheelbase}"
                    mass="{mass}" diaginertia="{wide + high} {long + high} {long + wide}"/>
          <body pos="{vehicle.wheelbase} 0 0">
            <joint axis="1 0 0"/>
            <inertial pos="0 0 0" mass="{AXLE_MASS}" diaginertia="{f"{swinging} " * 3}"/>
            {wheels[0]}{wheels[1]}
          </body>
          {wheels[2]}{wheels[3]}
        </body>"""


def _wheel(setup: PlantSetup, index: int) -> str:
    place, radius = PLACES[index], setup.wheel_radius
    # The rack is far stronger than the tyres: with this inertia, only the steering moves it.
    kingpin = f'<joint axis="0 0 1" armature="{1e3 * MASS * radius**2}"/>' * (place[0] == "f")
    inertia = f"{SPINNING_MASS * radius**2} " * 3
    return f"""
        <body name="{place}" pos="0 {SIDES[index] * setup.vehicle.track / 2} 0">
          {kingpin}<joint axis="0 1 0" frictionloss="1"/>
          <inertial pos="0 0 0" mass="{WHEEL_MASS}" diaginertia="{inertia}"/>
          <geom name="{place}" size="{ROOM_TO_GROW * radius * setup.tyre_sizes[index]}"/>
        </body>"""


def _ridge(name: str, ridge: Ridge) -> str:
    x, y, heading = ridge.middle
    return (
        f'<geom name="{name}" type="box" pos="{x} {y} 0" euler="0 0 {heading}"'
        f' size="{ridge.depth / 2} {ridge.width / 2} {ridge.height}"/>'
    )
