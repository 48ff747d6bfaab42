"""The `capsize-atlas` command. Each subcommand imports its libraries only when it runs."""

import io
import sys

import typer

from capsize_atlas import __version__
from capsize_atlas.cli import (
    build,
    check,
    diff,
    guide,
    init,
    pack,
    passage,
    plan,
    simulate,
    storms,
    verify,
)
from capsize_atlas.core.problems import InputError, Problem

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

for command in (
    init.init,
    check.check,
    build.build,
    storms.storms,
    guide.guide,
    passage.passage,
    plan.plan,
    simulate.simulate,
    verify.verify,
    diff.diff,
    pack.pack,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"capsize-atlas {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Turn ship simulation archives and buoy records into capsize-probability atlases."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page has no exponents or names
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments, for_snakemake = sys.argv[1:], []
    if arguments[:1] in (["build"], ["simulate"]) and "--" in arguments:
        split = arguments.index("--")
        arguments, for_snakemake = arguments[:split], arguments[split + 1 :]
    try:
        app(arguments, prog_name="capsize-atlas", obj=for_snakemake)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.filename is None:
            raise
        print(Problem(str(error.filename), None, f"{error.strerror}."), file=sys.stderr)
        sys.exit(2)
