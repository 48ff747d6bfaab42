"""The names of wave heights, periods and directions, for every reader, as `units.key` writes them.

Where a file has several names of one quantity, the earlier here is preferred.
"""

from typing import Literal

from capsize_atlas.sea.spectra import Period

Part = Literal["total", "wind", "swell", "swell1", "swell2", "swell3"]  # "swell" is all of it
Quantity = Literal[
    "hs", "tp", "fp", "tm10", "t1", "tz", "period", "direction", "peak direction", "ice"
]

_CF_MOMENT = "seasurfacewavemeanperiodfromvariancespectraldensity{}frequencymoment"

# Names that mean one thing wherever they stand. Those that begin `seasurface` are CF's.
SEA_NAMES: dict[str, list[str]] = {
    quantity: names.split()
    for quantity, names in {
        "hs": "hs hm0 hmo wvht vhm0 vcar hsig hsign wavehs wssh htsgw htsgwsfc swh "
        "significantwaveheight sigwaveheight significantheight wavesignificantheight "
        "waveheightsignificant seasurfacewavesignificantheight "
        "significantheightofcombinedwindwavesandswell significantheightofwindandswellwaves "
        "h13 vavh whth vghs",
        "tp": "tp dpd vtpk pp1d wavetp wppe tpsmoo rtpeak tpeak tmodal perpw perpwsfc peakperiod "
        "peakwaveperiod wavepeakperiod modalperiod spectralpeakperiod dominantperiod dominantwpd "
        "dominantwaveperiod seasurfacewavepeakperiod "
        "seasurfacewaveperiodatvariancespectraldensitymaximum",
        "tz": "tz tm02 t02 apd vtm02 vtza mp2 wavetz wpsm wpmh averagewpd averagewaveperiod "
        "zerocrossingperiod zeroupcrossingperiod meanzerocrossingperiod meanzerocrossingwaveperiod "
        f"seasurfacewavezeroupcrossingperiod {_CF_MOMENT.format('second')} t2",
        "t1": f"t1 tm01 t01 mp1 waveta wpfm {_CF_MOMENT.format('first')}",
        "tm10": f"tm10 t0m1 tmm10 vtm10 mwp energyperiod {_CF_MOMENT.format('inverse')} te",
    }.items()
}
# Names that mean something else, or nothing, in a table of runs. `fp` is 1 / Tp.
RECORD_NAMES: dict[str, list[str]] = {
    "hs": ["waveheight", "vwh"],
    "tp": ["tp1", "tps", "rtp", "vtp", "dominantpeakwaveperiod"],
    "fp": [
        "fp",
        "fpeak",
        "peakfrequency",
        "seasurfacewavefrequencyatvariancespectraldensitymaximum",
    ],
    "tz": ["tm2", "upcrossperiod", "averagezerocrossingwaveperiod", "seasurfacewavemeanperiod"],
    "t1": ["tm1", "meanabsoluteperiod"],
}
# Names that sources give to different kinds of period, with the commonest kind.
VAGUE_PERIODS: dict[str, Period] = {
    **dict.fromkeys(["meanperiod", "meanwaveperiod", "tm", "tmean"], "t1"),
    **dict.fromkeys(["waveperiod", "averageperiod", "tavg", "period"], "tz"),
}
# Directions of the whole sea. The bare ones do not tell whether the waves come or go.
BARE_DIRECTIONS = ["dir", "direction", "wavedir", "wavedirection", "meanwavedirection", "dp", "dm"]
DIRECTION_NAMES: dict[str, Quantity] = {
    **dict.fromkeys(["mwd", "vmdr", "wavesfrom", "wwsdirsurface", *BARE_DIRECTIONS], "direction"),
    **dict.fromkeys(["dp", "vped", "pwd", "dirpw", "dirpwsfc", "dirpwsurface"], "peak direction"),
}
# The parts of a sea, as ECMWF, Copernicus, WAVEWATCH III, and NCEP through wgrib2 name them.
PART_NAMES: dict[Part, dict[Quantity, str]] = {
    "total": {"hs": "htsgwsurface", "tp": "perpwsurface"},
    "wind": {
        "hs": "shww vhm0ww phs0 wvhgtsfc wvhgtsurface",
        "tp": "vtpkww ptp0 wvpersfc wvpersurface",
        "tm10": "mpww",
        "t1": "p1ww vtm01ww",
        "tz": "p2ww",
        "direction": "mdww wvdir vmdrww pdir0 wvdirsfc wvdirsurface",
    },
    "swell": {"hs": "shts", "tm10": "mpts", "t1": "p1ps", "tz": "p2ps", "direction": "mdts swdir"},
}
for _n, _swell in enumerate[Part](("swell1", "swell2", "swell3"), 1):
    PART_NAMES[_swell] = {
        "hs": f"swh{_n} vhm0sw{_n} phs{_n} swell{_n} swell{_n}insequence",
        "tp": f"vtpksw{_n} ptp{_n} swper{_n} swper{_n}insequence",
        "tm10": f"mwp{_n}",
        "t1": f"vtm01sw{_n}",
        "direction": f"mwd{_n} vmdrsw{_n} pdir{_n} swdir{_n} swdir{_n}insequence",
    }
