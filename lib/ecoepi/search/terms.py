"""The terms of a model's equations, and the groups of classes that they connect."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import sympy as sp
from sympy.utilities.iterables import connected_components, strongly_connected_components

from ecoepi.kernel.calculus import slope
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.statements import NEGATIVE, NONPOSITIVE, POSITIVE, Sign, Signs, Statement
from ecoepi.search.samples import samples_of
from ecoepi.search.signs.prover import proof_of

Group = tuple[sp.Symbol, ...]
Terms = dict[sp.Expr, sp.Expr]


@lru_cache(maxsize=1024)
def spread(formula: sp.Expr) -> sp.Expr:
    """Multiplied out, with each denominator, root and function left whole."""
    whole = (
        p
        for p in formula.atoms(sp.Pow, sp.Function)
        if not (p.is_Pow and p.exp.is_Integer and p.exp > 0)
    )
    held = {part: sp.Dummy() for part in whole}
    return sp.expand(formula.xreplace(held), power_base=False, power_exp=False, log=False).xreplace(
        {name: part for part, name in held.items()}
    )


def terms_of(formula: sp.Expr, variables: Sequence[sp.Symbol]) -> Terms:
    """The coefficient of each distinct function of the variables in a sum."""
    sizes: Terms = {}
    for term in sp.Add.make_args(spread(formula)):
        size, shape = term.as_independent(*variables, as_Add=False)
        sizes[shape] = sizes.get(shape, sp.S.Zero) + size
    return {shape: size for shape, size in sizes.items() if size != 0}


def has_sign(s: Setting, constant: sp.Expr, signs: Signs) -> bool:
    """Whether a formula in the parameters provably has one of these signs."""
    return proved(s, s.context, Sign(constant, signs))


def proved(s: Setting, scope: Scope, statement: Statement) -> bool:
    claim = scope.must(statement, "")
    return not samples_of(s).refute(claim) and proof_of(claim, 1) is not None


@lru_cache(maxsize=8)
def transfers(s: Setting) -> list[tuple[sp.Symbol, sp.Symbol, sp.Expr, sp.Expr]]:
    """Each term that one class loses and another may gain: the two, the loss and the gain."""
    terms = {x: terms_of(rate, s.variables) for x, rate in zip(s.variables, s.field, strict=True)}
    return [
        (x, y, -loss, terms[y][shape])
        for x in terms
        for shape, loss in terms[x].items()
        for y in terms
        if y != x and shape in terms[y] and shape.has(x)
        and not has_sign(s, terms[y][shape], NONPOSITIVE)
        and s.context.evident_signs(loss) & NEGATIVE
    ]  # fmt: skip


def components(s: Setting, edges: Iterable[tuple], strong: bool = True) -> list[Group]:
    """Groups of variables that reach each other. Sources come first."""
    graph = (s.variables, [(edge[1], edge[0]) for edge in edges])
    found = strongly_connected_components(graph) if strong else connected_components(graph)
    return [tuple(x for x in s.variables if x in group) for group in found]


@lru_cache(maxsize=8)
def populations(s: Setting) -> list[Group]:
    """Groups whose total is likely to obey a simple law, such as all the classes of one host."""
    moves = transfers(s)
    plain = [move for move in moves if s.context.evident_signs(move[2] - move[3]) <= {0, 1}]
    found = [*components(s, plain, strong=False), *components(s, moves)]
    found += [s.variables] * (len(s.variables) < 4)
    return [group for group in dict.fromkeys(found) if len(group) > 1]


def infections(s: Setting, known: Mapping, point: Mapping | None) -> list[Group]:
    """Groups of classes that may die out or invade together, where the `known` are fixed."""
    free, zeros = [x for x in s.variables if x not in known], [x for x in known if known[x] == 0]
    absent = [x for x in free if point and point[x] == 0]
    choices = (
        absent,
        [x for x in s.model.infected if x in free],
        [x for x in _dependants(s) if x in free],
    )
    found = (g for among in choices if among for g in _siphons(s, tuple(among), tuple(zeros)))
    return list(dict.fromkeys(found))


@lru_cache(maxsize=8)
def _dependants(s: Setting) -> list[sp.Symbol]:
    """The classes that only decline when they are alone."""
    alone = {
        x: s.context.at({y: sp.S.Zero for y in s.variables if y != x}).given(Sign(x, POSITIVE))
        for x in s.variables
    }
    return [x for x, scope in alone.items() if scope.evident_signs(s.ddt(x)) <= NONPOSITIVE]


@lru_cache(maxsize=256)
def _siphons(
    s: Setting, among: Iterable[sp.Symbol], zeros: Iterable[sp.Symbol] = ()
) -> list[Group]:
    """The largest part of `among` that stays absent once it is, in groups that cross-infect."""
    rates, absent = dict(zip(s.variables, s.field, strict=True)), [*among]
    while True:
        face = s.context.at(dict.fromkeys([*absent, *zeros], sp.S.Zero))
        if not (fed := [x for x in absent if not face.vanishes(rates[x])]):
            break
        absent = [x for x in absent if x not in fed]
    edges = [
        (x, y) for x in absent for y in absent if x != y and not face.vanishes(slope(rates[y], x))
    ]
    return [group for group in components(s, edges) if group[0] in absent]
