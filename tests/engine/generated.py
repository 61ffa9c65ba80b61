"""Well-typed terms over small domains, for the reference evaluator and, as text, for zanim.

There are only three variable names, so bound names clash all the time, often at different types.
"""

from itertools import product

from tests.engine.reference import COLOURS, bag, is_function, sequence, subsets

PRELUDE = "COLOUR ::= red | green | blue\nSHAPE ::= dot | line⟪0 .. 1⟫ | patch⟪COLOUR⟫"
INT, COLOUR, PAIR = "int", "colour", "pair"
INTS, COLOURS_, TABLE, LINKS, SEQUENCE = "ints", "colours", "table", "links", "sequence"
SHAPE, BINDING, BAG = "shape", "binding", "bag"
TRUE = ("value", True)
ANY_INTEGER = {"any integer"}
MANY_COLOURS = COLOURS | {"cyan", "gold", "pink", "teal"}


def _links(of_red, of_green):
    return frozenset({("red", of_red), ("green", of_green)})


_TABLES = subsets(list(product(sorted(COLOURS), (0, 1))))
_SEQUENCES = [sequence(items) for n in range(3) for items in product((0, 1), repeat=n)]
# For each type: ways to declare a variable, as text (perhaps with a bounding predicate) and as the values allowed.
FIXED = {
    INT: [("0 .. 2", "", range(3)), ("ℕ", "{0} < 3", range(3)), ("ℤ", "{0} * {0} ≤ 4", range(-2, 3))],
    COLOUR: [("COLOUR", "", sorted(COLOURS))],
    PAIR: [("COLOUR × (0 .. 1)", "", list(product(sorted(COLOURS), (0, 1))))],
    INTS: [("ℙ (0 .. 2)", "", subsets(range(3))), ("𝔽₁ ℕ", "{0} ⊆ {{1, 2}}", subsets((1, 2))[1:])],
    COLOURS_: [("ℙ COLOUR", "", subsets(sorted(COLOURS)))],
    TABLE: [
        ("{red, green} ⇸ (0 .. 1)", "", [t for t in _TABLES if is_function(t) and "blue" not in dict(t)]),
        ("COLOUR → (0 .. 1)", "", [t for t in _TABLES if is_function(t) and len(t) == 3]),
        ("{red} ↔ (0 .. 1)", "", subsets([("red", 0), ("red", 1)])),
        ("COLOUR ⤔ (0 .. 1)", "", [t for t in _TABLES if is_function(t) and is_function({p[::-1] for p in t})]),
    ],
    LINKS: [
        ("{red, green} → {green, blue}", "", [_links(a, b) for a in ("green", "blue") for b in ("green", "blue")]),
        ("{red, green} ⤖ {red, blue}", "", [_links("red", "blue"), _links("blue", "red")]),
    ],
    SEQUENCE: [("seq (0 .. 1)", "# {0} ≤ 2", _SEQUENCES)],
    SHAPE: [("SHAPE", "", ["dot", ("line", 0), ("line", 1), *(("patch", c) for c in sorted(COLOURS))])],
    BINDING: [("[c : COLOUR; n : 0 .. 1]", "", list(product(sorted(COLOURS), (0, 1))))],
    BAG: [("bag ℕ", "{0} ⊑ ⟦0, 0, 1⟧", [bag([0] * m + [1] * n) for m in range(3) for n in range(2)])],
}
# For each type: operators that give it, with the types of their operands.
OPERATORS = {
    INT: [
        *((op, INT, INT) for op in ("+", "-", "*", "div", "mod")),
        *(("#", of) for of in (INTS, COLOURS_, TABLE, SEQUENCE)),
        ("min", INTS),
        ("max", INTS),
        ("apply", TABLE, COLOUR),
        ("apply", SEQUENCE, INT),
        ("head", SEQUENCE),
        ("last", SEQUENCE),
        ("second", PAIR),
        (".n", BINDING),
        ("♯", BAG, INT),
    ],
    COLOUR: [("first", PAIR), ("apply", LINKS, COLOUR), (".c", BINDING), ("patch∼", SHAPE)],
    SHAPE: [("patch", COLOUR), ("line", INT)],
    BINDING: [("binding", COLOUR, INT)],
    BAG: [("bag", INT), ("bag", INT, INT), ("items", SEQUENCE), ("⊎", BAG, BAG), ("⩁", BAG, BAG)],
    PAIR: [("↦", COLOUR, INT)],
    INTS: [
        *((op, INTS, INTS) for op in "∪∩∖"),
        ("..", INT, INT),
        ("set", INT),
        ("set", INT, INT),
        ("ran", TABLE),
        ("ran", SEQUENCE),
        ("dom", SEQUENCE),
        ("image", TABLE, COLOURS_),
    ],
    COLOURS_: [*((op, COLOURS_, COLOURS_) for op in "∪∩∖"), ("set", COLOUR), ("dom", TABLE), ("ran", LINKS)],
    TABLE: [
        *((op, TABLE, TABLE) for op in "∪∖⊕"),
        ("set", PAIR),
        ("set", PAIR, PAIR),
        ("◁", COLOURS_, TABLE),
        ("⩤", COLOURS_, TABLE),
        ("▷", TABLE, INTS),
        ("⩥", TABLE, INTS),
        ("×", COLOURS_, INTS),
        ("⨾", LINKS, TABLE),
    ],
    LINKS: [("×", COLOURS_, COLOURS_), ("∼", LINKS), ("⁺", LINKS), ("∪", LINKS, LINKS)],
    SEQUENCE: [
        ("sequence", INT),
        ("sequence", INT, INT),
        ("⁀", SEQUENCE, SEQUENCE),
        ("tail", SEQUENCE),
        ("front", SEQUENCE),
        ("↾", SEQUENCE, INTS),
        ("rev", SEQUENCE),
    ],
}
RELATIONS = [
    *(("=", of, of) for of in (INT, INT, INT, COLOUR, PAIR, INTS, COLOURS_, TABLE, SEQUENCE, SHAPE, BINDING, BAG)),
    *(("≠", of, of) for of in (INT, COLOUR, INTS)),
    *((op, INT, INT) for op in "<≤>"),
    *(("∈", *of) for of in ((INT, INTS), (COLOUR, COLOURS_), (PAIR, TABLE), (PAIR, TABLE))),
    *((op, of, of) for op in "⊆⊂" for of in (INTS, COLOURS_, TABLE)),
    ("prefix", SEQUENCE, SEQUENCE),
    ("⊑", BAG, BAG),
    ("suffix", SEQUENCE, SEQUENCE),
    ("partition", INTS, INTS, INTS),
    ("∈ iseq", SEQUENCE, INTS),
    ("∈ ↠", TABLE, COLOURS_, INTS),
    ("⋿", INT, BAG),
    ("∈ ⇸", TABLE, COLOURS_, INTS),
    ("∈ ↣", TABLE, COLOURS_, INTS),
]
CONSTANTS = {
    INT: [-1, 0, 1, 2, 3],
    COLOUR: sorted(COLOURS),
    PAIR: [("red", 0), ("blue", 1)],
    INTS: [frozenset({0}), frozenset({1, 2}), frozenset({0, 1, 2})],
    COLOURS_: [frozenset({"red"}), frozenset({"red", "green"}), COLOURS],
    TABLE: [frozenset({("red", 1)}), frozenset({("red", 0), ("green", 1)}), frozenset({("red", 0), ("red", 2)})],
    LINKS: [frozenset({("red", "green"), ("green", "blue")}), frozenset({("blue", "red")})],
    SEQUENCE: [sequence([1]), sequence([0, 1])],
    SHAPE: ["dot", ("line", 1)],
    BAG: [bag([0]), bag([0, 1])],
}
_MEMBERS = {INTS: INT, COLOURS_: COLOUR, TABLE: PAIR}


