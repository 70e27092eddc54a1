"""Where a campaign's runs are done: in processes here, or on a Dask cluster."""

import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ProcessPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import islice
from typing import TypeVar

from cornu.errors import BenchError

CONNECT_SECONDS = 5
IN_FLIGHT_PER_WORKER = 2

Task = TypeVar("Task")
Done = TypeVar("Done")


class Workers(ExitStack):
    """They are started when the first work comes, and serve until the block ends."""

    def __init__(self, jobs: int | None, scheduler: str | None) -> None:
        super().__init__()
        self._jobs, self._scheduler = jobs, scheduler

    @cached_property
    def _started(self) -> tuple[Executor, int]:
        place = _cluster(self._scheduler) if self._scheduler else _processes(self._jobs)
        return self.enter_context(place)

    def map(self, work: Callable[[Task], Done], tasks: Iterable[Task]) -> Iterator[Done]:
        """Results in the order in which they finish."""
        (executor, count), waiting = self._started, iter(tasks)
        running = {executor.submit(work, t) for t in islice(waiting, IN_FLIGHT_PER_WORKER * count)}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            running |= {executor.submit(work, task) for task in islice(waiting, len(done))}
            yield from (future.result() for future in done)


@contextmanager
def _processes(jobs: int | None) -> Iterator[tuple[Executor, int]]:
    workers = jobs or os.cpu_count() or 1
    ignore_interrupt = signal.SIGINT, signal.SIG_IGN  # the parent winds them down
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=ignore_interrupt)
    try:
        yield pool, workers
    except BrokenExecutor as error:
        raise BenchError("a worker process died; the same command goes on from here") from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError as error:
        raise BenchError("--scheduler needs Dask: install Cornu's extra `cluster`") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise BenchError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
