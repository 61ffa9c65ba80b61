"""The `zanim` command: choose a subcommand, and end without a traceback whatever happens."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from zanim.runtime.budget import RECURSION_LIMIT
from zanim.syntax.diagnostics import Diagnostic, UnreadableError, ZanimError

# Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> int`.
SUBCOMMANDS = {
    "run": "Play scenarios",
    "check": "Parse and type-check a specification",
    "explore": "Model-check a specification from its initial states",
    "convert": "Rewrite a specification in another markup",
    "examples": "List, or copy out, the bundled specifications and scenarios",
    "generate": "Write the Z for a class diagram and its access policy",
    "policy": "Audit, question, repair or import an RBAC policy",
}

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit status: 0 if everything held, 1 if not, 2 if the command could not start, 3 if undecided."""
    _prepare_process()
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0 if stop.code is None else 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except ZanimError as mistake:
        _complain(*mistake.diagnostics)
        return 2 if isinstance(mistake, UnreadableError) else 1
    except OSError as failure:
        where = f"{failure.filename}: " if failure.filename else ""
        _complain(Diagnostic("io", f"{where}{failure.strerror or failure}", None))
        _discard_output_if_stuck()
        return 2
    except Exception as fault:
        if os.environ.get("ZANIM_TRACEBACK"):
            raise
        from zanim.scenarios.interpreter import internal_error

        _complain(internal_error(fault))
        return 1
    return status


def _dispatch(words: list[str]) -> int:
    if words and words[0] in SUBCOMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(f"zanim {name}", description=f"{SUBCOMMANDS[name]}.")
    else:
        name, parser = "default", _top_parser()
    module = import_module(f"zanim.cli.{name}")
    module.add_arguments(parser)
    nested = any(action.nargs == argparse.PARSER for action in parser._actions)
    status: int = module.run(parser.parse_args(words) if nested else parser.parse_intermixed_args(words))
    return status


def _top_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  zanim {name:<10} {summary}" for name, summary in SUBCOMMANDS.items())
    return argparse.ArgumentParser(
        "zanim",
        description="Animate a Z specification at a prompt, or play the commands piped in.",
        epilog=f"other commands (each takes --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _prepare_process() -> None:
    # Syntax trees and states are large and hold few cycles, so frequent collections would cost more than they free.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.setrecursionlimit(RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _complain(*diagnostics: Diagnostic) -> None:
    from zanim.reports.text import show_diagnostics

    show_diagnostics(diagnostics, sys.stderr)


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _discard_output_if_stuck() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
