"""Reads a data file exactly as it is written, and replaces it atomically in the same encoding and line ends."""

from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import NamedTuple

from zanim.syntax.decoding import decode_file
from zanim.syntax.diagnostics import Diagnostic, UnreadableError
from zanim.syntax.source import Source


class TextFile(NamedTuple):
    source: Source
    encoding: str = "utf-8"
    line_end: str = "\n"


def read_text_file(path: Path) -> TextFile:
    text, encoding = decode_file(path)
    line_end = "\r\n" if "\r\n" in text else "\n"
    return TextFile(Source(str(path), text.replace("\r\n", "\n").replace("\r", "\n")), encoding, line_end)


def write_text_file(path: Path, text: str, like: TextFile | None = None) -> None:
    """Either the whole text is written or the file is left as it was."""
    encoding, line_end = (like.encoding, like.line_end) if like else ("utf-8", "\n")
    text = text.replace("\n", line_end)
    try:
        data = text.encode(encoding)
    except UnicodeEncodeError:
        data = text.encode("utf-8")
    try:
        _replace(path, data)
    except OSError as trouble:
        message = f"cannot write {path}: {trouble.strerror}"
        raise UnreadableError([Diagnostic("unwritable", message, None)]) from None


def _replace(path: Path, data: bytes) -> None:
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.draft")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
