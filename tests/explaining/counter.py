"""An animation with short ways to take a step and read its explanation."""

from pathlib import Path

from zanim.animation.animation import Animation
from zanim.core.quoting import term_text
from zanim.runtime.budget import Limits
from zanim.solver.explaining import explain_success
from zanim.syntax.source import Source


class Counter:
    def __init__(self, text, name="spec.zed"):
        self.animation = Animation(Limits(timeout=60, searchsize=2000))
        self.define(text, name)

    @classmethod
    def of_file(cls, name):
        return cls(Path(__file__).with_name(name).read_text("utf-8"), name)

    def define(self, text, name="more.zed"):
        self.animation.define(Source(name, text))

    def take(self, text, starts=False):
        return self.animation.take(self.animation.request(self.animation.read(text), starts=starts))

    def do(self, text):
        return self.then(text, starts=True)

    def then(self, text, starts=False):
        step = self.take(text, starts)
        assert step.outcome == "solution"
        return step

    def refusal(self, text, starts=False):
        step = self.take(text, starts)
        assert step.outcome == "refused"
        return step.explanation

    def success(self, text):
        step = self.then(text)
        return explain_success(step.request.engine, step.request.schema, {**step.request.known, **step.solution})


def texts(causes):
    return [term_text(cause.term) for cause in causes]


def flowing(text):
    """The text without its line breaks and indentation."""
    return " ".join(text.split())
