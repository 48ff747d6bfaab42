"""A run table's titles, comments and headers, held against how the table is read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import statements, units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.columns import FIELDS, UNITS, Column, how_to_state_unit
from capsize_atlas.readers.findings import Findings, shown
from capsize_atlas.readers.rows import Note
from capsize_atlas.readers.tables import Table

COMPASS = "compass-headings"  # the name of a doubt
TO_THE_WAVES = (
    "Headings must be angles to the waves. Put those in a column headed `relative heading`, "
    "and set `columns: {heading: relative heading}` under `reading`."
)
WHOSE_VALUES = "Set `scale` and `scale_tables` under `reading`, to say whose values these are."

_RELATIVE = re.compile(r"\b(rel|relative|encounter|to( the)? waves?|mu|chi|beta|μ|χ|β)\b")
_FROM_AN_END = re.compile(
    r"\b(?:heading|angle|direction)s? (?:\w+ ){0,3}(?:from|off) (?:the )?(bow|stern)\b"
)
_LEGEND = re.compile(r"\b(if|when|unless|means?|whether|denotes?|otherwise|where)\b")
_LEFT_OUT = re.compile(
    r"\b(only|omit\w+|remov\w+|exclu\w+|delet\w+|dropped|left out|separate\w*|elsewhere|"
    r"not (listed|shown|included|logged)|another|other (file|sheet))\b"
)
_PAST = re.compile(r"\b(capsi[sz]ed|overturned|gekentert)\b|\b[1-9]\d* capsi[sz]es?\b")
_BROKE = re.compile(
    r"\b(diverged|crashed|aborted|failed|blew up|killed|timed out|incomplete|unfinished|planned"
    r" runs|(not|never) (yet )?(run|finished|completed|converged)|(stopped|terminated) early)\b"
)
_MANY = r"(runs|reali[sz]ations|seeds|repeats|repetitions|simulations)"
_EACH_ROW = re.compile(rf"\b\d+ {_MANY} (per|each|for each|in each)\b|\beach row\b.* \d+ {_MANY}\b")
_MODEL_SCALE = re.compile(r"\bmodel scale\b|\bscale (factor |ratio )?1 \d+\b")
_OTHER_PERIOD = re.compile(r"\b(tz|t [12]|tm ?0[12]|zero (up )?crossing|mean (wave )?period)\b")


def without_convention(column: Column) -> Column:
    """The brackets of `heading (0=head)` hold no unit, and those of `(rad, 0=head)` do."""
    if column.field != "heading" or not statements.stated_zero_heading(column.unit):
        return column
    parts = statements.words(column.unit).split()
    return replace(column, unit=next((each for each in parts if units.factor(each, "angle")), ""))


def is_relative(header: str) -> bool:
    """Whether a column's name says that it is an angle to the waves."""
    return _RELATIVE.search(statements.words(header)) is not None


def check_notes(
    table: Table,
    chosen: Mapping[str, Column],
    stated: Mapping[str, str],
    repeats_conditions: bool,
    settings: Settings,
    findings: Findings,
) -> None:
    column = chosen["heading"]
    own = Note(table.header_line, f"{column.header} {table.units[column.index]}".strip())
    says_what_zero_is = any(statements.stated_zero_heading(text) for _, text in [own, *table.notes])
    for line, text in [own, *table.notes]:
        if (zero := statements.stated_zero_heading(text)) not in (None, settings.zero_heading):
            cause = (
                f"{shown(text)} puts {zero} seas at 0, which contradicts "
                f"`zero_heading: {settings.zero_heading}`."
            )
            remedy = "Every archive of a study must have the convention that `zero_heading` gives."
            findings.errors += [Problem(table.file, line, cause, remedy, "zero_heading")]
        elif not says_what_zero_is and (end := _FROM_AN_END.search(statements.words(text))):
            if (end[1] == "bow") != (settings.zero_heading == "head"):
                cause = f"{shown(text)} may contradict `zero_heading: {settings.zero_heading}`."
                remedy = "Say in the title what 0 means, as in `0 = head seas`."
                findings.warnings += [Problem(table.file, line, cause, remedy, "", "zero-heading")]
        elif statements.speaks_of_compass(text) and not is_relative(column.header):
            cause = f"{shown(text)} suggests that {shown(column.header)} is by compass."
            findings.warnings += [Problem(table.file, line, cause, TO_THE_WAVES, "", COMPASS)]
    for line, text in table.notes:
        found = [*_of_units(text, chosen, stated, settings), *_of_outcomes(text, line, table)]
        if _EACH_ROW.search(statements.words(text)) and not (
            "runs" in chosen or repeats_conditions
        ):
            remedy = "If a row stands for several runs, give `runs` and `capsizes`."
            found.append(
                ("run-count", "speaks of several runs, but each row is read as one", remedy)
            )
        findings.warnings += [
            Problem(table.file, line, f"{shown(text)} {cause}.", remedy, "", name)
            for name, cause, remedy in found
        ]


def _of_units(
    text: str, chosen: Mapping[str, Column], stated: Mapping[str, str], settings: Settings
) -> Iterator[tuple[str, str, str]]:
    said = statements.stated_units(text, {each.header: name for name, each in chosen.items()})
    for name in chosen:
        if (dimension := FIELDS[name][0]) is None:
            continue
        # A word on all lengths, or all times, yields to a column's own unit.
        unit = said.get(name) or ("" if stated[name] else said.get(dimension, ""))
        used = stated[name] or UNITS[dimension]
        if unit and not units.are_alike(unit, used, dimension):
            remedy = "Correct one of them." if stated[name] else how_to_state_unit(name)
            yield "stated-unit", f"speaks of {unit}, but {name} is read in {used}", remedy
    plain = statements.words(text)
    if _MODEL_SCALE.search(plain) and "full" not in plain and settings.reading.scale is None:
        yield (
            "model-scale",
            "speaks of a model, but the values are read as the ship's",
            WHOSE_VALUES,
        )
    if "tp" in chosen and _OTHER_PERIOD.search(plain) and not re.search(r"\btp\b|peak", plain):
        remedy = "If the column is not the peak period, head it `tz` or `t1`."
        yield "period-kind", "names another period than the peak period that is read", remedy


def _of_outcomes(text: str, line: int, table: Table) -> Iterator[tuple[str, str, str]]:
    """A title may well say `capsize`, and a legend `capsized`. Only a report of events counts."""
    plain = statements.words(text)
    outcome = statements.stated_outcome(text)
    left_out = _LEFT_OUT.search(plain) and re.search(r"capsi[sz]|surviv", plain)
    reports = _PAST.search(plain) if outcome == "capsized" else outcome == "failed"
    if line < table.header_line:
        reports = reports and (_PAST.search(plain) or _BROKE.search(plain))
    is_legend = _LEGEND.search(plain) or re.search(r"\b[01] ?[=:]|[=:] ?[01]\b", text)
    if (left_out or reports) and not is_legend:
        remedy = "Give every run a row that shows how it ended, capsized ones too."
        yield "outcome-note", "speaks of runs that capsized, failed or are left out", remedy
