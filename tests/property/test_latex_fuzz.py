"""Seeded fuzzing of the readers: printing and reading back changes nothing, and damage is told."""

import random
import re
from pathlib import Path

import pytest
import sympy as sp
from loaded_papers import book_paper

import ecoepi
from ecoepi.display.notation import tex_name, typeset
from ecoepi.formats.files import book_papers
from ecoepi.formats.importing import imported
from ecoepi.formats.latex.systems import read_latex

MANUSCRIPTS = sorted((Path(__file__).parents[1] / "unit" / "manuscripts").iterdir())
VARIABLES = sp.symbols("S I_h x_1")
PARAMETERS = sp.symbols("beta Lambda mu_h d K alpha_12")
PRINTERS = {
    "sympy": lambda f: sp.latex(f, ln_notation=True),
    "dotted": lambda f: sp.latex(
        f, mul_symbol="dot", fold_short_frac=True, fold_func_brackets=False
    ),
    "ours": lambda f: typeset(f).tex,
}
LEFT_SIDES = [r"\frac{d@}{dt}", r"\dot{@}", "@'(t)", r"\dfrac{\mathrm{d}}{\mathrm{d}t}@(t)"]


def read_back(model_rates, printer, rng):
    rows = (
        f"{rng.choice(LEFT_SIDES).replace('@', tex_name(x.name))} &= {printer(rate)}"
        for x, rate in model_rates
    )
    draft = read_latex("\\begin{align}\n" + ",\\\\\n".join(rows) + "\n\\end{align}")
    return ecoepi.loads(draft.toml()).model


def random_formula(rng, depth):
    if not depth:
        return rng.choice(
            [*VARIABLES, *PARAMETERS, sp.Rational(rng.randint(1, 30), rng.randint(1, 20))]
        )
    a, b = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    exponent = rng.choice([2, 3, -1, sp.Rational(3, 2), PARAMETERS[3]])
    shapes = [
        *[lambda: a + b] * 2,
        *[lambda: a * b] * 2,
        lambda: a / b,
        lambda: a - 2 * b * VARIABLES[0],
        lambda: (a + b) ** exponent,
        lambda: sp.exp(-a * VARIABLES[1]),
        lambda: sp.log(1 + a**2) * b,
        lambda: sp.sqrt(a),
        lambda: a * sp.cos(b),
    ]
    return rng.choice(shapes)()


@pytest.mark.parametrize("printer", PRINTERS)
def test_a_random_model_printed_and_read_back_is_the_same(printer):
    rng = random.Random(printer)
    point = {each: sp.Float(rng.uniform(0.5, 1.5), 30) for each in VARIABLES + PARAMETERS}
    for _ in range(40):
        rates = [random_formula(rng, 3) for _ in VARIABLES]
        back = read_back(zip(VARIABLES, rates, strict=True), PRINTERS[printer], rng)
        assert back.variables == VARIABLES
        for found, rate in zip(back.field, rates, strict=True):
            assert complex(found.xreplace(point)) == pytest.approx(complex(rate.xreplace(point)))


@pytest.mark.parametrize("name", book_papers())
def test_the_models_of_the_book_come_back(name):
    model = book_paper(name).model
    back = read_back(
        zip(model.variables, model.field, strict=True), PRINTERS["ours"], random.Random(0)
    )
    ours = {tex_name(each.name): each for each in model.variables + model.parameters}
    renamed = {each: ours[tex_name(each.name)] for each in back.variables + back.parameters}
    for found, rate in zip(back.field, model.field, strict=True):
        assert sp.cancel(found.xreplace(renamed) - rate) == 0


def damaged(rng, text, pattern):
    pieces = re.findall(pattern, text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(pieces))
        pieces[start : start + rng.choice([0, 1, 1, 3])] = rng.choices(pieces, k=rng.randint(0, 2))
    return "".join(pieces) or text


def outcomes(path, texts):
    """Which of "read" and "refused" occur. Any other exception fails the test."""
    seen = set()
    for text in texts:
        path.unlink(missing_ok=True)  # Overwriting makes some file systems flush.
        path.write_text(text, encoding="utf-8")
        try:
            imported(path)
            seen.add("read")
        except ecoepi.InputError:
            seen.add("refused")
        except Exception as error:
            pytest.fail(f"{error!r} from {text}")
    return seen


def test_damaged_manuscripts(tmp_path):
    rng, sources = random.Random(0), [each.read_text(encoding="utf-8") for each in MANUSCRIPTS]
    texts = (damaged(rng, rng.choice(sources), r"\\[a-zA-Z]+|.") for _ in range(400))
    assert outcomes(tmp_path / "in.tex", texts) == {"read", "refused"}


def test_damaged_sbml(tmp_path):
    rng, path = random.Random(0), tmp_path / "in.xml"
    ecoepi.export(ecoepi.loads('equations.x = "k*t/(1 + x^2) - exp(x)"\nsets.a.k = 2').model, path)
    source = path.read_text(encoding="utf-8")
    texts = (
        damaged(rng, source, r'<(?:ci|cn)\b.*?</c.>|<\w+ />|\w+="[^"]*"|\s+|[^\s<]+|.')
        for _ in range(150)
    )
    assert outcomes(path, texts) == {"read", "refused"}
