"""Linear responses of the ship, which tell the model how danger is likely to vary with Tp.

They are only the centre of a prior: the runs decide how far she follows them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.constants import GRAVITY, Array
from capsize_atlas.sea.encounter import speed_with_waves
from capsize_atlas.sea.spectra import spectral_density

PERIODS = np.geomspace(0.5, 60, 161)  # s, at which the responses are tabulated
_FREQUENCIES = np.geomspace(0.05, 25, 400)  # rad/s
USUAL_ROLL_PERIOD = 1.15  # s over the root of her length in metres, where the study gives none
DAMPING = 0.25  # of critical: large rolls are heavily damped, and their period wanders
LIGHT_DAMPING = 0.08
SLOWER = 1.25  # times her roll period, for large rolls on a softening GZ curve
SHIFT = 1.1
SHORTEST_WAVE = 0.44  # ship lengths, below which a wave's slope hardly heels her
LEAST_SINE = 0.3  # no sea is so squarely ahead, astern or abeam that she feels it one way only
PARAMETRIC, LINGERING = 0.1, 0.3  # weights of the two effects of a crest, against the slope's
SLOWEST_CREST = 1.3  # roll frequencies: a crest met more often passes before she can fall over
STEEPEST_FALL = 1.0  # of ln variance with falling ln Tp; other responses take over before long
SHARPEST_FALL = 8.0  # the same, where they do not


@dataclass(frozen=True)
class Response:
    """The logarithm of a variance per unit Hs², as (sailing condition, period) at `PERIODS`."""

    table: Array

    def at(self, sailing: NDArray[np.intp], tp: Array | float) -> Array:
        position = np.interp(np.log(tp), np.log(PERIODS), np.arange(len(PERIODS)))
        before = np.minimum(np.asarray(position, np.intp), len(PERIODS) - 2)
        shorter, longer = self.table[sailing, before], self.table[sailing, before + 1]
        return np.asarray(shorter + (position - before) * (longer - shorter))


@dataclass(frozen=True)
class Responses:
    roll: Response  # to the waves' slope and to their crests together
    crest: Response  # to the crests alone: parametric resonance, and stability lost on a slow one
    crest_heavy: Response  # as `roll`, for a hull on which a crest has three times the effect
    sharp: Response  # as `roll`, at `LIGHT_DAMPING` and with the `SHARPEST_FALL`
    slow: Response  # as `roll`, at a period that is `SLOWER`
    shifted: Response  # as `sharp`, at a period that is `SHIFT` times as long
    slope: Response  # the waves' slope, averaged over her hull
    lingering: Response  # not a variance, but the period at which she meets the waves, over theirs


def roll_period(case: Case) -> float:
    return case.roll_period or USUAL_ROLL_PERIOD * float(np.sqrt(case.length))


def responses(case: Case, speed: Array, heading: Array) -> Responses:
    omega, wave_number = _FREQUENCIES, _FREQUENCIES**2 / GRAVITY
    met = omega - wave_number * speed_with_waves(speed, heading)[:, None]
    tuning = met * roll_period(case) / (2 * np.pi)
    along, across = (part(np.radians(heading))[:, None] for part in (np.cos, np.sin))
    lengths = wave_number * case.length / (2 * np.pi)  # waves in her length

    heeling = lengths**2 * np.hypot(across, LEAST_SINE) ** 2 / (1 + (SHORTEST_WAVE * lengths) ** 4)
    on_hull = lengths * np.hypot(along, LEAST_SINE**2)
    grim = (2 * on_hull * np.sinc(1 - on_hull) / (1 + on_hull)) ** 2  # Grim's effective wave

    def rolling(tuning: Array, damping: float) -> Array:
        """By the slope, and by the crests."""
        crest = PARAMETRIC * grim * _resonance(tuning / 2, damping) * (tuning / 2) ** 2
        crest += LINGERING * grim / (1 + (tuning / SLOWEST_CREST) ** 4)
        return np.array([heeling * _resonance(tuning, damping), crest])

    forced, crest = rolling(tuning, DAMPING)
    sharp, slow = rolling(tuning, LIGHT_DAMPING).sum(0), rolling(SLOWER * tuning, DAMPING).sum(0)
    slope = (lengths * np.sinc(lengths * np.hypot(along, LEAST_SINE))) ** 2

    spectra = spectral_density(omega[:, None], 1.0, PERIODS, case.spectrum.enhancement)
    spectra *= omega[:, None]  # the frequencies are evenly spaced in their logarithm
    felt = 1 / (1 + lengths**4)[None, :]  # waves much shorter than she is do not count
    spectra += 1e-300

    def response(gain: Array, fall: float = STEEPEST_FALL) -> Response:
        return _without_cliff(np.log(gain @ spectra + 1e-300), fall)

    return Responses(
        roll=response(forced + crest),
        crest=response(crest),
        crest_heavy=response(forced + 3 * crest),
        sharp=response(sharp, SHARPEST_FALL),
        slow=response(slow),
        shifted=response(rolling(SHIFT * tuning, LIGHT_DAMPING).sum(0), SHARPEST_FALL),
        slope=response(slope),
        lingering=Response(np.log(felt @ (omega[:, None] * spectra) / (felt * abs(met) @ spectra))),
    )


def _resonance(tuning: Array, damping: float) -> Array:
    return 1 / ((1 - tuning**2) ** 2 + (2 * damping * tuning) ** 2)


def _without_cliff(variance: Array, fall: float) -> Response:
    """Limit how fast a response dies away towards short periods."""
    tilt = fall * np.log(PERIODS)
    return Response(np.maximum.accumulate((variance - tilt)[:, ::-1], axis=1)[:, ::-1] + tilt)
