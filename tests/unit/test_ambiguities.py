"""Text with two readings earns no verdict, and its near neighbours keep their one reading."""

import warnings

import pytest

from ecoepi import InputError, check, loads
from ecoepi.formats.latex.systems import read_latex

PAPER = """
model.parameters = ["a", "b", "k", "m", "u", "mu", "beta", "eta", "phi", "xi", "a_1", "b_1", "x_b"]
equations = {{ x = "-x", S = "-S", I = "-I", R = "-R" }}
definitions = {{ R0 = "a/b", N = "S + I", SI = "2*S" }}
[[claims]]
id = "c"
kind = "identity"
left = '{}'
right = '{}'
"""

GARBLED_NUMBERS = (
    *("2 × 10−3", "2 × 10-3", "2 × 10 −3", "2 × 10− 3", "2 × 10\u20103", "2*10−3", "2∗10−3"),
    *("2 ∙ 10−3", "2 × 1012", "10−3", "10 - 3", "0·5", "0·025", "1·5 × 10⁻³"),
    *("0.2–0.5", "0.2 - 0.5", "1-5", "1/7-1/14", "2-3 × 10⁻³", "0.5 (3)", "0.5 [12]"),
)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        *((text, "would spell beta") for text in ("bη", "2bη²")),
        *((text, "double exponent") for text in ("a²^3", "a² ** 3", "a² ³")),
        *((text, "with a label") for text in ("x^0", "x⁰", "2S^{0}", "S^(1)", "x^1/2")),
        *((text, "may be a label") for text in ("x^{(2)}", "x^{ (2) }", "x^{(12)}", "x^{[2]}")),
        *((text, "mark on a name") for text in ("x^+ - a", "x^- a")),
        *((text, "subscript") for text in ("a₊ - b", "x^2₁")),
        *((text, "starred") for text in ("x∗ a", "2x∗a", "x ∗ a", "x* a", "x** - a", "N∗a")),
        *((text, "starred") for text in ("β∗ x", "x∗2", "x*\u00a0a", "x*\u2009a", "x** a")),
        *((text, "lost its") for text in ("2.5 × 10−3", "2.5×103", "2*10-3*x", "x - 10−3")),
        *((text, "lost its") for text in ("10−3 x", "a × 10-3", "0·5 x", "x^0·5", "a/2·5")),
        *((text, "another quantity") for text in ("ℛ", "𝓢 a", "ℛ₀ - R0")),
        *((text, "both phi") for text in ("ϕ - φ", "𝜙 - 𝜑")),
    ],
)
def test_plain_text_with_two_readings_opens_with_a_warning_and_gets_no_verdict(text, told):
    with pytest.warns(UserWarning, match=f"line 8, claim 'c', left: .*{told}"):
        paper = loads(PAPER.format(text, "0"))
    result = check(paper)["c"]
    assert result.verdict == "undecided" and "two readings" in result.detail


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (r"\mu bη", "would spell beta"),
        (r"\mu x∗ a", "starred"),
        (r"\mu a²^3", "two exponents"),
        *((text, "a or a_1") for text in (r"\mu a^b_1", r"\mu*a^-b_1")),
        *((text, "or a label") for text in (r"\mu x^{0}", r"\mu a_{1}^0", r"\mu x^b")),
        *((text, "how far ln") for text in (r"\ln{2}k", r"\ln{2}/k", r"\ln{(a)b}k", r"\ln{a+b}")),
        (r"\sin{a}(1 + k)", "how far sin"),
        *((text, "another font") for text in (r"\mathcal{R}", r"\mathbf{x}", r"\varphi - \phi")),
        *((text, "another font") for text in (r"\mathcal{R}_0 - R_0", r"ℛ_0 - R_0\mu", r"\mu ℛ")),
        (r"ϕS - φI\mu", "both phi"),
        *((text, "starred") for text in (r"\mu x*\,a", r"\mu x*~a")),
        *((text, "may be a label") for text in (r"x^{\left(2\right)}", r"x^{\bigl( 2 \bigr)}")),
        *((text, "lost its") for text in (r"2 \times 10-3 x", r"2\,\times\,103", r"0\cdot5 x")),
        *((text, "in brackets") for text in (r"\mu x (2a)", r"\mu x (2.1b)", r"\mu x [3]")),
        (r"\beta mu", r"one name, or m\*u"),
        (r"\beta SI", r"one name, or S\*I"),
        (r"\beta x_i", "unknown name 'x_i'"),
        (r"\beta m_{u}", "unknown name 'm_u'"),
    ],
)
def test_latex_with_two_readings_is_refused(text, told):
    with pytest.raises(InputError, match=told):
        loads(PAPER.format(text, "0"))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("b η + β + ϕ", "b*eta + beta + phi"),
        ("(a²)^3 + a² b³", "a^6 + a^2*b^3"),
        ("x^0.5 + x^10 + x^-a + (x)^0 + 2^0", "sqrt(x) + x^10 + 1/x^a + 2"),
        ("a∗x + x * b + x**2", "a*x + b*x + x^2"),
        ("2.5 × 10⁻³ + 2×100", "200.0025"),
        ("ℛ₀ + 𝑆", "a/b + S"),
        (r"\mathcal{R}_0 + \varphi", "a/b + phi"),
        (r"\mu a^{b_1} + k^b_1 + a^b_{1} + (x)^b", "mu*a^b_1 + k^b_1 + a_1^b + x^b"),
        (r"k\ln{2} + \ln{(a)}k + \ln{a}\ln{b}", "k*ln(2) + k*ln(a) + ln(a)*ln(b)"),
        (r"\exp{-ax} + \sqrt{2}k + \min{a,b}k", "exp(-a*x) + k*sqrt(2) + k*min(a, b)"),
        (r"\beta μ + \mathrm{SI}", "beta*mu + 2*S"),
        (r"\beta*mu", "beta*mu"),
        ("x** 2 + x(2k) + x(1-0.25) + x*(2a)", "x^2 + 2*k*x + 3*x/4 + 2*a*x"),
        ("10-3*x + x/10 - 1 + x^10 - 1 + x^2–1", "7 - 29*x/10 + x^10 + x^2"),
        ("2·10⁻³ + 2·0.5 + 0.5·4 + 2 · 3 + 2·x", "9.002 + 2*x"),
        (r"2\cdot10^{-3} + 2 \times 10^3 + 10 - 3\mu", "2010.002 - 3*mu"),
        (r"\boldsymbol{\beta} + ℛ₀\mu", "beta + mu*a/b"),
    ],
)
def test_text_with_one_reading_gets_it(text, meant):
    claim = loads(PAPER.format(text, meant)).claims[0]
    assert claim.left == claim.right


