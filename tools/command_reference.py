"""The manual's page of commands, from the Typer app."""

import html
import re

import typer
from typer.cli import get_docs_for_click

from capsize_atlas.cli import app

INTRODUCTION = """\
# Command reference

Every command and option, as `capsize-atlas COMMAND --help` gives them. `capsize-atlas --version`
prints the version. The exit statuses are under [Building](building.md).

<!-- Written by `make generate`. Edit the commands in src/capsize_atlas/cli/. -->

"""


def reference() -> str:
    command = typer.main.get_command(app)
    text = get_docs_for_click(obj=command, ctx=typer.Context(command), name="capsize-atlas")
    text = html.unescape(text[text.index("\n## ") :])
    text = re.sub(r"(\*\*Options\*\*:\n\n)?\* `--help`.*\n", "", text)
    text = text.replace("**Usage**:\n\n", "")
    return INTRODUCTION + re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"
