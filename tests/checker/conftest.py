"""Ways to check a piece of Z in one line of a test."""

from textwrap import dedent

import pytest

from zanim.checker.specification import Specification
from zanim.checker.wording import type_text
from zanim.syntax.diagnostics import ZanimError, has_errors
from zanim.syntax.reading import read_term, read_text
from zanim.syntax.source import Source

DEPOT = """
[PARCEL, VAN]
STATUS ::= waiting | sent
Address ≙ [street : ℕ; flat : ℕ]
Depot ≙ [stock : ℙ PARCEL; loaded : PARCEL ⇸ VAN; queue : seq VAN; fuel : ℕ | dom loaded ⊆ stock]
"""


class Z:
    """A specification, and what the checker said of the text that it was last extended with."""

    def __init__(self, specification, diagnostics=()):
        self.specification = specification
        self.diagnostics = diagnostics
        self.codes = [diagnostic.code for diagnostic in diagnostics]

    def check(self, text):
        document = read_text(Source("spec", dedent(text).strip() + "\n"), self.specification.operators)
        return Z(*self.specification.extend(document))

    def accept(self, text):
        checked = self.check(text)
        assert not has_errors(checked.diagnostics), checked.diagnostics
        return checked

    def term(self, text):
        return read_term(Source("term", text), operators=self.specification.operators)

    def type_of(self, text, local=None):
        checked = self.specification.check_expression(self.term(text), local or {})
        return type_text(checked.type, self.specification)

    def components(self, text):
        """The signature of a schema expression, as `x : ℤ; y : ℤ`."""
        return type_text(self.specification.check_schema(self.term(text)).type.element)[1:-1]

    def mistakes(self, predicate, local=None):
        try:
            self.specification.check_predicate(self.term(predicate), local or {})
        except ZanimError as error:
            return error.diagnostics
        return ()


@pytest.fixture(scope="session")
def z():
    return Z(Specification())


@pytest.fixture(scope="session")
def depot(z):
    return z.accept(DEPOT)
