"""Class diagrams as people write them."""

import contextlib
import random

import pytest

from tests.rbac.desk import SAMPLES
from zanim.rbac.diagram.reading import parse_diagram
from zanim.rbac.generation import Application
from zanim.rbac.mistakes import Mistakes
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.source import Source

SHOP = (SAMPLES / "shop.puml").read_text()


def read(text):
    mistakes = Mistakes()
    return parse_diagram(Source("d.puml", text), mistakes), mistakes.diagnostics


def ends(text):
    """Each association as `Class multiplicity role`, twice, with a diamond at a whole."""
    return [
        " | ".join(f"{'◆' * end.is_whole}{end.target} {end.multiplicity} {end.role or ''}".strip() for end in it.ends)
        for it in read(text)[0].associations
    ]


def fields(member):
    mistakes = Mistakes()
    model = Application(parse_diagram(Source("d.puml", f"class A {{\n{member}\n}}"), mistakes), mistakes).model
    return "; ".join(f"{field.name} : {field.type}" for field in model.entities["A"].fields)


@pytest.mark.parametrize(
    "arrow",
    ["--", "-", "---->", "-down->", "-l-", "-[#red]->", "-up[bold]-", "-[dashed]r->", "<-->", "o--", "..", "x-->"],
)
def test_layout_of_an_arrow_makes_no_difference(arrow):
    assert ends(f'A "1" {arrow} "0..* bs" B') == ["A 1 | B 0..* bs"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("A--B", "A 0..* | B 0..*"),
        ('Foo"1"-->"*"Photo', "Foo 1 | Photo 0..*"),
        ('A "owner\\n1" -- "+items [1..n]" B', "A 1 owner | B 1..* items"),
        ('A "owner"/"0..1" -- "many" B', "A 0..1 owner | B 0..*"),
        ('A "1, 3..5" -- "2 .. *" B', "A 1, 3..5 | B 2..*"),
        ('A "(0,n)" -- "one or more" B', "A 0..* | B 1..*"),
        ("A 1 -- 0..* B", "A 1 | B 0..*"),
        ("A ||--o{ B", "A 1 | B 0..*"),
        ("A }|..o| B", "A 1..* | B 0..1"),
        ("A *-- B", "◆A 1 | B 0..*"),
        ('A "4" --* "0..1" B', "A 4 | ◆B 0..1"),
        ("A *-- A", "◆A 0..1 | A 0..*"),
        ("A --> B : works for", "A 0..* | B 0..* worksFor"),
        ('A "1" -- B : < owned by', "B 0..* | A 1 ownedBy"),
        ("A -- B : contains", "A 0..* | B 0..*"),
        ("A --> B : lines 1..*", "A 0..* | B 1..* lines"),
        ('"Bank Account" -- bank.Card #blue', "BankAccount 0..* | Card 0..*"),
        ("A::total --> B", "A 0..* | B 0..*"),
        ("Title -- Page", "Title 0..* | Page 0..*"),
        ('Note "1" -- Header', "Note 1 | Header 0..*"),
    ],
)
def test_associations(line, expected):
    assert ends(line) == [expected]


@pytest.mark.parametrize(
    "line",
    ["A <|-- B", "B --|> A", "B -up-|> A", "A <|.. B", "A ^-- B", "class B extends A", "class B implements A {}"],
)
def test_inheritance(line):
    diagram, _ = read(f"A : x : int\n{line}")
    assert (diagram.classes["B"].parents, list(diagram.classes)) == (("A",), ["A", "B"])


@pytest.mark.parametrize(
    ("member", "expected"),
    [
        ("- name : String", "name : STRING"),
        ("+String name", "name : STRING"),
        ("private final int age;", r"age : \num"),
        ("name string", "name : STRING"),
        ("date of birth : Date", "dateOfBirth : DATE"),
        ("title", "title : STRING"),
        ("note : text", "note : STRING"),
        ("int x, y", r"x : \num; y : \num"),
        ("*code : varchar(8) NOT NULL <<PK>>", "code : STRING"),
        ("<b>isbn</b> : Isbn", "isbn : ISBN"),
        ("{field} odd : bool", "odd : BOOLEAN"),
        ("Map<String, List<Integer>> marks", r"marks : STRING \ffun (\seq \num)"),
        ("int xs[]", r"xs : \seq \num"),
        ("tags : String [1..*]", r"tags : \finset_1 STRING"),
        ("nick : String?", r"nick : \{ values : \finset STRING | \# values \leq 1 \}"),
        ("line_1 : int\n-- more --\ndom : int", r"line1 : \num; domValue : \num"),
        ("größe : nat", r"größe : \nat"),
    ],
)
def test_attributes(member, expected):
    assert fields(member) == expected


