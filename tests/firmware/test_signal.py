"""The core's signal coding against cantools."""

import copy
import math
import random
import struct
from pathlib import Path

import pytest
from cantools.database import DecodeError
from cantools.database.can import Message, Signal
from cantools.database.conversion import BaseConversion
from hypothesis import given, settings
from hypothesis import strategies as st

from cornu._core import ffi, lib
from cornu.bus.dbc import load_dbc

FLOAT_EPSILON = 2**-23
FLOAT_MAX = 3.4028235e38


def in_core(signal):
    place = [signal.start, signal.length, signal.byte_order == "big_endian"]
    coding = [signal.is_signed, signal.is_float, signal.scale, signal.offset]
    return place, ffi.new("cornu_signal *", place + coding)


def alone(signal, length):
    signal = copy.copy(signal)
    signal.is_multiplexer, signal.multiplexer_signal, signal.multiplexer_ids = False, None, None
    return Message(1, "alone", length, [signal])


def assert_decodes(signal, data, raw):
    """The bits are exact, and the value is as near as single precision can be."""
    place, coded = in_core(signal)
    value, expected = lib.cornu_signal_decode(coded, data), raw * signal.scale + signal.offset
    if not signal.is_float:
        assert lib.cornu_field_read(place, data) == raw % 2**signal.length, signal
    if math.isnan(expected):
        assert math.isnan(value), signal
    elif max(abs(raw), abs(expected)) > FLOAT_MAX:
        assert value == math.copysign(math.inf, expected), signal
    else:
        rounding = 4 * FLOAT_EPSILON * (abs(raw * signal.scale) + abs(signal.offset))
        assert abs(value - expected) <= rounding + 1e-34, signal


@st.composite
def framed_signals(draw, floats=False):
    bits = draw(st.sampled_from([32, 64]) if floats else st.integers(1, 64))
    length = draw(st.sampled_from([n for n in (1, 3, 5, 8, 12, 64) if 8 * n >= bits]))
    first = draw(st.integers(0, 8 * length - bits))
    big_endian = draw(st.booleans())
    scale = draw(st.sampled_from([1, -1])) * draw(st.floats(1e-5, 1e3))
    signal = Signal(
        "x",
        first ^ 7 if big_endian else first,
        bits,
        "big_endian" if big_endian else "little_endian",
        is_signed=draw(st.booleans()),
        conversion=BaseConversion.factory(
            scale, scale * draw(st.integers(-9999, 9999)), None, floats
        ),
    )
    return signal, draw(st.binary(min_size=length, max_size=length))


@settings(max_examples=600)
@given(framed_signals() | framed_signals(floats=True))
def test_decoding_agrees_with_cantools(case):
    signal, data = case
    assert_decodes(signal, data, alone(signal, len(data)).decode(data, scaling=False)["x"])


@settings(max_examples=400)
@given(framed_signals(), st.floats(1e-9, 1 - 1e-9), st.floats(-0.4, 0.4))
def test_encoding_agrees_with_cantools_and_leaves_other_bits_alone(case, share, fraction):
    signal, before = case
    message = alone(signal, len(before))
    lowest = -(2 ** (signal.length - 1)) if signal.is_signed else 0
    raw = lowest + int(share * 2**signal.length)
    value = (raw + fraction) * signal.scale + signal.offset
    data = ffi.new("uint8_t[]", list(before))
    lib.cornu_signal_encode(in_core(signal)[1], value, data)

    sent = message.decode(bytes(data), scaling=False)["x"]
    expected = message.decode(message.encode({"x": value}, strict=False), scaling=False)["x"]
    assert abs(sent - expected) <= (0 if signal.length <= 16 else 1 + 4 * FLOAT_EPSILON * abs(raw))
    own = message.encode({"x": -1 if lowest else 2**signal.length - 1}, scaling=False, strict=False)
    assert not any((old ^ new) & ~mask for old, new, mask in zip(before, data, own, strict=True))


@pytest.mark.parametrize(
    ("layout", "value", "raw"),
    [
        ("<B", 1e9, 255),
        ("<B", -1e9, 0),
        ("<b", math.inf, 127),
        ("<b", -math.inf, -128),
        ("<b", math.nan, 10),  # as zero is sent
        ("<Q", 1e30, 2**64 - 1),
        ("<q", -1e30, -(2**63)),
    ],
)
def test_a_value_that_does_not_fit_saturates(layout, value, raw):
    size = struct.calcsize(layout)
    signal = ffi.new("cornu_signal *", [0, 8 * size, False, layout.islower(), False, 1, -10])
    data = ffi.new("uint8_t[]", size)
    lib.cornu_signal_encode(signal, value, data)
    assert struct.unpack(layout, bytes(data)) == (raw,)


def test_a_wheel_at_rest_reads_exactly_zero_despite_its_offset():
    signal = ffi.new("cornu_signal *", [0, 16, False, False, False, 0.01 / 3.6, -67.67 / 3.6])
    assert lib.cornu_signal_decode(signal, struct.pack("<H", 6767)) == 0


def decoded_by_cantools(message, data):
    """By the whole message where cantools can, and else, as for other pages, one by one."""
    try:
        whole = message.decode(data, decode_choices=False, scaling=False)
    except (DecodeError, ValueError):
        whole = {}
    names = [signal.name for signal in message.signals]
    for signal in message.signals:
        if signal.name in whole and names.count(signal.name) == 1:
            yield signal, whole[signal.name]
        elif lib.cornu_field_bytes(in_core(signal)[0]) <= len(data):
            yield signal, alone(signal, len(data)).decode(data, False, False)[signal.name]
        else:
            with pytest.raises(Exception, match="does not fit"):
                alone(signal, len(data))


@pytest.mark.slow
def test_decoding_agrees_with_cantools_on_every_signal_of_opendbc():
    opendbc = pytest.importorskip("opendbc")
    paths = sorted(Path(opendbc.DBC_PATH).rglob("*.dbc"))
    generator = random.Random(0)
    compared = []
    for path in paths:
        for message in load_dbc(path).database.messages:
            noise = generator.randbytes(message.length)
            for data in (noise, bytes(byte ^ 0xFF for byte in noise)):
                for signal, raw in decoded_by_cantools(message, data):
                    assert_decodes(signal, data, raw)
                    compared.append(signal)
    print(f"{len(compared) // 2} signals in {len(paths)} DBCs")
    assert len(compared) > 50_000
    assert any(signal.length > 32 for signal in compared)
    assert any(signal.multiplexer_ids for signal in compared)
    assert any(signal.start >= 64 for signal in compared)
