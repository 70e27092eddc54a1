"""How fast recordings are read and inspected, and whether memory grows with their size."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from cornu.inspection.summary import summarise
from cornu.recordings import read_log, write_log
from cornu.vehicle import Vehicle, load_vehicle

MUSTANG = Path(__file__).resolve().parents[3] / "shared" / "can" / "ford-mustang-s550"
TARGET = 100_000  # frames a second, for inspect on candump
REPEATS = 3


def best_rate(count: int, work: Callable[[], object]) -> float:
    """Frames for each second of processor time."""
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return count / min(seconds)


def inspect_rate(log: Path, count: int, vehicle: Vehicle | None) -> float:
    return best_rate(count, lambda: summarise(read_log(log, vehicle=vehicle), vehicle))


def whole_command(log: Path) -> tuple[float, float]:
    """Processor seconds with start-up, and the largest memory of any such run so far, in MB."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    cornu = str(Path(sys.executable).with_name("cornu"))
    options = ["--vehicle", MUSTANG.name, "--dbc-dir", str(MUSTANG), "--json"]
    subprocess.run([cornu, "inspect", str(log), *options], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, after.ru_maxrss / 1024


def main() -> None:
    log = MUSTANG / "drive.log"
    if not log.is_file():
        print("skipped: reading a real car's log needs the folder ../shared beside the checkout")
        return
    with tempfile.TemporaryDirectory() as folder:
        # First, while this process is small: a child's peak memory starts at its parent's.
        long = Path(folder) / "long.log"
        content = log.read_bytes()
        with long.open("wb") as file:
            file.writelines([content] * 10)
        count = content.count(b"\n")
        print("the whole command, with the vehicle:")
        for path, frames in ((log, count), (long, 10 * count)):
            seconds, memory = whole_command(path)
            print(f"  {frames:7,} frames {frames / seconds:9,.0f} frames/s, {memory:.0f} MB")
        vehicle = load_vehicle(MUSTANG.name, MUSTANG)
        print(f"without start-up (the target for candump is {TARGET:,}):")
        for suffix in (".log", ".log.gz", ".asc", ".blf"):
            path = Path(folder) / f"drive{suffix}"
            write_log(path, read_log(log))
            alone, judged = (inspect_rate(path, count, car) for car in (None, vehicle))
            print(f"  {suffix:8}{alone:9,.0f} frames/s, {judged:9,.0f} with the vehicle")


if __name__ == "__main__":
    main()
