"""`zanim [SPEC...]`: the prompt or, with standard input piped, a Jaza script."""

from __future__ import annotations

import argparse
import codecs
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from zanim.animation.library import locate
from zanim.checker.wording import nearest
from zanim.cli.run import EXIT_STATUS, new_session, report_on
from zanim.reports.text import show
from zanim.reports.transcript import TextReport
from zanim.scenarios.playing import SUFFIXES, play
from zanim.scenarios.scripts import Script
from zanim.scenarios.specifying import load_paths
from zanim.syntax.decoding import decode, normalise
from zanim.syntax.diagnostics import cannot_start

_STANDARD_INPUT = "<stdin>"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("specs", nargs="*", metavar="SPEC", help="a file of Z, or the name of a bundled one")
    parser.add_argument("--version", action="store_true", help="show the version and exit")


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        print(f"zanim {_version()}")
        return 0
    paths = [_specification(name) for name in arguments.specs]
    if sys.stdin is not None and sys.stdin.isatty():
        from zanim.repl import prompt

        return prompt.run(paths)
    session = new_session()
    show(load_paths(session, paths), sys.stdout, sys.stderr)
    events = play(session, Script(_STANDARD_INPUT, _piped_lines()), is_test=False)
    return EXIT_STATUS[
        report_on(_STANDARD_INPUT, session, events, [TextReport(sys.stdout, sys.stderr, verdicts=False)])
    ]


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("zanim")
    except PackageNotFoundError:
        return "(not installed)"


def _specification(name: str) -> Path:
    from zanim.cli.main import SUBCOMMANDS

    path = locate(name, Path())
    if path.suffix.lower() in SUFFIXES:
        message, notes = f"{name} is a scenario, not a specification", [f"to play it: zanim run {name}"]
    elif not path.exists():
        close = nearest(name, SUBCOMMANDS)
        message, notes = f"cannot read {name}: no such file", [f"did you mean `zanim {close}`?"] if close else []
    else:
        return path
    raise cannot_start("unreadable", message, *notes)


def _piped_lines() -> Iterator[str]:
    """Each line as soon as it arrives, so that another program can hold a conversation."""
    if sys.stdin is None:
        return
    if not isinstance(sys.stdin, io.TextIOWrapper):
        yield from normalise(sys.stdin.read()).split("\n")
        return
    for data in sys.stdin.buffer:
        if b"\0" in data or data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            data += sys.stdin.buffer.read()  # UTF-16 cannot be cut at a newline byte
        yield from normalise(decode(data)).removesuffix("\n").split("\n")
