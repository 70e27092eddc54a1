"""The core's sensing without the rest of the ECU: a car that is carried past the obstacles."""

import math

from cornu._core import ffi, lib
from cornu.bus.coding import BusCodec
from cornu.config import compile_config
from cornu.ecu import REASONS, names_of
from cornu.geometry.pose import Pose
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.ultrasonics import Ultrasonics
from support.cars import kinematic_car

FINDINGS = names_of("finding")


class Ears:
    """Simulated sensors, heard by `cornu_ranges`. The odometry is exact, but for `drift`."""

    def __init__(self, scenario, seed=0):
        self.scenario, self.codec = scenario, BusCodec(scenario.vehicle)
        blob = compile_config(scenario.vehicle)
        self.config = ffi.new("cornu_config *")
        assert lib.cornu_config_load(self.config, blob, len(blob))
        self.vehicle = ffi.addressof(self.config, "vehicle")
        self.ranges, self.odometry = ffi.new("cornu_ranges *"), ffi.new("cornu_odometry *")
        self.car = kinematic_car(scenario.vehicle, Deviations(), seed)
        self.sensors = Ultrasonics(self.car, scenario.obstacles, self.codec, seed, scenario.traits)
        self.drift = Pose()
        self.micros = 0
        self.put(scenario.start)

    def put(self, pose):
        self.car.state = self.car.state._replace(**pose._asdict())
        self.odometry.pose = tuple(self.drift.compose(pose))

    def step(self, speed=0.0, frames=None, needed=False):
        self.micros += 10_000
        self.put(self.car.pose.compose(Pose(speed / 100)))
        self.car.state, self.odometry.speed = self.car.state._replace(speed=speed), speed
        for frame in self.sensors.frames(self.micros) if frames is None else frames:
            lib.cornu_ranges_receive(self.ranges, frame.data, frame.micros)
        lib.cornu_ranges_update(self.ranges, self.config, self.odometry, self.micros, 0.01, needed)
        return REASONS[self.ranges.fault]


class SlotDetector(Ears):
    """Maps the row while going straight on, and has its gaps measured."""

    def __init__(self, scenario, seed=0):
        super().__init__(scenario, seed)
        side = 1 if scenario.search.side == "left" else -1
        kind = getattr(lib, f"CORNU_SLOT_KIND_{scenario.search.kind.upper()}")
        self.map, self._log = (
            ffi.new("cornu_street_map *"),
            ffi.new("uint8_t[]", lib.CORNU_LOG_BYTES),
        )
        lib.cornu_street_map_begin(self.map, self.config, side, self._log)
        self.map.log.frame = self.odometry.pose
        spare = 0.6 if scenario.search.kind == "parallel" else 0.5
        self.detection = ffi.new("cornu_slot_detection *", {"config": self.config})
        self.detection.spec = kind, side, scenario.margin, spare
        self.detection.street.row.line = self.odometry.pose
        self.detection.street.judged_to = scenario.start.to_world((3.7, 0))
        self.findings = []

    def pass_by(self, metres, speed=1.5):
        """Returns the first slot that fits, measured again from 3 m further on, or None."""
        for _ in range(round(metres / 0.3)):
            finding = self._look(0.3, speed, lib.CORNU_SCOPE_GAP)
            self.findings += [finding] * (finding != "none")
            if finding == "fits":
                assert self._look(3.0, speed, lib.CORNU_SCOPE_FINAL) == "fits"
                return ffi.new("cornu_slot *", self.detection.slot)[0]
        return None

    def listen(self, metres, speed):
        for _ in range(math.ceil(100 * metres / abs(speed))):
            self.step(speed)
            lib.cornu_street_map_update(self.map, self.config, self.ranges)

    def enter(self, slot, start, metres, speed=0.5):
        """Go straight on from `start`, as if on the way in, and measure the slot again."""
        self.map.log.entered = self.map.log.entered or self.map.log.count
        self.put(start)
        spec = ffi.addressof(self.detection, "spec")
        for _ in range(round(metres / 0.25)):
            self.listen(0.25, speed)
            pings = lib.cornu_pings_of(ffi.addressof(self.map, "log"), self.config, slot.view)
            lib.cornu_slot_refine(
                ffi.addressof(slot), ffi.addressof(pings), self.vehicle, spec, 8.0
            )

    def _look(self, metres, speed, scope):
        self.listen(metres, speed)
        detection = self.detection
        lib.cornu_slot_detection_take_map(detection, self.map)
        detection.car, detection.scope = self.odometry.pose, scope
        lib.cornu_slot_detection_run(detection)
        return FINDINGS[detection.slot.finding]


def length_of(slot):
    return lib.cornu_slot_length(ffi.addressof(slot))


def goal_of(slot):
    goal = lib.cornu_view_to_world(slot.view, slot.goal)
    return Pose(goal.x, goal.y, goal.heading)