@pytest.mark.parametrize(
    ("table", "keys", "verdict"),
    [
        ('equations.x = "a∗x∗(1 - x)"\nsets.s.a = 2', "", "holds"),
        ('equations.x = "a - x^0*x"\nsets.s.a = 2', "", "undecided"),
        ('equations.x = "a - g"\ndefinitions.g = "x^0*x"\nsets.s.a = 2', "", "undecided"),
        (
            'equations.x = "g"\ndefinitions = { f = "x* (1-x)", g = "a*f" }\nsets.s.a = 2',
            "",
            "holds",
        ),
        (
            'equations.x = "a - x"\ndefinitions.f = "x* a"\nsets.s.a = 2',
            'when = "f > 0"',
            "undecided",
        ),
        *(
            (f'equations.x = "a - x {number}"\nsets.s.a = 2', "", "undecided")
            for number in ("(2a)", "(2.1a)", "(2-1)", "[3]", "[3-5]")
        ),
        *(
            (f'equations.x = "a - x"\nsets.s.a = "{value}"', "", "undecided")
            for value in GARBLED_NUMBERS
        ),
        *(
            (f'equations.x = "a - x"\nsets.s.a = "{value}"', "", "holds")
            for value in ("1 - 0.3", "1-0.3", "1 - 1e-9", "0.5 - 0.2", "1/(70×365)", "2.5E−3")
        ),
        ('equations.x = "1 - x"', 'when = """x*\\n(1 + x) > 0"""', "undecided"),
        ('equations."𝒮" = "ℛ₀ - 𝒮"\nsets.s."ℛ₀" = 2', 'when = "ℛ₀ > 1"', "holds"),
        ('equations.S = "1 - 𝒮"', r"starts = '\mathcal{S} > 0'", "holds"),
        ('equations.x = "R0 - x"\nsets.s.R0 = 2', r"when = '\mathcal{R}_0 < 1'", "holds"),
        ('equations.x = "R₀ - x"\nsets.s.R0 = 2', 'when = "ℛ₀ < 1"', "undecided"),
        ('equations.x = "ℬ - x"\nsets.s.B = 2', 'when = "B < 1"', "undecided"),
        ('equations.R = "1"', 'starts = "ℛ < 1"', "undecided"),
        ('equations = { x = "φ - x", y = "ϕ - y" }\nsets.s.phi = 2', "", "undecided"),
        ('equations.x = "a - x"\nsets.s.a = 2', 'when = "a < 2 × 10−3"', "undecided"),
    ],
)
def test_a_doubt_reaches_each_claim_that_rests_on_it(table, keys, verdict):
    with warnings.catch_warnings(record=True, action="always") as caught:
        paper = loads(f'{table}\n[[claims]]\nid = "c"\nkind = "positive"\n{keys}')
    assert (check(paper)["c"].verdict, len(caught)) == (verdict, verdict == "undecided")


