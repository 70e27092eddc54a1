"""The console's text. It is all built as `Text`, so nobody's name is ever read as markup."""

import math

from rich.text import Text

from cornu.bus.telemetry import Prompt
from cornu.console.health import MessageHealth
from cornu.console.source import Key, Source
from cornu.console.watch import Watch
from cornu.errors import printable

BAR_CELLS = 13
SPEED_RANGE = 4.0  # m/s; EcuProgress can tell of little more
HEALTH_COLUMN = 26
ALARM = "bold white on red"
CAUTION = "bold black on yellow"
SIDES = {"left": "Watch the left side", "right": "Watch the right side", "both": "Watch both sides"}
STATE_STYLES = {
    "parked": "bold black on green",
    "aborted": ALARM,
    "paused": CAUTION,
    "offering": CAUTION,
    "waiting": CAUTION,
    "passive": "reverse",
}
PROMPTS = {
    "none": ("", ""),
    "wait": ("Wait, foot on the brake", "bold"),
    "select-gear": ("Select {gear}", CAUTION),
    "drive": ("Drive in {gear}", "bold black on green"),
    "stop": ("STOP", ALARM),
    "take-over": ("TAKE OVER", ALARM),
    "confirm": ("Slot found: start to park", CAUTION),
    "done": ("Done", "bold green"),
}


def title(source: Source, width: int) -> Text:
    right = Text.assemble((f" {source.trouble} ", ALARM) if source.trouble else "")
    right.append(f" {source.describe()} ")
    left = Text.assemble((" Cornu ", "bold"), printable(source.name))
    left.truncate(max(width - len(right), 1), overflow="ellipsis", pad=True)
    return left + right


def readings(watch: Watch) -> Text:
    """State, prompt, speed and steering."""
    lines = [*_state(watch), *_prompt(watch), *_speed(watch), *_steering(watch), *_errors(watch)]
    return Text("\n", no_wrap=True).join(lines)


def _marked(watch: Watch, message: str, lines: list[Text]) -> list[Text]:
    """An old value stays on show, but never passes for a fresh one."""
    if not watch.is_stale(message):
        return lines
    faded = [Text(line.plain, "dim") for line in lines]
    return [Text.assemble(faded[0], " " if faded[0] else "", ("stale", "bold red")), *faded[1:]]


def _state(watch: Watch) -> list[Text]:
    status = watch.telemetry.status
    if status is None:
        return [Text("No ECU heard", "bold red"), Text()]
    style = STATE_STYLES.get(status.state, "bold white on blue")
    detail = status.mode if status.has_scene or status.state != "passive" else "no scene"
    reason = Text("" if status.reason == "none" else status.reason, "bold red")
    if not reason and status.pause != "none":
        reason = Text(f"{status.pause}: start again", "bold yellow")
    warnings = [Text(warning, "yellow") for warning in status.warnings]
    headline = Text.assemble((f" {status.state} ", style), f" {detail}")
    return _marked(
        watch, "EcuStatus", [headline, *([reason] if reason or not warnings else []), *warnings]
    )


def _prompt(watch: Watch) -> list[Text]:
    prompt = watch.telemetry.prompt
    if prompt is None:
        return []
    words, style = PROMPTS.get(prompt.action, (prompt.action, ""))
    if prompt.action == "confirm" and watch.telemetry.state == "waiting":
        words = "Blocked: start to go round"
    words = words.format(gear=prompt.gear).replace("in drive", "forwards")
    headline = Text.assemble((f" {words} ", style)) if words else Text()
    side = Text.assemble((f" {SIDES[prompt.watch]} ", CAUTION)) if prompt.watch in SIDES else Text()
    return _marked(watch, "DriverPrompt", [headline, _distance(watch, prompt), side])


