"""Snakemake, run in this process for the `build` command."""

import contextlib
import io
import logging
import os
import platform
import sys
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TextIO

import yaml

from capsize_atlas.build.tasks import FAILED, REFUSED
from capsize_atlas.build.workers import collect_sparingly, dismiss
from capsize_atlas.core import layout, resources
from capsize_atlas.core.problems import InputError, Problem

LOG = layout.LOGS / "build.log"

OnFinish = Callable[[list[str]], None]  # takes a job's outputs


@dataclass(frozen=True)
class BuildOutcome:
    succeeded: bool
    refusals: list[str]  # what jobs found wrong with the input
    failures: list[str]  # each other cause, once


class _Watch(logging.Filter):
    """Notes the logs of the jobs that fail, and tells of each that finishes."""

    def __init__(self, terminal: TextIO | None, on_finish: OnFinish | None) -> None:
        super().__init__()
        self.failed_logs: list[str] = []
        self._terminal, self._on_finish = terminal, on_finish
        self._outputs: dict[int, list[str]] = {}
        self._titles: dict[int, str] = {}
        self._finished = ""

    def filter(self, record: logging.LogRecord) -> bool:
        facts = vars(record)
        match str(facts.get("event")):
            case "job_info":
                subject = ", ".join(dict(facts["wildcards"]).values())
                self._titles[facts["jobid"]] = f"{facts['rule_name']} {subject}".strip()
                self._outputs[facts["jobid"]] = list(map(str, facts.get("output") or []))
            case "job_error":
                self.failed_logs += map(str, facts.get("log") or [])
            case "job_finished":
                self._finished = self._titles.get(facts["job_id"], "")
                if self._on_finish:
                    self._on_finish(self._outputs.get(facts["job_id"], []))
            case "progress" if self._terminal:
                line = f"[{facts['done']}/{facts['total']}] {self._finished}"
                print(line, file=self._terminal, flush=True)
        return True


def run_snakemake(
    folder: Path,
    target: str,
    cores: int | None,
    extra: Sequence[str],
    *,
    on_finish: OnFinish | None = None,
    snakefile: Path = resources.SNAKEFILE,
    log: Path = LOG,
) -> BuildOutcome:
    """Build `target`. Snakemake's own words go to the log, unless the user gave it arguments.

    A line is printed for each job that finishes, unless `on_finish` is to be told instead.
    """
    collect_sparingly()
    _find_a_cache(folder)
    arguments = [*_arguments(snakefile), "--directory", str(folder), "--cores", str(cores or "all")]
    watch = _Watch(None if extra or on_finish else sys.stderr, on_finish)
    with contextlib.ExitStack() as stack:
        logging.getLogger("snakemake.logging").addFilter(watch)
        stack.callback(logging.getLogger("snakemake.logging").removeFilter, watch)
        if not extra:
            (folder / log).parent.mkdir(parents=True, exist_ok=True)
            stream = stack.enter_context((folder / log).open("w", encoding="utf-8", buffering=1))
            stack.enter_context(contextlib.redirect_stdout(stream))
            stack.enter_context(contextlib.redirect_stderr(stream))
            print(f"Started {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} on {platform.node()}")
        succeeded = _snakemake([*arguments, *extra], target)
    if succeeded:
        return BuildOutcome(True, [], [])
    return failure(folder, watch.failed_logs, quiet=not extra, own_log=log)


def failure(folder: Path, logs: Sequence[str], quiet: bool, own_log: Path = LOG) -> BuildOutcome:
    """Each distinct cause in the jobs' logs; or if none has one, all that Snakemake said."""
    paths = [folder / log for log in logs if (folder / log).is_file()]
    texts = {path: path.read_text(encoding="utf-8", errors="replace") for path in paths}
    refusals = {text.partition(REFUSED)[2].strip() for text in texts.values()} - {""}
    causes = {text.partition(FAILED)[2].strip(): path for path, text in texts.items()}
    failures = [f"{cause}\nThe job's log is at {path}" for cause, path in causes.items() if cause]
    if quiet and not failures:
        said = (folder / own_log).read_text(encoding="utf-8", errors="replace")
        failures = [f"{said}The log is at {folder / own_log}"]
    return BuildOutcome(False, sorted(refusals), failures)


def overrides_in(extra: Sequence[str]) -> tuple[list[Path], dict[str, object]]:
    """The `--configfile` and `--config` among Snakemake's arguments."""
    from snakemake.cli import parse_config

    _, parsed = _parse([*_arguments(resources.SNAKEFILE), *extra])
    try:
        return list(parsed.configfile or []), dict(parse_config(parsed.config))
    except ValueError as error:
        raise InputError(Problem("--config", None, str(error))) from None


def with_profile(profile: Path, extra: Sequence[str]) -> list[str]:
    """Snakemake would replace all of a profile's default resources with any that are given."""
    arguments = ["--profile", str(profile), *extra]
    defaults = yaml.safe_load((profile / "profile.yaml").read_bytes())["default-resources"]
    stated = [f"{name}={value}" for name, value in defaults.items()]
    for place, argument in reversed(list(enumerate(arguments))):
        option, _, first = argument.partition("=")
        if option in ("--default-resources", "--default-res"):
            arguments[place : place + 1] = [option, *stated, *filter(None, [first])]
    return arguments


def _arguments(snakefile: Path) -> list[str]:
    return ["--snakefile", str(snakefile), "--workflow-profile", str(resources.DEFAULT_PROFILE)]


def _find_a_cache(folder: Path) -> None:
    """Snakemake and Matplotlib keep caches in the home folder, which a service may not have."""
    if sys.platform == "win32":
        return
    home = os.path.expanduser("~")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or f"{home}/.cache")
    with contextlib.suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
    if not all(os.path.isdir(each) and os.access(each, os.W_OK) for each in (home, cache)):
        own = str(folder / ".snakemake" / "cache")
        os.environ.update(XDG_CACHE_HOME=own, MPLCONFIGDIR=own)


def _parse(arguments: list[str]) -> tuple[Any, Any]:
    """Snakemake exits 1 for a profile that it cannot find, and prints why on standard output."""
    from snakemake.cli import parse_args

    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            return parse_args(arguments)  # type: ignore[no-any-return]
    except SystemExit as stop:
        if not stop.code:  # --help
            print(said.getvalue(), end="")
            raise
        cause = said.getvalue().strip().rpartition("\nsnakemake: error: ")[2]
        raise InputError(Problem("", None, f"Snakemake refuses its arguments. {cause}")) from None


def _snakemake(arguments: list[str], target: str) -> bool:
    from snakemake.cli import args_to_api

    parser, parsed = _parse(arguments)
    parsed.targets = parsed.targets or [target]
    earlier = set(threading.enumerate())
    try:
        return bool(args_to_api(parsed, parser))
    finally:
        dismiss()
        # Its scheduler leaves timers running, which would hold up the exit by a second.
        for thread in set(threading.enumerate()) - earlier:
            if isinstance(thread, threading.Timer):
                thread.cancel()
