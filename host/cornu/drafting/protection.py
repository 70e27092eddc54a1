"""Find a message's counter and checksum in its recorded frames."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import Any

from cantools.database.can import Message, Signal

from cornu.bus.binding.model import Checksum
from cornu.bus.binding.protection import CCITT, CRC_8H2F, SAE_J1850, bind_checksum
from cornu.bus.coding.bits import SplitBits, to_word
from cornu.bus.coding.checksums import checksum_function
from cornu.bus.dbc import bit_mask
from cornu.drafting import vocabulary
from cornu.drafting.traffic import Traffic
from cornu.vehicle.signal_tables import ChecksumTable

MIN_DISTINCT = 8  # frames that differ; fewer would fit a wrong checksum by chance
MIN_UNNAMED = 32  # frames, to believe in a counter or checksum that is not called one
MAX_DISTINCT = 400
GLANCE = 6  # frames, on which most wrong kinds fail
AGREEMENT = 0.98  # real recordings have a few bad frames
SMBUS = 0x07  # the third CRC-8 polynomial that cars commonly use
IBM = 0x8005  # and the second CRC-16
MAKERS_KINDS = ("toyota", "dataspeed", "hyundai-fd")  # which have no constants to be found
E2E_COUNTS = 16

Table = dict[str, Any]


def suspects(message: Message, taken: list[Signal]) -> dict[str, list[list[Signal]]]:
    """Signals named like a counter or a checksum: two halves together, and each alone."""
    found = {}
    for check, pattern in (("counter", vocabulary.COUNTER), ("checksum", vocabulary.CHECKSUM)):
        named = [
            each
            for each in _free(message, taken)
            if re.search(pattern, vocabulary.words(each.name))
        ]
        found[check] = [named, named[::-1]] if len(named) == 2 else []
        found[check] += [[signal] for signal in named]
    return found


def _free(message: Message, taken: list[Signal]) -> list[Signal]:
    used = reduce(or_, map(bit_mask, taken), 0)
    plain = [each for each in message.signals if each.length <= 16 and not each.multiplexer_signal]
    return [each for each in plain if not (bit_mask(each) & used or each.is_multiplexer)]


def find_counter(traffic: Traffic, bound: list[Signal]) -> Table | None:
    named, checksums = suspects(traffic.message, bound).values()
    others = [[each] for each in _free(traffic.message, bound) if 2 <= each.length <= 8]
    # At rest, a sum goes up with the counter that it covers.
    for signals in named + [signals for signals in others if signals not in checksums]:
        size = 1 << sum(signal.length for signal in signals)
        if size > 1 << 16 or not all(map(traffic.holds, signals)):
            continue
        if any(len(set(traffic.values([signal]))) < 2 for signal in signals):
            continue  # a flag beside the counter is no half of it
        counts = traffic.values(signals)
        wrap = max(counts) + 1
        falls = sum(later < earlier for earlier, later in pairwise(counts))
        if signals not in named and (falls < 2 or len(counts) < MIN_UNNAMED):
            continue
        wrap = wrap if falls >= 2 else size
        steps = Counter((later - earlier) % wrap for earlier, later in pairwise(counts))
        # Lost frames lengthen steps; but two halves in the wrong order also step by one often.
        share = 0.5 if len(signals) == 1 and signals in named else 0.9
        if steps[1] > share * len(counts) and steps[0] <= (1 - AGREEMENT) * len(counts):
            return {"signal": _names(signals)} | ({"wrap": wrap} if wrap < size else {})
    return None


def find_checksum(traffic: Traffic, bound: list[Signal], counter: Table | None) -> Table | None:
    """Every kind is tried on the signals named so, and on the first and the last byte."""
    message, sample = traffic.message, list(dict.fromkeys(traffic.data))
    if len(sample) < MIN_DISTINCT:
        return None
    sample = random.Random(0).sample(sample, min(len(sample), MAX_DISTINCT))
    pieces = [message.get_signal_by_name(name) for name in counter["signal"]] if counter else []
    counts = list(map(SplitBits(tuple(pieces), traffic.length).read, map(to_word, sample)))
    has_e2e_counter = sum(each.length for each in pieces) == 4
    used = reduce(or_, map(bit_mask, bound + pieces), 0)
    for place in _places(traffic, bound + pieces, len(sample)):
        for table in _kinds(place, bound, has_e2e_counter):
            try:
                checksum = _bind(traffic, table)
            except ValueError:
                continue
            if any(not traffic.holds(each) or bit_mask(each) & used for each in checksum.signals):
                continue
            bits = SplitBits(checksum.signals, traffic.length)
            sent = [bits.read(to_word(data)) for data in sample[:MIN_UNNAMED]]
            if len(set(sent)) < MIN_DISTINCT / 2:
                break
            if table["kind"].startswith("e2e"):
                constants = _data_ids(traffic, table, sample, counts)
            else:
                constants = _constants(checksum, table["kind"], sample)
            if constants is not None:
                return table | constants
    return None


def _bind(traffic: Traffic, table: Table) -> Checksum:
    message = traffic.message
    return bind_checksum(message, ChecksumTable(**table), message.frame_id, traffic.length)


def _places(traffic: Traffic, taken: list[Signal], distinct: int) -> Iterator[Table]:
    named = suspects(traffic.message, taken)["checksum"]
    named = [signals for signals in named if all(map(traffic.holds, signals))]
    yield from ({"signal": _names(signals)} for signals in named)
    tried = taken + [signal for signals in named for signal in signals]
    for byte in {traffic.length - 1, 0} if distinct >= MIN_UNNAMED else ():
        if not any(bit_mask(signal) >> 8 * byte & 0xFF for signal in tried):
            yield {"byte": byte}


def _kinds(place: Table, bound: list[Signal], has_e2e_counter: bool) -> Iterator[Table]:
    """The simplest first. A CRC's initial value, and a constant id in front of the data, come
    to a final XOR. So E2E profile 11, and 1 unless its id alternates, are found as plain CRCs."""
    sums = ("sum", "xor", "nibble-sum", "nibble-xor", "bit-count")
    plain: list[Table] = [{"kind": kind} for kind in (*MAKERS_KINDS, *sums)]
    plain += [{"kind": "crc8", "polynomial": each} for each in (SAE_J1850, CRC_8H2F, SMBUS)]
    yield from (kind | place for kind in plain)
    yield {"kind": "e2e-5"} | place | {"data_id": 0}
    if has_e2e_counter:
        yield {"kind": "e2e-1"} | place | {"data_id": 0, "data_id_mode": "alternating"}
        yield {"kind": "e2e-2"} | place | {"data_ids": [0] * E2E_COUNTS}
    yield from (kind | place | {"over": _names(bound)} for kind in plain)
    for polynomial in (CCITT, IBM, *range(3, 0x100, 2)):
        crc = {"kind": "crc16" if polynomial > 0xFF else "crc8", "polynomial": polynomial}
        yield from (crc | place, crc | {"reflected": True} | place)


def _constants(checksum: Checksum, kind: str, sample: list[bytes]) -> Table | None:
    """Those with which this checksum fits, if any. One frame fixes them."""
    bits, compute = SplitBits(checksum.signals, len(sample[0])), checksum_function(checksum)
    top = (1 << bits.width) - 1

    def offset(key: str, flip: int, data: bytes) -> int:
        sent, computed = bits.read(to_word(data)), compute(data, 0)
        return sent ^ computed if key == "final_xor" else (sent ^ flip) - computed & top

    for key, flip in [("final_xor", 0), ("initial", 0), ("initial", top)][
        : 1 + 2 * ("sum" in kind)
    ]:
        if len({offset(key, flip, data) for data in sample[:GLANCE]}) > 2:
            continue
        usual, agreeing = Counter(offset(key, flip, data) for data in sample).most_common(1)[0]
        if agreeing >= AGREEMENT * len(sample) and not (kind in MAKERS_KINDS and usual):
            constants = {"final_xor": flip} | {key: usual}
            return {name: value for name, value in constants.items() if value}
    return None


def _data_ids(
    traffic: Traffic, table: Table, sample: list[bytes], counts: list[int]
) -> Table | None:
    """An E2E data id, which may take turns with the counter. Each of its bytes adds an XOR."""
    turns = {"e2e-1": 2, "e2e-2": E2E_COUNTS, "e2e-5": 1}[table["kind"]]
    checksum = _bind(traffic, table)
    bits, compute = SplitBits(checksum.signals, traffic.length), checksum_function(checksum)
    offsets: dict[int, Counter[int]] = defaultdict(Counter)
    for data, count in zip(sample, counts, strict=True):
        offsets[count % turns][bits.read(to_word(data)) ^ compute(data, count)] += 1
    usual, frames = zip(*(offsets[turn].most_common(1)[0] for turn in sorted(offsets)), strict=True)
    if len(usual) < turns or sum(frames) < max(AGREEMENT * len(sample), turns + MIN_DISTINCT):
        return None

    def offset_of(keys: Table) -> int:
        trial = checksum_function(_bind(traffic, table | keys))
        return trial(sample[0], 0) ^ compute(sample[0], 0)

    if table["kind"] == "e2e-2":
        ids = {offset_of({"data_ids": [byte] * turns}): byte for byte in range(0x100)}
        return {"data_ids": [ids[offset] for offset in usual]}
    lows = {offset_of({"data_id": byte}): byte for byte in range(0x100)}
    if table["kind"] == "e2e-1":
        return {"data_id": lows[usual[0]] | lows[usual[1]] << 8}
    rests = {high: usual[0] ^ offset_of({"data_id": high}) for high in range(0, 0x10000, 0x100)}
    return next(
        ({"data_id": high | lows[rest]} for high, rest in rests.items() if rest in lows), None
    )


def _names(signals: list[Signal]) -> list[str]:
    return [signal.name for signal in signals]
