"""A typeset formula, read back, is the formula that was given."""

import random
import re

import pytest
import sympy as sp
from latex2mathml.converter import convert
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

from ecoepi.display.notation import typeset

NAMES = sp.symbols("a b k x y")
NUMBERS = [sp.Rational(text) for text in ("2", "-3", "1/2", "-7/3", "0.25", "0.01", "12", "1e-9")]


def random_formula(chance, depth):
    if depth == 0:
        return chance.choice(NAMES if chance.random() < 0.75 else NUMBERS)
    left, right, third = (random_formula(chance, depth - 1) for _ in range(3))
    power = chance.choice([2, 3, -1, -2])
    return chance.choice(
        [left + right - third, left - right, -left * right, left * right / third, left**power]
    )


def read_back(tex):
    tex = re.sub(r"\\(left|right|big|Big)|\{\}", "", tex)
    tex = re.sub(r"\\(cdot|times)", "*", tex)
    while "{" in tex:
        tex, fractions = re.subn(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", tex)
        tex, powers = re.subn(r"\^\{([^{}]*)\}", r"**(\1)", tex)
        assert fractions or powers, tex
    tex = re.sub(r"\d+\.\d+", lambda number: f"({sp.Rational(number[0])})", tex)
    return parse_expr(tex, transformations=(*standard_transformations, implicit_multiplication))


@pytest.mark.parametrize("seed", range(4))
def test_latex_and_plain_text_keep_the_value(seed):
    chance = random.Random(seed)
    point = dict(
        zip(NAMES, map(sp.Rational, ("13/7", "5/11", "17/3", "19/23", "29/5")), strict=True)
    )
    compared = 0
    for _ in range(30):
        formula = random_formula(chance, chance.choice([2, 3, 4]))
        if not (value := formula.xreplace(point)).is_Rational:
            continue
        shown = typeset(formula, variables=NAMES[3:])
        assert read_back(shown.tex).xreplace(point) == value, shown.tex
        assert sp.sympify(shown.plain).xreplace(point) == value
        for piece in shown.pieces:
            assert piece.count(r"\left") == piece.count(r"\right")
            assert "\\" not in convert(piece)
        compared += 1
    assert compared > 20


def test_a_wide_fraction_can_break_and_keeps_its_value():
    a, b, k, x, y = NAMES
    formula = y - 3 * a * sp.expand((a + b + x) ** 4) / (k * (1 + x))
    shown = typeset(formula)
    assert len(shown.pieces) > 3
    assert sp.cancel(read_back(shown.tex) - formula) == 0
