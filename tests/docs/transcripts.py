"""Play a Markdown page from top to bottom in one folder, through a terminal of 80 columns.

| Block                        | What happens                                                                     |
|------------------------------|----------------------------------------------------------------------------------|
| `console`                    | Lines after `$ `, or after a prompt of zanim's, are typed. The others are output |
| `LANGUAGE file=NAME`         | The file is written                                                              |
| `LANGUAGE append=NAME`       | The file is added to                                                             |
| `diff file=NAME`             | The file is edited                                                               |
| `pycon`                      | It runs as a doctest, with the names of the earlier ones                         |

zanim's prompt stays open until the next `$` line. In output, a line of `...` stands for any lines, and a final ` ...`
for any ending. `python -m tests.docs.transcripts PAGE` replaces the outputs that differ with the real ones.
"""

import contextlib
import doctest
import re
import shlex
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pexpect

from tests.repl.terminal import PATIENCE, environment

_PROMPT = r"zanim> |  \.\.\.> |  \S+ : [^\n]*? := "
_TYPED = re.compile(rf"(\$ |{_PROMPT})(.*)")
_PROGRAMS = {"zanim": ["-m", "zanim"], "pytest": ["-m", "pytest"], "python": []}


class Block(NamedTuple):
    language: str
    options: dict[str, str]
    start: int  # the index, in the page, of its first line
    lines: list[str]


class Exchange(NamedTuple):
    """The line typed at `index`, the output that the page shows under it, and the real output."""

    index: int
    typed: str
    shown: list[str]
    real: list[str]

    @property
    def agrees(self):
        pattern = "".join(map(_line_pattern, _tidied(self.shown)))
        return re.fullmatch(pattern, "".join(f"{line}\n" for line in self.real)) is not None

    def __str__(self):
        return "\n".join([f"line {self.index + 1}: {self.typed}", "-- shown:", *self.shown, "-- real:", *self.real])


def _line_pattern(line):
    if line.strip() == "...":
        return r"(?:.*\n)*?"
    return re.escape(line.removesuffix(" ...")) + ".*" * line.endswith(" ...") + r"\n"


def _tidied(lines):
    return "\n".join(line.rstrip() for line in lines).rstrip().splitlines()


def blocks(page):
    for found in re.finditer(r"^```(\S*)(.*)\n((?:.*\n)*?)```$", page, re.MULTILINE):
        options = dict(re.findall(r"(\w+)=(\S+)", found[2]))
        yield Block(found[1], options, page.count("\n", 0, found.start(3)), found[3].splitlines())


class Player:
    def __init__(self, folder):
        self._folder = folder
        self._child = None
        self._waiting = ""  # the prompt that the child has printed
        self._status = 0
        self._names = {}

    def play(self, page):
        try:
            return [exchange for block in blocks(page) for exchange in self._block(block)]
        finally:
            if self._child is not None:
                self._child.close(force=True)

    def _block(self, block):
        text = "".join(f"{line}\n" for line in block.lines)
        if block.language == "console":
            return self._console(block)
        if block.language == "pycon":
            self._doctest(text, block.start)
        elif block.language == "diff" and "file" in block.options:
            self._edit(self._folder / block.options["file"], block)
        elif name := block.options.get("file") or block.options.get("append"):
            path = self._folder / name
            before = path.read_text("utf-8") + "\n" if "append" in block.options else ""
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(before + text, "utf-8")
        return []

    def _edit(self, path, block):
        old, new = ("".join(f"{line[1:]}\n" for line in block.lines if not line.startswith(sign)) for sign in "+-")
        text = path.read_text("utf-8")
        assert text.count(old) == 1, f"line {block.start}: the diff fits {path.name} in {text.count(old)} places"
        path.write_text(text.replace(old, new), "utf-8")

    def _doctest(self, text, start):
        test = doctest.DocTestParser().get_doctest(text, self._names, "page", "page", start)
        complaints = []
        with contextlib.chdir(self._folder):
            doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, None, complaints.append, False)
        assert not complaints, "".join(complaints)
        self._names = test.globs

    def _console(self, block):
        typed = [(at, found) for at, line in enumerate(block.lines) if (found := _TYPED.match(f"{line} "))]
        assert typed and typed[0][0] == 0, f"line {block.start + 1}: a console block begins with a command"
        for (at, found), end in zip(typed, [*(at for at, _ in typed[1:]), None], strict=True):
            index, prompt, text = block.start + at, found[1], found[2].rstrip()
            real = self._shell(text) if prompt == "$ " else self._type(prompt, text, index)
            yield Exchange(index, block.lines[at], block.lines[at + 1 : end], _tidied(real.splitlines()))

    def _shell(self, command):
        self._leave()
        program, *arguments = shlex.split(command, comments=True)
        if (program, arguments) == ("echo", ["$?"]):
            return str(self._status)
        if program == "cat":
            return "".join((self._folder / name).read_text("utf-8") for name in arguments)
        assert program in _PROGRAMS, f"a console block cannot run {program}; an sh block is not played"
        plugins = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "zanim.pytest_plugin"}
        self._child = pexpect.spawn(
            sys.executable,
            [*_PROGRAMS[program], *arguments],
            cwd=self._folder,
            env=environment(self._folder, TERM="dumb", **plugins),
            dimensions=(24, 80),
            echo=False,
            encoding="utf-8",
            timeout=PATIENCE,
        )
        self._child.delaybeforesend = None
        self._child.ptyproc.delayafterclose = 0
        return self._output()

    def _type(self, prompt, text, index):
        if self._child is None:
            self._shell("zanim")
        assert prompt == self._waiting, f"line {index + 1}: the prompt is {self._waiting!r}, not {prompt!r}"
        self._child.sendline(text)
        return self._output()

    def _output(self):
        """What the child prints until it waits at a prompt, or ends."""
        child = self._child
        if child.expect([rf"(?m)^(?:{_PROMPT})\Z", pexpect.EOF]) == 0:
            self._waiting = child.after
        else:
            self._status, self._child = child.wait(), None
            child.close()
        return child.before

    def _leave(self):
        while self._child is not None:
            self._child.sendeof()
            self._output()


def rewritten(page, exchanges):
    lines = page.split("\n")
    for exchange in reversed(exchanges):
        if not exchange.agrees:
            lines[exchange.index + 1 : exchange.index + 1 + len(exchange.shown)] = exchange.real
    return "\n".join(lines)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            text = path.read_text("utf-8")
            path.write_text(rewritten(text, Player(Path(folder)).play(text)), "utf-8")
