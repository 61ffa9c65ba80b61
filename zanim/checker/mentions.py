"""Work out which of its variables a schema says anything about, and which its invariants derive from others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from zanim.checker.findings import Findings
from zanim.checker.names import signature_of
from zanim.syntax import nodes

Names = frozenset[str]

_INVERTIBLE = frozenset(("∪", "∖", "⊎", "⁀", "∼", "↦", "+", "-", "*", "negate"))


class Derivation(NamedTuple):
    """An invariant that fixes its `results` once its `sources` are fixed, or, with `any_source`, once one is."""

    results: Names
    sources: Names
    any_source: bool = False


class Account(NamedTuple):
    """What a schema says. `stated` leaves out what only a state invariant says of the after-state."""

    stated: Names = frozenset()
    derivations: frozenset[Derivation] = frozenset()

    def renamed(self, rename: Callable[[str], str]) -> Account:
        def each(names: Names) -> Names:
            return frozenset(map(rename, names))

        derivations = (Derivation(each(one.results), each(one.sources), one.any_source) for one in self.derivations)
        return Account(each(self.stated), frozenset(derivations))

    def constrained(self) -> set[str]:
        """The stated variables, and all that follow from them."""
        uses = defaultdict(list)
        for derivation in self.derivations:
            for source in derivation.sources:
                uses[source].append(derivation)
        known = set(self.stated).union(*(each.results for each in self.derivations if not each.sources))
        waiting = list(known)
        while waiting:
            for derivation in uses[waiting.pop()]:
                if derivation.any_source or known >= derivation.sources:
                    waiting += derivation.results - known
                    known |= derivation.results
        return known


def _conjoined(accounts: Iterable[Account]) -> Account:
    stated, derivations = set[str](), set[Derivation]()
    for account in accounts:
        stated |= account.stated
        derivations |= account.derivations
    return Account(frozenset(stated), frozenset(derivations))


def _isolable(side: nodes.Term) -> Iterator[str]:
    """The names in one side of an equation that it might be solved for: `a` and `b` in `a ∪ b`, but not in `dom a`."""
    if isinstance(side, nodes.Name):
        yield side.text
    elif isinstance(side, nodes.Display) or (isinstance(side, nodes.Operation) and side.operator.text in _INVERTIBLE):
        for operand in side.items if isinstance(side, nodes.Display) else side.operands:
            yield from _isolable(operand)


def operands_of(term: nodes.Term, kind: str) -> Iterator[nodes.Term]:
    """The conjuncts or the disjuncts of a term."""
    waiting = [term]
    while waiting:
        term = waiting.pop()
        if isinstance(term, nodes.Connective) and term.kind == kind:
            waiting += term.right, term.left
        else:
            yield term


class Mentions:
    """Where it is in doubt, it takes a variable to be constrained."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._accounts: dict[nodes.Term, Account] = {}

    def components(self, term: nodes.Term) -> Names:
        type_ = self._findings.types.get(term)
        signature = type_ and signature_of(type_)
        return frozenset(dict(signature.fields)) if signature else frozenset()

    def definition(self, term: nodes.Term) -> nodes.Definition | None:
        """The paragraph that defines the schema that a term names."""
        reference = self._findings.references.get(term) if isinstance(term, nodes.Name) else None
        if reference and reference.target.is_schema and isinstance(reference.target.paragraph, nodes.Definition):
            return reference.target.paragraph
        return None

    def account(self, term: nodes.Term) -> Account:
        if term not in self._accounts:
            self._accounts[term] = self._account(self._findings.readings.get(term, term))
        return self._accounts[term]

    def _account(self, term: nodes.Term) -> Account:
        match term:
            case nodes.Name() if definition := self.definition(term):
                return self._named(term, definition)
            case nodes.SchemaText(declarations=declarations, predicates=predicates):
                conjuncts = (conjunct for predicate in predicates for conjunct in operands_of(predicate, "∧"))
                said = map(partial(self._predicate, self.components(term)), conjuncts)
                return _conjoined([*map(self._declared, declarations), *said])
            case nodes.Connective(kind="∧"):
                return _conjoined(map(self.account, operands_of(term, "∧")))
            case nodes.Connective(kind="∨"):
                cases = [self.account(case) for case in operands_of(term, "∨")]
                stated = frozenset.intersection(*(frozenset(case.constrained()) for case in cases))
                return Account(stated, _conjoined(cases).derivations)
            case nodes.Connective(kind="⨠", left=left, right=right):
                return _conjoined([self.account(left), self.account(right)])
            case nodes.Hiding(schema=schema):
                return self.account(schema)
        return Account(self.components(term))

    def _named(self, name: nodes.Name, definition: nodes.Definition) -> Account:
        reference, account = self._findings.references[name], self.account(definition.term)
        if reference.prefix:
            after = account.renamed(lambda component: component + "'")._replace(stated=frozenset())
            account = _conjoined([account, after])
        if reference.decoration:
            account = account.renamed(lambda component: component + reference.decoration)._replace(stated=frozenset())
        return account._replace(stated=self.components(name)) if reference.prefix == "Ξ" else account

    def _declared(self, declaration: nodes.Declaration) -> Account:
        if declaration.kind == "include":
            return self.account(declaration.term)
        names = frozenset(name.text for name in declaration.names)
        # In `x, x' : ℕ` the declaration says no more of the after-state than an invariant would.
        stated = frozenset(name for name in names if name.endswith("'") and name[:-1] not in names)
        return Account(stated, frozenset([Derivation(names, frozenset())] if declaration.kind == "==" else []))

    def _predicate(self, components: Names, conjunct: nodes.Term) -> Account:
        if self.definition(conjunct):
            return self.account(conjunct)
        variables, symbols = self._names(conjunct)
        variables &= components
        if isinstance(conjunct, nodes.Relation) and conjunct.operator.text == "=":
            results = variables.intersection(name for side in conjunct.operands for name in _isolable(side))
            derivations = (Derivation(frozenset([result]), variables - {result}) for result in results)
            return Account(variables, frozenset(derivations))
        if symbols.isdisjoint(("=", "⇔", "partition")):
            return Account(variables)
        return Account(variables, frozenset([Derivation(variables, variables, any_source=len(variables) > 1)]))

    def variables(self, term: nodes.Term) -> Names:
        """The local variables that a term mentions, by name or through a schema."""
        return self._names(term)[0]

    def _names(self, term: nodes.Term) -> tuple[Names, set[str]]:
        """The local variables in a term, and the relations and connectives that it uses."""
        variables, symbols = set[str](), set[str]()
        waiting = [term]
        while waiting:
            term = waiting.pop()
            if isinstance(term, nodes.Name):
                if term not in self._findings.references:
                    variables.add(term.text)
                elif self.definition(term):
                    variables |= self.components(term)
                continue
            if isinstance(term, nodes.Theta):
                variables.update(name + term.decoration for name in self.components(term.schema))
                continue
            if isinstance(term, nodes.Relation | nodes.Chain):
                operators = (term.operator,) if isinstance(term, nodes.Relation) else term.operators
                symbols.update(operator.text for operator in operators)
            elif isinstance(term, nodes.Connective):
                symbols.add(term.kind)
            elif isinstance(term, nodes.Renaming | nodes.Decoration):
                variables |= self.components(term)
            waiting += subterms(term)
        return frozenset(variables - {"=", "∈"}), symbols


def subterms(term: nodes.Term) -> tuple[nodes.Term, ...]:
    """The terms directly inside a term, apart from the names that it declares."""
    match term:
        case nodes.Operation() | nodes.Relation():
            return (term.operator, *term.operands)
        case nodes.Application():
            return term.function, term.argument
        case nodes.Display():
            return term.items
        case nodes.Connective():
            return term.left, term.right
        case nodes.Binder():
            return (term.text,) if term.body is None else (term.text, term.body)
        case nodes.SchemaText():
            return (*(declaration.term for declaration in term.declarations), *term.predicates)
        case nodes.Chain():
            return (*term.operators, *term.operands)
        case nodes.Selection():
            return (term.term,)
        case nodes.Unary():
            return (term.operand,)
        case nodes.Conditional():
            return term.condition, term.then, term.otherwise
        case nodes.Let():
            return (*(value for _, value in term.definitions), term.body)
        case nodes.Binding():
            return tuple(value for _, value in term.fields)
        case nodes.Assignment():
            return (term.schema, *(value for _, value in term.values))
        case nodes.Theta() | nodes.Decoration() | nodes.Hiding() | nodes.Renaming():
            return (term.schema,)
        case nodes.Name():
            return term.actuals
        case nodes.Constant():
            return ()
