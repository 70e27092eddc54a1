"""The console's screen: a title, the view from above beside the readings, health, and keys."""

import time
from collections.abc import Callable
from itertools import zip_longest

from rich.text import Text
from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from cornu.console import panels
from cornu.console.overhead import overhead
from cornu.console.source import Key
from cornu.console.watch import Watch
from cornu.errors import CornuError

REDRAW_SECONDS = 0.1
LONGEST_TICK = 0.5  # s; after a longer stall, playback and the demo go on from where they were


class Panel(Widget):
    """Lines of text, of which only those that have changed are drawn again."""

    _lines: tuple[Text, ...] = ()

    def show(self, text: Text) -> None:
        before, self._lines = self._lines, tuple(text.split())
        for row, (old, new) in enumerate(zip_longest(before, self._lines)):
            if old != new:
                self.refresh(Region(0, row, self.size.width, 1))

    def render_line(self, y: int) -> Strip:
        segments = self._lines[y].render(self.app.console) if y < len(self._lines) else ()
        return Strip(segments).adjust_cell_length(self.size.width).apply_style(self.rich_style)


class ConsoleApp(App[CornuError]):
    """`run()` returns the error that ended it, if one did, for after the screen is restored."""

    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [Binding("q,ctrl+c", "quit", priority=True)]  # noqa: RUF012 (textual's own form)
    CSS = """
    #title { height: 1; background: $panel; }
    #middle { height: 1fr; }
    #overhead { width: 1fr; height: 100%; }
    #readings { width: 31; height: 100%; border-left: solid $panel; padding-left: 1; }
    #health { height: 8; border-top: solid $panel; border-title-color: $text-muted; }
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
        yield Panel(id="title")
        yield Horizontal(Panel(id="overhead"), Panel(id="readings"), id="middle")
        yield Panel(id="health")
        yield Panel(id="hints")

    def on_mount(self) -> None:
        self._panels = {str(panel.id): panel for panel in self.query(Panel)}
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
            "health": panels.health(watch, *self._panels["health"].content_size),
            "hints": panels.hints(self._keys),
        }.items():
            self._panels[name].show(content)
