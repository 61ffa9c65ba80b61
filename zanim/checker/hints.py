"""Recognise the classic slips, and say what was probably meant, in the markup that the user writes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from zanim.checker.inference import Inference, Scope
from zanim.checker.toolkit import relation, sequence
from zanim.checker.types import INTEGER, Open, Power, Product, Record, Type
from zanim.checker.wording import listed, nearest, quoted, suggestion
from zanim.syntax import nodes
from zanim.syntax.building import STROKES
from zanim.syntax.source import Source, Span

Notes = tuple[str, ...]

DECLARED_ALONGSIDE = "a variable's scope starts after the declarations: declare just the type here, and add a predicate"
GIVE_PARAMETERS = "give the generic parameters, as in ∅[ℕ]"
EQUATED = "= only compares; to define a name write ==, or ≙ (\\defs) for a schema"
DECORATED = "a prime goes on a variable's own name, as in f'(x)"
ABBREVIATE = "≙ defines a schema; to name any other value, write =="

RUN_ON = "this is read as part of the line before"
PLAIN_BRACES = ("LaTeX hides plain braces; a set is written \\{ … \\}",)
ARROWS = ("→ makes a set of functions; implication is ⇒, and a pair is written with ↦",)

_LONGEST_REWRITE = 100
_SET_FOR_NUMBER_OPERATOR = {"+": "∪", "-": "∖", "≤": "⊆", "<": "⊂"}


def markup_of(span: Span) -> nodes.Markup:
    if _has_environments(span.source) or re.search(r"\\[A-Za-z{]", span.source.line_text(span.line)):
        return "latex"
    return "ascii" if span.source.text.isascii() else "unicode"


@lru_cache(maxsize=1)
def _has_environments(source: Source) -> bool:
    return re.search(r"\\begin\s*\{", source.text) is not None


def rewrite(purpose: str, term: nodes.Term) -> Notes:
    """A note that shows what to write instead."""
    from zanim.syntax.printing import print_term

    text = print_term(term, markup_of(term.span))
    return (f"{purpose}, write {text}",) if len(text) <= _LONGEST_REWRITE else ()


def _related(symbol: str, left: nodes.Term, right: nodes.Term) -> nodes.Term:
    return nodes.Relation(left.span, nodes.Name(left.span, symbol), (left, right))


def _operated(symbol: str, left: nodes.Term, right: nodes.Term) -> nodes.Term:
    return nodes.Operation(left.span, nodes.Name(left.span, symbol), (left, right))


def _applied(function: str, argument: nodes.Term) -> nodes.Term:
    return nodes.Application(argument.span, nodes.Name(argument.span, function), argument)


def for_square_brackets(name: nodes.Name) -> Notes:
    argument = name.actuals[0] if len(name.actuals) == 1 else nodes.Display(name.span, "tuple", name.actuals)
    image = _operated("⦇⦈", nodes.Name(name.span, name.text), argument)
    return rewrite("to apply a function", _applied(name.text, argument)) + rewrite("for an image", image)


def for_unbound(missing: Sequence[str], scope: Scope) -> Notes:
    if all(name + "'" in scope for name in missing):
        return ("is a prime missing? Their primed versions are declared",)
    return ("the schema's components must be variables in scope: include the schema, or quantify over it",)


def for_component(name: str, components: Collection[str]) -> Notes:
    return suggestion(name, components) or (f"it has {listed(list(components)) or 'none'}",)


def for_assignment(name: str, components: Collection[str]) -> Notes:
    """The nearest component, however far it is. One with the same decoration comes first."""
    from difflib import get_close_matches

    strokes = name[len(name.rstrip(STROKES)) :]
    alike = [other for other in components if other[len(other.rstrip(STROKES)) :] == strokes]
    close = nearest(name, alike) or nearest(name, components)
    found = [close] if close else get_close_matches(name, alike or components, 1, 0)
    return tuple(f"did you mean `{other}`?" for other in found)


def for_value(inference: Inference, term: nodes.Term, found: Type, wanted: Type) -> Notes:
    """What to write for a term whose type is not the one wanted."""
    fits, resolve = inference.unifier.fits, inference.unifier.resolve
    found, wanted = resolve(found), resolve(wanted)
    only = term.items[0] if isinstance(term, nodes.Display) and term.kind == "set" and len(term.items) == 1 else None
    if isinstance(found, Record) and isinstance(wanted, Record):
        return _for_binding(inference, dict(found.fields), dict(wanted.fields))
    if inference.unifier.is_string(found):
        return _for_string(inference, term, wanted)
    if isinstance(term, nodes.Name) and isinstance(wanted, Record) and found == Power(wanted):
        stem = term.text.rstrip("'")
        binding = nodes.Theta(term.span, nodes.Name(term.span, stem), term.text[len(stem) :])
        return rewrite("for the binding of its variables", binding) if term in inference.findings.references else ()
    if isinstance(term, nodes.Display) and isinstance(wanted, Product) and len(term.items) == len(wanted.items):
        return rewrite("for a tuple", nodes.Display(term.span, "tuple", term.items)) if term.kind != "tuple" else ()
    if only is not None and isinstance(found, Power) and fits(found.element, wanted):
        return rewrite("for the element itself", only)
    if fits(Power(found), wanted):
        return rewrite("for the set of just this element", nodes.Display(term.span, "set", (term,)))
    if wanted == INTEGER and isinstance(found, Power):
        return rewrite("for the number of its elements", _applied("#", term))
    return _for_sequence(inference, term, found, wanted)


def _for_sequence(inference: Inference, term: nodes.Term, found: Type, wanted: Type) -> Notes:
    items: tuple[nodes.Term, ...] = (term,)
    if isinstance(found, Power):
        if not (isinstance(term, nodes.Display) and term.kind == "set"):
            return ()
        items, found = term.items, found.element
    takes_any_relation = inference.unifier.fits(relation(Power(INTEGER), INTEGER), wanted)
    if takes_any_relation or not inference.unifier.fits(sequence(found), wanted):
        return ()
    return rewrite("for a sequence", nodes.Display(term.span, "sequence", items))


def _for_binding(inference: Inference, found: dict[str, Type], wanted: dict[str, Type]) -> Notes:
    notes = [f"it lacks {listed(lacking)}"] if (lacking := [name for name in wanted if name not in found]) else []
    for name, type_ in found.items():
        if name not in wanted:
            notes += [f"it should not have `{name}`", *suggestion(name, lacking)]
        elif not inference.unifier.fits(type_, wanted[name]):
            notes.append(f"its `{name}` is {inference.phrase(type_)}, not {inference.phrase(wanted[name])}")
    return tuple(notes)


def _for_string(inference: Inference, term: nodes.Term, wanted: Type) -> Notes:
    if not (isinstance(term, nodes.Constant) and isinstance(term.value, str)):
        return ()
    if inference.unifier.fits(Power(inference.unifier.string()), wanted):
        return rewrite("for the set of just this element", nodes.Display(term.span, "set", (term,)))
    constants = [name for name, defined in inference.environment.globals.items() if defined.type == wanted]
    if term.value in constants or (wanted == INTEGER and term.value.isdecimal()):
        return (f"write {term.value} without the quotation marks",)
    return ("a string can only be an element of a given set",)


def for_application(inference: Inference, term: nodes.Application, function: Type, argument: Type) -> Notes:
    fits = inference.unifier.fits
    if notes := for_misreading(inference, term):
        return notes
    if term.span.source.text[term.function.span.end : term.argument.span.start].strip() == "\\":
        return ("in LaTeX a lone backslash is a space; for the difference of sets, write \\setminus",)
    if fits(function, INTEGER) and fits(argument, INTEGER):
        return rewrite("to multiply", _operated("*", term.function, term.argument))
    if fits(function, Power(argument)):
        return rewrite("to ask whether it is a member", _related("∈", term.argument, term.function))
    return ()


def for_misreading(inference: Inference, term: nodes.Application) -> Notes:
    """For an ill-typed application that the author did not mean as one, or not as this one."""
    function, types, fits = term.function, inference.findings.types, inference.unifier.fits
    reference = inference.findings.references.get(function) if isinstance(function, nodes.Name) else None
    target = reference.target if reference else None
    if runs_on(term):
        return for_line_break(term)
    if isinstance(function, nodes.Application):
        return ()
    if target and target.kind == "abbreviation" and len(target.formals) - target.unwritten == 1:
        return rewrite("to give its parameter", nodes.Name(term.span, target.name, (term.argument,)))
    if target and target.is_schema:
        return ("a schema takes no arguments; rename its variables, as in S[new/old]",)
    if not (target and target.formals) and fits(types[function], relation(Open(), types[term.argument])):
        inverse = nodes.Operation(term.span, nodes.Name(term.span, "∼"), (function,))
        return rewrite("to look it up the other way", nodes.Application(term.span, inverse, term.argument))
    return ()


def runs_on(term: nodes.Application) -> bool:
    """Whether a function and its argument are on different lines of LaTeX, where a line's end means nothing."""
    between = term.span.source.text[term.function.span.end : term.argument.span.start]
    return "\n" in between and markup_of(term.span) == "latex"


