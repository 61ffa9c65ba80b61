"""The Z types of attributes, and the paragraphs that define them."""

from __future__ import annotations

from collections.abc import Mapping

from zanim.rbac.diagram import primitives
from zanim.rbac.diagram.model import LIST, MANY, MAP, ONE, SET, SOME, Attribute, DataType, Multiplicity
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.spelling import capitalised, identifier, shouted
from zanim.rbac.writing import latex
from zanim.rbac.writing.names import Names

STRING = "STRING"
# Variables that the types and predicates written here bind.
_VALUES = "values"


def size_predicate(size: str, multiplicity: Multiplicity) -> str:
    """That the number `size` is one that the multiplicity allows."""

    def within(low: int, high: int | None) -> str:
        if high is None:
            return f"{size} \\geq {low}"
        return (
            f"{size} = {low}" if low == high else f"{low} \\leq {size} \\leq {high}" if low else f"{size} \\leq {high}"
        )

    return r" \lor ".join(within(*bounds) for bounds in multiplicity.ranges)


class DataTypes:
    def __init__(self, enumerations: Mapping[str, tuple[str, ...]], names: Names, mistakes: Mistakes) -> None:
        self.names = names
        self.mistakes = mistakes
        self.enumerations = enumerations
        self.given = [STRING]
        self.abbreviations: dict[str, str] = {}
        self._free_types: list[str] = []
        self._named = {name: self._claim(name) for name in enumerations}
        self._boolean: str | None = None

    def _claim(self, name: str) -> str:
        return self.names.claim(shouted(name), f"{shouted(name)}_TYPE", of=f"the type {name}")

    def new_given_set(self, name: str) -> str:
        self.given.append(self._claim(name))
        return self.given[-1]

    def text(self, type_: DataType, attribute: Attribute) -> str:
        arguments = [self.text(argument, attribute) for argument in type_.arguments]
        operands = list(map(latex.bracketed, arguments))
        if type_.name == MAP:
            return r" \ffun ".join(operands)
        if type_.name not in (LIST, SET):
            return self._plain(type_.name, attribute)
        if type_.size == ONE:
            return arguments[0]
        collection = r"\seq" if type_.name == LIST else r"\finset"
        if type_.size in (MANY, SOME):
            return f"{collection}{'_1' * type_.size.lower} {operands[0]}"
        return latex.comprehension(
            f"{_VALUES} : {collection} {operands[0]}", size_predicate(rf"\# {_VALUES}", type_.size)
        )

    def _plain(self, name: str, attribute: Attribute) -> str:
        meaning = None if name in self.enumerations else primitives.primitive(name)
        fixed = {primitives.STRING: STRING, primitives.INTEGER: r"\num", primitives.NATURAL: r"\nat"}
        if meaning in fixed:
            return fixed[meaning]
        if meaning == primitives.USER_ID:
            self.abbreviations["USERID"] = STRING
            return "USERID"
        if meaning == primitives.BOOLEAN:
            self._boolean = self._boolean or self._claim("Boolean")
            return self._boolean
        if meaning == primitives.REAL and meaning not in self._named:
            message = f"Z has no fractions, so {name} is translated as the integers"
            self.mistakes.warning("not-translated", message, attribute.span, "count in a small unit, such as cents")
        key = meaning or name
        if key not in self._named and meaning:
            self._named[key] = self._claim(meaning)
            self.abbreviations[self._named[key]] = r"\num"
        elif key not in self._named:
            self._named[key] = self.new_given_set(name)
        return self._named[key]

    def name_constants(self) -> None:
        """Constants are named last, so that they give way to classes, attributes and the ends of associations."""
        if self._boolean:
            truths = [self.names.claim(word, f"Boolean{word}", of=f"the Boolean {word}") for word in ("False", "True")]
            self._free_types.append(latex.free_type(self._boolean, truths))
        for name, literals in self.enumerations.items():
            constants = [
                self.names.claim(literal, identifier(name + capitalised(literal)), of=f"{name}.{literal}")
                for literal in literals
            ]
            if constants:
                self._free_types.append(latex.free_type(self._named[name], constants))
            else:
                self.given.append(self._named[name])

    def paragraphs(self) -> list[str]:
        definitions = [f"{name} == {meaning}" for name, meaning in self.abbreviations.items()]
        given = f"[{latex.filled(self.given, ', ')}]"
        return [latex.zed(given, *definitions), *map(latex.zed, self._free_types)]
