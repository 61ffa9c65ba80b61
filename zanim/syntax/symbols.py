"""Every symbol of Z and its toolkit: its name, its part in the grammar, how tightly it binds, and its spellings.

A row gives the spellings in Unicode, LaTeX and ASCII, separated by spaces. The printer uses the first of each, and
the first in Unicode is the symbol's name. The lexer accepts them all.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

# Binding powers. An operator takes the term on its left if its `power` exceeds the `reach` of the operator before.
NEGATION = 90
RELATION = 100
EXPRESSION = 110
PREFIX = 10_000
APPLICATION = 10_010
OPERAND = 10_020

Role = Literal["function", "generic", "relation", ""]


class Symbol(NamedTuple):
    """A word of the language. `kind` is its terminal in grammar.lark."""

    name: str
    kind: str
    unicode: tuple[str, ...]
    latex: tuple[str, ...]
    ascii: tuple[str, ...]
    power: int = 0
    reach: int = 0
    role: Role = ""


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def infix_power(precedence: int) -> int:
    """The binding power of a precedence on ISO Z's scale, where ↦ is 10 and + is 30."""
    return min(EXPRESSION + 2 + 2 * precedence, PREFIX - 2)


def _rows(
    kind: str, power: int, *rows: tuple[str, str, str], right: bool = False, role: Role = "", name: str = ""
) -> list[Symbol]:
    spellings = [[tuple(cell.split()) for cell in row] for row in rows]
    return [Symbol(name or u[0], kind, u, la, a, power, power - right, role) for u, la, a in spellings]


def _one(kind: str, unicode: str, latex: str, ascii_: str, power: int = 0) -> list[Symbol]:
    return _rows(kind, power, (unicode, latex, ascii_))


def _functions(precedence: int, *rows: tuple[str, str, str], right: bool = False) -> list[Symbol]:
    return _rows("INFIX", infix_power(precedence), *rows, right=right, role="function")


