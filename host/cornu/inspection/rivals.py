"""Other nodes that send on the ids which Cornu would send on."""

from collections.abc import Iterator, Mapping

from cornu.bus.binding.model import Place
from cornu.bus.coding import BusCodec
from cornu.frame import Frame
from cornu.inspection.specimens import Specimens
from cornu.vehicle.model import OWN_ID_COUNT


def _sent_places(codec: BusCodec, first_id: int) -> dict[Place, str | None]:
    """Each request's name, and None for Cornu's own block."""
    own = {(first_id + offset, False, 0): None for offset in range(OWN_ID_COUNT)}
    return {**own, **{message.place: message.name for message in codec.request_messages}}


def rivals(
    codec: BusCodec, first_id: int, counts: Mapping[Place, int], specimens: Specimens
) -> Iterator[str]:
    """None if Cornu's own status is in the recording, for then the frames are Cornu's."""
    status = codec.own_id("EcuStatus")
    reports = specimens.data[status, False, 0]
    if 2 * sum(bool(codec.decode_own(Frame(0, status, data))) for data in reports) > len(reports):
        return
    heard = {
        place: name for place, name in _sent_places(codec, first_id).items() if place in counts
    }
    for place, name in heard.items():
        if name:
            yield (
                f"0x{place[0]:X} ({name}) is already on the bus, in {counts[place]:,} frames, and "
                "Cornu would abort with foreign-sender; isolate the module that sends it, as in "
                "docs/your-car.md"
            )
    if own := [f"0x{place[0]:X}" for place, name in heard.items() if not name]:
        yield (
            f"the car uses {', '.join(own)}, among Cornu's own ids from 0x{first_id:X}; "
            f"set first_id to the start of {OWN_ID_COUNT} free ids"
        )