class Terms:
    """`choose` picks one of a list. A scope maps each name to its type."""

    colours, fixed, constants = COLOURS, FIXED, CONSTANTS

    def __init__(self, choose):
        self.choose = choose

    def expression(self, type_, scope, depth):
        names = [("name", name) for name, declared in scope.items() if declared == type_]
        kind = self.choose(["leaf"] if depth <= 0 else ["leaf"] * 4 + ["operator"] * 6 + ["binder", "if"])
        if kind == "operator" or (type_ in (PAIR, BINDING) and not names):
            operator, *operands = self.choose(OPERATORS[type_])
            return (operator, *(self.expression(each, scope, depth - 1) for each in operands))
        if kind == "if":
            return ("if", self.predicate(scope, depth - 1), *(self.expression(type_, scope, depth - 1) for _ in "ab"))
        if kind == "binder" and type_ in (*_MEMBERS, INT):
            declarations, condition, inner = self.text(scope, depth)
            body, universe = _MEMBERS.get(type_, INT), self.colours if type_ == COLOURS_ else ANY_INTEGER
            kind = "μ" if type_ == INT else "comprehension"
            return (kind, declarations, condition, self.expression(body, inner, depth - 2), universe)
        if names and (type_ == BINDING or self.choose([True] * 4 + [False])):
            return self.choose(names)
        return ("value", self.choose(self.constants[type_]))

    def declaration(self, name, type_, scope=None, depth=0):
        """The name, the values it could have at most, and the set that it is declared in unless that is fixed."""
        if scope is not None and type_ == COLOUR and self.choose([True, False]):
            return name, sorted(self.colours), self.expression(COLOURS_, scope, depth - 1)
        sets = [("name", each) for each, declared in (scope or {}).items() if declared == INTS]
        if type_ == INT and sets and self.choose([True, False]):
            return name, (), self.choose(sets)
        text, bound, universe = self.choose(self.fixed[type_])
        return name, Fixed(universe, text, bound.format(name)), None

    def text(self, scope, depth):
        names = self.choose(["x", "y", "z", "xy", "yz"])
        types = [self.choose([INT, INT, COLOUR, COLOUR, *FIXED] if len(names) == 1 else [INT, COLOUR]) for _ in names]
        declarations = tuple(self.declaration(*each, scope, depth) for each in zip(names, types, strict=True))
        inner = scope | dict(zip(names, types, strict=True))
        return declarations, self.choose([TRUE, None, None]) or self.predicate(inner, depth - 1), inner

    def predicate(self, scope, depth):
        kind = self.choose(["relation"] * 7 + ([] if depth <= 1 else [*"∧∧∨∨⇒⇔¬∀∃∀∃", "∃₁", "let"]))
        if kind == "let":
            name, type_ = self.choose("xyz"), self.choose([INT, COLOUR])
            return (kind, name, self.expression(type_, scope, 1), self.predicate(scope | {name: type_}, depth - 1))
        if kind == "relation":
            fitting = [each for each in RELATIONS if set(each[1:]) & set(scope.values())]
            operator, *operands = self.choose(fitting or RELATIONS)
            return (operator, *(self.expression(each, scope, min(depth, 3) - 1) for each in operands))
        if kind in ("∀", "∃", "∃₁"):
            declarations, condition, inner = self.text(scope, depth)
            return (kind, declarations, condition, self.predicate(inner, depth - 1))
        return (kind, *(self.predicate(scope, depth - 1) for _ in range(1 if kind == "¬" else 2)))


