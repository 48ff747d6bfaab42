"""What a source's documentation says, and its files do not. A source is known by its names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from capsize_atlas.readers import units
from capsize_atlas.study.buoys import DateOrder


@dataclass(frozen=True)
class Convention:
    sign: str  # patterns, each of which must match one of the file's names
    flag: str = ""  # the pattern of the flags that `meanings` explains
    meanings: Mapping[str, str] = field(default_factory=dict)  # any other value is good
    date_order: DateOrder | None = None
    names: Mapping[str, str] = field(default_factory=dict)  # the quantity of each


_IOC = {"3": "suspect", "4": "bad", "9": "missing"}  # IOC Manuals and Guides 54, volume 3
_COPERNICUS = "(vhm0|vavh|vghs|vtpk|vtza|vtm02|vtm10)qc"

CONVENTIONS = {
    "MEDS": Convention("stnid qflag", "qflag", _IOC | {"7": "off position"}, "month-first"),
    "Channel Coastal Observatory": Convention(
        "datetimegmt flag hshm0m",
        "flag",
        {"1": "bad", "2": "bad tp", "7": "off position", "9": "missing"},
    ),
    "Copernicus": Convention(_COPERNICUS, _COPERNICUS, _IOC),
    "CDIP": Convention("waveflagprimary", "waveflagprimary", _IOC),
    "QARTOD": Convention(".*(qcagg|qartod.*)", ".*(qcagg|qartod.*)", _IOC),
    "Marine Institute": Convention(
        "stationid waveheight(met[er]+s)? waveperiod(seconds)?", names={"waveperiod": "tz"}
    ),
}


@cache
def conventions_of(*names: str) -> list[Convention]:
    keys = "\n".join(map(units.key, names))
    return [
        each
        for each in CONVENTIONS.values()
        if all(re.search(f"(?m)^{pattern}$", keys) for pattern in each.sign.split())
    ]
