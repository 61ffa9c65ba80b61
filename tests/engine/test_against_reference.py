"""The compiled engine gives the same answers as the reference evaluator, undefined ones included."""

from itertools import islice, product

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.engine import reference
from tests.engine.generated import (
    BINDING,
    COLOUR,
    COLOURS_,
    ENDLESS,
    FIXED,
    INT,
    MANY_COLOURS,
    PRELUDE,
    TRUE,
    OpenTerms,
    Terms,
    show,
    show_text,
    show_value,
)
from tests.engine.running import HASTY, engine_for, schema, truth, with_names
from zanim.runtime.trouble import Undecided, Undefined

SEEDED = settings(
    max_examples=300, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


def outcome_of(engine, text):
    """The solutions as tuples in the order of their names, and whether some other candidate is undefined."""
    lowered, found = schema(engine, text), []
    variables = sorted(lowered.variables.items())
    try:
        for solution in engine.solve(lowered, {}):
            found.append(tuple(with_names(solution[name], variable.type) for name, variable in variables))
    except Undefined:
        undefined = True
    else:
        undefined = False
    assert len(found) == len(set(found)), f"a solution is repeated: {text}"
    return set(found), undefined


def expected_from(table):
    return {row for row, holds in table.items() if holds}, None in table.values()


def check_predicate(choose):
    term = Terms(choose).predicate({}, 5)
    expected = reference.holds(term, {})
    assert truth(engine_for(PRELUDE), show(term)) == ("undefined" if expected is None else expected), show(term)


def check_open_set(choose):
    """An open given set gives the answer of a large finite one, if it gives any. With a scope it always does."""
    term = OpenTerms(choose).predicate({}, 4)
    expected = reference.holds(term, {})
    expected = "undefined" if expected is None else expected
    prelude, text = "[COLOUR]\n" + PRELUDE.splitlines()[1], show(term)
    for name in ("red", "green", "blue"):
        if choose([True, False]):
            prelude += f'\naxdef\n  {name} : COLOUR\nwhere\n  {name} = "{name}"\nend'
        else:
            text = text.replace(name, f'"{name}"')
    assert truth(engine_for(prelude, HASTY), text) in (expected, "unknown"), text
    assert truth(engine_for(prelude, scopes={"COLOUR": MANY_COLOURS}), text) == expected, text


def check_schema(choose):
    terms = Terms(choose)
    scope = {name: choose(list(FIXED)) for name in choose(["x", "xy", "xy", "xyz"])}
    declarations = [terms.declaration(name, type_) for name, type_ in scope.items()]
    condition = ("∧", *(terms.predicate(scope, choose([2, 2, 3, 4])) for _ in range(choose([1, 2, 3]))), TRUE)
    table = {
        row: reference.holds(condition, dict(zip(scope, row, strict=True)))
        for row in product(*(universe for _, universe, _ in declarations))
    }
    text = f"[{show_text(declarations, condition)}]"
    if scope["x"] != BINDING and choose([True, False]):
        value = choose(list(declarations[0][1]))
        text += f"[x := {show_value(value) if value != frozenset() else '∅'}]".replace("-2", "(-2)")
        table = {row[1:]: holds for row, holds in table.items() if row[0] == value}
    assert outcome_of(engine_for(PRELUDE), text) == expected_from(table), text


def check_endless_schema(choose):
    """Whatever is found is a solution, and a search that ends has missed none of those in a window."""
    terms = Terms(choose)
    scope = {name: choose([INT, INT, *ENDLESS]) for name in choose(["x", "xy"])}
    sets, windows = zip(*(choose(ENDLESS[type_]) for type_ in scope.values()), strict=True)
    condition = ("∧", *(terms.predicate(scope, choose([2, 2, 3])) for _ in range(choose([1, 2, 3]))), TRUE)
    text = f"[{'; '.join(map('{} : {}'.format, scope, sets))} | {show(condition)}]"
    engine, found, ending = engine_for(PRELUDE, HASTY), set(), "complete"
    lowered = schema(engine, text)
    try:
        for solution in islice(engine.solve(lowered, {}), 12):
            row = tuple(with_names(solution[name], lowered.variables[name].type) for name in scope)
            assert reference.holds(condition, dict(zip(scope, row, strict=True))), (text, row)
            found.add(row)
    except Undefined:
        ending = "undefined"
    except Undecided:
        return
    for row in product(*windows) if len(found) < 12 else ():
        holds = reference.holds(condition, dict(zip(scope, row, strict=True)))
        assert row in found if holds else holds is False or ending == "undefined", (text, row)


TYPES = {"x": COLOUR, "x'": COLOUR, "y": COLOUR, "z": COLOURS_, "z'": COLOURS_}


def rows(names):
    return (dict(zip(names, row, strict=True)) for row in product(*(FIXED[TYPES[name]][0][2] for name in names)))


def hiding(names, meaning, hidden):
    return names - hidden, lambda row: reference.some(meaning(row | more) for more in rows(sorted(hidden)))


def schema_expression(choose, depth):
    """Its text, the names in its signature, and its truth at a binding."""
    kind = choose(["text"] if depth == 0 else ["∧", "∨", "⇒", "¬", "hide", "rename", "⨟", "pre", "∀"])
    if kind == "text":
        scope = {name: TYPES[name] for name in choose([("x", "x'"), ("x", "y"), ("x", "x'", "z"), ("z", "z'")])}
        terms = Terms(choose)
        condition = terms.predicate(scope, 2)
        text = show_text([terms.declaration(*each) for each in scope.items()], condition)
        return f"[{text}]", set(scope), lambda row: reference.holds(condition, row)
    text, names, meaning = schema_expression(choose, depth - 1)
    name = choose(sorted(names)) if names else None
    if kind == "¬" or name is None:
        return f"(¬ {text})", names, lambda row: reference.negate(meaning(row))
    if kind == "hide":
        return f"({text} ⧹ ({name}))", *hiding(names, meaning, {name})
    if kind == "pre":
        return f"(pre {text})", *hiding(names, meaning, {each for each in names if each.endswith("'")})
    if kind == "∀":
        kept, fails = hiding(names, lambda row: reference.negate(meaning(row)), {name})
        return f"(∀ {name} : {FIXED[TYPES[name]][0][0]} • {text})", kept, lambda row: reference.negate(fails(row))
    if kind == "rename":
        new = choose([each for each in TYPES if TYPES[each] == TYPES[name]])
        return f"({text}[{new}/{name}])", names - {name} | {new}, lambda row: meaning(row | {name: row[new]})
    other_text, other_names, other = schema_expression(choose, depth - 1)
    text = f"({text} {kind} {other_text})"
    if kind != "⨟":
        return (
            text,
            names | other_names,
            lambda row: reference.holds((kind, ("value", meaning(row)), ("value", other(row))), {}),
        )
    between = sorted(each for each in other_names if each + "'" in names)

    def composed(row):
        return reference.some(
            reference.every([meaning(row | {each + "'": x for each, x in middle.items()}), other(row | middle)])
            for middle in rows(between)
        )

    return text, names - {each + "'" for each in between} | other_names - set(between), composed


def check_calculus(choose):
    text, names, meaning = schema_expression(choose, 2)
    table = {tuple(row.values()): meaning(row) for row in rows(sorted(names))}
    assert outcome_of(engine_for(PRELUDE), text) == expected_from(table), text


@SEEDED
@given(st.randoms(use_true_random=True))
def test_predicates(random):
    check_predicate(random.choice)


@settings(SEEDED, max_examples=150)
@given(st.randoms(use_true_random=True))
def test_open_given_sets(random):
    check_open_set(random.choice)


@settings(SEEDED, max_examples=200)
@given(st.randoms(use_true_random=True))
def test_schemas_in_any_direction(random):
    check_schema(random.choice)


@settings(SEEDED, max_examples=150)
@given(st.randoms(use_true_random=True))
def test_schemas_over_endless_sets(random):
    check_endless_schema(random.choice)


@settings(SEEDED, max_examples=100)
@given(st.randoms(use_true_random=True))
def test_the_schema_calculus(random):
    check_calculus(random.choice)
