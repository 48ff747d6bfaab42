"""How many threads the numerical libraries of a new process may start."""

_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def thread_limits(count: int) -> dict[str, str]:
    """For its environment."""
    return dict.fromkeys(_VARIABLES, str(count))
