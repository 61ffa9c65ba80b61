"""What every generated operation has, and the part of the text that they share."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from zanim.rbac.writing import latex
from zanim.rbac.writing.framing import Block, frame
from zanim.rbac.writing.model import Entity, Model


class Operation(NamedTuple):
    """A top-level operation, with the resource and action that it has unless the policy says otherwise."""

    name: str
    resource: str
    action: str
    changing: frozenset[str]


class Operations:
    def __init__(self, model: Model, blocks: Sequence[Block]) -> None:
        self.model = model
        self.blocks = blocks
        self.paragraphs: list[str] = []
        self.offered: list[Operation] = []

    def offer(self, name: str, entity: Entity, action: str, changing: Collection[str]) -> str:
        """Names an operation. The name is returned, since it gives way to the kernel's, such as `AddRole`."""
        name = self.model.names.claim(name, f"{name}Object", of=f"the operation {name}")
        self.offered.append(Operation(name, entity.name, action, frozenset(changing)))
        return name

    def framed(
        self,
        name: str,
        changing: Collection[str],
        predicates: Sequence[str],
        parts: Sequence[str] = (),
        inputs: Sequence[str] = (),
    ) -> None:
        inclusions, equations = frame(self.blocks, changing)
        unchanged = [latex.filled(equations, r" \land ")] if equations else []
        self.paragraphs.append(latex.schema(name, [*parts, *inclusions, *inputs], [*predicates, *unchanged]))
