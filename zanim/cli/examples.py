"""`zanim examples`: list the bundled specifications and scenarios, or copy them out."""

from __future__ import annotations

import argparse
import errno
from pathlib import Path

from zanim.syntax.bundled import bundled_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="where to copy them")
    parser.add_argument("--force", action="store_true", help="overwrite files that you have changed")


def run(arguments: argparse.Namespace) -> int:
    files = _bundled_files()
    if arguments.folder is None:
        print(*(name.as_posix() for name in files), sep="\n")
        print("\n`zanim examples FOLDER` copies them out. At the prompt, `load birthday` loads one by its name.")
        return 0
    copies = {arguments.folder / name: path.read_bytes() for name, path in files.items()}
    for target, content in copies.items():
        if not arguments.force and target.exists() and target.read_bytes() != content:
            reason = "it differs from the example, so nothing was copied (--force overwrites it)"
            raise FileExistsError(errno.EEXIST, reason, str(target))
    for target, content in copies.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
    print(f"copied {len(copies)} files to {arguments.folder}; play them with: zanim run {arguments.folder}")
    return 0


def _bundled_files() -> dict[Path, Path]:
    """Each file, by its path from the folder that holds `specs` and `scenarios`."""
    folders = bundled_folder("specs"), bundled_folder("scenarios")
    return {
        path.relative_to(folder.parent): path
        for folder in folders
        for path in sorted(folder.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
