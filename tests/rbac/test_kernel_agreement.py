"""`zanim policy query` gives the answers of the Z kernel's own query schemas."""

from itertools import permutations
from pathlib import Path

from hypothesis import given, settings

from tests.rbac.policies import DIAGRAM, policies
from zanim.checker.specification import Specification
from zanim.rbac.diagram.reading import parse_diagram
from zanim.rbac.generation import SecuredApplication
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy import queries
from zanim.rbac.policy.queries import Filter
from zanim.rbac.policy.reading import parse_policy
from zanim.solver.engine import Engine
from zanim.syntax.reading import read_term, read_text
from zanim.syntax.source import Source


class Kernel:
    def __init__(self, text):
        self.specification, diagnostics = Specification().extend(read_text(Source("model.tex", text)))
        assert not diagnostics
        self.engine = Engine(self.specification)
        [start] = self.engine.solve(self.engine.named("Init"), {})
        self.state = {name[:-1]: value for name, value in start.items()}

    def constant(self, name):
        checked = self.specification.check_expression(read_term(Source("term", name)))
        return self.engine.evaluate(self.engine.expression(checked))

    def ask(self, query, **inputs):
        known = {f"{name}?": self.constant(value) for name, value in inputs.items()}
        return list(self.engine.solve(self.engine.named(query), self.state | known))

    def right(self, witness):
        operation, resource = self.constant(witness["operation"] + "1"), self.constant(witness["resource"] + "s")
        return witness["permission"], operation, resource

    def table(self, witnesses):
        return {(self.constant(witness["role"]), self.right(witness)) for witness in witnesses}


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(policies(requirements=False))
def test_the_seven_queries_and_the_table_of_users(text):
    mistakes = Mistakes()
    policy = parse_policy(Source("p.toml", text), Path("p.toml"))
    application = SecuredApplication(parse_diagram(Source("d.puml", DIAGRAM), mistakes), policy, mistakes)
    rights, kernel = application.rights, Kernel(application.text())

    def table(**only):
        return kernel.table(queries.roles(rights, Filter(**only)))

    for role in policy.roles:
        answers = kernel.ask("EvaluateRoleAuthorizedAtomicAction", role=role)
        assert {pair for answer in answers for pair in answer["z_atomicActions!"]} == table(role=role)
    for operation in rights.catalogue.operations:
        [answer] = kernel.ask("EvaluateActionsAgainstRoles", atm_action=f"{operation.name}1")
        assert answer["z_roleAction!"] == table(operation=operation)
        for role in policy.roles:
            [answer] = kernel.ask("FindPermissions", role=role, atm_action=f"{operation.name}1")
            assert answer["z_perms!"] == table(role=role, operation=operation)
    for resource in rights.catalogue.tables:
        [answer] = kernel.ask("EvaluateResourcesAccess", resource=f"{resource}s")
        assert {(role, (name, *right)) for role, (name, right) in answer["resourcesAccess!"]} == table(
            resource=resource
        )
    groups = [map(kernel.constant, witness["roles"]) for witness in queries.duplicates(rights, Filter())]
    pairs = {(answer["z_role1!"], answer["z_role2!"]) for answer in kernel.ask("FindDuplicateRoles")}
    assert pairs == {pair for group in groups for pair in permutations(group, 2)}
    for query, question in (("AccessAll", queries.everyone), ("AccessNobody", queries.nobody)):
        expected = {kernel.constant(witness["operation"] + "1") for witness in question(rights, Filter())}
        assert {answer["z_action!"] for answer in kernel.ask(query)} == expected
    by_user = {(witness["user"], kernel.right(witness)) for witness in queries.users(rights, Filter())}
    assert {(user, right) for (_, user, _), right in kernel.state["perm_Assignment"]} == by_user