# fmt: off
GROUPS: dict[str, list[Symbol]] = {
    "Logic": [
        *_rows("TRUTH", 0, ("true", r"true \true", "true"), ("false", r"false \false", "false")),
        *_one("UNARY", "¬", r"\lnot \neg \znot", "not", NEGATION),
        *_one("CONNECTIVE", "∧ ⋀", r"\land \wedge \zand", "and /\\ &&", 80),
        *_one("CONNECTIVE", "∨ ⋁", r"\lor \vee \zor", r"or \/", 70),
        *_rows("CONNECTIVE", 60, ("⇒ ⟹", r"\implies \Rightarrow \Longrightarrow \imp \zimp", "=> ==> implies"),
               right=True),
        *_one("CONNECTIVE", "⇔ ⟺", r"\iff \Leftrightarrow \Longleftrightarrow \zeq", "<=> iff", 50),
        *_rows("QUANTIFIER", 0,
            ("∀", r"\forall \all \zall \zforall", "forall"),
            ("∃", r"\exists \exi \zexi \zexists", "exists"),
            ("∃₁ ∃!", r"\exists_1 \exione \existsone", "exists1")),
        *_one("_BAR", "| ∣ ├", r"| \mid \vert \cbar \zbar \where \ST \Where \textbar", "|"),
        *_one("_SPOT", "• ⦁ ∙ ●", r"@ \spot \bullet \dot \suchthat \centerdot \textbullet", "@"),
    ],
    "Expressions": [
        *_one("LAMBDA", "λ 𝜆", r"\lambda", "lambda"),
        *_one("MU", "μ µ 𝜇", r"\mu", "mu"),
        *_one("_LET", "let", r"\LET \zlet \Let", "let"),
        *_one("_IF", "if", r"\IF \zif \If", "if"),
        *_one("_THEN", "then", r"\THEN \zthen \Then", "then"),
        *_one("_ELSE", "else", r"\ELSE \zelse \Else", "else"),
    ],
    "Relations between values": _rows("RELATION", RELATION,
        ("=", "=", "="),
        ("≠", r"\neq \ne", "/="),
        ("∈ ∊", r"\in \mem", "in"),
        ("∉", r"\notin \nin \nmem \nem", "notin"),
        ("⊆", r"\subseteq \subs", "subseteq"),
        ("⊂ ⊊", r"\subset \psubs \subsetneq", "subset"),
        ("⊇", r"\supseteq \sups", "supseteq"),
        ("⊃ ⊋", r"\supset \psups \supsetneq", "supset"),
        ("<", r"< \lt \textless", "<"),
        ("≤ ⩽", r"\leq \le \leqslant", "<="),
        (">", r"> \gt \textgreater", ">"),
        ("≥ ⩾", r"\geq \ge \geqslant", ">="),
        role="relation"),
    "Sets": [
        *_one("_LBRACE", "{", r"\{ \lbrace", "{"),
        *_one("_RBRACE", "}", r"\} \rbrace", "}"),
        *_one("NAME", "∅ ⌀", r"\emptyset \empty \varnothing", "emptyset"),
        *_rows("PREFIX", PREFIX,
            ("ℙ ℘", r"\power \pset \powerset \wp", "POW"),
            ("ℙ₁", r"\power_1 \psetone \powerone", "POW1"),
            ("𝔽", r"\finset \fset", "FIN"),
            ("𝔽₁", r"\finset_1 \fsetone \finsetone", "FIN1"),
            role="generic"),
        *_one("CROSS", "× ⨯", r"\cross \times \prod", "cross ><", infix_power(8)),
        *_functions(25, ("⊖", r"\symdiff \ominus", "symdiff")),
        *_functions(30, ("∪", r"\cup \union \uni", "union"), ("∖", r"\setminus \backslash \diff \smallsetminus", "\\")),
        *_functions(40, ("∩", r"\cap \inter \int \intersect", "inter intersect")),
        *_rows("NAME", 0,
            ("#", r"\# \card", "#"),
            ("⋃", r"\bigcup \dunion \duni", "bigunion"),
            ("⋂", r"\bigcap \dinter \dint", "biginter")),
        *_rows("PREFIX_RELATION", RELATION, ("disjoint", r"\disjoint", "disjoint"), role="relation"),
        *_rows("RELATION", RELATION, ("partition", r"\partition \partitions", "partition partitions"), role="relation"),
    ],
    "Relations and functions": [
        *_rows("INFIX", infix_power(5),
            ("↔ ⟷", r"\rel \leftrightarrow \longleftrightarrow", "<->"),
            ("⇸ ↛", r"\pfun \nrightarrow \pto \rightharpoonup", "+-> -|->"),
            ("→ ⟶", r"\fun \tfun \rightarrow \to \longrightarrow", "-> -->"),
            ("⤔", r"\pinj", ">+> >-|->"),
            ("↣", r"\inj \tinj \rightarrowtail", ">-> >-->"),
            ("⤀", r"\psurj \psur", "+->> -|->>"),
            ("↠", r"\surj \tsur \tsurj \twoheadrightarrow", "->> -->>"),
            ("⤖", r"\bij", ">->> >-->>"),
            ("⇻", r"\ffun", "++-> -||->"),
            ("⤕", r"\finj", ">++> >-||->"),
            right=True, role="generic"),
        *_functions(10, ("↦ ⟼", r"\mapsto \map \longmapsto", "|->")),
        *_rows("NAME", 0, ("dom", r"\dom", "dom"), ("ran", r"\ran", "ran"),
               ("first", r"first \first", "first"), ("second", r"second \second", "second")),
        *_rows("PREFIX", PREFIX, ("id", r"\id", "id"), role="generic"),
        *_functions(40, ("⨾", r"\comp \fcmp \fatsemi", "comp"), ("∘", r"\circ \cmp", "circ")),
        *_functions(50, ("⊕", r"\oplus \fovr \override", "<+ (+) oplus")),
        *_functions(60, ("▷ ⊳", r"\rres \rhd \triangleright \vartriangleright", "|>"),
                    ("⩥", r"\nrres \rsub \ntriangleright", "|>>")),
        *_functions(65, ("◁ ⊲", r"\dres \lhd \triangleleft \vartriangleleft", "<|"),
                    ("⩤", r"\ndres \dsub \ntriangleleft", "<<|"), right=True),
        *_rows("POSTFIX", OPERAND, ("∼ ˜", r"\inv \sim", "^~"), ("⁺", r"\plus \tcl", "^+"),
               ("⋆", r"\star \rtcl", "^*"), role="function"),
        *_one("AFTER", "⦇", r"\limg \llparenthesis (\!|", "(|", APPLICATION),
        *_one("CLOSE", "⦈", r"\rimg \rrparenthesis |\!)", "|)"),
        *_one("_SUPER", "↗", r"\bsup", "^{"),
        *_one("_END_SUPER", "↙", r"\esup", "}"),
        *_one("NAME", "iter", r"iter \iter", "iter"),
    ],
    "Numbers": [
        *_rows("NAME", 0,
            ("ℤ", r"\num \integer \integers", "INT Int"),
            ("ℕ ℕ₀", r"\nat \naturals", "NAT Nat"),
            ("ℕ₁ ℕ⁺ ℤ⁺", r"\nat_1 \natone", "NAT1 Nat1"),
            ("𝔸", r"\arithmos", "ARITHMOS"),
            ("succ", r"succ \succ", "succ"),
            ("min", r"min \min", "min"),
            ("max", r"max \max", "max")),
        *_functions(20, (".. ‥ …", r"\upto \ldots \dots \cdots", "..")),
        *_functions(30, ("+", "+", "+")),
        *_rows("MINUS", infix_power(30), ("- − –", "-", "-"), role="function"),
        *_rows("NEGATE", PREFIX, ("-", r"- \negate", "-"), role="function", name="negate"),
        *_functions(40, ("* ∗", r"* \ast", "*"), ("div ÷", r"\div", "div"), ("mod", r"\mod \bmod", "mod")),
    ],
    "Sequences": [
        *_one("_LANGLE", "⟨ 〈 〈", r"\langle \lseq", "<<"),
        *_one("_RANGLE", "⟩ 〉 〉", r"\rangle \rseq", ">>"),
        *_rows("PREFIX", PREFIX, ("seq", r"\seq", "seq"), ("seq₁", r"\seq_1 \seqone", "seq1"),
               ("iseq", r"\iseq", "iseq"), role="generic"),
        *_functions(30, ("⁀ ⌢ ⌒", r"\cat \frown \smallfrown", "++")),
        *_functions(40, ("↾", r"\filter \sres \upharpoonright \restriction", "filter")),
        *_functions(45, ("↿", r"\extract \ires \upharpoonleft", "extract"), right=True),
        *_one("NAME", "⁀/ ⌢/", r"\dcat", "dcat"),
        *_rows("NAME", 0,
            *((name, f"{name} \\{name}", name) for name in ("head", "last", "tail", "front", "rev", "squash"))),
        *_rows("RELATION", RELATION, ("prefix", r"\prefix", "prefix"), ("suffix", r"\suffix", "suffix"),
               ("infix", r"\inseq \infix", "infix inseq"), role="relation"),
    ],
    "Bags": [
        *_one("_LBAG", "⟦", r"\lbag \llbracket [\![", "[|"),
        *_one("_RBAG", "⟧", r"\rbag \rrbracket ]\!]", "|]"),
        *_rows("PREFIX", PREFIX, ("bag", r"\bag", "bag"), role="generic"),
        *_functions(30, ("⊎", r"\uplus \buni", "bagunion"), ("⩁", r"\uminus \bdiff", "bagminus")),
        *_functions(40, ("⊗", r"\otimes", "bagscale")),
        *_functions(50, ("♯", r"\bcount \sharp", "bagcount")),
        *_rows("RELATION", RELATION, ("⋿", r"\inbag", "inbag"), ("⊑", r"\subbageq \sqsubseteq \subbag", "subbag"),
               role="relation"),
        *_rows("NAME", 0, ("count", r"count \count", "count"), ("items", r"items \items", "items")),
    ],
    "Schemas": [
        *_rows("GREEK", 0, ("Δ ∆ △", r"\Delta \vartriangle \triangle \varDelta", "Delta"), ("Ξ", r"\Xi \varXi", "Xi")),
        *_one("_THETA", "θ 𝜃", r"\theta", "theta"),
        *_one("_LBIND", "⦉", r"\lblot \lbind", "("),
        *_one("_RBIND", "⦊", r"\rblot \rbind", ")"),
        *_one("UNARY", "pre", r"\pre \PRE", "pre", NEGATION),
        *_one("CONNECTIVE", "⨡", r"\project \zproject", "project", 40),
        *_one("_HIDE", "⧹", r"\hide \zhide", "hide", 30),
        *_one("CONNECTIVE", "⨟", r"\semi \zcmp \zsemi", "semi ;;", 20),
        *_one("CONNECTIVE", "⨠ ≫", r"\pipe \zpipe \gg", "pipe", 10),
        *_one("_SLASH", "/", r"/ \zfor", "/"),
        *_one("_BECOMES", ":= ≔", r":= \coloneqq", ":="),
    ],
    "Paragraphs": [
        *_one("_DEFINE", "== ⩵ ⇝", r"== \bind \leadsto \Rrightarrow", "=="),
        *_one("_DEFS", "≙ ≜ ≝", r"\defs \sdef \triangleq \defeq \corresponds \wedgeq", "=^= ^="),
        *_one("_FREE", "::= ⩴", r"::= \ddef \Coloneqq", "::="),
        *_one("_LDATA", "⟪ 《 «", r"\ldata \lang \llangle", "<<"),
        *_one("_RDATA", "⟫ 》 »", r"\rdata \rang \rrangle", ">>"),
        *_one("_TURNSTILE", "⊢? ⊢", r"\vdash? \vdash \shows \thrm", "|-?"),
        *_one("ARGUMENT", "_", r"\_ \varg", "_"),
    ],
}

