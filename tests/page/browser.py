"""Headless Chromium, driven through its debugging pipe, which needs no port and no driver."""

import fcntl
import json
import os
import select
import shutil
import signal
import subprocess

PROGRAM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_PATIENCE = 120
_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
    "--window-size=1400,900",
]


class Browser:
    def __init__(self, profile):
        (its_input, self._commands), (self._replies, its_output) = os.pipe(), os.pipe()

        def connect():
            """Chromium reads descriptor 3 and writes descriptor 4."""
            for copy, number in [
                (fcntl.fcntl(end, fcntl.F_DUPFD, 5), n) for end, n in ((its_input, 3), (its_output, 4))
            ]:
                os.dup2(copy, number)

        # Its sandbox does not start as root.
        words = [PROGRAM, *_FLAGS, *["--no-sandbox"] * (os.geteuid() == 0), f"--user-data-dir={profile}", "about:blank"]
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self._process = subprocess.Popen(words, preexec_fn=connect, close_fds=False, start_new_session=True, **quiet)
        os.close(its_input)
        os.close(its_output)
        self._unread, self._count, self._session, self.events = b"", 0, {}, []

    def open(self, address):
        target = self._call("Target.createTarget", url="about:blank")
        self._session = self._call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self._call(f"{domain}.enable")
        self._call("Page.navigate", url=address)
        while self.value("location.protocol + document.readyState") != "file:complete":
            pass

    def value(self, expression):
        return self._call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def text(self, selector):
        """What the first visible element that matches shows."""
        return " ".join(self.value(f"{_visible(selector)}?.innerText ?? ''").split())

    def press(self, key):
        for kind in ("keyDown", "keyUp"):
            self._call("Input.dispatchKeyEvent", type=kind, key=key)

    def click(self, selector):
        box = self.value(f"{_visible(selector)}.getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self._call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def close(self):
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        os.close(self._commands)
        os.close(self._replies)

    def _call(self, method, **parameters):
        self._count += 1
        message = {"id": self._count, "method": method, "params": parameters, **self._session}
        os.write(self._commands, json.dumps(message).encode() + b"\0")
        while (reply := self._receive()).get("id") != self._count:
            self.events.append(reply)
        assert "result" in reply, reply
        return reply["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._replies], [], [], _PATIENCE)[0], "Chromium does not answer"
            chunk = os.read(self._replies, 1 << 16)
            assert chunk, "Chromium has gone"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


def _visible(selector):
    return f"[...document.querySelectorAll({json.dumps(selector)})].find((each) => each.checkVisibility())"
