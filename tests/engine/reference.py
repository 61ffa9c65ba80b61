"""A slow evaluator of Z that is easy to check by eye. It shares no code with zanim.

A term is a tuple whose head names its operator. An expression with no value raises `NoValue`; a predicate is True,
False or None, in Kleene's logic. Every variable is tried at every value that its declaration could allow.
"""

from collections import Counter
from itertools import chain, combinations, product

COLOURS = frozenset({"red", "green", "blue"})


class NoValue(Exception):
    pass


def subsets(elements):
    return [frozenset(c) for c in chain.from_iterable(combinations(elements, n) for n in range(len(elements) + 1))]


def is_function(pairs):
    return len({x for x, _ in pairs}) == len(pairs)


def only(values):
    if len(values) != 1:
        raise NoValue
    return next(iter(values))


def listed(pairs):
    if sorted(x for x, _ in pairs) != list(range(1, len(pairs) + 1)):
        raise NoValue
    return [y for _, y in sorted(pairs)]


def sequence(items):
    return frozenset(enumerate(items, 1))


def nonempty(items):
    if not items:
        raise NoValue
    return items


def closure(pairs):
    more = pairs | {(x, z) for x, y in pairs for w, z in pairs if y == w}
    return pairs if more == pairs else closure(more)


def bag(items):
    return frozenset(Counter(items).items())


def contents(pairs):
    return Counter(dict(pairs))


STRICT = {
    "+": lambda m, n: m + n,
    "-": lambda m, n: m - n,
    "*": lambda m, n: m * n,
    "div": lambda m, n: m // nonempty(n),
    "mod": lambda m, n: m % nonempty(n),
    "#": len,
    "min": lambda s: min(nonempty(s)),
    "max": lambda s: max(nonempty(s)),
    "..": lambda m, n: frozenset(range(m, n + 1)),
    "set": lambda *items: frozenset(items),
    "↦": lambda x, y: (x, y),
    "first": lambda pair: pair[0],
    "second": lambda pair: pair[1],
    "∪": lambda s, t: s | t,
    "∩": lambda s, t: s & t,
    "∖": lambda s, t: s - t,
    "×": lambda s, t: frozenset(product(s, t)),
    "dom": lambda r: frozenset(x for x, _ in r),
    "ran": lambda r: frozenset(y for _, y in r),
    "∼": lambda r: frozenset((y, x) for x, y in r),
    "⁺": closure,
    "⨾": lambda r, s: frozenset((x, z) for x, y in r for w, z in s if y == w),
    "◁": lambda s, r: frozenset(p for p in r if p[0] in s),
    "⩤": lambda s, r: frozenset(p for p in r if p[0] not in s),
    "▷": lambda r, s: frozenset(p for p in r if p[1] in s),
    "⊕": lambda r, s: s | {(x, y) for x, y in r if all(x != w for w, _ in s)},
    "image": lambda r, s: frozenset(y for x, y in r if x in s),
    "apply": lambda f, a: only([y for x, y in f if x == a]),
    "sequence": lambda *items: sequence(items),
    "⁀": lambda s, t: sequence(listed(s) + listed(t)),
    "head": lambda s: nonempty(listed(s))[0],
    "tail": lambda s: sequence(nonempty(listed(s))[1:]),
    "front": lambda s: sequence(nonempty(listed(s))[:-1]),
    "last": lambda s: nonempty(listed(s))[-1],
    "↾": lambda s, kept: sequence(x for x in listed(s) if x in kept),
    "⩥": lambda r, s: frozenset(p for p in r if p[1] not in s),
    "id": lambda s: frozenset((x, x) for x in s),
    "rev": lambda s: sequence(listed(s)[::-1]),
    "bag": lambda *items: bag(items),
    "items": lambda s: bag(listed(s)),
    "⊎": lambda a, b: bag(contents(a) + contents(b)),
    "⩁": lambda a, b: bag(contents(a) - contents(b)),
    "♯": lambda a, x: contents(a)[x],
    "⊑": lambda a, b: contents(a) <= contents(b),
    "⋿": lambda x, a: x in contents(a),
    "binding": lambda c, n: (c, n),
    ".c": lambda binding: binding[0],
    ".n": lambda binding: binding[1],
    "patch": lambda c: ("patch", c),
    "line": lambda n: ("line", n % 2),
    "patch∼": lambda shape: only([shape[1]] if shape[0] == "patch" else []),
    "=": lambda x, y: x == y,
    "≠": lambda x, y: x != y,
    "<": lambda m, n: m < n,
    "≤": lambda m, n: m <= n,
    "∈": lambda x, s: x in s,
    "⊆": lambda s, t: s <= t,
    "⊂": lambda s, t: s < t,
    "prefix": lambda s, t: listed(t)[: len(s)] == listed(s),
    "suffix": lambda s, t: listed(t)[::-1][: len(s)] == listed(s)[::-1],
    "partition": lambda s, t, whole: not s & t and s | t == whole,
    ">": lambda m, n: m > n,
    "∈ ↠": lambda f, s, t: is_function(f) and {x for x, _ in f} == s and {y for _, y in f} == t,
    "∈ iseq": lambda s, items: len(set(listed(s))) == len(s) and set(listed(s)) <= items,
    "∈ ⇸": lambda f, s, t: is_function(f) and all(x in s and y in t for x, y in f),
    "∈ ↣": lambda f, s, t: STRICT["∈ ⇸"](f, s, t) and len(f) == len(s) == len({y for _, y in f}),
}


