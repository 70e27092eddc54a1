"""One contract for all rigs. In lockstep, each must give the native core's very frames."""

from dataclasses import replace

import pytest

import cornu_hil
from cornu.errors import BenchError, InputError
from cornu.files.resources import DBC_DIR
from cornu.frame import Frame
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil.rigs.registry import open_rig
from support.real_time import SHORT_PARK, first_to_pass

EMULATED = ["cortex-m4", "ppc750", "cortex-a15", "fmu"]


@pytest.mark.targets
@pytest.mark.parametrize("rig", EMULATED)
def test_bus_log_is_the_same_byte_for_byte(rig, cli, shared, tmp_path):
    case = shared / "cases/everyday/parallel-skewed-start.toml"
    for name in ("native", rig):
        options = "--mode", "assisted", "--seed", 3, "--ecu", name, "--out", tmp_path / name
        assert cli("run", case, *options).returncode == 0
    assert (tmp_path / rig / "bus.log").read_bytes() == (tmp_path / "native/bus.log").read_bytes()


@pytest.mark.targets
@pytest.mark.parametrize("rig", EMULATED[1:])
def test_every_everyday_case_gives_the_same_frames(rig, shared):
    for case in sorted((shared / "cases/everyday").glob("*.toml")):
        assert cornu_hil.run(case, rig=rig).frames == cornu_hil.run(case).frames, case.name


@pytest.mark.targets
@pytest.mark.parametrize("rig", EMULATED)
def test_a_power_cut_has_the_same_effect_everywhere(rig):
    native, other = (
        cornu_hil.run("angled", rig=r, faults=["ecu-reset@2"]) for r in ("native", rig)
    )
    assert native.verdict.reason == "ecu-reset"
    assert other.frames == native.frames


@pytest.mark.targets
@pytest.mark.parametrize("rig", ["cortex-m4", "fmu"])
def test_a_rig_without_can_fd_says_so(rig):
    with (
        open_rig(cornu_hil.RigOptions(rig), Vehicle()) as ecu,
        pytest.raises(BenchError, match="FD"),
    ):
        ecu.exchange([Frame(0, 0x123, bytes(12))], 0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"name": "cortex-m5"}, "did you mean cortex-m4"),
        ({"name": "native", "interface": "virtual"}, "add --ecu bus"),
        ({"name": "fmu", "memory": "flash"}, "is for the rigs cortex-m4 and linux"),
    ],
)
def test_options_that_do_not_fit_a_rig_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        open_rig(cornu_hil.RigOptions(**options), Vehicle())


@pytest.mark.targets
@pytest.mark.wall_clock
@pytest.mark.parametrize("rig", ["cortex-m4", "linux"])
def test_a_car_with_two_buses_parks(rig, tmp_path):
    text = (DBC_DIR / "reference.toml").read_text()
    for message in ("WheelPulses", "SteeringRequest"):
        text = text.replace(f"[messages.{message}]", f"[messages.{message}]\nbus = 1")
    (tmp_path / "car.toml").write_text(text)
    scenario = replace(SHORT_PARK, vehicle=load_vehicle(tmp_path / "car.toml"))
    run = first_to_pass(lambda: cornu_hil.run(scenario, rig=rig))
    assert run.verdict.outcome == "parked"
    assert {frame.id for frame in run.frames if frame.bus == 1} == {0x100, 0x110}
