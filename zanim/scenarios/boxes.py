"""Draw a schema as one box, with every schema that it mentions expanded. The box reads back with the same meaning."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from zanim.core.quoting import term_text
from zanim.core.schemas import Schema
from zanim.core.substitution import substitute
from zanim.core.terms import TRUE, Binder, Call, Carrier, Named, Term, Var, bare, subterms
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.printing import TermPrinter, print_name
from zanim.syntax.typesetting import subscript

_WIDTH = 72
_INDENT = "  "
_FRAMES = {
    "unicode": ("┌ {}", "|", "└"),
    "latex": ("\\begin{{schema}}{{{}}}", "\\where", "\\end{schema}"),
    "ascii": ("schema {}", "where", "end"),
}
_LOOSER_THAN_AND = ("∨", "⇒", "⇔", "if")


def schema_box(name: str, schema: Schema, markup: Markup) -> str:
    drawing = _Drawing(markup)
    declarations, conjuncts = drawing.declared(list(schema.variables.values()), schema.predicate)
    top, middle, bottom = _FRAMES[markup]
    lines = [top.format(print_name(name, markup)), *drawing.rows([line] for line in declarations)]
    if conjuncts:
        lines += [middle, *drawing.rows(map(drawing.lines, conjuncts))]
    return "\n".join([*lines, bottom])


def expanded_text(predicate: Term, markup: Markup) -> str:
    return "\n".join(_Drawing(markup).lines(predicate))


def _conjuncts(term: Term) -> Iterator[Term]:
    term = bare(term)
    if isinstance(term, Call) and term.operator == "∧":
        for part in term.children:
            yield from _conjuncts(part)
    elif term is not TRUE:
        yield term


def _bracketed(lines: list[str]) -> list[str]:
    lines = [f"({lines[0]}", *(f" {line}" for line in lines[1:])]
    return [*lines[:-1], f"{lines[-1]})"]


def _joined(blocks: Sequence[list[str]], separator: str) -> list[str]:
    ended = [[*block[:-1], block[-1] + separator] for block in blocks[:-1]]
    return [line for block in (*ended, *blocks[-1:]) for line in block]


class _Drawing:
    def __init__(self, markup: Markup) -> None:
        self._markup = markup
        self._symbol = TermPrinter(markup, TOOLKIT_OPERATORS).symbol

    def rows(self, blocks: Iterable[list[str]]) -> list[str]:
        return [_INDENT + line for line in _joined(list(blocks), " \\\\" if self._markup == "latex" else "")]

    def declared(self, variables: Sequence[Var], predicate: Term) -> tuple[list[str], list[Term]]:
        """Each variable with the first set that the predicate puts it in, and the conjuncts that remain."""
        conjuncts = list(dict.fromkeys(_conjuncts(predicate)))
        sets: dict[Term, Term] = {}
        for conjunct in conjuncts[:]:
            match conjunct:
                case Call("∈", (x, elements)) if (
                    x in variables and x not in sets and elements.free.isdisjoint(variables)
                ):
                    sets[x] = elements
                    conjuncts.remove(conjunct)
        # Only a variable and its after-state share a line, so that the order of declaration shows.
        groups: dict[tuple[str, Term], list[str]] = {}
        for variable in variables:
            key = variable.name.rstrip("'"), sets.get(variable, Carrier(variable.type))
            groups.setdefault(key, []).append(print_name(variable.name, self._markup))
        lines = [f"{', '.join(names)} : {term_text(held, self._markup)}" for (_, held), names in groups.items()]
        return lines, conjuncts

    def lines(self, predicate: Term) -> list[str]:
        term = bare(predicate)
        text = term_text(term, self._markup)
        if len(text) <= _WIDTH and not any(isinstance(part, Named) and part.type is None for part in subterms(term)):
            return [text]
        match term:
            case Call("∧"):
                return self._connected("∧", list(dict.fromkeys(_conjuncts(term))))
            case Call("∨" | "⇒" | "⇔" as operator, operands):
                return self._connected(operator, operands)
            case Call("¬", (operand,)):
                first, *rest = _bracketed(self.lines(operand))
                return [f"{self._symbol('¬')} {first}", *(_INDENT + line for line in rest)]
            case Binder("∀" | "∃" | "∃₁"):
                return self._quantified(_with_distinct_names(term))
        return [text]

    def _connected(self, operator: str, operands: Sequence[Term]) -> list[str]:
        blocks = []
        for operand in map(bare, operands):
            lines = self.lines(operand)
            is_loose = isinstance(operand, Binder) or (
                isinstance(operand, Call) and operand.operator in _LOOSER_THAN_AND
            )
            blocks.append(_bracketed(lines) if is_loose or (operator != "∧" and len(lines) > 1) else lines)
        return _joined(blocks, f" {self._symbol(operator)}") or ["true"]

    def _quantified(self, binder: Binder) -> list[str]:
        hides = binder.kind != "∀"
        declarations, conditions = self.declared(
            binder.variables, Call("∧", (binder.condition, binder.body)) if hides else binder.condition
        )
        head = _joined([[declaration] for declaration in declarations], ";")
        head = [" ".join(head)] if sum(map(len, head)) + len(head) < _WIDTH else head
        head = [f"{self._symbol(binder.kind)} {head[0]}", *(_INDENT * 2 + line for line in head[1:])]
        if conditions and not hides:
            head = _joined([head, [_INDENT * 2 + line for line in self._connected("∧", conditions)]], " |")
        body = self._connected("∧", conditions) if hides else self.lines(binder.body)
        return _joined([head, [_INDENT + line for line in body]], f" {self._symbol('•')}")


def _with_distinct_names(binder: Binder) -> Binder:
    """The state between the two halves of `A ⨟ B` has the names of the after-state, which it must not hide."""
    used = {variable.name for variable in binder.free}
    renaming: dict[Var, Var] = {}
    for variable in binder.variables:
        word = variable.name.rstrip("'?!")
        names = (f"{word}{subscript(str(number))}" if number else variable.name for number in count())
        renaming[variable] = Var(next(name for name in names if name not in used), variable.type, variable.serial)
        used.add(renaming[variable].name)
    condition, body = (substitute(part, renaming) for part in (binder.condition, binder.body))
    return Binder(binder.kind, tuple(renaming.values()), condition, body)
