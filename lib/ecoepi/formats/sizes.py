"""Limits on a paper file, well above real papers, and arithmetic that refuses to pass them.

SymPy works out numbers as it builds a formula, so each operation is checked before it is done.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ecoepi.errors import InputError
from ecoepi.model import exact

MAX_FILE_BYTES = 1_000_000
MAX_VARIABLES = 30
MAX_PARAMETERS = 300
MAX_ENTRIES = 1000  # of each sort: claims, definitions, points and sets
MAX_FORMULA_LENGTH = 20_000
MAX_NESTING = 40
LARGEST_SOURCE = 30_000  # symbols in LaTeX or SBML, with its functions written out
MAX_ARGUMENTS = 10
MAX_EXPONENT = 100
MAX_ROOT = 10_000
MAX_EXP_ARGUMENT = 4000
TOO_DEEP = f"nesting is deeper than the limit of {MAX_NESTING}. Simplify."


class Size(NamedTuple):
    """How large a formula is with every definition written out."""

    parts: float
    levels: float
    degree: float
    digits: float


LARGEST = Size(parts=50_000, levels=100, degree=1000, digits=2000)
_UNDEFINED = {sp.zoo, sp.nan, sp.oo, -sp.oo}
_TOO_LARGE = (
    "more than {} symbols and operations",
    "more than {} levels of nesting",
    "a degree above {}",
    "a number of more than {} digits",
)


def at_most(limit: int, count: int, things: str) -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise InputError(f"{count} {things} are too many. The limit is {limit}.")


def check_length(formula: str) -> None:
    """Refuse the text of a formula that is too long."""
    at_most(MAX_FORMULA_LENGTH, len(formula), "characters in one formula")


@lru_cache(maxsize=20_000)
def size(formula: sp.Expr) -> Size:
    """Measure a formula; shared parts are visited once."""
    if formula.is_Rational:
        return Size(1, 1, 0, math.log10(max(abs(formula.p), formula.q)))
    if not formula.args:
        return Size(1, 1, int(formula.is_Symbol), 0)
    parts, levels, degrees, digits = zip(*map(size, formula.args), strict=True)
    degree = sum(degrees) if formula.is_Mul else max(degrees)
    most_digits = max(digits)
    if formula.is_Pow and formula.exp.is_Rational:
        times = max(1.0, float(abs(formula.exp)))
        degree, most_digits = degree * times, digits[0] * times
    return Size(1 + sum(parts), 1 + max(levels), degree, most_digits)


def _refuse_past_limits(measured: Size) -> None:
    for found, limit, fault in zip(measured, LARGEST, _TOO_LARGE, strict=True):
        if found > limit:
            raise InputError(
                f"written out, this has {fault.format(limit)}, which is the limit."
                " Simplify it, or split the claim into steps."
            )


def checked(formula: sp.Expr) -> sp.Expr:
    """The formula itself, if it is defined and within the limits."""
    _refuse_past_limits(size(formula))
    if formula in _UNDEFINED:
        raise InputError("this divides by zero or takes the logarithm of zero. Check the formula.")
    return formula


@lru_cache(maxsize=1000)
def number(text: str) -> sp.Rational:
    """The number that was typed."""
    return checked(exact(text))


@lru_cache(maxsize=20_000)
def combine(operation: Callable[..., sp.Expr], *operands: sp.Expr) -> sp.Expr:
    """A sum, a product or a function of the operands."""
    if len(operands) == 1 and operation in (sp.Add, sp.Mul):
        return operands[0]
    sizes = [size(operand) for operand in operands]
    # The result is measured exactly; this only keeps the work of building it small.
    digits = sum(each.digits for each in sizes) / 10
    _refuse_past_limits(Size(sum(each.parts for each in sizes), 0, 0, digits))
    if operation is sp.exp:
        _check_exponential(operands[0])
    if operation in (sp.sin, sp.cos, sp.tanh):
        _check_angle(operands[0])
    if operation in (sp.Min, sp.Max):
        inner = [operand for operand in operands if _is_extreme(operand)]
        # SymPy simplifies any deeper nest wrongly. Doubling hides it, and is exact in floats.
        if len(inner) > 1 or any(_is_extreme(part) for each in inner for part in each.args):
            return combine(operation, *(2 * operand for operand in operands)) / 2
    return _built(operation, operands)


def _is_extreme(formula: sp.Expr) -> bool:
    return isinstance(formula, sp.Min | sp.Max)


def _built(operation: Callable[..., sp.Expr], operands: Sequence[sp.Expr]) -> sp.Expr:
    try:
        result = operation(*operands)
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(
            "the numbers here cannot be compared. Check that min and max have real arguments."
        ) from None
    return checked(result)


@lru_cache(maxsize=20_000)
def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The base raised to the exponent."""
    _check_power(base, exponent)
    return _built(sp.Pow, (base, exponent))


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    for term in sp.Add.make_args(exponent):
        factor = term if term.is_number else term.as_coeff_Mul()[0]
        times = abs(complex(factor))
        # A power of ten is how very small and very large numbers are written.
        if not times <= (LARGEST.digits if base == 10 and term.is_Integer else MAX_EXPONENT):
            raise InputError(f"an exponent is above the limit of {MAX_EXPONENT}. Use a lower one.")
        if factor.is_Rational and factor.q > MAX_ROOT:
            raise InputError("an exponent has more than four decimals. Round it.")
        root = factor.q / 100 if factor.is_Rational and not base.is_Symbol else 0
        _refuse_past_limits(Size(0, 0, 0, size(base).digits * max(times, root)))


def _check_exponential(argument: sp.Expr) -> None:
    if argument.is_number and not abs(complex(argument)) <= MAX_EXP_ARGUMENT:
        raise InputError(f"exp of a number beyond {MAX_EXP_ARGUMENT} is past the limit. Rescale.")
    for product in argument.atoms(sp.Mul):  # SymPy turns exp(n log b) into b^n.
        for factor in product.args:
            if isinstance(factor, sp.log):
                _check_power(factor.args[0], product.as_coeff_Mul()[0])


def _check_angle(argument: sp.Expr) -> None:
    # SymPy would rewrite cos(i x) as cosh(x), which grows past every limit here.
    if argument.has(sp.I) or argument.is_number and not abs(complex(argument)) <= MAX_EXP_ARGUMENT:
        raise InputError(f"sin, cos and tanh take real numbers up to {MAX_EXP_ARGUMENT}. Rescale.")


def substitute(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula with these symbols replaced."""
    if not formula.args:
        return values.get(formula, formula)
    operands = [substitute(operand, values) for operand in formula.args]
    return power(*operands) if formula.is_Pow else combine(formula.func, *operands)
