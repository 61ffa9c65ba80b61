"""The types that programming languages and databases supply, by the names that people give them."""

from __future__ import annotations

from zanim.rbac.diagram.model import LIST, MAP, SET

STRING, INTEGER, NATURAL, BOOLEAN, REAL, USER_ID = "string", "integer", "natural", "boolean", "real", "userid"

_SPELLINGS = {
    STRING: "string str text char character varchar varchar2 nvarchar",
    INTEGER: "integer int long short byte bigint biginteger smallint tinyint number int16 int32 int64 longint",
    NATURAL: "natural nat uint unsigned unsignedint unsignedlong size_t unlimitednatural uint8 uint16 uint32 uint64",
    BOOLEAN: "boolean bool",
    REAL: "real float double decimal bigdecimal numeric float32 float64",
    USER_ID: "userid user_id",
    "date": "date localdate",
    "time": "time localtime",
    "datetime": "datetime localdatetime timestamp instant zoneddatetime",
    "duration": "duration timespan",
    "money": "money",
}
_PRIMITIVES = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}

# By the ending of the name, so that `ArrayList` and `HashMap` are known too.
COLLECTIONS = {
    LIST: ("list", "array", "seq", "sequence", "vector", "vec", "queue", "deque", "stack", "bag", "orderedset"),
    SET: ("set", "collection", "iterable", "enumerable"),
    MAP: ("map", "dict", "dictionary", "hashtable"),
}
OPTIONALS = ("optional", "option", "maybe", "nullable")


def primitive(name: str) -> str | None:
    """One of the constants above, or the name of a quantity that is counted in whole units, such as `date`."""
    return _PRIMITIVES.get(name.lower().replace(" ", ""))
