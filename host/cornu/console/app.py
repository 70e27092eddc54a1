"""The console's screen: a title, the view from above beside the readings, health, and keys."""

import time
from collections.abc import Callable

from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Static

from cornu.console import panels
from cornu.console.overhead import overhead
from cornu.console.source import Key
from cornu.console.watch import Watch
from cornu.errors import CornuError

REDRAW_SECONDS = 0.1
HEALTH_ROWS = 6  # as in the style sheet, less the border
LONGEST_TICK = 0.5  # s; after a longer stall, playback and the demo go on from where they were


class ConsoleApp(App[CornuError]):
    """`run()` returns the error that ended it, if one did, for after the screen is restored."""

    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [Binding("q,ctrl+c", "quit", priority=True)]  # noqa: RUF012 (textual's own form)
    CSS = """
    #title { height: 1; background: $panel; }
    #middle { height: 1fr; }
    #overhead { width: 1fr; height: 100%; }
    #readings { width: 31; height: 100%; border-left: solid $panel; padding-left: 1; }
    #health { height: 7; border-top: solid $panel; border-title-color: $text-muted; }
    #hints { height: 1; background: $panel; }
    """

    def __init__(
        self, watch: Watch, keys: list[Key], clock: Callable[[], float] = time.monotonic
    ) -> None:
        super().__init__()
        self._watched, self._clock = watch, clock
        self._keys = [*keys, Key(("q",), "q quit", self.exit)]
        self._last_tick = clock()

    def compose(self) -> ComposeResult:
        yield Static(id="title")
        yield Horizontal(Static(id="overhead"), Static(id="readings"), id="middle")
        yield Static(id="health")
        yield Static(panels.hints(self._keys), id="hints")

    def on_mount(self) -> None:
        self._panels = {str(panel.id): panel for panel in self.query(Static)}
        self._panels["health"].border_title = "Messages"
        self.set_interval(REDRAW_SECONDS, self.tick)

    def on_key(self, event: events.Key) -> None:
        for key in self._keys:
            if event.key.lower() in key.names:  # Caps Lock must not disarm Abort
                key.action()
                self.tick()

    def tick(self) -> None:
        """Take in the frames that have come, and redraw."""
        before, self._last_tick = self._last_tick, self._clock()
        watch = self._watched
        try:
            watch.advance(min(self._last_tick - before, LONGEST_TICK))
        except CornuError as error:
            self.exit(error)
        if watch.interrupted:
            self.exit()
        for name, content in {
            "title": panels.title(watch.source, self.size.width),
            "overhead": overhead(watch, *self._panels["overhead"].content_size),
            "readings": panels.readings(watch),
            "health": panels.health(watch, self.size.width, HEALTH_ROWS),
        }.items():
            self._panels[name].update(content, layout=False)
