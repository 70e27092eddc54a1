"""Loading the stored configuration."""

import math
import random
import struct
import zlib

import pytest

from cornu._core import ffi, lib
from cornu.config import compile_config, config_checksum
from cornu.errors import InputError
from cornu.vehicle.signal_tables import INPUT_ROLES, OUTPUT_ROLES, SONAR_ROLES
from support.awkward_car import FOLDER, awkward_car, chassis, status, steering, wheels
from support.bus_layer import ROLES, BusLayer

STORED = (FOLDER / "awkward.cfg").read_bytes()


def loads(blob):
    exact = ffi.new("uint8_t[]", list(blob))  # with no byte to spare, so that ASan sees overruns
    return lib.cornu_config_load(ffi.new("cornu_config *"), exact, len(blob))


def split(blob):
    sections, rest = [], blob[8:-4]
    while rest:
        tag, size = struct.unpack_from("<BH", rest)
        sections.append((tag, rest[3 : 3 + size]))
        rest = rest[3 + size :]
    return sections


def joined(sections, version=1):
    body = b"".join(struct.pack("<BH", tag, len(content)) + content for tag, content in sections)
    blob = b"CRNU" + struct.pack("<HH", version, len(body) + 12) + body
    return blob + struct.pack("<I", zlib.crc32(blob))


SECTIONS = split(STORED)
CAR, SONAR, INPUT_MESSAGE, INPUT, OUTPUT_MESSAGE, OUTPUT = (
    next(section for section in SECTIONS if section[0] == tag) for tag in range(1, 7)
)


def patched(section, offset, layout, value):
    content = bytearray(section[1])
    struct.pack_into(layout, content, offset, value)
    return section[0], bytes(content)


@pytest.mark.parametrize(
    "blob", [STORED, compile_config(awkward_car())], ids=["stored", "compiled"]
)
def test_the_car_arrives_as_its_file_gives_it(blob):
    config = BusLayer(blob).config
    body = [getattr(config.vehicle, name) for name in dir(config.vehicle)]
    assert sorted(body) == pytest.approx([0.25, math.radians(25), 0.625, 0.875, 1, 1.9, 2.75, 4.5])
    assert (config.vehicle.wheelbase, config.vehicle.max_steer) == (2.75, 0.625)
    assert (config.steering_ratio, config.steering_delay, config.override_torque) == (16, 0.125, 3)
    assert (config.steering_zero, config.track) == pytest.approx((math.radians(2), 1.625))
    assert (config.metres_per_pulse, config.tyre_mismatch) == pytest.approx((0.02, 0.001))
    assert (config.use_ekf, config.first_id, config.sonar_count) == (True, 0x660, 1)
    sonar = config.sonars[0]
    assert (sonar.mount.x, sonar.mount.y) == (3.5, -0.75)
    assert sonar.mount.heading == pytest.approx(-math.pi / 2)
    assert (sonar.half_angle, sonar.min_range, sonar.max_range) == (0.25, 0.125, 4)


def test_host_and_core_number_the_roles_alike():
    for prefix, table, count in (
        ("IN", INPUT_ROLES, lib.CORNU_INPUT_COUNT),
        ("OUT", OUTPUT_ROLES, lib.CORNU_OUTPUT_COUNT),
    ):
        named = [role for role in table if role not in SONAR_ROLES]
        numbers = [getattr(lib, f"CORNU_{prefix}_{role.upper()}") for role in named]
        assert (numbers, len(table)) == (list(range(len(named))), count)
    assert INPUT_ROLES[lib.CORNU_IN_SONAR :] == SONAR_ROLES


def test_the_checksum_is_the_crc32_of_what_precedes_it_whatever_follows():
    assert config_checksum(STORED + b"\xff" * 1000) == zlib.crc32(STORED[:-4])


def test_the_host_names_a_damaged_configuration():
    with pytest.raises(InputError, match="damaged"):
        config_checksum(STORED[:-1])


