"""Seeded fuzzing: any spelling keeps its value, and any damage is at worst an InputError."""

import random
import re
from fractions import Fraction

import pytest
import sympy as sp

from ecoepi import InputError, load, loads
from ecoepi.formats.formulas import parse_formula

VALUES = {"beta": Fraction(3, 7), "p1": Fraction(5, 2), "S": Fraction(11), "lambda": Fraction(2, 9)}
SPELLINGS = {"beta": "β", "p1": "p₁", "S": "𝑆", "lambda": "λ"}
NAMES = {name: sp.Symbol(name) for name in VALUES}
SUM, PRODUCT, POWER, ATOM = range(4)


def typed(rng, depth):
    """A random formula with no more brackets than it needs: text, exact value and binding."""

    def operand(binding):
        text, value, own = typed(rng, depth - 1)
        if own < binding:
            text = rng.choice(["({})", "[{}]", "{{ {} }}"]).format(text)
        return text, value

    operation = rng.choice("+-*/^ n") if depth else ""
    if not operation:
        if rng.random() < 0.3:
            number = rng.choice(["2", "0.25", "1e-2", "3.5E+1"])
            return number, Fraction(number), ATOM
        name = rng.choice(list(VALUES))
        return rng.choice([name, SPELLINGS[name]]), VALUES[name], ATOM
    if operation == "n":
        text, value = operand(PRODUCT)
        return f"-{text}", -value, SUM
    if operation == "^":
        text, value = operand(ATOM)
        suffix, exponent = rng.choice([("^2", 2), ("**3", 3), ("²", 2), ("^-1", -1), ("⁻²", -2)])
        return text + suffix, value**exponent, POWER
    if operation in "+-":
        (a, u), (b, v) = operand(SUM), operand(PRODUCT)
        if operation == "+":
            return f"{a} + {b}", u + v, SUM
        return f"{a}{rng.choice('-−–')}{b}", u - v, SUM
    (a, u), (b, v) = operand(POWER if operation == " " else PRODUCT), operand(POWER)
    if operation == "/":
        return f"{a}/{b}", u / v, PRODUCT
    sign = " " if operation == " " and not b[0].isdigit() else rng.choice("*·×")
    return f"{a}{sign}{b}", u * v, PRODUCT


@pytest.mark.parametrize("seed", range(4))
def test_a_formula_has_the_value_that_plain_fractions_give(seed):
    rng, compared = random.Random(seed), 0
    point = {NAMES[name]: sp.Rational(value) for name, value in VALUES.items()}
    while compared < 150:
        try:
            text, value, _ = typed(rng, rng.randint(1, 4))
        except ZeroDivisionError:
            continue
        assert parse_formula(text, NAMES).xreplace(point) == sp.Rational(value), text
        compared += 1


def outcomes(read, inputs):
    """Which of "read" and "refused" occur. Any other exception fails the test."""
    seen = set()
    for each in inputs:
        try:
            read(each)
            seen.add("read")
        except InputError:
            seen.add("refused")
        except Exception as error:
            pytest.fail(f"{error!r} from {each!r}")
    return seen


def hostile(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(["0", "1", "-1", "9", "99", "0.5", "1e300", "1e-900", "S", "beta"])
    shapes = "exp(@) log(@) sqrt(@) abs(@) min(@,~@) max(@,~@) ddt(@) (@)^(@) (@)/(@) @-@ (@)*(@)"
    shapes += " sin(@) cos(pi*(@)) tanh(@)"
    shape = rng.choice(shapes.split()).replace("~", " ")
    return re.sub("@", lambda _: hostile(rng, depth - 1), shape)


@pytest.mark.parametrize("seed", range(3))
def test_extreme_and_garbled_formulas(seed):
    rng = random.Random(seed)
    pieces = [*"()[]+-*/^,.<=' 019eS²β½\0\\", "**", "exp", "min", "diff", "1e9", "\ud800"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 8))) for _ in range(1500)]
    texts += [hostile(rng, 4) for _ in range(200)]
    assert outcomes(lambda text: parse_formula(text, NAMES), texts) == {"read", "refused"}


FILE = """\
format = 1
paper = { title = "A model", year = 2020 }
meanings = { x = "prey" }
definitions = { g = "r x (1 - x)" }
equations = { x = "g - x y", y = "y (x - μ)" }
points.E = { x = "mu", y = "r (1 - x)" }
sets.a = { r = 1, μ = 0.5 }
model = { parameters = ["r"], infected = ["y"], assume = ["mu < 1"], our_sets = ["a"] }
claims = [
{ id = "a", kind = "jacobian", point = "E", matrix = [["?", "-x"], ["y", 0]], ours = true },
{ id = "b", kind = "trajectory", set = "a", start = [{ x = 1, y = 1 }], time = [0, 1], statement = "x > 0" },
{ id = "c", kind = "lyapunov", point = "interior", function = "c x", weights = ["c"], corrects = "a" },
{ id = "d", kind = "hopf", set = "a", vary = "r", value = 1, tolerance = 0.1, supports = "e" },
{ id = "e", kind = "argument", steps = ["d"], free = ["k"], when = "k > 1" },
]
"""  # noqa: E501
WRONG = ["[]", "{}", "[[]]", "[{}]", "true", "-1", "inf", '""', '"x"', "2020-01-01", "{ x = [] }"]


def test_every_value_replaced_by_one_of_another_type():
    values = re.finditer(r'(?=[=,\[] ?("[^"]*"|[\d.]+|\[[^][]*\]|\{[^{}]*\}))', FILE)
    spans = [value.span(1) for value in values]
    texts = [FILE[:start] + wrong + FILE[end:] for start, end in spans for wrong in WRONG]
    assert len(loads(FILE).claims) == 5
    assert outcomes(loads, texts) == {"read", "refused"}


def test_damaged_bytes(tmp_path):
    rng, path = random.Random(0), tmp_path / "paper.toml"

    def damaged():
        raw = bytearray(FILE.encode(rng.choice(["utf-8", "utf-8", "utf-8", "utf-16"])))
        start = rng.randrange(len(raw))
        raw[start : start + rng.choice([0, 1, 2, 9, 999])] = rng.randbytes(rng.randint(0, 2))
        return raw

    def read(raw):
        path.unlink(missing_ok=True)  # Overwriting makes some file systems flush.
        path.write_bytes(raw)
        load(path)

    assert outcomes(read, (damaged() for _ in range(800))) == {"read", "refused"}
