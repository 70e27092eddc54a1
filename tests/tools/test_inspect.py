import json
import math
import re
import tomllib
from pathlib import Path

import pytest

from cornu.bus.coding import BusCodec
from cornu.bus.dbc import load_dbc
from cornu.config import compile_config
from cornu.drafting import draft_vehicle
from cornu.frame import Frame
from cornu.inspection.summary import summarise
from cornu.recordings import read_log, write_log
from cornu.vehicle import Vehicle, load_vehicle, vehicle_from_dict
from cornu.vehicle.model import CORNU_DBC
from support.drives import drive

MUSTANG, RAV4, KONA = "ford-mustang-s550", "toyota-rav4", "hyundai-kona"
LOGS = {MUSTANG: "drive.log", RAV4: "highway.log", KONA: "parked.csv"}
STEERING_ID = 0x102


@pytest.fixture(scope="module")
def shunt():
    return drive([(1, 0, 0), (4, 1, 0.5), (2, 0, 0.5), (3, -1, 0), (2, 0, 0)])


@pytest.fixture
def inspect(cli, tmp_path):
    def inspect_frames(frames, *options):
        write_log(tmp_path / "drive.log", frames)
        return json.loads(cli("inspect", tmp_path / "drive.log", "--json", *options).stdout)

    return inspect_frames


def test_a_log_alone_gives_its_frames_duration_and_ids(inspect):
    frames = [Frame(7_000_000, 1, b""), Frame(7_100_000, 2, b""), Frame(7_250_000, 1, b"")]
    report = inspect(frames)
    assert (report["frames"], report["duration"]) == (3, 0.25)
    assert [(entry["id"], entry["frames"]) for entry in report["ids"]] == [(1, 2), (2, 1)]
    assert "forward_distance" not in report


def test_with_a_vehicle_it_gives_the_distances_and_each_roles_rate_and_range(inspect, shunt):
    frames, forward, reverse = shunt
    report = inspect(frames, "--vehicle", "reference")
    assert report["forward_distance"] == pytest.approx(forward, abs=0.05)
    assert report["reverse_distance"] == pytest.approx(reverse, abs=0.05)
    steering = report["roles"]["steering_angle"]
    assert steering["rate"] == pytest.approx(100, rel=0.01)
    assert steering["high"] == pytest.approx(0.5 * 0.64 * 15, abs=0.01)
    assert (steering["gaps"], sum(steering["failures"].values())) == (0, 0)
    assert set(report["roles"]["gear"]["states"]) == {"park", "neutral", "drive", "reverse"}


def test_gaps_and_failed_checks_are_counted_for_their_role(inspect, shunt):
    frames = [f for f in shunt[0] if f.id != STEERING_ID or not 2 < f.seconds < 2.5]
    places = [index for index, frame in enumerate(frames) if frame.id == STEERING_ID]
    for index in places[10:13]:
        frames[index] = frames[index]._replace(data=frames[index].data[:7] + b"\x55")
    frames[places[50]] = frames[places[50]]._replace(data=frames[places[49]].data)
    frames[places[90]] = frames[places[90]]._replace(data=b"\0")
    roles = inspect(frames, "--vehicle", "reference")["roles"]
    failures = {name: count for name, count in roles["steering_angle"]["failures"].items() if count}
    assert failures == {"bad_checksum": 3, "bad_counter": 1, "bad_length": 1}
    assert roles["steering_angle"]["gaps"] == 1
    assert roles["steering_angle"]["longest_gap"] == pytest.approx(0.5, abs=0.03)
    assert roles["gear"]["gaps"] == 0


def test_the_channel_with_the_vehicles_messages_is_chosen(inspect, shunt):
    frames = [Frame(0, 0x500, b"", bus=0), *(frame._replace(bus=3) for frame in shunt[0])]
    report = inspect(frames, "--vehicle", "reference")
    assert report["channels"] == {"can0": None, "can3": 0}
    assert report["forward_distance"] == pytest.approx(shunt[1], abs=0.05)
    wrong = inspect(frames, "--vehicle", "reference", "--channel", "can0")
    assert "none of the vehicle's messages" in wrong["warnings"][-1]


def test_frames_logged_by_name_are_resolved_through_the_dbc(cli, shared):
    log = shared / "can/quirks/asc_symbolic.asc"
    assert "WheelSpeeds" in cli("inspect", log).stdout
    for option in (("--vehicle", "reference"), ("--dbc-dir", CORNU_DBC.parent)):
        report = json.loads(cli("inspect", log, "--json", *option).stdout)
        assert [entry["id"] for entry in report["ids"]] == [0x100, 0x101]


