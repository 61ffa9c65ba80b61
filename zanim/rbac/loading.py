"""Loads a policy for questions, audit and repair, with its diagram if it has one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from zanim.rbac.files import TextFile, read_text_file
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.catalogue import Catalogue
from zanim.rbac.policy.model import Policy
from zanim.rbac.policy.reading import parse_policy
from zanim.rbac.policy.rights import Rights
from zanim.rbac.reporting import show_diagnostics
from zanim.syntax.diagnostics import Diagnostic, UnreadableError

if TYPE_CHECKING:
    from zanim.rbac.generation import SecuredApplication


def read_policy(path: Path) -> tuple[Policy, TextFile]:
    file = read_text_file(path)
    show_diagnostics(file.doubts())
    return parse_policy(file.source, path), file


def diagram_of(policy: Policy) -> Path | None:
    """The diagram that the policy names, or else the one of the same name beside it."""
    if policy.diagram is None:
        beside = policy.path.with_suffix(".puml")
        return beside if beside.is_file() else None
    path = policy.path.parent / policy.diagram
    if not path.is_file():
        raise UnreadableError([Diagnostic("unreadable", f"there is no file {path}", policy.places.value("diagram"))])
    return path


def load_application(policy: Policy, diagram: Path) -> SecuredApplication:
    from zanim.rbac.diagram.reading import read_diagram
    from zanim.rbac.generation import SecuredApplication

    mistakes = Mistakes()
    return SecuredApplication(read_diagram(diagram, mistakes), policy, mistakes)


def load_rights(policy: Policy, diagram: Path | None) -> Rights:
    """With a diagram the constraints are type-checked, and without one they are only parsed."""
    if diagram is not None:
        return load_application(policy, diagram).rights
    mistakes = Mistakes()
    constrained = [name for name, permission in policy.permissions.items() if permission.constraint]
    # Hand-written Z may define operators that the constraints use.
    if constrained and not policy.specifications:
        from zanim.rbac.writing.constraints import Constraint

        for name in constrained:
            Constraint(policy, name, mistakes)
        mistakes.raise_errors()
    return Rights(policy, Catalogue(policy))
