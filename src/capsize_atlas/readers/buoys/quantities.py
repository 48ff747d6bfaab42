"""Hs, Tp and Tz from a file's columns or variables, each held against its unit and its values."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.flags import QualityFlag, without_bad
from capsize_atlas.readers.buoys.observations import NO_WAVES, Choices, Seas
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.sea_checks import LONGEST_PERIOD
from capsize_atlas.readers.sea_names import RECORD_NAMES, SEA_NAMES, VAGUE_PERIODS
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import Period, period_ratio

SHORTEST_PERIOD = 1.0  # s, in the median. ERA5's `tp` is metres of rain
AGREEMENT_METRES, AGREEMENT_SHARE = 0.1, 0.15  # H1/3 is some 5 to 10% under Hm0
NAMES_LISTED = 25

# The quantity of each name, in order of preference. "period" is one of no certain kind.
QUANTITY_OF = {
    name: quantity
    for table in (SEA_NAMES, RECORD_NAMES, {"period": list(VAGUE_PERIODS)})
    for quantity, names in table.items()
    for name in names
}
RANK = {name: rank for rank, name in enumerate(QUANTITY_OF)}
_MEAN_PERIODS: list[Period] = ["tz", "t1", "tm10"]
_FREQUENCIES = {"hz": 1.0, "1/s": 1.0, "s-1": 1.0, "/s": 1.0, "rad/s": 0.5 / np.pi}
_FREQUENCIES |= {"hertz": 1.0, "rads-1": 0.5 / np.pi}
_LIKE_PERIOD = re.compile(
    r"(?i)p[eé]riod|freq|per$|pd$|wp$|[\[(](s|secs?|seconds?|hz)[\])]"
    r"|^v?t(?!ide|emp|ime|air|sea|ype|2m)\w{0,5}\b"
)
_LIKE_WEATHER = re.compile(r"(?i)wind|wspd|wdir|[uv]10|t2m|msl|sst")
_LIKE_HEIGHT = re.compile(r"(?i)wave|height|swell|^v?h(?!h\b|our|r\b|um)")


@dataclass(frozen=True)
class Series:
    """A column or variable whose name is that of a wave height or period."""

    label: str  # as the file writes it
    name: str  # a key of `QUANTITY_OF`
    quantity: str
    read: Callable[[], Array]  # in metres, seconds or hertz. It may raise `WrongUnit`
    flags: Sequence[QualityFlag] = ()


class WrongUnit(InputError):
    """The unit shows that a series is not what its name says."""


def unit_factor(file: str, line: int | None, label: str, quantity: str, unit: str) -> float:
    """To metres, seconds or hertz, which are taken where no unit is stated."""
    if quantity == "fp":
        kind, factor = "frequency", hertz_in(unit)
    else:
        kind = dimension = dimension_of(quantity)
        factor = units.factor(unit, dimension)
    if unit and factor is None:
        cause = f"{label} is in {shown(unit)}, which is no unit of {kind}."
        known = "Hz, rad/s" if quantity == "fp" else units.examples(dimension_of(quantity))
        raise WrongUnit(Problem(file, line, cause, f"Use one of {known}."))
    return factor or 1.0


def dimension_of(quantity: str) -> units.Dimension:
    return "length" if quantity in ("hs", "swh", "wwh") else "time"


def hertz_in(unit: str) -> float | None:
    return _FREQUENCIES.get(re.sub(r"[ *^.{}]", "", unit.lower()).replace("sec", "s"))


@cache
def named(header: str) -> tuple[str, str] | None:
    """The name, a key of `QUANTITY_OF`, and the unit of a header. `hs_0` is of a first place."""
    found = units.split_header(header, QUANTITY_OF)
    if not found and (numbered := re.fullmatch(r"(.{6,})_\d+", header)):
        found = units.split_header(numbered[1], QUANTITY_OF)
    if found and (alias := units.key(found[1])) in QUANTITY_OF:  # as in `Wave period (Tp)`
        return (alias if QUANTITY_OF[found[0]] == "period" else found[0]), ""
    return found


def no_heights(file: str, line: int | None, noun: str, names: Sequence[str]) -> InputError:
    found = f"Its {noun}s are {some([shown(name) for name in names], NAMES_LISTED) or 'none'}."
    cause = f"no {noun} has a known name for the Hs of the whole sea. {found}"
    if any(map(_LIKE_WEATHER.match, names)) and not any(map(_LIKE_HEIGHT.search, names)):
        cause = f"it has no wave data. {found}"
    remedy = (
        "Hs is looked for as hs, Hm0, WVHT, swh, CF's sea_surface_wave_significant_height and the "
        "like, or as a spectrum. If the file has it by another name, rename it hs."
    )
    return InputError(Problem(file, line, cause, remedy, NO_WAVES))


@dataclass
class Gathering:
    """Takes each quantity from its best series, and fills the gaps from the next."""

    file: str
    series: Sequence[Series]  # in order of preference, with an Hs among them
    spare: Sequence[str]  # the other columns' names, each with its unit in brackets
    choices: Choices
    warnings: list[Problem] = field(default_factory=list)

    def seas(self) -> Seas:
        hs = self._heights()
        tp = tz = np.full(len(hs), np.nan)
        for each in self._of("tp", "fp"):
            tp = self._filled(tp, hs, each, 1.0)
        for kind in _MEAN_PERIODS:
            for each in self._of(kind) if kind == "tz" or _lacking(hs, tp, tz) else ():
                tz = self._filled(tz, hs, each, self._tz_per(kind))
        for each in self._of("period"):
            if np.isnan(tp).all() and np.isnan(tz).all():
                tz = self._filled(tz, hs, each, self._tz_per(VAGUE_PERIODS[each.name]))
                self.warnings += [self._vague(each)] * bool(np.isfinite(tz).any())
        if np.isnan(tp).all() and np.isnan(tz).all():
            self.warnings.append(self._no_period())
        return hs, tp, tz

    def _of(self, *quantities: str) -> list[Series]:
        return [each for wanted in quantities for each in self.series if each.quantity == wanted]

    def _tz_per(self, kind: Period) -> float:
        return period_ratio(kind, self.choices.gamma) / period_ratio("tz", self.choices.gamma)

    def _unflagged(self, each: Series, values: Array) -> Array:
        values, warnings = without_bad(
            self.file, each.label, each.quantity, values, each.flags, self.choices.bad_flags
        )
        self.warnings += warnings
        return values

    def _heights(self) -> Array:
        (first, hs), *others = self._readable_heights()
        unflagged = self._unflagged(first, hs)
        for other, values in others:
            gaps = np.isnan(hs)  # a reading that is flagged bad is not made good by its twin
            if (both := np.isfinite(hs + values)).any():
                apart = float(np.median(np.abs(values - hs)[both]))
                if apart > AGREEMENT_METRES + AGREEMENT_SHARE * np.median(hs[both]):
                    cause = (
                        f"both {first.label} and {other.label} give Hs, and they differ by "
                        f"{apart:.1f} m in the median. The higher stands."
                    )
                    remedy = "Rename the one that is not meant."
                    self.warnings.append(
                        Problem(self.file, None, cause, remedy, doubt="height-kind")
                    )
                    gaps = gaps | (values > hs)
            unflagged = np.fmax(unflagged, self._unflagged(other, np.where(gaps, values, np.nan)))
            hs = np.where(gaps, values, hs)
        return unflagged

    def _readable_heights(self) -> Iterator[tuple[Series, Array]]:
        heights, errors = self._of("hs"), []
        for each in heights:
            try:
                yield each, each.read()
            except WrongUnit as error:
                errors.append(error)
        if len(errors) == len(heights):
            raise errors[0]
        self.warnings += [self._passed_over(error) for error in errors]

    def _filled(self, known: Array, hs: Array, each: Series, factor: float) -> Array:
        if not _lacking(hs, known):
            return known
        try:
            values = each.read()
        except InputError as error:
            if each.quantity in ("tp", "tz") and not isinstance(error, WrongUnit):
                raise
            self.warnings.append(self._passed_over(error))
            return known
        if each.quantity == "fp" or factor != 1:
            values = (1 / values if each.quantity == "fp" else values * factor).round(3)
        given = values[np.isfinite(values)]
        usual = float(np.median(given[:: len(given) // 200 + 1])) if len(given) else SHORTEST_PERIOD
        if not SHORTEST_PERIOD <= usual <= LONGEST_PERIOD:
            cause = (
                f"{each.label} would be a period of {usual:.3g} s in the median. It is not read."
            )
            self.warnings.append(Problem(self.file, None, cause, kind="no period"))
            return known
        return np.where(np.isnan(known), self._unflagged(each, values), known)

    def _passed_over(self, error: InputError) -> Problem:
        first = error.problems[0]
        return Problem(first.file, first.line, f"{first.cause} It is not read.", kind="no period")

    def _vague(self, each: Series) -> Problem:
        kind = VAGUE_PERIODS[each.name].capitalize()
        cause = (
            f"{shown(each.label)} does not say which kind of period it is. It is read as {kind}."
        )
        remedy = "Rename it tp, tz, t1 or tm10, whichever its source says."
        return Problem(self.file, None, cause, remedy, "vague period", "period-kind")

    def _no_period(self) -> Problem:
        likely = [name for name in self.spare if _LIKE_PERIOD.search(name)]
        refused = any(warning.kind == "no period" for warning in self.warnings)
        cause = "no wave period is found in it."
        if unread := likely or self.spare:
            cause += f" Not read: {some([shown(name) for name in unread], NAMES_LISTED)}."
        remedy = "If it has one, name it tp, tz, t1 or tm10, whichever its source says, in seconds."
        doubt = "unread-period" if likely or refused else ""
        return Problem(self.file, None, cause, remedy, "without period", doubt)


def _lacking(hs: Array, *periods: Array) -> bool:
    """Whether any sea has none of these periods."""
    return bool(np.logical_and.reduce([np.isfinite(hs), *map(np.isnan, periods)]).any())
