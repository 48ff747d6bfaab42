"""What a time history says in words: in its preamble, comments, footer or attributes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from capsize_atlas.readers import units
from capsize_atlas.readers.archives.clocks import STAMP, seconds
from capsize_atlas.readers.columns import dimension_of, is_header
from capsize_atlas.readers.statements import stated_units, stated_zero_heading

NotedOutcome = Literal["capsized", "failed", ""]

STEPS = r"(?:time ?)?(?:steps?|frames?|samples?|iterations?|increments?|ticks?|counts?)"

_NUMBER = r"[+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"
_IS = r"\s*(?:[:=,;]|\bis\b|\bof\b)?\s*"
_BRACKETS = r"\s*(?:[\[(]([^\[\]()]{1,12})[\])])?"
_VALUE = rf"{_BRACKETS}{_IS}({_NUMBER})\s*[\[(]?([a-z°][a-z/]*)?"  # a unit, a number, a unit
_NAMED_VALUE = re.compile(rf"((?:\b[^\W\d][\w/]* ){{0,2}}\b[^\W\d](?:[^\W\d]|0|1/3)*){_VALUE}")
_QUANTITY = re.compile(rf"(?<![\w.]){_NUMBER}\s*[\[(]?[a-z°]*[\])]?")
_STEP = re.compile(rf"\b(?:dt|delta ?t|time ?step|step size|(?:sampl\w+|output) interval){_VALUE}")
_RATE = re.compile(rf"\b(?:sampl\w+(?: rate| frequency| at)?|fs){_IS}({_NUMBER})\s*hz")
_IN_STEPS = re.compile(
    rf"\b(?:times?|t|clock)(?: column| units?| is| are|[ :=])*(?:in |[\[(:=] ?){STEPS}\b"
)
_RATIO = re.compile(
    rf"\b1 ?[:/] ?({_NUMBER}) (?:scale|model)"
    rf"|(?:\b(?:scale|model){_IS}1 ?[:/] ?|(?:\bmodel |\bfroude |(?<!\w ))\bscale(?: ratio)?{_IS})"
    rf"({_NUMBER})(?! ?[:/])"
)
_FULL_SCALE = re.compile(r"\b(?:full|ship|prototype)[ -]?scale")
_MODEL_SCALE = re.compile(r"\b(?:at|in) model[ -]?scale|model[ -]?scale (?:values|data|time|units)")
_BARE_MODEL_SCALE = re.compile(r"\bmodel[ -]?scale|\bscale\W+model")
_CONDITIONS = ("hs", "tp", "tz", "t1", "speed", "heading", "duration")
_LARGEST_ROLL = re.compile(
    rf"\b(?:(?:max\w*|min\w*|peak|largest)\.? (?:roll|heel)(?: angle)?"
    rf"|(?:roll|phi) ?m(?:ax|in)){_VALUE}"
)
_LEGEND = re.compile(r"\b(?:0|180)\W*(?:deg\w*|°)?\W*(?:is |means |for )?(?:head|follow|bow|stern)")
_OF_ANOTHER = re.compile(r"\b(?:wind|current|max\w*|min\w*|swell|initial|ramp|roll|design|rudder)")

_CLAUSE = re.compile(r"[;|]|[.,] ")
_CAPSIZED = re.compile(
    r"\b(?:capsi[sz]ed|overturned|turned over)\b"
    r"|\bcapsi[sz](?:e|ing) (?:was |has )?(?:detected|occurred|event at)"
    r"|\bcapsi[sz](?:e|es|ing) (?:at|after) (?:t\b|time|step|[\d.]+(?![\d.]| ?(?:deg|°|rad)))"
    r"|\b(?:status|result|outcome|reason|event|state|due to|because of)\W+capsi[sz](?:e|ing)\b"
    r"|\b(?:stopped|terminated|ended|aborted)(?: by|\W)+capsi[sz](?:e|ing)\b"
    r"|\bcapsi[sz]es?(?: flag)?\W*[:=,]\W*(?:yes|true|y|t|1)\b"
    r"|\b(?:capsi[sz]e|roll|heel) (?:angle|limit|criterion) (?:was )?(?:exceeded|reached)"
    r"|\bsurvived\W+(?:no|false|0)\b|\bnot survive"
    r"|^\W*capsi[sz](?:e|ing)\W*$"
)
_CAPSIZE_TIME = re.compile(
    r"\b(?:capsi[sz]e ?time|time (?:of|to) capsi[sz]e|t ?cap(?:size)?"
    rf"|capsi[sz]\w+(?: detected| occurred)? (?:at|after)(?: t| time)?){_VALUE}"
)
_FAILED = re.compile(
    r"\b(?:aborted|aborting|diverged|diverging|crashed|blew up|blown up|failed|killed|fatal"
    r"|incomplete|premature(?:ly)?|(?:stopped|terminated|ended) early"
    r"|interrupted|abnormal(?:ly)?|segmentation fault|floating.point exception"
    r"|numerical(?:ly)? (?:instability|unstable)|(?:divergence|nan|instability) detected)\b"
    r"|\b(?:status|result|outcome|reason|state)\W+(?:error|fail|abort|diverg|unstable|inv|incompl)"
    r"|^\W*error ?[:!]|^\W*(?:error|fail(?:ure)?|abort|divergence|unstable|invalid)\W*$"
)
_UNCONVERGED = re.compile(r"\b(?:not converge|(?:converged|completed|success)\W+(?:no|false|0)\b)")
# A denial, a rule or a legend, where the words tell of no event.
_DENIED_BEFORE = re.compile(
    r"(?:\b(?:no|not|never|non|none|without)|n't|(?:^\W*|[,:] )0)\W+(?:[a-z]+ )?$"
    r"|\b(?:if|when|unless|whether|once|until|considered|deemed|counts as)\b|\b\d ?= ?$"
    r"|\b(?:on|at|after|for|check|detect|allow|enable|max|maximum) $"
)
_DENIED_AFTER = re.compile(
    r"(?: \w+)?\W*?[:=,?\s]\W*(?:no|false|none|n|f|0(?:\.0*)?)(?![\w.])(?! \w)"
    r"|.*\b(?:if|unless|means|when(?!.*ed\b))\b"
)


@dataclass
class Notes:
    """Numbers are as the file has them, at its own scale."""

    units: dict[str, str] = field(default_factory=dict)  # by field or by dimension
    counts_steps: bool = False  # whether its clock does
    step: float | None = None  # s
    scale: float | None = None  # ship over model
    at_scale: Literal["model", "full", ""] = ""
    zero_heading: str = ""
    conditions: list[tuple[str, float, str]] = field(default_factory=list)  # field, value, unit
    largest_rolls: list[tuple[float, str]] = field(default_factory=list)  # with any unit
    outcomes: dict[NotedOutcome, str] = field(
        default_factory=dict
    )  # with the line that tells of it
    capsize_time: float | None = None  # s


def read_notes(lines: Iterable[str]) -> Notes:
    notes = Notes()
    for written in lines:
        line = _plain(written)
        if not re.search("[a-z]{2}", line):
            continue
        notes.units |= _units(_QUANTITY.sub(";", line))
        notes.zero_heading = stated_zero_heading(line) or notes.zero_heading
        notes.conditions += _conditions(line)
        notes.largest_rolls += [
            (_number(number), before or after)
            for before, number, after in _LARGEST_ROLL.findall(line)
            if not re.search("allow|limit|stop|abort|criteri", line)
        ]
        _note_clock(line, notes)
        _note_outcome(line, written.strip(), notes)
    return notes


@lru_cache(maxsize=1024)
def outcome_in(text: str) -> NotedOutcome:
    """What a line or a cell says became of the run."""
    clauses = _CLAUSE.split(_plain(text))
    if any(_asserts(_CAPSIZED, clause) for clause in clauses):
        return "capsized"
    failed = (_asserts(each, clause) for clause in clauses for each in (_FAILED, _UNCONVERGED))
    return "failed" if any(failed) else ""


def _plain(text: str) -> str:
    return " ".join(text[:500].lower().replace("_", " ").replace('"', " ").split())


def _asserts(words: re.Pattern[str], clause: str) -> bool:
    return any(
        not _DENIED_BEFORE.search(clause[: found.start()])
        and not _DENIED_AFTER.match(clause[found.end() :])
        for found in words.finditer(clause)
    )


@lru_cache(maxsize=1024)  # the histories of one archive differ only in their numbers
def _units(line: str) -> dict[str, str]:
    """The line is without its quantities, as `time 30 min` says nothing of the column."""
    return stated_units(line)


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _seconds(found: re.Match[str]) -> float | None:
    before, number, after = found.groups()
    unit = before or after or ""
    if units.factor(unit, "angle") or _number(number) <= 0:
        return None
    return _number(number) * (units.factor(unit, "time") or 1)


def _note_clock(line: str, notes: Notes) -> None:
    notes.counts_steps |= bool(_IN_STEPS.search(line))
    if found := _STEP.search(line):
        notes.step = _seconds(found)
    elif (found := _RATE.search(line)) and _number(found[1]) > 0:
        notes.step = 1 / _number(found[1])
    if (found := _RATIO.search(line)) and (ratio := _number(found[1] or found[2])) > 0:
        notes.scale = max(ratio, 1 / ratio)
    if _MODEL_SCALE.search(line) and not _FULL_SCALE.search(line):
        notes.at_scale = "model"
    elif _FULL_SCALE.search(line):
        notes.at_scale = "full"
    elif _BARE_MODEL_SCALE.search(line) and notes.scale != 1:
        notes.at_scale = notes.at_scale or "model"


def _note_outcome(line: str, written: str, notes: Notes) -> None:
    outcome = outcome_in(line)
    if line.count(":") > 1:
        line = STAMP.sub(lambda stamp: f"{seconds(stamp):f} s", line)
    found = _CAPSIZE_TIME.search(line)
    if found and not _DENIED_BEFORE.search(line[: found.start()]):
        notes.capsize_time = _seconds(found)
        if notes.capsize_time and outcome != "capsized":
            notes.outcomes.setdefault("", written)  # a time alone may be a placeholder
    if outcome:
        notes.outcomes.setdefault(outcome, written)


def _conditions(line: str) -> list[tuple[str, float, str]]:
    stated = []
    # `7p5` is 7.5, as in a path; `v9.8` is a version; and a legend gives no heading of this run.
    line = re.sub(r"(?<=\d)p(?=\d)", ".", _LEGEND.sub(";", line))
    line = re.sub(r"\bv\.? ?\d[\d.]*(?![\d.]| ?(?:k[nt]|m/s))", ";", line)
    for found in _NAMED_VALUE.finditer(line):
        name, before, number, after = found.groups()
        if not _OF_ANOTHER.search(name) and (condition := _condition_named(name)):
            unit = before or after or ""
            known = units.factor(unit, dimension_of(condition))
            foreign = before or units.is_unit(unit) or "/" in unit or unit in ("fn", "fr")
            if known or not (foreign or name.endswith(("mu", "chi"))):
                stated.append((condition, _number(number), unit if known else ""))
    return stated


@lru_cache(maxsize=1024)
def _condition_named(words: str) -> str:
    """The field that the last words name. In free text, `u` and `beta` may be anything."""
    names = [words.split(" ", skipped)[-1] for skipped in range(words.count(" ") + 1)]
    names = [name for name in names if name not in ("u", "beta", "head", "velocity")]
    return next((f for name in names for f in _CONDITIONS if is_header(name, [f], {})), "")
