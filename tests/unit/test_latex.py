"""LaTeX in manuscripts and in paper files, against the same models typed in plain text."""

from pathlib import Path

import pytest
import sympy as sp

from ecoepi import InputError, load, loads
from ecoepi.cli import main
from ecoepi.formats.formulas import parse_formula
from ecoepi.formats.latex.systems import read_latex

MANUSCRIPTS = Path(__file__).with_name("manuscripts")
# For each manuscript, its parameters and its equations.
MEANT = {
    "align": "Lambda beta mu nu; S: Lambda - beta S I - mu S; I: beta S I - (mu + nu) I",
    "annotated": "r k_plus phi varphi D; Sp: r Sp - k_plus Sp P exp(-phi P);"
    " P: varphi Sp - D P^1.5",
    "array": "A d beta alpha epsilon; S: A - d S - beta S I/(1 + alpha I^2);"
    " I: beta S I/(1 + alpha I^2) - (d + epsilon) I",
    "bare": "c s; x: x - x^2 - y x^0.5; y: y (c x^(1/3) - abs(s - y))",
    "cases": "Pi_h mu_h gamma_prime beta_hv_bar mu_vec b;"
    " S_h: Pi_h - b I_v S_h/(S_h + I_h_a) - mu_h S_h;"
    " I_h_a: b I_v S_h/(S_h + I_h_a) - (mu_h + gamma_prime) I_h_a;"
    " I_v: beta_hv_bar (1 - I_v) I_h_a/(S_h + I_h_a) - mu_vec I_v",
    "document": "pi beta mu c; S: pi - beta S I/(S + I) - mu S + c I/(1 + I);"
    " I: beta S I/(S + I) - mu I - c I/(1 + I)",
    "eqnarray": "r K lambda a_1 b_1 d a_2 b_2 m e;"
    " x: r x (1 - (x + y)/K) - lambda x y - a_1 x z/(1 + b_1 x);"
    " y: lambda x y - d y - a_2 y z/(1 + b_2 y); z: z (e a_1 x/(1 + b_1 x) - m + y^2/2)",
    "functions": "a epsilon K; x: x (1 - x/K) - y (1 - exp(-a x));"
    " y: epsilon y (exp(-a (y + 1)) - exp(-a x))",
    "seasonal": "mu gamma beta_0 beta_1; S: mu - beta_0 (1 + beta_1 cos(2 pi t)) S I - mu S;"
    " I: beta_0 (1 + beta_1 cos(2 pi t)) S I - gamma I ln(1/I)",
    "unicode": "Lambda beta mu_1 h; S: Lambda - beta S I - mu_1 S; I: beta S I - min(I, h)",
    "wiki": "a delta; u: a u/(1 + v) - u^2; v: u v/(1 + u) - delta v",
    "word_processor": "r_1 k alpha_12 d_2 c; x_1: r_1 x_1 (1 - x_1/k) - alpha_12 x_1 x_2;"
    " x_2: c x_1^2 x_2 - d_2 x_2",
}


@pytest.fixture
def new(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def new(source, *options, status=0):
        if not isinstance(source, Path):
            Path("in.tex").write_bytes(source if isinstance(source, bytes) else source.encode())
            source = "in.tex"
        assert main(["new", "mine", "--from", str(source), *options]) == status
        return capsys.readouterr()

    return new


@pytest.mark.parametrize("name", sorted(path.stem for path in MANUSCRIPTS.iterdir()))
def test_a_manuscript_gives_the_model_that_it_prints(new, name):
    printed = new(MANUSCRIPTS / f"{name}.tex").out
    model = load("mine.toml").model
    parameters, *equations = (part.split(":") for part in MEANT[name].split(";"))
    assert {each.name for each in model.parameters} == set(parameters[0].split())
    assert model.names == tuple(variable.strip() for variable, _ in equations)
    names = {each.name: each for each in (*model.variables, *model.parameters, sp.Symbol("t"))}
    for rate, (variable, meant) in zip(model.field, equations, strict=True):
        assert sp.cancel(rate - parse_formula(meant, names)) == 0
        assert f"d{variable.strip()}/dt = " in printed


def test_values_are_taken_only_where_the_text_has_one(new):
    printed = new(MANUSCRIPTS / "document.tex").out
    values = {each.name: value for each, value in load("mine.toml").model.values.items()}
    assert values == {"mu": sp.Rational(1, 50), "c": sp.Rational(1, 3)}
    assert "beta has several values" in printed and "N is defined as in line 13" in printed
    assert read_latex((MANUSCRIPTS / "array.tex").read_text()).start == {"S": "10", "I": "0.5"}


@pytest.mark.parametrize("number", [r"\eqno(2.1)", r"\eqno (3a)", r"\leqno(1)", r"\eqno{(4)}"])
def test_an_equation_number_is_no_factor(number):
    draft = read_latex(rf"$$ \dot x = a - bx {number} $$")
    assert draft.equations == {"x": "a - b*x"} and not draft.notes


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [
        ("Meaning & Value", "0.5", "0.5"),
        (r"Meaning & \textbf{Baseline value}", r"$4\times 10^{-5}$", "4*10^(-5)"),
        ("Meaning & Values", "1/5", "1/5"),
        ("Meaning & Value", "0.1--0.5", None),
        ("Meaning & Value", "2 weeks", None),
        ("Meaning & Range", "0.5", None),
        ("Value & Value", "0.5", None),
        ("Sensitivity index & Value", "0.5", None),
    ],
)
def test_a_plain_number_under_the_heading_value_is_taken(heading, cell, value):
    draft = read_latex(
        rf"\[ \dot x = -\mu x \] \begin{{tabular}}{{lll}} \hline Name & {heading} \\ \hline"
        rf" $\mu$ & death rate & {cell} \\ \hline \end{{tabular}}"
    )
    assert draft.values.get("mu") == value


