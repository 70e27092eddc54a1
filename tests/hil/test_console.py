import queue
from contextlib import suppress

import pytest

from cornu.bus.adapter import CanBus
from cornu.bus.coding import BusCodec
from cornu.console.braille import BrailleCanvas
from cornu.console.control import Control
from cornu.console.hold_key import HoldKey
from cornu.console.live import LiveBus
from cornu.console.playback import Playback
from cornu.console.watch import Watch
from cornu.errors import BenchError, InputError
from cornu.frame import Frame
from cornu.recordings import read_log, write_log
from cornu.scenario import load_scenario, scenario_from_dict
from cornu.vehicle import Vehicle
from cornu_hil.demo import Demo
from cornu_hil.rigs.native import NativeRig
from cornu_hil.settings import Settings
from support.console import at_the_console, in_event_loop
from support.recorded_run import good_run

PATIENCE = 20  # s to wait for another thread, before giving up on it


def watch_log(folder, frames):
    write_log(folder / "bus.log", frames)
    return Watch(Playback(read_log(folder / "bus.log")), Vehicle())


def watch_demo(scenario, mode):
    demo = Demo(scenario, Settings(mode), NativeRig(scenario.vehicle), record=lambda _: None)
    return Watch(demo, scenario.vehicle)


def test_a_line_is_drawn_in_dots_and_cut_at_the_border():
    canvas = BrailleCanvas(columns=2, rows=1, box=(0, 0, 4, 4))
    canvas.lines([[(-1e6, 3.5), (1e6, 3.5)], [(0.5, 0.5), (0.5, 3.5)], [(9, 9), (9, 20)]], "")
    assert canvas.text().plain == "⡏⠉"


@in_event_loop
async def test_everything_fits_80_by_24_after_joining_in_mid_manoeuvre(tmp_path):
    run = good_run()
    watch = watch_log(tmp_path, [frame for frame in run.frames if frame.seconds > 4.3])
    async with at_the_console(watch) as operator:
        operator.wait(2.5)
        screen = operator.read()
    for words in "driving", "m to go", "limit", "planned", "commanded", "Off plan", "q quit":
        assert words in screen
    assert all(message in screen for message in watch.health)
    assert "stale" not in screen
    assert sum("⠀" < character <= "⣿" for character in screen) > 100
    assert watch.telemetry.plan == run.trace.plans[1]
    assert len(watch.telemetry.edges) == 4 * len(run.scenario.obstacles)


@in_event_loop
async def test_keys_pause_seek_and_speed_up_a_recording(tmp_path):
    async with at_the_console(watch_log(tmp_path, good_run().frames)) as operator:
        await operator.press("plus")
        operator.wait(1)
        await operator.press("space", "right")
        operator.wait(1)
        assert " 7.0 of " in operator.read("title")
        await operator.press("end")
        assert "parked" in operator.read("readings")
        await operator.press("home")
        assert "parked" not in operator.read("readings")
        await operator.press("q")
        assert operator.app.return_code == 0


@in_event_loop
async def test_silent_and_damaged_messages_are_marked(tmp_path):
    codec = BusCodec(Vehicle())

    def spoilt(frames):
        for frame in frames:
            name = codec.message_of(frame).name if frame.seconds > 3 else ""
            if name == "GearStatus":
                yield frame._replace(data=bytes([frame.data[0] ^ 1]) + frame.data[1:])
            elif name != "EcuSteering":
                yield frame

    async with at_the_console(watch_log(tmp_path, spoilt(good_run().frames))) as operator:
        operator.wait(4)
        words = " ".join(operator.read().split())
        await operator.pilot.resize_terminal(20, 5)
        operator.wait(0.1)
    for expected in "Road wheels, ° stale", "EcuSteering stale", "GearStatus checksum":
        assert expected in words
    assert "WheelPulses 50/s" in words


@in_event_loop
async def test_a_person_can_park_from_the_keyboard_by_the_prompts():
    scenario = scenario_from_dict({"name": "<b>[red]", "slot": {"length": 7.5}})
    watch = watch_demo(scenario, "assisted")
    async with at_the_console(watch) as operator:
        assert "<b>[red]" in operator.read("title")
        await operator.press("s")
        pedal_is_down = False
        while watch.telemetry.state not in ("parked", "aborted"):
            watch.advance(0.1)
            prompt = watch.telemetry.prompt
            may_drive = prompt.action == "drive" and prompt.distance_to_stop > 0.03
            if prompt.action == "select-gear" and f"in {prompt.gear}" not in operator.read("title"):
                await operator.press(prompt.gear[0])
            elif may_drive != pedal_is_down:
                await operator.press(*(["up", "up"] if may_drive else ["space"]))
                pedal_is_down = may_drive
            assert watch.micros < 150e6
        assert "parked" in operator.read("readings")


