"""A job's warning, as it reaches the atlas, the pages and the manifest."""

from pydantic import BaseModel

from capsize_atlas.core.problems import Problem


class Notice(BaseModel):
    """A warning, and what it is about."""

    ship: str | None = None
    loading: str | None = None
    buoy: str | None = None
    rule: str
    problem: Problem