@pytest.mark.parametrize(
    ("prose", "defined"),
    [
        (r"where $k=\mu+\gamma$.", {"k": "mu + gamma"}),
        (r"The total is $k = x + c$.", {"k": "x + c"}),
        (r"Let $k(t) = x + c$. Then $k(t) = e^{-t}$.", {"k": "x + c"}),
        (r"There is a fold if $k=\mu+\gamma$.", {}),
        (r"At equilibrium, $k = \mu x$.", {}),
        (r"with $k = 0.5\,\mathrm{day}^{-1}$", {}),
        (r"\section{Limits} Let $k=\mu+\gamma$.", {}),
    ],
)
def test_a_definition_is_told_from_a_condition(prose, defined):
    draft = read_latex(rf"\[ \dot x = \mu - kx \] {prose}")
    assert draft.definitions == defined
    assert defined or "Not used" in draft.notes[-1]


@pytest.mark.parametrize(
    ("tex", "rate"),
    [
        (r"$$\dot x = a$$ $$\qquad - bx$$", "a - b*x"),
        (r"\[\dot x = a, \\ - bx\]", "a - b*x"),
        (r"\[\dot x = a - \\ & bx\]", "a - b*x"),
        (r"\[\dot x = a \quad\text{(birth)} \\ &- bx\]", "a - b*x"),
        (r"\[-\frac{dx}{dt} = ax\]", "a*x/(-1)"),
        (r"\[\epsilon\dot{x}(t) = a{+}x\]", "(a + x)/epsilon"),
        (r"\[\overset{\cdot}{x} = {a+b} - {x}_{0}^2\]", "a + b - x_0^2"),
        (r"\[\dot x = x^2y_1z - \sin^2(x) + \log_{2}x\]", "x^2*y_1*z - sin(x)^2 + (log(x)/ln(2))"),
        (r"\[\dot x = a/b \cdot c - exp(-x)\]", "a/b*c - exp(-x)"),
        (r"\[\dot x = e\,\mathrm{e}^{-x} + \cos(\omega(t-a))\]", "e*exp(-x) + cos(omega*(t - a))"),
        (r"\[\dot x = a \\ - bx \equiv F \quad \dots (1)\]", "a - b*x"),
        (r"\[\dot x = ak^* \\ x(0) = 1 \quad \mbox{prey}\]", "a*k_star"),
        (r"\[\dot x = (x)^1 - (a)^0\]", "(x)^1 - (a)^0"),
        (r"Consider $x' = x(1-x)^2$.", "x*(1 - x)^2"),
    ],
)
def test_reads(tex, rate):
    assert read_latex(tex).equations == {"x": rate}


