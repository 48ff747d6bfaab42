"""Wave spectra, their moments and their periods.

Bretschneider's spectrum is JONSWAP with `gamma` = 1, so that one number gives the shape.
Frequencies are in rad/s.
"""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.sea.constants import Array

Period = Literal["tp", "tz", "t1", "tm10"]  # peak, zero-crossing, mean, and energy (Tm-1,0)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_PEAK_FLANKS = ((0.5, 1.0), (1.0, 1.65))  # ω/ωp; JONSWAP's enhancement is under 1e-10 outside
_ROUND_THE_PEAK = np.r_[0.9:1.3:0.005, 1e3]  # ω/ωp; two spectra differ most there or in the tail


def spectral_density(omega: ArrayLike, hs: ArrayLike, tp: ArrayLike, gamma: float = 1.0) -> Array:
    """S(ω) in m² s, scaled so that the whole spectrum has the variance Hs²/16."""
    peak = 2 * np.pi / np.asarray(tp, float)
    ratio = np.maximum(np.asarray(omega, float) / peak, 0.01)  # S underflows to 0 well above this
    shape = _bretschneider(ratio) * _enhancement(ratio, gamma) / _shape_moment(0, gamma)
    return np.asarray(np.asarray(hs, float) ** 2 / 16 * shape / peak)


def covering_height(hs: ArrayLike, tp: ArrayLike, longer_tp: float, gamma: float = 1.0) -> Array:
    """The least Hs at `longer_tp` whose spectrum is at no frequency under this sea's."""
    hs, tp = (np.asarray(each, float)[..., None] for each in (hs, tp))
    omega = 2 * np.pi / tp * _ROUND_THE_PEAK
    ratio = spectral_density(omega, hs, tp, gamma) / spectral_density(omega, 1, longer_tp, gamma)
    return np.asarray(np.sqrt(ratio.max(axis=-1)))


def moment(
    order: int, hs: ArrayLike, tp: ArrayLike, gamma: float = 1.0, cutoff: ArrayLike = np.inf
) -> Array:
    """mₙ = ∫ ωⁿ S dω up to `cutoff`, for n from -1 to 4. With no cut-off, m4 is infinite."""
    peak = 2 * np.pi / np.asarray(tp, float)
    share = _shape_moment(order, gamma, np.asarray(cutoff, float) / peak) / _shape_moment(0, gamma)
    return np.asarray(np.asarray(hs, float) ** 2 / 16 * peak**order * share)


def cut_moments(
    hs: ArrayLike, tp: ArrayLike, gamma: float, cutoff: float
) -> tuple[Array, Array, Array, Array]:
    """m0, m2, m3 and m4 up to `cutoff`, or up to ωp/2 where a lower cut would leave no waves."""
    limit = np.maximum(cutoff, np.pi / np.asarray(tp, float))
    m0, m2, m3, m4 = (moment(order, hs, tp, gamma, limit) for order in (0, 2, 3, 4))
    return m0, m2, m3, m4


@cache
def period_ratio(kind: Period, gamma: float = 1.0) -> float:
    """Tp over the period of this `kind`, for the whole spectrum."""
    inverse, m0, m1, m2 = (float(_shape_moment(order, gamma)) for order in (-1, 0, 1, 2))
    return {"tp": 1.0, "tz": float(np.sqrt(m2 / m0)), "t1": m1 / m0, "tm10": m0 / inverse}[kind]


def gamma_of(tp_per_tz: float) -> float:
    """JONSWAP's γ, from 1 to 20, of the spectrum with this Tp / Tz."""
    gammas = np.geomspace(20, 1, 60)
    ratios = [period_ratio("tz", float(gamma)) for gamma in gammas]
    return round(float(np.interp(tp_per_tz, ratios, gammas)), 2)


def to_peak_period(period: ArrayLike, kind: Period, gamma: float = 1.0) -> Array:
    """Tp of the sea whose period of this `kind` is given."""
    return np.asarray(np.asarray(period, float) * period_ratio(kind, gamma))


def from_peak_period(tp: ArrayLike, kind: Period, gamma: float = 1.0) -> Array:
    """The period of this `kind` in a sea with the peak period `tp`."""
    return np.asarray(np.asarray(tp, float) / period_ratio(kind, gamma))


def spectral_width(gamma: float = 1.0) -> float:
    """Longuet-Higgins's ν. Sheinberg et al., eq. 9."""
    return float(np.sqrt((period_ratio("tz", gamma) / period_ratio("t1", gamma)) ** 2 - 1))


def _bretschneider(ratio: Array) -> Array:
    return 5 * ratio**-5 * np.exp(-1.25 * ratio**-4)


def _enhancement(ratio: Array, gamma: float) -> Array:
    width = np.where(ratio <= 1, 0.07, 0.09)
    return np.asarray(gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2)))


def _shape_moment(order: int, gamma: float, limit: ArrayLike = np.inf) -> Array:
    """A moment in ω/ωp up to `limit`: Bretschneider's in closed form, plus JONSWAP's peak."""
    from scipy import special  # slow to import, and planning a build needs only this module's names

    limit = np.asarray(limit, float)
    power, argument = 1 - order / 4, 1.25 * limit**-4
    if order == 4:
        total = 1.25 * special.exp1(argument)
    else:
        total = 1.25 ** (order / 4) * special.gamma(power) * special.gammaincc(power, argument)
    for start, end in _PEAK_FLANKS if gamma != 1 else ():
        half = (np.clip(limit, start, end)[..., None] - start) / 2
        ratio = start + half * (_NODES + 1)
        excess = ratio**order * _bretschneider(ratio) * (_enhancement(ratio, gamma) - 1)
        total = total + (half * excess * _WEIGHTS).sum(axis=-1)
    return np.asarray(total)
