"""Processes that stay alive between jobs.

A fresh interpreter spends about two seconds on imports, which is more than most jobs take.
"""

import atexit
import gc
import importlib
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor

# One thread each: Snakemake shares out the cores, and a sum's last bits depend on how it is split.
_SINGLE_THREADED = [
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
]
_MOST_WORKERS = 61  # Windows allows no more
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # Python's 700 sweeps the imported libraries again and again


def worker_pool(most: int = _MOST_WORKERS) -> ProcessPoolExecutor:
    """Workers start only when none is idle, so there are as many as Snakemake runs jobs at once."""
    os.environ.update(dict.fromkeys(_SINGLE_THREADED, "1"))
    return ProcessPoolExecutor(
        min(most, _MOST_WORKERS), multiprocessing.get_context("spawn"), initializer=_start
    )


def warming_pool(cores: int) -> ProcessPoolExecutor:
    """One whose first workers load their libraries while Snakemake loads its own."""
    pool = worker_pool(cores)
    for module in ("runs", "model")[:cores]:
        pool.submit(_load_stages, module)
    return pool


def collect_sparingly() -> None:
    """Spare this process most garbage collection, and at its exit all of it."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _start() -> None:
    collect_sparingly()
    end_with_the_build()


def _load_stages(module: str) -> None:
    importlib.import_module(f"capsize_atlas.stages.{module}")


def end_with_the_build() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
