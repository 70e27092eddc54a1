"""Where a campaign's runs are done: in processes here, or on a Dask cluster."""

import os
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice

from cornu.errors import BenchError
from cornu_hil.campaign.cases import Recipe
from cornu_hil.campaign.results import Result, run_case

CONNECT_SECONDS = 5
IN_FLIGHT_PER_WORKER = 2


def run_cases(
    recipe: Recipe, numbers: Sequence[int], jobs: int | None, scheduler: str | None
) -> Iterator[Result]:
    """Results in the order in which they finish."""
    if not numbers:
        return
    waiting = iter(numbers)
    with _cluster(scheduler) if scheduler else _processes(jobs) as (executor, workers):
        first = islice(waiting, IN_FLIGHT_PER_WORKER * workers)
        running = {executor.submit(run_case, recipe, number) for number in first}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            running |= {executor.submit(run_case, recipe, n) for n in islice(waiting, len(done))}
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
