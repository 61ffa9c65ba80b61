"""Reads the Z that the user wrote by hand, and sorts its schemas into operations, invariants and initial states."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence, Set

from zanim.animation.library import defined_names
from zanim.checker.mentions import subterms
from zanim.checker.specification import Specification
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.model import Policy
from zanim.rbac.writing.framing import Block
from zanim.rbac.writing.kernel import kernel_names
from zanim.rbac.writing.model import INIT
from zanim.syntax import nodes
from zanim.syntax.diagnostics import UnreadableError
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.reading import Document, read_file


def read_documents(policy: Policy) -> list[Document]:
    documents: list[Document] = []
    for name in policy.specifications:
        loaded = [file for document in documents for file in document.files]
        operators = documents[-1].operators if documents else TOOLKIT_OPERATORS
        try:
            documents.append(read_file(policy.path.parent / name, operators, loaded))
        except UnreadableError as unreadable:
            span = policy.places.value("specifications", name)
            raise UnreadableError(it._replace(span=span) for it in unreadable.diagnostics) from None
    return documents


def definitions(documents: Sequence[Document]) -> Iterator[tuple[str, nodes.Paragraph]]:
    for paragraph in (paragraph for document in documents for paragraph in document.paragraphs):
        branches = [name.text for name, _ in paragraph.branches] if isinstance(paragraph, nodes.FreeType) else []
        yield from ((name, paragraph) for name in (*defined_names(paragraph), *branches))


def check_clashes(documents: Sequence[Document], generated: Collection[str], mistakes: Mistakes) -> None:
    for name, paragraph in definitions(documents):
        if name in generated:
            span = paragraph.name.span if isinstance(paragraph, nodes.Definition) else paragraph.span
            advice = "call it InitialData, say, and Init will include it" if name == INIT else "give this another name"
            mistakes.error("name-clash", f"the generated specification already defines {name}", span, advice)


def names_in(term: nodes.Term) -> set[str]:
    found, waiting = set(), [term]
    while waiting:
        term = waiting.pop()
        if isinstance(term, nodes.Name):
            found.add(term.text)
        waiting += subterms(term)
    return found


def undecorated(name: str) -> str:
    return name.lstrip("ΔΞ").rstrip("'")


class Handwritten:
    """A schema that other hand-written Z uses is only a part of it, unless the policy names it as an operation."""

    def __init__(
        self,
        documents: Sequence[Document],
        specification: Specification,
        blocks: Sequence[Block],
        policy: Policy,
        mistakes: Mistakes,
    ) -> None:
        self.mistakes = mistakes
        self.schemas = {
            name: paragraph
            for name, paragraph in definitions(documents)
            if isinstance(paragraph, nodes.Definition)
            and specification.globals[name].is_schema
            and not paragraph.formals
        }
        self._variables = {name: variables_of(specification, name) for name in self.schemas}
        self._uses = {name: set(map(undecorated, names_in(schema.term))) for name, schema in self.schemas.items()}
        starts = [name for name in self.schemas if self._is_initial(name)]
        # Each initial schema, with the stroke that makes it speak of the state after.
        self.initial = {
            name: "'" * self._is_plain(name) for name in starts if not any(name in self._uses[it] for it in starts)
        }
        self.initialised = {undecorated(variable) for name in self.initial for variable in self._variables[name]}
        declared = {variable for block in blocks for variable in block.variables} | kernel_names()[1]
        self.invariants: list[Block] = []
        self.operations: list[str] = []
        self._sort([name for name in self.schemas if name not in starts], declared | self.initialised, policy)
        declared |= {variable for block in self.invariants for variable in block.variables}
        for name in self.initial:
            if homeless := sorted(set(map(undecorated, self._variables[name])) - declared):
                message = f"no schema of the state declares {', '.join(homeless)}"
                mistakes.error("undeclared-state", message, self.schemas[name].name.span)

    def _is_plain(self, name: str) -> bool:
        return all(variable[-1] not in "?!'" for variable in self._variables[name])

    def _is_initial(self, name: str) -> bool:
        if self._is_plain(name):
            return name.startswith(INIT) or name.endswith(INIT)
        return all(variable.endswith("'") for variable in self._variables[name])

    def _sort(self, names: list[str], state: Set[str], policy: Policy) -> None:
        constraints = " ".join(permission.constraint or "" for permission in policy.permissions.values())
        constraining = set(re.findall(r"\w+", constraints.replace("\\_", "_")))
        used = constraining.union(*self._uses.values())
        conditions = constraining.union(*map(_conditions, self.schemas.values()))
        granted = {name for table in policy.resources.values() for listed in table.values() for name in listed}
        granted |= {action for permission in policy.permissions.values() for action in permission.actions}
        for name in names:
            variables = self._variables[name]
            strangers = ", ".join(it for it in variables if it[-1] not in "?!" and it.removesuffix("'") not in state)
            if self._is_plain(name):
                self._state_schema(name, strangers, name in conditions, name in used or state.isdisjoint(variables))
            elif strangers and (name in granted or name not in used):
                note = "promote an operation on one object in the way that the generated Change operations are promoted"
                self._warn(name, f"{name} is not secured: {strangers} must be hidden, or be part of the state", note)
            elif name in granted or name not in used:
                self.operations.append(name)

    def _state_schema(self, name: str, strangers: str, is_condition: bool, may_be_a_type: bool) -> None:
        if not strangers and not is_condition:
            self.invariants.append(Block(name, self._variables[name]))
        elif not strangers:
            note = f"to enforce it as well, add a schema that includes it: Always{name} ≙ {name}"
            self._warn(name, f"{name} is used as a condition, so it is not enforced as an invariant", note)
        elif not may_be_a_type:
            self._warn(name, f"{name} is not enforced: no initial schema gives a value to {strangers}")

    def _warn(self, name: str, message: str, *notes: str) -> None:
        self.mistakes.warning("not-secured", message, self.schemas[name].name.span, *notes)


def _conditions(schema: nodes.Definition) -> set[str]:
    """The names that a schema tests, and so expects to be false at times, as opposed to those that it includes."""
    found, waiting = set(), [schema.term]
    while waiting:
        match term := waiting.pop():
            case nodes.Connective(kind="∧"):
                waiting += [term.left, term.right]
            case nodes.SchemaText():
                waiting += [it.term for it in term.declarations if it.kind == "include"]
                found |= {name for predicate in term.predicates for name in names_in(predicate)}
            case nodes.Unary(kind="¬") | nodes.Connective(kind="∨" | "⇒" | "⇔"):
                found |= names_in(term)
    return {name.rstrip("'") for name in found}


def variables_of(specification: Specification, schema: str) -> tuple[str, ...]:
    signature = specification.signature(schema)
    return tuple(name for name, _ in signature.fields) if signature else ()
