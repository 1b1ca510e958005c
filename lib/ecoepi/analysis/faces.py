"""The faces of the orthant that can hold an equilibrium, found from signs alone.

A face is a choice of the variables that are positive. An empty class that another one feeds is not
at rest, nor is a full class that nothing feeds. Such facts settle a whole chain of classes from one
choice, so a model with 30 variables may have two faces to solve in place of a billion.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial, reduce
from itertools import combinations, product
from operator import add, mul
from typing import Any, TypeAlias

import sympy as sp

from ecoepi.analysis.region import Condition
from ecoepi.analysis.solving.polynomials import symbols_in
from ecoepi.kernel.statements import ANY, NONNEGATIVE, POSITIVE, ZERO, Signs

Face: TypeAlias = tuple[int, ...]
State: TypeAlias = tuple[Signs, ...]  # For each variable ZERO, POSITIVE, or NONNEGATIVE if open.
# What matters of a formula for its sign: a variable's index, signs, or (operation, *parts).
Outline: TypeAlias = Any

_OPERATIONS = {sp.Add: add, sp.Mul: mul, sp.Min: min, sp.Max: max}


def faces(size: int) -> Iterator[Face]:
    """Every face, the smallest first."""
    for count in range(size + 1):
        yield from combinations(range(size), count)


def possible_faces(
    conditions: Sequence[Condition],
    variables: Sequence[sp.Symbol],
    rules_out: Callable[[State], bool] | None = None,
    values: Mapping[sp.Symbol, sp.Rational] | None = None,
) -> Iterator[Face]:
    """Those on which the conditions may hold. `rules_out` is a dearer test, for large branches."""
    tests = tuple(
        (outline(f, variables, values), wanted, tuple(x in symbols_in(f) for x in variables))
        for f, wanted in conditions
    )
    pending = [(NONNEGATIVE,) * len(variables)]
    while pending:
        state = _deduced(tests, pending.pop())
        if state is None or (rules_out and state.count(NONNEGATIVE) > 5 and rules_out(state)):
            continue
        if NONNEGATIVE in state:
            pending += _choices(state, state.index(NONNEGATIVE))
        else:
            yield tuple(i for i, sign in enumerate(state) if sign == POSITIVE)


def _choices(state: State, index: int) -> list[State]:
    return [(*state[:index], sign, *state[index + 1 :]) for sign in (ZERO, POSITIVE)]


@lru_cache(maxsize=256)  # The signs seldom change along a scan.
def _deduced(tests: tuple[tuple[Outline, Signs, tuple], ...], state: State) -> State | None:
    """The state with each variable settled that has just one choice left. None if it has none."""
    before = None
    while state != before:
        before = state
        for index in (i for i, sign in enumerate(before) if sign == NONNEGATIVE):
            own = [(formula, wanted) for formula, wanted, uses in tests if uses[index]]
            left = [x for x in _choices(state, index) if all(signs(f, x) & w for f, w in own)]
            if not left:
                return None
            state = left[0] if len(left) == 1 else state
    return state if all(signs(formula, state) & wanted for formula, wanted, _ in tests) else None


def outline(formula: sp.Expr, variables: Sequence[sp.Symbol], values: Any = None) -> Outline:
    """The formula with each number, or parameter that has a value, replaced by its sign."""
    if values and not formula.is_Mul and symbols_in(formula) <= values.keys():
        formula = formula.xreplace(values)
    if formula.is_Symbol:
        return variables.index(formula)
    if formula.is_Rational:
        return frozenset({(formula.p > 0) - (formula.p < 0)})
    if not symbols_in(formula):
        return frozenset({int(sign)}) if (sign := sp.sign(formula)).is_Integer else ANY
    if formula.func in _OPERATIONS:
        return _OPERATIONS[formula.func], *(outline(x, variables, values) for x in formula.args)
    inner = outline(formula.args[0], variables, values)
    if formula.is_Pow and formula.exp.is_number:
        inner = inner if formula.exp.is_odd else (abs, inner)
        return inner if formula.exp.is_positive else (None, inner)
    return {sp.exp: POSITIVE, sp.Abs: (abs, inner), sp.tanh: inner}.get(formula.func, ANY)


def signs(formula: Outline, state: Sequence[Signs]) -> Signs:
    """The signs that it may have. There are none where it surely divides by zero."""
    if not isinstance(formula, tuple):
        return state[formula] if isinstance(formula, int) else formula
    operation, *parts = formula
    found = [signs(part, state) for part in parts]
    if len(found) == 1:
        return frozenset(map(abs, found[0])) if operation else found[0] - ZERO
    return reduce(partial(_combined, operation), found)


@cache
def _combined(operation: Callable[[int, int], int], first: Signs, second: Signs) -> Signs:
    """Numbers of sizes 1 and 2 show all that two signs can give."""
    values = (operation(a * m, b * n) for a, b, m, n in product(first, second, (1, 2), (1, 2)))
    return frozenset((value > 0) - (value < 0) for value in values)
