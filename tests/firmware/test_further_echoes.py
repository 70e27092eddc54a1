"""Cross echoes, second echoes and the air's temperature, from the simulated unit into the core."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cornu import load_vehicle
from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.traits import Traits
from cornu.vehicle import UltrasonicUnit, save_vehicle
from cornu_hil.bench import Bench
from cornu_hil.rigs.native import NativeRig
from cornu_hil.settings import Settings
from cornu_hil.world.pedestrians import disc_outline
from support.streets import box

BUMPER = 3.46  # m ahead of the rear axle
INNER = 2  # the sensor that looks straight ahead, 0.27 m left of the middle
WALL = Obstacle(tuple(box(BUMPER + 1.5, 6, -9, 9)))
KERB = replace(WALL, low=True)


def pings(*obstacles, vehicle=None, seconds=6, heard=None, **traits):
    """The ECU of a standing car, after each of that sensor's pings. It is told no `heard` thing."""
    vehicle = vehicle or load_vehicle("compact")
    scenario = Scenario("", vehicle, Pose(), Pose(-5), obstacles, traits=Traits(**traits))
    rig = NativeRig(vehicle)
    bench = Bench(scenario, Settings("automatic", starts_itself=bool(heard)), rig)
    if heard:
        bench.world.ultrasonics.surround(heard)
    ecu = ffi.cast("struct cornu_ecu *", rig.ecu._handle)
    while bench.seconds < seconds:
        bench.step()
        if bench.seconds > 0.6 and ecu.ranges.sensors[INNER].fresh:
            yield ecu


def heights(*obstacles, **keys):
    return np.array([ecu.ranges.sensors[INNER].height for ecu in pings(*obstacles, **keys)])


def test_a_wall_is_high_and_a_kerb_low():
    wall, kerb = heights(WALL), heights(KERB)
    assert np.mean(wall == lib.CORNU_HEIGHT_HIGH) > 0.6
    assert lib.CORNU_HEIGHT_LOW not in wall
    assert np.mean(kerb == lib.CORNU_HEIGHT_LOW) > 0.4
    assert np.mean(kerb == lib.CORNU_HEIGHT_HIGH) < 0.1


def test_a_kerb_with_a_wall_close_behind_is_not_low():
    assert lib.CORNU_HEIGHT_LOW not in heights(KERB, Obstacle(tuple(box(BUMPER + 1.8, 7, -9, 9))))


def test_without_second_echoes_no_height_is_known():
    direct = load_vehicle("compact").model_copy(update={"ultrasonics": UltrasonicUnit()})
    assert set(heights(KERB, vehicle=direct, seconds=2)) == {lib.CORNU_HEIGHT_UNKNOWN}


@pytest.mark.parametrize("y", [-0.1, 0.3])
def test_cross_echoes_place_a_pole(y):
    pole = Obstacle(tuple(disc_outline((BUMPER + 1.0, y), 0.0375, 8)))
    source = ffi.new("cornu_point *")
    places = [
        (source.x, source.y)
        for ecu in pings(pole)
        if lib.cornu_ranges_locate(
            ffi.addressof(ecu, "ranges"), ffi.addressof(ecu, "config"), INNER, source
        )
    ]
    assert len(places) > 40
    assert np.median(places, axis=0) == pytest.approx((BUMPER + 0.96, y), abs=0.05)


def test_cross_echoes_narrow_the_arc_of_an_obstacle():
    def widths(vehicle):
        pole = Obstacle(tuple(disc_outline((BUMPER + 1.2, 0.1), 0.0375, 8)))
        untold = {"heard": (pole,), "vehicle": vehicle, "seconds": 3}
        arcs = (ecu.manoeuvre.guard.memory.arcs[INNER] for ecu in pings(**untold))
        return [6 * math.asin(arc.stride.y) for arc in arcs if arc.count]

    assert np.median(widths(load_vehicle("reference"))) == pytest.approx(1.2)
    assert np.median(widths(load_vehicle("compact"))) < 0.7


@pytest.mark.parametrize(("celsius", "assumed"), [(-15, 20), (35, 20), (35, 0)])
def test_ranges_are_corrected_for_the_air(celsius, assumed):
    compact = load_vehicle("compact")
    unit = compact.ultrasonics.model_copy(update={"assumed_temperature": assumed})
    vehicle = compact.model_copy(update={"ultrasonics": unit})
    heard = pings(WALL, vehicle=vehicle, seconds=3, temperature=celsius)
    echoes = [ecu.ranges.sensors[INNER].echo for ecu in heard]
    assert np.median(echoes) == pytest.approx(1.5, abs=0.015)


def test_echoes_of_other_pings_are_left_out():
    codec, ranges = BusCodec(load_vehicle("compact")), ffi.new("cornu_ranges *")
    for counter, expected in ((3, 1.2), (4, lib.CORNU_NO_ECHO)):
        cross = {"Counter": 3, "Listener": "next", "First": 1.2}
        frame = codec.encode_own("SonarCrossEchoes", cross, 0)
        lib.cornu_ranges_receive_further(ranges, frame.id, frame.data)
        frame = codec.encode_own("SonarRanges", {"Counter": counter, "First": 1.1}, 0)
        lib.cornu_ranges_receive(ranges, frame.data, 0)
        assert list(ranges.sensors[0].cross) == pytest.approx([lib.CORNU_NO_ECHO, expected])


def test_the_unit_s_table_survives_saving(tmp_path):
    compact = load_vehicle("compact")
    save_vehicle(compact, tmp_path / "car.toml")
    saved = load_vehicle(tmp_path / "car.toml")
    assert saved.ultrasonics == compact.ultrasonics
    assert compile_config(saved) == compile_config(compact)
