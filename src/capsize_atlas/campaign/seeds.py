"""A seed for each run of a study."""

from collections.abc import Container

SEEDS = 2**31  # so that a seed fits Fortran's default integer
MOST_RUNS = 2**26  # in one study, which leaves each run 32 seeds of its own to choose from


def seed_of(run: int, taken: Container[int] = ()) -> int:
    """Above 0, and different for every run from 1. `taken` are those of other archives."""
    seeds = (_scrambled(number) for number in range(run, SEEDS, MOST_RUNS))
    return next(seed for seed in seeds if seed not in taken)


def _scrambled(number: int) -> int:
    """A permutation of 31 bits, since a simple generator gives like waves for like seeds.

    Each step can be undone: a shift with exclusive or, or an odd multiplier.
    """
    for multiplier in (0x2C1B3C6D, 0x297A2D39, 0x7FEB352D):
        number = (number ^ number >> 15) * multiplier % SEEDS
    return number ^ number >> 15
