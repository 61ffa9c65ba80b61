"""zanim runs Z specifications.

>>> import zanim
>>> book = zanim.load("birthday").start()
>>> _ = book.step("AddBirthday", name="Ann", date="3 May")
>>> book.step("FindBirthday", name="Ann").outputs["date"]
'3 May'

The names in `__all__` are the whole of the public interface.
"""

__all__ = [
    "Animation",
    "Binding",
    "Error",
    "Refused",
    "Relation",
    "Specification",
    "Step",
    "Undefined",
    "Unknown",
    "load",
    "parse",
]

# The command line and the pytest plugin import this package too, so it imports nothing until a name is used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from zanim.api.animation import Animation
    from zanim.api.outcomes import Error, Refused, Undefined, Unknown
    from zanim.api.specification import Specification, load, parse
    from zanim.api.steps import Step
    from zanim.api.values import Binding, Relation
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from zanim.api import animation, outcomes, specification, steps, values

        modules = values, outcomes, steps, animation, specification
        return next(vars(module)[name] for module in modules if name in vars(module))

    def __dir__():
        return list(__all__)
