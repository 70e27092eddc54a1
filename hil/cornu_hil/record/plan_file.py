"""A plan as JSON, as `cornu plan --json` prints it or a user's own planner writes it."""

import json
import math
from pathlib import Path as FilePath
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from cornu.errors import InputError
from cornu.files.schema import validate
from cornu.files.text import read_text
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose

MOST_SEGMENTS = 10_000
MOST_METRES = 1000.0


class _SegmentTable(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)

    direction: Literal[1, -1]
    length: float = Field(gt=0, le=MOST_METRES)
    curvature: float = Field(ge=-1e3, le=1e3)
    sharpness: float = Field(ge=-1e9, le=1e9)
    speed_limit: float = Field(math.inf, gt=0)


class _PlanTable(BaseModel):
    """Its other keys only describe it."""

    version: Literal[1] = 1
    segments: list[_SegmentTable] = Field(min_length=1, max_length=MOST_SEGMENTS)


def read_plan(file: FilePath | str) -> Path:
    """It starts at the origin."""
    try:
        table = json.loads(read_text(file))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: is not JSON: {error}") from error
    if not isinstance(table, dict) or "segments" not in table:
        raise InputError(f"{file}: has no segments; give a plan as `cornu plan --json` prints one")
    segments = validate(_PlanTable, table, file).segments
    path = Path(Pose(), tuple(Segment(**segment.model_dump()) for segment in segments))
    if path.length > MOST_METRES:
        raise InputError(f"{file}: the plan is longer than the limit of {MOST_METRES:g} m")
    return path
