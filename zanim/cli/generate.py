"""`zanim generate`: write the Z for a class diagram and its access policy."""

from __future__ import annotations

import argparse
from pathlib import Path

from zanim.rbac.diagram.reading import read_diagram
from zanim.rbac.files import write_standard_output, write_text_file
from zanim.rbac.generation import Application, SecuredApplication
from zanim.rbac.loading import read_policy
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.reporting import show_diagnostics
from zanim.syntax.diagnostics import cannot_start


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("diagram", metavar="DIAGRAM", type=Path, help="a class diagram in PlantUML")
    parser.add_argument("--policy", metavar="POLICY", type=Path, help="an access policy in TOML, to secure it with")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write here instead of to standard output")


def run(arguments: argparse.Namespace) -> int:
    mistakes = Mistakes()
    inputs = [arguments.diagram]
    diagram = read_diagram(arguments.diagram, mistakes)
    if arguments.policy is None:
        text = Application(diagram, mistakes).text()
    else:
        policy, _ = read_policy(arguments.policy)
        inputs += [policy.path, *(policy.path.parent / name for name in policy.specifications)]
        text = SecuredApplication(diagram, policy, mistakes).text()
    show_diagnostics(mistakes.diagnostics)
    if arguments.output is None:
        write_standard_output(text)
    elif arguments.output.exists() and any(map(arguments.output.samefile, inputs)):
        raise cannot_start("usage", f"{arguments.output} is an input, and would be overwritten")
    else:
        write_text_file(arguments.output, text)
    return 0