def negate(truth):
    return None if truth is None else not truth


def some(truths):
    truths = list(truths)
    return True if True in truths else None if None in truths else False


def every(truths):
    return negate(some(map(negate, truths)))


def instances(declarations, condition, names):
    """Each way to give values to the declared variables, with the truth of the declarations and the condition."""
    choices = []
    for _, universe, elements in declarations:
        if elements is None:
            choices.append([(x, True) for x in universe])
            continue
        try:
            choices.append([(x, True) for x in value(elements, names)])
        except NoValue:
            choices.append([(x, None) for x in universe])
    for chosen in product(*choices):
        inner = names | {name: x for (name, _, _), (x, _) in zip(declarations, chosen, strict=True)}
        truth = every([*(allowed for _, allowed in chosen), holds(condition, inner)])
        if truth is not False:
            yield inner, truth


def results(declarations, condition, body, universe, names):
    """The values of a comprehension's body. Each must be certainly in or certainly out."""
    certain, possible = set(), set()
    for inner, truth in instances(declarations, condition, names):
        try:
            (certain if truth else possible).add(value(body, inner))
        except NoValue:
            possible |= universe
    if not possible <= certain:
        raise NoValue
    return frozenset(certain)


def value(term, names):
    match term:
        case ("value", constant):
            return constant
        case ("name", name):
            return names[name]() if callable(names[name]) else names[name]
        case ("if", condition, then, otherwise):
            truth = holds(condition, names)
            return value(then if only([truth] if truth is not None else []) else otherwise, names)
        case ("comprehension", *parts):
            return results(*parts, names)
        case ("μ", *parts):
            return only(results(*parts, names))
        case ("apply", ("comprehension", declarations, condition, ("↦", first, second), _), argument):
            # A comprehension is asked only about the one argument, so it may be undefined at others.
            here = ("∧", condition, ("=", first, ("value", value(argument, names))))
            return only(results(declarations, here, second, {"any integer"}, names))
    return STRICT[term[0]](*(value(operand, names) for operand in term[1:]))


def holds(term, names):
    match term:
        case ("¬", operand):
            return negate(holds(operand, names))
        case ("let", name, definition, body):
            # The definition needs a value only where the body uses it.
            return holds(body, names | {name: lambda: value(definition, names)})
        case ("∧", *operands):
            return every(holds(operand, names) for operand in operands)
        case ("∨", *operands):
            return some(holds(operand, names) for operand in operands)
        case ("⇒", condition, consequence):
            return holds(("∨", ("¬", condition), consequence), names)
        case ("⇔", left, right):
            return holds(("∧", ("⇒", left, right), ("⇒", right, left)), names)
        case ("∃", declarations, condition, body):
            return some(truth for _, truth in instances(declarations, ("∧", condition, body), names))
        case ("∀", declarations, condition, body):
            return negate(holds(("∃", declarations, condition, ("¬", body)), names))
        case ("∃₁", declarations, condition, body):
            truths = [truth for _, truth in instances(declarations, ("∧", condition, body), names)]
            return False if truths.count(True) > 1 else None if None in truths else truths == [True]
        case ("∈", element, ("comprehension", declarations, condition, body, _)):
            # Likewise, it is asked only about the one element.
            return some(
                every([truth, equal_at(body, inner, element, names)])
                for inner, truth in instances(declarations, condition, names)
            )
    try:
        return value(term, names)
    except NoValue:
        return None


def equal_at(left, left_names, right, right_names):
    if left[0] == "↦":
        sides = zip(left[1:], (("first", right), ("second", right)), strict=True)
        return every(equal_at(side, left_names, other, right_names) for side, other in sides)
    try:
        return value(left, left_names) == value(right, right_names)
    except NoValue:
        return None
