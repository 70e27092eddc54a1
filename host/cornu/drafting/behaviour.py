"""Judge the candidates by how they behave in a recording, with the wheel speeds as the witness."""

import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from cantools.database.can import Message
from numpy.typing import NDArray

from cornu.bus.binding.catalogue import raw_values, value_names
from cornu.bus.dbc import stated_wrap, usual_markers
from cornu.drafting import vocabulary
from cornu.drafting.candidates import Candidate, Ranking, unit_factor, weigh
from cornu.drafting.traffic import Series, Traffic
from cornu.drafting.vocabulary import RULES, SWITCH_WORDS, words

STEP = 0.1  # s, between the times at which signals are compared
SMOOTHING_STEPS = 5
MAX_STEPS = 20_000
STANDING, ROLLING, TOO_FAST_FOR_REVERSE = 0.3, 1.0, 8.0  # m/s
MIN_ROLLING_STEPS = 30
FOLLOWS, FOLLOWS_CLOSELY = 0.7, 0.9  # correlations
MIN_MOVE = 0.5  # m
JUDGED = 12  # of a role's candidates
CONVINCING = 20  # points; more than any name or value table earns

Numbers = NDArray[np.float64]
Recorded = Mapping[Message, Traffic]


def judge(ranking: Ranking, recorded: Recorded) -> None:
    """Reorder each role's candidates, and fill in the keys that the recording settles."""
    for role, found in ranking.items():
        found[:] = [each for each in found if _is_held(each, recorded[each.message])][:JUDGED]
        for candidate in found:
            _judge_alone(role, candidate, recorded[candidate.message])
    _sort(ranking)
    if not (ranking["speed_rl"] and ranking["speed_rr"]):
        return
    drive = _Drive(ranking, recorded)
    if drive.rolling.sum() < MIN_ROLLING_STEPS:
        return
    if not ranking["steering_angle"]:
        ranking["steering_angle"] = _unnamed_steering(ranking, drive, recorded)
    for role in ("steering_angle", "yaw_rate"):
        for candidate in ranking[role]:
            _judge_turning(role, candidate, drive)
    for candidate in ranking["gear"]:
        _judge_gear(candidate, drive)
    for role in ("door_open", "belt_open"):
        for candidate in ranking[role]:
            _settle_switch(candidate, drive)
    _sort(ranking)


def _is_held(candidate: Candidate, traffic: Traffic) -> bool:
    return all(map(traffic.holds, candidate.signals))


def _sort(ranking: Ranking) -> None:
    for found in ranking.values():
        found.sort(key=lambda each: -each.score)


def _judge_alone(role: str, candidate: Candidate, traffic: Traffic) -> None:
    signal, (_, raws) = candidate.signal, traffic.raws(candidate.signal)
    seen = set(map(int, raws))
    # One that moves beats one that is dead; but a gear or a door may well stay as it is.
    may_rest = role in ("door_open", "belt_open") or (role == "gear" and not candidate.open_keys)
    if len(seen) < (1 if may_rest else 2):
        candidate.score -= 2 if role in SWITCH_WORDS else CONVINCING / 2
    if role.startswith("pulses"):
        candidate.keys.pop("wrap", None)
        if wrap := _wrap(candidate, raws):
            candidate.keys["wrap"] = wrap
    elif RULES[role].usual_unit and not signal.choices:
        markers, others = seen & usual_markers(signal), seen - usual_markers(signal)
        # A sensor that merely saturates comes near the end of its range as well.
        near = (1 << signal.length) // 16
        if markers and all(abs(raw - min(markers)) > near for raw in others):
            candidate.keys["invalid"] = sorted(markers)
            candidate.doubts.append("the recording has what looks like an invalid marker")


def _wrap(candidate: Candidate, raws: Numbers) -> int | None:
    """Where a pulse counter wraps, unless that is where it would be taken to."""
    signal, size = candidate.signal, 1 << candidate.signal.length
    raws = raws[~np.isin(raws, list(value_names(signal)))]
    highest, stated = int(raws.max(initial=0)), stated_wrap(signal)
    steps = np.diff(raws)
    # At a wrap, the counter gains about as much as in the frames before and after.
    wraps = [
        (steps[at - 1] + steps[at + 1]) / 2 - steps[at]
        for at in range(1, len(steps) - 1)
        if steps[at] < -highest / 2 and min(steps[at - 1], steps[at + 1]) >= 0
    ]
    options = [each for each in (stated, stated and stated + 1) if each and each > highest]
    if not wraps:
        return options[0] if options else None
    measured = max(round(float(np.median(wraps))), highest + 1)
    unmarked = next(raw for raw in range(size, -1, -1) if raw - 1 not in value_names(signal))
    best = min([unmarked, *options], key=lambda each: abs(each - measured))
    if abs(best - measured) > max(2, np.median(np.abs(steps))):
        best = measured if len(wraps) >= 3 and 4 <= measured < size else best
    return None if best == unmarked else best


