"""The guidance page of one ship, and the data that its scripts read."""

import base64
import json
import math

import numpy as np
import xarray as xr

from capsize_atlas.atlas.about import COVERAGE, About
from capsize_atlas.atlas.interpolate import TRUSTED_STEPS, LoadingTable, tables
from capsize_atlas.atlas.swell import SMALL_SHARE
from capsize_atlas.core.names import slug
from capsize_atlas.core.numbers import number, odds, span
from capsize_atlas.core.sailing_conditions import (
    DEGREES_PER_KNOT,
    END_TOLERANCE,
    STEP_SLACK,
    WIDEST_HEADING_STEP,
    WIDEST_SPEED_STEP,
    spans_headings,
)
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.guidance import phrases
from capsize_atlas.guidance.question import LEAST_SWELL, MOST_SWELLS
from capsize_atlas.guidance.wording import FEWEST_ROLLS, limit_words
from capsize_atlas.report.markup import EXAMPLE_MARK
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.run_script import RUN_SCRIPT
from capsize_atlas.report.palette import NIGHT, NO_DATA
from capsize_atlas.report.polar.drawing import DOT_WIDTH, HATCH_SPACING, HATCH_WIDTH
from capsize_atlas.report.polar.plot import CAPSIZE_SCALE, CAUTION
from capsize_atlas.risk import crossing, orders
from capsize_atlas.risk.beam_seas import BEAM_SECTOR, LEAST_RATE
from capsize_atlas.risk.room import HEADING_TOLERANCE, SPEED_TOLERANCE
from capsize_atlas.sea.steep_waves import QUADRATURE
from capsize_atlas.sea.waves import ENVELOPE_SLACK, buckley_height

DATA_SCRIPT = "guidance-data.js"

# In site/assets/guidance/, each after those that it uses.
_SCRIPTS = (
    *("numbers", "sailing-conditions", "beam", "seas", "room", "orders", "crossing", "outlook"),
    *("advice", "wording", "cells", "answer"),
    *("zones", "contours", "dial", "marks", "plot", "words", "settings"),
    *("grounds", "curve", "why-words", "why", "page"),
)


def write_guidance_page(page: Page, atlas: xr.Dataset) -> None:
    about, loadings = About.of(atlas), tables(atlas)
    page.file(DATA_SCRIPT).write_text(data_script(atlas), encoding="ascii", newline="\n")
    decades = enumerate(np.log10(CAPSIZE_SCALE.edges).round(6), 1)
    page.write(
        "guidance.md.j2",
        wide=True,
        about=about,
        identity=atlas.attrs["identity"],
        loadings=atlas.loading_name.values.tolist(),
        has_gm=any(not math.isnan(table.gm) for table in loadings),
        most_swells=MOST_SWELLS,
        scripts=[DATA_SCRIPT, *(f"/assets/guidance/{name}.js" for name in _SCRIPTS)],
        scale=CAPSIZE_SCALE,
        decades=[(band, odds(10**power)) for band, power in decades if power % 2 == 0],
        hatch={"spacing": HATCH_SPACING, "width": HATCH_WIDTH, "dot": DOT_WIDTH},
        no_data=NO_DATA,
        no_data_at_night=NIGHT[NO_DATA],
        limit_words=limit_words,
        example_mark=EXAMPLE_MARK,
        coverage=COVERAGE,
        extents=[_extent(table) for table in loadings],
        speed_limits=[
            (
                number(limit.from_hs, unit="m"),
                number(limit.slowest, unit="kn"),
                "any" if limit.fastest is None else number(limit.fastest, unit="kn"),
            )
            for limit in about.handling.speeds
        ],
    )


