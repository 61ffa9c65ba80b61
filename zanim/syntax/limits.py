"""How much text zanim will read. Each limit is far above any published specification; see docs/notation.md."""

FILE_BYTES = 20_000_000
FILES = 1_000
INCLUDE_DEPTH = 32
NESTING = 150
CHAIN = 1_000
DIGITS = 100_000
OPERATORS = 500
MACROS = 5_000
MACRO_LENGTH = 10_000
MACRO_DEPTH = 32
MACRO_CHARACTERS = 2_000_000
SYNTAX_ERRORS = 200
