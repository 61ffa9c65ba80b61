"""HTML for notebooks. Values are written in Z, and the templates escape every piece of text."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import nsmallest
from typing import NamedTuple

from jinja2 import Template

from zanim.animation.structure import Structure
from zanim.animation.valuations import Valuation, is_input, is_output
from zanim.api.outcomes import answering
from zanim.checker.specification import Specification
from zanim.checker.types import Power, Product, Record, Type, components
from zanim.checker.wording import Wording
from zanim.core.quoting import value_text
from zanim.reports.tables import Layout, laid_out, sequence_items
from zanim.runtime.values import Value, order_key
from zanim.solver.engine import Engine

_MOST_ROWS = 20

# Notebooks typeset whatever lies between dollar signs, except in `code` and `pre`.
_TABLE = Template(
    """{% macro cell(text) %}<td style="text-align: left"><code style="white-space: pre-wrap">{{ text }}</code></td>
{%- endmacro -%}
<div>
{%- if title %}<strong><code>{{ title }}</code></strong>{% endif %}
{%- if rows %}<table>
{%- for row in rows %}<tr><th style="text-align: left; vertical-align: top"><code>{{ row.name }}</code></th>
{%- if row.grid %}<td style="text-align: left"><table style="margin: 0">
<tr>{% for head in row.grid[0] %}<th style="text-align: left"><code>{{ head }}</code></th>{% endfor %}</tr>
{%- for line in row.grid[1:] %}<tr>{% for text in line %}{{ cell(text) }}{% endfor %}</tr>{% endfor -%}
</table>{{ row.text }}</td>
{%- else %}{{ cell(row.text) }}{% endif %}</tr>
{%- endfor %}</table>{% endif %}
{%- for note in notes %}<pre>{{ note }}</pre>{% endfor -%}
</div>""",
    autoescape=True,
)


class _Row(NamedTuple):
    """A name beside a text, or beside a `grid` whose first line is its heading."""

    name: str
    text: str
    grid: list[list[str]] | None = None


def text_html(text: str) -> str:
    return _html("", [], [text])


def variables_html(engine: Engine, title: str, variables: Valuation, notes: Iterable[str] = ()) -> str:
    wording = Wording(engine.specification)
    with answering(engine), engine.budgeted():
        return _html(title, [_row(wording, *entry) for entry in variables.entries()], notes)


def structure_html(specification: Specification, title: str, structure: Structure, warnings: Iterable[str]) -> str:
    wording = Wording(specification)

    def declarations(variables: Iterable[tuple[str, Type]]) -> str:
        return "; ".join(f"{name} : {wording.text(type_)}" for name, type_ in variables)

    rows = [_Row("state", declarations(structure.variables.items())), _Row("initial schema", structure.initial or "")]
    for operation in structure.operations:
        fields = (specification.signature(operation) or Record(())).fields
        rows.append(_Row(operation, declarations(one for one in fields if is_input(one[0]) or is_output(one[0]))))
    return _html(title, rows, warnings)


def _row(wording: Wording, name: str, value: Value, type_: Type) -> _Row:
    element = type_.element if isinstance(type_, Power) and isinstance(value, frozenset) and value else None
    if not isinstance(element, Product | Record) or sequence_items(value, type_) is not None:
        return _Row(name, "\n".join(laid_out("", value, type_, Layout())))
    columns = components(element)
    heads = [field for field, _ in element.fields] if isinstance(element, Record) else list(map(wording.text, columns))
    lines = [list(map(value_text, member, columns)) for member in nsmallest(_MOST_ROWS, value, key=order_key)]
    return _Row(name, f"and {len(value) - len(lines):,} more" if len(value) > len(lines) else "", [heads, *lines])


def _html(title: str, rows: list[_Row], notes: Iterable[str]) -> str:
    html: str = _TABLE.render(title=title, rows=rows, notes=notes)
    return html
