"""The next-generation matrix, with the hypotheses under which its radius is a threshold.

The method is van den Driessche and Watmough's. Write the infected equations as new infections
less other movements, with Jacobians F and V at a disease-free equilibrium. Then R0 is the spectral
radius of K = F V^-1, and the equilibrium is stable if R0 < 1 and unstable if R0 > 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import prod
from typing import Any

import sympy as sp

from ecoepi.analysis.derivatives import derivatives
from ecoepi.analysis.hurwitz import raw_hurwitz
from ecoepi.analysis.infections import f_and_v, new_infection_choices, reproduction_at
from ecoepi.analysis.region import require_autonomous
from ecoepi.analysis.solving.polynomials import NotRationalError, evaluate, factors, to_ratio
from ecoepi.errors import InputError, unknown
from ecoepi.kernel.matrices import off_diagonal, raw_characteristic
from ecoepi.model import Model, exact

EQUILIBRIUM = "the point is an equilibrium"
INVARIANT = "no infection arises without infection"
BIRTHS = "F is non-negative"
MOVES = "V is a non-singular M-matrix"
SUBSYSTEM = "the point is stable without the disease"
# With the same symbols each time, SymPy remembers the signs that it has found.
_signed = cache(lambda _, kind: sp.Dummy(**{kind: True}))


@dataclass(frozen=True)
class NextGeneration:
    """F, V, K = F V^-1 and its spectral radius r0.

    K is None if V is singular; r0 is None then too, or if it has no closed form. Each of the
    `hypotheses` is True (proved), False (never met) or None (neither shown). All but the last
    make r0 the threshold of invasion; the last makes it the threshold of stability as well.
    """

    F: sp.Matrix
    V: sp.Matrix
    K: sp.Matrix | None
    r0: sp.Expr | None
    hypotheses: Mapping[str, bool | None]
    infected: tuple[sp.Symbol, ...]
    new_infections: tuple[sp.Expr, ...]


def next_generation(
    model: Model,
    point: Mapping[Any, Any],
    infected: Sequence[sp.Symbol | str] | None = None,
    new_infections: Mapping[Any, Any] | Sequence[Any] | None = None,
    *,
    numeric: bool = False,
) -> NextGeneration:
    """The next-generation matrix at a disease-free point.

    `point` gives each uninfected variable a number or a SymPy formula; on a line of disease-free
    states a variable may stand for itself. Parameters stay symbols, with the signs that the model
    gives them, unless `numeric` puts in its values. `new_infections` has a formula for each
    infected class, in order or by name: by default, all gains that come from no other such class.
    """
    require_autonomous(model)
    classes = tuple(_variable(model, x) for x in (model.infected if infected is None else infected))
    if not classes or len(set(classes)) < len(classes):
        raise InputError('name each infected variable once, as in infected = ["I"] under [model].')
    if numeric:
        model.numeric_field()  # Refuses a parameter without a value.
    values = model.values if numeric else {}
    state = _state(model, point, classes)

    def at_point(matrix: Any, factor: Any = _factored) -> sp.Matrix:
        there = sp.Matrix(matrix).xreplace(state).xreplace(values).applyfunc(factor)
        if there.has(sp.nan, sp.zoo, sp.oo):
            raise InputError("the equations or their derivatives are not defined at this point.")
        return there

    judged = []
    given = [] if new_infections is None else [_given(model, classes, new_infections)]
    for new in given or new_infection_choices(model, classes):
        F, V = (at_point(x, sp.factor) for x in f_and_v(model.variables, model.field, classes, new))
        judged.append((_split_hypotheses(model, F, V), new, F, V))
    signs, new, F, V = next((item for item in judged if False not in item[0].values()), judged[0])

    rates = dict(zip(model.variables, model.field, strict=True))
    healthy = dict.fromkeys(classes, sp.S.Zero)
    others = tuple(x for x in model.variables if x not in classes)
    conditions = []
    if others:
        subsystem = at_point(derivatives(tuple(rates[x].xreplace(healthy) for x in others), others))
        for block in subsystem.strongly_connected_components():
            conditions += raw_hurwitz(raw_characteristic(subsystem[block, block]))
    leaks = sp.Tuple(*(rates[x] for x in classes), *new).xreplace(healthy).xreplace(values)
    hypotheses = {
        EQUILIBRIUM: _all_signs(model, at_point(model.field), {0}),
        INVARIANT: _all_signs(model, leaks, {0}),
        **signs,
        SUBSYSTEM: _all_signs(model, conditions, {1}),
    }
    K = None if _factored(V.det()) == 0 else (F * V.inv()).applyfunc(sp.factor)
    return NextGeneration(F, V, K, None if K is None else _radius(K), hypotheses, classes, new)


def reproduction_formula(model: Model, point: Mapping[str, float]) -> sp.Expr | None:
    """R0 as a formula in the variables that are positive at this disease-free point."""
    state = {x: sp.Rational(point[x.name]) for x in model.variables}
    if not (chosen := reproduction_at(model, state)):
        return None
    values = {**model.values, **{x: value for x, value in state.items() if not value}}
    pair = f_and_v(model.variables, model.field, model.infected, chosen[1])
    F, V = (sp.Matrix(matrix).xreplace(values) for matrix in pair)
    return _radius((F * V.inv()).applyfunc(sp.factor))


def _variable(model: Model, name: sp.Symbol | str) -> sp.Symbol:
    if str(name) not in model.names:
        raise unknown("variable", str(name), model.names)
    return model.variables[model.names.index(str(name))]


def _formula(value: Any) -> sp.Expr:
    return value if isinstance(value, sp.Expr) else exact(value)


def _state(
    model: Model, point: Mapping[Any, Any], classes: Sequence[sp.Symbol]
) -> dict[sp.Symbol, sp.Expr]:
    state = {_variable(model, name): _formula(value) for name, value in point.items()}
    for x in model.variables:
        if x in classes and state.setdefault(x, sp.S.Zero) != 0:
            raise InputError(f"the point is not disease-free: {x} is {state[x]}. Set it to 0.")
        if x not in state:
            raise InputError(f"the point has no value for {x}. Give every uninfected variable one.")
    return state


def _given(model: Model, classes: Sequence[sp.Symbol], new: Any) -> tuple[sp.Expr, ...]:
    if isinstance(new, Mapping):
        named = {_variable(model, name): value for name, value in new.items()}
        if stray := [x.name for x in named if x not in classes]:
            raise InputError(f"{stray[0]} is not infected, so it can have no new infections.")
        new = [named.get(x, 0) for x in classes]
    if len(new) != len(classes):
        raise InputError(f"give {len(classes)} new-infection terms, one for each infected class.")
    return tuple(map(_formula, new))


def _factored(formula: sp.Expr) -> sp.Expr:
    """Many times quicker than `sympy.factor`, whose form is better to show."""
    symbols, found = sorted(formula.free_symbols, key=str), []
    try:
        for part in sp.Mul.make_args(formula):
            base, power = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
            for poly, n in zip(to_ratio(base, symbols), (power, -power), strict=True):
                while irreducible := factors([poly]):
                    poly /= prod(irreducible)
                    found += [evaluate(factor, symbols) ** n for factor in irreducible]
                found.append(sp.Integer(int(poly.leading_coefficient())) ** n)
    except (NotRationalError, ZeroDivisionError):
        return sp.factor(formula)
    return sp.Mul(*found)


def _signs(model: Model, formula: sp.Expr) -> set[int]:
    """The signs that the formula may take, as far as its factors show."""
    kinds = dict.fromkeys(formula.free_symbols, "positive")
    kinds |= dict.fromkeys(model.nonnegative, "nonnegative") | dict.fromkeys(model.real, "real")
    value = _factored(formula).xreplace({p: _signed(p, kinds[p]) for p in kinds})
    possible = {-1: value.is_negative, 0: value.is_zero, 1: value.is_positive}
    certain = {sign for sign, known in possible.items() if known}
    return certain or {sign for sign, known in possible.items() if known is None}


def _all_signs(model: Model, formulas: Iterable[sp.Expr], wanted: set[int]) -> bool | None:
    signs = [_signs(model, formula) for formula in formulas]
    if any(not possible & wanted for possible in signs):
        return False
    return True if all(possible <= wanted for possible in signs) else None


def _split_hypotheses(model: Model, F: sp.Matrix, V: sp.Matrix) -> dict[str, bool | None]:
    minors = [V[:size, :size].det() for size in range(1, V.rows + 1)]
    both = {_all_signs(model, off_diagonal(V), {-1, 0}), _all_signs(model, minors, {1})}
    moves = False if False in both else None if None in both else True
    return {BIRTHS: _all_signs(model, F, {0, 1}), MOVES: moves}


def _radius(K: sp.Matrix) -> sp.Expr | None:
    """The largest real eigenvalue, which is the spectral radius where K is non-negative."""
    s, roots = sp.Dummy(), []
    for block in K.strongly_connected_components():
        poly = sum(c * s**k for k, c in enumerate(raw_characteristic(K[block, block])[::-1]))
        for factor in sp.Mul.make_args(_factored(sp.numer(sp.together(poly)))):
            base = factor.as_base_exp()[0]
            if base.has(s) and base != s:
                roots += _largest_root(sp.Poly(base, s))
    if None in roots:
        return None
    return sp.Max(*roots, evaluate=not K.free_symbols) if roots else sp.S.Zero


def _largest_root(poly: sp.Poly) -> list[sp.Expr | None]:
    """In a list: the largest real root, None if it has no closed form, nothing if none is real."""
    _, *rest = (sp.factor(-c / poly.LC()) for c in poly.all_coeffs())
    if not any(rest[:-1]):
        root = sp.root(rest[-1], len(rest))
    elif len(rest) == 2:
        root = rest[0] / 2 + sp.sqrt(rest[0] ** 2 + 4 * rest[1]) / 2
    elif all(c.is_Rational for c in rest):
        return poly.real_roots()[-1:]
    else:
        return [None]
    return [] if root.is_number and not root.is_real else [root]
