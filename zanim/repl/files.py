"""The files that a command could be given."""

from __future__ import annotations

import os
from collections.abc import Iterator

from zanim.scenarios.playing import SUFFIXES
from zanim.syntax.bundled import SPECIFICATION_SUFFIXES, bundled_folder, find_bundled


def file_names(command: str, typed: str) -> Iterator[tuple[str, str]]:
    """What lies in the folder that `typed` points into, each with a remark.

    Files of the kind that the command wants come alone. Bundled ones, and then all others, are the fallback.
    """
    suffixes = SPECIFICATION_SUFFIXES if command == "load" else SUFFIXES
    nearby = [name for name in _listing(typed) if name.casefold().startswith(typed.casefold())]
    suitable = [(name, "") for name in nearby if name.lower().endswith(("/", *suffixes))]
    if not suitable and command == "load":
        suitable = [(name, "bundled") for name in _bundled() if name.startswith(typed)]
    yield from suitable or ((name, "") for name in nearby if command != "save")


def _listing(typed: str) -> list[str]:
    start = os.path.basename(typed)
    folder = typed.removesuffix(start)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            shown = (entry for entry in entries if start.startswith(".") or not entry.name.startswith("."))
            return sorted(folder + entry.name + "/" * os.path.isdir(entry) for entry in shown)
    except (OSError, ValueError):
        return []


def _bundled() -> Iterator[str]:
    root = bundled_folder("specs")
    for path in sorted(root.rglob("*")):
        if path.suffix in SPECIFICATION_SUFFIXES:
            is_namesake = path.stem == path.parent.name and find_bundled(path.stem) == path
            yield path.stem if is_namesake else path.relative_to(root).with_suffix("").as_posix()
