"""Draw a schema as one box, with everything that it includes expanded."""

from __future__ import annotations

from zanim.checker.findings import Checked
from zanim.checker.wording import type_text
from zanim.core.conjuncts import flatten
from zanim.core.quoting import term_text
from zanim.solver.engine import Engine
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_name, print_term


def schema_box(engine: Engine, checked: Checked, markup: Markup) -> str:
    schema = engine.schema(checked)
    conjuncts, _ = flatten(schema.predicate)
    lines = [print_term(checked.term, markup)]
    lines += [f"{print_name(name, markup)} : {type_text(v.type)}" for name, v in schema.variables.items()]
    return "\n".join([*lines, *(term_text(conjunct.term, markup) for conjunct in conjuncts)])
