"""The fixed words of an answer. The page is given them as data."""

MARGIN = "1\xa0m more of Hs and 1\xa0s either way in period"
ROOM = "10° and 2\xa0knots"

# What a badge says of a pass that is amber, by the first of a cell's `cautions`.
CAUTIONS = {
    "steep-beam": "steep waves on the beam",
    "doubt": "pass, in doubt",
    "no-room": "bare pass, no room to err",
    "cannot-make": "she cannot hold this speed",
    "exposure": "pass, but not for so long",
    "no-margin": "pass, but not if the sea is worse",
    "heavy-rolling": "pass, but she may roll heavily",
}

NOTES = {
    "crossing-seas": (
        "Combining wind sea and swell is an approximation. Tried on simulated seas of two systems, "
        "for two notional ships, it passed none that was unsafe. It is untested with more."
    ),
    "swell-period": (
        "A small system's period is outside the atlas, so it is taken at the atlas's worst period."
    ),
    "steep-beam": (
        "This sea can hold a breaking wave that capsizes her from the side, which the simulated "
        "runs leave out. No course within 45° of the beam is a plain pass."
    ),
    "between-loadings": (
        "This GM lies between two loadings. Roll resonance can peak there, so the upper bound is "
        "the larger of theirs, and no run checks it."
    ),
    "below-atlas": (
        "This sea is below the atlas. There is no estimate, but the upper bound of its lowest sea "
        "still holds."
    ),
    "coarse-seas": (
        "The atlas's seas are over 1 m or 1 s apart here, so the estimate between them is rough. "
        "The upper bound is widened to allow for that."
    ),
    "older-atlas": (
        "This atlas does not store the upper bound between its seas. A cautious one is inferred, "
        "and none where its periods are over 2 s apart. Build it again for the model's own."
    ),
    "coarse-courses": (
        "Some simulated courses are over 30° or 10 knots apart. A danger may lie between them, so "
        "nothing passes there."
    ),
    "missing-headings": (
        "The simulated headings do not reach from following to head seas. The most dangerous "
        "course may be among the others."
    ),
    "too-steep": (
        "Seas are rarely as steep as this. Check the height and the period, and whether "
        "the period is the peak or the zero-crossing one."
    ),
    "margin-leaves-atlas": f"The atlas ends within {MARGIN}, so no pass here has that margin.",
    "limit-untested": "This limit is below the lowest rate at which the model has been tested.",
    "other-criterion": "This is not the criterion that the study chose for its advice.",
}
