"""The argument and the option of the commands that read a recording."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

LogArgument = Annotated[
    Path, Argument(metavar="LOG", help="A recording: candump, ASC, BLF, TRC, MF4 or CSV.")
]
LogChannelOption = Annotated[
    str | None,
    Option(
        "--channel", metavar="NAME", help="The log's channel: can1, or can2,can0 for two buses."
    ),
]
