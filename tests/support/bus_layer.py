"""The core's bus layer alone, without the controller above it."""

from cornu._core import ffi, lib
from cornu.frame import Frame
from cornu.vehicle.signal_tables import Inputs

HEALTH = (
    "good", "unbound", "timeout", "bad-checksum", "bad-counter", "bad-length", "invalid",
    "implausible",
)  # fmt: skip
ROLES = list(Inputs.model_fields)


class BusLayer:
    def __init__(self, blob):
        self.config = ffi.new("cornu_config *")
        assert lib.cornu_config_load(self.config, blob, len(blob))
        self.inputs = ffi.new("cornu_inputs *")
        self.outputs = ffi.new("cornu_outputs *")
        lib.cornu_inputs_init(self.inputs, self.config)

    def receive(self, frame):
        raw = ffi.new(
            "cornu_frame *", [frame.id, frame.extended, frame.bus, len(frame.data), frame.data]
        )
        lib.cornu_inputs_receive(self.inputs, self.config, raw, frame.micros % 2**32)
        self.age(frame.micros)

    def age(self, micros):
        lib.cornu_inputs_age(self.inputs, self.config, micros % 2**32)

    def send(self, **requests):
        frames = ffi.new("cornu_frame[]", lib.CORNU_MAX_OUTPUT_MESSAGES)
        wanted = ffi.new("cornu_requests *", requests)
        count = lib.cornu_outputs_send(self.outputs, self.config, wanted, frames)
        return [
            Frame(0, each.id, bytes(each.data)[: each.length], each.extended, each.bus)
            for each in frames[0:count]
        ]

    def __getitem__(self, role):
        return self.inputs.readings[ROLES.index(role)]

    def health(self, role):
        return HEALTH[self[role].health]

    def dropped(self, role):
        return {HEALTH[cause]: count for cause, count in enumerate(self[role].dropped) if count}