def run_on_within(term: nodes.Term) -> nodes.Application | None:
    waiting = [term]
    while waiting:
        term = waiting.pop()
        if isinstance(term, nodes.Application):
            if runs_on(term):
                return term
            waiting.append(term.function)
        elif isinstance(term, nodes.Operation):
            waiting += term.operands
    return None


def for_line_break(term: nodes.Application) -> Notes:
    line = term.span.source.position(term.function.span.end)[0]
    reading = f"`{quoted(term.function.span)}` is applied to `{quoted(term.argument.span)}`"
    return (f"is a \\\\ missing at the end of line {line}? Without it, {reading}",)


def for_operands(
    inference: Inference, operator: nodes.Name, operands: Sequence[nodes.Term], found: Sequence[Type]
) -> Notes:
    if any(map(_is_in_plain_braces, operands)):
        return PLAIN_BRACES
    if len(operands) != 2:
        return ()
    if operator.text == "iter²" and found[0] == INTEGER:
        return ("Z has no powers of numbers; multiply with *, or define a function",)
    hints = _operand_hints(inference, operator.text, (operands[0], operands[1]), (found[0], found[1]))
    return next(hints, ())


def _before(span: Span) -> str:
    return span.source.text[max(0, span.start - 4) : span.start]


def _is_in_plain_braces(term: nodes.Term) -> bool:
    return re.search(r"[\s=(]\{ ?$", _before(term.span)) is not None and markup_of(term.span) == "latex"


