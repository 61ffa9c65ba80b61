"""Writing a core term as a Python expression. The user's text enters only as data, through named constants."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from zanim.checker.types import Power
from zanim.core.building import element_type, type_of, unused
from zanim.core.terms import At, Binder, Call, Constant, Datum, Named, Term, Var, bare, in_order, subterms
from zanim.runtime.toolkit import TOOLKIT
from zanim.solver.inverting import applied_comprehension, in_comprehension, unfolded

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler

# A larger or deeper term becomes a function of its own, which keeps Python's limit on nested brackets out of reach.
_LARGEST_INLINE, _DEEPEST_INLINE = 70, 20
# The operands, by position, that an operator only asks questions of, and so need not have written out.
_UNWRITTEN = {"⊆": (0, 1), "⊂": (0, 1), "#": (0,), "∩": (0, 1), "∖": (1,), "◁": (0,), "⩤": (0,), "▷": (1,), "⩥": (1,)}
_UNWRITTEN |= {"∈": (1,), "inside": (1,), "↾": (1,), "↿": (0,), "apply": (0,), "⦇⦈": (0, 1), "min": (0,), "max": (0,)}
_DISPLAYS = frozenset({"set", "sequence", "bag display", "construct"})
GUARDED = frozenset({"defined", "possibly"})


class Writer:
    """Writes the expressions of one generated function."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.names: dict[Var, str] = {}
        self._nesting = 0

    def name(self, variable: Var) -> str:
        return self.names.setdefault(variable, f"v{len(self.names)}")

    def value(self, term: Term) -> str:
        """The term's value in its canonical form: a set is written out if it can be."""
        if not term.symbolic or isinstance(bare(term), Constant):
            return self.text(term)
        return self._reused(term, True, lambda: self.settled(self.plain(term), term))

    def kept(self, term: Term) -> str:
        """The same, for a value that may be printed: even a set made from variables may turn out to be symbolic."""
        text = self.value(term)
        if term.symbolic or not (isinstance(term.type, Power) and isinstance(term, Call)) or term.operator in _DISPLAYS:
            return text
        return f"(kept if type(kept := {text}) is frozenset else {self.settled('kept', term)})"

    def settled(self, text: str, term: Term, function: str = "settle") -> str:
        variables = in_order(term.free)
        values = "".join(f"{self.name(variable)}, " for variable in variables)
        return f"{function}({text}, {self.compiler.constant((term, variables))}, ({values}))"

    def text(self, term: Term) -> str:
        """The term's value, which may be a `Symbolic` even if it is small."""
        if isinstance(term, Var | Datum) or term.whole:
            return self.plain(term)
        return self._reused(term, False, lambda: self.plain(term))

    def _reused(self, term: Term, written: bool, write: Callable[[], str]) -> str:
        """A term with no variables is evaluated once, when it is first needed."""
        if term.free or isinstance(bare(term), Datum):
            return self.hoisted(term, written, write)
        cell = self.compiler.cell(term, written)
        return f"({cell}[0] if {cell} else fill({cell}, {write()}))"

    def hoisted(self, term: Term, written: bool, write: Callable[[], str]) -> str:
        return write()

    def shared(self, term: Term, arguments: dict[Var, str] | None = None) -> str:
        function, parameters = self.compiler.function(term)
        given = arguments or {}
        return f"{self.compiler.constant(function)}({', '.join(given.get(v) or self.name(v) for v in parameters)})"

    def plain(self, term: Term) -> str:
        match term:
            case Var():
                return self.name(term)
            case Datum(value):
                is_small = type(value) is bool or (type(value) is int and 0 <= value < 10**9)
                return repr(value) if is_small else self.compiler.constant(value)
            case Term(whole=True):
                return self.compiler.constant(self.compiler.carrier(element_type(term)))
            case Constant():
                sets = "".join(f", {self.value(each)}" for each in term.children)
                return f"axiomatic({self.compiler.constant(term)}{sets})"
            case Named(_, Call() as body) if not term.free and any(isinstance(part, Named) for part in subterms(body)):
                # Written in line, abbreviations that build on each other would nest without limit.
                return self.shared(body)
            case At(_, body) | Named(_, body):
                return self.plain(body)
            case Call(operator) if term.size <= _LARGEST_INLINE and self._nesting < _DEEPEST_INLINE:
                if operator not in GUARDED and not is_three_valued(term):
                    self._nesting += 1
                    text = self.call(term)
                    self._nesting -= 1
                    return text
        return self.shared(term)

    def call(self, term: Call) -> str:
        operator, operands = term.operator, term.children
        match operator, operands:
            case "∧" | "∨", _:
                return f"({(' and ' if operator == '∧' else ' or ').join(map(self.text, operands))})"
            case "¬", (operand,):
                return f"(not {self.text(operand)})"
            case "⇒", (condition, consequence):
                return f"(not {self.text(condition)} or {self.text(consequence)})"
            case "⇔", (left, right):
                return f"({self.text(left)} == {self.text(right)})"
            case "if", (condition, then, otherwise):
                return f"({self.value(then)} if {self.text(condition)} else {self.value(otherwise)})"
            case "tuple" | "↦", _:
                return f"({''.join(f'{self.kept(operand)}, ' for operand in operands)})"
            case "set", _:
                return f"frozenset(({''.join(f'{self.kept(operand)}, ' for operand in operands)}))"
            case (("div" | "mod"), (left, right)) if not term.risky:
                return f"({self.text(left)} {'//' if operator == 'div' else '%'} {self.text(right)})"
            case "*", (left, right) if isinstance(left, Datum) or isinstance(right, Datum):
                return f"({self.text(left)} * {self.text(right)})"
            case "=", (left, right) if _is_empty(left) or _is_empty(right):
                return f"(not {self.text(right if _is_empty(left) else left)})"
            case "∈", (element, elements) if (text := self._membership(element, elements)) is not None:
                return text
            case "apply", (function, argument) if isinstance(binder := bare(function), Binder) and binder.kind == "set":
                x = unused("x", type_of(argument), {*binder.free, *binder.variables})
                result = applied_comprehension(binder, x)
                if x in result.free:
                    return self.shared(result, {x: self.value(argument)})
                return f"({self.value(argument)}, {self.value(result)})[1]"
        meaning = TOOLKIT[operator]
        if operator in _DISPLAYS:
            texts = list(map(self.kept, operands))
        elif meaning.symbolic and not meaning.carrier:
            texts = list(map(self._described, operands))
        else:
            unwritten = _UNWRITTEN.get(operator, ())
            texts = [
                self.text(each) if i in unwritten or (each.whole and operator in "∪∖") else self.value(each)
                for i, each in enumerate(operands)
            ]
        if meaning.inline:
            return meaning.inline.format(*texts)
        return f"{self.compiler.constant(meaning.function)}({', '.join(texts)})"

    def _described(self, term: Term) -> str:
        """A set that a space is built on. A schema stays a description, which no scope cuts down."""
        binder = bare(term)
        if isinstance(binder, Call) and isinstance(term.type, Power) and not term.whole:
            return self.settled(self.text(term), term, "label")
        if term.whole or not (isinstance(term, Named) and isinstance(binder, Binder) and binder.kind == "set"):
            return self.text(term)
        values = ", ".join(f"{self.compiler.constant(each)}: {self.name(each)}" for each in in_order(term.free))
        made = f"Comprehension({self.compiler.constant(self.compiler)}, {self.compiler.constant(binder)}, {{{values}}})"
        return made if term.free else self._reused(Named("", term), False, lambda: made)

    def _membership(self, element: Term, elements: Term) -> str | None:
        """Membership by the set's definition, where that saves making the set."""
        inner = bare(elements)
        if isinstance(inner, Binder) and inner.kind == "set":
            return self.text(in_comprehension(element, inner))
        if not isinstance(inner, Call) or inner.partial:
            return None
        match inner.operator, inner.children:
            case "ℕ" | "ℕ₁", _:
                return f"({self.text(element)} >= {int(inner.operator == 'ℕ₁')})"
            case "..", (low, high):
                return f"({self.text(low)} <= {self.text(element)} <= {self.text(high)})"
            case "ℙ", (base,):
                return f"({self.text(element)} <= {self.text(base)})"
            case "𝔽", (base,) if base.whole and isinstance(element, Var):
                return self.call(Call("finite", (element,)))
        if element.partial or element.size > 4 or not inner.free or (definition := unfolded(element, inner)) is None:
            return None
        return self.text(definition)


def is_three_valued(term: Call) -> bool:
    """Whether it is a connective that one operand might decide after another has been found to have no value."""
    operands = term.children if term.operator in ("∧", "∨", "⇒") else ()
    return any(operand.partial or operand.heavy or operand.counting for operand in operands[:-1])


def _is_empty(term: Term) -> bool:
    return isinstance(term.type, Power) and isinstance(term, Datum) and not term.value
