"""Each time history held against physics, against its neighbours, and against its own words."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from capsize_atlas.readers import units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_copies import CONDITION
from capsize_atlas.readers.archives.value_checks import Marker, Mask
from capsize_atlas.readers.columns import (
    UNITS,
    dimension_of,
    fold_heading,
    full_scale_factor,
    how_to_state_unit,
)
from capsize_atlas.sea.constants import GRAVITY, Array
from capsize_atlas.sea.encounter import speed_with_waves
from capsize_atlas.sea.spectra import Period, from_peak_period

_NATURAL = 0.5, 1.15, 1.6  # a short, a usual and a long roll period, s, over √(length in m)
_SLOWER, _FASTER = 1.7, 0.4  # than her own period and the waves', that a roll may be
_SHARES = 0.5, 0.75, 1.0  # of Tp, between which lies most of a sea's slope
_LIVELY = 1.0  # deg of significant roll, below which rounding may set the period
_OFF_AXIS = 5.0  # deg from head or following seas, within which long crests need not roll her
# Significant roll over the slope across her: in waves that she follows, and in long ones.
_LEAST_RESPONSE = 0.08, 0.25
_JUDGED_AFTER = 30.0  # s
_QUIET = 30.0  # s, beyond three waves
_AGREES = {"hs": 0.15, "tp": 0.1, "tz": 0.1, "t1": 0.1, "speed": 0.1}  # achieved and ordered differ
_USUAL_UNITS = {"hs": ("m", "ft"), "speed": ("kn", "m/s", "ft/s"), "heading": ("deg", "rad")}


def check_sea(runs: pd.DataFrame, found: pd.DataFrame, marker: Marker) -> None:
    hs, recorded = runs.hs.to_numpy(), found.sea_height.to_numpy()

    def cause(row: int) -> str:
        return f"its waves have an H1/3 of {recorded[row]:.3g} m, but hs is {hs[row]:g} m."

    remedy = "Check the units of both, `scale` under `reading`, and that this is the right file."
    # Keeping pace with the waves she meets few, and may ride a low group throughout.
    low = recorded < hs / np.where(np.isinf(_slowest_met(runs)), 3, 2)
    marker.warn((recorded > 2 * hs) | ((recorded < hs / 2) & ~low), cause, remedy)
    marker.doubt("history-sea", low, cause, remedy)
    # An elevation with no unit is in metres if that gives the stated Hs, as feet would not.
    ratio = (found.sea_height / runs.hs).where(found.sea_assumed)
    known = ratio.dropna()
    ratio = ratio.fillna(known.median() if len(known) else np.nan)  # for runs with few waves
    marker.error(
        (found.sea_assumed & found.wave_height.notna() & ~ratio.between(2 / 3, 3 / 2)).to_numpy(),
        lambda row: (
            "the unit of elevation is not stated anywhere, and hs does not show it to be m."
        ),
        how_to_state_unit("elevation"),
    )


def check_size(
    runs: pd.DataFrame, found: pd.DataFrame, survived: Mask, settings: Settings, marker: Marker
) -> Mask:
    """Doubt a roll too small for its sea. Returns the runs with none, which give no exposure."""
    roll, largest = found.significant_roll.to_numpy(), found.max_roll.to_numpy()
    others = found.significant_roll.groupby(_conditions(runs)).transform("max").to_numpy()
    heading, tp = runs.heading.to_numpy(), runs.tp.to_numpy()
    oblique = np.minimum(heading, 180 - heading) > _OFF_AXIS
    judged = survived & (found.sound_until.to_numpy() >= _JUDGED_AFTER)
    still = survived & (roll < 1e-6) & (judged | (largest == 0))
    flat = still & (oblique | (others > _LIVELY) | found.calm.to_numpy() | (largest > 10))
    marker.doubt(
        "flat-history",
        flat,
        lambda row: (
            f"the roll stays at {largest[row]:.4g} deg throughout, in an hs of {runs.hs[row]:g} m. "
            "The run is left out, but it may have been a capsize."
        ),
        "Make the run again, or check the roll's column in `columns` under `reading`.",
    )
    _check_quiet(runs, found, survived & oblique, marker)
    wavelength = GRAVITY * tp**2 / (2 * np.pi)
    slope = np.degrees(np.pi * runs.hs.to_numpy() / wavelength)
    natural = settings.roll_period or _NATURAL[1] * np.sqrt(settings.length)
    follows = (0.7 * natural * np.abs(_met(runs, 1)) < 1) & (wavelength > 0.8 * settings.length)
    hides_capsize = np.degrees(largest) >= settings.capsize_angle
    least = np.where(hides_capsize & (wavelength > 1.5 * settings.length), *_LEAST_RESPONSE[::-1])
    sluggish = follows & (roll < least * slope * np.sin(np.radians(heading)))
    # In head and following seas one run may roll parametrically, and the next hardly at all.
    apart = (others > np.where(oblique, 15, 25) * roll) & (others > _LIVELY)
    marker.doubt(
        "roll-unit",
        judged
        & ~still
        & (largest < 2 * np.pi)
        & np.where(oblique, sluggish | apart, apart & hides_capsize),
        lambda row: (
            f"its largest roll is {largest[row]:.3g} deg, which is implausibly small "
            + ("beside other runs of its condition" if apart[row] else "for its sea")
            + f". In radians it would be {np.degrees(largest[row]):.3g} deg."
        ),
        "If it is in radians, say so in the roll's header, or in a comment above it.",
    )
    return np.asarray(flat)


def _check_quiet(runs: pd.DataFrame, found: pd.DataFrame, rows: Mask, marker: Marker) -> None:
    rows = rows & (found.halt_at.isna() & (found.unrecorded == 0)).to_numpy()
    start, end = found.quiet_start.to_numpy(), found.quiet_end.to_numpy()
    longest = _QUIET + 3 * _slowest_met(runs)
    marker.doubt(
        "quiet-history",
        rows & (end > longest),
        lambda row: f"she hardly rolls in its last {end[row]:g} s, which count as time survived.",
        "If the waves or the run stopped there, make it again.",
    )

    def cause(row: int) -> str:
        return f"she hardly rolls in its first {start[row]:g} s, which count as time survived."

    # Most runs begin at rest, so only a start that is much of the run is a doubt.
    calm, much = rows & (start > longest), start > found.end.to_numpy() / 3
    remedy = "Discard the time before the waves arrive, with `start_up` under `reading`."
    marker.doubt("quiet-history", calm & much, cause, remedy)
    marker.warn(calm & ~much, cause, remedy)


def check_clock(
    runs: pd.DataFrame, found: pd.DataFrame, settings: Settings, marker: Marker
) -> None:
    """She rolls at her own period, or at that of the waves as she meets them."""
    period = found.roll_period.where((found.significant_roll > _LIVELY) & found.halt_at.isna())
    natural = [settings.roll_period or each * np.sqrt(settings.length) for each in _NATURAL]
    met = np.array([_met(runs, share) for share in _SHARES])
    slow = (period > _SLOWER * np.maximum(natural[-1], _slowest_met(runs))).to_numpy()
    fast = (period < _FASTER * np.minimum(natural[0], 1 / np.abs(met).max(axis=0))).to_numpy()
    conditions = _conditions(runs)
    usual = period.mask(fast).groupby(conditions).transform("min")
    step = found.step / found.step.groupby(conditions).transform("min")
    apart = (period > usual * np.where(step > 1.5, np.maximum(0.8 * step, 1.6), 3.5)).to_numpy()
    own = (
        f"her roll period is {settings.roll_period:g} s"
        if settings.roll_period
        else f"she is {settings.length:g} m long"
    )

    def cause(row: int) -> str:
        against = (
            f"{own}, and she meets the waves every {1 / abs(met[-1, row]):.3g} s"
            if slow[row] or fast[row]
            else f"in another run of its condition she does so every {usual[row]:.3g} s"
        )
        return f"by its clock she rolls every {period[row]:.3g} s, but {against}."

    marker.doubt(
        "history-clock",
        slow | apart,
        cause,
        "A slow clock overstates the time survived. Check its unit, and `scale` under `reading`. "
        "If it counts steps, head it `time [steps]` below a comment such as `# dt = STEP s`.",
    )
    marker.warn(fast, cause, "Check the unit of time, and whether it is a model's.")


def check_words(
    runs: pd.DataFrame, found: pd.DataFrame, whole: Mask, settings: Settings, marker: Marker
) -> None:
    """A history's own statement of its condition, against its path's or its table's."""
    causes = [""] * len(runs)
    for row in np.flatnonzero(found.conditions.map(len)).tolist():
        given = {name: runs[name].iat[row] for name in ("hs", "tp", "speed", "heading")}
        given["duration"] = found.end.iat[row] if whole[row] else np.inf
        causes[row] = _contradiction(found.conditions.iat[row], given, settings)
    marker.doubt(
        "history-condition",
        np.array(causes) != "",
        causes.__getitem__,
        "Correct the path, the table or the history, whichever is wrong.",
    )
    marker.doubt(
        "history-zero-heading",
        ~found.zero_heading.isin(["", settings.zero_heading]).to_numpy(),
        lambda row: (
            f"it says that heading 0 is {found.zero_heading[row]} seas, "
            f"but `zero_heading` is {settings.zero_heading}."
        ),
        "Find out which its path or table follows. The wrong one reverses every heading.",
    )


