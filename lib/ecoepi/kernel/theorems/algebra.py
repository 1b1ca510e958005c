"""Claims that are algebra: identities, inequalities, Jacobians, eigenvalues."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain, product
from typing import NamedTuple

import sympy as sp

from ecoepi.kernel.calculus import dot, slopes, smooth, with_real_kinks
from ecoepi.kernel.matrices import raw_characteristic
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import (
    NEGATIVE,
    NONNEGATIVE,
    TRUE,
    ZERO,
    Sign,
    Statement,
    every,
    members,
    need,
    negated,
    parts,
    powers,
    renamed,
    some,
)
from ecoepi.kernel.theorems import Hypotheses, theorem
from ecoepi.paper import Claim, ddt, diff

KINDS = "identity inequality jacobian characteristic eigenvalues"
Complex = tuple[sp.Expr, sp.Expr]


class Part(NamedTuple):
    """One thing that a claim asserts, wherever the premise is met. `place` says which."""

    place: tuple[int, ...]
    assertion: Sign
    premise: Statement = TRUE

    @property
    def failure(self) -> Statement:
        return every(self.premise, self.assertion.opposite)


@theorem(proves=KINDS)
def algebra(s: Setting) -> Hypotheses:
    """The claim is a statement about the signs of formulas, read wherever they are defined."""
    yield s.instances.given(_is_defined(s)).must(_has_jacobian(s), "The derivatives exist.")
    scope = s.instances.given(legible(s))
    cases = [some(negated(part.premise), part.assertion) for part in asserted(s)]
    need(cases, "no entry is legible")
    yield scope.must(every(*cases), "What is asserted is true.")
    # Else a root of D in one relation or entry would prove D >= 0 in another.
    if len(s.claim.statement) > 1 or s.claim.kind in ("jacobian", "characteristic"):
        limits = {c for c in members(legible(s)) if not _is_evident(s, c)}
        for part in asserted(s) if limits else ():
            if not limits <= {*members(own := _legible_alone(s, *part.place))}:
                what = "relation is true" if s.claim.statement else "formula is right"
                says = f"This {what} wherever it is defined."
                yield s.instances.given(own).must(part.assertion, says)


def _legible_alone(s: Setting, row: int, column: int = 0) -> Statement:
    """Where one relation, entry or coefficient is defined, and so is what it is compared with."""
    claim = s.claim
    if claim.statement:
        return s.readable(claim.statement[row].args, s.at_point)
    if claim.kind == "jacobian":
        alone = replace(claim, matrix=((claim.matrix[row][column],),), of=claim.of[row : row + 1])
        shared = dict.fromkeys(("matrix", "of"), ())
    else:
        alone = replace(claim, coefficients=(claim.coefficients[row],))
        shared = dict.fromkeys(("coefficients",), ())
    return legible(Setting(s.paper, replace(alone, powers={**claim.powers, **shared})))


def _is_evident(s: Setting, limit: Statement) -> bool:
    return isinstance(limit, Sign) and s.instances.evident_signs(limit.formula) <= limit.signs


@theorem(refutes=KINDS)
def substitution(s: Setting) -> Hypotheses:
    """One case in which the formulas are defined, and the statement is false, refutes it."""
    yield s.instances.must(every(legible(s), _has_jacobian(s)), "The formulas are defined.")
    yield s.instances.must(some(*(part.failure for part in asserted(s))), "An assertion is false.")


def asserted(s: Setting) -> Iterator[Part]:
    claim = s.claim
    if claim.kind == "identity":
        yield Part((), Sign(s.read(claim.left) - s.read(claim.right), ZERO))
    for n, relation in enumerate(claim.statement):
        yield Part((n,), s.sign(relation, s.at_point))
    if claim.kind == "jacobian":
        true = true_matrix(s)
        for i, j in product(range(true.rows), range(true.cols)):
            if claim.matrix[i][j] is not None:
                yield Part((i, j), Sign(s.read(claim.matrix[i][j]) - true[i, j], ZERO))
    if claim.kind == "characteristic":
        for n, true in enumerate(raw_characteristic(true_matrix(s))):
            if claim.coefficients[n] is not None:
                yield Part((n,), Sign(s.read(claim.coefficients[n]) - true, ZERO))
    if claim.kind == "eigenvalues":
        yield from _same_roots(
            [*map(s.read, claim.eigenvalues)], raw_characteristic(true_matrix(s))
        )


def true_matrix(s: Setting) -> sp.Matrix:
    """The Jacobian, or the matrix that a claim on eigenvalues supplies."""
    if not _differentiates(s):
        return sp.Matrix([[s.read(entry) for entry in row] for row in s.claim.matrix])
    jacobian = slopes([s.read(f, False) for f in s.claim.of] or s.field, s.variables)
    return s.at(jacobian) if s.at_point else jacobian


def legible(s: Setting) -> Statement:
    """Where the formulas of a claim of any kind are defined. Eigenvalues may be complex."""
    return every(_is_defined(s), TRUE if s.at_point else _has_jacobian(s))


def surely_legible(s: Setting) -> Statement:
    """The same on any reading, which lets only square roots in eigenvalues be imaginary."""
    values, typed = s.claim.eigenvalues, s.claim.powers.get("eigenvalues", ())
    roots = [p for p in typed if p.exponent.is_Rational and p.exponent.q == 2 and p.exponent > 0]
    derivatives = (part for value in values for part in parts(value) if part.func in (ddt, diff))
    return every(
        legible(s),
        s.readable([*derivatives, *(root.base for root in roots)], s.at_point),
        s.typed([power for power in typed if power not in roots], s.at_point),
    )


def _is_defined(s: Setting) -> Statement:
    claim = s.claim
    formulas = [*_formulas(claim), *_radicands(claim.eigenvalues)]
    keys = ("left", "right", "value", "statement", "coefficients", "matrix")
    typed = [power for key in keys for power in claim.powers.get(key, ())]
    typed += [
        power
        for power in chain(claim.powers.get("eigenvalues", ()), *map(powers, claim.eigenvalues))
        if power.exponent.is_Integer and not _radicands([power.base])
    ]
    read = every(s.readable(formulas, s.at_point), s.typed(typed, s.at_point))
    if claim.kind == "equilibrium" and not s.implicit:
        return renamed(s.domain, s.stars)
    if not _differentiates(s):
        return read
    exists = s.domain
    if claim.of:
        exists = every(s.readable(claim.of, False), s.typed(claim.powers.get("of", ()), False))
    return every(read, renamed(exists, s.stars) if s.at_point else exists)


def _formulas(claim: Claim) -> list[sp.Expr]:
    sides = (side for relation in claim.statement for side in relation.args)
    found = (claim.left, claim.right, claim.value, *sides, *claim.coefficients)
    return [formula for formula in chain(found, *claim.matrix) if formula is not None]


def derivatives_are_known(s: Setting, verdict: str) -> Hypotheses:
    """A claim is read only where we can take its derivatives. That must leave out no values at
    which they exist, so we look at all that meet the conditions without a derivative."""
    claim = s.claim
    own = (*_formulas(claim), *claim.eigenvalues, *(side for r in claim.when for side in r.args))
    of_state = (*claim.of, *(side for relation in claim.initially for side in relation.args))
    known = every(
        *(s.has_known_derivatives(formula, s.at_point) for formula in own),
        *(s.has_known_derivatives(formula, False) for formula in of_state),
    )
    if known != TRUE:
        when, initially = (
            tuple(relation for relation in relations if not relation.has(ddt, diff))
            for relations in (claim.when, claim.initially)
        )
        powers = {key: claim.powers[key] for key in claim.powers.keys() & {"point"}}
        wider = Setting(s.paper, replace(claim, when=when, initially=initially, powers=powers))
        scope = wider.widest if verdict == "vacuous" else wider.instances
        scope = scope.at(s.coordinates).freed(claim.vary)
        yield scope.must(known, "No derivative is taken at a kink.")


def _differentiates(s: Setting) -> bool:
    of_field = s.claim.kind in ("eigenvalues", "characteristic") and not s.claim.matrix
    return of_field or s.claim.kind == "jacobian"


def _has_jacobian(s: Setting) -> Statement:
    if not _differentiates(s):
        return TRUE
    functions = [s.read(f, False) for f in s.claim.of]
    exists = smooth(functions, s.variables) if functions else s.differentiable
    return renamed(exists, s.stars) if s.at_point else exists


def _same_roots(values: Sequence[sp.Expr], true: Sequence[sp.Expr]) -> Iterator[Part]:
    """The product of (λ - value) has these coefficients, whichever square roots are imaginary."""
    radicands = _radicands(values)
    for signs in product((NONNEGATIVE, NEGATIVE), repeat=len(radicands)):
        premise = [Sign(*pair) for pair in zip(radicands, signs, strict=True)]
        imaginary = [sign.formula for sign in premise if sign.signs == NEGATIVE]
        zero = (sp.S.Zero, sp.S.Zero)
        found: list[Complex] = [(sp.S.One, sp.S.Zero)]
        for value in values:
            root = _complex(-value, imaginary)
            pairs = zip([*found, zero], [zero, *found], strict=True)
            found = [_plus(high, _times(low, root)) for high, low in pairs]
        for n, ((real, rest), coefficient) in enumerate(zip(found, true, strict=True)):
            for gap in (real - coefficient, rest):
                yield Part((n,), Sign(gap, ZERO), every(*premise))


def _radicands(values: Sequence[sp.Expr]) -> list[sp.Expr]:
    found = (part for value in values for part in parts(with_real_kinks(value)))
    roots = (p for p in found if p is sp.I or p.is_Pow and p.exp.is_Rational and p.exp.q == 2)
    return list(dict.fromkeys(root.as_base_exp()[0] for root in roots))


def _complex(formula: sp.Expr, imaginary: Collection[sp.Expr]) -> Complex:
    """The real and imaginary parts, where just these radicands are negative."""
    if not set(_radicands([formula])) & set(imaginary):
        return formula, sp.S.Zero
    if formula.is_Add or formula.is_Mul:
        inner = (_complex(part, imaginary) for part in formula.args)
        return reduce(_plus if formula.is_Add else _times, inner)
    base, exponent = formula.as_base_exp()
    if exponent.is_Integer and base != formula:
        real, rest = _complex(base, imaginary)
    else:
        plain = base in imaginary and (2 * exponent).is_Integer and not _radicands([base])
        need(plain, "we can follow plain square roots in eigenvalues, but no others")
        real, rest, exponent = sp.S.Zero, sp.sqrt(-base), 2 * exponent
    if exponent < 0:
        real, rest = real / (real**2 + rest**2), -rest / (real**2 + rest**2)
    return reduce(_times, [(real, rest)] * abs(exponent))


def _plus(u: Complex, v: Complex) -> Complex:
    return u[0] + v[0], u[1] + v[1]


def _times(u: Complex, v: Complex) -> Complex:
    return dot((u[0], -u[1]), v), dot(u, reversed(v))
