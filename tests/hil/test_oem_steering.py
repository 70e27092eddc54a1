"""Closed-loop parking on buses other than the reference car's."""

import pytest

import cornu_hil
from cornu.bus.dbc import load_dbc
from cornu.scenario import load_scenario
from support.awkward_car import FOLDER


def changes(database, frames, frame_id, *signals):
    """The successive values of some signals, as cantools reads them."""
    seen = []
    for frame in frames:
        if frame.id == frame_id:
            decoded = database.decode_message(frame_id, frame.data)
            values = tuple(str(decoded[name]) for name in signals)
            seen += [values] if values not in seen[-1:] else []
    return seen


@pytest.mark.parametrize("mode", ["automatic", "assisted"])
def test_the_mustang_parks_through_fords_own_messages(shared, mode):
    folder = shared / "can" / "ford-mustang-s550"
    run = cornu_hil.run(load_scenario("parallel", "ford-mustang-s550", folder), mode=mode)
    assert (run.verdict.outcome, run.verdict.passed) == ("parked", True)

    drive_request = {0x111} if mode == "automatic" else set()
    fords = {0x4C, 0x165, 0x204, 0x3B3, 0x77, 0x82, 0x85, 0x216, 0x217, 0x230, 0x3A8}
    assert {frame.id for frame in run.frames if frame.id < 0x600} == fords | drive_request
    ford = load_dbc(folder / "ford_lincoln_base_pt.dbc").database
    asked = changes(
        ford, run.frames, 0x3A8, "SAPPStatusCoding", "ApaSys_D_Stat", "EPASExtAngleStatReq"
    )
    answered = changes(ford, run.frames, 0x82, "SAPPAngleControlStat1")
    assert asked == [
        ("70", "On", "NoRequest"),
        ("86", "On", "NoRequest"),
        ("86", "On", "Request"),
        ("224", "On", "Request"),
        ("16", "On", "Request"),
        ("0", "Off", "NoRequest"),
    ]
    assert answered == [("Closed",), ("Open",), ("Active",), ("Closed",)]


@pytest.mark.parametrize("seed", [0, 4])
def test_the_rav4_creeps_smoothly_on_its_single_coarse_counter(shared, seed):
    scenario = load_scenario("parallel", "toyota-rav4", shared / "can" / "toyota-rav4")
    verdict = cornu_hil.run(scenario, mode="assisted", seed=seed).verdict
    assert verdict.passed, str(verdict)


def test_a_car_with_two_buses_fd_frames_and_a_moved_block_parks():
    run = cornu_hil.run(load_scenario("parallel", FOLDER / "awkward.toml"))
    assert (run.verdict.outcome, run.verdict.passed) == ("parked", True)
    assert {frame.bus for frame in run.frames} == {0, 1}
    assert not any(0x600 <= frame.id < 0x620 for frame in run.frames)
