"""Reads the Z that the user wrote by hand, and sorts its schemas into operations, invariants and initial states."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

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
    """A schema that another hand-written one uses is only a part of it, unless the policy lists it as an operation."""

    def __init__(
        self,
        documents: Sequence[Document],
        specification: Specification,
        blocks: Sequence[Block],
        listed: Collection[str],
        mistakes: Mistakes,
    ) -> None:
        schemas = {
            name: paragraph
            for name, paragraph in definitions(documents)
            if isinstance(paragraph, nodes.Definition)
            and specification.globals[name].is_schema
            and not paragraph.formals
        }
        self.signatures = {name: variables_of(specification, name) for name in schemas}
        uses = {name: set(map(undecorated, names_in(schema.term))) for name, schema in schemas.items()}
        used = set().union(*uses.values())
        starts = [name for name in schemas if self._is_initial(name)]
        # Each initial schema, with the stroke that makes it speak of the state after.
        self.initial = {
            name: "" if self.signatures[name][0].endswith("'") else "'"
            for name in starts
            if not any(name in uses[other] for other in starts)
        }
        self.initialised = {variable.rstrip("'") for name in self.initial for variable in self.signatures[name]}
        own = {variable for block in blocks for variable in block.variables} | self.initialised
        state = own | kernel_names()[1]
        self.invariants: list[Block] = []
        self.operations: list[str] = []
        for name, variables in self.signatures.items():
            strangers = [it for it in variables if it[-1] not in "?!" and it.removesuffix("'") not in state]
            is_plain = all(variable[-1] not in "?!'" for variable in variables)
            if name in starts:
                continue
            if (
                is_plain
                and not strangers
                and not any(name in uses[it] for it in schemas if self._tests(schemas[it], name))
            ):
                self.invariants.append(Block(name, variables))
            elif not is_plain and (name in listed or name not in used):
                self._operation(name, strangers, schemas[name], mistakes)
            elif is_plain and strangers and state.intersection(variables) and name not in used:
                message = f"{name} is not enforced: no initial schema gives a value to {', '.join(strangers)}"
                mistakes.warning("not-secured", message, schemas[name].name.span)
        homeless = (
            self.initialised
            - kernel_names()[1]
            - {it for block in (*blocks, *self.invariants) for it in block.variables}
        )
        for name in (name for name in self.initial if homeless.intersection(map(undecorated, self.signatures[name]))):
            message = f"no schema of the state declares {', '.join(sorted(homeless))}"
            mistakes.error("undeclared-state", message, schemas[name].name.span)

    def _is_initial(self, name: str) -> bool:
        variables = self.signatures[name]
        if variables and all(variable.endswith("'") for variable in variables):
            return True
        is_plain = bool(variables) and all(variable[-1] not in "?!'" for variable in variables)
        return is_plain and (name.startswith(INIT) or name.endswith(INIT))

    @staticmethod
    def _tests(schema: nodes.Definition, name: str) -> bool:
        """Does the schema use `name` as a condition, which may be false, rather than include it?"""
        waiting = [schema.term]
        while waiting:
            match term := waiting.pop():
                case nodes.Connective(kind="∧"):
                    waiting += [term.left, term.right]
                case nodes.SchemaText():
                    waiting += [it.term for it in term.declarations if it.kind == "include"]
                    if any(name in map(undecorated, names_in(predicate)) for predicate in term.predicates):
                        return True
                case nodes.Unary(kind="¬") if name in map(undecorated, names_in(term)):
                    return True
        return False

    def _operation(self, name: str, strangers: list[str], schema: nodes.Definition, mistakes: Mistakes) -> None:
        if not strangers:
            self.operations.append(name)
            return
        message = f"{name} is not secured: {', '.join(strangers)} must be hidden, or be part of the state"
        note = "promote an operation on one object in the way that the generated Change operations are promoted"
        mistakes.warning("not-secured", message, schema.name.span, note)


def variables_of(specification: Specification, schema: str) -> tuple[str, ...]:
    signature = specification.signature(schema)
    return tuple(name for name, _ in signature.fields) if signature else ()