class _Drive:
    """The car's motion by its rear wheels, at even steps."""

    def __init__(self, ranking: Ranking, recorded: Recorded) -> None:
        self._recorded = recorded
        times = self._raws(ranking["speed_rl"][0])[0]
        first, last = (times[0], times[-1]) if len(times) else (0, 0)
        self._times = np.arange(first, min(last, first + MAX_STEPS * STEP), STEP)
        left, right = (
            np.abs(self.numbers(role, ranking[role][0])) for role in ("speed_rl", "speed_rr")
        )
        self.speed, self._turn = (left + right) / 2, right - left
        self.rolling = self.speed > ROLLING

    def _raws(self, candidate: Candidate) -> Series:
        return self._recorded[candidate.message].raws(candidate.signal)

    def _held(self, times: Numbers, values: Numbers) -> Numbers:
        if not len(times):
            return np.zeros(len(self._times))
        return values[np.maximum(np.searchsorted(times, self._times, "right") - 1, 0)]

    def raws(self, candidate: Candidate) -> Numbers:
        return self._held(*self._raws(candidate))

    def numbers(self, role: str, candidate: Candidate) -> Numbers:
        """In SI units, with their sign."""
        signal, traffic = candidate.signal, self._recorded[candidate.message]
        times, raws = traffic.raws(signal)
        valid = ~np.isin(raws, list(usual_markers(signal)))
        values = traffic.scaled(signal, self._held(times[valid], raws[valid]))
        if name := candidate.keys.get("sign"):
            values *= 1 - 2 * self._held(*traffic.raws(candidate.message.get_signal_by_name(name)))
        return values * (unit_factor(role, candidate.keys.get("unit", signal.unit)) or 1)

    def correlation(self, role: str, candidate: Candidate) -> float:
        """With the car's turning, leaving out what tyre mismatch and a wrong zero add."""
        values = self.numbers(role, candidate)
        if np.ptp(values[self.rolling]) == 0:
            return 0.0
        values *= self.speed if role == "steering_angle" else 1
        window = np.ones(SMOOTHING_STEPS)
        *pair, speed = (
            np.convolve(each, window, "same")[self.rolling]
            for each in (values, self._turn, self.speed)
        )
        known = np.column_stack([speed, np.ones_like(speed)])
        one, other = (each - known @ np.linalg.lstsq(known, each, None)[0] for each in pair)
        size = np.linalg.norm(one) * np.linalg.norm(other)
        return float(one @ other / size) if size > 1e-9 else 0.0


def _judge_turning(role: str, candidate: Candidate, drive: _Drive) -> None:
    correlation = drive.correlation(role, candidate)
    if abs(correlation) > FOLLOWS:
        candidate.score += CONVINCING
    if correlation < -FOLLOWS:
        candidate.keys["scale"] = -1
        candidate.doubts.append("by the wheel speeds, it counts to the right")


def _unnamed_steering(ranking: Ranking, drive: _Drive, recorded: Recorded) -> list[Candidate]:
    role, rule = "steering_angle", RULES["steering_angle"]
    taken = {each.signal for found in ranking.values() for each in found}
    found = []
    for message, traffic in recorded.items():
        for signal in message.signals:
            if signal in taken or not rule.bits[0] <= signal.length <= rule.bits[1]:
                continue
            if re.search(f"{vocabulary.NEVER}|{rule.never}|lat|acc|quer", words(signal.name)):
                continue
            each = weigh(role, Candidate(message, signal, 0))
            if not (each and _is_held(each, traffic)):
                continue
            if (likeness := abs(drive.correlation(role, each))) > FOLLOWS_CLOSELY:
                each.score += 10 * likeness
                each.doubts.append("not named so, but it turns as the car does")
                found.append(each)
    return found


def _judge_gear(candidate: Candidate, drive: _Drive) -> None:
    raws = drive.raws(candidate)
    if candidate.open_keys:
        _settle_gear(candidate, raws, drive.speed)
    if not candidate.open_keys:
        moving = [
            raw
            for state in ("drive", "reverse", "neutral")
            for raw in raw_values(candidate.signal, candidate.keys.get(state, ()))
        ]
        forward = raw_values(candidate.signal, candidate.keys["drive"])
        is_fast = drive.speed > TOO_FAST_FOR_REVERSE
        agrees = np.where(is_fast, np.isin(raws, forward), np.isin(raws, moving))[drive.rolling]
        candidate.score += CONVINCING * (agrees.mean() - 0.5)


def _settle_gear(candidate: Candidate, raws: Numbers, speed: Numbers) -> None:
    """Reverse is the one value in which the car moves a little, and only from rest to rest."""
    metres = {int(raw): STEP * speed[raws == raw].sum() for raw in np.unique(raws)}
    moved = [raw for raw in metres if metres[raw] > MIN_MOVE]
    on_the_move = {
        int(raw)
        for pair, pace in zip(pairwise(raws), speed[1:], strict=True)
        for raw in pair
        if pair[0] != pair[1] and pace > STANDING
    }
    lesser = [raw for raw in moved if 2 * metres[raw] < max(metres.values())]
    reverse = [raw for raw in lesser if raw not in on_the_move]
    if len(reverse) == 1 and speed[raws == reverse[0]].max() < TOO_FAST_FOR_REVERSE:
        standing = [raw for raw in metres if raw not in moved]
        candidate.keys = {"neutral": standing} if standing else {}
        candidate.keys |= {"reverse": reverse, "drive": [raw for raw in moved if raw != reverse[0]]}
        candidate.open_keys = ()
        candidate.doubts.append("the values are guessed from how the car moved; tell park apart")


def _settle_switch(candidate: Candidate, drive: _Drive) -> None:
    """Doors are shut, and belts fastened, while the car rolls."""
    values = np.unique(drive.raws(candidate)[drive.rolling])
    if candidate.open_keys and len(values) == 1:
        candidate.keys, candidate.open_keys = {"off": int(values[0])}, ()
        candidate.doubts.append("off is the value that it had while the car rolled")
