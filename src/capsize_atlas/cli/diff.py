"""`capsize-atlas diff`."""

from pathlib import Path
from typing import Annotated

import typer


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier release, study or atlas.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    json: Annotated[bool, typer.Option("--json", help="Print every change, as JSON.")] = False,
) -> None:
    """Say which limits, verdicts, inputs and settings differ between two releases or atlases."""
    from capsize_atlas.audit.changes import compare_editions
    from capsize_atlas.audit.edition import open_edition
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.report.changes import changes_in_words

    changes = compare_editions(open_edition(old), open_edition(new))
    print(to_json(changes) if json else "\n".join(changes_in_words(changes)))
