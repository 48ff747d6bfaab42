"""Hs, Tp and Tz of spectra, by frequency alone or by direction too."""

import re
from collections.abc import Iterator

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys.observations import Seas
from capsize_atlas.sea.constants import Array

# Standard names and names, as `units.key` writes them.
SPECTRUM = re.compile(
    r"seasurfacewave(directional)?variancespectraldensity|spectralwavedensity|waveenergydensity"
    r"|efth|ef|d2fd|swden|vspec1d|spec|spectrum|density|variancedensity|vadens"
)


def from_era5(numbers: Array, logarithms: Array) -> tuple[Array, Array]:
    """Frequencies and densities. ERA5 numbers its bands, and leaves out those with no energy."""
    missing = np.isnan(logarithms).all(axis=(1, 2), keepdims=True)
    density = np.where(missing, np.nan, np.nan_to_num(10**logarithms))
    return 0.03453 * 1.1 ** (numbers - 1), density


def over_directions(density: Array, degrees: Array, unit: str) -> Array:
    """The integral of (row, band, direction). A direction reaches halfway to its neighbours."""
    order = np.argsort(degrees % 360)
    gaps = np.diff(degrees[order] % 360, append=degrees[order[0]] % 360 + 360)
    gaps = np.where(gaps > 3 * np.median(gaps), np.median(gaps), gaps)  # outside a sector
    widths = (gaps + np.roll(gaps, 1)) / 2
    return np.asarray(density[..., order] @ (widths if "deg" in unit else np.radians(widths)))


def doubts_of_unit(file: str, unit: str, directional: bool) -> Iterator[Problem]:
    """Hs is 7.6 times as high by a density per degree as by one per radian."""
    if directional and not re.search("rad|deg", unit):
        cause = f"its spectra, in {unit!r}, are not said to be per radian, but are read so."
        remedy = "State their `units`: `m2 s rad-1` or `m2 s degree-1`, as the source says."
        yield Problem(file, None, cause, remedy, doubt="spectrum-unit")
    elif unit and not re.match(r"\W*(log10\W*)?m(et[er]+s?)?\W*(2|²|m)", unit):
        cause = f"its spectra are in {unit!r}, but are read as m² per hertz."
        yield Problem(file, None, cause, "Give the variance density.", doubt="spectrum-unit")


def spectral_seas(file: str, frequency: Array, density: Array) -> Seas:
    """Hs, Tp and Tz of spectra (row, band) in m²/Hz. A band reaches halfway to its neighbours.

    A spectrum with a 999 or a blank in it is missing, as is one with no energy.
    """
    frequency = np.broadcast_to(frequency, density.shape)
    if density.shape[1] < 2 or not (np.diff(frequency) > 0).all() or (frequency <= 0).any():
        raise InputError(
            Problem(file, None, "the spectrum's frequencies do not rise band by band.")
        )
    whole = ((density >= 0) & (density != 999) & (density < 9999)).all(axis=1)
    # NDBC's files of direction by band have the same header, but no tail that dies away.
    if whole.any() and frequency.max() >= 0.3 and np.median(density[whole, -1]) > 0.5:
        cause = "its values do not fall off at high frequency, so they are no spectral densities."
        raise InputError(Problem(file, None, cause, "NDBC's densities are in its `swden` files."))
    energy = density * np.gradient(frequency, axis=1)
    variance = energy.sum(axis=1)
    variance = np.where(whole & (variance > 0), variance, np.nan)
    peak = frequency[np.arange(len(density)), np.nan_to_num(density).argmax(axis=1)]
    with np.errstate(invalid="ignore"):
        tz = np.sqrt(variance / (energy * frequency**2).sum(axis=1))
    return (4 * np.sqrt(variance)).round(4), (1 / peak).round(2), tz.round(2)
