"""What the car's own start button asks for, since it cannot say so itself."""

from typing import Literal

from cornu.files.schema import Table


class StartButton(Table):
    """Without a `mode`, it is automatic on a car that takes drive requests."""

    mode: Literal["assisted", "automatic"] | None = None
    kind: Literal["parallel", "perpendicular", "angled"] = "parallel"
    side: Literal["right", "left"] = "right"
