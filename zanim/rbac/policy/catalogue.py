"""The operations that a policy is about, and the resource and abstract actions of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple
from unicodedata import normalize

from zanim.checker.wording import nearest
from zanim.rbac.hierarchy import reachable
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.model import OPERATIONS, Permission, Policy, Scenario
from zanim.syntax.source import Span

# The resource of hand-written operations that the policy puts nowhere.
UNPLACED = "System"
_NO_DIAGRAM = "with no diagram, only the operations that the policy lists are known"


class Operation(NamedTuple):
    resource: str
    name: str


class Offer(NamedTuple):
    """What a diagram brings: its classes, and the resource and action that each operation has by default."""

    classes: tuple[str, ...]
    operations: Mapping[str, tuple[str, str]]


class Catalogue:
    def __init__(self, policy: Policy, offer: Offer | None = None) -> None:
        """Raises ZanimError if the policy names a resource, action or operation that does not exist."""
        self._policy = policy
        self._offer = offer
        mistakes = Mistakes()
        # For each resource, the operations that stand directly under each action, or under OPERATIONS.
        self.tables = self._offered(offer, mistakes) if offer else self._declared()
        self.operations = tuple(
            dict.fromkeys(
                Operation(resource, name)
                for resource, table in self.tables.items()
                for names in table.values()
                for name in names
            )
        )
        self._uses = Counter(operation.name for operation in self.operations)
        self._named = {f"{it.resource}.{it.name}": it for it in self.operations}
        self._named.update({it.name: it for it in self.operations if self._uses[it.name] == 1})
        self._all = frozenset(self.operations)
        self._covered: dict[tuple[str, str], frozenset[Operation]] = {}
        self._check(mistakes)
        mistakes.raise_errors()

    def _declared(self) -> dict[str, dict[str, list[str]]]:
        """With no diagram, a resource that has no table has one operation for each action that is granted on it."""
        tables = self._listed()
        for permission in self._policy.permissions.values():
            if self.is_implied(permission.resource):
                table = tables.setdefault(permission.resource, {})
                for action in permission.actions:
                    table.setdefault(action if action in self._policy.actions else OPERATIONS, []).append(action)
        return tables

    def _listed(self) -> dict[str, dict[str, list[str]]]:
        return {
            resource: {action: list(names) for action, names in table.items()}
            for resource, table in self._policy.resources.items()
        }

    def _offered(self, offer: Offer, mistakes: Mistakes) -> dict[str, dict[str, list[str]]]:
        """An action that a resource lists stands for just those operations. The rest keep their defaults."""
        tables: dict[str, dict[str, list[str]]] = {name: {} for name in offer.classes}
        tables.update(self._listed())
        placed: dict[str, str] = {}
        for resource, table in self._policy.resources.items():
            for action, name in ((action, name) for action, names in table.items() for name in names):
                span = self._policy.places.value("resources", resource, action, name)
                if name not in offer.operations:
                    mistakes.unknown("operation", name, offer.operations, span)
                elif placed.setdefault(name, resource) != resource:
                    mistakes.error("name-clash", f"{name} is already an operation of {placed[name]}", span)
            if resource not in offer.classes and not any(table.values()):
                mistakes.unknown("class", resource, offer.classes, self._policy.places.key("resources", resource))
        for name, (resource, action) in offer.operations.items():
            if name not in placed:
                replaced = action in self._policy.resources.get(resource, ())
                tables.setdefault(resource, {}).setdefault(OPERATIONS if replaced else action, []).append(name)
        return tables

    def is_implied(self, resource: str) -> bool:
        """Are this resource's operations known only from the permissions on it?"""
        return self._offer is None and resource not in self._policy.resources

    def _check(self, mistakes: Mistakes) -> None:
        places = self._policy.places
        for resource, table in self._policy.resources.items():
            for action, name in ((action, name) for action, names in table.items() for name in names):
                if name in self._policy.actions:
                    span = places.value("resources", resource, action, name)
                    mistakes.error("name-clash", f"{name} is the name of both an action and an operation", span)
        for name, permission in self._policy.permissions.items():
            self._check_permission(name, permission, mistakes)
        for name, scenario in self._policy.scenarios.items():
            for verdict, texts in zip(Scenario._fields[2:], scenario[2:], strict=True):
                for text in texts:
                    if text not in self._named:
                        self.report_unknown(text, mistakes, places.value("scenarios", name, verdict, text))

    def _check_permission(self, name: str, permission: Permission, mistakes: Mistakes) -> None:
        places, resource = self._policy.places, permission.resource
        if resource not in self.tables:
            mistakes.unknown("resource", resource, self.tables, places.value("permissions", name, "resource"))
            return
        if self.is_implied(resource) and (near := self._declared_like(resource)):
            notes = (f"did you mean {near}?", f"if not, give it a table of its own: [resources.{resource}]")
            span = places.value("permissions", name, "resource")
            mistakes.error("unknown-resource", f"there is no resource called {resource}", span, *notes)
        for action in permission.actions:
            if action in self._policy.actions or Operation(resource, action) in self._all:
                continue
            span = places.value("permissions", name, "actions", action)
            if action in self._uses:
                note = f'to make it one, list it under [resources.{resource}]: {OPERATIONS} = ["{action}"]'
                mistakes.error("unknown-action", f"{action} is not an operation of {resource}", span, note)
            else:
                known = [*self._policy.actions, *(it.name for it in self.operations if it.resource == resource)]
                mistakes.unknown("action", action, known, span, *self._notes())

    def _declared_like(self, resource: str) -> str | None:
        plain = normalize("NFKC", resource)
        return plain if plain in self._policy.resources else nearest(plain, self._policy.resources)

    def _notes(self) -> list[str]:
        return [] if self._offer else [_NO_DIAGRAM]

    def report_unknown(self, text: str, mistakes: Mistakes, span: Span | None) -> None:
        if choices := [self.label(it) for it in self.operations if it.name == text]:
            message = f"{text} is an operation of several resources"
            mistakes.error("ambiguous-operation", message, span, f"write {' or '.join(choices)}")
        else:
            mistakes.unknown("operation", text, map(self.label, self.operations), span, *self._notes())

    def find(self, text: str) -> Operation | None:
        """The operation written `Resource.name`, or just `name` where that is enough."""
        return self._named.get(text)

    def resolve(self, texts: tuple[str, ...]) -> list[Operation]:
        return [self._named[text] for text in texts]

    def label(self, operation: Operation) -> str:
        return operation.name if self._uses[operation.name] == 1 else f"{operation.resource}.{operation.name}"

    def under(self, resource: str, action: str) -> frozenset[Operation]:
        """The operations of a resource that an action stands for. An operation's own name stands for itself."""
        if (resource, action) not in self._covered:
            names = [action]
            if action in self._policy.actions:
                parts = reachable(self._policy.actions, [action])
                names = [name for part in parts for name in self.tables[resource].get(part, ())]
            self._covered[resource, action] = frozenset(Operation(resource, name) for name in names)
        return self._covered[resource, action]

    def covered(self, permission: Permission) -> frozenset[Operation]:
        return frozenset().union(*(self.under(permission.resource, action) for action in permission.actions))
