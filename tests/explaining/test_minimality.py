"""A reason is unsatisfiable, and none of its predicates can be dropped, as judged by brute force in plain Python.

Logic has three values, with None for "undefined". Predicates are refuted if every assignment makes one of them false.
"""

from itertools import combinations, product
from types import SimpleNamespace

from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from tests.explaining.counter import Counter

COLOURS = ("red", "green", "blue")
SETS = [frozenset(chosen) for size in range(4) for chosen in combinations(COLOURS, size)]
# No predicate tells apart the integers beyond either end.
DOMAINS = {"x": COLOURS, "y": COLOURS, "t": SETS, "n": range(-2, 7)}
SIGNATURE = "i? : COLOUR; s : ℙ COLOUR; f : COLOUR ↔ COLOUR; k : ℤ; x?, y! : COLOUR; t' : ℙ COLOUR; n' : ℤ"


def applied(v, argument, test):
    return test(v.f[argument]) if argument in v.f else None


def either(*truths):
    return True if True in truths else None if None in truths else False


def every(*truths):
    return False if False in truths else None if None in truths else True


# Each predicate, the unknowns that it mentions, and its meaning.
PREDICATES = {
    "i? ∈ s": ("", lambda v: v.i in v.s),
    "k < 3": ("", lambda v: v.k < 3),
    "x? ∈ s": ("x", lambda v: v.x in v.s),
    "x? ∉ s": ("x", lambda v: v.x not in v.s),
    "x? = i?": ("x", lambda v: v.x == v.i),
    "x? ≠ red": ("x", lambda v: v.x != "red"),
    "x? ∈ dom f": ("x", lambda v: v.x in v.f),
    "f x? = i?": ("x", lambda v: applied(v, v.x, lambda image: image == v.i)),
    "y! = f x?": ("xy", lambda v: applied(v, v.x, lambda image: image == v.y)),
    "y! = f i?": ("y", lambda v: applied(v, v.i, lambda image: image == v.y)),
    "x? ↦ y! ∈ f": ("xy", lambda v: v.f.get(v.x) == v.y),
    "y! = x?": ("xy", lambda v: v.y == v.x),
    "y! ≠ x?": ("xy", lambda v: v.y != v.x),
    "y! = blue": ("y", lambda v: v.y == "blue"),
    "y! ∈ t'": ("yt", lambda v: v.y in v.t),
    "x? ∉ t'": ("xt", lambda v: v.x not in v.t),
    "t' = s ∪ {x?}": ("xt", lambda v: v.t == v.s | {v.x}),
    "t' = s ∖ {i?}": ("t", lambda v: v.t == v.s - {v.i}),
    "t' ⊂ s": ("t", lambda v: v.t < v.s),
    "# t' = n'": ("tn", lambda v: len(v.t) == v.n),
    "∀ c : t' • c ∈ dom f": ("t", lambda v: v.t <= v.f.keys()),
    "∀ c : s • f c ∈ t'": ("t", lambda v: every(*(applied(v, c, v.t.__contains__) for c in v.s))),
    "∃ c : t' • c ≠ y!": ("yt", lambda v: bool(v.t - {v.y})),
    "n' = k + 1": ("n", lambda v: v.n == v.k + 1),
    "n' > 2": ("n", lambda v: v.n > 2),
    "n' < k": ("n", lambda v: v.n < v.k),
    "n' = 0 ∨ y! = red": ("yn", lambda v: v.n == 0 or v.y == "red"),
    "x? ∈ s ⇒ n' = 1": ("xn", lambda v: v.x not in v.s or v.n == 1),
}


def truth(texts, v):
    return every(*(PREDICATES[text][1](v) for text in texts))


def is_refuted(known, groups):
    """Each group is a disjunction, of conjunctions of predicates."""
    names = sorted({name for group in groups for texts in group for text in texts for name in PREDICATES[text][0]})
    for values in product(*(DOMAINS[name] for name in names)):
        v = SimpleNamespace(**known, **dict(zip(names, values, strict=True)))
        if every(*(either(*(truth(texts, v) for texts in group)) for group in groups)) is not False:
            return False
    return True


def schema(name, texts):
    return f"schema {name}\n{SIGNATURE}\nwhere\n" + "".join(f"{text}\n" for text in texts) + "end\n"


def request(known):
    pairs = ", ".join(f"{x} ↦ {y}" for x, y in known["f"].items())
    return f"Op[i? := {known['i']}, s := {{{', '.join(sorted(known['s']))}}}, f := {{{pairs}}}, k := {known['k']}]"


def check(reason, known, branches):
    groups = [branches if line.schema == "Op" else [[line.origin.span.text]] for line in reason.core.lines]
    assert is_refuted(known, groups)
    assert not reason.core.unproven
    for dropped in range(len(groups)):
        assert not is_refuted(known, groups[:dropped] + groups[dropped + 1 :])
    if reason.culprit.schema == "Op":
        assert len(reason.branches) == len(branches)
        for branch in reason.branches:
            check(branch, known, branches)


colours = st.sampled_from(COLOURS)
knowns = st.fixed_dictionaries(
    {"i": colours, "s": st.sampled_from(SETS), "f": st.dictionaries(colours, colours), "k": st.integers(0, 3)}
)


def predicates(least, most):
    return st.lists(st.sampled_from(list(PREDICATES)), min_size=least, max_size=most, unique=True)


@settings(
    max_examples=150,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.filter_too_much],
)
@given(knowns, predicates(3, 8), st.just([]) | st.lists(predicates(1, 3), min_size=2, max_size=3), st.booleans())
def test_a_reason_is_unsatisfiable_and_needs_each_of_its_predicates(known, common, branches, hides):
    assume(is_refuted(known, [[common], *([branches] if branches else [])]))
    names = [f"Case{number}" for number in range(len(branches))]
    whole = f"Common ∧ ({' ∨ '.join(names)})" if branches else "Common"
    text = "COLOUR ::= red | green | blue\n" + "".join(map(schema, ["Common", *names], [common, *branches]))
    counter = Counter(text + (f"Op ≙ ({whole}) ⧹ (x?, n')" if hides else f"Op ≙ {whole}"))

    explanation = counter.refusal(request(known), starts=True)

    check(explanation.reason, known, branches)
    assert explanation.minimal
    assert {cause.term for cause in explanation.culprits} == {each.term for each in explanation.causes if each.culprit}
    assert "\n" not in explanation.summary()
    assert max(map(len, explanation.text().splitlines())) <= 78
