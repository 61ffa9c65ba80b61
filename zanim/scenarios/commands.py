"""The table of commands: how each is written, what it does, and which function runs it."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Argument: TypeAlias = Literal["nothing", "path", "schema", "term", "setting", "command", "text"]


class Command(NamedTuple):
    """`handler` is `module.function` in this package, imported on first use. It takes the session and the span of
    the argument, and returns an event or yields several. `argument` says what the prompt should complete."""

    name: str
    usage: str
    handler: str
    argument: Argument
    summary: str
    example: str
    details: str = ""
    aliases: tuple[str, ...] = ()


# fmt: off
GROUPS: dict[str, tuple[Command, ...]] = {
    "The specification": (
        Command("load", "load FILE", "specifying.load", "path", "Add a file, or a bundled specification",
                "load birthday.tex",
                "The path is relative to the script, and its suffix may be left out. A name that is no file there "
                "means a bundled specification: `zanim examples` lists them. You can also type a paragraph in place."),
        Command("reload", "reload", "recording.reload", "nothing", "Read the files again and replay the history",
                "reload", "It says where the history first goes differently."),
        Command("show", "show [NAME]", "showing.show", "schema", "List the definitions, or expand one",
                "show AddBirthday", "A schema, or a schema expression, is drawn as one box with nothing included."),
        Command("pop", "pop", "specifying.pop", "nothing", "Remove the last paragraph", "pop"),
        Command("reset", "reset", "specifying.reset", "nothing", "Forget everything", "reset"),
    ),
    "Steps": (
        Command("do", "do [S]", "stepping.do", "schema", "Solve a schema from nothing, to start",
                "do InitBirthdayBook",
                "Its primed variables, or else its plain ones, become the state. Without S, it uses the initial "
                "schema."),
        Command("then", "; S[x? := E]", "stepping.then", "schema", "Take a step from the current state",
                '; AddBirthday[name? := "Ann", date? := "3 May"]',
                "Inputs that you leave out are asked for. Answer ? to have one solved for, or end the command with "
                "a ? to have them all solved for. State variables that S does not mention keep their values.",
                (";",)),
        Command("ops", "ops [N]", "offering.ops", "text", "List what can happen now, or take choice N", "ops",
                "After `ops`, a number alone takes that choice."),
        Command("next", "next", "stepping.next_solution", "nothing", "Move to the step's next solution", "next",
                aliases=("n",)),
        Command("prev", "prev", "stepping.previous_solution", "nothing", "Move to its previous solution", "prev",
                aliases=("p",)),
        Command("state", "state [N]", "stepping.state", "text", "Move to its solution N, counted from 0", "state 2",
                "Without N, it shows the current state."),
        Command("curr", "curr", "stepping.current", "nothing", "Show the whole state and the outputs", "curr"),
        Command("undo", "undo", "stepping.undo", "nothing", "Take back the last step", "undo",
                "Straight after a refusal, it removes just that refusal."),
        Command("redo", "redo", "stepping.redo", "nothing", "Take an undone step again", "redo"),
        Command("history", "history", "recording.history", "nothing", "List the steps so far", "history"),
        Command("save", "save FILE", "recording.save", "path", "Write the history as a scenario", "save party.zscn"),
        Command("export", "export [graph] FILE", "exporting.export", "path", "Write a picture, or an ITF trace",
                "export book.dot",
                "FILE.dot or FILE.svg gets the state as an object diagram, and FILE.itf.json the steps since the last "
                "`do`. With `graph`, the picture is of every state that can be reached from here. SVG needs Graphviz."),
    ),
    "Questions": (
        Command("eval", "eval E", "evaluating.evaluate", "term", "Show the value of an expression, in full",
                "eval dom birthday", "A plain name is the current state; x? and x! are those of the last step."),
        Command("evalp", "evalp P", "evaluating.evaluate_predicate", "term", "Say whether a predicate holds",
                'evalp "Ann" in known'),
        Command("why", "why", "showing.why", "nothing", "Explain the last result", "why",
                "After a refusal: the predicates that cannot hold together. After a solution: what was chosen for "
                "hidden variables. After `unknown`: what to bound.", ("code",)),
        Command("plan", "plan S", "showing.plan", "schema", "Show the order in which S is solved", "plan AddBirthday"),
        Command("showp", "showp P", "showing.show_predicate", "term", "Show a predicate as the solver sees it",
                "showp BirthdayBook"),
        Command("let", "let x == E", "bounding.let", "term", "Name a value, or pin a loose constant",
                'let ann == "Ann"', "E is evaluated once, now. Without an argument, it lists the names and pins."),
    ),
    "Checks": (
        Command("expect", "expect P", "checking.expect", "term", "Check the last step, or the last outcome",
                "expect known' = known union {name?}",
                "In P, x is the state before the last step and x' the state after it. In place of P, write refused, "
                "refused by S, undefined, found, unreachable or violation."),
        Command("checktrue", "checktrue P", "checking.check_true", "term", "Check that P holds now",
                "checktrue # known = 1"),
        Command("checkundef", "checkundef P", "checking.check_undefined", "term", "Check that P is undefined",
                "checkundef 1 div 0 = 0"),
        Command("invariant", "invariant P", "bounding.invariant", "term", "Check P in every later state",
                "invariant # known <= 3", "It is never assumed. Without an argument, it lists the invariants."),
    ),
    "Searches": (
        Command("scope", "scope NAME N", "bounding.scope", "term", "Bound a given set, or the integers",
                "scope NAME 3",
                "`scope NAME == E` gives the elements, and `scope NAME off` removes the bound. A size counts the "
                "elements already in use; for the integers it means 0 .. N-1."),
        Command("using", "using Op, ...", "steering.using", "schema", "Choose the operations that may be taken",
                "using AddBirthday, Remind",
                "A * in a name stands for any text, so `using *` goes back to every top-level operation. Without an "
                "argument, it lists those in use."),
        Command("fix", "fix x? := E", "steering.fix", "term", "Hold an input at one value in a search",
                'fix name? := "Ann"', "`fix x? off` frees it again, and `fix off` frees them all."),
        Command("final", "final P", "steering.final", "term", "Say in which states it is normal to stop",
                "final known = NAME",
                "`explore` then reports any other state with no enabled operation as a violation, so `final false` "
                "forbids deadlock. After `final off`, deadlocks are only counted."),
        Command("explore", "explore", "searching.explore", "nothing", "Visit every reachable state", "explore",
                "It checks the invariants, and reports deadlocks, undefined terms, missing preconditions and "
                "operations that never fired. Before the first `do`, it starts from every initial state."),
        Command("find", "find P", "searching.find", "term", "Find the fewest steps that make P true",
                "find # known = 2", "The state stays as it is; `follow` takes the steps."),
        Command("follow", "follow [N]", "searching.follow", "text", "Take the steps that a search found", "follow",
                "With N, it takes those of the search's finding N. `save` then writes them as a scenario."),
        Command("simulate", "simulate", "searching.simulate", "text", "Take random walks from here",
                "simulate walks 10 steps 5 seed 7",
                "It takes `walks N`, `steps N` and `seed N`, and then `find P` to look for P instead of checking the "
                "invariants. Walks prove nothing, so finding nothing is `unknown`."),
    ),
    "The session": (
        Command("include", "include FILE", "playing.include", "path", "Play another scenario here",
                "include setup.zscn"),
        Command("set", "set [NAME VALUE]", "settings.set_setting", "setting", "List the settings, or change one",
                "set markup ascii"),
        Command("echo", "echo TEXT", "helping.echo", "text", "Print the rest of the line", "echo Ann joins"),
        Command("help", "help [COMMAND]", "helping.help_with", "command", "List the commands, or describe one",
                "help expect", aliases=("?",)),
        Command("quit", "quit", "helping.quit_session", "nothing", "Leave", "quit", aliases=("exit",)),
    ),
}
# fmt: on

COMMANDS: dict[str, Command] = {
    word: command for group in GROUPS.values() for command in group for word in (command.name, *command.aliases)
}