class OpenTerms(Terms):
    """The same, where COLOUR has more elements than a term could tell apart, and only three of them are named."""

    colours = MANY_COLOURS
    fixed = FIXED | {
        COLOUR: [("COLOUR", "", sorted(colours))],
        PAIR: [("COLOUR × (0 .. 1)", "", list(product(sorted(colours), (0, 1))))],
        SHAPE: [("SHAPE", "", [*FIXED[SHAPE][0][2][:3], *(("patch", c) for c in sorted(colours))])],
        BINDING: [("[c : COLOUR; n : 0 .. 1]", "", list(product(sorted(colours), (0, 1))))],
        COLOURS_: [
            ("ℙ {red, blue}", "", subsets(("red", "blue"))),
            ("{COLOUR ∖ {red}, COLOUR}", "", [colours - {"red"}, colours]),
            ("𝔽 COLOUR", "# {0} ≤ 1", [each for each in subsets(sorted(colours)) if len(each) <= 1]),
        ],
        TABLE: [each for each in FIXED[TABLE] if "COLOUR" not in each[0]],
    }
    constants = CONSTANTS | {COLOURS_: [*CONSTANTS[COLOURS_], colours]}


# Declarations with no end of values, and a window on those.
ENDLESS = {
    INT: [("ℤ", range(-5, 8)), ("ℕ", range(8))],
    INTS: [("𝔽 ℕ", subsets(range(4)))],
    SEQUENCE: [("seq ℕ", [sequence(items) for n in range(4) for items in product(range(3), repeat=n)])],
    TABLE: [("COLOUR ⇸ ℕ", [t for t in subsets(list(product(sorted(COLOURS), range(3)))) if is_function(t)])],
}


