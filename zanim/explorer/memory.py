"""How much memory this process holds."""

from __future__ import annotations

import sys
from functools import lru_cache
from time import monotonic


def megabytes_in_use() -> int:
    """Resident memory, read at most ten times a second. It is the peak where the system tells only that, or else 0."""
    return _megabytes(int(monotonic() * 10))


@lru_cache(1)
def _megabytes(_moment: int) -> int:
    if sys.platform == "win32":
        return 0
    import resource

    try:
        with open("/proc/self/statm", encoding="ascii") as figures:
            return int(figures.read().split()[1]) * resource.getpagesize() >> 20
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
