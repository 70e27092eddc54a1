"""The console on a screen of 80 by 24, with real key presses and a clock that the test turns."""

import asyncio
import functools
from contextlib import asynccontextmanager

from cornu.console.app import LONGEST_TICK, ConsoleApp, Panel


def in_event_loop(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


class Operator:
    def __init__(self, watch, keys):
        self.now = 0.0
        self.app = ConsoleApp(watch, keys + watch.source.keys(), clock=lambda: self.now)
        self.pilot = None

    async def press(self, *keys):
        await self.pilot.press(*keys)

    def wait(self, seconds):
        while seconds > 1e-9:
            self.now += min(seconds, LONGEST_TICK)
            seconds -= LONGEST_TICK
            self.app.tick()

    def read(self, name=None):
        """What one panel, or the whole screen, shows."""
        self.app.tick()
        panels = [panel for panel in self.app.query(Panel) if name in (None, panel.id)]
        return "\n".join(p.render_line(y).text for p in panels for y in range(p.size.height))


@asynccontextmanager
async def at_the_console(watch, keys=(), size=(80, 24)):
    operator = Operator(watch, list(keys))
    async with operator.app.run_test(size=size) as operator.pilot:
        yield operator
