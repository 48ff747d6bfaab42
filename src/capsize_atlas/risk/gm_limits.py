"""The highest Hs that passes against GM, and the GMs that pass in a given sea."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.sailing_conditions import Span, interpolate_upper
from capsize_atlas.risk.criteria import EVERY_COURSE
from capsize_atlas.risk.routing import ordered_limit
from capsize_atlas.risk.sea_verdicts import SeaVerdicts

GUIDED = "guidance"  # the orders of the bridge card, which have room to err
READINGS = (EVERY_COURSE, GUIDED)

Limits = dict[str, float | None]  # Hs in m, by reading; None where not even the lowest sea passes


@dataclass(frozen=True)
class LoadingLimits:
    """One loading against one criterion."""

    name: str
    gm: float
    limits: Limits
    seas: Sequence[tuple[float, SeaVerdicts]]  # as `routing.up_to_each_height` gives them


class Stretch(NamedTuple):
    """One simulated GM, or all those between two."""

    ends: Span
    limits: Limits
    top: float  # the highest Hs that the atlas has for it
    loadings: tuple[str, ...]
    note: str = ""

    @property
    def is_between(self) -> bool:
        return self.ends[0] < self.ends[1]


def along_gm(loadings: Sequence[LoadingLimits]) -> list[Stretch]:
    """By rising GM. Loadings that share a GM must all pass there."""
    ordered = sorted(loadings, key=lambda each: each.gm)
    groups = [list(group) for _, group in groupby(ordered, lambda each: each.gm)]
    stretches = [*map(_lowest, groups), *(_between(*pair) for pair in pairwise(groups))]
    return sorted(stretches, key=lambda each: each.ends)


class PassingGm(NamedTuple):
    least: float | None  # from which all pass, up to the highest simulated
    others: list[Span]  # that pass too, but with a GM above them that does not


def passing_gm(stretches: Sequence[Stretch], reading: str, hs: float) -> PassingGm:
    """The GMs that pass in every sea up to `hs`."""
    spans = list(_passing_spans(stretches, reading, hs))
    if spans and spans[-1][1] == stretches[-1].ends[1]:
        return PassingGm(spans[-1][0], spans[:-1])
    return PassingGm(None, spans)


def _passing_spans(stretches: Sequence[Stretch], reading: str, hs: float) -> Iterator[Span]:
    for passes, run in groupby(stretches, lambda each: (each.limits[reading] or 0) >= hs):
        ends = [end for each in run for end in each.ends]
        if passes:
            yield ends[0], ends[-1]


def _lowest(loadings: Sequence[LoadingLimits]) -> Stretch:
    limits = {
        reading: min(each.limits[reading] or 0 for each in loadings) or None for reading in READINGS
    }
    top, names = min(each.seas[-1][0] for each in loadings), (each.name for each in loadings)
    return Stretch((loadings[0].gm, loadings[-1].gm), limits, top, tuple(names))


def _between(tender: Sequence[LoadingLimits], stiff: Sequence[LoadingLimits]) -> Stretch:
    """As `guide --gm` has it: each sailing condition takes the higher of their upper bounds.

    So one order must suit both, and the limit with guidance can be lower than either's.
    """
    both = _lowest([*tender, *stiff])
    if len(both.loadings) > 2:
        note = "Loadings share a GM, so the guidance takes none between this pair."
        return both._replace(limits=dict.fromkeys(READINGS), note=note)
    pairs = zip(tender[0].seas, stiff[0].seas, strict=False)  # one may stop short of the other
    seas = _worse([(hs, one, other) for (hs, one), (_, other) in pairs])
    every, note = both.limits[EVERY_COURSE], ""
    if any(np.isnan(sea.upper).any() for hs, sea in seas if hs <= (every or 0)):
        every, note = None, "Some speeds or headings were simulated for only one of the two."
    limits = {EVERY_COURSE: every, GUIDED: ordered_limit(seas, every, both.limits[GUIDED])}
    return both._replace(limits=limits, note=note)


def _worse(
    pairs: Sequence[tuple[float, SeaVerdicts, SeaVerdicts]],
) -> list[tuple[float, SeaVerdicts]]:
    _, one, other = pairs[0]
    speeds, headings = (
        np.union1d(one.speeds, other.speeds),
        np.union1d(one.headings, other.headings),
    )

    def on_both(sea: SeaVerdicts) -> SeaVerdicts:
        if sea.upper.shape == (speeds.size, headings.size):
            return sea
        upper = interpolate_upper(sea.upper, sea.speeds, sea.headings, speeds[:, None], headings)
        return replace(sea, speeds=speeds, headings=headings, upper=upper)

    def worse(one: SeaVerdicts, other: SeaVerdicts) -> SeaVerdicts:
        upper, waves = np.maximum(one.upper, other.upper), max(one.beam_waves, other.beam_waves)
        return replace(one, upper=upper, beam_waves=waves, rolls=None)

    return [(hs, worse(on_both(one), on_both(other))) for hs, one, other in pairs]
