"""Run the console, on the screen or as plain lines, until it ends or is told to."""

import gc
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from cornu.console.live import LiveBus
from cornu.console.plain import print_changes
from cornu.console.source import Key
from cornu.console.watch import Watch

ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")


def show(watch: Watch, keys: list[Key], plain: bool) -> None:
    with _ending_in_order(watch):
        if plain:
            print_changes(watch, live=isinstance(watch.source, LiveBus))
            return
        from cornu.console.app import ConsoleApp  # textual is slow to import

        gc.freeze()  # a full collection over all that is imported would hold up the bus's thread
        if error := ConsoleApp(watch, keys).run():
            raise error


@contextmanager
def _ending_in_order(watch: Watch) -> Iterator[None]:
    """Ctrl-C, a kill and a closed terminal all leave the recording whole."""

    def interrupt(*_: object) -> None:
        watch.interrupted = True

    numbers = [getattr(signal, name) for name in ENDING_SIGNALS if hasattr(signal, name)]
    before = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
