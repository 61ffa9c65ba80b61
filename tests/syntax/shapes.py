"""Trees as plain text without their spans, so that tests can state and compare them."""

from zanim.syntax import nodes as z
from zanim.syntax.reading import read_term, read_text
from zanim.syntax.source import Source


def shape(node):
    """`x + 1 = y` has the shape `(?= (+ x 1) y)`. Different trees have different shapes."""
    match node:
        case z.Name(text=text, actuals=actuals):
            return f"{text}{shape(actuals)}" if actuals else text
        case z.Constant(value=value):
            return repr(value)
        case z.Operation(operator=head, operands=operands) | z.Relation(operator=head, operands=operands):
            return f"({'?' * isinstance(node, z.Relation)}{head.text} {' '.join(map(shape, operands))})"
        case z.Connective():
            return f"({node.kind} {shape(node.left)} {shape(node.right)})"
        case z.Application():
            return f"({shape(node.function)} @ {shape(node.argument)})"
        case z.Declaration():
            return " ".join([*map(shape, node.names), node.kind, shape(node.term)])
        case tuple():
            return f"[{', '.join(map(shape, node))}]"
        case str() | int() | None:
            return str(node)
    return f"({type(node).__name__} {' '.join(shape(getattr(node, field)) for field in node.__match_args__[1:])})"


def term(text, *operators):
    return shape(read_term(Source("typed", text), 0, None, *operators))


def document(text):
    return read_text(Source("spec", text))


def paragraphs(text):
    """The shapes of a text's paragraphs. The text must have no mistakes."""
    read = document(text)
    assert [str(diagnostic) for diagnostic in read.diagnostics] == []
    return [shape(paragraph) for paragraph in read.paragraphs]


def zed(text):
    return f"\\begin{{zed}}\n{text}\n\\end{{zed}}\n"
