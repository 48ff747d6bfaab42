"""A script: run a command, and end it with all that it started once standard input closes.

The job holds the other end of that pipe, and the system closes it however the job dies. So no
simulator outlives its campaign, even one that is killed outright.

    python guard.py STATUS_FILE PROGRAM ARGUMENT...
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress


def end_family(command: "subprocess.Popen[bytes]") -> None:
    if command.poll() is None:
        import psutil  # for those that left its process group, and for Windows

        with suppress(psutil.Error):
            head = psutil.Process(command.pid)
            for process in [head, *head.children(recursive=True)]:
                with suppress(psutil.Error):
                    process.kill()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(command.pid, signal.SIGKILL)


def guard(arguments: list[str]) -> str:
    """The command's exit status, or why it could not start."""
    try:
        command = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, start_new_session=True)
    except OSError as error:
        return error.strerror or str(error)
    over = threading.Event()

    def watch(wait: Callable[[], object]) -> None:
        wait()
        over.set()

    signal.signal(signal.SIGTERM, lambda number, frame: over.set())
    for wait in (command.wait, lambda: os.read(0, 1)):
        threading.Thread(target=watch, args=[wait], daemon=True).start()
    over.wait()
    end_family(command)
    return str(command.wait())


if __name__ == "__main__":
    status = guard(sys.argv[2:])
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        file.write(status)
