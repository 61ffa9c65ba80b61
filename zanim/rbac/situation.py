"""Who may do what in one state of an animation, where each constraint is either true or false."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

from zanim.animation.animation import Animation
from zanim.animation.valuations import Valuation
from zanim.checker.types import Type
from zanim.core.quoting import value_text
from zanim.rbac.generation import SecuredApplication
from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.policy.queries import Filter, Witness, grant_witness
from zanim.rbac.writing.kernel import KERNEL_INPUTS
from zanim.runtime.trouble import Trouble, Undefined
from zanim.runtime.values import Value
from zanim.scenarios.playing import play_file
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error


def final_state(scenario: Path) -> Animation:
    session = Session()
    for event in play_file(session, scenario):
        if event.verdict != "passed":
            message = f"{event.file}:{event.line}: the scenario does not pass, so it gives no state to ask about"
            raise ZanimError([*event.diagnostics, Diagnostic("no-state", message, None)])
    return session.animation


class Situation:
    """The generated Z gives every answer: it opens a session in each role of each user, and tries each operation.

    `inputs` holds some inputs at the value of an expression, and leaves out the operations that lack them.
    """

    def __init__(self, application: SecuredApplication, animation: Animation, inputs: Mapping[str, str]) -> None:
        self.application = application
        self.animation = animation
        self.engine = animation.engine
        self.inputs = inputs
        # Why some questions have no answer either way.
        self.undecided: list[str] = []
        state, names = animation.state, {*application.guarded.values(), *application.roles.values()}
        if state is None or "role_Assignment" not in state.values or names - animation.specification.globals.keys():
            raise error("no-state", "the scenario must load the Z generated from this policy, and start it: do Init")
        self.state: Valuation = state
        self.roles = {self._value(constant): role for role, constant in application.roles.items()}

    def _value(self, text: str, expected: Type | None = None) -> Value:
        term = self.animation.read(text)
        try:
            return self.animation.evaluate(term, expected).value
        except Trouble as trouble:
            raise error("no-value", self.engine.describe(trouble), term.span) from None

    def users(self, only: Filter) -> Iterator[Witness]:
        rights = self.application.rights
        variables = {it: self.engine.named(name).variables for it, name in self.application.guarded.items()}
        operations = {it for it in variables if only.admits(it) and variables[it].keys() >= self.inputs.keys()}
        if not operations:
            raise error("unknown-input", f"no operation asked about has the inputs {', '.join(self.inputs)}")
        assigned = sorted((user, self.roles[role], role) for user, role in self.state.values["role_Assignment"])
        for user, role, constant in assigned:
            if only.user in (None, user) and only.role in (None, role) and role not in only.excepted:
                session = self._session(user, constant)
                for grant in rights.grants([role]) if session else ():
                    if grant.operation in operations and only.permission in (None, grant.permission):
                        known = {**session, "permission?": grant.permission}
                        if (example := self._example(grant.operation, known)) is not None:
                            yield {"user": user, **grant_witness(rights, grant), "inputs": example}

    def _session(self, user: str, role: Value) -> dict[str, Value]:
        """The state with one more session, and the input that names it; nothing if it cannot be opened."""
        name = "+".join(["query", *sorted(self.state.values["session"])])
        known = {**self.state.values, "session?": name, "user?": user, "role?": role}
        opened = next(self.engine.solve(self.engine.named("NewSession"), known), None)
        return known | {name[:-1]: value for name, value in opened.items() if name.endswith("'")} if opened else {}

    def _example(self, operation: Operation, known: dict[str, Value]) -> list[str] | None:
        """Inputs with which the operation can be performed."""
        schema = self.engine.named(self.application.guarded[operation])
        known = known | {name: self._value(text, schema.variables[name].type) for name, text in self.inputs.items()}
        try:
            solution = next(self.engine.solve(schema, known), None)
        except Trouble as trouble:
            outcome = "undefined" if isinstance(trouble, Undefined) else "unknown"
            self.undecided.append(f"{outcome}: {operation.name} for {known['user?']}: {self.engine.describe(trouble)}")
            return None
        if solution is None:
            return None
        own = [it for it in schema.variables if it.endswith("?") and it not in KERNEL_INPUTS]
        return [f"{it} := {value_text(solution[it], schema.variables[it].type)}" for it in own]

    def provisos(self) -> list[str]:
        """The scopes and chosen constants that the answers rest on."""
        schemas = map(self.engine.named, self.application.guarded.values())
        return list(dict.fromkeys(it for schema in schemas for it in self.engine.provisos(schema.predicate)))