def _distance(watch: Watch, prompt: Prompt) -> Text:
    progress, plan = watch.telemetry.progress, watch.telemetry.plan
    if prompt.action not in ("drive", "stop", "select-gear") or not (progress and progress.move):
        return Text()
    move = f"move {progress.move}" + (f"/{plan.moves}" if plan else "")
    left = prompt.distance_to_stop
    return Text(f"{move}  {abs(left):.2f} m {'to go' if left >= 0 else 'too far'}")


def _speed(watch: Watch) -> list[Text]:
    progress, prompt = watch.telemetry.progress, watch.telemetry.prompt
    if progress is None or prompt is None:
        return []
    speed, limit, full = abs(progress.speed), prompt.speed_limit, watch.vehicle.max_speed
    colour = "red" if speed > limit + 0.02 else "green"
    lines = [
        Text("Speed, m/s", "bold"),
        _gauge(
            "actual",
            f"{speed:.2f}" if speed < SPEED_RANGE else f">{SPEED_RANGE:g}",
            0.0,
            speed / full,
            colour,
        ),
        _gauge("limit", f"{limit:.2f}", 0.0, limit / full, "grey58"),
    ]
    return _marked(watch, "EcuProgress", lines)


def _steering(watch: Watch) -> list[Text]:
    """The bars grow from the middle, the way that the wheels point."""
    steering = watch.telemetry.steering
    if steering is None:
        return []
    lock = watch.vehicle.max_steer
    gauges = [
        _gauge(label, f"{math.degrees(angle):+.1f}", 0.5, 0.5 - 0.5 * angle / lock, colour)
        for label, angle, colour in (
            ("planned", steering.planned, "grey58"),
            ("commanded", steering.commanded, "bright_blue"),
            ("actual", steering.measured, "green"),
        )
    ]
    return _marked(watch, "EcuSteering", [Text("Road wheels, °", "bold"), *gauges])


def _errors(watch: Watch) -> list[Text]:
    progress = watch.telemetry.progress
    if not (progress and progress.move):
        return []
    across, heading = 100 * progress.error_across, math.degrees(progress.error_heading)
    return _marked(watch, "EcuProgress", [Text(f"Off plan {across:+.1f} cm {heading:+.1f}°")])


def _gauge(label: str, value: str, origin: float, share: float, colour: str) -> Text:
    low, high = sorted(BAR_CELLS * min(max(end, 0.0), 1.0) for end in (origin, share))
    line = Text(f"{label:<10}{value:>5} ")
    for cell in range(BAR_CELLS):
        line.append(*(("■", colour) if low <= cell + 0.5 <= high else ("·", "dim")))
    return line


def health(watch: Watch, width: int, rows: int) -> Text:
    """One entry for each periodic message. Those in trouble come first, so they always fit."""
    columns = max(width // HEALTH_COLUMN, 1)
    messages = sorted(watch.health.values(), key=lambda each: not each.complaint(watch.micros))
    entries = [_health_entry(message, watch.micros) for message in messages]
    room = max(columns * rows, 1)
    if len(entries) > room:
        entries[room - 1 :] = [Text(f" and {len(entries) - room + 1} more", "dim")]
    return Text("\n", no_wrap=True).join(Text().join(entries[row::rows]) for row in range(rows))


def _health_entry(message: MessageHealth, micros: int) -> Text:
    if complaint := message.complaint(micros):
        note = Text(complaint, "bold red")
    elif message.is_stale(micros):
        note = Text("idle", "dim")
    else:
        note = Text(f"{message.rate:.0f}/s", "green")
        if message.failures:
            note.append(f" {message.failures}✗", "yellow")
    entry = Text(f" {printable(message.name)}")
    entry.truncate(HEALTH_COLUMN - len(note) - 2, overflow="ellipsis", pad=True)
    return Text.assemble(entry, " ", note, " ")


def hints(keys: list[Key]) -> Text:
    line = Text(no_wrap=True)
    for key in keys:
        if key.hint:
            label, _, meaning = key.hint.partition(" ")
            line.append(f" {label}", "bold").append(f" {meaning} " if meaning else " ", "dim")
    return line
