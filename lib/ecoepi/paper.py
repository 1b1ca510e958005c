"""What a paper says: a model, parameter sets and claims. It holds no verdicts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, TypeAlias

import sympy as sp

from ecoepi.errors import unknown
from ecoepi.model import Model, Number, Power

# Every variable, in order. None stands for "positive": any equilibrium where this one is present.
Point: TypeAlias = "Mapping[sp.Symbol, sp.Expr | None]"
Role: TypeAlias = Literal["main", "step", "detail", "ours"]


# The three operators stay unevaluated in a claim, so that a recheck script can apply them itself.
class ddt(sp.Function):
    """ddt(f): the time derivative of f along solutions."""


class diff(sp.Function):
    """diff(f, x): the partial derivative of f."""


class at(sp.Function):
    """at(f): the value of f at the claim's point."""


@lru_cache(maxsize=1024)
def star(variable: sp.Symbol) -> sp.Symbol:
    """The symbol for this variable's coordinate at a claim's point."""
    return sp.Symbol(f"{variable.name}_star")


@dataclass(frozen=True)
class Claim:
    """One statement. The guide's reference says which kind uses which key."""

    id: str
    kind: str
    where: str = ""
    says: str = ""
    reading: str = ""
    main: str = ""
    ours: bool = False
    corrects: str | None = None
    correction: str = ""
    weaker: str | None = None
    inherits: str | None = None
    supports: str | None = None
    steps: tuple[str, ...] = ()
    set: str | None = None
    when: tuple[sp.Rel, ...] = ()
    free: tuple[sp.Symbol, ...] = ()
    real: tuple[sp.Symbol, ...] = ()
    point: Point | None = None
    points: tuple[Point, ...] = ()
    matrix: tuple[tuple[sp.Expr | None, ...], ...] = ()
    of: tuple[sp.Expr, ...] = ()
    eigenvalues: tuple[sp.Expr, ...] = ()
    coefficients: tuple[sp.Expr | None, ...] = ()
    value: sp.Expr | None = None
    infected: tuple[sp.Symbol, ...] = ()
    function: sp.Expr | None = None
    weights: tuple[sp.Symbol, ...] = ()
    left: sp.Expr | None = None
    right: sp.Expr | None = None
    statement: tuple[sp.Rel, ...] = ()
    starts: tuple[Mapping[sp.Symbol, sp.Rational], ...] = ()
    time: tuple[sp.Rational, ...] = ()
    values: Mapping[sp.Symbol, sp.Rational] = field(default_factory=dict)
    tolerance: sp.Rational | None = None
    vary: sp.Symbol | None = None
    why: str = ""
    initially: tuple[sp.Rel, ...] = ()  # The file's `starts`. Those above are a trajectory's.
    variables: tuple[sp.Symbol, ...] = ()
    stable: bool | None = None
    period: sp.Rational | None = None
    type: str = ""
    # The powers typed under each key. Those of the listed points are under "points 0" and so on.
    powers: Mapping[str, tuple[Power, ...]] = field(default_factory=dict)

    @property
    def role(self) -> Role:
        """Our own statement, a main result of the paper, a step of a proof, or a detail."""
        if self.ours or self.corrects:
            return "ours"
        return "main" if self.main else "step" if self.supports else "detail"


@dataclass(frozen=True)
class Paper:
    """A paper file, read. `model` carries the values of the first set, if there is one."""

    name: str
    model: Model
    citation: Mapping[str, str] = field(default_factory=dict)
    sets: Mapping[str, Mapping[sp.Symbol, sp.Rational]] = field(default_factory=dict)
    our_sets: tuple[str, ...] = ()
    definitions: Mapping[str, sp.Expr] = field(default_factory=dict)
    points: Mapping[str, Point] = field(default_factory=dict)
    claims: tuple[Claim, ...] = ()

    def at(self, name: str | None = None, /, **values: Number) -> Model:
        """The model at a named set (by default the first), with any values overridden."""
        if name is None:
            return self.model.at(**values)
        if name not in self.sets:
            raise unknown("set", name, self.sets)
        return replace(self.model, values=self.sets[name]).at(**values)

    def claim(self, claim_id: str) -> Claim:
        """The claim with this id."""
        for claim in self.claims:
            if claim.id == claim_id:
                return claim
        raise unknown("claim", claim_id, (claim.id for claim in self.claims))
