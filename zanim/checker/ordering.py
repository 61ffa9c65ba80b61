"""Check a run of paragraphs, each after those that define the names it uses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from zanim.checker.environment import Environment, Task
from zanim.checker.findings import Findings, Global
from zanim.checker.paragraphs import parts_of, place_of
from zanim.checker.predicates import Rules
from zanim.checker.repetition import same_paragraph
from zanim.checker.toolkit import TOOLKIT
from zanim.checker.unification import FAULTY
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic

TOO_DEEP = "this is nested too deeply to check; name some of its parts"


class Run:
    """Paragraphs checked as one text. It adds their definitions to the environment."""

    def __init__(self, environment: Environment, paragraphs: Iterable[nodes.Paragraph]) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.findings: dict[nodes.Paragraph, Findings] = {}
        self._environment = environment
        self._defined: dict[nodes.Paragraph, list[Global]] = defaultdict(list)
        self._faulty: set[nodes.Paragraph] = set()
        tasks = [task for paragraph in paragraphs for task in self._tasks(paragraph)]
        for task in tasks:
            environment.perform(task)
        if self._faulty:
            self._drop_faulty()

    def definitions(self) -> dict[str, Global]:
        """The names that the well-typed paragraphs define, in the order of the text."""
        return {defined.name: defined for paragraph in self.findings for defined in self._defined[paragraph]}

    def _tasks(self, paragraph: nodes.Paragraph) -> list[Task]:
        parts = parts_of(paragraph)
        if self._repeats(paragraph, parts[0][0]):
            return []
        self.findings[paragraph] = Findings()
        tasks, pending = [], self._environment.pending
        for names, rule in parts:
            tasks.append(Task(paragraph, partial(self._check, paragraph, rule)))
            for name in names:
                if name not in pending or isinstance(pending[name].paragraph, nodes.Broken):
                    pending[name] = tasks[-1]
        if isinstance(paragraph, nodes.Axioms) and any(not each.names for each in paragraph.text.declarations):
            self._environment.unlisted.append(tasks[0])
        return tasks

    def _repeats(self, paragraph: nodes.Paragraph, names: Sequence[str]) -> bool:
        earlier = names and (self._environment.globals.get(names[0]) or self._environment.pending.get(names[0]))
        return bool(earlier and earlier.paragraph and same_paragraph(earlier.paragraph, paragraph))

    def _check(self, paragraph: nodes.Paragraph, rule: Callable[[Rules], Sequence[Global]]) -> None:
        rules = Rules(self._environment)
        try:
            definitions = rule(rules)
            findings = rules.finish()
        except RecursionError:
            rules.report("too-deep", TOO_DEEP, paragraph.span)
            names = tuple(name for name, task in self._environment.pending.items() if task.paragraph is paragraph)
            definitions, findings = parts_of(nodes.Broken(paragraph.span, names))[0][1](rules), Findings()
        if rules.faulty:
            # A name of the toolkit's may have been meant as the user's own, which is defined further on.
            for reference in findings.references.values():
                self._environment.wait_for(reference.target.name)
        for defined in definitions:
            self._define(defined, paragraph, rules)
        self._environment.missing |= rules.missing_globals
        self.findings[paragraph].update(findings)
        self.diagnostics += rules.diagnostics
        if rules.faulty:
            self._faulty.add(paragraph)
            self._environment.faulty.update(self._defined[paragraph])

    def _define(self, defined: Global, paragraph: nodes.Paragraph, rules: Rules) -> None:
        earlier = self._environment.globals.get(defined.name)
        if earlier is not None:
            if earlier.kind == defined.kind == "given" or isinstance(defined.paragraph, nodes.Broken):
                return
            if earlier.paragraph is not paragraph and not isinstance(earlier.paragraph, nodes.Broken):
                if not _revises_branch(defined, earlier):
                    note = f"it is first defined at {place_of(earlier)}"
                    message = f"`{defined.name}` is already defined"
                    rules.report("duplicate-name", message, place_of(defined), notes=[note])
                # Later text may mean either, unless it is a schema that is being revised.
                if earlier.type != defined.type and not defined.is_schema:
                    defined = Global(defined.name, "abbreviation", FAULTY, (), paragraph)
        if defined.name in TOOLKIT:
            self._environment.note_declaration(defined.name, place_of(defined))
        self._environment.globals[defined.name] = defined
        self._defined[paragraph].append(defined)

    def _drop_faulty(self) -> None:
        """Leave out each paragraph with a mistake, and each that rests on one."""
        users: dict[nodes.Paragraph | None, set[nodes.Paragraph]] = defaultdict(set)
        for paragraph, findings in self.findings.items():
            for reference in findings.references.values():
                users[reference.target.paragraph].add(paragraph)
        waiting = list(self._faulty)
        while waiting:
            paragraph = waiting.pop()
            if self.findings.pop(paragraph, None) is not None:
                waiting.extend(users[paragraph])


def _revises_branch(defined: Global, earlier: Global) -> bool:
    """A free type that is defined again is one mistake, however many branches the two share."""
    match defined.paragraph, earlier.paragraph:
        case nodes.FreeType(name=new), nodes.FreeType(name=old):
            return defined.kind == "branch" and new.text == old.text
    return False
