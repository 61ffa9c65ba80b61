"""Writing values and core terms as Z that reads back as the same thing."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from math import inf

from zanim.checker.types import INTEGER, TEXT, Free, Given, Power, Product, Record, Type, components, parts
from zanim.core.operators import RELATIONS
from zanim.core.terms import TRUE, At, Binder, Call, Carrier, Constant, Datum, Named, Term, Var, bare, subterms
from zanim.runtime.budget import briefly, budget, limited
from zanim.runtime.carriers import Interval, ProductSet
from zanim.runtime.sequences import as_list
from zanim.runtime.symbolic import Symbolic, settled
from zanim.runtime.toolkit import TOOLKIT
from zanim.runtime.trouble import OutOfTime, Trouble
from zanim.runtime.values import Value, ordered
from zanim.syntax import nodes
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_term
from zanim.syntax.source import NOWHERE

_FUNCTIONS = frozenset(
    {"#", "dom", "ran", "⋃", "⋂", "succ", "min", "max", "head", "last", "tail", "front", "rev", "squash", "⁀/", "items"}
    | {"arguments", "splits", "segments", "unpacked", "remainder", "lesser counts", "defined", "finite"}
)


# Constructors nested more deeply than this are left out, and a run of more integers than this is shown by its ends.
_DEEPEST = 500
_LONGEST_RUN = 1000


def value_text(value: Value, type_: Type, markup: Markup = "unicode") -> str:
    with limited(budget.limits):
        return print_term(value_node(value, type_), markup)


def term_text(term: Term, markup: Markup = "unicode") -> str:
    return print_term(_Quoter({}).node(term), markup)


def _name(text: str) -> nodes.Name:
    return nodes.Name(NOWHERE, text)


def _operation(operator: str, *operands: nodes.Term) -> nodes.Term:
    return nodes.Operation(NOWHERE, _name(operator), operands)


def _tuple(items: list[nodes.Term], type_: Type | None) -> nodes.Term:
    if isinstance(type_, Record):
        return nodes.Binding(NOWHERE, tuple(zip((_name(name) for name, _ in type_.fields), items, strict=True)))
    return nodes.Display(NOWHERE, "tuple", tuple(items))


def value_node(value: Value, type_: Type | None, depth: int = 0) -> nodes.Term:
    match type_:
        case Free(branches=branches):
            if type(value) is int:
                return _name(branches[value][0])
            name, argument = branches[value[0]]
            inner = value_node(value[1], argument, depth + 1) if depth < _DEEPEST else _name("…")
            return nodes.Application(NOWHERE, _name(name), inner)
        case Product() | Record():
            return _tuple([value_node(*each, depth) for each in zip(value, components(type_), strict=True)], type_)
        case Power(element):
            value = _written(value)
            return _set_node(value, element, depth) if type(value) is frozenset else _symbolic_node(value, element)
    if type(value) is int and value < 0:
        return _operation("negate", nodes.Constant(NOWHERE, -value))
    return nodes.Constant(NOWHERE, value)


def _written(elements: Value) -> Value:
    """The set written out, if that is soon done."""
    if type(elements) is not frozenset and not elements.too_large:
        with suppress(Trouble, OutOfTime), briefly(budget.limits.searchsize):
            return settled(elements)
    return elements


def _set_node(value: frozenset[Value], element: Type, depth: int) -> nodes.Term:
    if not value:
        return _name("∅")
    if element == INTEGER and _LONGEST_RUN < len(value) == max(value) - min(value) + 1:
        return _symbolic_node(Interval(min(value), max(value)), element)
    if isinstance(element, Product) and len(element.items) == 2:
        source, target = element.items
        if source == INTEGER and (items := as_list(value)) is not None:
            return nodes.Display(NOWHERE, "sequence", tuple(value_node(item, target, depth) for item in items))
        pairs = (_operation("↦", value_node(x, source, depth), value_node(y, target, depth)) for x, y in ordered(value))
        return nodes.Display(NOWHERE, "set", tuple(pairs))
    return nodes.Display(NOWHERE, "set", tuple(value_node(item, element, depth) for item in ordered(value)))


def _symbolic_node(value: Symbolic, element: Type) -> nodes.Term:
    if value.whole:
        return _carrier_node(element)
    if isinstance(value, Interval):
        if value.high == inf and value.low in (0, 1):
            return _name("ℕ₁" if value.low else "ℕ")
        if value.size() != inf:
            return _operation("..", value_node(value.low, INTEGER), value_node(value.high, INTEGER))
        n = Var("n", INTEGER)
        relation, end = ("≥", value.low) if value.high == inf else ("≤", value.high)
        return _Quoter({}).node(Binder("set", (n,), Call(relation, (n, Datum(end, INTEGER))), n))
    # Its parts are to be preferred to its term, which may hold the whole history of a state variable.
    if value.source is not None and not _has_plain_parts(value):
        term, variables, values = value.source
        shown = {variable: value_node(x, variable.type) for variable, x in zip(variables, values, strict=True)}
        return _Quoter(shown, standalone=True).node(term)
    if isinstance(value, ProductSet) and isinstance(element, Product):
        return nodes.Display(NOWHERE, "product", tuple(map(value_node, value.operands, map(Power, element.items))))
    if value.operator:
        return _operation(value.operator, *(value_node(each, Power(element)) for each in value.operands))
    return _name("a set too large to write out")


def _has_plain_parts(value: Symbolic) -> bool:
    return (bool(value.operator) or isinstance(value, ProductSet)) and all(
        type(each) is frozenset or each.whole or each.source or isinstance(each, Interval) or _has_plain_parts(each)
        for each in value.operands
    )


def _carrier_node(type_: Type) -> nodes.Term:
    match type_:
        case Power(element):
            return _operation("ℙ", _carrier_node(element))
        case Product(items):
            return nodes.Display(NOWHERE, "product", tuple(map(_carrier_node, items)))
        case Record(fields):
            declared = (nodes.Declaration(NOWHERE, ":", (_name(name),), _carrier_node(t)) for name, t in fields)
            return nodes.SchemaText(NOWHERE, tuple(declared), ())
        case Given(name) | Free(name) if type_ != TEXT:
            return _name(name)
    return _name("STRING" if type_ == TEXT else "ℤ")


class _Quoter:
    """A `standalone` term must mean the same away from the place where it was written."""

    def __init__(self, shown: Mapping[Var, nodes.Term], standalone: bool = False) -> None:
        self._shown, self._standalone = shown, standalone

    def node(self, term: Term) -> nodes.Term:
        match term:
            case Var(name):
                return self._shown.get(term) or _name(name)
            case Datum(value):
                return value_node(value, term.type)
            case Carrier(element):
                return _carrier_node(element)
            case Constant(target):
                is_inferred = not self._standalone or all(each.whole for each in term.children)
                return nodes.Name(NOWHERE, target.name, () if is_inferred else tuple(map(self.node, term.children)))
            case Named(name, body):
                is_local = body.free & self._shown.keys() or (self._standalone and (body.free or body.type is None))
                return self.node(body) if is_local else _name(name)
            case At(_, body):
                return self.node(body)
            case Binder():
                return self._binder(term)
        assert isinstance(term, Call)
        return self._call(term)

    def _call(self, term: Call) -> nodes.Term:
        operator, first = term.operator, term.children[0] if term.children else TRUE
        if operator == "¬" and isinstance(first, Call) and first.operator in ("=", "∈"):
            relation = _name("≠" if first.operator == "=" else "∉")
            return nodes.Relation(NOWHERE, relation, tuple(map(self.node, first.children)))
        operands = [self.node(operand) for operand in term.children]
        if operator in TOOLKIT and TOOLKIT[operator].carrier:
            operands.pop()
        match operator:
            case "∧" | "∨" | "⇒" | "⇔":
                kind = operator
                return reduce(lambda left, right: nodes.Connective(NOWHERE, kind, left, right), operands)
            case "¬":
                return nodes.Unary(NOWHERE, "¬", operands[0])
            case "if":
                return nodes.Conditional(NOWHERE, *operands)
            case "apply":
                return nodes.Application(NOWHERE, *operands)
            case "tuple":
                return _tuple(operands, term.type)
            case "set" | "sequence":
                return nodes.Display(NOWHERE, operator, tuple(operands))
            case "×" | "bag display":
                return nodes.Display(NOWHERE, "product" if operator == "×" else "bag", tuple(operands))
            case "component" if isinstance(position := term.children[1], Datum):
                field = first.type.fields[position.value][0] if isinstance(first.type, Record) else position.value + 1
                return nodes.Selection(NOWHERE, operands[0], field)
            case "construct" if isinstance(term.type, Free) and isinstance(first, Datum):
                return nodes.Application(NOWHERE, _name(term.type.branches[first.value][0]), operands[1])
            case "inside" | "possibly":
                return operands[0]
        if operator in RELATIONS:
            return nodes.Relation(NOWHERE, _name(operator), tuple(operands))
        if operator in _FUNCTIONS:
            argument = operands[0] if len(operands) == 1 else _tuple(operands, None)
            return nodes.Application(NOWHERE, _name(operator), argument)
        return _operation(operator, *operands) if operands else _name(operator)

    def _binder(self, term: Binder) -> nodes.Term:
        condition = bare(term.condition)
        match condition:
            case Call("defined", (Call(operator),)):
                return _name(operator)
        if not term.variables and term.kind == "set":
            member = nodes.Display(NOWHERE, "set", (self.node(term.body),))
            return member if condition is TRUE else nodes.Conditional(NOWHERE, self.node(condition), member, _name("∅"))
        inner = _Quoter(self._distinct_names(term), self._standalone)
        lines = list(condition.children if isinstance(condition, Call) and condition.operator == "∧" else [condition])
        declarations = []
        for variable in term.variables:
            declared: Term = Carrier(variable.type)
            for line in lines:
                match bare(line):
                    case Call("∈", (x, elements)) if x is variable and elements.free.isdisjoint(term.variables):
                        declared = elements
                        lines.remove(line)
                        break
            name = inner.node(variable)
            assert isinstance(name, nodes.Name)
            declarations.append(nodes.Declaration(NOWHERE, ":", (name,), self.node(declared)))
        rest = [inner.node(line) for line in lines if line is not TRUE]
        joined = (reduce(lambda a, b: nodes.Connective(NOWHERE, "∧", a, b), rest),) if rest else ()
        text = nodes.SchemaText(NOWHERE, tuple(declarations), joined)
        match term.body:
            case Call("↦", (x, result)) if term.kind == "set" and (x,) == term.variables:
                return nodes.Binder(NOWHERE, "λ", text, inner.node(result))
        is_plain = term.kind in ("set", "μ") and (term.body,) == term.variables
        return nodes.Binder(NOWHERE, term.kind, text, None if is_plain else inner.node(term.body))

    def _distinct_names(self, term: Binder) -> dict[Var, nodes.Term]:
        """Bound variables may share a name with something that the body also mentions; Z's may not."""
        shown = {variable: node for variable, node in self._shown.items() if variable not in term.variables}
        used = {node.text for variable in term.free if isinstance(node := self.node(variable), nodes.Name)}
        used |= _global_names(term)
        for variable in term.variables:
            name = variable.name if variable.name[:1].isalpha() else "x"
            while name in used:
                name += "₁"
            used.add(name)
            if name != variable.name:
                shown[variable] = _name(name)
        return shown


def _global_names(term: Term) -> set[str]:
    """Those that the term's text could mention, its values' included."""
    inside = list(subterms(term))
    names = {part.name for part in inside if isinstance(part, Named)}
    names |= {part.target.name for part in inside if isinstance(part, Constant)}
    held = {part.type for part in inside if part.type and (isinstance(part, Datum) or part in term.free)}
    free_types = {part for type_ in held for part in parts(type_) if isinstance(part, Free)}
    return names | {name for free in free_types for name, _ in free.branches}
