"""Formulas as people type them, against the same formulas built in SymPy."""

import math
from random import Random

import pytest
import sympy as sp

from ecoepi.errors import InputError
from ecoepi.formats.formulas import parse_formula, parse_relations
from ecoepi.paper import at, ddt, diff

SYMBOLS = sp.symbols("x y r S I E N beta gamma lambda Lambda mu p1 x_star")
x, y, r, S, I, E, N, beta, gamma, lam, Lam, mu, p1, x_star = SYMBOLS
NAMES = {symbol.name: symbol for symbol in SYMBOLS}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("beta S I", beta * S * I),
        ("r*x(1 - x)", r * x * (1 - x)),
        ("r x [1 - {x + y}/N]", r * x * (1 - (x + y) / N)),
        ("(1 + x)(1 - y)", (1 + x) * (1 - y)),
        ("2x^2y", 2 * x**2 * y),
        ("β·S×I − μ\u00a0E", beta * S * I - mu * E),
        ("µ 𝛽 λ Λ p₁", mu * beta * lam * Lam * p1),
        ("lambda gamma(1 + x)", lam * gamma * (1 + x)),
        ("x² y⁻¹", x**2 / y),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x**-2*y", y / x**2),
        ("x/y/r", x / (y * r)),
        ("x/y*r S", x * r * S / y),
        ("x - y - -r", x - y + r),
        ("y/-r", -y / r),
        ("0.1 + 1e-3 + .5 + 2.E1", sp.Rational(20601, 1000)),
        ("10^-700", sp.Rational(1, 10**700)),
        ("ln(x)^2 + log(y) + √(r)", sp.log(x) ** 2 + sp.log(y) + sp.sqrt(r)),
        ("exp(-x) abs(y) min(x, 1, y)", sp.exp(-x) * sp.Abs(y) * sp.Min(x, 1, y)),
        ("ddt(x y) + diff(x^2, x) + at(x)", ddt(x * y) + diff(x**2, x) + at(x)),
        ("sqrt(4 + ddt(1)) + at(3)", 5),
        ("x\n  + y\u200b", x + y),
    ],
)
def test_reads(text, expected):
    assert parse_formula(text, NAMES) == expected


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ("1/2 x", "a/(b*c) or (a/b)*c"),
        ("r/y(1 + x)", "a/(b*c)"),
        ("0,5*x", "Write 0.5"),
        ("max(x, 0,5)", "Write 0.5"),
        ("SI", "write S*I"),
        ("βSI", "write beta*S*I"),
        ("gama", "Did you mean 'gamma'"),
        ("x 2", "operator is missing"),
        ("1 000", "operator is missing"),
        ("1.2.3", "operator is missing"),
        ("2½", "cannot stand"),
        ("eˣ", "cannot stand"),
        ("e^x", "exp(x)"),
        ("S(t)", "Write S alone"),
        ("beta(N)", "beta*N"),
        ("x* - y", "x_star"),
        ("y + x*", "x_star"),
        ("ln x", "ln(...)"),
        ("|x|", "abs(x)"),
        ("(x + y]", "Add ')'"),
        ("x + y)", "closes no bracket"),
        ("", "missing at the end"),
        ("x = y", "right-hand side"),
        ("1/(x - x)", "divides by zero"),
        ("log(0)", "logarithm of zero"),
        ("diff(x, 2)", "diff(f, x)"),
        ("exp(x, y)", "at most 1"),
        ("max(sqrt(-1), 1)", "real arguments"),
        ("min(sqrt(log(0.5)^exp(1e-900)), abs(x) - 9)", "real arguments"),
        ("__import__('os')", "cannot stand"),
        ("x.func", "cannot stand"),
        ("9^9^9^9", "exponent"),
        ("9^(x + 1e9)", "exponent"),
        ("((9^99)^99)^99", "2000 digits"),
        ("((x + 1)^99)^99", "degree"),
        ("18^0.123456789", "four decimals"),
        ("exp(1e9*log(9))", "limit"),
        ("exp(x + 1e9*log(9))", "exponent"),
        ("exp(exp(exp(exp(9))))", "limit"),
        ("1e999999999", "2000 digits"),
        pytest.param("*".join(["1e1999"] * 2000), "2000 digits", id="long product"),
        pytest.param("(" * 5000 + "x" + ")" * 5000, "nesting", id="deep"),
        pytest.param("x^" * 5000 + "x", "nesting", id="tall"),
        pytest.param("x+" * 20000 + "x", "too many", id="long"),
    ],
)
def test_refuses_with_the_mend(text, mend):
    with pytest.raises(InputError) as caught:
        parse_formula(text, NAMES)
    assert mend in str(caught.value)


