"""A plugin that pytest loads before anything imports NumPy."""

import gc
import os

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")

os.environ.update(ONE_THREAD)  # pytest's workers share out the cores, and idle threads spin
gc.set_threshold(50_000)  # Python's 700 sweeps the imported libraries again and again


def pytest_collection_finish():
    gc.freeze()
