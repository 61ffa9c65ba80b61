"""`zanim policy`: audit, question, repair or import an RBAC policy."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from zanim.checker.wording import counted
from zanim.rbac.files import TextFile, read_text_file, write_standard_output, write_text_file
from zanim.rbac.loading import diagram_of, load_application, load_rights, read_policy
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.audit import CATEGORIES, Verdict, audit, errors
from zanim.rbac.policy.changes import Change
from zanim.rbac.policy.model import Policy
from zanim.rbac.policy.protection import protect
from zanim.rbac.policy.queries import QUESTIONS, Filter, Witness
from zanim.rbac.policy.reading import parse_policy
from zanim.rbac.policy.rights import Rights
from zanim.rbac.reporting import printable, show_diagnostics, witness_table
from zanim.syntax.diagnostics import UnreadableError, cannot_start, has_errors
from zanim.syntax.source import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary, declare, perform in (
        ("check", "audit a policy", _check_arguments, _check),
        ("query", "ask who may do what", _query_arguments, _query),
        ("fix", "list minimal repairs, cheapest first", _fix_arguments, _fix),
        ("import", "read users, groups and assignments from LDIF and CSV", _import_arguments, _import),
    ):
        command = commands.add_parser(name, help=summary, formatter_class=argparse.RawDescriptionHelpFormatter)
        command.set_defaults(perform=perform)
        declare(command)


def run(arguments: argparse.Namespace) -> int:
    status: int = arguments.perform(arguments)
    return status


def _policy_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("policy", metavar="POLICY", type=Path, help="the policy, in TOML")
    parser.add_argument("--diagram", type=Path, help="its class diagram (default: the one it names, or has beside it)")
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def _rights(policy: Policy, arguments: argparse.Namespace) -> Rights:
    return load_rights(policy, arguments.diagram or diagram_of(policy))


def _stop_for(mistakes: Mistakes) -> None:
    """A wrong name on the command line means that the command cannot start."""
    if has_errors(mistakes.diagnostics):
        raise UnreadableError(mistakes.diagnostics)


def _check_arguments(parser: argparse.ArgumentParser) -> None:
    _policy_arguments(parser)
    parser.add_argument("--only", metavar="CATEGORY,...", action="append", help=f"any of {', '.join(CATEGORIES)}")


def _check(arguments: argparse.Namespace) -> int:
    selected = [name.strip() for names in arguments.only or CATEGORIES for name in names.split(",")]
    mistakes = Mistakes()
    for name in (name for name in selected if name not in CATEGORIES):
        mistakes.unknown("category", name, CATEGORIES, None, f"the categories are {', '.join(CATEGORIES)}")
    _stop_for(mistakes)
    policy, _ = read_policy(arguments.policy)
    verdicts = audit(_rights(policy, arguments), selected)
    for verdict in verdicts:
        print(json.dumps(_verdict_json(policy, verdict)) if arguments.json else _verdict_text(policy, verdict))
    return int(any(verdict.outcome == "failed" for verdict in verdicts))


def _verdict_json(policy: Policy, verdict: Verdict) -> dict[str, object]:
    findings = [
        {
            "file": span.source.name,
            "line": span.line,
            "column": span.column,
            "severity": severity,
            "code": code,
            "message": message,
        }
        for code, message, key, severity in verdict.findings
        for span in [policy.places.key(*key)]
    ]
    return {"category": verdict.category, "outcome": verdict.outcome, "findings": findings}


def _verdict_text(policy: Policy, verdict: Verdict) -> str:
    severities = [finding.severity for finding in verdict.findings]
    counts = ", ".join(counted(severities.count(it), it) for it in ("error", "warning") if it in severities)
    summary = counts or ("skipped until the policy is well-formed" if verdict.outcome == "skipped" else "ok")
    lines = (f"{policy.places.key(*it.key)}: {it.severity}[{it.code}]: {it.message}" for it in verdict.findings)
    return "\n  ".join([f"{verdict.category}: {summary}", *map(printable, lines)])


def _query_arguments(parser: argparse.ArgumentParser) -> None:
    _policy_arguments(parser)
    parser.epilog = "questions:\n" + "\n".join(f"  {name:<11} {ask.__doc__}" for name, ask in QUESTIONS.items())
    parser.add_argument("question", metavar="QUESTION", choices=QUESTIONS, help="one of those below")
    for name in Filter._fields[:-1]:
        parser.add_argument(f"--{name}", help=f"only this {name}")
    parser.add_argument(
        "--except", dest="excepted", metavar="ROLE", action="append", default=[], help="leave a role out"
    )
    parser.add_argument("--state", metavar="SCENARIO", type=Path, help="ask `users` in the state where this ends")
    parser.add_argument("--input", metavar="'x? := E'", action="append", default=[], help="with --state, fix an input")


def _query(arguments: argparse.Namespace) -> int:
    policy, _ = read_policy(arguments.policy)
    if arguments.state or arguments.input:
        return _query_state(policy, arguments)
    rights = _rights(policy, arguments)
    _show_witnesses(list(QUESTIONS[arguments.question](rights, _filter(rights, arguments))), arguments.json)
    return 0


def _query_state(policy: Policy, arguments: argparse.Namespace) -> int:
    from zanim.rbac.situation import Situation, final_state

    diagram = arguments.diagram or diagram_of(policy)
    inputs = {name.strip(): value for name, _, value in (text.partition(":=") for text in arguments.input)}
    if arguments.question != "users" or not arguments.state or not diagram or not all(inputs.values()):
        raise cannot_start(
            "cannot-start", "a question about a state needs a diagram, and reads: users --state FILE --input 'x? := E'"
        )
    application = load_application(policy, diagram)
    only = _filter(application.rights, arguments)
    situation = Situation(application, final_state(arguments.state), inputs)
    witnesses = list(situation.users(only))
    if witnesses or not situation.undecided:
        _show_witnesses(witnesses, arguments.json)
    for line in (*situation.undecided, *situation.provisos()):
        print(line, file=sys.stderr)
    return 3 if situation.undecided else 0


def _show_witnesses(witnesses: list[Witness], as_json: bool) -> None:
    for line in map(json.dumps, witnesses) if as_json else witness_table(witnesses) if witnesses else ["none"]:
        print(line)


def _filter(rights: Rights, arguments: argparse.Namespace) -> Filter:
    policy, catalogue, mistakes = rights.policy, rights.catalogue, Mistakes()
    for kind, names, known in (
        ("user", [arguments.user], policy.users),
        ("role", [arguments.role, *arguments.excepted], policy.roles),
        ("resource", [arguments.resource], catalogue.tables),
        ("permission", [arguments.permission], policy.permissions),
    ):
        for name in (name for name in names if name is not None and name not in known):
            mistakes.unknown(kind, name, known, None)
    text = arguments.operation
    operation = None if text is None else catalogue.find(f"{arguments.resource}.{text}") or catalogue.find(text)
    if text is not None and operation is None:
        catalogue.report_unknown(text, mistakes, None)
    _stop_for(mistakes)
    excepted = tuple(arguments.excepted)
    return Filter(arguments.user, arguments.role, arguments.resource, operation, arguments.permission, excepted)


def _positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 10**6:
        raise argparse.ArgumentTypeError(f"{text} is not a number from 1 to 999999")
    return int(text)


def _fix_arguments(parser: argparse.ArgumentParser) -> None:
    _policy_arguments(parser)
    parser.add_argument("--count", metavar="N", type=_positive, default=5, help="how many to list (default: 5)")
    parser.add_argument("--apply", metavar="N", type=_positive, help="make the Nth repair in the file")
    parser.add_argument("--keep", metavar="KEY", action="append", default=[], help="change nothing under this key")
    parser.add_argument("--timeout", metavar="SECONDS", type=_positive, default=60, help="when to stop (default: 60)")


def _fix(arguments: argparse.Namespace) -> int:
    policy, file = read_policy(arguments.policy)
    mistakes = Mistakes()
    for pattern in arguments.keep:
        policy = protect(policy, "keep", pattern, mistakes, None)
    _stop_for(mistakes)
    rights = _rights(policy, arguments)
    if not errors(rights):
        print("the policy has no errors to repair", file=sys.stderr if arguments.json else sys.stdout)
        return 0
    try:
        from zanim.rbac.policy.repair import GaveUp
    except ImportError:
        raise cannot_start(
            "cannot-start", "repairs need z3, from the extra zanim[smt]: in zanim's folder, pip install '.[smt]'"
        ) from None
    try:
        return _repair(rights, file, arguments)
    except GaveUp as reason:
        print(f"unknown: {reason}, so there may be more repairs. Raise --timeout, or --keep more.", file=sys.stderr)
        return 3


def _repair(rights: Rights, file: TextFile, arguments: argparse.Namespace) -> int:
    from zanim.rbac.policy.editing import difference, edited
    from zanim.rbac.policy.repair import repairs

    number = 0
    for number, changes in enumerate(repairs(rights, arguments.timeout), 1):
        if arguments.apply in (None, number):
            text = edited(file.source.text, changes)
            _show_repair(number, changes, difference(file.source.name, file.source.text, text), arguments.json)
        if arguments.apply == number:
            _replace(arguments.policy, file, text)
            return 0
        if number == arguments.count and not arguments.apply:
            return 1
    ending = f"there {'is' if number == 1 else 'are'} only {counted(number, 'minimal repair')}"
    print(
        ending if number else "no repair keeps the scenarios, the separations and what is marked unchangeable",
        file=sys.stderr,
    )
    return 1


def _show_repair(number: int, changes: Sequence[Change], diff: str, as_json: bool) -> None:
    cost, steps = sum(change.cost for change in changes), [str(change) for change in changes]
    if as_json:
        print(json.dumps({"repair": number, "cost": cost, "changes": steps, "diff": diff}), flush=True)
    else:
        print(f"repair {number}, cost {cost}:", *(f"  {printable(step)}" for step in steps), diff, sep="\n", flush=True)


def _replace(path: Path, file: TextFile, text: str) -> None:
    if path.exists() and read_text_file(path).source.text != file.source.text:
        raise cannot_start("cannot-start", f"{path} has been edited meanwhile, and is left as it is")
    parse_policy(Source(str(path), text), path)
    write_text_file(path, text, like=file)
    print(f"wrote {path}", file=sys.stderr)


def _import_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="LDIF or CSV")
    parser.add_argument("--into", metavar="POLICY", type=Path, help="add to this policy, instead of printing a new one")
    parser.add_argument("--new-roles", action="store_true", help="create the roles that a CSV names and POLICY lacks")


def _import(arguments: argparse.Namespace) -> int:
    from zanim.rbac.importing.directory import read_directory
    from zanim.rbac.importing.roster import EMPTY_POLICY, Roster
    from zanim.rbac.importing.spreadsheet import read_spreadsheet

    roster, target = Roster(), arguments.into
    for path in arguments.files:
        if path.suffix.lower() == ".toml":
            raise cannot_start("cannot-start", f"to add to {path}, write --into {path}")
        imported = read_text_file(path)
        source = imported.source
        roster.mistakes.extend(imported.doubts())
        is_ldif = path.suffix.lower() in (".ldif", ".ldf") or re.search(r"(?im)^dn::? ", source.text)
        (read_directory if is_ldif else read_spreadsheet)(source, roster)
    file = read_text_file(target) if target and target.exists() else TextFile(Source(str(target), EMPTY_POLICY))
    text = roster.merged(file.source, arguments.new_roles)
    show_diagnostics(roster.mistakes.diagnostics)
    if target:
        _replace(target, file, text)
    else:
        write_standard_output(text)
    return 0