PUNCTUATION = [
    *(symbol for kind, text in (
        ("_LPAREN", "("), ("_RPAREN", ")"), ("_COMMA", ","), ("_COLON", ":"), ("_SEMI", ";"), ("_DOT", "."),
    ) for symbol in _one(kind, text, text, text)),
    *_one("_LSQUARE", "[", r"[ \lbrack \lsch", "["),
    *_one("_RSQUARE", "]", r"] \rbrack \rsch", "]"),
    *_one("_COLON", ": ∶", r": \colon", ":"),
    *_one("LIST_ARGUMENT", ",,", r"\listarg", ",,"),
    *_one("CENTRED_DOT", "⋅ ·", r"\cdot", "⋅"),
    *_one("AMPERSAND", "&", r"\&", "&"),
    *_one("LINE", "↵", r"\\ \also \Also \ALSO \newline \cr \zbreak \znewpage \par \linebreak", "↵"),
]
# fmt: on

SYMBOLS = [*PUNCTUATION, *(symbol for group in GROUPS.values() for symbol in group)]

# The kinds of token that can end a term, and those that can begin one.
ENDINGS = word_set(
    "NAME NUMBER STRING TRUTH POSTFIX STROKE CLOSE ARGUMENT _RPAREN _RSQUARE _RBRACE _RANGLE _RBAG _RBIND _RDATA "
    "_END_SUPER POSTFIX_RELATION SECTION ERROR"
)
BEGINNINGS = word_set(
    "NAME NUMBER STRING TRUTH PREFIX NEGATE PREFIX_RELATION UNARY QUANTIFIER LAMBDA MU GREEK OPEN ARGUMENT _LET "
    "_IF _THETA _LPAREN _LSQUARE _LBRACE _LANGLE _LBAG _LBIND _TURNSTILE SECTION THEOREM ERROR"
)