def data_script(atlas: xr.Dataset) -> str:
    """The atlas's own bits, as a script: a page on a memory stick cannot fetch a file."""
    about = About.of(atlas)
    data = {
        "ship": about.ship,
        "notional": about.notional,
        "identity": atlas.attrs["identity"],
        "length": about.length,
        "tpPerTz": about.tp_per_tz,
        "steepestHsPerTp2": ENVELOPE_SLACK * float(buckley_height(1.0, about.steepest_sea)),
        "lowestTestedRate": about.lowest_tested_rate,
        "adviceCriterion": about.advice_criterion,
        "criteria": [
            {"name": name, "statement": limit_words(criterion), **criterion.model_dump()}
            for name, criterion in about.criteria.items()
        ],
        "handling": about.handling.model_dump(),
        "margin": {
            "hs": orders.HS_MARGIN,
            "period": orders.PERIOD_MARGIN,
            "heading": HEADING_TOLERANCE,
            "speed": SPEED_TOLERANCE,
        },
        "trustedSteps": TRUSTED_STEPS,
        "widestSteps": {
            "speeds": WIDEST_SPEED_STEP + STEP_SLACK,
            "headings": WIDEST_HEADING_STEP + STEP_SLACK,
            "ends": END_TOLERANCE,
        },
        "beam": {
            "sector": BEAM_SECTOR,
            "leastRate": LEAST_RATE,
            "quadrature": np.transpose(QUADRATURE).tolist(),
        },
        "orders": {
            "roundSteps": orders.ROUND_STEPS,
            "fineSteps": orders.FINE_STEPS,
            "heavyRolling": orders.HEAVY_ROLLING,
            "roughTurn": orders.ROUGH_TURN,
        },
        "swell": {
            "most": MOST_SWELLS,
            "least": LEAST_SWELL,
            "smallShare": SMALL_SHARE,
            "furthest": crossing.FURTHEST,
            "secant": crossing.SECANT,
            "caution": crossing.CAUTION,
        },
        "rollAngle": float(atlas["roll_angle"]) if "roll_angle" in atlas else None,
        "fewestRolls": FEWEST_ROLLS,
        "degreesPerKnot": DEGREES_PER_KNOT,
        "evidence": [evidence.name.lower() for evidence in Evidence],
        "notes": phrases.NOTES,
        "phrases": {"margin": phrases.MARGIN, "room": phrases.ROOM, "cautions": phrases.CAUTIONS},
        "scale": {
            "edges": CAPSIZE_SCALE.edges,
            "colours": CAPSIZE_SCALE.colours,
            "caution": CAUTION,
        },
        "loadingNames": atlas.loading_name.values.tolist(),
        "tables": [_packed(table, about) for table in tables(atlas)],
    }
    return f"(window.Guidance ??= {{}}).data = {json.dumps(data, allow_nan=False)};\n"


def _packed(table: LoadingTable, about: About) -> dict[str, object]:
    best, lower, upper, evidence = table.rates
    floats = {"best": best, "lower": lower, "upper": upper, "fineUpper": table.fine.upper}
    if table.rolls is not None:
        floats["rolls"] = table.rolls
    folder = f"loadings/{slug(table.name)}"
    return {
        "name": table.name,
        "runScript": f"{folder}/{RUN_SCRIPT}",
        "evidencePage": f"{folder}/evidence.html",
        "gm": None if math.isnan(table.gm) else table.gm,
        "rollPeriod": None if math.isnan(table.roll_period) else table.roll_period,
        **{axis: getattr(table, axis).tolist() for axis in ("hs", "tp", "speeds", "headings")},
        "fine": {"hs": table.fine.hs.tolist(), "tp": table.fine.tp.tolist()},
        "storesBound": table.fine.stored,
        "criticalWave": table.critical_wave and table.critical_wave._asdict(),
        "warnings": about.warnings.get(table.name, []),
        "wind": about.provenance.get(table.name, {}).get("wind", ""),
        "doubts": about.open_doubts(table.name),
        "hasInnerGap": table.has_inner_gap(),
        "spansHeadings": spans_headings(table.headings),
        "floats": {name: _text(values.astype("<f4").tobytes()) for name, values in floats.items()},
        "evidence": _text(evidence.tobytes()),
    }


def _text(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _extent(table: LoadingTable) -> tuple[str, ...]:
    gm = "not given" if math.isnan(table.gm) else number(table.gm, unit="m")
    highest = number(table.hs[-1], unit="m")
    periods = span(table.tp[0], table.tp[-1], "s")
    return table.name, gm, highest, periods, span(table.speeds[0], table.speeds[-1], "kn")
