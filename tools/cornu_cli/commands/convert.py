"""`cornu convert`."""

from pathlib import Path
from typing import Annotated

import typer

from cornu.errors import InputError
from cornu_cli.options import DbcDirOption, LogArgument, LogChannelOption
from cornu_cli.output import show, warn

TargetArgument = Annotated[
    Path, typer.Argument(metavar="OUT", help="Ends in .log, .asc, .blf, .mf4, .log.gz or .asc.gz.")
]


def convert(
    log: LogArgument,
    out: TargetArgument,
    channel: LogChannelOption = None,
    dbc_dir: DbcDirOption = None,
) -> None:
    """Write a recording in another format, with its time made steady."""
    from cornu.recordings import read_log, write_log

    recording = read_log(log, channel, dbc_dir=dbc_dir)
    if out.exists() and out.samefile(log):
        raise InputError(f"{out}: is the recording itself; name a new file")
    write_log(out, recording)
    warn(recording.warnings)
    show([f"wrote {out}"])
