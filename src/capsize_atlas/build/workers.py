"""Processes that stay alive between jobs.

A fresh interpreter spends about two seconds on imports, which is more than most jobs take.
"""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache

import psutil

from capsize_atlas.core.threads import thread_limits

# One thread each: Snakemake shares out the cores, and a sum's last bits depend on how it is split.
_SINGLE_THREADED = thread_limits(1)
_MOST_WORKERS = 61  # Windows allows no more
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # Python's 700 sweeps the imported libraries again and again

PREPARING_SITE = f"{__package__}.preparing_site"  # for `warm_up`, after the stages

interruptions: list[int] = []  # the signals that this process has had
_warm, _kept, _making_pool = threading.Event(), threading.Event(), threading.Lock()


def warm_up(modules: Iterable[str]) -> None:
    """On Linux, import `modules` once, while Snakemake starts, in a process that forks workers."""
    if sys.platform == "linux" and not _warm.is_set():
        from multiprocessing import forkserver

        os.environ.update(_SINGLE_THREADED)
        forkserver.set_forkserver_preload([f"{__package__}.preloading", *modules])
        # It inherits this, so that Ctrl-C among its imports prints no traceback.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        earlier = set(psutil.Process().children())
        forkserver.ensure_running()
        atexit.register(_end_if_unused, set(psutil.Process().children()) - earlier)
        signal.signal(signal.SIGINT, handler)
        _warm.set()


def _end_if_unused(processes: set[psutil.Process]) -> None:
    """With no job to run, nobody should wait for the imports."""
    if not _pool.cache_info().currsize:
        for process in processes:
            with suppress(psutil.Error):
                process.kill()


@cache
def _pool() -> ProcessPoolExecutor:
    os.environ.update(_SINGLE_THREADED)
    context = multiprocessing.get_context("forkserver" if _warm.is_set() else "spawn")
    return ProcessPoolExecutor(_MOST_WORKERS, context, initializer=_start)


def pool() -> ProcessPoolExecutor:
    """Workers start only when none is idle, so there are as many as Snakemake runs jobs at once."""
    with _making_pool:
        if interruptions:
            raise InterruptedError
        return _pool()


def dismiss() -> None:
    if _pool.cache_info().currsize and not _kept.is_set():
        _pool().shutdown()


@contextmanager
def kept() -> Iterator[None]:
    """The same workers serve every run of Snakemake within."""
    _kept.set()
    try:
        yield
    finally:
        _kept.clear()
        dismiss()


def end_on_signals() -> None:
    """Snakemake's own handler of SIGTERM can deadlock, and on Ctrl-C it waits for every job."""
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _interrupt)


def _interrupt(number: int, frame: object) -> None:
    """End the jobs now, and let Snakemake cancel what it has submitted."""
    interruptions.append(number)
    for worker in multiprocessing.active_children():
        worker.kill()
    if len(interruptions) == 1:
        raise KeyboardInterrupt


def collect_sparingly() -> None:
    """Spare this process most garbage collection, and at its exit all of it."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _start() -> None:
    collect_sparingly()
    end_with_the_build()


def end_with_the_build() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
