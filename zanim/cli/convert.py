"""`zanim convert`: write a specification to standard output in another markup."""

from __future__ import annotations

import argparse
import io
import os
import sys
from pathlib import Path

from zanim.syntax.converting import convert
from zanim.syntax.diagnostics import has_errors
from zanim.syntax.reading import read_file
from zanim.syntax.rendering import render


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC", type=Path, help="a specification in any markup")
    parser.add_argument("--to", required=True, choices=("latex", "unicode", "ascii"), help="the markup to write")


def run(arguments: argparse.Namespace) -> int:
    """A specification with a syntax error is not written at all, since part of its Z would be lost."""
    document = read_file(arguments.spec)
    colour = sys.stderr.isatty() and not os.environ.get("NO_COLOR")
    for diagnostic in document.diagnostics:
        print(render(diagnostic, colour), end="\n\n", file=sys.stderr)
    if has_errors(document.diagnostics):
        return 1
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The output is a file to be read again, so it is UTF-8 whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(convert(document, arguments.to))
    return 0
