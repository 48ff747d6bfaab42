"""The names of wave heights and periods, for every reader, as `units.key` writes them.

Where a file has several names of one quantity, the earlier here is preferred.
"""

from capsize_atlas.sea.spectra import Period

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
