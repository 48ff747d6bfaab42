"""Published scatter tables. Rows are Hs in metres and columns are periods in seconds."""

import numpy as np

from capsize_atlas.risk.climate import Climate, seas_of_table
from capsize_atlas.sea.spectra import Period
from capsize_atlas.study.risk import BuiltInClimate

DEFAULT_CLIMATES: tuple[BuiltInClimate, ...] = ("iacs-rec34-rev1", "iacs-rec34-rev2")

# By Tz, in parts per 100,000.
_IACS_REV1 = """\
hs 1.5 2.5 3.5 4.5 5.5 6.5 7.5 8.5 9.5 10.5 11.5 12.5 13.5 14.5 15.5 16.5 17.5 18.5
0.5 0 0 1.3 133.7 865.6 1186 634.2 186.3 36.9 5.6 0.7 0.1 0 0 0 0 0 0
1.5 0 0 0 29.3 986 4976 7738 5569.7 2375.7 703.5 160.7 30.5 5.1 0.8 0.1 0 0 0
2.5 0 0 0 2.2 197.5 2158.8 6230 7449.5 4860.4 2066 644.5 160.2 33.7 6.3 1.1 0.2 0 0
3.5 0 0 0 0.2 34.9 695.5 3226.5 5675 5099.1 2838 1114.1 337.7 84.3 18.2 3.5 0.6 0.1 0
4.5 0 0 0 0 6 196.1 1354.3 3288.5 3857.5 2685.5 1275.2 455.1 130.9 31.9 6.9 1.3 0.2 0
5.5 0 0 0 0 1 51 498.4 1602.9 2372.7 2008.3 1126 463.6 150.9 41 9.7 2.1 0.4 0.1
6.5 0 0 0 0 0.2 12.6 167 690.3 1257.9 1268.6 825.9 386.8 140.8 42.2 10.9 2.5 0.5 0.1
7.5 0 0 0 0 0 3 52.1 270.1 594.4 703.2 524.9 276.7 111.7 36.7 10.2 2.5 0.6 0.1
8.5 0 0 0 0 0 0.7 15.4 97.9 255.9 350.6 296.9 174.6 77.6 27.7 8.4 2.2 0.5 0.1
9.5 0 0 0 0 0 0.2 4.3 33.2 101.9 159.9 152.2 99.2 48.3 18.7 6.1 1.7 0.4 0.1
10.5 0 0 0 0 0 0 1.2 10.7 37.9 67.5 71.7 51.5 27.3 11.4 4 1.2 0.3 0.1
11.5 0 0 0 0 0 0 0.3 3.3 13.3 26.6 31.4 24.7 14.2 6.4 2.4 0.7 0.2 0.1
12.5 0 0 0 0 0 0 0.1 1 4.4 9.9 12.8 11 6.8 3.3 1.3 0.4 0.1 0
13.5 0 0 0 0 0 0 0 0.3 1.4 3.5 5 4.6 3.1 1.6 0.7 0.2 0.1 0
14.5 0 0 0 0 0 0 0 0.1 0.4 1.2 1.8 1.8 1.3 0.7 0.3 0.1 0 0
15.5 0 0 0 0 0 0 0 0 0.1 0.4 0.6 0.7 0.5 0.3 0.1 0.1 0 0
16.5 0 0 0 0 0 0 0 0 0 0.1 0.2 0.2 0.2 0.1 0.1 0 0 0
"""

