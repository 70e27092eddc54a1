"""Does the console keep up with a full bus?

`cornu monitor --record` runs on a pseudo-terminal of 80 by 24 and listens to another, which stands
for an slcan adapter. A recorded manoeuvre is written to that at 4,000 frames a second. Like a real
adapter, it waits for nobody: a frame that finds the port's buffer full is lost.
"""

import argparse
import os
import resource
import signal
import subprocess
import sys
import tempfile
import termios
import threading
import time
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path

import cornu_hil
from cornu.frame import Frame
from cornu.recordings import read_log

BURST_SECONDS = 0.005
ADAPTER_FRAMES = 256  # what the adapter itself can hold while the port is full


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=4000, help="frames a second")
    parser.add_argument("--seconds", type=float, default=20.0)
    options = parser.parse_args()
    manoeuvre = cornu_hil.run("parallel").frames
    frames = list(islice(cycle(manoeuvre), round(options.rate * options.seconds)))

    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "console.log"
        fullest, lateness = _monitor(frames, options.rate, log)
        recorded = [frame[1:3] for frame in read_log(log)]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    share = (usage.ru_utime + usage.ru_stime) / options.seconds
    intact = recorded == [frame[1:3] for frame in frames]
    print(f"{len(frames):,} frames sent at {options.rate:,} a second, {len(recorded):,} recorded")
    print(f"the recording {'is exactly' if intact else 'DIFFERS from'} what was sent")
    print(f"the adapter held at most {fullest} of its {ADAPTER_FRAMES} frames")
    print(f"this benchmark was itself up to {1000 * lateness:.0f} ms late, and then sent a burst")
    print(f"the console took {share:.0%} of one core, counting its start")
    sys.exit(not intact)


def _monitor(frames: list[Frame], rate: int, log: Path) -> tuple[int, float]:
    adapter, port = os.openpty()
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-c", "from cornu_cli.main import main; main()", "monitor"]
    command += ["--interface", "slcan", "--channel", os.ttyname(port), "--record", str(log)]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as console:
        os.close(terminal)
        try:
            shown = b""
            while b"WheelPulses" not in shown:
                shown += os.read(screen, 1 << 16)
            threading.Thread(target=_look_at, args=[screen], daemon=True).start()
            return _play(frames, rate, adapter)
        finally:
            console.send_signal(signal.SIGTERM)


def _look_at(screen: int) -> None:
    with suppress(OSError):
        while os.read(screen, 1 << 16):
            pass


def _play(frames: list[Frame], rate: int, adapter: int) -> tuple[int, float]:
    """Returns the most frames that the adapter had to hold, and its own worst lateness."""
    lines = [f"t{each.id:03X}{len(each.data)}{each.data.hex()}\r".encode() for each in frames]
    os.set_blocking(adapter, False)
    burst = max(round(rate * BURST_SECONDS), 1)
    held, fullest, lateness, began = b"", 0, 0.0, time.monotonic()
    for first in range(0, len(lines), burst):
        time.sleep(max(began + first / rate - time.monotonic(), 0.0))
        lateness = max(lateness, time.monotonic() - began - first / rate)
        held += b"".join(lines[first : first + min(burst, ADAPTER_FRAMES - held.count(b"\r"))])
        fullest = max(fullest, held.count(b"\r"))
        with suppress(BlockingIOError):
            held = held[os.write(adapter, held) :]
    os.set_blocking(adapter, True)
    os.write(adapter, held)
    return fullest, lateness


if __name__ == "__main__":
    main()
