"""Find what a name means: a local variable, a global with its generic parameters, or `ΔS'` made from a schema."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Literal

from zanim.checker import hints, undeclared
from zanim.checker.environment import Environment, undecorations
from zanim.checker.findings import Global, Reference
from zanim.checker.inference import Inference, Scope, Signature
from zanim.checker.types import TEXT, Open, Parameter, Power, Product, Record, Type, instantiate, record
from zanim.checker.unification import FAULTY, UNREAD
from zanim.checker.wording import counted, suggestion
from zanim.syntax import nodes

Prefix = Literal["", "Δ", "Ξ"]

# Advice on an undefined name looks at every name there is, so a text with thousands of them would take too long.
_MOST_ADVISED = 100


class NameRules(Inference):
    def __init__(self, environment: Environment) -> None:
        super().__init__(environment)
        # The names given with a term typed at the prompt. Each use may take its own type where theirs is open.
        self.given: Scope = {}
        self.at_prompt = False
        # The last name that stood where only a schema can.
        self.schema_name: nodes.Name | None = None
        # The generic box whose predicates are being checked. Its names have its own parameters there.
        self.generic_box: nodes.Paragraph | None = None
        # The declarations being checked, which cannot use one another.
        self.declaring: Sequence[nodes.Declaration] = ()
        # In a conjecture, the variables that nothing declares. It is a claim about all their values.
        self.free: Signature | None = None
        self.free_uses: dict[str, nodes.Name] = {}
        self.undefined: set[str] = set()
        self.missing_globals: set[str] = set()

    def name(self, name: nodes.Name, scope: Scope) -> Type:
        target = self.target(name, scope)
        if target is not None:
            if self.faulty and target.kind == "toolkit" and self._may_be_variable(name, scope):
                return FAULTY
            return self.refer(name, target, self._actuals(name, target, scope))
        local = scope.get(name.text)
        if local is None:
            return self._nonzero_integers(name) if name.text == "ℤ₁" else self._schema_variant(name, scope)
        if name.actuals:
            notes = hints.for_square_brackets(name)
            return self.report("generic-parameters", f"`{name.text}` is not generic", name.span, notes=notes)
        return self._reopened(local) if local is self.given.get(name.text) else local

    def _may_be_variable(self, name: nodes.Name, scope: Scope) -> bool:
        """Whether a word such as `count` is more likely to belong to a schema that failed to be included."""
        return name.text.isalpha() and name.text.isascii() and (UNREAD in scope or name.text in self.undefined)

    def target(self, name: nodes.Name, scope: Scope) -> Global | None:
        """The global with just this name, unless a local variable hides it."""
        return self.environment.command(name) or (None if name.text in scope else self.environment.find(name.text))

    def refer(self, name: nodes.Name, target: Global, actuals: tuple[Type, ...]) -> Type:
        self.findings.references[name] = Reference(target, actuals)
        if target in self.environment.faulty:
            self.faulty = True
        if not actuals:
            return target.type
        return instantiate(target.type, dict(zip(target.formals, actuals, strict=True)))

    def unwritten_actuals(self, target: Global) -> tuple[Type, ...]:
        formals = target.formals[len(target.formals) - target.unwritten :]
        return tuple(self.unifier.string() if formal in target.strings else Open() for formal in formals)

    def variable(self, name: str, scope: Scope) -> Type | None:
        """The type of what a schema's component stands for, in `θS` or when the schema is a predicate."""
        if name in scope:
            return scope[name]
        self.environment.wait_for(name)
        found = self.environment.globals.get(name)
        if found is not None and not found.formals:
            self.faulty = self.faulty or found in self.environment.faulty
            return found.type
        self.environment.wait_for_unlisted()
        if self.free is not None:
            self.free_uses.pop(name, None)
            return self.free.setdefault(name, Open())
        return scope.get(UNREAD)

    def _actuals(self, name: nodes.Name, target: Global, scope: Scope) -> tuple[Type, ...]:
        if not name.actuals and not target.formals:
            return ()
        written = len(target.formals) - target.unwritten
        actuals = tuple(self.element(actual, scope, "a generic parameter") for actual in name.actuals)
        if not actuals:
            if target.paragraph is self.generic_box is not None:
                return tuple(map(Parameter, target.formals))
            actuals = tuple(Open() for _ in range(written))
        elif len(actuals) != written:
            if target.type is not FAULTY:
                wanted = f"takes {counted(written, 'generic parameter')}, not {len(actuals)}"
                message = f"`{target.name}` {wanted if written else 'is not generic'}"
                self.report("generic-parameters", message, name.span)
            actuals = (FAULTY,) * written
        return actuals + self.unwritten_actuals(target) if target.unwritten else actuals

    def _reopened(self, type_: Type) -> Type:
        match type_:
            case Open():
                return Open()
            case Power(element):
                return Power(self._reopened(element))
            case Product(items):
                return Product(tuple(map(self._reopened, items)))
            case Record(fields):
                return Record(tuple((name, self._reopened(inner)) for name, inner in fields))
            case _:
                return self.unifier.string() if type_ == TEXT else type_

    def _nonzero_integers(self, name: nodes.Name) -> Type:
        """ISO Z's toolkit adds `ℤ₁` to the Reference Manual's."""
        zero = nodes.Display(name.span, "set", (nodes.Constant(name.span, 0),))
        reading = nodes.Operation(name.span, nodes.Name(name.span, "∖"), (nodes.Name(name.span, "ℤ"), zero))
        return self.read_as(name, reading, self.expression(reading, {}))

    def _schema_variant(self, name: nodes.Name, scope: Scope) -> Type:
        for prefix, word, strokes in _variants(name.text):
            target = self.environment.find(word)
            if target is None or target.kind != "abbreviation":
                continue
            if target.type is FAULTY:
                self.faulty = True
                return FAULTY
            if signature_of(target.type) is not None:
                return self._refer_to_variant(name, Reference(target, (), prefix, strokes), scope)
        return self._undefined(name, scope)

    def _refer_to_variant(self, name: nodes.Name, reference: Reference, scope: Scope) -> Type:
        actuals = self._actuals(name, reference.target, scope)
        signature = signature_of(self.refer(name, reference.target, actuals))
        assert signature is not None
        self.findings.references[name] = reference._replace(actuals=actuals)
        fields = dict(signature.fields)
        if reference.prefix:
            for component, type_ in decorated(fields, "'").items():
                if not self.unifier.unify(fields.setdefault(component, type_), type_):
                    message = f"`{name.text}` would give `{component}` two different types"
                    self.report("incompatible-declarations", message, name.span)
        return Power(record(decorated(fields, reference.decoration)))

    def _undefined(self, name: nodes.Name, scope: Scope) -> Type:
        self.environment.wait_for_unlisted()
        if self.free is not None and UNREAD not in scope and (name.text in self.free or name.text[0].islower()):
            if name.text not in self.free:
                self.free_uses[name.text] = name
            return self.free.setdefault(name.text, Open())
        self.faulty = True
        word = _missing_word(name.text, bool(self.declaring))
        if UNREAD in scope or word in self.undefined or word.rstrip("'") in self.environment.missing:
            return FAULTY
        self.undefined.add(word)
        if any(name.text == other.text for declaration in self.declaring for other in declaration.names):
            message = f"`{name.text}` cannot be used in the declarations that introduce it"
            return self.report("undefined-name", message, name.span, notes=[hints.DECLARED_ALONGSIDE])
        if word in self.environment.pending and word not in self.environment.globals:
            return self.report("circular-definition", f"`{word}` is defined in terms of itself", name.span)
        if self.declaring and not word[0].islower():
            self.missing_globals.add(word)
        notes = self._advice(nodes.Name(name.span, word), scope)
        return self.report("undefined-name", f"`{word}` is not declared", name.span, notes=notes)

    def _advice(self, name: nodes.Name, scope: Scope) -> hints.Notes:
        self.environment.undefined_names += 1
        if self.environment.undefined_names > _MOST_ADVISED:
            return ()
        # One forgotten inclusion leaves all of that schema's variables undeclared.
        state, variables = undeclared.forgotten_state(name.text, self.environment.globals) or (None, [])
        self.undefined.update(variables)
        notes = undeclared.for_escaped(name, self.findings) or undeclared.for_undefined(
            name.text, name.span, scope, state
        )
        notes = notes or suggestion(name.text, chain(scope, self.environment.names()))
        # With nothing like it in sight, the mistake is a forgotten declaration, however often the name is used.
        if not notes and len(name.text) > 2:
            self.missing_globals.add(name.text.rstrip("'"))
        if self.at_prompt and not self.declaring and not (self.schema_name and self.schema_name.span == name.span):
            return notes + undeclared.for_unquoted(name.text, self.environment.globals)
        return notes or undeclared.for_unknown_set(name, self.declaring)


def _variants(name: str) -> Iterator[tuple[Prefix, str, str]]:
    """The ways to read a name as a prefix, a schema's name and a decoration."""
    for word, strokes in undecorations(name):
        if strokes:
            yield "", word, strokes
    prefix: Prefix
    for prefix in ("Δ", "Ξ"):
        if name.startswith(prefix):
            for word, strokes in undecorations(name[1:]):
                yield prefix, word, strokes


def _missing_word(name: str, declaring: bool) -> str:
    """What has to be defined for a name to have a meaning: `S` for `ΔS`, and for `S'` in a declaration."""
    if len(name) > 1 and name[0] in "ΔΞ":
        return name[1:].rstrip("'")
    return name.rstrip("'") if declaring else name


def signature_of(type_: Type) -> Record | None:
    """The schema type of the elements of a set of bindings."""
    return type_.element if isinstance(type_, Power) and isinstance(type_.element, Record) else None


def schema_type(signature: Signature) -> Type:
    return FAULTY if len(signature) == 1 and UNREAD in signature else Power(record(signature))


def decorated(signature: Mapping[str, Type], strokes: str) -> Signature:
    return {name if name == UNREAD else name + strokes: type_ for name, type_ in signature.items()}