@pytest.mark.parametrize(
    ("tex", "told"),
    [
        (r"\dot x = a/bx", "ambiguous: a/bc"),
        (r"\dot x = 1/2x", "ambiguous: a/bc"),
        (r"\dot x = x(t-\tau)", r"x(t-\tau) looks like a delay"),
        (r"\dot x = x\left(t - 1\right)", "delay"),
        (r"\dot x = \beta(t)x", "beta(t) is ambiguous"),
        (r"\dot x = f(x)", "f(x) is ambiguous"),
        (r"\dot x = h(x,a)", "h(x,a) is ambiguous"),
        (r"\dot x = f(x/a)", "f(x/a) is ambiguous"),
        (r"\dot x = ex - e^{-x}", "e is ambiguous"),
        (r"\dot x = \pi - \cos(2\pi t)", "pi is ambiguous"),
        (r"\dot x = a_12x", "12 is ambiguous"),
        (r"\dot x = x^23", "23 is ambiguous"),
        (r"\dot x = a1x", "1 after a is ambiguous"),
        (r"\dot x = 1e-3x", "ambiguous"),
        (r"\dot x = 0,5x", "comma"),
        (r"\dot x = 2\frac{1}{2}x", "before a fraction"),
        (r"\dot x = \ln xy", "how far ln reaches"),
        (r"\dot x = c{a+x}", "braces do not print"),
        (r"\dot x = c-{a+x}", "braces do not print"),
        (r"\dot x = a - \\ - x", "ambiguous"),
        (r"\dot x = a \\ x", "no sign between"),
        (r"\dot x = a^{(1)}", "a power of a, or a label"),
        (r"\dot x = \mathcal{R} - Rx", "R is ambiguous"),
        (r"\dot x = ℛ - Rx", "R is ambiguous"),
        (r"\dot x = x^0 - x", "a power of x, or a label"),
        (r"\dot y^a = a - x^a \\ \dot x = x", "x^a is ambiguous"),
        (r"\dot x = \ln{2}x", "how far ln reaches"),
        (r"\dot x = r - \mathrm{rx} - x", "rx is ambiguous"),
        (r"\dot x = a \pm x", r"\pm"),
        (r"\dot x = \mystery x", r"\mystery cannot be read"),
        (r"\dot x = \operatorname{sgn}(x-1)", r"\sgn cannot be read"),
        (r"\dot x = \sum_i a_i", "every term"),
        (r"\dot x = \int_0^t x", "integral"),
        (r"\dot x = \begin{cases} a & x<1 \\ b & x>1 \end{cases}", "in cases"),
        (r"\dot x = a \text{ if } x<1", "in cases"),
        (r"\dot x = (a - x", "not closed"),
        (r"\dot x = \frac{a}{x", "never closed"),
        (r"\dot x = a - \dot y \\ \dot y = x", "derivative"),
        (r"x' = a - y' \\ y' = x", "derivative"),
        (r"\dot x = a - \frac{dy}{dt} \\ \dot y = x", "derivative"),
        (r"\dot x = y \\ \ddot y = x", "not a first derivative"),
        (r"\dot x = y \\ y'' = x", "not a first derivative"),
        (r"\dot x = y \\ \frac{d^2y}{dt^2} = x", "not a first derivative"),
        (r"\dot x = y \\ {}^CD_t^\alpha y = x", "not a first derivative"),
        (r"\dot x = y \\ \frac{dy}{dt} + y = x", "not a first derivative"),
        (r"\dot x = y \\ y' + y = x", "not a first derivative"),
        (r"\dot x = y \\ \dot x + \dot y = x", "not a first derivative"),
        (r"\dot x = y \\ \frac{dy}{dz} = x", "not a first derivative"),
        (r"\dot x = y \\ dy = -y\,dt + y\,dB", "not a first derivative"),
        (r"\dot x = -ax_\tau", "x_tau is ambiguous"),
        (r"\frac{dIL}{dt} = a", r"\mathrm{IL}"),
        (r"\frac{\partial u}{\partial t} = d\Delta u", "PDE"),
        (r"\dot x_i = a_i x_i, \quad i=1,\dots,n", "family"),
        (r"\dot x = a \\ \dot x = b", "second equation"),
        (r"\dot x = k, \quad k = mx, \quad m = kx", "circle"),
        (r"\dot x = k, \quad k = ax, \quad k = bx", "k is ambiguous"),
        (r"\dot x = f(a), \quad f(u) = g(2u), \quad g(v) = f(2v)", "nesting"),
        (r"x = 1", "no differential equation"),
        (r"\def\a{\a\a} \dot x = \a", "without end"),
        pytest.param(r"\dot x = " + "(" * 500 + "x" + ")" * 500, "nesting", id="deep"),
        pytest.param(r"\dot x = " + r"\sqrt{" * 500 + "x" + "}" * 500, "nesting", id="roots"),
        pytest.param(r"\dot x = " + "x+" * 20_000 + "x", "too many", id="long"),
        pytest.param("%" * 1_000_001, "larger than", id="large"),
    ],
)
def test_refuses_by_name_and_writes_nothing(new, tex, told):
    assert told in new(rf"\begin{{align}}{tex}\end{{align}}", status=2).err
    assert not Path("mine.toml").exists()


