import math
from random import Random

import pytest
import shapely

from cornu._core import ffi, lib
from support.hearing import Ears
from support.streets import box, search, wall

BUMPER = 3.46  # m ahead of the rear axle


def ears(*obstacles):
    return Ears(search(obstacles, (0, 0)))


def hear(listener, *ranges):
    """Give the first sensor these readings, one a step."""
    for reading in ranges:
        frame = listener.codec.encode_own("SonarRanges", {"First": reading}, listener.micros)
        listener.step(frames=[frame])
    return listener.ranges.sensors[0]


def test_a_cone_cuts_an_edge_as_shapely_does():
    random, half_angle, cut_edges = Random(1), 0.6, 0
    cone = shapely.Polygon(
        [(0, 0), (20, 20 * math.tan(half_angle)), (20, -20 * math.tan(half_angle))]
    )
    for _ in range(300):
        ends = [(random.uniform(-2, 4), random.uniform(-3, 3)) for _ in range(2)]
        cut = lib.cornu_cone_cut_edge((math.cos(half_angle), math.sin(half_angle)), ends)
        inside = cone.intersection(shapely.LineString(ends))
        if inside.is_empty:
            assert cut.nearest > 1e30
        else:
            cut_edges += 1
            assert cut.nearest == pytest.approx(inside.distance(shapely.Point(0, 0)), abs=1e-3)
            assert cut.farthest == pytest.approx(
                max(math.hypot(*p) for p in inside.coords), abs=1e-3
            )
    assert 100 < cut_edges < 250


def test_an_echo_is_believed_once_a_second_ping_bears_it_out():
    listener = ears()
    assert hear(listener, 0, 0, 1.5).echo == lib.CORNU_NO_ECHO
    assert hear(listener, 0.6).echo == lib.CORNU_NO_ECHO
    assert hear(listener, 1.52).echo == pytest.approx(1.52)


def test_an_echo_outlasts_a_few_lost_pings_but_not_many():
    listener = ears()
    assert hear(listener, 1.0, 1.0, 0, 0).echo == pytest.approx(1.0)
    assert hear(listener, 0, 0).echo == lib.CORNU_NO_ECHO


def test_sensors_that_were_never_heard_are_missed_only_when_needed():
    listener = ears()
    assert listener.step(frames=[]) == "none"
    assert listener.step(frames=[], needed=True) == "sonar-timeout"


@pytest.mark.parametrize("flaw", ["silence", "checksum", "counter"])
def test_frames_that_stop_or_cannot_be_trusted_are_a_timeout_within_a_tenth_of_a_second(flaw):
    listener = ears()
    assert {listener.step() for _ in range(50)} == {"none"}
    frame = listener.codec.encode_own("SonarRanges", {}, 0)
    spoilt = frame._replace(data=bytes([frame.data[0] ^ 1]) + frame.data[1:])
    frames = {"silence": [], "checksum": [spoilt], "counter": [frame]}[flaw]
    assert [listener.step(frames=frames) for _ in range(9)][-1] == "sonar-timeout"


def test_one_group_that_falls_silent_is_a_timeout():
    listener = ears()
    hear(listener, *[0] * 20)
    assert listener.ranges.fault == lib.CORNU_REASON_NONE
    hear(listener, *[0] * 10)
    assert listener.ranges.fault == lib.CORNU_REASON_SONAR_TIMEOUT


def test_a_blind_sensor_is_a_fault_and_no_echo():
    listener = ears()
    assert hear(listener, 8.19, 8.19).echo == lib.CORNU_NO_ECHO
    assert listener.ranges.fault == lib.CORNU_REASON_SONAR_BLIND


@pytest.mark.parametrize(("gap", "share"), [(2.0, 1.0), (0.6, 0.6), (0.3, 0.3), (0.1, 0.0)])
def test_the_speed_falls_with_the_range_ahead_as_in_paromtchik_eq_2(gap, share):
    listener = ears(box(BUMPER + gap, 9, -0.4, 0.4))
    for _ in range(40):
        listener.step()
    ahead, behind = (
        lib.cornu_caution_share(listener.config, listener.ranges, way) for way in (1, -1)
    )
    assert (ahead, behind) == (pytest.approx(share, abs=0.06), 1.0)


class Lookout(Ears):
    def __init__(self, *obstacles, known=()):
        super().__init__(search(obstacles, (0, 0)))
        edges = [pair for each in known for pair in zip(each, each[1:] + each[:1], strict=True)]
        self.edges = ffi.new("cornu_edge[]", edges)
        self.known = ffi.new("cornu_expected_echoes *", [self.edges, len(edges)])
        self.memory = ffi.new("cornu_obstacle_memory *")

    def watch(self, seconds=0.5, speed=0.0):
        for _ in range(round(100 * seconds)):
            self.step(speed)
            self.odometry.at_rest = not speed
            lib.cornu_obstacle_memory_update(
                self.memory, self.config, self.ranges, self.odometry, self.known, 0.01
            )

    def is_blocked(self, travel, curvature=0.0):
        way = ffi.new("cornu_stretch *", [self.odometry.pose, travel, ffi.NULL, curvature])
        swept = ffi.new("cornu_swept_body *")
        lib.cornu_swept_body_along(swept, way, (-0.74, BUMPER, 0.9))
        arcs = self.memory.arcs
        return any(
            lib.cornu_swept_body_meets(swept, arcs + each, True) for each in range(len(arcs))
        )


def post(x, y):
    return box(x, x + 0.2, y - 0.1, y + 0.1)


def test_an_obstacle_blocks_only_the_way_that_reaches_it():
    lookout = Lookout(post(BUMPER + 1.2, 0))
    lookout.watch()
    assert [lookout.is_blocked(travel) for travel in (1.5, 0.5, -1.5)] == [True, False, False]


def test_what_the_map_has_is_no_obstacle():
    thing = post(BUMPER + 1.2, 0)
    lookout = Lookout(thing, wall(1.3), known=[thing, wall(1.3)])
    lookout.watch()
    assert not lookout.is_blocked(1.5)


def test_other_cones_clear_the_part_of_an_arc_that_lies_in_the_way():
    lookout = Lookout(post(BUMPER + 0.9, 1.9))
    lookout.watch()
    assert any(arc.count for arc in lookout.memory.arcs)
    assert not lookout.is_blocked(1.8)


def test_an_obstacle_that_leaves_is_forgotten():
    lookout = Lookout(post(BUMPER + 0.8, 0.3))
    lookout.watch()
    lookout.sensors.surround([])
    lookout.watch(3.5)  # the rim of a cone takes longer than the rest
    assert not lookout.is_blocked(1.5)


def test_an_obstacle_that_slips_out_of_view_beside_the_car_is_remembered():
    lookout = Lookout(post(BUMPER + 0.3, 1.35))
    lookout.watch(3.0, speed=0.5)
    assert all(sensor.echo == lib.CORNU_NO_ECHO for sensor in lookout.ranges.sensors[0:12])
    assert lookout.is_blocked(1.5, curvature=0.28)
    assert not lookout.is_blocked(1.5, curvature=-0.28)


def test_a_large_map_delays_an_obstacle_but_does_not_hide_it():
    far_off = [box(20 + n, 20.5 + n, 5, 6) for n in range(128)]
    lookout = Lookout(post(BUMPER + 1.0, 0), known=far_off)
    lookout.watch(0.3)
    assert lookout.is_blocked(1.5)
