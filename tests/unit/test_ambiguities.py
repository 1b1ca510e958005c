"""Text with two readings earns no verdict, and its near neighbours keep their one reading."""

import warnings

import pytest

from ecoepi import InputError, check, loads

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

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        *((text, "would spell beta") for text in ("bη", "2bη²")),
        *((text, "double exponent") for text in ("a²^3", "a² ** 3", "a² ³")),
        *((text, "with a label") for text in ("x^0", "x⁰", "2S^{0}", "S^(1)", "x^1/2")),
        ("x^{(2)}", "may be a label"),
        *((text, "mark on a name") for text in ("x^+ - a", "x^- a")),
        *((text, "subscript") for text in ("a₊ - b", "x^2₁")),
        *((text, "starred") for text in ("x∗ a", "2x∗a", "x ∗ a", "x* a", "x** - a", "N∗a")),
        *((text, "starred") for text in ("β∗ x", "x∗2")),
        *((text, "lost its") for text in ("2.5 × 10−3", "2.5×103")),
        *((text, "another quantity") for text in ("ℛ", "𝓢 a", "ℛ₀ - R0")),
        ("ϕ - φ", "both phi"),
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
        *((text, "another font") for text in (r"\mathcal{R}", r"\mathbf{k}", r"\varphi - \phi")),
        (r"\mathcal{R}_0 - R_0", "another font"),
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
        ('equations.x = "a - x"\nsets.s.a = "2 × 10−3"', "", "undecided"),
        ('equations.x = "a - x"\nsets.s.a = 2', 'when = "a < 2 × 10−3"', "undecided"),
    ],
)
def test_a_doubt_reaches_each_claim_that_rests_on_it(table, keys, verdict):
    with warnings.catch_warnings(record=True, action="always") as caught:
        paper = loads(f'{table}\n[[claims]]\nid = "c"\nkind = "positive"\n{keys}')
    assert (check(paper)["c"].verdict, len(caught)) == (verdict, verdict == "undecided")
