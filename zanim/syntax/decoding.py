"""Turn a file's bytes into clean text, whichever editor or system saved it."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from zanim.syntax import limits
from zanim.syntax.diagnostics import cannot_start, error
from zanim.syntax.source import Source, Span

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = {
    **dict.fromkeys("‘’′ʹʼ´", "'"),
    "″": "''",
    "‴": "'''",
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u2060\u00ad", ""),
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
}


def read_source(path: Path) -> Source:
    """The text of a file. Raises UnreadableError if it cannot be opened, and ZanimError if it is not text."""
    return Source(str(path), normalise(decode_file(path)[0]))


def decode_file(path: Path) -> tuple[str, str]:
    """A file's text exactly as written, without any byte-order mark, and a codec that can write it back."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as problem:
        reason = getattr(problem, "strerror", None) or str(problem)
        raise cannot_start("unreadable", f"cannot read {path}: {reason.lower()}") from None
    start = Span(Source(str(path), ""), 0, 0)
    if len(data) > limits.FILE_BYTES:
        raise error("limit", f"the file is larger than the limit of {limits.FILE_BYTES // 1_000_000} MB", start)
    text = decode(data)
    if "\0" in text or text.startswith("%PDF-"):
        raise error("not-text", "this is not a text file", start, "zanim reads Z from LaTeX, Unicode or ASCII text")
    return text, _codec(data)


def normalise(text: str) -> str:
    """Text with `\\n` line ends, composed accents, and plain quotes, primes and spaces."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if text.isascii():
        return text
    for character, plain in _LOOK_ALIKES.items():
        text = text.replace(character, plain)
    # Curly quotes inside a plainly quoted string are part of that string.
    text = re.sub(r'[“„][^“”„"\n]*[”“"]|"(?:[^"\\\n]|\\.)*"?', _straighten, text)
    return unicodedata.normalize("NFC", text)


def _straighten(quoted: re.Match[str]) -> str:
    text = quoted[0]
    if text[0] != '"':
        return f'"{text[1:-1]}"'
    return text if text.endswith('"') else text.replace("”", '"', 1)


def decode(data: bytes) -> str:
    codec = _codec(data)
    if codec == "cp1252":
        # Files edited on two systems mix UTF-8 with a code page, so only the stray bytes are read as the latter.
        return re.sub("[\udc80-\udcff]", _western, data.decode("utf-8", "surrogateescape"))
    return data.decode(codec, "replace")


def _codec(data: bytes) -> str:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return codec
    # In UTF-16 with no mark, every ASCII character has a zero byte on the same side.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) * 6 > len(data):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _western(stray: re.Match[str]) -> str:
    byte = bytes([ord(stray[0]) - 0xDC00])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")