# By Tm-1,0, in parts per 100,000.
_IACS_REV2 = """\
hs 4.5 5.5 6.5 7.5 8.5 9.5 10.5 11.5 12.5 13.5 14.5 15.5 16.5 17.5 18.5 19.5
0.5 6.82 202 333.61 187.76 45.59 4.74 0.21 0 0 0 0 0 0 0 0 0
1.5 0.33 2028.35 12750.8 11693.4 7215.76 3006.8 846.07 160.77 20.63 1.79 0.1 0 0 0 0 0
2.5 0 3.38 2805.81 8517.74 7835.85 5885.37 3608.3 1805.81 737.71 246 66.96 14.88 2.7 0.4 0.05 0
3.5 0 0 23.06 2742.51 4666.81 4100.83 2936.41 1713.38 814.68 315.65 99.66 25.64 5.38 0.92 0.13 0.01
4.5 0 0 0 82.06 1759.81 2069.19 1715.42 1151.29 625.51 275.12 97.96 28.24 6.59 1.24 0.19 0.02
5.5 0 0 0 0.08 149.74 811.81 791.81 609.66 375.67 185.26 73.12 23.09 5.84 1.18 0.19 0.02
6.5 0 0 0 0 1.02 147.59 305.37 271.71 190.23 104.79 45.42 15.49 4.16 0.88 0.15 0.02
7.5 0 0 0 0 0 4.77 88.62 107.2 86.26 53.35 25.36 9.27 2.6 0.56 0.09 0.01
8.5 0 0 0 0 0 0.02 9.4 38.7 36.8 25.95 13.63 5.33 1.55 0.34 0.05 0.01
9.5 0 0 0 0 0 0 0.2 9.34 15.15 12.51 7.39 3.12 0.94 0.2 0.03 0
10.5 0 0 0 0 0 0 0 0.81 5.73 5.96 4.08 1.9 0.6 0.13 0.02 0
11.5 0 0 0 0 0 0 0 0.02 1.29 2.68 2.23 1.18 0.4 0.08 0.01 0
12.5 0 0 0 0 0 0 0 0 0.11 1.01 1.14 0.72 0.27 0.06 0.01 0
13.5 0 0 0 0 0 0 0 0 0 0.22 0.51 0.42 0.18 0.04 0 0
14.5 0 0 0 0 0 0 0 0 0 0.02 0.19 0.21 0.12 0.03 0 0
15.5 0 0 0 0 0 0 0 0 0 0 0.04 0.09 0.07 0.02 0 0
16.5 0 0 0 0 0 0 0 0 0 0 0 0.03 0.04 0.01 0 0
17.5 0 0 0 0 0 0 0 0 0 0 0 0.01 0.02 0.01 0 0
18.5 0 0 0 0 0 0 0 0 0 0 0 0 0.01 0.01 0 0
"""

# By Tz, as fractions of the year. Seas under 1.5 m are left out; the last row is "over 9.5 m".
_HALTEN = """\
hs 3.5 4.5 5.5 6.5 7.5 8.5 9.5 10.5
2 0.0054 0.0963 0.1315 0.0738 0.0277 0.0081 0.0015 0
3 0 0.0015 0.0508 0.0612 0.0311 0.0106 0.0022 0.0003
4 0 0 0.0017 0.0325 0.0273 0.0085 0.0015 0.0001
5 0 0 0 0.0047 0.0206 0.0078 0.0013 0.0001
6 0 0 0 0 0.0066 0.0092 0.0015 0.0002
7 0 0 0 0 0.0005 0.0039 0.0019 0.0001
8 0 0 0 0 0 0.001 0.0018 0.0001
9 0 0 0 0 0 0 0.0007 0.0002
10 0 0 0 0 0 0 0 0.0004
"""

_IACS = "International Association of Classification Societies, Recommendation 34"
_TABLES: dict[str, tuple[str, Period, str, str]] = {
    "iacs-rec34-rev1": (
        _IACS_REV1,
        "tz",
        "North Atlantic, IACS Rev. 1 (all weathers)",
        f"{_IACS}, Rev. 1",
    ),
    "iacs-rec34-rev2": (
        _IACS_REV2,
        "tm10",
        "North Atlantic, IACS Rev. 2 (storms avoided)",
        f"{_IACS}, Rev. 2",
    ),
    "halten": (
        _HALTEN,
        "tz",
        "Halten, Norwegian Sea",
        "Dahle, Myrhaug and Dahl (1988), Table 1, from Krogstad (1985)",
    ),
}
_STANDS_FOR = {
    "iacs-rec34-rev1": "IACS Rev. 1 has Hs over 8 m for 2.4% of the time. It is the table to read "
    "for a ship that stays out in all weathers.",
    "iacs-rec34-rev2": "IACS Rev. 2 has Hs over 8 m for 0.2% of the time, a twelfth as often as "
    "Rev. 1. It describes the seas met by merchant ships over 90 m, which already avoid storms "
    "(recalled, not checked against its source), so it flatters a ship that goes out into them.",
}


def built_in(name: str, gamma: float = 1.0) -> Climate:
    """A published climate. `gamma` is the spectrum's, which relates its periods to Tp."""
    text, kind, title, credit = _TABLES[name]
    head, *rows = (line.split() for line in text.splitlines())
    table = np.array(rows, float)
    hs, period = np.meshgrid(table[:, 0], np.array(head[1:], float), indexing="ij")
    weight = table[:, 1:].ravel()
    seas = seas_of_table(hs.ravel(), period.ravel(), kind, weight, gamma)
    if name != "halten":
        avoided = name == "iacs-rec34-rev2"
        return Climate(title, credit, seas, stands_for=_STANDS_FOR[name], storms_avoided=avoided)
    covered = float(weight.sum())
    return Climate(
        title,
        credit,
        seas.assign(share=seas["share"] * covered),
        calm_share=1 - covered,
        caveats=("The table puts every sea over 9.5 m at 10 m.",),
    )
