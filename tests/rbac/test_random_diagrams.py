"""On any diagram, the Z type-checks and starts, and each step has one outcome and keeps the whole invariant."""

import random
from itertools import islice

from hypothesis import given, settings
from hypothesis import strategies as st

from zanim.animation.structure import recognise
from zanim.checker.specification import Specification
from zanim.rbac.diagram.reading import parse_diagram
from zanim.rbac.generation import Application
from zanim.rbac.mistakes import Mistakes
from zanim.solver.engine import Engine
from zanim.syntax.reading import read_text
from zanim.syntax.source import Source

# Most of these words mean something else to Z, to the kernel or to the generator.
CLASSES = ["User", "role", "Init", "A", "Session"]
WORDS = ["user", "dom", "a", "items", "id", "project", "other", "values", "x_1", "if", "Init"]
MULTIPLICITIES = ["", "*", "*", "0..1", "0..1", "1", "1..*", "0..2"]


@st.composite
def diagrams(draw):
    classes = draw(st.lists(st.sampled_from(CLASSES), min_size=1, max_size=3, unique=True))
    words = iter(draw(st.permutations(WORDS)))
    lines = []
    for position, name in enumerate(classes):
        lines.append(f"{draw(st.sampled_from(['class', 'class', 'abstract']))} {name}")
        lines += [f"{name} : {next(words)} : bool"] * draw(st.booleans())
        lines += [f"{parent} <|-- {name}" for parent in classes[:position] if draw(st.integers(0, 3)) == 3]
    end = st.builds("{} {}".format, st.sampled_from(MULTIPLICITIES), st.sampled_from(["", "", *WORDS]))
    arrow = st.builds(
        '{} "{}" {} "{}" {}'.format,
        st.sampled_from(classes),
        end,
        st.sampled_from(["--", "*--"]),
        end,
        st.sampled_from(classes),
    )
    return "\n".join(lines + draw(st.lists(arrow, min_size=1, max_size=2)))


def after(solution):
    return {name[:-1]: value for name, value in solution.items() if name.endswith("'")}


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(diagrams())
def test_every_step_is_determined_and_keeps_the_invariant(text):
    mistakes = Mistakes()
    application = Application(parse_diagram(Source("d.puml", text), mistakes), mistakes)
    specification, diagnostics = Specification().extend(read_text(Source("d.tex", application.text())))
    assert [str(diagnostic) for diagnostic in diagnostics] == []
    engine = Engine(specification, scopes=dict.fromkeys(application.model.types.given, frozenset("ab")))
    [start] = engine.solve(engine.named("Init"), {})
    state, chance = after(start), random.Random(0)
    offered = [operation.name for operation in application.operations.offered]
    assert set(recognise(specification, None, None, None, None).operations) == set(offered)
    adding = [name for name in offered if name.startswith("Add")]
    for name in [*adding, *adding, *chance.sample(offered, len(offered))]:
        if steps := list(islice(engine.solve(engine.named(name), state), 4)):
            step = chance.choice(steps)
            inputs = {name: value for name, value in step.items() if name.endswith("?")}
            assert list(engine.solve(engine.named(name), state | inputs)) == [step]
            state |= after(step)
            assert list(engine.solve(engine.named("GlobalView"), state)) == [state], name