def test_of_several_systems_the_user_chooses(new):
    text = "\\[ \\dot X = rX \\]\nScaled,\n\\[ \\dot u = u \\\\\n \\dot v = -v \\]"
    assert "--lines 1-1  X\n    --lines 3-4  u, v" in new(text, status=2).err
    new(text, "--lines", "3-4")
    assert load("mine.toml").model.names == ("u", "v")


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_a_manuscript_in_another_encoding(new, encoding):
    text = "\\usepackage[cp1251]{inputenc}\r\nМодель % note\r\\[ \\dot x = -x \\]"
    assert "dx/dt = -x" in new(text.encode(encoding)).out


def test_an_equation_that_is_left_out_is_mentioned():
    draft = read_latex(r"\[ \dot x = y - x \] and later $\dot y = -y$")
    assert (draft.parameters, draft.notes) == (["y"], ["The equation of y in line 1 was left out."])


def test_nothing_is_overwritten(new):
    Path("mine.toml").write_text("mine")
    assert "exists" in new(r"\dot x = x", status=2).err
    assert Path("mine.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (b"# prey\ndx/dt=a*x\npar a=1\ninit x=1\ndone\n", "XPPAUT"),
        (b"model lv\n  J0: x -> y; k*x\nend", "Antimony"),
        (b"function d = f(t, y)\n d = -y;", "MATLAB"),
        (b"sir <- function(t, y, p) {", "R code"),
        (b"d/dt(S) = -b*S", "Berkeley Madonna"),
        (b'<?xml version="1.0"?>\n<model xmlns="http://www.cellml.org/cellml/1.0#"/>', "CellML"),
        (b"%PDF-1.5\n\xff", "a PDF"),
        (b"PK\x03\x04\x00", "Word"),
        (b'```toml\n[equations]\nx = "x"\n```', "Markdown code fence"),
        (b"Here it is:\n```latex\n\\dot x = x\n```", "line 2 is a Markdown code fence"),
    ],
)
def test_other_formats_are_named(new, text, told):
    assert told in new(text, status=2).err
    with pytest.raises(InputError, match=told):
        load("in.tex")


def test_latex_given_as_a_paper_file_is_sent_to_new():
    with pytest.raises(InputError, match="this is LaTeX.*--from"):
        load(MANUSCRIPTS / "align.tex")


PAPER = """
[model]
parameters = ["a", "e", "u", "mu", "nu", "tau", "beta", "beta1", "rho_h", "theta", "epsilon"]
[equations]
S = 0
I = 0
x = @
"""


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''", "“"])
@pytest.mark.parametrize(
    ("tex", "meant"),
    [
        (r"beta*S*I - (mu + \nu)*I", "beta*S*I - (mu + nu)*I"),
        (r"x*(1 - x) - \tau x", "x*(1 - x) - tau*x"),
        (r"$\beta SI - \frac{\rho_h S(t)}{1 + \theta x^2}$", "beta*S*I - rho_h*S/(1 + theta*x^2)"),
        (r"\beta_1 \times \left( 1e-3 + \varepsilon \right)", "beta1*(0.001 + epsilon)"),
        ("beta_{1}*x", "beta1*x"),
        (r"\tfrac12 e^2 + \mathrm{e}^{-x} + sqrt(\mu)*x^-1", "e^2/2 + exp(-x) + sqrt(mu)/x"),
    ],
)
def test_pasted_latex_is_read_as_meant(quote, tex, meant):
    typed = f"{quote}{tex}{quote.replace('“', '”')}"
    assert loads(PAPER.replace("@", typed)).model == loads(PAPER.replace("@", f'"{meant}"')).model


def test_escapes_that_are_not_latex_keep_their_meaning():
    typed = r'"a +\te*x +\ne*\u03b2 -\r\nmu"'
    meant = '"a + e*x + e*beta - mu"'
    assert loads(PAPER.replace("@", typed)).model == loads(PAPER.replace("@", meant)).model


def test_latex_in_names_numbers_relations_and_prose():
    paper = loads(r"""
        model = { parameters = ["\nu"], assume = "0 < \nu \le \beta_{h} \ne 2" }
        equations.x = "\nu - beta_h*x"
        sets.a."\beta_h" = "2.5 \times 10^{-1}"
        paper.title = "The rates \beta, \tau and \alpha"
    """)
    nu, beta = paper.model.parameters
    assert paper.model.assume[1:] == (nu <= beta, sp.Ne(beta, 2))
    assert paper.model.values == {beta: sp.Rational(1, 4)}
    assert paper.citation["title"] == r"The rates \beta, \tau and \alpha"


