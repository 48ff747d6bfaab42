"""The colours and type of every figure. `site/assets/atlas.css` has the same ones for the pages."""

import numpy as np

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED

BROWSER_FONTS = "system-ui, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"

PAPER, INK, MUTED, GRID = "#ffffff", "#17232e", "#5a6875", "#dde3e8"
ON_COLOUR = "#101418"  # lines and text over a coloured field, the same by day and night
NO_DATA = "#c4c8cc"  # always dotted: to the colour-blind, grey alone can pass for green
WARNING = "#b3261e"
VERDICT_COLOURS = {PASS: "#2a9d78", UNDETERMINED: "#e0a100", FAIL: "#c62f2f"}

# After Okabe and Ito, for the colour-blind; green is left out, as it means a pass.
SERIES = ("#0072b2", "#d55e00", "#cc79a7", "#56b4e9", "#e69f00", "#6f5bb5", "#7d8791")

# What a saved SVG shows in place of each colour in the dark theme.
NIGHT = {
    PAPER: "#12181f",
    INK: "#cfd6dd",
    "#000000": "#cfd6dd",
    MUTED: "#93a0ad",
    GRID: "#2c3742",
    NO_DATA: "#69727b",
    WARNING: "#f08a80",
    SERIES[0]: "#3f9bd8",
}

# McTaggart et al., section 5: green at 1e-6, yellow at 1e-4 and red at 1e-2 per hour. The green
# is bluish and the red dark, so that they differ to the colour-blind and in black and white.
SCALE = {-6: "#58c29f", -5: "#aedb85", -4: "#fbe74f", -3: "#f29433", -2: "#c9252b"}
ROLL_COLOURS = ("#eaf1fb", "#c9dcf4", "#a1c0ea", "#7a9fdd", "#6b79c9", "#6a4fae", "#5a2a86")


def rate_colour(rate: float) -> str:
    """The colour of a rate per hour. An unknown rate is grey."""
    if np.isnan(rate):
        return NO_DATA
    decades = np.log10(max(rate, 1e-300))
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in SCALE.values()]).T
    return "#" + bytes(round(np.interp(decades, list(SCALE), one)) for one in channels).hex()


def night_style(svg: str) -> str:
    """The SVG with its neutral colours following the light or dark theme of the page it is on."""
    used = {day: night for day, night in NIGHT.items() if f": {day}" in svg}
    for day in used:
        svg = svg.replace(f"fill: {day}", f"fill: var(--c{day[1:]}, {day})")
        svg = svg.replace(f"stroke: {day}", f"stroke: var(--c{day[1:]}, {day})")
    colours = "".join(f"--c{day[1:]}:{night};" for day, night in used.items())
    style = f"<style>@media screen and (prefers-color-scheme:dark){{svg{{{colours}}}}}</style>"
    return svg.replace("</svg>", f"{style}</svg>")
