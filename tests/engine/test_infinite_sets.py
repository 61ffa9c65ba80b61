"""Infinite sets of integers and relations on them, against the part of each that a window shows.

Every set made here repeats with period 2 beyond a small distance from 0, so the window decides everything about it.
"""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.reference import STRICT
from tests.engine.running import HASTY, engine_for, shown, truth
from tests.engine.test_against_reference import SEEDED

WIDE, TRUSTED, SHOWN = range(-18, 19), range(-10, 11), range(-3, 4)
SETS = {
    "ℤ": lambda n: True,
    "ℕ": lambda n: n >= 0,
    "ℕ₁": lambda n: n > 0,
    "{0, 2}": lambda n: n in (0, 2),
    "{1}": lambda n: n == 1,
    "((-1) .. 1)": lambda n: abs(n) <= 1,
    "(1 .. 0)": lambda n: False,
    "{ n : ℤ | n < 2 }": lambda n: n < 2,
    "{ n : ℕ • 2 * n }": lambda n: n >= 0 and n % 2 == 0,
    "{ n : ℤ | n mod 2 = 1 }": lambda n: n % 2 == 1,
}
RELATIONS = {
    "succ": lambda m, n: n == m + 1,
    "(λ n : ℕ • n - 1)": lambda m, n: m >= 0 and n == m - 1,
    "(λ n : ℕ₁ • n mod 2)": lambda m, n: m > 0 and n == m % 2,
    "{ m, n : ℤ | m ≤ n ≤ m + 1 }": lambda m, n: m <= n <= m + 1,
    "{0 ↦ 2, 1 ↦ 0}": lambda m, n: (m, n) in ((0, 2), (1, 0)),
    "{1 ↦ 1, 1 ↦ 2}": lambda m, n: m == 1 and n in (1, 2),
}
FORMS = {"dom": "(dom {})", "ran": "(ran {})", "id": "(id {})", "∼": "({} ∼)", "image": "({} ⦇ {} ⦈)"}
OPERATORS = {
    "s": [*((op, "ss") for op in "∪∩∖"), ("dom", "r"), ("ran", "r"), ("image", "rs")],
    "r": [*((op, "rr") for op in "∪∩⊕⨾"), *((op, "sr") for op in "◁⩤"), *((op, "rs") for op in "▷⩥")],
}
OPERATORS["r"] += [("×", "ss"), ("id", "s"), ("∼", "r")]


def made(choose, kind, depth, bound):
    """The text and the elements of a set (s) or relation (r). Some parts are put in `bound`, to be variables."""
    if depth == 0 or choose([True, False, False, False]):
        text = choose(list(SETS if kind == "s" else RELATIONS))
        everything = WIDE if kind == "s" else product(WIDE, WIDE)
        elements = frozenset(x for x in everything if (SETS[text](x) if kind == "s" else RELATIONS[text](*x)))
    else:
        operator, kinds = choose(OPERATORS[kind])
        texts, operands = zip(*(made(choose, each, depth - 1, bound) for each in kinds), strict=True)
        text, elements = FORMS.get(operator, f"({{}} {operator} {{}})").format(*texts), STRICT[operator](*operands)
    if kind == "s":
        elements = frozenset(n for n in WIDE if (n if n in TRUSTED else (10 - n % 2) * (n // abs(n))) in elements)
    if choose([True, False, False]):
        bound.append(f"(μ v{len(bound)} == {text} • ")
        text = f"v{len(bound) - 1}"
    return text, elements


def inside(elements, window):
    return {x for x in elements if (x in window if isinstance(x, int) else x[0] in window and x[1] in window)}


def check_infinite_sets(choose):
    engine, bound, kind = engine_for(limits=HASTY), [], choose("ssr")
    (a, first), (b, second) = made(choose, kind, 2, bound), made(choose, kind, 1, bound)
    first, second, whole = inside(first, TRUSTED), inside(second, TRUSTED), first
    n, m = choose(SHOWN), choose(SHOWN)
    claims = {f"{a} ⊆ {b}": first <= second, f"{b} ⊆ {a}": second <= first, f"{a} = {b}": first == second}
    claims |= {f"{a} = ∅": not first, f"# {{{a}, {b}}} = 1": first == second}
    if kind == "s":
        is_finite = first <= set(range(-8, 9))
        claims |= {f"({n}) ∈ {a}": n in first, f"{a} ∈ 𝔽 ℤ": is_finite, f"∃ x : {a} • x > {n}": max(first | {n}) > n}
        claims[f"# {a} = {len(first)}"] = is_finite or "undefined"
        claims[f"min {a} = {min(first, default=0)}"] = min(first, default=-9) > -9 or "undefined"
    else:
        results = sorted(y for x, y in whole if x == n)
        claims[f"({n}, {m}) ∈ {a}"] = (n, m) in first
        claims[f"{a} ({n}) = {m}"] = results == [m] if len(results) == 1 else "undefined"
        claims[f"{a} ∈ ℤ ⇸ ℤ"] = len(dict(first)) == len(first)
        claims[f"∃ x : ℤ • (x, {m}) ∈ {a}"] = any(y == m for _, y in first)
    quantifiers = "".join(bound).replace("(μ", "∃")
    for claim, expected in claims.items():
        assert truth(engine, quantifiers + claim) in (expected, "unknown"), quantifiers + claim
    text = f"{''.join(bound)}{{{a}}}{')' * len(bound)}"
    if truth(engine, f"{text} ≠ ∅") is True:
        printed, element = shown(engine, text), n if kind == "s" else (n, m)
        assert truth(engine, f"({element}) ∈ ⋃ {printed}") in (element in first, "unknown"), (text, printed)


@settings(SEEDED, max_examples=80)
@given(st.randoms(use_true_random=True))
def test_infinite_sets(random):
    check_infinite_sets(random.choice)
