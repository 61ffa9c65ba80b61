"""A small specification with objects and links, and strings that would be markup if they were not escaped."""

import shutil
from pathlib import Path

import pytest

from zanim.checker.types import TEXT
from zanim.core.quoting import value_text

SPECIFICATION = Path(__file__).with_name("office.zed").read_text(encoding="utf-8")
START = "load office.zed\ndo InitOffice\n"
HANDOVER = f"""{START}let ann == ⦉ name == "Ann" ⦊
; Hire[name? := "Ann"]
; Hire[name? := "Bob"]
; Give[key? := "safe", to? := ann]
echo Bob takes the key.
; Give[key? := "safe", to? := ⦉ name == "Bob" ⦊]
expect keys! = 1
"""
HOSTILE = [
    "</script><script>document.title=1</script>",
    "<img src=x onerror=document.title=1>",
    "</td></tr></table>>]; evil -> x; y [label=<",
    '"]; evil -> x; //',
    "&lt; &amp; &bogus; &#65; ]]> -->",
    "\\N \\G \\l \\",
    "{{ 7 * 7 }} {# x #}",
    "</svg></template>",
]

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def hiring(name):
    """A scenario that uses a string as an object's attribute, and as an object's name."""
    text = value_text(name, TEXT)
    return f"{START}; Hire[name? := {text}]\n; Give[key? := {text}, to? := ⦉ name == {text} ⦊]\n"
