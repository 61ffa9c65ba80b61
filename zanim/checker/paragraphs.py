"""Check each kind of paragraph, and define the global names that it introduces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from zanim.checker import hints
from zanim.checker.closing import close
from zanim.checker.findings import Global
from zanim.checker.inference import Scope, Signature
from zanim.checker.names import schema_type, signature_of
from zanim.checker.predicates import Rules
from zanim.checker.toolkit import relation
from zanim.checker.types import TEXT, Free, Given, Open, Parameter, Power, Type, components, parts
from zanim.checker.unification import FAULTY, UNREAD
from zanim.checker.wording import suggestion
from zanim.syntax import nodes
from zanim.syntax.building import STROKES
from zanim.syntax.source import Span

# A part of a paragraph: the names that it defines, and the rule that checks it and gives their definitions.
Part = tuple[Sequence[str], Callable[[Rules], Sequence[Global]]]

# Each use of a generic copies its type, and a few generics built on one another can square its size at each step.
_LARGEST_GENERIC_TYPE = 50_000


def parts_of(paragraph: nodes.Paragraph) -> list[Part]:
    """Free types and axiomatic boxes come in two parts, so that they can refer to one another."""
    match paragraph:
        case nodes.GivenSets(names=names):
            return [([name.text for name in names], partial(_given_sets, paragraph))]
        case nodes.Definition(name=name):
            return [([name.text], partial(_definition, paragraph))]
        case nodes.FreeType(name=name, branches=branches):
            free = Free(name.text)
            constants = [branch.text for branch, domain in branches if domain is None]
            constructors = [branch.text for branch, domain in branches if domain is not None]
            return [
                ([name.text, *constants], partial(_free_type, paragraph, free)),
                (constructors, partial(_constructors, paragraph, free)),
            ]
        case nodes.Axioms(text=text):
            box = _AxiomaticBox(paragraph)
            declared = [name.text for declaration in text.declarations for name in declaration.names]
            return [(declared, box.declarations), ((), box.predicates)]
        case nodes.Constraint():
            return [((), partial(_constraint, paragraph))]
        case nodes.Conjecture():
            return [((), partial(_conjecture, paragraph))]
        case nodes.Broken(names=unread):
            return [(unread, partial(_broken, paragraph))]


def _formal_scope(formals: Sequence[nodes.Name], rules: Rules) -> Scope:
    rules.distinct(formals, "these generic parameters")
    return {formal.text: Power(Parameter(formal.text)) for formal in formals}


def _given_sets(paragraph: nodes.GivenSets, rules: Rules) -> list[Global]:
    rules.distinct(paragraph.names, "these given sets")
    return [Global(name.text, "given", Power(Given(name.text)), (), paragraph) for name in paragraph.names]


def _definition(paragraph: nodes.Definition, rules: Rules) -> list[Global]:
    scope = _formal_scope(paragraph.formals, rules)
    type_ = rules.expression(paragraph.term, scope)
    if paragraph.kind != "==" and signature_of(type_) is None:
        type_ = schema_type(rules.as_schema(paragraph.term, type_, [hints.ABBREVIATE]))
    rules.run_postponed()
    defined = Global(paragraph.name.text, "abbreviation", type_, tuple(scope), paragraph)
    defined.is_schema = paragraph.kind != "==" or rules.is_schema(paragraph.term)
    if defined.is_schema:
        rules.unifier.default_strings()
    _generalise(defined, rules)
    return [defined]


def _generalise(defined: Global, rules: Rules) -> None:
    """Give an abbreviation a generic parameter for each type that it leaves open."""
    if (defined.formals or not defined.type.settled) and _is_huge(defined.type, rules):
        message = f"the type of `{defined.name}` has more than {_LARGEST_GENERIC_TYPE:,} parts"
        defined.type = rules.report("too-deep", message, place_of(defined))
    for number, open_ in enumerate(rules.unifier.unsolved(defined.type), 1):
        formal = f"?{number}"
        rules.unifier.solve(open_, Parameter(formal))
        defined.formals += (formal,)
        defined.unwritten += 1
        if rules.unifier.is_string(open_):
            defined.strings |= {formal}
    defined.type = rules.unifier.resolve(defined.type)


def _is_huge(type_: Type, rules: Rules) -> bool:
    waiting = [type_]
    for _ in range(_LARGEST_GENERIC_TYPE):
        waiting += components(rules.unifier.head(waiting.pop()))
        if not waiting:
            return False
    return True


def _free_type(paragraph: nodes.FreeType, free: Free, rules: Rules) -> list[Global]:
    rules.distinct([paragraph.name, *(name for name, _ in paragraph.branches)], "this free type")
    constants = [name.text for name, domain in paragraph.branches if domain is None]
    return [
        Global(free.name, "free", Power(free), (), paragraph),
        *(Global(name, "branch", free, (), paragraph) for name in constants),
    ]


def _constructors(paragraph: nodes.FreeType, free: Free, rules: Rules) -> list[Global]:
    role = "what a constructor is applied to"
    free.branches[:] = [
        (name.text, None if domain is None else _determined(name, rules.element(domain, {}, role), rules))
        for name, domain in paragraph.branches
    ]
    return [Global(name, "branch", relation(type_, free), (), paragraph) for name, type_ in free.branches if type_]


def _determined(name: nodes.Name, type_: Type, rules: Rules) -> Type:
    """The type of a global name, in which nothing may be left open."""
    rules.run_postponed()
    rules.unifier.default_strings()
    type_ = rules.unifier.resolve(type_)
    if type_.settled:
        return type_
    if rules.faulty:
        return FAULTY
    message = f"the type of `{name.text}` cannot be worked out"
    return rules.report("undetermined-type", message, name.span, notes=[hints.GIVE_PARAMETERS])


class _AxiomaticBox:
    def __init__(self, paragraph: nodes.Axioms) -> None:
        self._paragraph = paragraph
        self._scope: Scope = {}
        self._constants: list[Global] = []
        self._finished = False

    def declarations(self, rules: Rules) -> list[Global]:
        self._scope = _formal_scope(self._paragraph.formals, rules)
        signature = rules.declare(self._paragraph.text, self._scope)
        formals = tuple(self._scope)
        if signature.pop(UNREAD, None):
            self._scope = {**self._scope, UNREAD: FAULTY}
        self._constants = [
            Global(name, "constant", rules.unifier.resolve(type_), formals, self._paragraph)
            for name, type_ in signature.items()
        ]
        if not all(constant.type.settled for constant in self._constants):
            self._settle_by_predicates(rules)
        return self._constants

    def _settle_by_predicates(self, rules: Rules) -> None:
        """Where the declarations leave a type open, as `none == ∅` does, the predicates have to settle it."""
        self.predicates(rules)
        self._finished = True
        for constant in self._constants:
            constant.type = _determined(nodes.Name(place_of(constant), constant.name), constant.type, rules)

    def predicates(self, rules: Rules) -> list[Global]:
        if not self._finished:
            rules.generic_box = self._paragraph
            with rules.environment.supposing(self._constants):
                for predicate in self._paragraph.text.predicates:
                    rules.predicate(predicate, self._scope)
        return []


def _constraint(paragraph: nodes.Constraint, rules: Rules) -> list[Global]:
    name = _equated(paragraph.predicate)
    if name is None or rules.environment.find(name.text) is not None:
        rules.predicate(paragraph.predicate, {})
        return []
    rules.environment.wait_for_unlisted()
    notes = (*suggestion(name.text, rules.environment.names()), hints.EQUATED)
    rules.report("undefined-name", f"`{name.text}` is not declared", name.span, notes=notes)
    return [Global(name.text, "abbreviation", FAULTY, (), paragraph)]


def _equated(predicate: nodes.Term) -> nodes.Name | None:
    """The `S` of `S = A ∨ B`, which may be meant as its definition."""
    while isinstance(predicate, nodes.Connective):
        predicate = predicate.left
    match predicate:
        case nodes.Relation(operator=nodes.Name(text="="), operands=(nodes.Name() as name, _)):
            return name if name.text[0] not in "ΔΞ" and name.text[-1] not in STROKES else None
    return None


def _conjecture(paragraph: nodes.Conjecture, rules: Rules) -> list[Global]:
    scope = _formal_scope(paragraph.formals, rules)
    # A first pass finds the free variables, so that the second has them in scope from the start.
    survey = Rules(rules.environment)
    survey.free = {}
    survey.predicate(paragraph.predicate, scope)
    free: Signature = {text: Open() for text in survey.free}
    rules.predicate(paragraph.predicate, {**scope, **free})
    known = [*(text for text in free if text not in survey.free_uses), *rules.environment.globals]
    for text, name in survey.free_uses.items():
        if len(text) > 2 and (notes := suggestion(text, known)):
            rules.report("undefined-name", f"`{text}` is not declared", name.span, notes=notes)
        elif not rules.faulty:
            rules.warn("free-variable", f"`{text}` is not declared, so this is a claim about all its values", name.span)
    for text, type_ in free.items():
        name = survey.free_uses.get(text) or nodes.Name(paragraph.predicate.span, text)
        free[text] = _determined(name, type_, rules)
        if TEXT in parts(free[text]):
            rules.report("undetermined-type", f"nothing says which given set `{text}` belongs to", name.span)
    if free and not rules.faulty:
        close(paragraph.predicate, free, rules)
    return []


def _broken(paragraph: nodes.Broken, rules: Rules) -> list[Global]:
    rules.faulty = True
    return [Global(name, "abbreviation", FAULTY, (), paragraph) for name in paragraph.names]


def place_of(defined: Global) -> Span:
    """Where the user's name is introduced."""
    assert defined.paragraph is not None
    names: Sequence[nodes.Name] = ()
    match defined.paragraph:
        case nodes.GivenSets(names=names):
            pass
        case nodes.Definition(name=name):
            names = [name]
        case nodes.FreeType(name=name, branches=branches):
            names = [name, *(branch for branch, _ in branches)]
        case nodes.Axioms(text=text):
            names = [name for declaration in text.declarations for name in declaration.names]
    return next((name.span for name in names if name.text == defined.name), defined.paragraph.span)