def test_an_attribute_that_repeats_an_arrow_names_its_end():
    text = 'class A {\nitems : Set<B>\nbest : B\n}\nclass B {\nA holder\n}\nA "1" -- "1..*" B'
    assert ends(text) == ["A 1 holder | B 1..* items", "A 0..* | B 0..1 best"]


def test_an_association_class_replaces_its_association():
    assert ends('A "*" -- "1..* courses" B\n(A, B) .. C') == ["C 1..* | A 1", "C 0..* | B 1 course"]


def test_classes_of_one_name_are_told_apart_by_package():
    text = "package a {\nclass Item { x : int }\n}\npackage b {\nclass Item { y : int }\nItem -- a.Item\n}"
    assert ends(text) == ["BItem 0..* | AItem 0..*"]


def test_a_macro_is_expanded():
    diagram, _ = read("!define TABLE(x) entity x <<(T,#FAA)>>\nTABLE(Book) {\nisbn : int\n}")
    assert [attribute.name for attribute in diagram.classes["Book"].attributes] == ["isbn"]


def test_a_styled_diagram():
    diagram, warnings = read(SHOP)
    classes = ["Party", "PrivateCustomer", "Company", "Order", "OrderLine", "Product", "Category"]
    assert (list(diagram.classes), diagram.enumerations) == (classes, {"Status": ("OPEN", "PAID", "SHIPPED")})
    assert [name for name, it in diagram.classes.items() if it.is_abstract] == ["Party"]
    assert ends(SHOP) == [
        "Party 1 buyer | Order 0..* places",
        "◆Order 1 | OrderLine 1..* lines",
        "OrderLine 0..* | Product 1",
        "Product 0..* | Category 0..3",
        "◆Category 0..1 parent | Category 0..* children",
    ]
    assert [warning.span.text for warning in warnings] == ["{static} -counter : int", "interface Printable {"]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("A ..> B", "dependency"),
        ("A +-- B", "nesting"),
        ("A [key] --> B", "qualifier [key]"),
        ('A -- "* {ordered}" B', "{ordered}"),
        ("A -- B : 1:N", "multiplicities in a label"),
        ('A "*" *-- B', "plain association"),
        ("A : /age : int", "derived attribute age"),
        ("A : size : int = 3", "initial value"),
        ("A : size : int {size > 0}", "{size > 0}"),
        ("A : price : double", "no fractions"),
        ("A : run() : void", "run (line 2)"),
        ("A : index : Map<String, A>", "index is left out"),
        ("class Box<T>", "<T>"),
        ("class B implements Serializable", "interface Serializable"),
        ("diamond D", "diamond D"),
        ("!include more.puml", "preprocessor"),
        ("clas B", "not understood"),
    ],
)
def test_what_is_not_translated_is_named_with_its_line(desk, line, named):
    result = desk.generate(f"class A\n{line}\n")
    assert (result.status, named in result.err, "model.puml:2:1" in result.err) == (0, True, True)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("class A {\nx : int\nclass B {\n}", "unclosed", 1),
        ("class A\nnote left of A\nwords", "unclosed", 2),
        ("class A\n/' words", "unclosed", 2),
        ("class A\n}", "unbalanced", 2),
        ('class A\nA "3..1" -- B', "multiplicity", 2),
        ('class A\nA "1..x" -- B', "multiplicity", 2),
        ("A <|-- B\nB <|-- A", "cyclic-hierarchy", 2),
        ("class A {\nx : int\nx : String\n}", "name-clash", 3),
        ("A : x : int\nB : x : int\nclass C extends A, B", "name-clash", 3),
        ("participant A\nA -> B : hello", "not-a-class-diagram", 1),
        ("", "not-a-class-diagram", 1),
        ("class A\n" + "x" * 3000, "limit", 2),
    ],
)
def test_a_mistake_is_located_and_nothing_is_written(desk, text, code, line):
    result = desk.generate(text)
    assert (result.status, f"error[{code}]" in result.err, f"model.puml:{line}:" in result.err) == (1, True, True)
    assert not (desk.folder / "model.tex").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_line_ends_and_curly_quotes(desk, encoding):
    text = 'class Café {\n  größe : int\n}\nCafé "1" -- "*" Table\n'
    desk.write("clean.puml", text)
    saved = text.replace('"1"', "“1”").replace("\n", "\r\n")
    (desk.folder / "saved.puml").write_bytes(saved.encode(encoding))
    assert desk.run("generate saved.puml") == desk.run("generate clean.puml")


def test_a_damaged_diagram_gives_no_traceback():
    chance = random.Random(1)
    survivors = 0
    for _ in range(150):
        text = list(SHOP)
        for _ in range(4):
            text[chance.randrange(len(text))] = chance.choice(["", *'{}"<>*.:()[]\n-,\\_é'])
        with contextlib.suppress(ZanimError):
            mistakes = Mistakes()
            survivors += bool(Application(parse_diagram(Source("d", "".join(text)), mistakes), mistakes).text())
    assert survivors > 50
