"""Say what was probably meant by a name that is not declared."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from zanim.checker.findings import Findings, Global
from zanim.checker.hints import Notes, markup_of
from zanim.checker.inference import Scope
from zanim.checker.types import Power, Record
from zanim.checker.wording import suggestion
from zanim.syntax import nodes
from zanim.syntax.building import STROKES
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.source import Span

# Words that beginners write for the toolkit's symbols.
_MISSPELT = {
    word: symbol
    for symbol, words in {
        "ℙ": "P", "𝔽": "F", "ℕ": "N nat", "ℕ₁": "N1 N₁", "ℤ": "Z int", "seq": "Seq", "∅": "ϕ φ Φ Ø ø", "∪": "U union",
        "∈": "in", "∧": "and AND", "∨": "or OR", "¬": "not NOT", "⇒": "implies", "⇔": "iff ≡", "div": "\\frac",
    }.items()
    for word in words.split()
}  # fmt: skip
_BOOLEAN_WORDS = frozenset(("bool", "boolean", "𝔹", "true", "false"))


def forgotten_state(name: str, globals_: Mapping[str, Global]) -> tuple[str, list[str]] | None:
    """The first state schema with this variable, and the names that including it with Δ would declare."""
    word = name.removesuffix("'")
    for defined in globals_.values():
        if defined.is_schema and isinstance(defined.type, Power) and isinstance(defined.type.element, Record):
            components = [component for component, _ in defined.type.element.fields]
            if word in components and not any(component.endswith(("'", "?", "!")) for component in components):
                return defined.name, [*components, *(component + "'" for component in components)]
    return None


def for_undefined(name: str, span: Span, scope: Scope, state: str | None) -> Notes:
    """`state` is a schema that has the name, or the name without its prime."""
    word = name.rstrip(STROKES)
    if name.endswith("'") and name[:-1] in scope:
        remedy = f"include Δ{state} in place of {state}" if state else f"declare `{name}` as well"
        return (f"only the before-state `{name[:-1]}` is declared; to change it, {remedy}",)
    if name + "'" in scope:
        return (f"is a prime missing? `{name}'` is declared",)
    for other in (word + "?", word + "!", word):
        if other in scope:
            return (f"did you mean `{other}`?",)
    if state:
        return (f"`{word}` belongs to {state}; include {state}, Δ{state} or Ξ{state} to use it",)
    if name in _MISSPELT:
        return _for_toolkit_symbol(_MISSPELT[name], span)
    if name.startswith("∑"):
        return ("Z has no sum over a set; define one by recursion, in an axiomatic box",)
    if name.casefold() in _BOOLEAN_WORDS:
        return ("Z has no Boolean type; define a free type such as BOOL ::= yes | no",)
    if name.endswith(("?", "!")):
        return suggestion(name, scope) or (f"declare the {'input' if name.endswith('?') else 'output'} above the line",)
    return ()


def for_escaped(name: nodes.Name, findings: Findings) -> Notes:
    """For a variable that a quantifier has just bound, but whose scope has ended."""
    texts = (term for term in reversed(findings.types) if isinstance(term, nodes.SchemaText))
    for text in (text for text in texts if text.span.end <= name.span.start):
        if any(name.text == bound.text for declaration in text.declarations for bound in declaration.names):
            where = f"its declaration on line {text.span.line} does not reach this far"
            return (f"{where}: a line break or a closing bracket ends a quantifier, so join its lines with ∧",)
    return ()


def _for_toolkit_symbol(name: str, span: Span) -> Notes:
    symbol = TOOLKIT_OPERATORS.symbols[name]
    spellings = {"latex": symbol.latex, "unicode": symbol.unicode, "ascii": symbol.ascii}[markup_of(span)]
    return (f"if this is the toolkit's {name}, write {spellings[0]}",)


def for_unknown_set(name: nodes.Name, declarations: Sequence[nodes.Declaration]) -> Notes:
    if name.text.casefold().lstrip("\\") in ("ℝ".casefold(), "ℚ".casefold(), "real", "reals", "float"):
        return ("Z's only numbers are the integers; count in a smaller unit, such as cents",)
    if any(each.kind == "include" and each.span.start <= name.span.start < each.span.end for each in declarations):
        return ("only a schema can be included; declare a variable as `name : Set`",)
    if declarations and name.text[0].isupper():
        return (f"if it is a given set, introduce it with [{name.text}]",)
    return ()


def for_unquoted(name: str, globals_: Mapping[str, Global]) -> Notes:
    if name.isidentifier() and any(defined.kind == "given" for defined in globals_.values()):
        return (f'an element of a given set is written in quotes: "{name}"',)
    return ()
