"""Exact instances of a claim: the paper's own sets first, then seeded trials."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from random import Random

import sympy as sp
from flint import fmpq

from ecoepi.analysis.equilibria import Analysis, Equilibrium, analyze_faces
from ecoepi.errors import InputError, SolverError
from ecoepi.kernel.enclosures import Near
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.signs.numbers import (
    Algebraic,
    Evaluator,
    Undefined,
    Unknown,
    Value,
    as_ball,
    rational,
    sign_of,
)
from ecoepi.kernel.signs.translation import ranges_in
from ecoepi.kernel.statements import TRUE, Refusal, Sign, Statement, every, members, parts, symbols
from ecoepi.model import Model
from ecoepi.search.signs.sampling import ROUND_NUMBERS, Draw, round_number, solutions

Values = Mapping[sp.Symbol, Value]
STATES_PER_SET, SOLVED_TRIALS, LATER_TRIALS = 40, 120, 600
LONG_FRACTION = 300
NEAR = (1, 1, 0.9, 1.1, 0.99, 1.01, 0.5, 2)


@dataclass(frozen=True)
class Case:
    """Values for what a claim leaves free."""

    s: Setting
    values: Values

    @cached_property
    def evaluator(self) -> Evaluator:
        s, known = self.s, {**self.s.case, **self.values}
        if not any(isinstance(value, Near) for value in known.values()):
            return Evaluator({**s.fixed, **s.coordinates, **known})
        try:
            return Evaluator(s.placed(Scope({**s.fixed, **s.coordinates}), known).bound)
        except (Refusal, Undefined, ZeroDivisionError):  # No equilibrium is proved to be near.
            return Evaluator({})

    def meets(self, statement: Statement) -> bool:
        """False also where a sign cannot be certified."""
        return self.evaluator.reduced(statement) == TRUE

    def number(self, formula: sp.Expr) -> float:
        try:
            return float(as_ball(self.evaluator.value(formula)))
        except (Undefined, Unknown):
            return float("nan")

    def decimal(self, formula: sp.Expr) -> str:
        try:
            return f"{self.number(formula):.4g}" if self.evaluator.sign(formula) else "0"
        except Undefined:
            return "undefined"
        except Unknown:
            return "about 0"

    def also(self, values: Values) -> Case:
        return Case(self.s, {**self.values, **values})

    def without(self, names: Sequence[sp.Symbol]) -> Case:
        return Case(self.s, {name: v for name, v in self.values.items() if name not in names})

    @cached_property
    def rationals(self) -> dict[sp.Symbol, sp.Rational]:
        """The set's values and the case's own, but for the irrational."""
        known = {**self.s.case, **self.values}.items()
        own = {x: sp.Rational(int(v.p), int(v.q)) for x, v in known if isinstance(v, fmpq)}
        return {**self.s.fixed, **own}

    @property
    def model(self) -> Model:
        """The model at these parameters, with no infection to account for."""
        model = self.s.model
        return replace(model, infected=(), values={p: self.rationals[p] for p in model.parameters})

    def equilibria(self, present: Sequence[sp.Symbol] | None = None) -> Analysis | None:
        """On one face or on all."""
        where = None if present is None else (tuple(map(self.s.variables.index, present)),)
        return _analysis(self.s.unpinned, tuple(self.model.values.items()), where)


@lru_cache(maxsize=256)
def _analysis(s: Setting, values: tuple, where: tuple | None) -> Analysis | None:
    model = replace(s.model, infected=(), values=dict(values))
    try:
        return analyze_faces(model, where, exact=not is_large(s))
    except (InputError, SolverError):
        return None


def is_large(s: Setting) -> bool:
    """With many variables in denominators, exact elimination is too slow for trials."""
    bottoms = (power.base for power in s.powers if power.exponent.is_negative)
    return len(s.variables) > 5 and any(b.is_Add and b.has(*s.variables) for b in bottoms)


def points_of(analysis: Analysis | None) -> list[list[Value]]:
    """The coordinates of the isolated equilibria, and of one on each continuum."""
    found = (
        [*analysis.equilibria, *(line.example for line in analysis.continua)] if analysis else []
    )
    return [coordinates(equilibrium) for equilibrium in found]


def coordinates(equilibrium: Equilibrium) -> list[Value]:
    if not equilibrium.root:
        return [Near(rounded(x, 14)) if x else fmpq(0) for x in equilibrium.point.values()]
    field = equilibrium.root.field
    numbers = equilibrium.root.coordinates
    return [Algebraic(field.modulus, field.index, x) if x.degree() > 0 else x[0] for x in numbers]


def is_rational(formulas: Sequence[sp.Expr]) -> bool:
    return all(
        part.is_Symbol
        or part.is_Rational
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer)
        for formula in formulas
        for part in parts(formula)
    )


def rounded(value: float | Value, digits: int = 3) -> fmpq:
    """A nearby decimal."""
    return rational(sp.Rational(f"{float(value):.{digits}g}"))


def height(value: Value) -> int:
    """How far a number is from round: 1 is least, then 2, then 1/2."""
    return (
        abs(int(value.p)) + 2 * int(value.q) + 3 * (value <= 0) if isinstance(value, fmpq) else 50
    )


class Cases:
    """Makes cases that lie in a scope, with values for each state that `about` mentions."""

    def __init__(self, s: Setting, about: Statement = TRUE, scope: Scope | None = None) -> None:
        self.s, self.scope = s, scope or s.instances
        used = (symbols(about) | symbols(s.region)) & symbols(self.scope.conditions)
        self.solved = [x for x in s.unknown if x in symbols(self.scope.conditions)]
        self.chosen = [x for x in s.constants if x not in s.fixed]
        self.chosen += [x for x in (*s.variables, *s.time) if x in used]
        self.chosen, self.solved = (
            [x for x in names if x not in s.case] for names in (self.chosen, self.solved)
        )
        self._ranges = ranges_in(self.scope.conditions)
        self._signs = {name: s.range_of(name) for name in self.chosen}
        self._others: dict[frozenset, Statement] = {}
        self._left_free = dict.fromkeys(
            {*s.variables, *s.time, *s.claim.weights} - {*s.case}, fmpq(1)
        )

    def witnesses(self) -> Iterator[Case]:
        """Cases of the scope, cheapest first."""
        return chain(self.at_the_papers_values(), self.solving(), self.at_random(LATER_TRIALS))

    def at_the_papers_values(self) -> Iterator[Case]:
        random = Random(0)
        for values in self._sets or [{}] * (not self.chosen):
            others = [name for name in self.chosen if name not in values]
            for trial in range(STATES_PER_SET if others else 1):
                yield from self._around(values, others, random, trial / STATES_PER_SET)

    def near_the_papers_values(self) -> Iterator[Case]:
        """The first set with one value changed."""
        random = Random(0)
        for values in self._sets[:1] if not self.solved else []:
            others = [name for name in self.chosen if name not in values]
            for number in ROUND_NUMBERS[:14]:
                for name in values:
                    yield from self._around({**values, name: number}, others, random, 0.2)

    def at_random(self, trials: int) -> Iterator[Case]:
        """Where the point has to be solved for, a trial costs more, and there are fewer."""
        random = Random(trials)
        trials = trials // 100 if self.solved else trials
        for trial in range(trials if self.chosen else 0):
            yield from self._around({}, self.chosen, random, trial / trials)

    def solving(
        self, statement: Statement = TRUE, trials: int = SOLVED_TRIALS, draw: Draw = round_number
    ) -> Iterator[Case]:
        """Cases built to meet the scope's conditions and this statement."""
        names, seen, random = [*self.chosen, *self.solved], set(), Random(0)
        for found in solutions(self.scope.given(statement), trials, draw):
            spare = (
                (lambda: fmpq(1))
                if draw is round_number
                else (lambda: draw(random, 0, frozenset({1})))
            )
            values = tuple(found[name] if name in found else spare() for name in names)
            if values not in seen:
                seen.add(values)
                yield from filter(
                    self.contains, [Case(self.s, dict(zip(names, values, strict=True)))]
                )

    def simpler(self, case: Case) -> Iterator[Case]:
        """The cases that differ from this one by one rounder number."""
        in_a_set = any(values.items() <= case.values.items() for values in self._sets if values)
        for name in self.chosen:
            if name in self.s.variables or not (
                self.solved or (in_a_set and name in self.s.model.parameters)
            ):
                value = case.values[name]
                for number in (*ROUND_NUMBERS[:10], rounded(value, 1), rounded(value, 2)):
                    if height(number) < height(value):
                        yield from filter(self.contains, [case.also({name: number})])

    def rounder(self, case: Case) -> Iterator[Case]:
        """If a parameter was solved for and is a long fraction: decimals near it, at which the
        point is solved for anew."""
        values = case.without(self.solved).values
        long = {
            name: value
            for name, value in values.items()
            if name in self.s.model.parameters and isinstance(value, fmpq)
            if height(value) > LONG_FRACTION and value != rounded(value, 6)
        }
        for digits in range(2, 7) if long and not is_large(self.s) else ():
            near = Case(self.s, {**values, **{x: rounded(v, digits) for x, v in long.items()}})
            yield from filter(self.contains, self._with_points(near))

    def contains(self, case: Case) -> bool:
        """The plain ranges go first, since most trials that fail do so there, and cheaply."""
        values = {**self._left_free, **case.values}
        numbers = {x: value for x, value in values.items() if isinstance(value, fmpq)}
        if any(
            sign_of(numbers[x]) not in signs for x, signs in self._ranges.items() if x in numbers
        ):
            return False
        key = frozenset(numbers)
        if key not in self._others:
            plain = {
                Sign(x, self._ranges[x])
                for x in (*key, *self.s.fixed)
                if x in self._ranges and self.s.fixed.get(x, 1) > 0
            }
            self._others[key] = every(
                *(c for c in members(self.scope.conditions) if c not in plain)
            )
        return self._others[key] == TRUE or Case(self.s, values).meets(self._others[key])

    @cached_property
    def _sets(self) -> list[dict[sp.Symbol, fmpq]]:
        paper, claim = self.s.paper, self.s.claim
        names = [claim.set] if claim.set else sorted(paper.sets, key=paper.our_sets.__contains__)
        chosen = {*self.chosen}
        return [{p: rational(v) for p, v in paper.sets[n].items() if p in chosen} for n in names]

    def _around(
        self, given: Values, others: Sequence[sp.Symbol], random: Random, progress: float
    ) -> Iterator[Case]:
        """Draw the other quantities; later on, half of the states are drawn close to the point."""
        s = self.s
        drawn = {name: round_number(random, progress, self._signs[name]) for name in others}
        for case in self._with_points(Case(s, {**given, **drawn})):
            if progress > 0.25 and random.random() < 0.5 and s.claim.point:
                sizes = {x: case.number(star) for x, star in s.stars.items() if x in drawn}
                near = {
                    x: rounded(v * random.choice(NEAR), 4)
                    for x, v in sizes.items()
                    if 0 < v < 1e300
                }
                case = case.also(near)
            if self.contains(case):
                yield case

    def _with_points(self, case: Case) -> list[Case]:
        s = self.s
        if not self.solved:
            return [case]
        found = points_of(case.equilibria(s.support if s.claim.point else None))
        points = (dict(zip(s.stars.values(), point, strict=True)) for point in found)
        return [case.also({star: point[star] for star in self.solved}) for point in points]
