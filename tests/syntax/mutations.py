"""Damage a specification at random, as a slip of the hand or a bad paste would."""

import re

from zanim.syntax.symbols import SYMBOLS

_ODDMENTS = r"""
    " ' ? ^ ^{ _1 _{ { } % %% \ \t1 \not \inrel \inrel{ \mathit{ \mathbb \hspace{ \input{x} \iffalse \fi ` “ ⁻ ²
    \begin{zed} \end{zed} \begin{schema} \end{schema} \begin{schema}{S} \begin{theorem}{T} \end{theorem} \begin \end
    \begin{gendef}{X} \begin{array} \newcommand{\m}[1]{#1#1} \def\m{\m} \m \let\m \function \relation function
    \SECTION section parents theorem schema axdef where end ┌ └ ╷ ─ ↘ ↖ 0 1.5 leftassoc"""
_PIECES = [
    *(spelling for symbol in SYMBOLS for spelling in (symbol.unicode[0], *symbol.latex[:2], symbol.ascii[0])),
    *_ODDMENTS.split(),
    *(
        "\n",
        "\n",
        " ",
        "\t",
        "\u0301",
        "\n%%inop ** 3\n",
        "\n%%inrel x\n",
        "\n%%unchecked\n",
        "\n%% ",
        "\n%%Zword \\m U+",
    ),
    *("(_ x _)", "\nfunction 3 leftassoc (_ x _ y _)\n", "\\_ x \\_ :", "\nrelation (x ,, y)\n"),
]


def mutate(text, random):
    parts = re.findall(r"\\[A-Za-z]+|\w+|\s+|.", text)
    for _ in range(random.randint(1, 6)):
        at, roll = random.randrange(len(parts) + 1), random.random()
        if roll < 0.45:
            parts.insert(at, random.choice(_PIECES) + random.choice(("", " ")))
        elif roll < 0.65:
            parts[at : at + 1] = [random.choice(_PIECES)]
        elif roll < 0.85:
            del parts[at : at + random.randint(1, 5)]
        elif roll < 0.97:
            source = random.randrange(len(parts) + 1)
            parts[at:at] = parts[source : source + random.randint(1, 12)]
        else:
            del parts[at:]
    return "".join(parts)