class Fixed(list):
    def __init__(self, values, text, bound):
        super().__init__(values)
        self.text, self.bound = text, bound


def show_value(constant):
    if constant == MANY_COLOURS:
        return "COLOUR"
    if isinstance(constant, frozenset):
        return "{" + ", ".join(sorted(map(show_value, constant))) + "}"
    if isinstance(constant, tuple) and constant[0] in ("line", "patch"):
        return f"({constant[0]} {constant[1]})"
    if isinstance(constant, tuple):
        return "(" + ", ".join(map(show_value, constant)) + ")"
    return str(constant).lower() if constant != -1 else "(-1)"


def show_text(declarations, condition):
    declared = [f"{name} : {show(elements) if elements else fixed.text}" for name, fixed, elements in declarations]
    bounds = [fixed.bound for _, fixed, elements in declarations if not elements and fixed.bound]
    return f"{'; '.join(declared)} | {' ∧ '.join([*bounds, show(condition)])}"


def show(term):
    match term:
        case ("value", constant):
            return show_value(constant)
        case ("name", name):
            return name
        case ("let", name, definition, body):
            return f"(let {name} == {show(definition)} • {show(body)})"
        case ("comprehension", declarations, condition, body, _):
            return f"{{ {show_text(declarations, condition)} • {show(body)} }}"
        case ("μ" | "∀" | "∃" | "∃₁" as kind, declarations, condition, body, *_):
            return f"({kind} {show_text(declarations, condition)} • {show(body)})"
    operator, operands = term[0], [show(each) for each in term[1:]]
    if brackets := {"set": "{}", "sequence": "⟨⟩", "bag": "⟦⟧"}.get(operator):
        return ", ".join(operands).join(brackets)
    forms = {
        "if": "if {} then {} else {}",
        "apply": "{} {}",
        "image": "{} ⦇ {} ⦈",
        "binding": "⦉ c == {}, n == {} ⦊",
        ".c": "{}.c",
        ".n": "{}.n",
        "line": "line ({} mod 2)",
        "patch∼": "(patch ∼) {}",
        "∼": "{} ∼",
        "⁺": "{} ⁺",
        "partition": "⟨{}, {}⟩ partition {}",
        "∈ iseq": "{} ∈ iseq {}",
        "∈ ↠": "{} ∈ {} ↠ {}",
        "∈ ⇸": "{} ∈ {} ⇸ {}",
        "∈ ↣": "{} ∈ {} ↣ {}",
    }
    if operator in forms:
        return f"({forms[operator].format(*operands)})"
    return f"({operator} {operands[0]})" if len(operands) == 1 else f"({f' {operator} '.join(operands)})"
