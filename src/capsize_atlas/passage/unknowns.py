"""Why the risk at a step is unknown: each reason's name in an answer, and its words."""

from capsize_atlas.sea.forecast import NoSea

LAND, ABOVE, PERIOD = "land", "above-atlas", "period-outside-atlas"
SPEED, CANNOT_MAKE, NO_FIGURE = "speed-outside-atlas", "cannot-make", "no-figure"

OF_FORECAST = {
    NoSea.KNOWN: "",
    NoSea.INCOMPLETE: "incomplete-sea",
    NoSea.LAND: LAND,
    NoSea.ICE: "ice",
    NoSea.GAP: "forecast-gap",
    NoSea.BEFORE: "before-forecast",
    NoSea.AFTER: "after-forecast",
    NoSea.EDGE: "forecast-edge",
}
WORDS = {name: reason.words for reason, name in OF_FORECAST.items()} | {
    ABOVE: "a sea above the atlas",
    PERIOD: "a wave period outside the atlas",
    SPEED: "a speed outside the atlas",
    CANNOT_MAKE: "a speed that she cannot make in that sea",
    NO_FIGURE: "a speed and heading for which the atlas has no bound",
}
# These come with heavy weather. The worst stretch is sought among them first, and beside them no
# comfort is drawn from the part that is known.
GRAVE = (ABOVE, CANNOT_MAKE, NO_FIGURE)

REMEDIES = {
    LAND: "A forecast has no waves in harbours and narrows: begin and end the route at sea.",
    PERIOD: "The study's setting grid.tp can give the atlas more periods.",
    CANNOT_MAKE: "She will fall behind the schedule there, and meet other seas afterwards.",
}
