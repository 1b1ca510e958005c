"""Claims that are algebra: identities, inequalities, Jacobians and their polynomials."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import sympy as sp

from ecoepi.maths.linear import raw_characteristic
from ecoepi.maths.signs.constraints import NONZERO, Constraint
from ecoepi.verdicts.deciding import Flaw, decide, unsettled
from ecoepi.verdicts.recheck import Script
from ecoepi.verdicts.result import Result
from ecoepi.verdicts.scope import Scope


def identity(scope: Scope) -> Result:
    left, right = scope.claim.left, scope.claim.right

    def show(script: Script) -> None:
        script.add(
            "# The two sides differ.",
            f"printed = [\n    {script(left)},\n    {script(right)},\n]",
            "assert value(printed[0] - printed[1]) != 0",
        )

    sides = [scope.resolve(left), scope.resolve(right)]
    differ = [Constraint(sides[0] - sides[1], NONZERO)]
    flaw = Flaw(differ, "The left side is {} and the right side is {}.", show, sides)
    return decide(scope, [flaw], "The difference of the two sides reduces to zero.")


def inequality(scope: Scope) -> Result:
    def show(relation: sp.Rel, script: Script) -> None:
        script.add("# The statement is false.", f"assert {script.relation(relation.negated)}")

    statement = scope.claim.statement
    flaws = [
        Flaw(
            [scope.constraint(relation).negated()],
            (f"In part {number}, the" if len(statement) > 1 else "The")
            + " left side is {} and the right side is {}.",
            partial(show, relation),
            [scope.resolve(relation.lhs), scope.resolve(relation.rhs)],
        )
        for number, relation in enumerate(statement, 1)
    ]
    return decide(scope, flaws, "Its opposite contradicts the conditions, in every case of signs.")


def jacobian(scope: Scope) -> Result:
    claim, variables = scope.claim, scope.model.variables
    functions = [scope.applied(f) for f in claim.of]
    true = sp.Matrix(functions or scope.model.field).jacobian(variables)
    if not scope.over_states:
        true = scope.at(true)

    def show(row: int, column: int, entry: sp.Expr, script: Script) -> None:
        source = script.matrix([f] for f in claim.of) if claim.of else "field"
        script.add(
            f"jacobian = {source}.jacobian(state)",
            "# Each printed entry differs from the derivative. Rows and columns count from 0.",
            f"assert {script.valued(f'jacobian[{row}, {column}] - ({script(entry)})')} != 0",
        )

    flaws = [
        Flaw(
            [Constraint(scope.resolve(entry) - true[row, column], NONZERO)],
            f"Entry ({row + 1}, {column + 1}) is wrong.",
            partial(show, row, column, entry),
            derived=partial(scope.readable, f"entry ({row + 1}, {column + 1})", true[row, column]),
        )
        for row, entries in enumerate(claim.matrix)
        for column, entry in enumerate(entries)
        if entry is not None
    ]
    which = "Every entry" if len(flaws) == len(true) else f"Each of the {len(flaws)} legible entries"
    return decide(scope, flaws, f"{which} equals the derivative.", name_all=True)


def characteristic_polynomial(scope: Scope) -> Result:
    printed, true = scope.claim.coefficients, raw_characteristic(_matrix(scope))

    def show(place: int, coefficient: sp.Expr, script: Script) -> None:
        script.add(
            _matrix_code(script),
            "found = jacobian.applyfunc(value).charpoly().all_coeffs()",
            "# Each printed coefficient differs from that of det(lambda - J).",
            f"assert value(found[{place}] - {script.value(coefficient)}) != 0",
        )

    names = [f"coefficient of λ^{power}" for power in range(len(true) - 1, -1, -1)]
    flaws = [
        Flaw(
            [Constraint(scope.resolve(coefficient) - true[place], NONZERO)],
            f"The {names[place]} is wrong.",
            partial(show, place, coefficient),
            derived=partial(scope.readable, names[place], true[place]),
        )
        for place, coefficient in enumerate(printed)
        if coefficient is not None
    ]
    which = "Every" if len(flaws) == len(true) else "Every legible"
    return decide(scope, flaws, f"{which} coefficient is that of det(λ − J).", name_all=True)


def eigenvalues(scope: Scope) -> Result:
    """The values are the eigenvalues exactly when they are the roots of the same polynomial."""
    matrix, printed = _matrix(scope), scope.claim.eigenvalues
    values = [scope.resolve(value) for value in printed]
    if any(power.exp.is_Rational and power.exp.q > 2 for power in sp.Tuple(*values).atoms(sp.Pow)):
        return unsettled(scope, "We can follow square roots in eigenvalues, but no higher roots.")

    def show(script: Script) -> None:
        script.add(
            _matrix_code(script),
            "printed = [\n" + "".join(f"    {script(value)},\n" for value in printed) + "]",
            "# The printed values are not the roots of the characteristic polynomial.",
            "found = jacobian.applyfunc(value).charpoly().all_coeffs()",
            f"listed = sp.diag(*[{script.valued('item')} for item in printed]).charpoly().all_coeffs()",
            "assert any(abs(sp.N(mine - its, 40, chop=True)) > 1e-30 for mine, its in zip(listed, found))",
        )

    def derived() -> dict[str, sp.Basic]:
        blocks = [matrix[part, part] for part in matrix.strongly_connected_components()]
        if any(block.rows > 2 for block in blocks):
            return {}
        roots = [root for block in blocks for root in _roots(block)]
        named = (scope.readable(f"eigenvalue {n}", root) for n, root in enumerate(roots, 1))
        return {name: root for entry in named for name, root in entry.items()}

    says = "These values are not the roots of the characteristic polynomial."
    flaws = [
        Flaw([Constraint(difference, NONZERO)], says, show, derived=derived)
        for difference in _differences(values, raw_characteristic(matrix))
    ]
    return decide(scope, flaws, "These values are the roots of the characteristic polynomial.")


def _roots(block: sp.Matrix) -> list[sp.Expr]:
    if block.rows == 1:
        return [block[0]]
    trace, determinant = block.trace(), block[0] * block[3] - block[1] * block[2]
    return [(trace + sign * sp.sqrt(trace**2 - 4 * determinant)) / 2 for sign in (1, -1)]


def _differences(values: Sequence[sp.Expr], true: Sequence[sp.Expr]) -> Iterator[sp.Expr]:
    """Real and imaginary parts of the gaps between coefficients, for each sign of each radicand."""
    powers = [p for p in sp.Tuple(*values).atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2]
    radicands = sorted({power.base for power in powers}, key=str)
    roots = {radicand: sp.Dummy() for radicand in radicands}
    plain = [v.xreplace({p: roots[p.base] ** p.exp.p for p in powers}) for v in values]
    coefficients = raw_characteristic(sp.diag(*plain))
    if not roots and not sp.Tuple(*values).has(sp.I):
        yield from (mine - its for mine, its in zip(coefficients[1:], true[1:], strict=True))
        return
    unit, seen = sp.Dummy(), set()
    for signs in product((1, -1), repeat=len(roots)):
        chosen = {
            roots[radicand]: sp.sqrt(sign * radicand) * (1 if sign > 0 else unit)
            for radicand, sign in zip(radicands, signs, strict=True)
        }
        for mine, its in zip(coefficients[1:], true[1:], strict=True):
            gap = sp.expand(mine.xreplace(chosen | {sp.I: unit})).xreplace({unit: sp.I})
            imaginary = gap.coeff(sp.I)
            for part in (gap.xreplace({sp.I: 0}) - its, imaginary):
                if part not in seen:
                    seen.add(part)
                    yield part


def _matrix(scope: Scope) -> sp.Matrix:
    if scope.claim.matrix:
        return sp.Matrix([[scope.resolve(entry) for entry in row] for row in scope.claim.matrix])
    return scope.at(scope.model.jacobian())


def _matrix_code(script: Script) -> str:
    printed = script.scope.claim.matrix
    code = script.matrix(printed) if printed else "field.jacobian(state)"
    return f"jacobian = {code if script.scope.over_states else f'at({code})'}"