@pytest.mark.parametrize(
    "keys",
    [
        'start.x = "0.25 (2)"\ntolerance = 0.01',
        'start.x = 0.25\ntolerance = "10−3"',
    ],
)
def test_a_doubt_about_a_number_in_a_claim_reaches_it(keys):
    claim = f'id = "c"\nkind = "trajectory"\nset = "s"\ntime = 1\nvalues.x = 0.475\n{keys}'
    with pytest.warns(UserWarning):
        paper = loads(f'equations.x = "r*x*(1 - x)"\nsets.s.r = 1\n[[claims]]\n{claim}')
    assert "two readings" in check(paper)["c"].detail


@pytest.mark.parametrize("name", ["theta", "eta", "beta_1"])
def test_a_declared_greek_name_is_no_product_of_its_letters(name):
    header = f'model.parameters = ["a", "a_1", "b", "e", "h", "{name}"]\nequations.x = '
    assert (
        loads(rf"{header}'\frac{{x}}{{e {name}}}'").model == loads(f"{header}'x/(e*{name})'").model
    )


@pytest.mark.parametrize(
    ("rate", "told"),
    [
        *((rate, "two shapes") for rate in ("ϕx - φ", "ϵx - ε", "𝜃x - 𝜗", r"ϕx - \varphi")),
        *((rate, "two shapes") for rate in ("k_ϕ x - k_φ", r"εx, \quad \epsilon = a + b")),
        *((rate, "in brackets") for rate in ("a - dx (2a)", "a - dx (3)", "a - dx [3]")),
        *((rate, "lost its") for rate in ("0·5x", r"1\cdot5x", r"2\times 10-3 x")),
    ],
)
def test_a_manuscript_with_two_readings_is_refused(rate, told):
    with pytest.raises(InputError, match=told):
        read_latex(rf"\[ \dot x = {rate} \]")


def test_a_manuscript_gives_no_garbled_value_and_one_name_for_one_shape():
    draft = read_latex(
        r"\[ \dot x = φ - \varphi x + abcdx \] Take $a = 1·5$, $b = 0.2--0.5$, $c = 0.5 [12]$"
        r" and $d = 2\cdot 10^{-3}$."
    )
    assert (draft.parameters, draft.values) == (["phi", *"abcd"], {"d": "2*10^(-3)"})
