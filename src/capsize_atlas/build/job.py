"""What a stage is given."""

from dataclasses import dataclass, field
from pathlib import Path

from capsize_atlas.core import layout
from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.sources import Sources
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.study.doubts import with_reasons


@dataclass
class Job(PageFolder):
    """One run of a rule.

    A job is redone when anything that it could see has changed, so it must see nothing else:
    settings come from `study`, users' files through `sources`, and other jobs' results through
    `product`.
    """

    inputs: list[Path]  # the products that the rule declares, from the study's folder
    sources: Sources
    out: Path  # an empty folder, which becomes the product if the stage returns
    threads: int = 1
    warnings: list[Problem] = field(default_factory=list)
    seeds: dict[str, int] = field(default_factory=dict)

    pages: Path = field(init=False)

    def __post_init__(self) -> None:
        self.pages = self.out / layout.PAGES

    def product(self, kind: str, *names: str) -> Path:
        """The folder of an input. With no names: the one for this job's subject, ship or study."""
        subjects = [names] if names else [self.full_name, self.full_name[:1], ()]
        for subject in subjects:
            if (path := layout.product_path(kind, *subject)) in self.inputs:
                return self.sources.folder / path
        raise LookupError(f"the rule has no input of kind {kind} for {names or self.full_name}")

    def products(self, kind: str = "") -> list[Path]:
        """The folders of all inputs, or of those of one kind, in the rule's order."""
        root = layout.WORK / kind
        return [self.sources.folder / path for path in self.inputs if path.is_relative_to(root)]

    def warn(self, *problems: Problem) -> None:
        """Send warnings to the terminal, the manifest and the site."""
        doubted = any(problem.doubt for problem in problems)
        self.warnings += with_reasons(problems, self.study.accepted_doubts if doubted else [])

    def published(self, name: str) -> Path:
        """Where to write the file that is to become `results/<name>`."""
        return _with_parents(self.out / layout.PUBLISH / name)


def _with_parents(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
