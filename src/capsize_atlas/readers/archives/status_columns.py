"""What the columns that are not read as fields say of how each run ended."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from capsize_atlas.readers import units
from capsize_atlas.readers.archives.conditions import Settings, converted
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import MISSING
from capsize_atlas.readers.statements import StatedOutcome, stated_outcome, words
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array

OUTCOME_COLUMN = "outcome-column"  # the names of doubts
FAILED_RUN = "failed-run"
RUN_AGAIN = "Make the run again. If she capsized in it, give the time or set `capsized` to 1."

_YES, _NO = ["1", "1.0", "true", "t", "yes", "y", "x"], ["0", "0.0", "false", "f", "no", "n"]
_PADDING = re.compile(r"\b(is|was|has|did|run|sim|simulation|solver|flag|ship|count|n|num|of)\b")
_STATUS = re.compile(
    r"(?<!sea )\b(status|state|result|outcome|verdict|event|termination|reason|fate|ergebnis|"
    r"(exit|return|error|end|stop) ?code|exit|rc|ierr|iflag|istat|flag)$"
)
_REMARK = re.compile(r"\b(notes?|comments?|remarks?|messages?|msg|log|info|warnings?|errors?)$")
_PATH = re.compile(r"[/\\]|\.\w{2,4}$")
_OF_CAPSIZE = re.compile(
    r"capsi[sz]|\b(t ?cap|ttc|cap time|overturn\w*|(ge)?kenter\w*|chavir\w+|knock(ed)? ?down)\b"
    r"|^(ship |vessel )?(cap|lost|loss|sunk|sank|foundered|exceeded)( flag)?$"
)
_OF_ROLL = re.compile(r"\b(max|min)?(roll|heel|phi|φ)(max|min)?\b")
_EXTREME = re.compile(r"min|max|peak|extreme|largest|neg|pos|port|stbd?|starboard|\b(ps|sb)\b")
_NO_ANGLE = re.compile(
    r"\b(rate|vel\w*|speed|acc\w*|dot|period|damping|moment|inertia|gyr\w+|freq\w*|time|t|at|count|"
    r"cycles|n|limit|threshold|criterion|allow\w+|vanish\w+|var\w*|energy|seed|id)\b"
)
_THRESHOLD = re.compile(r"\b(angle|limit|threshold|criterion)\b")
_OF_PROGRESS = re.compile(
    r"\b(time|t|tend|tsim|simtime|duration|end|elapsed|reached|simulated|steps|samples|progress|"
    r"completed?)\b"
)
_NO_PROGRESS = re.compile(r"\b(step|dt|cpu|wall|clock|period|ramp|start|max|min|peak|at|of|date)\b")
_REACHED = re.compile(r"\b(reached|actual|achieved|final|last|stop|t ?end|end time|simulated)\b")
_WHOLE = 0.98  # of its planned length, from which a run is complete


@dataclass
class Testimony:
    """What further columns say of each row. `survived` is evidence, and no default."""

    table: Table
    values: Values
    counted: bool  # whether it is a count table
    roll_unit: str
    settings: Settings
    marker: Marker

    def __post_init__(self) -> None:
        rows = len(self.table.rows)
        self.survived: Mask = np.zeros(rows, dtype=bool)
        self.roll: Array = np.full(rows, np.nan)  # deg, the largest in any further column
        self._capsized = np.zeros(rows, dtype=bool)

    def hear(self, index: int, upright: Mask) -> Mask:
        """The rows of `upright` that this column shows to have capsized."""
        self._capsized[:] = False
        header = words(self.table.headers[index].partition("[")[0])
        bare = " ".join(_PADDING.sub("", header).split())
        meaning = stated_outcome(bare)
        if _OF_CAPSIZE.search(header) and meaning != "survived":
            self._of_capsize(index, header, upright)
        elif _OF_ROLL.search(header):
            self._of_roll(index, header, upright)
        elif meaning and " " not in bare.removeprefix("no ").removeprefix("not "):
            self._yes_or_no(index, bare, meaning, upright)
        elif _OF_PROGRESS.search(header) and not _STATUS.search(header):
            self._of_progress(index, header, upright)
        else:
            self._in_words(index, header, upright)
        return self._capsized & upright

    def _cells_in(self, index: int, choices: list[str] | tuple[str, ...]) -> Mask:
        cells = pc.utf8_lower(self.table.rows.column(index))
        found = pc.is_in(cells, pc.cast(list(choices), cells.type))
        return np.asarray(found.to_numpy(zero_copy_only=False))

    def _says(self, index: int, row: int) -> str:
        cell = self.table.rows.column(index)[row].as_py()
        return f"{shown(self.table.headers[index])} is {shown(cell)}"

    def _capsize(self, index: int, rows: Mask, sure: bool) -> None:
        def cause(row: int) -> str:
            return f"{self._says(index, row)}, so the run counts as a capsize at an unknown time."

        self._capsized |= rows
        if sure:
            self.marker.warn(rows, cause, "Give the time of the capsize, if it is known.")
        else:
            remedy = "Give each run a row of its own, and its outcome in one column."
            self.marker.doubt(OUTCOME_COLUMN, rows, cause, remedy, f"capsize in {index}")

    def _fail(self, index: int, rows: Mask) -> None:
        self.marker.exclude(FAILED_RUN, rows, lambda row: self._says(index, row), RUN_AGAIN)

    def _unclear(self, index: int, rows: Mask) -> None:
        self.marker.doubt(
            OUTCOME_COLUMN,
            rows,
            lambda row: f"{self._says(index, row)}, but the row counts as survived.",
            "If that means a capsize, give its time. If the run failed, make it again.",
            f"unclear {index}",
        )

    def _of_capsize(self, index: int, header: str, upright: Mask) -> None:
        numbers = self.table.numbers(index)[0]
        if _THRESHOLD.search(header):
            # Beyond the study's angle and short of the simulator's, a capsize would go unseen.
            unseen = np.isnan(self.values.get("max_roll", numbers * np.nan))
            self._unclear(index, upright & unseen & (numbers > self.settings.capsize_angle))
            return
        blank = [*MISSING, *_NO, *(word.lower() for word in self.settings.reading.no_capsize or [])]
        marked = upright & ~self._cells_in(index, blank) & ~(numbers <= 0)
        marked &= ~(numbers >= self.values["duration"])
        marked &= ~self._outcomes(index)["survived"]
        one_of_several = re.search(r"\d$", header) and not self.counted
        if one_of_several or self._cells_in(index, [*MISSING, *_YES, *_NO]).all():
            self._capsize(index, marked, sure=False)
        else:
            self._unclear(index, marked)

    def _of_roll(self, index: int, header: str, upright: Mask) -> None:
        if _NO_ANGLE.search(header):
            return
        unit = units.unit_in(self.table.headers[index]) or self.table.units[index]
        if unit.lower() in ("min", "max", "port", "stbd"):
            unit = ""
        if unit and not units.factor(unit, "angle"):
            return
        written = np.abs(self.table.numbers(index)[0])
        roll = converted("max_roll", written, unit or self.roll_unit, self.settings)
        if _EXTREME.search(words(self.table.headers[index])):
            self.roll = np.fmax(self.roll, roll)
            self._unclear(index, upright & np.isnan(roll) & ~self._cells_in(index, MISSING))
        else:
            self._unclear(index, upright & (roll >= self.settings.capsize_angle))

    def _yes_or_no(self, index: int, name: str, meaning: StatedOutcome, upright: Mask) -> None:
        no, blank = self._cells_in(index, _NO), self._cells_in(index, MISSING)
        if meaning == "failed":
            failed = ~no & ~blank & ~self._outcomes(index)["survived"]
            self._fail(index, failed & upright)
            if self.counted:
                self._unclear(index, failed & ~upright)
        elif self.counted and not self._cells_in(index, [*_YES, *_NO]).all():
            left = self.values["runs"] - self.values["capsizes"]
            self._unclear(index, self.table.numbers(index)[0] < left)
        elif not (no | blank | self._cells_in(index, _YES)).all():
            self._of_progress(index, name, upright)
        else:
            self.survived |= ~no & ~blank
            if re.search(r"surviv|upright|capsi", name):
                self._capsize(index, no & upright, sure=True)
            else:
                self._fail(index, no & upright)

    def _of_progress(self, index: int, header: str, upright: Mask) -> None:
        """A survivor that got less far than the others, in whatever unit, was stopped."""
        with np.errstate(divide="ignore", invalid="ignore"):
            written = self.table.numbers(index)[0]
            unit = units.unit_in(self.table.headers[index]) or self.table.units[index]
            share = written if unit == "%" else written / self.values["duration"]
        known = share[upright & np.isfinite(share)]
        if _NO_PROGRESS.search(header.removesuffix(" min")) or not len(known):
            return
        whole, alike = known.max(), 1 if re.search("steps|samples|progress", header) else 2
        if _REACHED.search(header) and unit != "%":
            whole = 1 / (units.factor(unit or "s", "time") or 1)
            whole = whole if unit or known.max() > 1 / 59 else known.max()  # else minutes or hours
        elif unit == "%":
            whole = 100
        elif np.count_nonzero(np.isclose(known, whole, rtol=1e-3)) < max(alike, len(known) / 2):
            return
        self._fail(index, upright & (share < _WHOLE * whole))

    def _in_words(self, index: int, header: str, upright: Mask) -> None:
        is_status, is_remark = bool(_STATUS.search(header)), bool(_REMARK.search(header))
        said = self._outcomes(index)
        if not (is_status or is_remark):
            telling = said["capsized"] | said["failed"]
            self._unclear(index, telling & upright & (not telling.all()))
            return
        self._capsize(index, said["capsized"] & upright, sure=is_status)
        self._fail(index, said["failed"] & upright)
        if is_status:
            self.survived |= said["survived"]
            unknown = ~np.any(list(said.values()), axis=0) & ~self._cells_in(index, MISSING)
            codes = self.table.rows.column(index).filter(upright)
            of_roll = pc.any(pc.match_substring_regex(codes, "(?i)roll|heel|angle")).as_py()
            if len(pc.unique(codes)) > 1 or of_roll or re.search(r"code|exit|rc|ierr", header):
                self._unclear(index, upright & unknown & ~self._cells_in(index, _NO[:2]))

    def _outcomes(self, index: int) -> dict[StatedOutcome, Mask]:
        # With its digits alike, a column of a million names or remarks has few kinds of cell.
        cells = self.table.rows.column(index)
        if pc.all(pc.ascii_is_decimal(cells)).as_py():  # a bare number says nothing
            cells = pc.utf8_slice_codeunits(cells, 0, 0)
        else:
            cells = pc.replace_substring_regex(cells, r"[1-9]\d*", "1")
        encoded = cells.dictionary_encode()
        said = np.array(
            [
                "" if _PATH.search(text) else stated_outcome(text) or ""
                for text in encoded.dictionary.to_pylist()
            ]
        )[encoded.indices.to_numpy()]
        outcomes: list[StatedOutcome] = ["capsized", "failed", "survived"]
        return {outcome: said == outcome for outcome in outcomes}
