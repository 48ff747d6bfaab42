"""Pieces of pages. A `str` is text and is escaped wherever it goes; a `Markup` is ours."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from latex2mathml.converter import convert
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED

EXAMPLE_MARK = "Example, not for navigation"
SEARCHED_ROWS = 12  # longer tables would swamp the search index

# What means something to HTML or Markdown anywhere, then what does so only at the start of a line.
_SPECIAL = re.compile(r"""[&<>"'\\`*_{}\[\]|#$!~^]|^[-+=:?]|(?<=\d)\.(?= )""")
_BREAKS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029\ufffe\uffff]+")
_SIGNS = {PASS: "✓", UNDETERMINED: "?", FAIL: "✕"}


def one_line(text: str) -> str:
    """The text with each run of line breaks and control characters made a space."""
    return _BREAKS.sub(" ", text)


def escape(value: object) -> Markup:
    """The value as text that is inert in Markdown, in HTML and in a quoted attribute."""
    if isinstance(value, Markup):
        return value
    shown = numbers.UNKNOWN if value is None or value != value else one_line(str(value))
    return Markup(_SPECIAL.sub(lambda found: f"&#{ord(found[0])};", shown))


def html(pattern: str, *values: object) -> Markup:
    """Our own HTML, with each `{}` filled by an escaped value."""
    return Markup(pattern.format(*map(escape, values)))


def joined(values: Iterable[object], separator: str = ", ") -> Markup:
    return Markup(separator.join(map(escape, values)))


def code(value: object) -> Markup:
    """For a user's file name or setting. Markdown's backticks would show the escapes."""
    return html("<code>{}</code>", value)


def badge(verdict: str, text: str = "") -> Markup:
    """A verdict, told by sign and word as well as by colour."""
    return html(
        '<span class="verdict {}"><span aria-hidden="true">{}</span>&nbsp;{}</span>',
        verdict,
        _SIGNS[verdict],
        text or verdict.capitalize(),
    )


def estimate(value: float | None, low: float | None, high: float | None) -> Markup:
    """A best estimate with its interval in smaller type."""
    best, bounds = numbers.scientific(value), numbers.interval(low, high)
    if best == bounds:
        return escape(best)
    return html('{} <small class="bounds">({})</small>', best, bounds)


@dataclass(frozen=True)
class Cell:
    """A table cell with a look: pass, undetermined, fail, unknown or muted."""

    content: object
    look: str = ""
    hint: str = ""  # shown on pointing


def table(
    head: Sequence[object],
    rows: Iterable[Sequence[object]],
    caption: object = "",
    numeric: Collection[int] = (),
) -> Markup:
    """A table that scrolls on a phone. The columns in `numeric` are set to the right."""
    body = [_row(row, numeric) for row in rows]
    heads = (_cell('th scope="col"', name, column in numeric) for column, name in enumerate(head))
    return html(
        '<div class="table" tabindex="0"{}><table class="data">{}'
        "<thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>",
        " data-search-exclude" if len(body) > SEARCHED_ROWS else "",
        html("<caption>{}</caption>", caption) if caption else "",
        joined(heads, " "),
        joined(body, "\n"),
    )


def math(latex: str) -> Markup:
    """Our own LaTeX as MathML within a line, which browsers draw with no script or network."""
    return Markup(convert(latex))


def equation(latex: str) -> Markup:
    """Our own LaTeX as MathML on a line of its own."""
    mathml = Markup(convert(latex, display="block"))
    return html('<div class="equation" tabindex="0" data-search-exclude>{}</div>', mathml)


def _row(cells: Sequence[object], numeric: Collection[int]) -> Markup:
    drawn = (_cell("td", cell, column in numeric) for column, cell in enumerate(cells))
    return html("<tr>{}</tr>", joined(drawn, " "))


def _cell(tag: str, value: object, numeric: bool) -> Markup:
    cell = value if isinstance(value, Cell) else Cell(value)
    looks = f"{'number' * numeric} {cell.look}".strip()
    attributes = (("class", looks), ("title", cell.hint))
    stated = joined((html(' {}="{}"', name, text) for name, text in attributes if text), "")
    return html("<{}{}>{}</{}>", Markup(tag), stated, cell.content, tag[:2])
