"""Quality flags. A reading is left out only where it is known that its flag means bad."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import statements, units
from capsize_atlas.readers.buoys.conventions import Convention
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.sea.constants import Array

_MARKS = r"flags?|qc|qf|qa|qual(ity)?|qartod|status"
_AROUND = r"q|control|code|agg|aggregate|rollup|primary|indicator"
_WHOLE_ROW = re.compile(r"(wave|waves|data|record|overall)*")
_GOOD = re.compile(r"(probably )?(good|pass(ed)?|ok|valid|correct)\b.*")
_BAD = re.compile(r"(bad|fail(ed)?|erroneous|missing|invalid|rejected)( (data|values?)\b.*)?")
_SUSPECT = re.compile(r"bad|fail|suspect|questionable|doubtful|spike|off position")
_USUALLY_GOOD = {"", "0", "1", "2"}  # where every row has the same

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class QualityFlag:
    label: str
    subject: str  # the key of the column that it judges; empty for the whole row
    values: NDArray[np.str_]  # as `flag_text` writes them
    meanings: Mapping[str, str] | None  # None where they are not known


@cache
def flag_subject(name: str) -> str | None:
    """`hs` of `hs_qc`, and nothing of `QC_Flag`; None of a name that is no flag's."""
    words = statements.words(re.sub(r"\s*[\[(].*", "", name)).split()
    if not any(re.fullmatch(f"q?({_MARKS})+", word) for word in words):
        return None
    rest = "".join(word for word in words if not re.fullmatch(f"({_MARKS}|{_AROUND})+", word))
    return "" if _WHOLE_ROW.fullmatch(rest) else rest


def flag_text(values: Iterable[object]) -> NDArray[np.str_]:
    """4, 4.0 and "4" are one flag."""
    distinct, places = np.unique(np.array(list(values), str), return_inverse=True)
    plain = [re.sub(r"[.,]0*$|^nan$", "", each.strip().lower()) for each in distinct]
    return np.array(plain, str)[places]


def flag_of(
    label: str,
    subject: str,
    values: Iterable[object],
    conventions: Sequence[Convention],
    stated: Mapping[str, str] | None = None,
) -> QualityFlag:
    """Its meanings are those `stated`, else its source's, else its own words."""
    texts = flag_text(values)
    if stated:
        meanings = {value: statements.words(meaning) for value, meaning in stated.items()}
        if any(_GOOD.fullmatch(each) or _BAD.fullmatch(each) for each in meanings.values()):
            return QualityFlag(label, subject, texts, meanings)
    for each in conventions:
        if not stated and each.flag and re.fullmatch(each.flag, units.key(label)):
            return QualityFlag(label, subject, texts, each.meanings)
    own = {value: statements.words(value) for value in set(texts.tolist()) - {""}}
    plain = all(
        _GOOD.fullmatch(each) or _BAD.fullmatch(each) or _SUSPECT.search(each)
        for each in own.values()
    )
    return QualityFlag(label, subject, texts, own if plain else None)


def without_bad(
    file: str,
    name: str,
    quantity: str,
    values: Array,
    flags: Sequence[QualityFlag],
    bad_flags: Sequence[str] | None,
) -> tuple[Array, list[Problem]]:
    """One column's values, with NaN where its `flags` call them bad, and what is to be said."""
    warnings: list[Problem] = []
    explained = any(flag.meanings is not None for flag in flags)
    for flag in flags:
        present = np.isfinite(values)
        if flag.meanings is None and bad_flags is None:
            if not explained and (quantity == "hs" or flag.subject):
                warnings += _unknown(file, flag, present)
            continue
        meanings = flag.meanings
        if meanings is None:
            meanings = dict.fromkeys(flag_text(bad_flags or ()).tolist(), "bad")
        bad = [
            v for v, said in meanings.items() if _BAD.fullmatch(said.removesuffix(f" {quantity}"))
        ]
        suspect = [v for v, said in meanings.items() if _SUSPECT.search(said) and said != "bad tp"]
        dropped = present & np.isin(flag.values, bad)
        kept = present & ~dropped & np.isin(flag.values, suspect)
        if quantity == "hs" or flag.subject or "bad tp" in meanings.values():
            warnings += _told(file, name, quantity, flag, values, dropped, kept)
        values = np.where(dropped, np.nan, values)
    return values, warnings


def _told(
    file: str, name: str, quantity: str, flag: QualityFlag, values: Array, dropped: Mask, kept: Mask
) -> Iterator[Problem]:
    for rows, fate in [(dropped, "bad, and are left out"), (kept, "suspect. They count")]:
        if rows.any() and (quantity == "hs" or (rows is dropped and quantity == "tp")):
            cause = f"by {flag.label}, {rows.sum():,} values of {name} are {fate}."
            if quantity == "hs":
                cause += f" The highest is {values[rows].max():.3g} m."
            most = rows is dropped and 2 * rows.sum() > np.isfinite(values).sum()
            if most and flag.meanings is None:
                remedy = "That is most of the record. Check `bad_flags` against the source."
                yield Problem(file, None, cause, remedy, doubt="quality-flags")
            else:
                yield Problem(file, None, cause)


def _unknown(file: str, flag: QualityFlag, present: Mask) -> Iterator[Problem]:
    seen, counts = np.unique(flag.values[present], return_counts=True)
    if len(seen) > 1 or not set(seen) <= _USUALLY_GOOD:
        tally = some([f"{shown(str(v))} in {n:,} rows" for v, n in zip(seen, counts, strict=True)])
        cause = f"{flag.label} is {tally}, and the file does not say which is bad. All count."
        remedy = (
            "Look up the source's flags, and list only those that mean a faulty reading in the "
            "buoy's `bad_flags` (`storms --bad-flags`). The list may be empty."
        )
        yield Problem(file, None, cause, remedy, doubt="quality-flags")
