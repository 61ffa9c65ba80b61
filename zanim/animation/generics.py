"""Give a generic schema the parameters of the state that it acts on.

After `do InitStack[ℕ]`, `; Pop` means `; Pop[ℕ]`. After `do InitStack`, the first step that shows a type settles it.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

from attrs import evolve

from zanim.checker.findings import Checked, Findings
from zanim.checker.specification import Specification
from zanim.checker.types import INTEGER, TEXT, Given, Open, Parameter, Record, Type, components
from zanim.checker.unification import Unifier
from zanim.syntax import nodes


def fits(one: Type, other: Type) -> bool:
    """Whether two types agree wherever both are known. A string may belong to any given set."""
    if one == other or isinstance(one, Open | Parameter) or isinstance(other, Open | Parameter):
        return True
    if isinstance(one, Given) and isinstance(other, Given):
        return TEXT in (one, other) and INTEGER not in (one, other)
    if isinstance(one, Record) and isinstance(other, Record) and dict(one.fields).keys() != dict(other.fields).keys():
        return False
    left, right = components(one), components(other)
    return type(one) is type(other) and 0 < len(left) == len(right) and all(map(fits, left, right))


def with_parameters_of(start: nodes.Term, term: nodes.Term, specification: Specification) -> nodes.Term:
    """`term`, with the parameters that were written for `start` if it is a schema with the same formals and none."""
    if isinstance(term, nodes.Assignment):
        schema = with_parameters_of(start, term.schema, specification)
        return term if schema is term.schema else evolve(term, schema=schema)
    if not (isinstance(start, nodes.Name) and start.actuals and isinstance(term, nodes.Name)) or term.actuals:
        return term
    written = dict(zip(_formals(start.text.rstrip("'"), specification), start.actuals, strict=False))
    formals = _formals(term.text, specification)
    if not formals or not written.keys() >= set(formals):
        return term
    return evolve(term, actuals=tuple(written[formal] for formal in formals))


def _formals(name: str, specification: Specification) -> tuple[str, ...]:
    found = specification.globals.get(name)
    return () if found is None else found.formals[: len(found.formals) - found.unwritten]


def tied(term: nodes.Term, names: Collection[str], local: Mapping[str, Type], specification: Specification) -> Checked:
    """Check a schema expression whose variables `names` must have the types of the `local` ones of those names."""
    values = tuple((nodes.Name(term.span, name), nodes.Name(term.span, name)) for name in names)
    findings = specification.check_schema(nodes.Assignment(term.span, term, values), local).findings
    return Checked(term, findings.types[findings.readings.get(term, term)], findings)


def over_integers(checked: Checked) -> Checked:
    """The same schema expression, with ℤ for each type in its signature that is still open."""
    assert checked.type is not None
    unifier, findings = Unifier(), Findings()
    for unsettled in unifier.unsolved(checked.type):
        unifier.solve(unsettled, INTEGER)
    findings.update(checked.findings)
    findings.types.update({term: unifier.resolve(type_) for term, type_ in findings.types.items()})
    for name, reference in checked.findings.references.items():
        findings.references[name] = reference._replace(actuals=tuple(map(unifier.resolve, reference.actuals)))
    return checked._replace(type=unifier.resolve(checked.type), findings=findings)
