"""The reachable states and their transitions, as DOT."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from zanim.animation.valuations import Valuation
from zanim.checker.wording import counted
from zanim.core.quoting import value_text
from zanim.explorer.findings import Transition
from zanim.explorer.graph import Graph, Node
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.provisos import provisos
from zanim.exports.graphviz import FONT, label_text
from zanim.exports.naming import legible

# Graphviz takes minutes over a larger graph, and nobody could read it.
MOST_DRAWN = 150
# With more arrows, Graphviz is asked for a rough layout that makes no room for their labels.
_ARROWS_WITH_CARE = 120
_LABELS_ON_AN_EDGE = 2
_WIDEST = 70


class StateGraph(NamedTuple):
    """`incomplete` says why there may be more states or transitions than those in `dot`."""

    dot: str
    states: int
    size: str
    incomplete: str


def state_graph(problem: Problem, bounds: Bounds) -> StateGraph:
    """Variables that never change are left out. A cut graph says so, and shows dashed the states that lead further."""
    graph = Graph(problem, bounds)
    nodes = list(graph)
    varying = [name for name in problem.variables if len({node.state.values[name] for node in nodes}) > 1]
    transitions = sum(edge.target < len(nodes) for node in nodes for edge in node.edges)
    size = f"{counted(len(nodes), 'state')} and {counted(transitions, 'transition')}"
    caption = [f"{size}; incomplete: {graph.incomplete}" if graph.incomplete else size, *provisos(problem, "unicode")]
    lines = [
        f'graph [fontname="{FONT}" fontsize=11 fontcolor="#475569" labeljust=l label={_label(caption, 200)}]',
        f'node [fontname="{FONT}" fontsize=11 shape=box style="rounded,filled" fillcolor="#f1f5f9" color="#475569"]',
        f'edge [fontname="{FONT}" fontsize=10 color="#64748b" arrowsize=0.7]',
    ]
    is_large = len({(node.number, edge.target) for node in nodes for edge in node.edges}) > _ARROWS_WITH_CARE
    lines += ["graph [nslimit=1 nslimit1=1 mclimit=0.2 splines=line ranksep=1.5]"] if is_large else []
    for node in nodes:
        facts = _facts(node.state.only(varying or problem.variables))
        lines.append(f"s{node.number} [label={_label(facts)}{_look(node, graph.starts, len(nodes))}]")
        lines += _edges(node, len(nodes), "xlabel" if is_large else "label")
    dot = "digraph states {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
    return StateGraph(dot, len(nodes), size, graph.incomplete)


def _facts(values: Valuation) -> list[str]:
    return [f"{name} = {value_text(value, type_)}" for name, value, type_ in values.entries()]


def _label(lines: Sequence[str], widest: int = _WIDEST) -> str:
    return "<" + "".join(f'{label_text(legible(line), widest)}<br align="left"/>' for line in lines or [""]) + ">"


def _look(node: Node, starts: int, count: int) -> str:
    start = " penwidth=2.5" if node.number < starts else ""
    if node.troubles or any(edge.target >= count for edge in node.edges):
        return f'{start} style="rounded,filled,dashed"'
    return start if node.edges else f'{start} fillcolor="#fee2e2"'


def _edges(node: Node, count: int, labelling: str) -> Iterator[str]:
    """One arrow for all the transitions between two states."""
    arrows: dict[int, list[str]] = {}
    for transition, target in node.edges:
        if target < count:
            arrows.setdefault(target, []).append(_transition_text(transition))
    for target, texts in arrows.items():
        if len(texts) > _LABELS_ON_AN_EDGE:
            names = [edge.transition.operation for edge in node.edges if edge.target == target]
            texts = [name + f" ({names.count(name)} ways)" * (names.count(name) > 1) for name in dict.fromkeys(names)]
        yield f"s{node.number} -> s{target} [{labelling}={_label(texts)}]"


def _transition_text(transition: Transition) -> str:
    facts = _facts(transition.inputs.overridden(transition.outputs))
    return f"{transition.operation}({', '.join(facts)})" if facts else transition.operation
