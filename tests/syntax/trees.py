"""Random syntax trees of every kind, with names chosen to collide with keywords."""

from zanim.syntax import nodes as z
from zanim.syntax.operators import TOOLKIT_OPERATORS, Template
from zanim.syntax.source import NOWHERE
from zanim.syntax.symbols import SYMBOLS

TEMPLATES = [
    Template("function", ("_", "⊔", "_"), 30),
    Template("function", ("_", "**", "_"), 70, right=True),
    Template("function", ("_", "\\join", "_"), 40),
    Template("function", ("_", "squared")),
    Template("function", ("sum", "_", "over", "_")),
    Template("function", ("⌊", "_", "⌋")),
    Template("function", ("_", "slice", ",,", "done")),
    Template("generic", ("maybe", "_")),
    Template("relation", ("_", "likes", "_")),
    Template("relation", ("odd", "_")),
    Template("relation", ("_", "holds")),
    Template("relation", ("_", "between", "_", "plus", "_")),
]
WORDS = [
    *("x", "y'", "z?", "out!", "S", "ΔS", "ΞS'", "role_User", "x₁", "x_1", "x₁₂'", "y'₁", "año", "ρ", "\\nil"),
    *("id", "seq", "in", "in?", "end", "set", "div", "union", "not", "count", "max", "NAT", "where", "schema"),
    *("if", "then", "pre", "forall"),
]

OPERATORS = TOOLKIT_OPERATORS.with_names(["x_1", "x₁", *(word for word in WORDS if word in TOOLKIT_OPERATORS.keywords)])
for _template in TEMPLATES:
    OPERATORS = OPERATORS.with_template(_template)


def _toolkit(*kinds):
    return [symbol.name for symbol in SYMBOLS if symbol.kind in kinds]


class Trees:
    """Draws from a `random.Random`. Only trees that some text could parse to are made."""

    def __init__(self, random):
        self.random = random
        self.pick = random.choice

    def some(self, make, least=1, most=3):
        return tuple(make() for _ in range(self.random.randint(least, most)))

    def name(self, texts=WORDS):
        return z.Name(NOWHERE, self.pick(texts))

    def leaf(self):
        roll = self.random.random()
        if roll < 0.6:
            return self.name()
        if roll < 0.75:
            return self.name([*_toolkit("NAME", "INFIX", "RELATION"), "⦇⦈", "ℙ₁", "∼", "likes", "sum…over"])
        return z.Constant(NOWHERE, self.pick([0, 1, 42, True, False, "", "a b", '%"\\end{zed}└', "<", "’“é\n"]))

    def text(self, depth):
        def declaration():
            kind = self.pick([":", ":", "==", "include"])
            if kind == "include":
                return z.Declaration(NOWHERE, kind, (), self.name(["S", "ΔS", "ΞS'"]))
            return z.Declaration(NOWHERE, kind, self.some(self.name, 1, 1 + (kind == ":")), self.term(depth))

        return z.SchemaText(NOWHERE, self.some(declaration, 1, 2), self.some(lambda: self.term(depth), 0, 2))

    def operation(self, term):
        if self.random.random() < 0.25:
            template = self.pick(TEMPLATES)
            operands = [
                term() if part == "_" else z.Display(NOWHERE, "sequence", self.some(term, 0, 2))
                for part in template.parts
                if part not in template.words
            ]
            node = z.Relation if template.role == "relation" else z.Operation
            return node(NOWHERE, self.name([template.name]), tuple(operands))
        if self.random.random() < 0.4:
            return z.Operation(NOWHERE, self.name(_toolkit("PREFIX", "POSTFIX", "NEGATE")), (term(),))
        return z.Operation(NOWHERE, self.name([*_toolkit("INFIX", "MINUS"), "⦇⦈", "iter²"]), (term(), term()))

    def binder(self, depth):
        kind, text = self.pick(["∀", "∃", "∃₁", "λ", "μ", "set"]), self.text(depth)
        bodiless = kind in ("μ", "set") and text.declarations[0].names and self.random.random() < 0.5
        return z.Binder(NOWHERE, kind, text, None if bodiless else self.term(depth))

    def term(self, depth):
        if depth == 0 or self.random.random() < 0.15:
            return self.leaf()

        def term():
            return self.term(depth - 1)

        def pairs(least=1):
            return self.some(lambda: (self.name(), term()), least, 2)

        def relation():
            return self.name([*_toolkit("RELATION"), "R"])

        makers = [
            lambda: z.Name(NOWHERE, self.pick(["S", "∅", "id", "∪"]), (self.leaf(), *self.some(term, 0, 1))),
            lambda: z.Display(NOWHERE, self.pick(["set", "sequence", "bag"]), self.some(term, 0, 2)),
            lambda: z.Display(NOWHERE, self.pick(["tuple", "product"]), self.some(term, 2, 3)),
            lambda: z.Binding(NOWHERE, pairs(0)),
            *[lambda: z.Application(NOWHERE, term(), term())] * 2,
            lambda: z.Application(NOWHERE, self.name(["#", "dom", "max", "⋃"]), term()),
            *[lambda: self.operation(term)] * 5,
            lambda: z.Relation(NOWHERE, relation(), (term(), term())),
            lambda: z.Relation(NOWHERE, self.name(["disjoint"]), (term(),)),
            lambda: z.Chain(NOWHERE, (relation(), relation()), (term(), term(), term())),
            lambda: z.Selection(NOWHERE, term(), self.pick([*WORDS, 1, 2])),
            lambda: z.Theta(NOWHERE, self.name(["S", "ΔS"]), self.pick(["", "'", "₁?"])),
            lambda: z.Conditional(NOWHERE, term(), term(), term()),
            lambda: z.Let(NOWHERE, pairs(), term()),
            *[lambda: self.binder(depth - 1)] * 2,
            lambda: z.Unary(NOWHERE, self.pick(["¬", "pre"]), term()),
            *[lambda: z.Connective(NOWHERE, self.pick(_toolkit("CONNECTIVE")), term(), term())] * 3,
            lambda: z.Decoration(NOWHERE, term(), self.pick(["'", "?", "₁'"])),
            lambda: z.Hiding(NOWHERE, term(), self.some(self.name)),
            lambda: z.Renaming(NOWHERE, term(), self.some(lambda: (self.name(), self.name()))),
            lambda: z.Assignment(NOWHERE, term(), pairs()),
            lambda: self.text(depth - 1),
        ]
        return self.pick(makers)()

    def paragraph(self):
        def plain():
            return self.name([word for word in WORDS if word[0] not in "ΔΞ"])

        formals, name = self.some(lambda: self.name(["X", "Y"]), 0, 2), self.name()
        makers = [
            lambda: z.GivenSets(NOWHERE, self.some(plain)),
            lambda: z.Definition(NOWHERE, self.pick(["==", "≙"]), name, formals, self.term(2)),
            lambda: z.Definition(NOWHERE, "box", self.name(["S", "ΔS", "Op_1"]), formals, self.text(2)),
            lambda: z.FreeType(NOWHERE, plain(), self.some(lambda: (plain(), self.pick([None, self.term(1)])))),
            lambda: z.Axioms(NOWHERE, formals, self.text(2)),
            lambda: z.Constraint(NOWHERE, self.term(2)),
            lambda: z.Conjecture(NOWHERE, self.pick([None, "Safe_op"]), formals, self.term(2)),
        ]
        return self.pick(makers)()
