"""One loading in one sea state, as a plot and in a seaman's words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core import numbers
from capsize_atlas.core.sailing_conditions import Span, heading_gaps, speed_gaps
from capsize_atlas.core.verdicts import PASS, untested
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.report.polar.drawing import Drawing
from capsize_atlas.report.polar.key import Limit, roll_scale
from capsize_atlas.report.polar.plot import Caption, polar_plot
from capsize_atlas.risk.sea_verdicts import SECTOR, SeaVerdicts, attainable_speeds
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling

TOO_STEEP = "Steeper than all but the rarest seas"
IN_GAPS = "Nothing passes between courses over 30° or 10 kn apart"


@dataclass(frozen=True)
class PlotSettings:
    """What every plot of a loading shares."""

    subject: str
    notional: bool
    limit: Limit
    lowest_tested: float  # per hour
    handling: Handling
    critical_waves: Callable[[ArrayLike, ArrayLike], Array] | None = (
        None  # per hour, in an Hs and Tp
    )


@dataclass(frozen=True)
class PlottedSea:
    hs: float
    tp: float
    too_steep: bool
    table: xr.Dataset  # the atlas's variables by (speed, heading)
    setting: PlotSettings

    @property
    def name(self) -> str:
        return numbers.sea(self.hs, self.tp)

    @property
    def speeds(self) -> Array:
        return self.values("speed")

    @property
    def headings(self) -> Array:
        return self.values("heading")

    @cached_property
    def verdicts(self) -> SeaVerdicts:
        per_hour = self.setting.critical_waves
        return SeaVerdicts(
            self.speeds,
            self.headings,
            self.values("rate_upper"),
            self.setting.limit.rate,
            attainable_speeds(self.setting.handling, self.hs, self.hs),
            float(per_hour(self.hs, self.tp)) if per_hour else 0.0,
            self.values("roll_rate_upper") if "roll_rate_upper" in self.table else None,
        )

    def values(self, name: str) -> Array:
        return np.asarray(self.table.variables[name].values, float)

    def plot(self, with_key: bool = True) -> Drawing:
        limit, notes = self.setting.limit, self._notes()
        if untested(PASS, limit.rate, self.setting.lowest_tested):
            notes.append("A pass here rests on rates below the lowest tested")
        if speed_gaps(self.speeds) or heading_gaps(self.headings):
            notes.append(IN_GAPS)
        if steep_beam := bool(self.verdicts.critical_waves):
            notes.append("A steep wave on the beam could capsize her")
        bounds = self.values("rate_lower"), self.values("rate_upper")
        caption = Caption(self.name, self.setting.subject, notes, self.setting.notional)
        return polar_plot(
            self.speeds,
            self.headings,
            *bounds,
            limit,
            caption,
            with_key=with_key,
            steep_beam=steep_beam,
            can_make=self.verdicts.can_make,
        )

    def roll_plot(self, angle: float) -> Drawing:
        bounds = self.values("roll_rate_lower"), self.values("roll_rate_upper")
        caption = Caption(self.name, self.setting.subject, self._notes(), self.setting.notional)
        return polar_plot(
            self.speeds,
            self.headings,
            *bounds,
            None,
            caption,
            scale=roll_scale(angle),
            can_make=self.verdicts.can_make,
        )

    def evidence(self) -> str:
        """What the plot rests on, such as "12% counted, 88% extrapolated".

        The rest is interpolated, which is said only where there is nothing else.
        """
        codes = self.values("method")
        shares = {kind: float(np.mean(codes == kind)) for kind in Evidence}
        return ", ".join(
            f"{numbers.percent(share)} {kind.name.lower() if kind else 'unknown'}"
            for kind, share in shares.items()
            if share and (kind != Evidence.INTERPOLATED or share == 1)
        )

    def passing_speeds(self) -> list[tuple[str, str]]:
        """For each sector from head to following seas, the speeds that pass all across it."""
        sectors = []
        for middle in range(180, -1, -SECTOR):
            passing, no_data, steep = self.verdicts.sector(middle)
            nothing = "no data" if no_data else "none"
            speeds = _spans(self.speeds, passing, speed_gaps(self.speeds))
            if speeds and steep.all():
                speeds = "none: steep waves"
            elif speeds and steep.any():
                speeds += ", but not within 45° of the beam"
            sectors.append((numbers.direction(middle), speeds or nothing))
        return sectors

    def _notes(self) -> list[str]:
        return [TOO_STEEP] * self.too_steep + speed_notes(self.speeds, self.verdicts.attainable)


def speed_notes(speeds: Array, attainable: NDArray[np.bool_]) -> list[str]:
    """The caution under a plot with speeds that she cannot make."""
    if attainable.all():
        return []
    return [f"In this sea she can make {_spans(speeds, attainable) or 'none of these speeds'}"]


def _spans(speeds: Array, chosen: NDArray[np.bool_], gaps: Sequence[Span] = ()) -> str:
    """Such as "0 to 10 kn, 20 kn". No span reaches across one of the `gaps`."""
    spans: list[list[float]] = [[]]
    for speed, included in zip(speeds, chosen, strict=True):
        if not included or any(speed == end for _, end in gaps):
            spans.append([])
        if included:
            spans[-1].append(speed)
    return ", ".join(numbers.span(span[0], span[-1], "kn") for span in spans if span)
