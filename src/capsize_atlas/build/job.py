"""What a stage is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from capsize_atlas.audit.records import JobRecord, folder_of, notices_in, records_behind
from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.sources import Sources
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.study.doubts import with_reasons


@dataclass
class Job(PageFolder):
    """One run of a rule. Its `study` has only the settings in the rule's `params`.

    What a stage writes under `pages` becomes the output of that name.
    """

    inputs: Mapping[str, list[Path]]  # other jobs' outputs, by the rule's names for them
    output: Mapping[str, Path]
    scratch: Path  # an empty folder, removed afterwards
    sources: Sources  # the one door to users' files
    threads: int = 1
    overrides: Mapping[str, object] = field(default_factory=dict)  # if the rule has that param
    warnings: list[Problem] = field(default_factory=list)
    seeds: dict[str, int] = field(default_factory=dict)
    published: dict[str, str] = field(default_factory=dict)

    def input(self, name: str) -> Path:
        [path] = self.inputs[name]
        return path

    def by_subject(self, name: str) -> dict[tuple[str, ...], Path]:
        """The files of one input, by the names of the ship and loading, ship or buoy of each."""
        folders = {folder_of(self.sources.name(path)): path for path in self.inputs[name]}
        return {tuple(self.records[key].names.values()): path for key, path in folders.items()}

    def publish(self, output: str, name: str) -> None:
        """Have an output become `results/<name>`. A zip is unpacked at a name that ends in /."""
        self.published[output] = name

    def warn(self, *problems: Problem) -> None:
        """Send warnings to the terminal, the manifest and the site."""
        doubted = any(problem.doubt for problem in problems)
        self.warnings += with_reasons(problems, self.study.accepted_doubts if doubted else [])

    @cached_property
    def records(self) -> dict[str, JobRecord]:
        """Those of every job upstream of this one."""
        files = (self.sources.name(path) for paths in self.inputs.values() for path in paths)
        return records_behind(self.sources.folder, files)

    @property
    def notices(self) -> list[Problem]:
        """The warnings of every job upstream of this one."""
        return notices_in(self.records.values())
