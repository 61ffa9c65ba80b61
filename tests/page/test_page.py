import re
from html import unescape
from html.parser import HTMLParser

import pytest

from tests.exports.office import HANDOVER, HOSTILE, START, hiring, needs_graphviz


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.source, self.tags, self.attributes = source, [], set()
        self.feed(source)
        self.frames = [words(frame) for frame in re.findall(r'<section class="frame">.*?</section>', source, re.DOTALL)]

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)


def words(markup):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def page_of(desk, scenario, status=0, name="test.zscn"):
    assert desk.zanim("run", desk.write(name, scenario), "--html", "out/page.html") == status, desk.err
    return Page(desk.read("out/page.html"))


def test_a_frame_has_the_narration_inputs_outputs_changes_and_expectations(desk):
    frames = page_of(desk, HANDOVER).frames
    assert len(frames) == 5
    for text in (
        "Bob takes the key. Give allowed test.zscn:8",
        'Inputs key? "safe"',
        "Outputs keys! 1",
        'holder 1 KEY PERSON "safe" ann "safe" ⟨| name == "Bob" |⟩',
        "hour 10 11",
        "Expectations expect keys! = 1",
    ):
        assert text in frames[-1]


def test_a_refusal_has_its_reason_and_says_if_it_was_not_expected(desk):
    scenario = HANDOVER + '; Hire[name? := "Ann"]\n'
    frame = page_of(desk, scenario + "expect refused\n").frames[-1]
    assert "Why it was refused" in frame
    assert "office.zed:25, in Hire" in frame
    assert "did not expect" not in frame
    assert "did not expect" in page_of(desk, scenario, 1).frames[-1]


@pytest.mark.parametrize(
    ("scenario", "status", "shown"),
    [
        ("", 0, "This scenario takes no step"),
        ("checktrue 1 = 1\n", 0, "checktrue 1 = 1"),
        ("load missing.zed\n", 1, "error[unreadable]"),
        (START + "expect hour' = 3\n", 1, "hour' = 3 is false"),
        (START + "find # Person = 1\n", 0, "found"),
        (START + "eval hour + 1\necho The end.\n", 0, "Result 10 The end."),
        (HANDOVER + "undo\n", 0, "undid Give"),
        (START + "; [ΞOffice | 1 div 0 = 1]\nexpect undefined\n", 0, "undefined"),
        ("[A]\ndo [a' : ℙ A; n' : ℙ ℕ | a' = A ∧ n' = ℕ]\n", 0, "start"),
    ],
)
def test_whatever_happens_is_on_the_page(desk, scenario, status, shown):
    assert shown in page_of(desk, scenario, status).frames[-1]


@needs_graphviz
def test_a_diagram_marks_what_changed(desk):
    pictures = re.findall(r"<svg.*?</svg>", page_of(desk, HANDOVER).source, re.DOTALL)
    assert re.search(r"line-through[^>]*>holder<", pictures[-1])
    assert "+ holder" in words(pictures[-1])
    assert "ann : PERSON" in words(pictures[-1])


def test_without_graphviz_there_are_tables(desk, monkeypatch):
    monkeypatch.setenv("PATH", str(desk.folder))
    page = page_of(desk, HANDOVER)
    assert "svg" not in page.tags
    assert "There are no diagrams" in page.frames[-1]
    assert re.search(r'<template id="t\d+">(?:(?!</template>).)*holder.*?<table>', page.source, re.DOTALL)


@needs_graphviz
def test_a_large_state_is_cut_down_and_keeps_the_change(desk):
    keys = ", ".join(f'"k{number}"' for number in range(100))
    filling = (
        f"; [holder' : KEY ⇸ PERSON; keysOf' : PERSON ↔ KEY | holder' = {{{keys}}} × {{ann}} ∧ keysOf' = holder'∼]\n"
    )
    page = page_of(desk, HANDOVER + filling + '; Give[key? := "zz", to? := ann]\n')
    assert "too many to draw" in page.frames[-2]
    assert "Only what this step touched is drawn: 2 of 103 objects" in page.frames[-1]
    assert '"zz" ann and 86 more' in words(page.source)


@needs_graphviz
def test_a_tangle_loses_the_links_that_never_change(desk):
    people = "{" + ", ".join(f'"p{number}"' for number in range(5)) + "}"
    start = f"[P]\ndo [knows', likes' : P ↔ P | knows' = {people} × {people} ∧ likes' = ∅]\n"
    page = page_of(desk, start + '; [likes\' : P ↔ P | likes\' = {"p0" ↦ "p1"}]\n')
    assert "Left out, as they never change: knows." in page.frames[-1]
    (picture,) = map(words, re.findall(r"<svg.*?</svg>", page.source, re.DOTALL))
    assert "+ likes" in picture
    assert "knows" not in picture


@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_text(desk, text):
    plain = page_of(desk, "echo x\n" + hiring("x"))
    page = page_of(desk, f"echo {text}\n" + hiring(text))
    assert (page.tags, page.attributes) == (plain.tags, plain.attributes)
    assert page.frames[0].startswith(text)


def test_the_page_refers_to_nothing_outside_itself(desk):
    page = page_of(desk, HANDOVER)
    assert not page.attributes & {"src", "href", "xlink:href"}
    assert not re.search(r"https?:|url\(|@import", page.source)


@pytest.mark.parametrize(
    ("path", "complaint"),
    [(".", "it is a folder"), ("office.zed/page.html", "it is not a folder"), ("other.zscn", "the name of a scenario")],
)
def test_an_unwritable_page_is_an_error_before_anything_is_played(desk, path, complaint):
    assert desk.zanim("run", desk.write("test.zscn", START), "--html", path) == 2
    assert complaint in desk.err
    assert not desk.out
