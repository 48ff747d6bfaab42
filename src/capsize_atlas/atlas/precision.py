"""Rounds bounds outward to float32."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Direction = Literal["down", "nearest", "up"]

_LIMITS = np.finfo(np.float32)


def single(values: ArrayLike, direction: Direction) -> NDArray[np.float32]:
    """Rates or probabilities in 32 bits. Only a lower bound, rounded "down", may become 0."""
    exact = np.asarray(values, float)
    least = 0.0 if direction == "down" else _LIMITS.tiny
    rounded: NDArray[np.float32] = np.array(np.clip(exact, least, _LIMITS.max), np.float32)
    if direction == "nearest":
        return rounded
    inward, towards = (rounded > exact, 0) if direction == "down" else (rounded < exact, np.inf)
    with np.errstate(over="ignore"):
        np.nextafter(rounded, np.float32(towards), out=rounded, where=inward)
    return rounded


def direction_of(name: str) -> Direction:
    """How the variable of this name is rounded: bounds outward."""
    return "up" if name.endswith("_upper") else "down" if name.endswith("_lower") else "nearest"