def _operand_hints(
    inference: Inference, symbol: str, operands: tuple[nodes.Term, nodes.Term], found: tuple[Type, Type]
) -> Iterator[Notes]:
    """The hints that fit, best first."""
    fits, (left, right), (left_type, right_type) = inference.unifier.fits, operands, found
    both_sets = fits(left_type, right_type) and fits(left_type, Power(Open()))
    if symbol in ("∈", "∉"):
        yield from _membership_hints(inference, symbol, operands, found)
    if symbol in ("=", "≠") and right_type == INTEGER and fits(left_type, Power(Open())):
        yield rewrite("for the number of its elements", _related(symbol, _applied("#", left), right))
    if (
        symbol == "="
        and isinstance(left, nodes.Theta)
        and (notes := for_value(inference, right, right_type, left_type))
    ):
        yield notes
    before = inference.findings.references.get(right) if isinstance(right, nodes.Name) else None
    if symbol == "=" and before and isinstance(left, nodes.Name) and left.text == before.target.name + "'":
        yield (f"to say that nothing changes, include Ξ{before.target.name}",)
    if symbol in ("⊆", "⊂", "=") and fits(Power(left_type), right_type):
        yield rewrite("to say that it is a member", _related("∈", left, right))
    if symbol in _SET_FOR_NUMBER_OPERATOR and both_sets:
        join = _operated if symbol in "+-" else _related
        yield rewrite("for sets", join(_SET_FOR_NUMBER_OPERATOR[symbol], left, right))
    if symbol in ("◁", "⩤", "▷", "⩥"):
        restrictor, whole = (right_type, left_type) if symbol in "◁⩤" else (left_type, right_type)
        side = Open()
        pair = relation(side, Open()) if symbol in "◁⩤" else relation(Open(), side)
        if fits(Product((restrictor, whole)), Product((Power(side), pair))):
            yield rewrite("the operands go the other way round", _operated(symbol, right, left))
    if symbol in ("∪", "⊕", "∖", "∩", "=", "≠", "⊆"):
        yield from _relation_hints(inference, symbol, operands, found)
    if symbol in ("∪", "⊕", "∖", "∩", "=", "≠", "⊆", "⊂", "⁀") and (notes := for_value(inference, right, *found[::-1])):
        yield notes


