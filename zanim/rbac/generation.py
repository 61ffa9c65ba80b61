"""From a class diagram, and perhaps a policy, to one self-contained specification."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.checker.specification import Specification
from zanim.rbac.diagram.model import Diagram, Method
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.audit import well_formedness
from zanim.rbac.policy.catalogue import UNPLACED, Catalogue, Offer
from zanim.rbac.policy.model import OPERATIONS, Policy
from zanim.rbac.policy.rights import Rights
from zanim.rbac.writing import latex
from zanim.rbac.writing.adding import Founders, write_add
from zanim.rbac.writing.changing import write_changes
from zanim.rbac.writing.datatypes import STRING
from zanim.rbac.writing.handwritten import Handwritten, check_clashes, definitions, read_documents
from zanim.rbac.writing.instance import Instance, name_roles
from zanim.rbac.writing.kernel import kernel_boxes
from zanim.rbac.writing.linking import write_links
from zanim.rbac.writing.model import GLOBAL_VIEW, INIT, INITIAL_VIEW, Entity, Model
from zanim.rbac.writing.operations import Operations
from zanim.rbac.writing.removing import write_remove
from zanim.rbac.writing.securing import Securing
from zanim.rbac.writing.state import State
from zanim.runtime.trouble import Trouble
from zanim.syntax.converting import convert
from zanim.syntax.diagnostics import ZanimError, error, has_errors
from zanim.syntax.outline import Prose, Section
from zanim.syntax.printing import print_name
from zanim.syntax.reading import read_text
from zanim.syntax.source import Source

_OPENING = r"""% Written by zanim generate. Do not edit it: change the diagram or the policy, and generate it again.
\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{fuzz}
\begin{document}"""
_ON_OPERATIONS = """An operation includes each association that it could disturb, and leaves alone the variables that it
does not mention. It sets one end of an association, and the invariant gives the other."""
_ON_KERNEL = """The kernel restates that of Muhammad Nafees Qamar's thesis (Grenoble, 2011). Its operations on sessions
and role assignments are the administrator's, and are not themselves secured."""
_ON_SECURING = """An operation whose name begins with $Secure$ takes $session?$ as well as its own inputs. It is allowed
if some role active in the session has some permission for it, and that permission's constraint holds."""


class Application:
    """The Z for a diagram alone."""

    def __init__(self, diagram: Diagram, mistakes: Mistakes) -> None:
        self.mistakes = mistakes
        self.model = model = Model(diagram, mistakes)
        self.state = State(model)
        self.operations = operations = Operations(model, self.state.blocks)
        founders = Founders(model, mistakes)
        operations.paragraphs += [latex.section("Operations"), latex.prose(_ON_OPERATIONS)]
        for entity in model.entities.values():
            operations.paragraphs.append(latex.section(f"On {entity.extension}", depth=1))
            if not entity.class_.is_abstract:
                write_add(operations, entity, founders)
            write_remove(operations, entity)
            write_changes(operations, entity)
        for relationship in model.relationships:
            operations.paragraphs.append(latex.section(f"On {relationship.schema}", depth=1))
            write_links(operations, relationship)

    def text(self) -> str:
        self._report_methods([])
        return self._document([*self._paragraphs(), latex.section("The initial state"), self._emptied(INIT, set())])

    def _paragraphs(self) -> list[str]:
        return [
            latex.section("Types"),
            *self.model.types.paragraphs(),
            *self.state.paragraphs,
            *self.operations.paragraphs,
        ]

    def _emptied(self, name: str, initialised: set[str]) -> str:
        """Every extension and association starts empty, unless it is `initialised` by hand."""
        groups = [[entity.extension] for entity in self.model.entities.values()]
        groups += [[end.name for end in relationship.ends] for relationship in self.model.relationships]
        empty = [group for group in groups if initialised.isdisjoint(group)]
        return latex.schema(
            name, [f"{GLOBAL_VIEW}'"], [r" \land ".join(rf"{it}' = \emptyset" for it in group) for group in empty]
        )

    def _document(self, paragraphs: list[str]) -> str:
        renamed = "; ".join(f"{what} is ${name}$" for what, name in self.model.names.renamed)
        note = (
            [latex.prose(f"Some names differ from those given, so that each means one thing in Z: {renamed}.")]
            if renamed
            else []
        )
        return "\n\n".join([_OPENING, *note, *paragraphs, "\\end{document}\n"])

    def _report_methods(self, written: list[str]) -> None:
        note = "write each in Z, in a file that the policy lists under `specifications`"
        for entity in self.model.entities.values():
            missing = [method for method in entity.class_.methods if not _is_provided(method, entity, written)]
            if missing:
                message = f"a diagram does not say what methods do, so these are not translated: {_listed(missing)}"
                self.mistakes.warning("not-translated", message, missing[0].span, note)


def _listed(methods: list[Method]) -> str:
    return ", ".join(f"{method.name} (line {method.span.line})" for method in methods)


def _is_provided(method: Method, entity: Entity, written: list[str]) -> bool:
    """A setter or a constructor is generated, and a hand-written operation is known by its name."""
    name, class_name = method.name.casefold(), entity.name.casefold()
    setters = [f"set{field.attribute.name.casefold()}" for field in entity.fields if not field.attribute.is_constant]
    spellings = (name, name + class_name, class_name + name)
    return name in (class_name, *setters) or any(it.casefold() in spellings for it in written)


