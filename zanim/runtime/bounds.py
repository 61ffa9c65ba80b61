"""Bounds on an integer unknown, from polynomial inequalities that it shares with other unknowns.

Every bound found is implied by the inequalities; none is guessed. Intervals are propagated first, and where that
leaves a wide range the other unknowns are eliminated (Fourier-Motzkin, rounding as integers allow).
"""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd, inf, isqrt

# The unknowns that are multiplied, by number and in order; the empty product is the constant term.
Monomial = tuple[int, ...]
# A sum of multiples of monomials, which is at most zero.
Inequality = dict[Monomial, int]
Range = tuple[float, float]

_ANY: Range = (-inf, inf)
_NONE: Range = (1, 0)
_PASSES = 24
_NARROW = 16
_MOST_INEQUALITIES = 400


def narrow(inequalities: Iterable[Inequality], unknown: int) -> Range:
    system = [{monomial: k for monomial, k in each.items() if k} for each in inequalities]
    ranges: dict[int, Range] = {}
    if not _propagate(system, ranges):
        return _NONE
    low, high = ranges.get(unknown, _ANY)
    if (low == -inf or high == inf or high - low > _NARROW) and any(len(each) > 2 or () not in each for each in system):
        for monomial in {monomial for each in system for monomial in each if monomial}:
            low, high = _range_of(monomial, ranges)
            system += [{monomial: -1, (): int(low)}] if low != -inf else []
            system += [{monomial: 1, (): -int(high)}] if high != inf else []
        if not _propagate(_eliminated(system, (unknown,)), ranges):
            return _NONE
    return ranges.get(unknown, _ANY)


def propagated(inequalities: list[Inequality]) -> dict[int, Range] | None:
    """Bounds on every unknown from intervals alone, or None if there is no solution."""
    ranges: dict[int, Range] = {}
    system = [{monomial: k for monomial, k in each.items() if k} for each in inequalities]
    return ranges if _propagate(system, ranges) else None


def _times(a: float, b: float) -> float:
    """A product that never turns a large integer into a float."""
    if a == 0 or b == 0:
        return 0
    if a in (inf, -inf) or b in (inf, -inf):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


def _range_of(monomial: Monomial, ranges: dict[int, Range]) -> Range:
    low: float = 1
    high: float = 1
    for unknown in monomial:
        corners = [_times(a, b) for a in (low, high) for b in ranges.get(unknown, _ANY)]
        low, high = min(corners), max(corners)
    if all(monomial.count(unknown) % 2 == 0 for unknown in monomial):
        low = max(low, 0)
    return low, high


def _propagate(system: list[Inequality], ranges: dict[int, Range]) -> bool:
    """Narrow `ranges` in place. False means that there is no solution."""
    for inequality in system:
        _bound_by_roots(inequality, ranges)
    for _ in range(_PASSES):
        before = dict(ranges)
        # Going back and forth carries a bound along a whole chain, whichever way it points.
        system = system[::-1]
        for inequality in system:
            least = {m: min(_times(k, end) for end in _range_of(m, ranges)) for m, k in inequality.items()}
            unbounded = [monomial for monomial, value in least.items() if value == -inf]
            total = sum(int(value) for value in least.values() if value != -inf)
            if not unbounded and total > 0:
                return False
            for monomial in inequality if not unbounded else unbounded if len(unbounded) == 1 else ():
                room = -total if unbounded else int(least[monomial]) - total
                k = inequality[monomial]
                _bound_monomial(monomial, (-inf, room // k) if k > 0 else (-(room // -k), inf), ranges)
            if any(low > high for low, high in ranges.values()):
                return False
        if ranges == before:
            break
    return True


def _bound(unknown: int, low: float, high: float, ranges: dict[int, Range]) -> None:
    old = ranges.get(unknown, _ANY)
    # A system with no solution can push a bound outwards for ever, squaring it at each pass.
    if all(end in (inf, -inf) or int(end).bit_length() < 20_000 for end in (low, high)):
        ranges[unknown] = max(old[0], low), min(old[1], high)


def _bound_monomial(monomial: Monomial, allowed: Range, ranges: dict[int, Range]) -> None:
    low, high = allowed
    if len(monomial) == 1:
        _bound(monomial[0], low, high, ranges)
    elif len(monomial) == 2 and monomial[0] == monomial[1]:
        unknown = monomial[0]
        if high != inf:
            root = isqrt(int(high)) if high >= 0 else -1
            _bound(unknown, -root, root, ranges)
        elif low > 0:
            root = isqrt(int(low) - 1) + 1
            if ranges.get(unknown, _ANY)[0] > -root:
                _bound(unknown, root, inf, ranges)
            elif ranges.get(unknown, _ANY)[1] < root:
                _bound(unknown, -inf, -root, ranges)
    else:
        for position, unknown in enumerate(monomial):
            others = _range_of(monomial[:position] + monomial[position + 1 :], ranges)
            if others[0] >= 1 and 0 <= high < inf:
                _bound(unknown, -inf, high // others[0], ranges)
            if others[0] >= 0 and low >= 1:
                _bound(unknown, 1, inf, ranges)


def _bound_by_roots(inequality: Inequality, ranges: dict[int, Range]) -> None:
    """In one unknown, the highest power decides the sign beyond Cauchy's bound on the roots."""
    unknowns = {unknown for monomial in inequality for unknown in monomial}
    if len(unknowns) == 1 and len(highest := max(inequality, key=len)) > 1:
        reach = 2 + max(map(abs, inequality.values())) // abs(inequality[highest])
        rises = inequality[highest] > 0
        falls = rises == (len(highest) % 2 == 0)
        _bound(highest[0], -reach if falls else -inf, reach if rises else inf, ranges)


def _eliminated(system: list[Inequality], kept: Monomial) -> list[Inequality]:
    """Consequences of the system that mention only `kept`. Each product counts as an unknown of its own."""
    system = list(map(_tightened, system))
    for monomial in sorted({monomial for each in system for monomial in each} - {kept, ()}):
        above = [each for each in system if each.get(monomial, 0) > 0]
        below = [each for each in system if each.get(monomial, 0) < 0]
        system = [each for each in system if monomial not in each]
        if len(system) + len(above) * len(below) <= _MOST_INEQUALITIES:
            system += [_tightened(_cancelled(a, b, monomial)) for a in above for b in below]
    return system


def _cancelled(above: Inequality, below: Inequality, monomial: Monomial) -> Inequality:
    return {m: above.get(m, 0) * -below[monomial] + below.get(m, 0) * above[monomial] for m in above.keys() | below}


def _tightened(inequality: Inequality) -> Inequality:
    divisor = gcd(*(k for monomial, k in inequality.items() if monomial)) or 1
    return {monomial: -(-k // divisor) for monomial, k in inequality.items() if k}