def test_the_mark_stands_under_the_fault():
    with pytest.raises(InputError) as caught:
        parse_formula("r*x + Q*y", NAMES)
    _, formula, mark = str(caught.value).split("\n")
    assert formula[mark.index("^")] == "Q"


def test_a_name_may_be_that_of_a_function():
    names = {"min": x, "exp": y}
    assert parse_formula("min exp*(1 + min)", names) == x * y * (1 + x)
    with pytest.raises(InputError, match="both your name and a function"):
        parse_formula("exp(1 + min)", names)


def test_relations_are_split_and_stay_unevaluated():
    found = parse_relations("0 < 1 ≤ x = x ≠ y", NAMES)
    assert [(each.lhs, each.rel_op, each.rhs) for each in found] == [
        (0, "<", 1),
        (1, "<=", x),
        (x, "==", x),
        (x, "!=", y),
    ]
    with pytest.raises(InputError, match="comparison is missing"):
        parse_relations("x - y", NAMES)


def test_nests_of_minima_and_maxima_keep_their_values():
    random, names = Random(0), {name: sp.Symbol(name) for name in "ab"}

    def draw(depth):
        if not depth or random.random() < 0.25:
            leaf = random.choice("ab0125")
            return leaf, lambda values: values.get(leaf) or int(leaf)
        pick = random.choice((min, max))
        texts, parts = zip(*(draw(depth - 1) for _ in range(random.randint(2, 3))), strict=True)
        return f"{pick.__name__}({', '.join(texts)})", lambda v: pick(part(v) for part in parts)

    first = "max(0, min(1, a), min(b, max(2, a)))", lambda v: max(min(1, v["a"]), min(v["b"], 2))
    for text, value in [first, *(draw(3) for _ in range(40))]:
        formula = parse_formula(text, names)
        for a, b in ((1, -1), (-1, 2), (1, 1)):
            numbers = {names["a"]: sp.S(a), names["b"]: sp.S(b)}
            assert formula.xreplace(numbers) == value({"a": a, "b": b}), text


@pytest.mark.parametrize(
    ("text", "value", "product"),
    [("2e1", 20, "2*e1"), ("2E+3I", 2000 * I, "2*E+3"), ("2e-1I", I / 5, "2*e-1")],
)
def test_a_number_that_may_be_a_product_gets_a_warning(text, value, product):
    names = {name: sp.Symbol(name) for name in ("e", "e1", "E", "I")}
    with pytest.warns(UserWarning) as caught:
        assert parse_formula(text, names) == value
        assert parse_formula("1e-3*I", names) == I / 1000
    assert [str(warning.message).split()[-1] for warning in caught] == [f"{product}."]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("ln(1 + exp(-30)) - ln(1 + exp(-31))", math.exp(-30) - math.exp(-31)),
        ("tanh(ln(1 + exp(-30)) - ln(1 + exp(-31)))", math.exp(-30) - math.exp(-31)),
        ("min(ln(1 - exp(-40)), 0)", -math.exp(-40)),
        ("abs(ln(1 + exp(-30)) - exp(-60))", math.exp(-30)),
    ],
)
def test_a_logarithm_near_one_keeps_its_digits(text, value):
    assert float(parse_formula(text, {}).evalf(2)) == pytest.approx(value, rel=0.01, abs=0)
