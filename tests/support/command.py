"""Running `capsize-atlas` as a user would, in a process of its own.

Imports are most of a short command's time. So on Linux the process is forked from a server that has
made them, and so are a build's workers. A command with an `env` starts a new interpreter.
"""

import functools
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

from capsize_atlas import stages

PRELOADED = [*stages.MODULES, "capsize_atlas.cli", "snakemake.cli", "snakemake.workflow", __name__]


def run(*arguments, cwd=None, env=None):
    words = list(map(str, arguments))
    if env is not None or sys.platform != "linux" or _environment() != _servers_environment():
        command = [sys.executable, "-m", "capsize_atlas", *words]
        return subprocess.run(
            command, cwd=cwd, env=env, capture_output=True, text=True, check=False
        )
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, "stdout"), Path(folder, "stderr")]
        context = multiprocessing.get_context("forkserver")
        process = context.Process(target=_command, args=(words, cwd or Path.cwd(), streams))
        process.start()
        process.join()
        said = [stream.read_text(encoding="utf-8") for stream in streams]
    return subprocess.CompletedProcess(words, process.exitcode, *said)


def _environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}


@functools.cache
def _servers_environment():
    from multiprocessing import forkserver

    path = os.pathsep.join([str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    with mock.patch.dict(os.environ, PYTHONPATH=path.rstrip(os.pathsep)):
        forkserver.set_forkserver_preload(PRELOADED)
        forkserver.ensure_running()
    return _environment()


def _command(words, cwd, streams):
    from multiprocessing import forkserver

    from capsize_atlas.cli import main

    for number, stream in enumerate(streams, start=1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    os.chdir(cwd)
    sys.argv = ["capsize-atlas", *words]
    # The server that this process came from serves its workers too.
    forkserver.ensure_running = forkserver._forkserver.ensure_running = lambda: None
    main()
