import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
import shapely

from cornu.errors import InputError
from cornu.geometry.body import body_corners
from cornu.geometry.pose import Pose
from cornu.scenario import builtin_scenarios, load_scenario, scenario_from_dict
from cornu.scenario.clearance import clearances
from cornu.scenario.outlines import outlines
from support.scenes import OPEN_GROUND, write_scenario

VAN = {"length": 5.9, "width": 2.05, "wheelbase": 3.66, "rear_overhang": 1.2}
WALL = "[[obstacle]]\npoints = [[-5, 3], [20, 3]]\n"


def test_what_is_left_out_takes_the_documented_default(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path, OPEN_GROUND + "[vehicle]\nwidth = 1.7"))
    assert (scenario.name, scenario.vehicle.name) == ("case", "custom")
    assert (scenario.vehicle.width, scenario.vehicle.length) == (1.7, 4.2)
    assert scenario.tolerance == (0.01, 0.01, 0.004)
    assert (scenario.margin, scenario.standstill_steering) == (0.12, False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_have_any_encoding_letter_case_and_degrees(tmp_path, encoding):
    text = 'Name = "Straße"\r\n[START]\r\nX = 1\r\ny = 2\r\nHeading_deg = 90\r\n[Goal]\nx=1\ny=9\n'
    scenario = load_scenario(write_scenario(tmp_path, text, encoding=encoding))
    assert scenario.name == "Straße"
    assert scenario.start == (1, 2, math.pi / 2)


def test_a_vehicle_file_is_found_beside_the_scenario(tmp_path):
    (tmp_path / "van.toml").write_text("length = 5.9")
    path = write_scenario(tmp_path, 'vehicle = "van.toml"' + OPEN_GROUND)
    assert load_scenario(path).vehicle.length == 5.9
    assert load_scenario(path, vehicle="reference").vehicle.length == 4.2


def test_search_and_faults_survive_the_explicit_form(tmp_path):
    table = {
        "name": 'a "quoted" name',
        "slot": {"side": "left"},
        "search": {"side": "Left"},
        "fault": [{"name": "epas-fault", "at": 3, "expect": "aborted"}],
    }
    scenario = scenario_from_dict(table)
    assert scenario.goal is None
    assert (scenario.search.side, scenario.faults[0].at) == ("left", 3)
    assert load_scenario(write_scenario(tmp_path, scenario.to_toml())) == scenario


def test_a_search_looks_for_the_slot_beside_it_unless_told_otherwise():
    def sought(**search):
        found = scenario_from_dict({"slot": {"kind": "angled", "side": "left"}, "search": search})
        return found.search.kind, found.search.side

    assert sought() == ("angled", "left")
    assert sought(side="right") == ("angled", "right")


@pytest.mark.parametrize("name", builtin_scenarios())
def test_a_builtin_scenario_loads_back_from_its_explicit_form(name):
    scenario = load_scenario(name.upper())
    again = scenario_from_dict(tomllib.loads(scenario.to_toml()))
    assert again.vehicle.to_table() == scenario.vehicle.to_table()
    assert replace(again, vehicle=scenario.vehicle) == scenario


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(
    ("slot", "heading_deg"),
    [
        ({"kind": "parallel"}, 0),
        ({"kind": "perpendicular"}, 90),
        ({"kind": "perpendicular", "entry": "nose-in"}, -90),
        ({"kind": "angled", "angle_deg": 45}, -45),
        ({"kind": "angled", "angle_deg": 30, "entry": "reverse"}, 30),
    ],
)
def test_a_slot_lies_on_its_side_and_leaves_room_for_any_car(slot, heading_deg, side):
    scenario = scenario_from_dict({"vehicle": VAN, "slot": slot | {"side": side}})
    mirror = 1 if side == "right" else -1
    assert math.degrees(scenario.goal.heading) == pytest.approx(mirror * heading_deg)
    assert (mirror * body_corners(scenario.vehicle, *scenario.goal)[0, :, 1] < 1e-9).all()
    for pose in scenario.start, scenario.goal:
        assert clearances(scenario, *pose)[0] > scenario.margin


@pytest.mark.parametrize(
    ("slot", "gap"),
    [
        ({"kind": "parallel", "length": 4.5, "width": 3}, 0.15),
        ({"kind": "parallel", "length": 9, "width": 2.2}, 0.2),
        ({"kind": "perpendicular", "length": 6, "width": 2.4}, 0.3),
        ({"kind": "perpendicular", "length": 4.45, "width": 4}, 0.25),
        ({"kind": "angled", "length": 6, "width": 2.4}, 0.3),
    ],
)
def test_a_slots_size_is_the_free_space_around_the_parked_car(slot, gap):
    scenario = scenario_from_dict({"slot": slot})
    assert clearances(scenario, *scenario.goal)[0] == pytest.approx(gap)


def test_tpcap_files_match_their_explicit_form(shared):
    for number in range(1, 21):
        published = load_scenario(shared / f"cases/tpcap/Case{number}.csv")
        explicit = load_scenario(shared / f"cases/tpcap/Case{number}.toml")
        assert published.vehicle == explicit.vehicle
        assert (published.margin, published.standstill_steering) == (0.02, True)
        assert np.allclose(published.local().goal, explicit.local().goal, atol=1e-4)
        ours, theirs = (
            shapely.MultiPoint([point for each in case.obstacles for point in each.points])
            for case in (published, explicit)
        )
        assert ours.hausdorff_distance(theirs) < 1e-5


@pytest.mark.parametrize(
    "text",
    [
        "0,0,0,9.5,0,0,1,2,0,3,9,3\n",
        "sep=;\n0;0;0;9,5;0;0;1;2;0;3;9;3;;\r\n",
        '"0","0","0","9.5","0","0","1","2","0","3","9","3"',
        "0\n0\n0\n9.5\n0\n0\n1\n2\n0\n3\n9\n3\n",
    ],
)
def test_a_tpcap_file_may_come_from_a_spreadsheet(tmp_path, text):
    scenario = load_scenario(write_scenario(tmp_path, text, "case.CSV"))
    assert scenario.goal == (9.5, 0, 0)
    assert scenario.obstacles[0].points == ((0, 3), (9, 3))


def test_a_far_off_scene_is_recentred_without_loss():
    far = 8.7e9
    table = {
        "start": {"x": far, "y": -far, "heading": math.pi / 2},
        "goal": {"x": far - 2.125, "y": -far + 7.25, "heading": -2 * math.pi},
    }
    local = scenario_from_dict(table).local()
    assert local.start == Pose()
    assert local.goal == pytest.approx((7.25, 2.125, -math.pi / 2), abs=1e-12)


def test_outlines_drop_repeats_and_what_is_out_of_reach():
    obstacles = [
        [[0, 3], [0, 3], [4, 3], [4, 5], [0, 3]],
        [[7, 7], [7, 7]],
        [[-1e6, -3], [1e6, -3]],
        [[500, 0], [600, 0], [600, 9]],
    ]
    table = tomllib.loads(OPEN_GROUND) | {"obstacle": [{"points": each} for each in obstacles]}
    triangle, post, wall = (chain.edges for chain in outlines(scenario_from_dict(table)))
    assert triangle == [((0, 3), (4, 3)), ((4, 3), (4, 5)), ((4, 5), (0, 3))]
    assert post == [((7, 7), (7, 7))]
    assert wall == [((-209, -3), (209, -3))]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (OPEN_GROUND + "heading = nan", "goal.heading must be a finite number"),
        (OPEN_GROUND + WALL.replace("20", "inf"), r"obstacle\[1\].points\[2\].* finite"),
        (OPEN_GROUND + "[planning]\nmargn = 0.1", "'margn'; did you mean margin"),
        (OPEN_GROUND + "[vehicle]\nweelbase = 2", "vehicle: .*did you mean wheelbase"),
        (OPEN_GROUND + "[planning]\nmargin = -1", "planning.margin must be greater"),
        (OPEN_GROUND + "heading = 90", "heading_deg"),
        (OPEN_GROUND + "[slot]", r"\[slot\] takes the place of \[goal\]"),
        (OPEN_GROUND + "[[obstacle]]\npoints = [[1, 9]]", "two points for a wall"),
        (OPEN_GROUND + "[[obstacle]]\npoints = [1, 9, 2, 9]", "must be a pair"),
        (OPEN_GROUND + WALL + "[[obstacle]]\npoints = [[-9,-9],[9,-9],[0,20]]", "inside.* 2,"),
        (OPEN_GROUND.replace("12", "12000"), "12,000 m from the start"),
        ("version = 2" + OPEN_GROUND, "reads version 1"),
        ("vehicle = 3" + OPEN_GROUND, "vehicle must be a table"),
        ('vehicle = "gone.toml"' + OPEN_GROUND, "gone.toml: no such file"),
        ("[goal]\nx = 1\ny = 1", r"\[start\] is missing"),
        ("", "nowhere to park"),
        ('[slot]\nkind = "paralel"', "slot.kind must be 'parallel'"),
        ('[slot]\nkind = "angled"\nangle = 45', "angle_deg"),
        ('[slot]\nkind = "angled"\nangle_deg = 135', "is 135°; give one of 20° to 90°"),
        (OPEN_GROUND + '[vehicle]\nname = "toyota-rav4"', 'write vehicle = "toyota-rav4"'),
        ("[slot]\nangle_deg = 45", "a parallel slot has no angle"),
        ("[slot]\nroad_width = 1.5", "road_width"),
        pytest.param(
            OPEN_GROUND + f"[[obstacle]]\npoints = {[[9, 9]] * 10_001}", "limit", id="too many"
        ),
    ],
)
def test_a_bad_scenario_is_refused_in_one_line_that_names_the_cause(tmp_path, text, complaint):
    with pytest.raises(InputError, match=rf"^[^\n]*case\.toml: .*{complaint}.*$"):
        load_scenario(write_scenario(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0,0,0,9,0,0,1,4,0,3,9,3", "has 12 numbers where its counts call for 16"),
        ("0,0,0,9,nan,0,0", "value 5, 'nan'"),
        ("time,x,y", "value 1, 'time'"),
        ("0,0,0,9,0,0,1.5", "value 7 is 1.5"),
        ("0,0,0,9,0,0,1e12,2", "ends among the vertex counts"),
        ("", "only 0 numbers"),
    ],
)
def test_a_bad_tpcap_file_is_refused(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        load_scenario(write_scenario(tmp_path, text, "case.csv"))


def test_a_missing_scenario_is_named_with_the_nearest_builtin():
    with pytest.raises(InputError, match="did you mean parallel"):
        load_scenario("paralel")
    with pytest.raises(InputError, match=r"gone\.toml: no such file"):
        load_scenario("gone.toml")