@pytest.mark.parametrize(
    ("key", "expected"), [("p", "paused"), ("A", "abort-requested"), ("w", "driver-override")]
)
@in_event_loop
async def test_a_key_interrupts_the_demo(key, expected):
    async with at_the_console(watch_demo(load_scenario("parallel"), "automatic")) as operator:
        await operator.press("s")
        operator.wait(2)
        await operator.press(key)
        operator.wait(2)
        assert expected in operator.read("readings")


@pytest.mark.parametrize("in_control", [False, True])
@in_event_loop
async def test_keys_send_frames_only_in_control_and_leaving_aborts(in_control):
    codec, recorded = BusCodec(Vehicle()), queue.SimpleQueue()
    live = LiveBus(lambda: CanBus("virtual", "console"))
    watch = Watch(live, Vehicle())
    control = Control(watch, live.send, None, mode="automatic")
    with CanBus("virtual", "console") as far_end:
        with live.listening(recorded.put):
            async with at_the_console(watch, control.keys() if in_control else []) as operator:
                await operator.press("s", "p")
            control.leave()
        live.close()
        frames = list(iter(lambda: far_end.receive(0), None))
    presses = [codec.decode_own(frame)[1] for frame in frames]
    expected = [button for button in ("start", "pause", "abort") for _ in range(3)]
    assert [press["Button"] for press in presses] == (expected if in_control else [])
    assert all(press["Mode"] == "automatic" for press in presses)
    assert recorded.qsize() == len(frames)


def test_a_scene_goes_out_once_and_only_to_an_ecu_that_is_heard(tmp_path):
    watch, sent = watch_log(tmp_path, good_run().frames), []
    start = Control(watch, sent.extend, load_scenario("parallel")).keys()[0].action
    start()
    assert sent == []
    watch.advance(0.1)
    start()
    start()
    names = [watch.codec.decode_own(frame)[0] for frame in sent]
    assert (names[0], names.count("SceneBegin")) == ("SceneBegin", 1)
    assert names[-7:] == ["SceneEnd", *["DriverCommand"] * 6]


class Adapter:
    """It delivers its frames, and is then unplugged."""

    name = "adapter"

    def __init__(self, *ids):
        self._frames = [Frame(0, each, b"") for each in ids]

    def receive(self, timeout):
        if not self._frames:
            raise BenchError("lost")
        return self._frames.pop(0)

    def close(self):
        pass


def test_an_unplugged_adapter_is_opened_again_and_time_runs_on(monkeypatch):
    monkeypatch.setattr("cornu.console.live.RETRY_SECONDS", 0.001)
    adapters, troubles, recorded = [Adapter(1, 2), None, Adapter(3)], [], queue.SimpleQueue()

    def connect():
        if len(adapters) == 2:
            troubles.append(live.trouble)
        if adapter := adapters and adapters.pop(0):
            return adapter
        raise BenchError("not plugged in")

    live = LiveBus(connect)
    with live.listening(recorded.put):
        frames = [recorded.get(timeout=PATIENCE) for _ in range(3)]
    assert [frame.id for frame in frames] == [1, 2, 3]
    assert frames[2].micros > frames[1].micros
    assert live.advance(0) == frames
    assert troubles == ["adapter lost; trying again"]


def test_a_recording_that_cannot_be_written_ends_the_console_with_its_cause():
    tried = queue.SimpleQueue()

    def record(frame):
        tried.put(frame)
        raise InputError("No space left on device")

    with pytest.raises(InputError, match="No space"), LiveBus(lambda: Adapter(1)).listening(record):
        tried.get(timeout=PATIENCE)


def test_a_held_key_starts_once_and_counts_as_released_without_its_repeats():
    now = [0.0]
    key = HoldKey(lambda: now[0])

    def strikes(*gaps):
        starts = []
        for gap in gaps:
            now[0] += gap
            starts.append(key.strike())
        return starts

    assert (strikes(5, 0.4), key.held) == ([False, False], False)
    assert (strikes(0.03, 0.03, 0.03), key.held) == ([True, False, False], True)
    now[0] += 0.11
    assert not key.held
    saved_up = strikes(0.3, 0.001, 0.001, 0.001)
    assert (any(saved_up), key.held) == (False, False)


def test_the_heartbeat_goes_out_from_the_first_start_until_the_console_freezes():
    live = LiveBus(lambda: CanBus("virtual", "heartbeat"))
    watch, sent = Watch(live, Vehicle()), queue.SimpleQueue()
    control = Control(watch, live.send, None)
    live.heartbeat = control.heartbeat
    assert control.heartbeat() == []
    with live.listening(sent.put):
        watch.advance(0)
        control.keys()[0].action()
        frames = []
        with suppress(queue.Empty):
            while len(frames) < 200:
                frames.append(sent.get(timeout=0.7))
    live.close()
    messages = [watch.codec.decode_own(frame) for frame in frames]
    assert all(signals["Heartbeat"] for name, signals in messages if name == "DriverCommand")
    assert 0 < [name for name, _ in messages].count("HostHeartbeat") < 30
