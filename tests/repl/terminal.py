"""zanim in a real pseudo-terminal, with a model of the screen. Every wait is for something to appear."""

import os
import sys
import time
from pathlib import Path

import pexpect
import pyte

ROOT = Path(__file__).parents[2]
# Reached only when a test is failing.
PATIENCE = 120
TAB, ENTER, UP, CTRL_C, CTRL_D = "\t", "\r", "\x1b[A", "\x03", "\x04"


def environment(folder, **changes):
    """The same settings on every machine, with a home inside `folder`."""
    inherited = {name: value for name, value in os.environ.items() if name in ("PATH", "TMPDIR", "LD_LIBRARY_PATH")}
    return inherited | {
        "HOME": str(folder / ".home"),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
        "PYTHONPATH": str(ROOT),
        "PYTHONUTF8": "1",
        "TERM": "xterm",
        "ZANIM_TRACEBACK": "1",
        **changes,
    }


class Terminal:
    def __init__(self, folder, *arguments, columns=80, rows=200, **settings):
        self.raw = ""
        self.screen = pyte.Screen(columns, rows)
        self._stream = pyte.Stream(self.screen)
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "zanim", *arguments],
            cwd=folder,
            env=environment(folder, **settings),
            dimensions=(rows, columns),
            encoding="utf-8",
            codec_errors="surrogateescape",
        )
        self.child.delaybeforesend = None
        # A terminal answers when it is asked where its cursor is.
        self.screen.write_process_input = self.child.send

    @property
    def lines(self):
        return [self._row(row) for row in range(self.screen.lines)]

    @property
    def text(self):
        return "\n".join(self.lines).rstrip()

    @property
    def typed(self):
        """The line that the cursor is on."""
        return self._row(self.screen.cursor.y)

    def _row(self, number):
        row = self.screen.buffer[number]
        return "".join(row[column].data for column in range(max(row, default=-1) + 1)).rstrip()

    def wait_until(self, condition, wanted):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            try:
                data = self.child.read_nonblocking(65536, max(0, deadline - time.monotonic()))
            except (pexpect.TIMEOUT, pexpect.EOF) as stop:
                raise AssertionError(f"{type(stop).__name__} while waiting for {wanted!r}:\n{self.text}") from None
            self.raw += data
            self._stream.feed(data)

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text, text)

    def wait_for_line(self, line):
        self.wait_until(lambda: self.typed == line, line)

    def wait_for_prompt(self, prompt="zanim>", below=-1):
        self.wait_until(lambda: self.screen.cursor.y > below and self.typed == prompt, prompt)

    def press(self, keys):
        self.child.send(keys)

    def enter(self, keys, prompt="zanim>"):
        """Finish the line with these keys and Enter, and return what is printed before the next prompt."""
        row = self.screen.cursor.y
        self.press(keys + ENTER)
        self.wait_for_prompt(prompt, below=row)
        return "\n".join(self.lines[row + 1 : self.screen.cursor.y])

    def colour_of(self, text):
        """The colour of this text on the cursor's line."""
        return self.screen.buffer[self.screen.cursor.y][self.typed.index(text)].fg

    def exit_status(self):
        self.child.expect(pexpect.EOF, timeout=PATIENCE)
        return self.child.wait()

    def close(self):
        self.child.delayafterclose = self.child.ptyproc.delayafterclose = 0
        if self.child.isalive():
            self.child.kill(9)
            self.child.wait()
        self.child.close()
