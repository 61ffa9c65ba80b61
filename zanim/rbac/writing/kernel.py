"""The bundled security kernel, as a generated specification carries it."""

from __future__ import annotations

import re
from functools import cache

from zanim.syntax import nodes
from zanim.syntax.bundled import bundled_folder
from zanim.syntax.reading import read_text
from zanim.syntax.source import Source

KERNEL_TYPES = ("USER", "USERID", "SESSION", "PERMISSION", "ROLE", "RESOURCE", "ATOMIC_ACTION", "ABSTRACT_ACTION")
HIDDEN_INPUTS = ("user?", "userid?", "role?", "permission?", "abs_action?", "atm_action?", "resource?")
KERNEL_INPUTS = ("session?", *HIDDEN_INPUTS)


@cache
def kernel_boxes() -> tuple[str, ...]:
    text = (bundled_folder("specs") / "kernel" / "kernel.tex").read_text(encoding="utf-8")
    return tuple(box[0] for box in re.finditer(r"(?ms)^\\begin\{(schema|zed|axdef|gendef)\}.*?\\end\{\1\}", text))


@cache
def kernel_names() -> tuple[frozenset[str], frozenset[str]]:
    """The global names that the kernel needs or defines, and the names of its state variables."""
    paragraphs = read_text(Source("kernel.tex", "\n".join(kernel_boxes()))).paragraphs
    definitions = [paragraph for paragraph in paragraphs if isinstance(paragraph, nodes.Definition)]
    variables = frozenset(
        name.text
        for definition in definitions
        if isinstance(definition.term, nodes.SchemaText)
        for declaration in definition.term.declarations
        for name in declaration.names
        if name.text[-1] not in "?!'"
    )
    return frozenset([*KERNEL_TYPES, *(definition.name.text for definition in definitions)]), variables
