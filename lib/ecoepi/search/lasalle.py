"""Functions that never rise on a limit set, and where they are level."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from itertools import combinations, islice
from typing import TYPE_CHECKING

import sympy as sp

from ecoepi.kernel.calculus import slopes
from ecoepi.kernel.matrices import determinant
from ecoepi.kernel.statements import NONNEGATIVE, NONPOSITIVE, ZERO, Sign, each
from ecoepi.search.certifying import reread
from ecoepi.search.elimination import simplified, solved
from ecoepi.search.terms import infections
from ecoepi.search.volterra import lyapunov_functions

if TYPE_CHECKING:
    from ecoepi.search.chains import Chain

MAX_FACES = 12
Point = Mapping[sp.Symbol, sp.Expr]


def stay_level(chain: Chain) -> bool:
    """A function that is level stays so."""
    if chain.level is None or not chain.is_new("level", about=sp.S.One):
        return False
    return chain.takes("invariance", function=chain.level)


def clear_an_infection(chain: Chain) -> bool:
    """An infection dies out if its total, weighted by a left eigenvector, never rises."""
    s = chain.s
    for group in infections(s, chain.known, chain.point) if chain.level is None else ():
        rates, zeros = sp.Matrix([s.ddt(x) for x in group]), dict.fromkeys(group, sp.S.Zero)
        persists = not chain.seeks_a_cycle and any(map(chain.is_present, (*group, sp.Add(*group))))
        if persists or not chain.is_new("clear", about=sp.Tuple(*rates)):
            continue
        losses = -slopes(rates, group).xreplace(chain.known).xreplace(zeros)
        for worst in _worst_states(chain, losses):
            block, rows = losses.xreplace(worst), range(len(group))
            minors = [
                (-1) ** k * determinant(block[[i for i in rows if i != k], :-1]) for k in rows
            ]
            total = sp.Add(
                *(simplified(s, w / minors[-1]) * x for w, x in zip(minors, group, strict=True))
            )
            if _by_lasalle(chain, total, zeros):
                return True
    return False


def _worst_states(chain: Chain, losses: sp.Matrix) -> Iterator[Point]:
    """Where the infection does best: at the point, or with its hosts at their bounds."""
    others, states = [x for x in chain.free if losses.has(x)], chain.s.states()
    if chain.point:
        yield {x: chain.point[x] for x in others}
    sides = {
        x: 1 if all(states.evident_signs(e) <= NONPOSITIVE for e in losses.diff(x)) else -1
        for x in others
    }
    worst = {x: chain.bound(x, side) for x, side in sides.items()}
    if None not in worst.values() and (
        not chain.point or any(chain.point[x] != worst[x] for x in others)
    ):
        yield worst


def descend(chain: Chain) -> bool:
    """By a Lyapunov function, of the claim's or of ours."""
    if (
        chain.level is not None
        or not (len(chain.free) > 1 or chain.hints)
        or not chain.is_new("descend")
    ):
        return False
    limits = [side * (ends[-1] - total) for (total, side), ends in chain.bounds.items() if ends]
    for centre in islice(centres(chain), 1):
        needed = (x for x in chain.free if centre[x] != 0 and not _follows(chain, x))
        if not (chain.depth or all(map(chain.is_present, needed))):
            return False
        hints = [hint - hint.xreplace(centre) for hint in chain.hints if not chain.depth]
        # A textbook function seldom uses a fixed total, and is easier to prove without it.
        plain = {x: f for x, f in chain.known.items() if not f.has(*chain.s.variables)}
        choices = [(plain, [])] * (plain != chain.known) + [(chain.known, limits)]
        ours = (f for known in choices for f in lyapunov_functions(chain.s, centre, *known))
        for function in itertools.chain(hints, ours):
            if _by_lasalle(chain, function, {x: f for x, f in centre.items() if function.has(x)}):
                return True
    return False


def _follows(chain: Chain, x: sp.Symbol) -> bool:
    return not any(chain.s.ddt(y).xreplace(chain.known).has(x) for y in chain.free if y != x)


def centres(chain: Chain) -> Iterator[Point]:
    """Equilibria that the rest may tend to: the point if the facts allow, else the fullest."""
    s, point, known = chain.s, chain.point, chain.known
    if point and all(
        (f == 0) == (point[x] == 0) for x, f in known.items() if not f.has(*s.variables)
    ):
        yield point
        return
    optional = [x for x in chain.free if not chain.is_present(x) or chain.seeks_a_cycle]
    absences = (c for size in range(len(optional) + 1) for c in combinations(optional[::-1], size))
    for absent in islice(absences, MAX_FACES):
        zeros = dict.fromkeys(absent, sp.S.Zero)
        others = {x: f.xreplace(zeros) for x, f in known.items()}
        if found := solved(s, [x for x in chain.free if x not in absent], others):
            centre = {x: x.xreplace(known).xreplace(found | zeros) for x in s.variables}
            signs = [
                chain.seems_positive(value)
                for value in centre.values()
                if not s.context.vanishes(value)
            ]
            if all(signs):
                yield centre
            if False not in signs:
                return


def _by_lasalle(chain: Chain, function: sp.Expr, centre: Point) -> bool:
    function = reread(chain.s, {"function": function})["function"]
    rate = chain.s.ddt(function)
    if not chain.shows(Sign(rate, NONPOSITIVE), 2):
        return False
    inner = chain.within(Sign(rate, NONNEGATIVE))
    inner.level = rate
    if chain.point is None or any(chain.point[x] != value for x, value in centre.items()):
        inner.point = {x: centre.get(x, chain.bound(x, 1) or sp.S.Zero) for x in chain.s.variables}
    there = each((x - value for x, value in centre.items()), ZERO)
    arrives = inner.reaches(there) or inner.shows(Sign(function, ZERO))
    if not arrives or not chain.takes("lasalle", function=function, steps=inner.steps):
        return False
    chain.known, chain.bounds = inner.known, inner.bounds
    for x, value in centre.items():
        chain.settles(x, value)
    return True