def _contradiction(
    stated: Sequence[tuple[str, float, str]], given: dict[str, float], settings: Settings
) -> str:
    for name in dict.fromkeys(name for name, _, _ in stated):
        said = [(value, unit) for field, value, unit in stated if field == name]
        usual = UNITS[dimension_of(name)]
        values = np.array(
            [
                value * full_scale_factor(name, each, scale)
                for value, unit in said
                for each in ([unit] if unit else _USUAL_UNITS.get(name, [usual]))
                for scale in {None, settings.reading.scale}
            ]
        )
        if name in ("tz", "t1"):
            kind: Period = "tz" if name == "tz" else "t1"
            given[name] = float(from_peak_period(given["tp"], kind, settings.gamma))
        if name == "heading":  # or her course and the waves' direction, whose difference it is
            between = (values[:, None] - values)[~np.eye(len(values), dtype=bool)]
            angles = [values, between, 180 - between] if len(said) > 1 else [values]
            folded = fold_heading(np.concatenate(angles), settings.zero_heading)
            agrees = np.abs(folded - given[name]) <= 5
        elif name == "duration":
            agrees = values <= 1.02 * given[name] + (settings.reading.start_up or 0)
        else:
            agrees = (
                np.abs(values - given[name])
                <= _AGREES[name] * given[name] + (name == "speed") + 0.05
            )
        if not agrees.any():
            value, unit = said[0]
            taken = "ends at" if name == "duration" else "is filed under"
            shown = given[name]
            if name == "heading" and settings.zero_heading == "head":
                shown = 180 - shown
            return (
                f"it states a {name} of {f'{value:g} {units.bare(unit)}'.strip()}, "
                f"but {taken} {shown:.4g} {usual}."
            )
    return ""


def _conditions(runs: pd.DataFrame) -> list[pd.Series]:
    return [runs[name] for name in CONDITION]


def _slowest_met(runs: pd.DataFrame) -> Array:
    """The longest time between waves met; infinite where she keeps pace with some."""
    met = np.array([_met(runs, share) for share in _SHARES])
    keeps_pace = (met.min(axis=0) <= 0) & (met.max(axis=0) >= 0)
    with np.errstate(divide="ignore"):
        return np.where(keeps_pace, np.inf, 1 / np.abs(met).min(axis=0))


def _met(runs: pd.DataFrame, share: float) -> Array:
    """Waves met a second, of those with this share of Tp; negative where she overtakes them."""
    period = share * runs.tp.to_numpy()
    celerity = GRAVITY * period / (2 * np.pi)
    along = speed_with_waves(runs.speed.to_numpy(), runs.heading.to_numpy())
    return np.asarray((1 - along / celerity) / period)
