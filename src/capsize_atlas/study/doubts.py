"""Doubts that a study accepts, each with its reason."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Annotated

from pydantic import StringConstraints

from capsize_atlas.core.problems import Problem
from capsize_atlas.study.section import Section, StudyPath

Stated = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]

_WORKSHEET = re.compile(r" \[[^\[\]]*\]$")


class AcceptedDoubt(Section):
    """A doubt about a file that is right as it was read."""

    doubt: Stated
    """The doubt's name, as `check` prints it: `speed-unit`."""
    file: StudyPath
    """The file that it names, or a pattern in which `*` stands for anything."""
    reason: Stated
    """Why the reading is right. It goes into the atlas, the manifest and the site."""

    def covers(self, problem: Problem) -> bool:
        pattern = self.file.replace("\\", "/").removeprefix("./")
        files = (problem.file, _WORKSHEET.sub("", problem.file))
        return problem.doubt == self.doubt and any(
            file == pattern or fnmatchcase(file, pattern) for file in files
        )


def with_reasons(problems: Iterable[Problem], accepted: Sequence[AcceptedDoubt]) -> list[Problem]:
    """The problems, with its reason on each doubt that the study accepts."""

    def judged(problem: Problem) -> Problem:
        reason = next((each.reason for each in accepted if each.covers(problem)), None)
        return replace(problem, accepted=reason) if reason and problem.is_open_doubt else problem

    return list(map(judged, problems))
