"""Where the pages about one subject are written."""

from dataclasses import dataclass
from pathlib import Path

from capsize_atlas.study.subject import Subject


@dataclass
class PageFolder(Subject):
    pages: Path  # stands for the root of the site's source

    def page(self, name: str) -> Path:
        """Where to write the Markdown page or other file that is `name` in the site's source."""
        path = self.pages / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path
