"""Whether two builds' files say the same, short of being the same bytes."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.audit.site_content import content_of
from capsize_atlas.core.storage import load_dataset

OTHER_PROCESSOR = 1e-5  # relative; a hundred steps of an atlas's single precision
OTHER_PROGRAM = 0.01
ABSOLUTE = 1e-12  # far under any criterion; a fit's last bits move rates this small by more than 1%

_DECIMAL = re.compile(r"(?<![\w.])(-?\d+\.\d+(?:e[-+]?\d+)?)(?!\w|\.\d)")
_DIGEST = re.compile(r"\b(?:[0-9a-f]{64}|[0-9a-f]{12})\b")
_SPACE = r"(&nbsp;|\\u00a0)"  # as the audit page and the search index write it
_QUOTED = 30  # characters on each side of a difference

Fields = Mapping[Hashable, NDArray[Any]]


@dataclass(frozen=True)
class Tolerance:
    relative: float = OTHER_PROGRAM
    same_code: bool = False  # else the new build may hold more, and describe itself otherwise
    # What the old build rightly quotes otherwise than the new:
    digests: Mapping[str, str] = field(default_factory=dict)  # old: new
    versions: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # library: old, new

    def __str__(self) -> str:
        return (
            f"numbers must agree within {100 * self.relative:g}% or {ABSOLUTE:g}, "
            "and counts and verdicts exactly"
        )

    def difference(self, old: Path, new: Path) -> str:
        """What of `old` is not in `new` within the tolerance; empty if nothing."""
        try:
            if old.suffix in (".nc", ".csv"):
                return self._in_fields(self._fields(old), self._fields(new))
            return self._in_content(old, new)
        except (OSError, RuntimeError, ValueError):
            return "it cannot be read"

    def in_wording(self, old: str, new: str) -> str:
        """The first place where the words, the whole numbers or the decimals differ."""
        was, now = _DECIMAL.split(self._as_now(old)), _DECIMAL.split(new)
        for index, (before, after) in enumerate(zip_longest(was, now, fillvalue="")):
            is_decimal = index % 2 and before and after
            if before == after or (is_decimal and self._close(float(before), float(after))):
                continue
            start = next(at for at, (a, b) in enumerate(zip_longest(before, after)) if a != b)
            return f"{_around(was, index, start)} is rebuilt as {_around(now, index, start)}"
        return ""

    def _in_content(self, old: Path, new: Path) -> str:
        was, now = content_of(old), content_of(new)
        if found := self.in_wording(was.wording, now.wording):
            return found
        if len(was.rates) != len(now.rates) or not all(map(self._agree, was.rates, now.rates)):
            return "beyond the tolerance in its rates"
        drawn_alike = len(was.drawn) == len(now.drawn) and all(
            before.shape == after.shape and np.allclose(before, after, rtol=0, atol=step)
            for (before, _), (after, step) in zip(was.drawn, now.drawn, strict=True)
        )
        return "" if drawn_alike else "in what it draws"

    def _in_fields(self, was: Fields, now: Fields) -> str:
        differing = [
            str(name)
            for name in ({**was, **now} if self.same_code else was)
            if name not in was or name not in now or not self._agree(was[name], now[name])
        ]
        return f"beyond the tolerance in {', '.join(differing)}" if differing else ""

    def _fields(self, path: Path) -> Fields:
        if path.suffix == ".csv":
            table = pd.read_csv(path, keep_default_na=False, na_values=[""], low_memory=False)
            return {
                name: (values if values.dtype.kind in "iuf" else values.fillna("")).to_numpy()
                for name, values in table.items()
            }
        dataset = load_dataset(path)
        fields = {name: variable.values for name, variable in dataset.variables.items()}
        if self.same_code:  # an atlas's criteria, warnings and doubts are attributes
            fields |= {f":{key}": np.asarray(value) for key, value in dataset.attrs.items()}
            for name, variable in dataset.variables.items():
                described = variable.attrs | {"dimensions": " ".join(map(str, variable.dims))}
                fields |= {f"{name}:{key}": np.asarray(value) for key, value in described.items()}
        return fields

    def _agree(self, old: NDArray[Any], new: NDArray[Any]) -> bool:
        if old.shape != new.shape:
            return False
        if old.dtype.kind == new.dtype.kind == "f":
            return self._close(old, new)
        if old.dtype.kind in "OU" and new.dtype.kind in "OU":
            pairs = zip(map(str, old.flat), map(str, new.flat), strict=True)
            return not any(was != now and self.in_wording(was, now) for was, now in pairs)
        return np.array_equal(old, new)

    def _close(self, old: float | NDArray[Any], new: float | NDArray[Any]) -> bool:
        return np.allclose(new, old, rtol=self.relative, atol=ABSOLUTE, equal_nan=True)

    def _as_now(self, text: str) -> str:
        text = _DIGEST.sub(lambda digest: self.digests.get(digest[0], digest[0]), text)
        for library, (old, new) in self.versions.items():
            text = re.sub(
                rf"\b({re.escape(library)}{_SPACE}){re.escape(old)}", rf"\g<1>{new}", text
            )
        return text


def _around(parts: list[str], index: int, start: int) -> str:
    text, at = "".join(parts), sum(map(len, parts[:index])) + start
    return repr(" ".join(text[max(0, at - _QUOTED) : at + _QUOTED].split()))
