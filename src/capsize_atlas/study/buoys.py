"""Settings for buoy records."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from capsize_atlas.sea.constants import STORM_THRESHOLD
from capsize_atlas.study.section import Patterns, Section
from capsize_atlas.study.simulation import SyntheticSea

DateOrder = Literal["day-first", "month-first"]
Position = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=360)]]


def _as_list(value: object) -> object:
    return [value] if isinstance(value, int | str) else value


class Buoy(Section):
    """The wave record of one station."""

    files: Patterns = []
    """Files of the record, a buoy's or a hindcast's, as text, zip or NetCDF. They may overlap."""
    station: str | None = Field(None, pattern=r"^[A-Za-z0-9]{4,8}$")
    """NDBC's id for the station, in quotes."""
    years: Annotated[list[Annotated[int, Field(ge=1970, le=2200)]], BeforeValidator(_as_list)] = []
    """The years to download for `station`. They are kept in the study's `downloads/`."""
    synthetic: SyntheticSea | None = None
    """Generate a record instead."""
    mix_stations: bool = False
    """Merge the files although they come from several stations, as after a change of id."""
    date_order: DateOrder | None = None
    """How to read a date such as 01/02/2008, where the file leaves it open."""
    at: Position | None = None
    """The point to take from files that hold several: `[latitude, longitude]`, in degrees north and
    east. The nearest with waves is read."""
    bad_flags: Annotated[list[str] | None, BeforeValidator(_as_list)] = None
    """The values of a quality flag that mean a faulty reading, where the file does not say. Those
    readings are left out. `[]` says that none does."""
    spikes: Literal["keep", "drop"] = "keep"
    """What to do with a lone reading far above its neighbours. It is flagged either way. Drop them
    only if they are known to be faults."""
    storm_threshold: PositiveFloat = STORM_THRESHOLD
    """A storm lasts while Hs is above this, m."""
    storms: dict[str, date] = {}
    """Names for storms, each with a day on which it blew (UTC): `Gustav: 2008-09-01`."""

    @model_validator(mode="after")
    def _has_a_record(self) -> Self:
        if self.synthetic is not None:
            if self.files or self.station or self.years:
                raise ValueError("a synthetic record takes no files, station or years")
        elif self.years and not self.station:
            raise ValueError("years needs a station to download")
        elif not self.files and not self.years:
            raise ValueError("a buoy needs files, or station and years, or synthetic")
        return self

    def label(self, name: str) -> str:
        """The buoy's name as readers see it: a generated record always says so."""
        unmarked = self.synthetic is not None and "synthetic" not in name.lower()
        return f"{name} (synthetic)" if unmarked else name
