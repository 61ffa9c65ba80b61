"""Writes the secured version of each operation: the kernel's guard, the constraints, and the user's invariants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zanim.checker.specification import Specification
from zanim.checker.types import Type
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.spelling import identifier
from zanim.rbac.writing import latex
from zanim.rbac.writing.constraints import Constraint
from zanim.rbac.writing.framing import Block, Frame, frame
from zanim.rbac.writing.handwritten import Handwritten
from zanim.rbac.writing.instance import Instance
from zanim.rbac.writing.kernel import HIDDEN_INPUTS, kernel_names
from zanim.rbac.writing.operations import Operations
from zanim.syntax.printing import print_name

GUARD = "SecureOperation"


class Securing:
    def __init__(
        self,
        operations: Operations,
        handwritten: Handwritten,
        instance: Instance,
        specification: Specification,
        mistakes: Mistakes,
    ) -> None:
        self.operations = operations
        self.instance = instance
        self.specification = specification
        self.mistakes = mistakes
        self.blocks: Sequence[Block] = [*operations.blocks, *handwritten.invariants]
        self.generated = {operation.name: operation for operation in operations.offered}
        self.state = {name: type_ for block in self.blocks for name, type_ in self._signature(block.name).items()}
        self.guard = self._signature(GUARD)
        self.guarded: dict[Operation, str] = {}
        policy = instance.policy
        self.constraints = {
            name: Constraint(policy, name, mistakes, specification.operators)
            for name, permission in policy.permissions.items()
            if permission.constraint
        }

    def _signature(self, schema: str) -> dict[str, Type]:
        signature = self.specification.signature(schema)
        return dict(signature.fields) if signature else {}

    def paragraphs(self) -> Iterator[str]:
        names = self.operations.model.names
        for operation in self.instance.rights.catalogue.operations:
            word = identifier(operation.name)
            secured = names.claim(f"Secure{word}", of=f"the secured {word}")
            guarded = self.guarded[operation] = names.claim(f"Guarded{word}")
            yield self._guarded(guarded, operation)
            yield latex.zed(rf"{secured} \defs {guarded} \hide{latex.BREAK}({', '.join(HIDDEN_INPUTS)})")

    def _guarded(self, name: str, operation: Operation) -> str:
        signature = self._signature(operation.name)
        self._check_inputs(operation.name, signature)
        scope = {**self.state, **{f"{name}'": type_ for name, type_ in self.state.items()}, **signature, **self.guard}
        inputs = [variable for variable in signature if variable.endswith("?")]
        instance, reading = self.instance, set()
        predicates = [
            f"atm_action? = {instance.atomic[operation]}",
            f"resource? = {instance.resources[operation.resource]}",
        ]
        for permission, constraint in self.constraints.items():
            if operation in instance.rights.covered[permission]:
                constraint.check(self.specification, scope, operation.name, inputs)
                reading |= constraint.variables(self.specification)
                predicates.append(
                    rf"permission? = {latex.string(permission)} \implies{latex.BREAK}({constraint.latex()})"
                )
        inclusions, equations = self._frame(operation.name, signature, [it for it in self.state if it in reading])
        predicates += [latex.filled(equations, r" \land ")] if equations else []
        return latex.schema(name, [GUARD, print_name(operation.name, "latex"), *inclusions], predicates)

    def _check_inputs(self, operation: str, signature: dict[str, Type]) -> None:
        for name, type_ in signature.items():
            if self.guard.get(name, type_) != type_:
                paragraph = self.specification.globals[operation].paragraph
                message = f"{operation} declares {name}, which the security kernel has with another type"
                self.mistakes.error("name-clash", message, paragraph.span if paragraph else None, "rename it")

    def _frame(self, operation: str, signature: dict[str, Type], reading: list[str]) -> Frame:
        """A generated operation already keeps the diagram's invariants; a hand-written one is made to."""
        mentioned = {variable for variable in self.state if f"{variable}'" in signature} - kernel_names()[1]
        settled = mentioned | kernel_names()[1]
        if generated := self.generated.get(operation):
            return frame(
                self.blocks, generated.changing, reading=reading, settled=settled, included=self.operations.blocks
            )
        for relationship in self.operations.model.relationships:
            ends = {end.name for end in relationship.ends}
            mentioned |= ends if ends & mentioned else set()
        read_only = [variable for variable in self.state if variable in signature]
        return frame(self.blocks, mentioned, reading=[*reading, *read_only], settled=settled)
