"""What LaTeX commands outside Z's own vocabulary amount to: nothing, a font, or a character."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from zanim.syntax import limits


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


SPACES = _commands(
    """quad qquad enspace enskip thinspace medspace thickspace negthinspace space hfill hfil vfill indent noindent
    smallskip medskip bigskip newpage clearpage pagebreak nopagebreak nobreak allowbreak break relax protect strut
    mathstrut nonumber notag displaystyle textstyle scriptstyle limits nolimits left right middle big Big bigg Bigg
    bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm rm it bf sf tt sl sc em cal mit rmfamily sffamily ttfamily
    itshape bfseries scshape upshape normalfont tiny scriptsize footnotesize small normalsize large Large LARGE huge
    xspace centering raggedright hline unskip ignorespaces leavevmode null M O zedindent draline Global Local
    tab pause selectfont"""
)
# These keep their last argument, and first drop as many as the number given.
FONTS = {
    **dict.fromkeys(
        _commands(
            """mathit mathrm mathsf mathtt mathbf mathcal mathbb mathfrak mathscr mathnormal text textit textrm textsf
            texttt textbf textsc textsl textup textnormal emph mbox hbox ensuremath mathop mathrel mathbin mathord
            mathopen mathclose mathpunct operatorname boldsymbol bm bold Bbb underline uline hl smash lefteqn fbox
            boxed mathds zkeyword keyword ZKeyword zpreop zbinop zrelop alert"""
        ),
        0,
    ),
    **dict.fromkeys(_commands("textcolor colorbox raisebox hyperlink hypertarget href"), 1),
}
# These vanish together with as many arguments as the number given.
ASIDES = {
    **dict.fromkeys(
        _commands(
            """hspace vspace hphantom vphantom phantom label Label index footnote marginpar color tag comment Comment
            zcomment remark todo cite ref mspace noalign intertext tabto"""
        ),
        1,
    ),
    **dict.fromkeys(_commands("rule setlength addtolength fontsize"), 2),
}
# A slide's commands for what appears when, as in `\uncover<2->{…}`.
OVERLAYS = _commands("only onslide uncover visible")
LENGTHS = _commands("kern mkern hskip vskip mskip")
# Environments that only arrange lines, with the number of arguments that each takes.
ARRANGEMENTS = {
    "array": 1,
    "tabular": 1,
    "aligned": 0,
    "split": 0,
    "gathered": 0,
    "block": 0,
    "zblock": 0,
    "minipage": 1,
}

BLACKBOARD = {"P": "ℙ", "F": "𝔽", "N": "ℕ", "Z": "ℤ", "A": "𝔸", "B": "𝔹"}
# Marks over a letter, which make another name of it.
MARKS = {r"\hat": "\u0302", r"\bar": "\u0304", r"\overline": "\u0304", r"\tilde": "\u0303"}
NEGATED = {"=": "≠", "∈": "∉"}
# Commands and characters that stand for more than one symbol.
SHORTHANDS = {
    r"\emptyseq": "⟨⟩",
    r"\emptybag": "⟦⟧",
    **dict.fromkeys((r"\nexists", r"\nexi", "∄"), "¬∃"),
    **dict.fromkeys((r"\nsubseteq", "⊈"), r"\not⊆"),
    **dict.fromkeys((r"\nsubset", "⊄"), r"\not⊂"),
    **dict.fromkeys((r"\nleq", "≰"), r"\not≤"),
    **dict.fromkeys((r"\ngeq", "≱"), r"\not≥"),
}
CHARACTERS = {
    "\\" + name: character
    for name, character in re.findall(
        r"([A-Za-z]+)(\S)",
        """alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη iotaι kappaκ nuν xiξ piπ rhoρ sigmaσ tauτ
        upsilonυ phiϕ varphiφ chiχ psiψ omegaω GammaΓ ThetaΘ LambdaΛ PiΠ SigmaΣ UpsilonΥ PhiΦ PsiΨ OmegaΩ
        bot⊥ top⊤ infty∞ sum∑ sqcup⊔ sqcap⊓ sqsubset⊏ sqsupset⊐ sqsupseteq⊒ prec≺ preceq⪯ succeq⪰ approx≈ simeq≃
        cong≅ doteq≐ equiv≡ odot⊙ oslash⊘ diamond⋄ bowtie⋈ parallel∥ perp⟂ models⊨ uparrow↑ downarrow↓ dagger† ll≪
        boolean𝔹 bool𝔹""",
    )
}
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303", "c": "\u0327"}
# A letter that LaTeX spells with an accent: `\'a`, `\"{o}`, `\'\i` or `\c{c}`.
SPELLED_LETTER = r"""\\(?:['`^"~](?:\{\\?[A-Za-z]\}|\\i\b[ ]?|[A-Za-z])|c(?:\{[cC]\}|[ ][cC]))"""
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def subscript(digits: str) -> str:
    return digits.translate(_SUBSCRIPTS)


def plain_digits(subscripts: str) -> str:
    return subscripts.translate(_DIGITS)


def unstyled(word: str) -> str:
    """A word without the bold and italic of Unicode's mathematical letters."""
    styles = re.compile("MATHEMATICAL (?:BOLD |ITALIC |SANS-SERIF |MONOSPACE )+(?:CAPITAL|SMALL|DIGIT)|PLANCK")
    return "".join(unicodedata.normalize("NFKC", c) if styles.match(unicodedata.name(c, "")) else c for c in word)


@lru_cache(maxsize=4096)
def plain_word(word: str) -> str:
    r"""A word as it looks when typeset: `a\~no\_x_{max}` is `año_x_max`, and `x_{1}` is `x₁`."""
    word = re.sub(r"_\{\s*([0-9]+)\s*\}", lambda found: subscript(found[1]), word)
    word = re.sub(r"\\(['`^\"~]|c\b) ?\{?\\?([A-Za-z])\}?", lambda found: found[2] + _ACCENTS[found[1]], word)
    word = word.replace(r"\ss", "ß")
    return unicodedata.normalize("NFC", re.sub(r"\\(?:math|text)[a-z]*|\\rm|\\-|[\\{} ]", "", word))


def after(pattern: str, text: str, position: int) -> int:
    """The position after a pattern that may come next."""
    found = re.compile(pattern).match(text, position)
    return found.end() if found else position


def argument_at(text: str, position: int, opening: str = "{") -> tuple[str, int] | None:
    """The argument that starts at or just after `position`, without its brackets, and the position after it."""
    position = after(r"(?:\s|%.{0,200}\n){1,200}", text, position)
    if not text.startswith(opening, position):
        return None
    closing, depth = "}" if opening == "{" else "]", 0
    # Bounding the search keeps a file full of unclosed braces from taking quadratic time.
    limit = text.rfind(closing, position, position + limits.MACRO_LENGTH) + 1
    for found in re.compile(r"\\.|%.*|[{}\]]").finditer(text, position + 1, limit):
        if found[0] == closing and depth == 0:
            return text[position + 1 : found.start()], found.end()
        depth += (found[0] == "{") - (found[0] == "}")
        if not 0 <= depth <= limits.MACRO_DEPTH:
            break
    return None