@pytest.mark.parametrize(
    "tex", [r"\nabla x", r"\binom{a}{x}", r"\int x", r"\beta/\mu x", r"\tan x"]
)
def test_what_cannot_be_read_is_named_as_latex(tex):
    with pytest.raises(InputError, match=r"line 7, \[equations\], x: in this LaTeX"):
        loads(PAPER.replace("@", f'"{tex}"'))


@pytest.mark.parametrize("clock", ["", 'equations.t = "1"'])
@pytest.mark.parametrize("lagged", ["x(t - tau)", "x (t-1)", "x[t − tau]", r"x(t-\tau)"])
def test_a_delay_is_named(clock, lagged):
    with pytest.raises(InputError, match="looks like a delay"):
        loads(f'{clock}\nequations.x = "1 - {lagged}"\nsets.a.tau = 2')


def test_where_t_is_a_parameter_the_product_stands_with_a_warning():
    with pytest.warns(UserWarning, match="looks like a delay"):
        model = loads('equations.x = "x(t - d)"\nsets.a = { t = 2, d = 1 }').model
    assert model.numeric_field() == model.variables


def condition(text):
    names = '["a", "b", "d", "n", "m", "u", "p", "i", "mu", "beta", "a1"]'
    claim = f"id = 'c'\nkind = 'inequality'\nstatement = '''{text}'''"
    paper = loads(f"model.parameters = {names}\nequations.x = '-x'\n[[claims]]\n{claim}")
    return [str(relation) for relation in paper.claims[0].statement]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("a > 1\nb > 2", ["a > 1", "b > 2"]),
        ("a > [1]\n[b + 1]*d > 0", ["a > 1", "d*(b + 1) > 0"]),
        ("0 < a +\nb\n< 1", ["0 < a + b", "a + b < 1"]),
        ("0 < (a\nb) < 1", ["0 < a*b", "a*b < 1"]),
        ("a³⁻¹ > 1", ["a**2 > 1"]),
        (r"0 < \beta\,a < 1", ["0 < a*beta", "a*beta < 1"]),
        (r"\frac{d x}{a + d x} > 1", ["d*x/(a + d*x) > 1"]),
        ("0 < a\nb", ["0 < a*b"]),
        (r"a \\[2mm] + b &\gt 1", ["a + b > 1"]),
        (r"\frac 12 a > 1", ["a/2 > 1"]),
        (r"\frac{μx}{b} > 1", ["mu*x/b > 1"]),
        (r"sqrt[a + b]\beta > 1", ["beta*sqrt(a + b) > 1"]),
        (r"\frac{d a}{d + b} > 1", ["a*d/(b + d) > 1"]),
    ],
)
def test_a_condition_is_read_as_it_prints(text, meant):
    assert condition(text) == meant


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (r"a \gt 1 & b > 2", "as a list"),
        (r"\beta > 0 \quad a > 1", "as a list"),
        ("$a > 1$ $b > 2$", "as a list"),
        ("$a > 1$ and $b > 2$", "use a list"),
        (r"1 < \frac{a}{b} \qquad (3)", "number"),
        (r"\frac{db}{d\beta} > 0", "derivative"),
        (r"\frac{\mathrm{d}x}{\mathrm{d}a_1} > 0", "derivative"),
        (r"\frac{dx}{d\beta_{h0}} > 0", "derivative"),
        (r"$a > 1$ $-\beta > -2$", "as a list"),
        (r"a > 1 \;\; \beta > 0", "as a list"),
        (r"$a + \beta > \beta$ (2)", "Leave it out"),
        (r"\frac{a\,\mathrm{d}x}{x\,\mathrm{d}a} > 0", "derivative"),
        (r"\frac{\mathrm{d}\ln(x)}{\mathrm{d}\ln(a)} > 0", "derivative"),
        (r"\beta x* - a < 0", "before a sign"),
        (r"\ln 2\sqrt{a} > 0", "ambiguous"),
        (r"\beta/{a*b} > 0", "ambiguous"),
        (r"\frac{a}23 > 1", "braces"),
        ("$ab - pi > 0$", "ambiguous"),
        (r"\ln{a}^2 > 0", "ambiguous"),
    ],
)
def test_a_condition_with_two_readings_is_refused(text, told):
    with pytest.raises(InputError, match=told):
        condition(text)


def test_a_line_break_that_looks_like_latex_is_still_read_as_the_first_release_did():
    text = 'model = { parameters = ["a", "e1"], assume = "a <\\ne1" }\nequations.x = "-x"'
    with pytest.warns(UserWarning, match="white space"):
        assert str(loads(text).model.assume[0]) == "a < e1"
