"""The closed loop: car, driver and ECU, joined by nothing but frames."""

from cornu.coding import BusCodec
from cornu.ecu import STEP_MICROS
from cornu.errors import BenchError, InputError
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Scenario
from cornu.two_step_tables import two_step_tables
from cornu_hil.car import Car
from cornu_hil.car.senders import Senders
from cornu_hil.car.ultrasonics import Ultrasonics
from cornu_hil.driver import Driver, SimulatedDriver
from cornu_hil.faults import KINDS
from cornu_hil.intruder import Intruder
from cornu_hil.rigs.rig import Rig
from cornu_hil.settings import Settings
from cornu_hil.starter import Starter
from cornu_hil.trace import AT_REST, Trace

ANSWER_MICROS = 300_000  # from the start button to the first status that can reflect it
SILENCE_MICROS = 3_000_000  # without a status, after which the ECU counts as gone


class Bench:
    """Call `step` until `finished`. In automatic mode the driver keeps off the pedals."""

    def __init__(
        self, scenario: Scenario, settings: Settings, rig: Rig, driver: Driver | None = None
    ) -> None:
        codec = BusCodec(scenario.vehicle)
        _require_outputs(codec, scenario.vehicle.name, settings.mode)
        self.rig = rig
        if settings.planner == "two-step":
            rig.provide_tables(two_step_tables(scenario.vehicle))
        self.car = Car(scenario.vehicle, settings.deviations, settings.seed)
        self.senders = Senders(self.car, codec, settings.seed)
        self.intruder = Intruder(scenario, settings.mode == "assisted", settings.seed)
        self.ultrasonics = Ultrasonics(self.car, self.intruder.surroundings, codec, settings.seed)
        # They cost a fifth of the run time, and an ECU that is told the scene can do without.
        self._listens = scenario.search or any(each.kind.needs_sonar for each in settings.faults)
        self.trace = Trace(scenario.vehicle, codec)
        self.starter = Starter(scenario, settings, codec, self.trace.telemetry)
        self.driver: Driver | None = None
        if settings.mode == "assisted":
            self.driver = driver or SimulatedDriver(settings.seed)
        self.micros = 0  # of the next step
        self._switches = sorted(
            (time, on, fault.name)
            for fault in settings.faults
            for time, on in ((fault.at, True), (fault.end, False))
        )

    @property
    def seconds(self) -> float:
        return self.micros / MICROS_PER_SECOND

    @property
    def finished(self) -> bool:
        """The driver has asked, the ECU has done what it will, and the car stands."""
        pressed_at = self.starter.pressed_at
        answered = pressed_at is not None and self.micros > pressed_at + ANSWER_MICROS
        return answered and self.trace.state in AT_REST and not self.car.speed

    def step(self) -> list[Frame]:
        """Advance 10 ms. Returns every frame that was on the bus meanwhile, in order."""
        while self._switches and self._switches[0][0] <= self.seconds:
            _, on, name = self._switches.pop(0)
            KINDS[name].switch(self, on)

        prompt = self.trace.telemetry.prompt
        self.car.step(self.driver.act(prompt, self.car.speed) if self.driver else None)
        requested = self.starter.frames(self.micros)
        for frame in requested:
            self.trace.overhear(frame)
        inputs = sorted(self.senders.frames(self.micros) + self._ranges()) + requested
        outputs = self.rig.exchange(inputs, self.micros)
        for frame in outputs:
            if requests := self.trace.feed(frame):
                self.car.take_requests(requests)

        if self.micros - self.trace.telemetry.heard.get("EcuStatus", 0) > SILENCE_MICROS:
            raise BenchError(f"the ECU has sent no status for 3 s, at {self.seconds:.1f} s")
        self.micros += STEP_MICROS
        frames = inputs + outputs
        return frames if self.rig.lockstep else sorted(frames, key=lambda frame: frame.micros)

    def _ranges(self) -> list[Frame]:
        if not self._listens:
            return []
        prompt = self.trace.telemetry.prompt
        if prompt and self.intruder.step(self.car, prompt, self.seconds):
            self.ultrasonics.surround(self.intruder.surroundings)
        return self.ultrasonics.frames(self.micros)


def _require_outputs(codec: BusCodec, vehicle: str, mode: str) -> None:
    bound = {role for message in codec.request_messages for role in message.roles}
    if "steer_request" not in bound:
        raise InputError(f"vehicle {vehicle}: [outputs] has no steer_request, so it cannot park")
    if mode == "automatic" and "speed_request" not in bound:
        raise InputError(f"vehicle {vehicle}: [outputs] has no speed_request; use --mode assisted")
