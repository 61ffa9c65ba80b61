"""Encodings, included files, sections, and files that hold no Z."""

import pytest

from tests.syntax.shapes import shape, zed
from zanim.syntax import limits
from zanim.syntax.decoding import decode_file
from zanim.syntax.diagnostics import UnreadableError
from zanim.syntax.reading import read_file

CLEAN = "% Größe\n\\begin{zed}\n  año' == \"O'Neil\"\n\\end{zed}\n"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def names(document):
    return [paragraph.names[0].text for paragraph in document.paragraphs]


def problems(document):
    return [(diagnostic.severity, diagnostic.code) for diagnostic in document.diagnostics]


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("ñ", "n\u0303").replace(" ", "\u00a0").encode(),
        CLEAN.replace('"O\'Neil"', "“O’Neil”").replace("'", "′").encode(),
        CLEAN.replace('"O\'Neil"', "“O’Neil”").encode("cp1252"),
        CLEAN[:8].encode("latin-1") + CLEAN[8:].encode(),
    ],
)
def test_every_encoding_gives_the_same_tree_and_places(write, data):
    [definition] = read_file(write("spec.tex", data)).paragraphs
    assert shape(definition) == "(Definition == año' [] \"O'Neil\")"
    assert (definition.span.line, definition.span.column) == (3, 3)


def test_decoding_alone_changes_nothing(write):
    assert decode_file(write("a.csv", "O’Neil\r\n".encode("cp1252"))) == ("O’Neil\r\n", "cp1252")


def test_a_file_that_cannot_be_opened(tmp_path):
    for path in (tmp_path / "missing.tex", tmp_path):
        with pytest.raises(UnreadableError, match="cannot read"):
            read_file(path)


@pytest.mark.parametrize("text", ["", "Dear reader, this is a letter.\n", r"\documentclass{article} Hello", "% [A]"])
def test_a_file_with_no_z_says_so(write, text):
    assert problems(read_file(write("a.tex", text))) == [("error", "no-z")]


def test_a_file_of_macros_is_only_remarked_on(write):
    assert problems(read_file(write("a.tex", r"\newcommand{\Max}{3}"))) == [("warning", "no-z")]


def test_binary_and_oversized_files_are_refused(write, monkeypatch):
    assert problems(read_file(write("a.pdf", b"%PDF-1.5\n\x00\x01"))) == [("error", "not-text")]
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert problems(read_file(write("a.tex", CLEAN))) == [("error", "limit")]


def test_inputs_are_read_in_place_and_once(write):
    write("parts/one.tex", rf"\begin{{document}}{zed('[B]')}\input{{two}}\end{{document}}{zed('[Z]')}")
    write("parts/two.tex", zed(r"[\Name]"))
    write("mine.sty", r"\newcommand{\Name}{C}")
    main = write("main.tex", rf"\usepackage{{mine}}{zed('[A]')}\include{{parts/one}}\input parts/two {zed('[D]')}")
    document = read_file(main)
    assert (names(document), problems(document)) == (["A", "B", "C", "D"], [])
    assert [path.name for path in document.files] == ["main.tex", "mine.sty", "one.tex", "two.tex"]
    assert document.paragraphs[2].span.source.name.endswith("two.tex")


def test_a_missing_input_is_a_warning(write):
    document = read_file(write("main.tex", r"\input{titlepage}" + zed("[A]")))
    assert (names(document), problems(document)) == (["A"], [("warning", "missing-file")])


def test_a_cycle_is_refused(write):
    write("b.tex", r"\input{a}")
    [diagnostic] = read_file(write("a.tex", r"\input{b}")).diagnostics
    assert diagnostic.notes == ("a.tex → b.tex → a.tex",)


def test_inputs_may_not_nest_without_end(write):
    paths = [write(f"f{n}.tex", rf"\input{{f{n + 1}}}") for n in range(limits.INCLUDE_DEPTH + 1)]
    assert problems(read_file(paths[0])) == [("error", "limit")]


def test_the_parents_of_a_section_come_first(write):
    base = write("base_types.zed8", "─ section base_types parents standard_toolkit └\n─ [A] └")
    header = r"\begin{zsection} \SECTION main \parents base\_types, later \end{zsection}"
    main = write("main.tex", header + zed("[B]") + r"\begin{zsection} \SECTION later \end{zsection}")
    assert (names(read_file(main)), problems(read_file(main))) == (["A", "B"], [])
    assert names(read_file(main, loaded=[base])) == ["B"]


def test_a_missing_parent_is_an_error(write):
    [diagnostic] = read_file(write("a.z", "section a parents nowhere\n[A]")).diagnostics
    assert (diagnostic.severity, diagnostic.span.text) == ("error", "nowhere")