def test_overlapping_signals_are_each_read_whole(shared):
    folder = shared / "can/quirks"
    table = {
        "dbc": "overlap.dbc",
        "inputs": {
            "speed_rl": {"signal": "a", "unit": "cm/s"},
            "speed_rr": {"signal": "b", "unit": "cm/s"},
        },
        "messages": {"M": {"period": 0.01, "skip": ["counter", "checksum"]}},
    }
    roles = summarise(read_log(folder / "trailing_r.log"), vehicle_from_dict(table, folder)).roles
    assert [100 * role.high for role in roles.values()] == pytest.approx([513, 2])


def test_the_path_is_plotted_and_the_roles_are_listed(cli, tmp_path, shunt):
    write_log(tmp_path / "drive.log", shunt[0])
    plot = tmp_path / "path.svg"
    shown = cli("inspect", tmp_path / "drive.log", "--vehicle", "reference", "--plot", plot).stdout
    assert "counter ok, checksum ok" in shown
    assert "reverse" in plot.read_text()


def test_a_recording_is_converted_by_suffix(cli, tmp_path, shunt):
    write_log(tmp_path / "drive.log", shunt[0])
    assert cli("convert", tmp_path / "drive.log", tmp_path / "drive.blf").returncode == 0
    assert list(read_log(tmp_path / "drive.blf")) == shunt[0]


def summarise_real(shared, name, log=None, car=None):
    car = car or load_vehicle(name, shared / "can" / name)
    return summarise(read_log(log or shared / "can" / name / LOGS[name], vehicle=car), car)


@pytest.mark.parametrize(("name", "metres"), [(MUSTANG, 309.3), (RAV4, 1011.8)])
@pytest.mark.parametrize("hole", [0, 1.5])
def test_real_distances_are_measured_even_through_holes(shared, tmp_path, name, metres, hole):
    frames = read_log(shared / "can" / name / LOGS[name])
    write_log(tmp_path / "log.log", (f for f in frames if not 4 <= f.seconds % 10 < 4 + hole))
    summary = summarise_real(shared, name, tmp_path / "log.log")
    assert summary.forward_distance == pytest.approx(metres, rel=0.02)
    assert summary.reverse_distance < 0.2
    assert summary.roles["speed_rl"].distance == pytest.approx(metres, rel=0.03)
    assert bool(hole) == any("holes" in warning for warning in summary.warnings)


def test_the_kona_stands_with_its_invalid_steering_flagged_and_its_checksums_passing(shared):
    summary = summarise_real(shared, KONA)
    rows = (shared / "can" / KONA / LOGS[KONA]).read_text().splitlines()
    assert summary.frames == len(rows) - 1
    assert (summary.forward_distance, summary.reverse_distance) == (0, 0)
    steering = summary.roles["steering_angle"]
    assert steering.failures["invalid"] == sum("2B0,false,0,5,FF,7F" in row for row in rows) > 0
    assert steering.high < math.radians(90)
    for role in ("pulses_rl", "speed_rl", "steering_angle"):
        assert "checksum" in summary.roles[role].checks
        assert summary.roles[role].failures["bad_checksum"] == 0


def test_a_dbc_gives_its_count_and_a_draft_with_the_right_signals(cli):
    report = json.loads(cli("inspect", CORNU_DBC, "--json").stdout)
    assert report["messages"] == CORNU_DBC.read_text().count("\nBO_ ")
    printed = tomllib.loads(cli("inspect", CORNU_DBC).stdout)
    assert printed == tomllib.loads(report["draft"])
    drafted = vehicle_from_dict(printed).inputs
    for role, table in Vehicle().inputs.tables():
        if role.startswith(("pulses", "speed", "steering", "driver_torque", "gear", "yaw")):
            assert getattr(drafted, role).signal == table.signal
            assert re.search(f"^{role} = .*REVIEW", report["draft"], re.M)


def test_a_recording_proves_the_drafts_counters_and_checksums(cli, tmp_path, shunt):
    log, draft = tmp_path / "drive.log", tmp_path / "car.toml"
    write_log(log, shunt[0])
    cli("inspect", CORNU_DBC, "--log", log, "--out", draft)
    report = json.loads(cli("inspect", log, "--vehicle", draft, "--json").stdout)
    for role in report["roles"].values():
        assert (role["checks"], sum(role["failures"].values())) == (["counter", "checksum"], 0)
    again = cli("inspect", CORNU_DBC, "--out", draft)
    assert (again.returncode, "exists" in again.stderr) == (2, True)


