"""Write steps and values as the text that would repeat them."""

from __future__ import annotations

from zanim.animation.steps import Step
from zanim.animation.valuations import Typed, Valuation
from zanim.core.quoting import value_text
from zanim.syntax import nodes
from zanim.syntax.printing import print_name, print_term


def equation_text(name: str, typed: Typed, sign: str, markup: nodes.Markup) -> str:
    return f"{print_name(name, markup)} {sign} {value_text(typed.value, typed.type, markup)}"


def assignments_text(given: Valuation, markup: nodes.Markup = "unicode") -> str:
    """`[x? := 1, y? := 2]`, or nothing if there are no values."""
    pairs = (
        f"{print_name(name, markup)} := {value_text(value, type_, markup)}" for name, value, type_ in given.entries()
    )
    return f"[{', '.join(pairs)}]" if given.values else ""


def schema_text(step: Step, markup: nodes.Markup = "unicode") -> str:
    """The step's schema expression, with every value that it was given written out."""
    request = step.request
    text = print_term(request.checked.term, markup, request.engine.specification.operators)
    if request.given and not isinstance(request.checked.term, nodes.Name):
        text = f"({text})"
    return text + assignments_text(request.assigned, markup)


def step_text(step: Step, markup: nodes.Markup = "unicode") -> str:
    """The command that takes the step. A final `?` leaves the missing inputs to the solver."""
    solved = " ?" if step.request.missing() else ""
    return f"{'do' if step.request.starts else ';'} {schema_text(step, markup)}{solved}"