def test_every_truncation_and_every_damaged_byte_is_refused():
    for index in range(len(STORED)):
        assert not loads(STORED[:index])
        assert not loads(STORED[:index] + bytes([STORED[index] ^ 0x10]) + STORED[index + 1 :])


def test_a_refused_configuration_binds_nothing():
    config = BusLayer(STORED).config
    blob = joined([*SECTIONS, (99, b"")])
    assert not lib.cornu_config_load(config, blob, len(blob))
    assert (config.input_message_count, config.output_message_count, config.checksum) == (0, 0, 0)
    assert config.first_id == 0x600
    assert not lib.cornu_config_load(config, ffi.NULL, 100)


def test_a_later_release_may_add_optional_sections_and_lengthen_any():
    assert loads(joined([*((tag, content + b"more") for tag, content in SECTIONS), (128, b"new")]))


def test_a_later_version_is_refused():
    assert loads(joined(SECTIONS))
    assert not loads(joined(SECTIONS, version=2))


@pytest.mark.parametrize(
    "sections",
    [
        pytest.param([], id="empty"),
        pytest.param([SONAR], id="no car"),
        pytest.param([CAR, CAR], id="two cars"),
        pytest.param([(1, CAR[1][:-1])], id="short section"),
        pytest.param([patched(CAR, 8, "<f", math.nan)], id="NaN wheelbase"),
        pytest.param([patched(CAR, 8, "<f", 4.4)], id="axle outside the body"),
        pytest.param([patched(CAR, 61, "<H", 0x7F0)], id="own block beyond 11 bits"),
        pytest.param([CAR, *[SONAR] * 17], id="too many sonars"),
        pytest.param([CAR, *[INPUT_MESSAGE] * 21], id="too many input messages"),
        pytest.param([CAR, *[OUTPUT_MESSAGE] * 9], id="too many output messages"),
        pytest.param([CAR, OUTPUT_MESSAGE, *[OUTPUT] * 21], id="too many output signals"),
        pytest.param([CAR, INPUT], id="input without a message"),
        pytest.param([CAR, OUTPUT], id="output without a message"),
        pytest.param([CAR, INPUT_MESSAGE, INPUT, INPUT], id="role bound twice"),
        pytest.param([CAR, INPUT_MESSAGE, patched(INPUT, 0, "B", 99)], id="unknown role"),
        pytest.param([CAR, INPUT_MESSAGE, patched(INPUT, 5, "<H", 90)], id="signal past the end"),
        pytest.param([CAR, patched(OUTPUT_MESSAGE, 1, "<I", 0x660)], id="id in the own block"),
        pytest.param([CAR, patched(OUTPUT_MESSAGE, 7, "<I", 0)], id="no period"),
        pytest.param([CAR, OUTPUT_MESSAGE, patched(OUTPUT, 0, "B", 5)], id="brake among steering"),
    ],
)
def test_nonsense_is_refused_even_with_a_right_checksum(sections):
    assert loads(joined([CAR, SONAR, INPUT_MESSAGE, INPUT, OUTPUT_MESSAGE, OUTPUT]))
    assert not loads(joined(sections))


def test_whatever_mutation_loads_gives_only_finite_readings():
    generator = random.Random(0)
    frames = [wheels(0, SpeedLeft=3e38), chassis(0, Yaw=99), steering(0, Coarse=9), status(0)]
    loaded = 0
    for _ in range(1500):
        sections = list(SECTIONS)
        index = generator.randrange(len(sections))
        offset = generator.randrange(len(sections[index][1]))
        sections[index] = patched(sections[index], offset, "B", generator.randrange(256))
        if loads(joined(sections)):
            loaded += 1
            core = BusLayer(joined(sections))
            for frame in frames:
                core.receive(frame)
            assert all(abs(core[role].value) <= 1e6 for role in ROLES)
            assert len(core.send(steering=True, driving=True, steering_angle=math.nan)) == 2
    assert 300 < loaded < 1400