def test_the_mustangs_draft_measures_its_drive_once_calibrated(cli, shared, tmp_path):
    folder, draft = shared / "can" / MUSTANG, tmp_path / "mustang.toml"
    log = folder / LOGS[MUSTANG]
    cli("inspect", folder / "ford_lincoln_base_pt.dbc", "--log", log, "--out", draft)
    text = draft.read_text()
    for key, value in {"wheelbase": 2.72, "track": 1.65, "wheel_radius": 0.333}.items():
        text = re.sub(f"(?m)^{key} = .*", f"{key} = {value}", text)  # from the data sheet
    draft.write_text(text)
    assert "run cornu calibrate" in cli("inspect", log, "--vehicle", draft).stdout
    cli("calibrate", log, "--vehicle", draft, "--out", tmp_path / "calibrated.toml")
    car = load_vehicle(tmp_path / "calibrated.toml")
    assert math.degrees(car.steering_zero) == pytest.approx(-11, abs=0.7)
    assert summarise_real(shared, MUSTANG, car=car).forward_distance == pytest.approx(309.3, 0.02)


@pytest.mark.slow
def test_the_drafts_of_opendbcs_smaller_files_compile_as_they_are():
    folder = Path(pytest.importorskip("opendbc").DBC_PATH)
    paths = [path for path in folder.glob("*.dbc") if path.stat().st_size < 40_000]
    drafts = [draft_vehicle(load_dbc(path), None, None, folder) for path in paths]
    assert sum("\nsteering_angle = " in draft for draft in drafts) >= 5
    for draft in drafts:
        assert compile_config(vehicle_from_dict(tomllib.loads(draft), folder))


def test_an_id_that_cornu_would_send_is_warned_of_unless_cornu_sent_it(inspect, shunt):
    def warnings(*more):
        frames = [*shunt[0][:50], *(each._replace(micros=shunt[0][49].micros) for each in more)]
        return "\n".join(inspect(frames, "--vehicle", "reference")["warnings"])

    request, status = Frame(0, 0x110, bytes(8)), BusCodec(Vehicle()).encode_own("EcuStatus", {}, 0)
    assert "0x110 (SteeringRequest) is already on the bus, in 2 frames" in warnings(*[request] * 2)
    assert "the car uses 0x60A" in warnings(status._replace(data=b"\1" * 8))
    assert "0x" not in warnings() + warnings(request, status)


def test_the_mustangs_park_module_is_pointed_out(shared):
    warning = "0x3A8 (ParkAid_Data) is already on the bus, in 3,513 frames"
    assert warning in summarise_real(shared, MUSTANG).warnings[0]


@pytest.mark.parametrize(
    ("name", "how", "results"),
    [
        ("hole.log", "hole.toml", ["230 pulses"]),
        ("wrap.log", "draft", ["1,200 pulses"]),
        ("keepalive.log", "draft", ['counter = { signal = "Counter" }', "none  counter ok"]),
        ("period.log", "draft", ["period = 0.1 "]),
        ("nogear.log", "draft", ["no gear or direction is bound"]),
        ("names.dbc", "", ["Wheel_RL", "Wheel_RR", "Position", "SENSOR", '"Prndl_Status_Neutral"']),
        ("marker.log", "marker.toml", ["every value of steering_angle is 0x8000"]),
        ("delta.log", "", ["40 frames in 0.171 s"]),
        ("millis.csv", "", ["100.0 Hz", "taken for milliseconds"]),
        ("zone.blf", "", ["from 2025-03-04 13:00:00"]),
        ("overload.asc", "", ["3 frames"]),
        ("columns.mf4", "", ["0x1A0  3 "]),
        ("cabana.csv", "", ["0x1A0  4 "]),
        ("canhacker.trc", "", ["0x1A0  2 "]),
        ("busmaster.log", "", ["0x1A0  2 "]),
    ],
)
def test_the_files_once_misread_give_their_results(cli, shared, tmp_path, name, how, results):
    folder, shown = shared / "can/misreads", ""
    if name.endswith("mf4"):
        pytest.importorskip("asammdf")
    options = ["--vehicle", tmp_path / "d.toml" if how == "draft" else folder / how] if how else []
    if how == "draft":
        cli("inspect", folder / "car.dbc", "--log", folder / name, "--out", options[1])
        shown = options[1].read_text()
    shown += cli("inspect", folder / name, *options).stdout
    assert [result for result in results if result not in shown] == []
    assert "damaged" not in shown


def test_the_distance_across_a_hole_is_right_to_a_pulse(shared):
    folder = shared / "can/misreads"
    car = load_vehicle(folder / "hole.toml")
    summary = summarise(read_log(folder / "hole.log", vehicle=car), car)
    assert summary.forward_distance == pytest.approx(230 * 0.021, abs=0.021)
