"""Running the user's command, with no shell."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import IO

from capsize_atlas.core.threads import thread_limits
from capsize_atlas.study.campaign import OUTPUT, REQUEST, Campaign

_GUARD = Path(__file__).with_name("guard.py")


class CannotStart(Exception):
    """No fault of any run."""


class CommandFailed(Exception):
    pass


def arguments_of(command: list[str], folder: Path, request: Path, output: Path) -> list[str]:
    paths = {REQUEST: str(request), OUTPUT: str(output)}
    fields = re.compile("|".join(map(re.escape, paths)))
    rest = (fields.sub(lambda found: paths[found[0]], word) for word in command[1:])
    return [program_of(command[0], folder), *rest]


def program_of(name: str, folder: Path) -> str:
    """`python` is this one, whose environment need not be activated."""
    if name == "python":
        return sys.executable
    if not os.path.dirname(name) and (found := shutil.which(name)):
        return os.path.abspath(found)
    own = folder / os.path.expanduser(name)
    return shutil.which(str(own)) or str(own) if os.path.dirname(name) or own.exists() else name


def run_command(
    campaign: Campaign, folder: Path, request: Path, output: Path, log: IO[str]
) -> None:
    """Run it in the study's `folder`, with all that it prints in `log`."""
    arguments = arguments_of(campaign.command or [], folder, request, output)
    status_file = request.with_name("status")
    print(f"Running {arguments} in {folder}", file=log, flush=True)
    with subprocess.Popen(
        [sys.executable, "-P", str(_GUARD), str(status_file), *arguments],
        cwd=folder,
        env=os.environ | thread_limits(campaign.threads),
        stdin=subprocess.PIPE,
        stdout=log,
        stderr=log,
        start_new_session=True,  # Ctrl-C is for the campaign, and must not pass for a crash
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as guard:
        try:
            guard.wait(campaign.timeout)
        except subprocess.TimeoutExpired:  # leaving the block closes the pipe
            cause = f"The command was stopped after its timeout of {campaign.timeout:g} s."
            raise CommandFailed(cause) from None
    if not status_file.exists():
        raise CommandFailed("The command was killed.")
    status = status_file.read_text(encoding="utf-8")
    if not status.lstrip("-").isdigit():
        raise CannotStart(f"{arguments[0]} cannot be run: {status}.")
    if int(status) < 0:
        raise CommandFailed(f"The command was ended by signal {-int(status)}.")
    if int(status):
        raise CommandFailed(f"The command exited with status {status}.")
