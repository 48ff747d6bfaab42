"""Settings for reading archives."""

from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    NonNegativeFloat,
    PositiveFloat,
    field_validator,
)

from capsize_atlas.study.section import Section

Quantity = Literal[
    "hs",
    "tp",
    "tz",
    "t1",
    "speed",
    "heading",
    "duration",
    "capsize_time",
    "max_roll",
    "significant_roll",
    "wave_height",
    "wave_length",
    "time",
    "roll",
    "elevation",
]
Label = Literal["runs", "capsizes", "capsized", "seed", "series"]


def _as_list(value: object) -> object:
    return value if value is None or isinstance(value, list) else [value]


def _counted_from_one(place: int | str) -> int | str:
    if isinstance(place, int) and place < 1:
        raise ValueError("columns are counted from 1")
    return place


Place = Annotated[int | str, AfterValidator(_counted_from_one)]
Words = Annotated[list[str] | None, BeforeValidator(_as_list)]


class Reading(Section):
    """What the archives do not say about themselves."""

    columns: dict[Quantity | Label, Place] = {}
    """The header or the number, from 1, of a column whose name is unusual: `{roll: 5}`."""
    units: dict[Quantity, str] = {}
    """The unit of a column or path field that states none: `{time: s, roll: rad, hs: ft}`."""
    no_capsize: Words = None
    """What stands in `capsize_time` if she survived: numbers such as -1, words, or `duration`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of tables, where a number such as 1,800 could be read both ways."""
    encoding: str | None = None
    """The code page of text that is not Unicode, such as `cp1251`. By default the likeliest."""
    sheets: Words = None
    """The worksheets to read, where several in one workbook hold runs or a history."""
    nominal: dict[Literal["hs", "tp", "speed", "heading"], list[float]] = {}
    """The values that were ordered, where runs give those achieved: `{speed: [5, 10, 15]}`, in
    full-scale m, s, knots and degrees. Each run takes the nearest; with `[]` it keeps its own.
    By default, values are grouped where they plainly scatter about a few."""
    path_pattern: str | None = None
    """How a history's path gives its condition: `"Hs{hs}_Tp{tp}/V{speed}_H{heading}_*.dat"`."""
    duration: PositiveFloat | None = None
    """Planned length, in full-scale seconds, of runs whose table or path gives none."""
    time_step: PositiveFloat | None = None
    """Seconds between the samples of a history that has no clock; the model's, under `scale`."""
    start_up: NonNegativeFloat | None = None
    """Full-scale seconds to discard from the start of each time history."""
    ended_early: Literal["capsize", "cut-short"] | None = None
    """What a time history is that stops early or turns to NaN, short of the capsize angle."""
    scale: PositiveFloat | None = None
    """Ship length over model length, if the time histories are at model scale."""
    scale_tables: bool | None = None
    """Whether the values in run tables and paths are at model scale too."""

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            b"\xe9".decode(encoding or "utf-8", errors="replace")
        except (LookupError, UnicodeError):
            raise ValueError(f"{encoding!r} is not a known encoding; try cp1252") from None
        return encoding

    @field_validator("nominal")
    @classmethod
    def _are_possible(cls, nominal: dict[str, list[float]]) -> dict[str, list[float]]:
        for name, values in nominal.items():
            least, most = {"heading": (-360, 360), "speed": (0, 98)}.get(name, (0.01, 98))
            if wrong := [value for value in values if not least <= value <= most]:
                raise ValueError(f"a {name} of {wrong[0]:g} is impossible")
        return nominal

    def over(self, general: "Reading") -> "Reading":
        """These settings, and those of `general` wherever these are silent."""
        own = self.model_dump(exclude_none=True)
        own["columns"], own["units"] = general.columns | self.columns, general.units | self.units
        own["nominal"] = general.nominal | self.nominal
        return general.model_copy(update=own)
