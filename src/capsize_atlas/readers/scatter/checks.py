"""Whether a scatter table's cells can be the shares of a year's seas."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import sea_checks
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.scatter.cells import Scatter
from capsize_atlas.readers.sea_notes import doubts_of_height
from capsize_atlas.sea.constants import Array

LARGEST_GRID = 1_000_000  # cells; a list with more distinct values is of single seas, not classes
LEAST_PERCENT = 97  # rounding loses less than the rest

_CUMULATIVE = re.compile(
    r"exceed|(?<!non-)(?<!not )\bcumul|\bcum\b|\bc?cdf\b|\bhs? ?[<>≤≥](?!=? ?\d)"
    r"|(greater|higher|more|less|lower) than(?! \d)"
    r"|\b(above|below) (the|each|a) (value|level|height)"
)
_PERCENT = re.compile(r"(?<![\d ])\s*%|^%|per ?cent(?!ile)")
_SEASON = re.compile(r"\b(spring|summer|autumn|fall|winter|monsoon|djf|mam|jja)\b")
_MONTH = re.compile(
    r"\b(jan(uary)?|feb(ruary)?|march|apr(il)?|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|nov(ember)?|dec(ember)?)\b(?![\s,./-]*\d)"
)
_WHOLE_YEAR = re.compile(
    r"annual|(all|whole|full)[ -](the )?(year|season|month)|jan\w*\W+(to )?dec"
)
_OWN_SHARES = "Give each cell its own share of the year, and each class its ends, such as 2-4."


def checked(table: Scatter) -> Scatter:
    """The table with its doubts, once no value is impossible."""
    _refuse_impossible(table)
    doubts = [
        *sea_checks.doubts_of_seas(
            table.file, table.hs, table.period, table.kind, table.weight, classes=True
        ),
        *doubts_of_height(table.file, table.notes),
        *_doubts_of_words(table),
        *_doubts_of_values(table),
    ]
    first_of_each = {doubt.doubt: doubt for doubt in reversed(doubts)}
    return replace(table, warnings=[*table.warnings, *reversed(first_of_each.values())])


def _refuse_impossible(table: Scatter) -> None:
    hs, period, weight = table.hs, table.period, table.weight
    checks = [
        ("an Hs of {:g} m", hs, (hs < 0) | (hs > sea_checks.HIGHEST_HS)),
        ("a period of {:g} s", period, (period <= 0) | (period > sea_checks.LONGEST_PERIOD)),
        ("a share of {:g}", weight, (weight < 0) | np.isinf(weight)),
    ]
    problems = [
        Problem(
            table.file,
            int(table.lines[cell]),
            f"{what.format(values[cell])} is impossible.",
            kind=what,
        )
        for what, values, wrong in checks
        for cell in np.flatnonzero(wrong & (weight != 0))
    ]
    if problems:
        raise InputError(*problems)
    slope = sea_checks.steepness(hs, np.where(weight > 0, period, np.inf), table.kind)
    if 2 * weight[slope > sea_checks.BREAKING].sum() > weight.sum():
        cell = int(slope.argmax())
        sea = sea_checks.sea_text(hs[cell], period[cell], table.kind)
        cause = f"most of its seas, such as {sea}, are too steep to occur."
        remedy = (
            f"If it has a row for each period, write {table.kind}\\hs in the corner. "
            "If Hs is not in metres, state its unit there."
        )
        raise InputError(Problem(table.file, int(table.lines[cell]), cause, remedy))


def _doubts_of_words(table: Scatter) -> Iterator[Problem]:
    everything = " ; ".join(text for _, text in table.notes).lower()
    for line, text in table.notes:
        if _CUMULATIVE.search(text.lower()):
            cause = f"by {shown(text)}, its cells may be running totals. Each is read as one class."
            yield Problem(table.file, line or None, cause, _OWN_SHARES, doubt="cumulative")
        part = _SEASON.search(text.lower()) or _MONTH.search(text.lower())
        if part and not _WHOLE_YEAR.search(everything):
            cause = f"by {shown(text)}, it may be of one season. It is taken for the whole year."
            remedy = "Give the whole year's table, unless she sails only then."
            yield Problem(table.file, line or None, cause, remedy, doubt="part-of-year")
    percent = table.percent or any(_PERCENT.search(text.lower()) for _, text in table.notes)
    if percent and 1.01 < (total := table.weight.sum()) < LEAST_PERCENT:
        cause = f"its percentages add up to {total:.4g}. The seas left out are taken as like them."
        remedy = "Give the rows and columns that are missing."
        yield Problem(table.file, None, cause, remedy, doubt="missing-share")


def _doubts_of_values(table: Scatter) -> Iterator[Problem]:
    if (table.hs == 0).sum() > 1:
        cause = "it has a class at Hs 0, so its labels may be lower ends. They are read as centres."
        remedy = "Give each class its ends, such as 0-1, or say `lower edges` in a title."
        yield Problem(table.file, None, cause, remedy, doubt="class-edges")
    (heights, row), (periods, column) = (
        np.unique(values, return_inverse=True) for values in (table.hs, table.period)
    )
    if len(heights) * len(periods) > LARGEST_GRID:
        return
    grid = np.zeros((len(heights), len(periods)))
    np.add.at(grid, (row, column), table.weight)
    for axis, name, cells in [("hs", "Hs", grid), ("period", "period", grid.T)]:
        if _runs_up(cells, axis in table.thresholds):
            cause = (
                f"its cells change only one way from each {name} to the next, as running totals "
                "do. Each is read as one class."
            )
            yield Problem(table.file, None, cause, _OWN_SHARES, doubt="cumulative")
        sums = cells.sum(axis=1)
        if len(sums := sums[sums > 0]) > 1 and _is_whole(sums):
            cause = (
                f"the cells of each {name} add up to {sums[0]:.3g}, so each {name} weighs alike."
            )
            yield Problem(table.file, None, cause, _OWN_SHARES, doubt="conditional-shares")


def _runs_up(cells: Array, thresholds: bool) -> bool:
    """A small table may fall steadily by chance, so it must show another sign of running totals."""
    steps = np.diff(cells, axis=0)
    falls, rises = bool((steps <= 0).all()), bool((steps >= 0).all())
    if thresholds or falls == rises:
        return thresholds and (falls or rises)
    fullest = cells[0 if falls else -1]
    whole = _is_whole(fullest.sum(keepdims=True)) or _is_whole(fullest.max(keepdims=True))
    return (whole and len(cells) > 2) or (len(cells) > 4 and int(np.count_nonzero(fullest)) > 3)


def _is_whole(sums: Array) -> bool:
    return any(np.allclose(sums, whole, rtol=0.005) for whole in (1, 100, 1000, 100_000))
