"""What the ECU made of its ultrasonics, as layers of the view from above."""

from cornu.bus.telemetry import Telemetry
from cornu_hil.report.scene import Layer, Shape

MICROSECOND = 1e-6


def hearing_layers(heard: Telemetry) -> list[Layer]:
    """Each shape shows from when the ECU told of it. They drift with its odometry."""
    slots = [
        (slot.finding, Shape(slot.corners, closed=True, since=slot.found_at * MICROSECOND))
        for slot in heard.slots.values()
    ]
    chosen = [shape for finding, shape in slots if finding in ("fits", "chosen")]
    rejections = dict.fromkeys(finding for finding, _ in slots if finding not in ("fits", "chosen"))
    edges = [Shape(edge, since=chosen[-1].since) for edge in heard.edges.values()] if chosen else []
    echoes = [Shape([point], since=micros * MICROSECOND) for micros, point in heard.echoes]
    return [
        *(
            Layer(
                f"gap passed by: {why.replace('-', ' ')}",
                "rejected",
                [shape for finding, shape in slots if finding == why],
            )
            for why in rejections
        ),
        Layer("chosen slot", "chosen", chosen),
        Layer("map", "map", edges),
        Layer("echoes", "echo", echoes),
    ]
