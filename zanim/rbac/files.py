"""Reads a data file exactly as it is written, and replaces it atomically in the same encoding and line ends."""

from __future__ import annotations

import io
import re
import sys
from pathlib import Path
from typing import NamedTuple

from zanim.syntax.decoding import decode_file
from zanim.syntax.diagnostics import Diagnostic, cannot_start
from zanim.syntax.replacing import write_atomically
from zanim.syntax.source import Source, Span


class TextFile(NamedTuple):
    source: Source
    encoding: str = "utf-8"
    line_end: str = "\n"

    def doubts(self) -> list[Diagnostic]:
        """A file that is not Unicode does not say what its code page is, so the guess is shown."""
        guessed = None if self.encoding.startswith("utf") else re.search(r"\w*[^\0-\x7f]\w*", self.source.text)
        if not guessed:
            return []
        message = f"this file is not UTF-8, and is read as Western European: {guessed[0]}"
        note = "if that is wrong, save it as UTF-8"
        return [Diagnostic("guessed-encoding", message, Span(self.source, *guessed.span()), (), (note,), "warning")]


def read_text_file(path: Path) -> TextFile:
    text, encoding = decode_file(path)
    line_end = "\r\n" if "\r\n" in text else "\n"
    return TextFile(Source(str(path), text.replace("\r\n", "\n").replace("\r", "\n")), encoding, line_end)


def write_standard_output(text: str) -> None:
    """As UTF-8 whatever the locale, since the text is bound for a file."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)


def write_text_file(path: Path, text: str, like: TextFile | None = None) -> None:
    """Either the whole text is written or the file is left as it was."""
    encoding, line_end = (like.encoding, like.line_end) if like else ("utf-8", "\n")
    text = text.replace("\n", line_end)
    try:
        data = text.encode(encoding)
    except UnicodeEncodeError:
        data = text.encode("utf-8")
    try:
        write_atomically(path, data)
    except OSError as trouble:
        message = f"cannot write {path}: {trouble.strerror}"
        raise cannot_start("unwritable", message) from None