def _membership_hints(
    inference: Inference, symbol: str, operands: tuple[nodes.Term, nodes.Term], found: tuple[Type, Type]
) -> Iterator[Notes]:
    fits, (left, right), (left_type, right_type) = inference.unifier.fits, operands, found
    if fits(left_type, right_type):
        if not fits(left_type, Power(Open())):
            yield rewrite("to compare two values", _related("=" if symbol == "∈" else "≠", left, right))
        elif symbol == "∈":
            yield rewrite("for a subset", _related("⊆", left, right))
        else:
            yield rewrite("for what is not a subset", nodes.Unary(left.span, "¬", _related("⊆", left, right)))
    if fits(relation(left_type, Open()), right_type) and not fits(sequence(left_type), right_type):
        yield rewrite("to look in its domain", _related(symbol, left, _applied("dom", right)))
    if fits(relation(Open(), left_type), right_type):
        yield rewrite("to look in its range", _related(symbol, left, _applied("ran", right)))
    if fits(left_type, Power(right_type)):
        yield rewrite("the operands go the other way round", _related(symbol, right, left))
    element = inference.unifier.head(right_type)
    if isinstance(element, Power):
        yield for_value(inference, left, left_type, element.element)


def _relation_hints(
    inference: Inference, symbol: str, operands: tuple[nodes.Term, nodes.Term], found: tuple[Type, Type]
) -> Iterator[Notes]:
    """For a relation on the left, and on the right a set of what it relates."""
    fits, (left, right), whole = inference.unifier.fits, operands, inference.unifier.resolve(found[0])
    if not (isinstance(whole, Power) and isinstance(whole.element, Product) and len(whole.element.items) == 2):
        return
    source, target = whole.element.items
    items = right.items if isinstance(right, nodes.Display) and right.kind == "set" else ()
    if fits(found[1], relation(target, source)):
        yield ("the pairs on the two sides are opposite ways round",)
    if symbol == "∖" and fits(found[1], Power(source)):
        yield rewrite("to remove the pairs that start with these", _operated("⩤", right, left))
    if symbol == "∖" and fits(found[1], Power(target)):
        yield rewrite("to remove the pairs that end with these", _operated("⩥", left, right))
    if symbol in ("∪", "⊕") and source != INTEGER and fits(found[1], source):
        pair = _operated("↦", right, _variable_of(inference, target, right))
        yield rewrite("to add a pair", nodes.Display(right.span, "set", (pair,)))
    if len(items) == 2 and source == target and fits(found[1], Power(source)):
        yield rewrite("for a pair", nodes.Display(right.span, "set", (_operated("↦", *items),)))
    if symbol in ("∪", "⊕", "=") and len(items) == 1:
        if source == INTEGER and symbol == "∪" and fits(found[1], Power(target)):
            yield rewrite("to add to a sequence", _operated("⁀", left, nodes.Display(right.span, "sequence", items)))
        if fits(found[1], Power(source)):
            pair = _operated("↦", items[0], _variable_of(inference, target, items[0]))
            yield rewrite("to add a pair", nodes.Display(right.span, "set", (pair,)))
        if fits(found[1], Power(target)):
            pair = _operated("↦", _variable_of(inference, source, items[0]), items[0])
            yield rewrite("to add a pair", nodes.Display(right.span, "set", (pair,)))


def _variable_of(inference: Inference, wanted: Type, beside: nodes.Term) -> nodes.Name:
    """An input of the paragraph with this type, or else a name to stand for one."""
    for term, type_ in inference.findings.types.items():
        if isinstance(term, nodes.SchemaText) and isinstance(type_, Power) and isinstance(type_.element, Record):
            for name, inner in type_.element.fields:
                if name.endswith("?") and inner == wanted and getattr(beside, "text", None) != name:
                    return nodes.Name(beside.span, name)
    return nodes.Name(beside.span, "y")


def for_mixed_display(term: nodes.Display) -> Notes:
    if term.kind != "set" or len(term.items) != 2:
        return ()
    return rewrite("for a pair", nodes.Display(term.span, "set", (_operated("↦", *term.items),)))


def for_misplaced_predicate(term: nodes.Term) -> Notes:
    if isinstance(term, nodes.Constant):
        return ("true and false are not values in Z; define a free type such as BOOL ::= yes | no",)
    if isinstance(term, nodes.Relation) and _before(term.span).rstrip(" ~").endswith(":"):
        return ("a set follows the colon; a condition comes after a bar, as in { x : X | P }",)
    return ("to make a schema of a predicate, write [declarations | predicate]; for a value, use if, then and else",)


def for_misplaced_value(term: nodes.Term) -> Notes:
    if isinstance(term, nodes.Operation) and term.operator.text == "→":
        return ARROWS
    return ("a predicate relates values, with an operator such as =, ∈ or ⊆",)
