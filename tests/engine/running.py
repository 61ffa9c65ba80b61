"""Putting Z text through the whole pipeline, for the engine's tests."""

from zanim.checker.specification import Specification
from zanim.checker.types import Free, Power, components
from zanim.core.quoting import value_text
from zanim.runtime.budget import Limits
from zanim.runtime.trouble import Undecided, Undefined
from zanim.solver.engine import Engine
from zanim.syntax.diagnostics import has_errors
from zanim.syntax.reading import read_term, read_text
from zanim.syntax.source import Source

LIMITS = Limits(timeout=60, searchsize=2000)
# For questions that may well have no answer.
HASTY = Limits(timeout=1, setsize=5000, searchsize=30)


def engine_for(text="", limits=LIMITS, **settings):
    specification, diagnostics = Specification().extend(*([read_text(Source("spec.zed", text))] if text else []))
    assert not has_errors(diagnostics), "\n".join(map(str, diagnostics))
    return Engine(specification, limits, **settings)


def parsed(engine, text):
    return read_term(Source("<test>", text), operators=engine.specification.operators)


def predicate(engine, text):
    return engine.predicate(engine.specification.check_predicate(parsed(engine, text)))


def schema(engine, text):
    return engine.schema(engine.specification.check_schema(parsed(engine, text)))


def truth(engine, text):
    """True, False, "undefined" or "unknown"."""
    try:
        return engine.evaluate(predicate(engine, text))
    except Undefined:
        return "undefined"
    except Undecided:
        return "unknown"


def shown(engine, text):
    checked = engine.specification.check_expression(parsed(engine, text))
    return value_text(engine.evaluate(engine.expression(checked)), checked.type)


def solved(engine, text, most=10_000, **known):
    """The solutions, as text, and how the search ended: "complete", "undefined", "unknown" or "more"."""
    lowered, found = schema(engine, text), []
    try:
        for solution in engine.solve(lowered, known):
            if len(found) == most:
                return found, "more"
            found.append({name: value_text(solution[name], var.type) for name, var in lowered.variables.items()})
    except Undefined:
        return found, "undefined"
    except Undecided:
        return found, "unknown"
    return found, "complete"


def with_names(value, type_):
    """A value with the names of its free types' branches in place of their positions."""
    if isinstance(type_, Free):
        if isinstance(value, int):
            return type_.branches[value][0]
        name, argument = type_.branches[value[0]]
        return name, with_names(value[1], argument)
    if isinstance(type_, Power):
        return frozenset(with_names(element, type_.element) for element in value)
    return tuple(map(with_names, value, components(type_))) if isinstance(value, tuple) else value
