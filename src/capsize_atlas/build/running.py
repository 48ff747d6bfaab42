"""Snakemake, run in this process for the `build` command."""

import contextlib
import logging
import platform
import re
import sys
import threading
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TextIO

from capsize_atlas.core import layout, resources

LOG = layout.LOGS / "build.log"


class _Progress(logging.Filter):
    """Prints one line for each job that Snakemake reports as finished."""

    def __init__(self, terminal: TextIO) -> None:
        super().__init__()
        self._terminal = terminal
        self._titles: dict[int, str] = {}
        self._finished = ""

    def filter(self, record: logging.LogRecord) -> bool:
        facts = vars(record)
        match str(facts.get("event")):
            case "job_info":
                subject = ", ".join(dict(facts["wildcards"]).values())
                self._titles[facts["jobid"]] = f"{facts['rule_name']} {subject}".strip()
            case "job_finished":
                self._finished = self._titles.get(facts["job_id"], "")
            case "progress":
                line = f"[{facts['done']}/{facts['total']}] {self._finished}"
                print(line, file=self._terminal, flush=True)
        return True


def run_snakemake(folder: Path, target: str, cores: int | None, extra: Sequence[str]) -> bool:
    """Build `target`. Snakemake's own words go to the log, unless the user gave it arguments."""
    arguments = [
        *("--snakefile", str(resources.SNAKEFILE)),
        *("--directory", str(folder)),
        *("--workflow-profile", str(resources.DEFAULT_PROFILE)),
        *("--cores", str(cores or "all")),
        *extra,
    ]
    if extra:
        return _snakemake(arguments, target)
    (folder / LOG).parent.mkdir(exist_ok=True)
    logging.getLogger("snakemake.logging").addFilter(_Progress(sys.stderr))
    with (
        (folder / LOG).open("w", encoding="utf-8", buffering=1) as log,
        contextlib.redirect_stdout(log),
        contextlib.redirect_stderr(log),
    ):
        print(f"Started {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} on {platform.node()}")
        return _snakemake(arguments, target)


def account_of_failure(folder: Path) -> str:
    """Each distinct traceback of a worker, or if there is none, the whole log."""
    log = (folder / LOG).read_text(encoding="utf-8")
    tracebacks = re.findall(r'^"""\n(Traceback.*?)^"""$', log, re.DOTALL | re.MULTILINE)
    return "\n".join([*dict.fromkeys(tracebacks or [log]), f"The log is at {folder / LOG}"])


def _snakemake(arguments: list[str], target: str) -> bool:
    from snakemake.cli import args_to_api, parse_args

    parser, parsed = parse_args(arguments)
    parsed.targets = parsed.targets or [target]
    earlier = set(threading.enumerate())
    try:
        return bool(args_to_api(parsed, parser))
    finally:
        # Its scheduler leaves timers running, which would hold up the exit by a second.
        for thread in set(threading.enumerate()) - earlier:
            if isinstance(thread, threading.Timer):
                thread.cancel()
