"""Which raw values of a signal mean that a switch is on: a flag, some values, or a threshold."""

import math

from cantools.database.can import Signal

from cornu.bus.binding.catalogue import MAX_COMPARED_BITS, at_most, raw_values
from cornu.bus.binding.model import Span
from cornu.vehicle.signal_tables import SwitchInput


def switch_spans(table: SwitchInput, signal: Signal) -> tuple[Span, ...]:
    """With values for both on and off, any other is invalid."""
    top = (1 << at_most(MAX_COMPARED_BITS, signal).length) - 1
    on, off = raw_values(signal, table.on), raw_values(signal, table.off)
    thresholds = [limit for limit in (table.above, table.below) if limit is not None]
    if len(thresholds) + bool(on or off) > 1:
        raise ValueError("give values for on and off, or above, or below, but only one of these")
    if thresholds:
        return _threshold_spans(signal, thresholds[0], table.above is not None)
    if both := set(on) & set(off):
        raise ValueError(f"the value {min(both)} means both on and off; keep one")
    if not on and not off:
        off = (0,)
    spans = [Span(raw, raw, raw in on) for raw in (*on, *off)]
    if not (on and off):
        if len(set(on + off)) > top:
            raise ValueError(f"{signal.name} has no value left for {'off' if on else 'on'}")
        spans.append(Span(0, top, not on))
    return tuple(spans)


def _threshold_spans(signal: Signal, limit: float, is_above: bool) -> tuple[Span, ...]:
    if signal.is_float or not signal.scale:
        raise ValueError(f"a threshold needs an integer signal with a scale, unlike {signal.name}")
    size = 1 << signal.length
    lowest = -size // 2 if signal.is_signed else 0
    highest = lowest + size - 1
    steps = round(min(max((limit - signal.offset) / signal.scale, lowest - 1), highest + 1), 6)
    rises = is_above == (signal.scale > 0)
    first_upper = math.floor(steps) + 1 if rises else math.ceil(steps)
    if not lowest < first_upper <= highest:
        raise ValueError(f"{signal.name} never crosses {limit:g}; give it in the signal's unit")
    spans = []
    for low, high, on in ((lowest, first_upper - 1, not rises), (first_upper, highest, rises)):
        # The bits of a negative number come after those of the positive ones.
        for first, last in ((max(low, 0), high), (low, min(high, -1))):
            if first <= last:
                spans.append(Span(first % size, last % size, on))
    return tuple(spans)
