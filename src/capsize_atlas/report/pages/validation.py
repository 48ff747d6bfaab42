"""The page that sets the papers' figures beside those that this installation computes."""

from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.report.markup import Cell, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.risk.reproductions import Reproduction, comparisons


def write_validation_page(folder: PageFolder) -> list[str]:
    """Gives the titles of the tables that are not reproduced."""
    found = comparisons()
    differing = [each.title for each in found.values() if not each.agrees]
    Page(folder, "validation.md", "Validation", notional=False).write(
        "validation.md.j2",
        comparisons=list(found.values()),
        differing=differing,
        tables={name: _table(each) for name, each in found.items()},
    )
    return differing


def _table(comparison: Reproduction) -> Markup:
    rows = [
        [
            label,
            numbers.scientific(printed, 4 if printed >= 10 else comparison.digits),
            numbers.scientific(computed, 4 if printed >= 10 else 3),
            Cell(
                numbers.number(100 * difference, 1, "%"),
                "" if abs(difference) <= comparison.tolerance else "fail",
            ),
        ]
        for (label, printed, computed), difference in zip(
            comparison.rows, comparison.differences, strict=True
        )
    ]
    return table(["", "Published", "Computed", "Difference"], rows, numeric=[1, 2, 3])