class SecuredApplication(Application):
    """The Z for a diagram under a policy. Raises ZanimError unless the two, and the hand-written Z, fit together."""

    def __init__(self, diagram: Diagram, policy: Policy, mistakes: Mistakes) -> None:
        super().__init__(diagram, mistakes)
        if not policy.roles:
            raise error("no-roles", "the policy has no roles", policy.places.key("roles"), "add one: [roles.Clerk]")
        self._documents = read_documents(policy)
        names = self.model.names
        check_clashes(self._documents, names.taken, mistakes)
        mistakes.raise_errors()
        names.taken.update(name for name, _ in definitions(self._documents))
        roles = name_roles(policy, names)
        self.model.types.abbreviations.update(USER=STRING, USERID=STRING)
        self._kernel_types = [latex.zed("[SESSION, PERMISSION]"), latex.zed(latex.free_type("ROLE", roles.values()))]
        specification = self._checked()
        self._handwritten = Handwritten(self._documents, specification, self.state.blocks, policy, mistakes)
        mistakes.raise_errors()
        self.rights = Rights(policy, Catalogue(policy, self._offer()))
        self._instance = Instance(self.rights, roles, names)
        securing = Securing(self.operations, self._handwritten, self._instance, specification, mistakes)
        self._secured = list(securing.paragraphs())
        # The Z names of the roles, and of the secured operations with no input hidden.
        self.roles, self.guarded = roles, securing.guarded
        mistakes.raise_errors()

    def _checked(self) -> Specification:
        """The model, the kernel and the hand-written Z. The actions depend on the last, so are left as given sets."""
        unknown = latex.zed("[RESOURCE, ABSTRACT_ACTION, ATOMIC_ACTION]")
        text = "\n".join([*self._paragraphs(), *self._kernel_types, unknown, *kernel_boxes()])
        specification, diagnostics = Specification().extend(read_text(Source("<generated>", text)), *self._documents)
        self.mistakes.extend(
            it for it in diagnostics if it.severity == "error" or (it.span and it.span.source.text != text)
        )
        self.mistakes.raise_errors()
        return specification

    def _offer(self) -> Offer:
        offered = {operation.name: (operation.resource, operation.action) for operation in self.operations.offered}
        offered.update(dict.fromkeys(self._handwritten.operations, (UNPLACED, OPERATIONS)))
        return Offer(tuple(self.model.entities), offered)

    def text(self) -> str:
        self._report_methods(self._handwritten.operations)
        self._report_unplaced()
        kernel = [latex.section("The security kernel"), latex.prose(_ON_KERNEL), *self._kernel_types]
        kernel += [*self._instance.free_types(), *kernel_boxes()]
        secured = [latex.section("Secured operations"), latex.prose(_ON_SECURING), *self._secured]
        text = self._document([*self._paragraphs(), *kernel, *self._by_hand(), *self._initial(), *secured])
        # The kernel has no initial state for a policy that is not well-formed.
        self.mistakes.extend(finding.diagnostic(self.rights.policy) for finding in well_formedness(self.rights))
        self.mistakes.raise_errors()
        if self._handwritten.invariants or self._handwritten.initial:
            self._check_start(text)
        return text

    def _check_start(self, text: str) -> None:
        from zanim.solver.engine import Engine
        from zanim.solver.explaining import explain

        specification, diagnostics = Specification().extend(read_text(Source("<generated>", text)))
        if has_errors(diagnostics):
            raise ZanimError(diagnostics)
        engine, handwritten = Engine(specification), self._handwritten
        suspects = [*(block.name for block in handwritten.invariants), *handwritten.initial]
        try:
            if next(engine.solve(engine.named(INIT), {}), None) is None:
                explanation = explain(engine, engine.named(INIT), {})
                culprit = handwritten.schemas[max(suspects, key=explanation.schemas.__contains__)].name
                message = f"no initial state meets {culprit.text}"
                raise error("no-initial-state", message, culprit.span, explanation.summary())
        except Trouble as trouble:
            span = handwritten.schemas[suspects[-1]].name.span
            self.mistakes.warning("no-initial-state", "Init may not start", span, engine.describe(trouble))

    def _report_unplaced(self) -> None:
        policy = self.rights.policy
        listed = {name for names in policy.resources.get(UNPLACED, {}).values() for name in names}
        named = {action for permission in policy.permissions.values() for action in permission.actions}
        for name, paragraph in definitions(self._documents):
            unplaced = (UNPLACED, name) in self._instance.atomic and name in self._handwritten.operations
            if unplaced and name not in listed | named:
                message = f"the policy lists {name} under no resource, so nobody may perform it"
                self.mistakes.warning("not-granted", message, paragraph.span)

    def _by_hand(self) -> Iterator[str]:
        if self._documents:
            yield latex.section("Written by hand")
        if invariants := [print_name(block.name, "latex") for block in self._handwritten.invariants]:
            yield latex.prose(f"Every secured operation keeps {latex.mentioned(invariants)}.")
        for document in self._documents:
            formal = tuple(entry for entry in document.outline if not isinstance(entry, Prose | Section))
            yield convert(document._replace(outline=formal), "latex").strip()

    def _initial(self) -> Iterator[str]:
        handwritten = self._handwritten
        yield latex.section("The initial state")
        yield self._emptied(INITIAL_VIEW, handwritten.initialised)
        own = [print_name(name, "latex") + stroke for name, stroke in handwritten.initial.items()]
        own += [print_name(block.name, "latex") + "'" for block in handwritten.invariants]
        yield latex.schema(
            INIT, [INITIAL_VIEW, *own, "SessionRoles'", "PermissionAssignment'"], self._instance.equations()
        )
