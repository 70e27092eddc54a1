"""The closed loop: a world and a rig, joined by nothing but frames."""

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.ecu import STEP_MICROS
from cornu.errors import BenchError
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.planning.two_step_tables import two_step_tables
from cornu.scenario import Scenario
from cornu_hil.checks.equipment import require_equipment
from cornu_hil.record.trace import AT_REST, Trace
from cornu_hil.rigs.rig import Rig
from cornu_hil.settings import Settings
from cornu_hil.world.car import Car
from cornu_hil.world.controls import require_controls
from cornu_hil.world.driver import Driver, SimulatedDriver
from cornu_hil.world.faults import Schedule
from cornu_hil.world.operator import Choices, Operator
from cornu_hil.world.plant import PlantSetup
from cornu_hil.world.plants import make_plant
from cornu_hil.world.ridges import lay_ridges
from cornu_hil.world.world import World

ANSWER_MICROS = 300_000  # from the start button to the first status that can reflect it
SILENCE_MICROS = 3_000_000  # without a status, after which the ECU counts as gone


class Bench:
    """Call `step` until `finished`, and then `close`. `driver` acts only in assisted mode."""

    def __init__(
        self, scenario: Scenario, settings: Settings, rig: Rig, driver: Driver | None = None
    ) -> None:
        codec = BusCodec(scenario.vehicle)
        require_equipment(scenario, settings.mode)
        require_controls(scenario, settings.mode, settings.host)
        self.rig = rig
        if settings.planner == "two-step":
            rig.provide_tables(two_step_tables(scenario.vehicle))
        self.trace = Trace(scenario.vehicle, codec)
        self.world = _make_world(scenario, settings, driver, codec, self.trace.telemetry)
        self.micros = 0  # of the next step
        self._faults = Schedule(settings.faults)

    @property
    def seconds(self) -> float:
        return self.micros / MICROS_PER_SECOND

    @property
    def finished(self) -> bool:
        """The driver has asked, the ECU has done what it will, and the car stands."""
        if self.trace.state not in AT_REST:
            return False
        idle_since = self.world.operator.idle_since
        answered = idle_since is not None and self.micros > idle_since + ANSWER_MICROS
        car = self.world.car
        return answered and not car.speed and car.kit.is_released

    def step(self) -> list[Frame]:
        """Advance 10 ms. Returns every frame that was on the bus meanwhile, in order."""
        world = self.world
        self._faults.apply(world, self.seconds)
        if world.power_cut:
            world.power_cut = False
            self.rig.reset()
        inputs = world.step(self.micros)
        for frame in inputs:
            self.trace.overhear(frame)
        outputs = self.rig.exchange(inputs, self.micros)
        for frame in outputs:
            requests = self.trace.feed(frame)
            if requests is not None and world.car.kit.accepts(frame) and requests:
                world.car.take_requests(requests)

        if self.micros - self.trace.telemetry.heard.get("EcuStatus", 0) > SILENCE_MICROS:
            raise BenchError(f"the ECU has sent no status for 3 s, at {self.seconds:.1f} s")
        self.micros += STEP_MICROS
        frames = inputs + outputs
        return frames if self.rig.lockstep else sorted(frames, key=lambda frame: frame.micros)

    def close(self) -> None:
        getattr(self.world.car.plant, "close", lambda: None)()


def _make_world(
    scenario: Scenario,
    settings: Settings,
    driver: Driver | None,
    codec: BusCodec,
    display: Telemetry,
) -> World:
    choices = Choices(settings.mode, settings.planner, settings.tracker)
    operator = Operator(scenario, choices, codec, display, settings.starts_itself, settings.host)
    driver = driver or SimulatedDriver(settings.seed, wheelbase=scenario.vehicle.wheelbase)
    driver = driver if settings.mode == "assisted" else None
    setup = PlantSetup(
        scenario.vehicle,
        settings.deviations,
        settings.seed,
        scenario.traits,
        lay_ridges(scenario),
        scenario.start_steer,
    )
    car = Car(setup, make_plant(settings.plant, setup))
    world = World(scenario, car, driver, operator, codec, display, settings.seed)
    world.has_ultrasonics = settings.ultrasonics and bool(scenario.vehicle.sonars)
    return world
