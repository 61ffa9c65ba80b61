"""Where the specifications and scenarios that come with zanim are."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

SPECIFICATION_SUFFIXES = (".tex", ".zed", ".zed8", ".z")

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled_folder(kind: Literal["specs", "scenarios"]) -> Path:
    """A wheel carries the folder inside the package; a checkout has it beside the package."""
    packed = _PACKAGE / "bundled" / kind
    return packed if packed.is_dir() else _PACKAGE.parent / kind


def with_suffixes(path: Path) -> list[Path]:
    """The files that a name may stand for, when its suffix may have been left out."""
    return [path, *(Path(f"{path}{suffix}") for suffix in SPECIFICATION_SUFFIXES)]


def find_bundled(name: str) -> Path | None:
    """The bundled specification called `rbac/core`, say. The last parts of its path are enough if they are unique."""
    root = bundled_folder("specs")
    wanted = [path.parts for path in with_suffixes(Path(name))]
    files = [path.relative_to(root).parts for path in root.rglob("*") if path.suffix in SPECIFICATION_SUFFIXES]
    exact = [parts for parts in wanted if parts in files]
    partial = [parts for parts in files if parts[-len(wanted[0]) :] in wanted]
    if exact or len(partial) == 1:
        return root.joinpath(*(exact or partial)[0])
    return None
