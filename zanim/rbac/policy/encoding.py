"""States the audit's requirements to z3, over one Boolean for each change that a repair might make.

Any role might come to inherit any other, which is too many Booleans for a large policy. So each role starts with
one vague Boolean, "something new inherits this role", which costs what one change costs. Only the roles for which
z3 wants it are spelled out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

import z3

from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.policy.changes import Change, Creation, Edit
from zanim.rbac.policy.model import Permission, Role, Scenario
from zanim.rbac.policy.protection import is_protected
from zanim.rbac.policy.rights import Rights

# A z3 formula, or a Python bool where no change can affect the answer.
Formula: TypeAlias = Any
RoleSet: TypeAlias = dict[str, Formula]


class _Closure(NamedTuple):
    """The roles that someone has, and those that they have through inheritance that a repair adds."""

    held: RoleSet
    newly: RoleSet
    stop_at: str | None


class Vague(NamedTuple):
    is_wanted: z3.BoolRef
    is_detailed: z3.BoolRef


def both(one: Formula, other: Formula) -> Formula:
    if one is False or other is False:
        return False
    return other if one is True else one if other is True else one & other


def some(formulas: Iterable[Formula]) -> Formula:
    possible = [formula for formula in formulas if formula is not False]
    if any(formula is True for formula in possible):
        return True
    return z3.Or(possible) if possible else False


def negation(formula: Formula) -> Formula:
    return not formula if isinstance(formula, bool) else ~formula


def _fresh(name: str, taken: Collection[str]) -> str:
    return next(it for number in range(len(taken) + 1) if (it := f"{name}{number + 1 if number else ''}") not in taken)


class Encoding:
    """Variables are made when a requirement first needs them; `facts` gathers what defines them."""

    def __init__(self, rights: Rights, context: z3.Context, tick: Callable[[], None]) -> None:
        self.rights = rights
        self.policy = rights.policy
        self.context = context
        self.tick = tick
        self.variables: dict[Change, z3.BoolRef] = {}
        self.facts: list[Formula] = []
        self._lists: dict[tuple[str, str, str, str], Formula] = {}
        self._closures: dict[tuple[str, str, str | None], _Closure] = {}
        self._allowing: dict[Operation, RoleSet] = {}
        scenarios = self.policy.scenarios.values()
        self._granted = list(dict.fromkeys(it for one in scenarios for it in rights.catalogue.resolve(one.granted)))
        self._claimants = {one.user for one in scenarios if one.granted and one.roles is None}
        self._new_roles = self._invent_roles()
        self._new_permissions = self._invent_permissions()
        self.roles = [*self.policy.roles, *self._new_roles]
        self.vague = {role: Vague(z3.FreshBool(ctx=context), z3.FreshBool(ctx=context)) for role in self.policy.roles}
        self.detailed: list[str] = []
        self._ranks = {role: z3.FreshConst(z3.BitVecSort(len(self.roles).bit_length(), context)) for role in self.roles}

    def _invent_roles(self) -> list[str]:
        """A possible role for each user who could use one."""
        invented: list[str] = []
        for _ in self._claimants:
            invented.append(_fresh("NewRole", {*self.policy.roles, *invented}))
        return [name for name in invented if not is_protected(self.policy.protection, ("roles", name), adding=True)]

    def _invent_permissions(self) -> dict[str, Permission]:
        """A possible permission for each operation that must be granted."""
        invented: dict[str, Permission] = {}
        taken = set(self.policy.permissions)
        for resource, operation in self._granted:
            name = _fresh(f"Allow{operation[0].upper()}{operation[1:]}", taken)
            if not is_protected(self.policy.protection, ("permissions", name), adding=True):
                invented[name] = Permission(resource, (operation,))
                taken.add(name)
        return invented

    def _variable(self, change: Change) -> z3.BoolRef:
        if change not in self.variables:
            self.variables[change] = z3.FreshBool(ctx=self.context)
            if isinstance(change, Creation) and change.table == "roles" and change.name != self._new_roles[0]:
                earlier = self._new_roles[self._new_roles.index(change.name) - 1]
                self._implies(self.variables[change], self._variable(change._replace(name=earlier)))
        return self.variables[change]

    def exclusions(self, changes: Collection[Change]) -> Iterator[Formula]:
        """Rules out every repair that makes all these changes, whatever it calls its new roles."""
        created = [it.name for it in changes if isinstance(it, Creation) and it.table == "roles"]
        edits = [it for it in changes if isinstance(it, Edit)]
        for names in permutations(self._new_roles, len(created)):
            renaming = dict(zip(created, names, strict=True))
            undone = []
            for table, name, field, item, adding in edits:
                name = renaming.get(name, name) if table == "roles" else name
                item = renaming.get(item, item) if table == "users" else item
                listed = self.listed(table, name, field, item)
                undone.append(negation(listed) if adding else listed)
            self.tick()
            yield some(undone)

    def _implies(self, premise: Formula, conclusion: Formula) -> None:
        self.facts.append(some([negation(premise), conclusion]))

    def listed(self, table: str, name: str, field: str, item: str) -> Formula:
        """Is `item` in the list `table.name.field` after the repair?"""
        key = (table, name, field, item)
        if key not in self._lists:
            self.tick()
            entry = getattr(self.policy, table).get(name)
            present = entry is not None and item in getattr(entry, field)
            edit = Edit(*key, adding=not present)
            if not self._may_make(edit):
                self._lists[key] = present
            else:
                variable = self._variable(edit)
                self._lists[key] = ~variable if present else variable
                for creation in self._creations(edit):
                    self._implies(variable, self._variable(creation))
            if field == "inherits" and self._lists[key] is not False:
                self._implies(self._lists[key], z3.UGT(self._ranks[name], self._ranks[item]))
        return self._lists[key]

    def _may_make(self, edit: Edit) -> bool:
        if is_protected(self.policy.protection, edit[:4], edit.adding):
            return False
        if edit.table == "permissions":
            # A constraint was written for the permission's present operations, and may mean nothing for another.
            permission = self.policy.permissions[edit.name]
            return not (permission.constraint if edit.adding else self.rights.catalogue.is_implied(permission.resource))
        if edit.field != "permissions" and edit.item in self._new_roles:
            return edit.table == "users" and edit.name in self._claimants
        if edit.field == "inherits":
            return edit.name != edit.item
        return not (edit.table == "sessions" and edit.adding)

    def _creations(self, edit: Edit) -> Iterable[Creation]:
        if edit.table == "roles" and edit.name in self._new_roles:
            yield Creation("roles", edit.name, Role())
        if edit.field == "roles" and edit.item in self._new_roles:
            yield Creation("roles", edit.item, Role())
        if edit.field == "permissions" and edit.item in self._new_permissions:
            yield Creation("permissions", edit.item, self._new_permissions[edit.item])

    def _direct(self, table: str, name: str) -> RoleSet:
        if table == "scenarios":
            return {role: role in (self.policy.scenarios[name].roles or ()) for role in self.roles}
        return {role: self.listed(table, name, "roles", role) for role in self.roles}

    def _held(self, table: str, name: str, stop_at: str | None = None) -> RoleSet:
        """The roles of a user, session or scenario, with those inherited. Ranks rule out cycles, so this is exact."""
        if (table, name, stop_at) not in self._closures:
            held = {role: z3.FreshBool(ctx=self.context) for role in self.roles}
            newly = {role: z3.FreshBool(ctx=self.context) for role in self.policy.roles}
            closure = self._closures[table, name, stop_at] = _Closure(held, newly, stop_at)
            for role, direct in self._direct(table, name).items():
                inherited = self._inherited(closure, role, self.rights.inherited_by.get(role, ()))
                self.facts.append(held[role] == some([direct, inherited, newly.get(role, False)]))
            for role, (wanted, is_detailed) in self.vague.items():
                self._implies(newly[role], wanted | is_detailed)
            for role in self.detailed:
                self._define_newly(closure, role)
        return self._closures[table, name, stop_at].held

    def _inherited(self, closure: _Closure, role: str, seniors: Iterable[str]) -> Formula:
        passing = (senior for senior in seniors if senior != closure.stop_at)
        return some(both(closure.held[senior], self.listed("roles", senior, "inherits", role)) for senior in passing)

    def _define_newly(self, closure: _Closure, role: str) -> None:
        self.tick()
        seniors = (senior for senior in self.roles if senior not in self.rights.inherited_by[role])
        self.facts.append(closure.newly[role] == self._inherited(closure, role, seniors))

    def detail(self, role: str) -> None:
        """Spell out each new way of inheriting a role, now that a repair wants one."""
        self.detailed.append(role)
        for closure in self._closures.values():
            self._define_newly(closure, role)

    def _covers(self, name: str, operation: Operation) -> Formula:
        if name in self._new_permissions:
            return operation in self.rights.catalogue.covered(self._new_permissions[name])
        permission = self.policy.permissions[name]
        if permission.resource != operation.resource:
            return False
        additions = [it.name for it in self._granted if it.resource == operation.resource]
        return some(
            self.listed("permissions", name, "actions", action)
            for action in dict.fromkeys([*permission.actions, *additions])
            if operation in self.rights.catalogue.under(permission.resource, action)
        )

    def _allows(self, held: RoleSet, operation: Operation) -> Formula:
        if operation not in self._allowing:
            covers = {
                name: self._covers(name, operation) for name in (*self.policy.permissions, *self._new_permissions)
            }
            relevant = [name for name in covers if covers[name] is not False]
            self._allowing[operation] = {
                role: some(both(self.listed("roles", role, "permissions", name), covers[name]) for name in relevant)
                for role in self.roles
            }
        return some(both(held[role], self._allowing[operation][role]) for role in self.roles)

    def requirements(self, table: str, name: str) -> list[Formula]:
        """What must hold for the audit to find no error in one user, session or scenario."""
        if table == "users":
            held = self._held(table, name)
            return [negation(both(held[one], held[other])) for one, other in self.rights.separated("static")]
        if table == "sessions":
            return self._activation(table, name, self.policy.sessions[name].user)
        scenario = self.policy.scenarios[name]
        if scenario.roles is None:
            return self._verdicts(scenario, self._held("users", scenario.user))
        return [*self._activation(table, name, scenario.user), *self._verdicts(scenario, self._held(table, name))]

    def _activation(self, table: str, name: str, user: str) -> list[Formula]:
        held = self._held("users", user)
        return [
            *(some([negation(active), held[role]]) for role, active in self._direct(table, name).items()),
            *(
                negation(both(self._held(table, name, other)[one], self._held(table, name, one)[other]))
                for one, other in self.rights.separated("dynamic")
            ),
        ]

    def _verdicts(self, scenario: Scenario, held: RoleSet) -> list[Formula]:
        def allowed(texts: tuple[str, ...]) -> list[Formula]:
            return [self._allows(held, operation) for operation in self.rights.catalogue.resolve(texts)]

        together = [some(map(negation, allowed(scenario.forbidden_together)))] if scenario.forbidden_together else []
        return [*allowed(scenario.granted), *map(negation, allowed(scenario.forbidden)), *together]
