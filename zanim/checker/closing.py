"""Close a theorem over its free variables, as Z/EVES does: `Inv ∧ Op ⇒ Inv'` is `∀ x, x' : ℤ • Inv ∧ Op ⇒ Inv'`."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

from zanim.checker.findings import Reference
from zanim.checker.inference import Inference
from zanim.checker.toolkit import TOOLKIT
from zanim.checker.types import INTEGER, Free, Given, Parameter, Power, Product, Record, Type, record
from zanim.syntax import nodes
from zanim.syntax.source import Span


def close(predicate: nodes.Term, variables: dict[str, Type], inference: Inference) -> None:
    """Have a checked predicate read as holding for all values of the variables."""
    # The body is a copy, since the predicate itself now stands for the whole quantification.
    body, findings = copy(predicate), inference.findings
    if predicate in findings.types:
        findings.types[body] = findings.types.pop(predicate)
    if predicate in findings.readings:
        findings.readings[body] = findings.readings[predicate]
    if isinstance(predicate, nodes.Name) and isinstance(body, nodes.Name):
        findings.references[body] = findings.references.pop(predicate)
    text = _declarations(record(variables).fields, predicate.span, inference)
    findings.types[text] = Power(record(variables))
    findings.readings[predicate] = nodes.Binder(predicate.span, "∀", text, body)


def _declarations(fields: Iterable[tuple[str, Type]], span: Span, inference: Inference) -> nodes.SchemaText:
    declarations = []
    for text, type_ in fields:
        name = nodes.Name(span, text)
        inference.findings.types[name] = type_
        declarations.append(nodes.Declaration(span, ":", (name,), _carrier(type_, span, inference)))
    return nodes.SchemaText(span, tuple(declarations), ())


def _carrier(type_: Type, span: Span, inference: Inference) -> nodes.Term:
    """The set of all values of a type."""
    findings = inference.findings
    term: nodes.Term
    match type_:
        case Power(element):
            term = nodes.Operation(span, nodes.Name(span, "ℙ"), (_carrier(element, span, inference),))
            findings.references[term.operator] = Reference(TOOLKIT["ℙ"], (element,))
            findings.types[term.operator] = Power(type_)
            findings.instantiations.add(term)
        case Product(items):
            term = nodes.Display(span, "product", tuple(_carrier(item, span, inference) for item in items))
        case Record(fields):
            term = _declarations(fields, span, inference)
        case _:
            assert isinstance(type_, Given | Free | Parameter)
            term = nodes.Name(span, type_.name)
            if not isinstance(type_, Parameter):
                target = TOOLKIT["ℤ"] if type_ == INTEGER else inference.environment.globals[type_.name]
                findings.references[term] = Reference(target)
    findings.types[term] = Power(type_)
    return term
