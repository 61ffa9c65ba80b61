"""Text that is safe inside DOT, and DOT drawn as SVG by Graphviz, where that is installed."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Sequence
from html import escape

from zanim.syntax.diagnostics import Diagnostic, UnreadableError, error

FONT = "Helvetica,Arial,sans-serif"
_SECONDS = 60
_LONGEST = 48
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def label_text(text: str, longest: int = _LONGEST) -> str:
    """One line of an HTML-like label. Graphviz reads `\\N` and the like even there, and rejects empty text."""
    line = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return escape(_UNPRINTABLE.sub("\ufffd", line)).replace("\\", "\\\\") or " "


def require_graphviz() -> str:
    """The path of `dot`."""
    program = shutil.which("dot")
    if program is None:
        message = "drawing needs Graphviz, and its `dot` is not on the PATH"
        raise UnreadableError(
            [Diagnostic("no-graphviz", message, None, notes=("a .dot file can be written without it",))]
        )
    return program


def drawn(graphs: Sequence[str]) -> list[str]:
    """An SVG document for each graph, from one run of `dot`. Raises `ZanimError` if they cannot be had."""
    if not graphs:
        return []
    program = require_graphviz()
    try:
        run = subprocess.run([program, "-Tsvg"], input="".join(graphs).encode(), capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise error("graphviz", f"Graphviz had not finished drawing after {_SECONDS} s") from None
    except OSError as failure:
        raise error("graphviz", f"Graphviz could not be run: {failure.strerror}") from None
    pictures = re.findall(r"<svg\b.*?</svg>", run.stdout.decode(errors="replace"), re.DOTALL)
    if len(pictures) != len(graphs):
        reason = run.stderr.decode(errors="replace").strip().partition("\n")[0] or f"exit status {run.returncode}"
        raise error("graphviz", f"Graphviz failed: {reason}")
    return [f"{picture}\n" for picture in pictures]
