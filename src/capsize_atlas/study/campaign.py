"""Settings of a campaign: the runs that `capsize-atlas simulate` plans, and how they are made."""

from typing import Annotated

from pydantic import Field, PositiveFloat, StringConstraints, field_validator

from capsize_atlas.study.reading import Reading
from capsize_atlas.study.section import Section
from capsize_atlas.study.simulation import Headings, Speeds

REQUEST, OUTPUT = "{request}", "{output}"
_EXAMPLE = f'[python, run_simulator.py, "{REQUEST}", "{OUTPUT}"]'

ResourceName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]


class Campaign(Section):
    """Runs that are planned in rounds, and made by your simulator or by the built-in one."""

    speeds: Speeds = Field(min_length=1)
    """Knots, of the first round. Later rounds may add speeds between them."""
    max_hs: float = Field(ge=1, le=30)
    """The highest significant wave height to simulate, m."""
    command: list[str] | None = None
    """Your simulator and its arguments, among them `"{request}"` and `"{output}"`. Only
    `capsize-atlas simulate` runs it. By default the built-in simulator, if the loading has
    `simulate`."""
    headings: Headings = Field([float(angle) for angle in range(0, 181, 15)], min_length=1)
    """Degrees, of the first round, in the sense of the study's `zero_heading`."""
    duration: int = Field(1800, ge=60, le=43_200)
    """The length of each run, s."""
    reading: Reading = Reading()
    """How to read the time histories that the command writes. The study's and the loading's
    `reading` are of their `archives`, and only their `no_capsize` holds here."""
    batch_size: int | None = Field(None, ge=1, le=100_000)
    """The most runs in one request. By default 50, or 2000 for the built-in simulator."""
    timeout: PositiveFloat = Field(43_200, le=10_000_000)
    """Seconds by the clock after which the command is stopped, and its batch has failed."""
    retries: int = Field(2, ge=0, le=10)
    """How often a run that has failed by itself is tried again, with the same seed."""
    threads: int = Field(1, ge=1, le=1024)
    """The cores that the command uses for one batch."""
    resources: dict[ResourceName, int | str] = {}
    """Snakemake's resources for one batch on a cluster: `{mem_mb: 4000, slurm_partition: long}`.
    `runtime` is by default a little over `timeout`."""

    @field_validator("command", mode="before")
    @classmethod
    def _is_a_list_of_words(cls, command: object) -> object:
        if isinstance(command, str):
            raise ValueError(f"no shell splits it, so give a list of arguments: {_EXAMPLE}")
        if isinstance(command, list) and any(isinstance(word, dict) for word in command):
            raise ValueError(f"an argument with braces needs quotes: {_EXAMPLE}")
        return command

    @field_validator("command")
    @classmethod
    def _names_both_files(cls, command: list[str] | None) -> list[str] | None:
        if command is None:
            return None
        for field in (REQUEST, OUTPUT):
            if not any(field in word for word in command[1:]):
                raise ValueError(f"no argument has {field}. It should be like {_EXAMPLE}")
        if not command[0].strip() or any("\0" in word for word in command):
            raise ValueError(f"it must start with a program, and hold only text: {_EXAMPLE}")
        return command
