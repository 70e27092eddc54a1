"""Many runs, with a progress bar and a journal to resume from."""

import sys
from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from cornu_hil.campaign.journal import Journal, R
    from cornu_hil.campaign.workers import Workers

INTERRUPTED = 130


def work_through(
    stage: str,
    tasks: Mapping[Any, Hashable],
    work: "Callable[[Any], R]",
    journal: "Journal[R]",
    workers: "Workers",
) -> "list[R]":
    """Do those tasks, given by their keys, that the journal lacks. Returns all results in order."""
    from rich.console import Console
    from rich.progress import track

    waiting = [task for key, task in tasks.items() if key not in journal.results]
    if done := len(tasks) - len(waiting):
        print(f"resuming: {done} of {len(tasks)} runs are done ({stage})", file=sys.stderr)
    try:
        if waiting:
            finished = workers.map(work, waiting)
            for result in track(finished, stage, len(waiting), console=Console(stderr=True)):
                journal.add(result)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    return [journal.results[key] for key in tasks]
