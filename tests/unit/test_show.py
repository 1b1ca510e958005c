"""Cards, tables, the scoreboard and the list of claims, on models with known answers."""

import base64
import csv
import io
import json
import re
from dataclasses import replace

import pytest
import sympy as sp
from bs4 import BeautifulSoup

import ecoepi
from ecoepi import show
from ecoepi.display.markup import el, markdown, plain
from ecoepi.display.pages.statements import statement
from ecoepi.formats.claim_tables import KINDS
from ecoepi.verdicts import cache

MODEL = """
[model]
infected = ["I"]
our_sets = ["mild"]
[equations]
S = "b - beta*S*I - mu*S"
I = "beta*S*I - mu*I"
[sets.base]
b = 2
beta = 1
mu = 1
[sets.mild]
beta = 0.25
[definitions]
R0 = "beta*b/mu^2"
[points.E0]
S = "b/mu"
I = 0
"""
# E0 is stable exactly when R0 < 1, and the total S + I has derivative b - mu (S + I).
CLAIMS = """claims = [
{id="always", kind="stable", point="E0", main="stability", where="Theorem 1", says="=1+1"},
{id="mended", kind="stable", point="E0", when="R0 < 1", corrects="always", says="Below 1."},
{id="signs", kind="positive", main="positivity", where="Lemma 2", says="Nothing turns negative."},
{id="total", kind="identity", left="ddt(S + I)", right="b", supports="signs", where="(3)"},
{id="lost", kind="unreadable", why="The line is cut off."},
]"""


@pytest.fixture(scope="module")
def paper():
    return ecoepi.loads(CLAIMS + MODEL, name="si")


def page(shown):
    return BeautifulSoup(shown._repr_html_(), "html.parser")


def cells(shown):
    return [[cell.text for cell in row.select("td")] for row in page(shown).select("tbody tr")]


STATEMENTS = {
    "equilibrium": ('point="E0"', "The point E0 = (b/mu, 0) is an equilibrium."),
    "equilibria": ('points=["E0", "interior"]', "but these:E0 = (b/mu, 0)(+, +)"),
    "count": (
        'point="interior", value=3, set="mild"',
        "our parameter set “mild”:The number of equilibria (+, +) is 3.",
    ),
    "jacobian": (
        'matrix=[["-mu", "?"], [0, "S"]]',
        "positive S, I:The Jacobian is[[-mu, ?], [0, S]]",
    ),
    "eigenvalues": ('point="E0", values=["-mu", "b"]', "at E0 = (b/mu, 0) are-mu, b"),
    "characteristic": (
        'point="E0", coefficients=[1, "mu", "?"]',
        "aredegree 2: 1;degree 1: mu;degree 0: ?.",
    ),
    "stable": (
        'point="interior", when="R0 > 1"',
        "whenever R0 > 1:Every equilibrium (+, +) is locally asymptotically stable."
        "Here R0 = b*beta/mu^2.",
    ),
    "unstable": ('point="E0"', "coordinates are positive:The point E0 = (b/mu, 0) is unstable."),
    "global": ('point="E0"', "attracts every solution that starts positive."),
    "reproduction": (
        'point="E0", value="beta/mu"',
        "(I) can invade E0 = (b/mu, 0) exactly when beta/mu > 1.",
    ),
    "lyapunov": (
        'point="E0", function="w*I", weights=["w"]',
        "For some positive w, this function has a strict minimum",
    ),
    "positive": ('set="base", free=["b"]', "At the parameter set “base”, for all positive b:"),
    "bounded": (
        'when="b < 1"',
        "whenever b < 1:Every solution that starts non-negative is ultimately bounded.",
    ),
    "identity": ('left="u + u", right="2*u", real=["u"]', "and all real u:2*u = 2*u"),
    "inequality": ('statement="0 < S <= 1"', "and all positive S, I:0 < SS <= 1"),
    "trajectory": (
        'set="base", start={S=1, I=0.5}, time=9, values={S=1}, tolerance=0.01',
        "from (S, I) = (1, 0.5) has S = 1 ± 0.01 at t = 9.",
    ),
    "hopf": (
        'set="base", vary="b", value=2.5, tolerance=0.1',
        "Hopf bifurcation at b = 2.5 ± 0.1.",
    ),
    "limsup": (
        'left="I", right="0", starts="S < 1"',
        "Along every solution that starts with S < 1 (and otherwise positive),"
        " the upper limit of I is at most 0.",
    ),
    "persistent": ('variables=["I"]', "starts positive ends up with I above a positive level"),
    "cycle": (
        "stable=false, period=6.5, tolerance=0.1",
        "There is an unstable positive periodic orbit, of period 6.5 ± 0.1.",
    ),
    "no-cycle": ('when="b < 1"', "b < 1:There is no positive periodic orbit."),
    "bifurcation": (
        'type="backward", vary="b", point="E0", when="R0 == 1"',
        "R0 = 1, provided that the point's non-zero coordinates are positive:There is a backward"
        " transcritical bifurcation of an equilibrium E0 = (b/mu, 0) as b changes.",
    ),
    "well-posed": ("free=[]", "Each non-negative start has just one solution"),
    "all": ('steps=["step"]', "All of its steps together, and nothing more."),
    "argument": ('steps=["step"]', "only while each of its steps holds"),
    "unreadable": ('why="Cut off."', ""),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_a_formal_statement(kind):
    keys, expected = STATEMENTS[kind]
    claims = f'claims = [{{id="it", kind="{kind}", {keys}}}, {{id="step", kind="positive"}}]'
    read = ecoepi.loads(claims + MODEL)
    text = plain(el("div", statement(read, read.claim("it"))))
    assert expected in text if expected else text == ""


def test_signs_the_region_and_time_are_stated():
    read = ecoepi.loads(
        """claims = [{id="all", kind="positive"}, {id="one", kind="positive", set="s", free=["a"]}]
        model = {real=["a"], nonnegative=["b"], within="x + y == 1"}
        equations = {x="a*x*y*cos(2*pi*t) + b*y", y="-a*x*y*cos(2*pi*t) - b*y"}
        sets.s = {a=-1, b=0}"""
    )
    every, one = (plain(el("div", statement(read, claim))) for claim in read.claims)
    assert "(but a of any sign and b possibly zero), on the set where x + y = 1:" in every
    assert "for all real a, on the set" in one
    text = page(show.model(read)).text
    assert all(part in text for part in ("depend on the time", "any sign", "x + y = 1", r"\cos"))


def test_a_written_proof_never_looks_like_a_machines():
    read = ecoepi.loads(
        'claims = [{id="it", kind="argument", steps=["step"], main="the theorem"},'
        ' {id="step", kind="positive", ours=true}]' + MODEL
    )
    for shown in (show.claim(read, "it"), show.claims(read, "it"), show.summary(read)):
        assert page(shown).select_one(".ee-badge.ee-hollow").text == "✓ Holds, by a written proof"
    assert "the theorem (by a written proof)" in repr(show.scoreboard(read))
    assert not page(show.claim(read, "step")).select(".ee-hollow")


def test_abbreviations_within_abbreviations_are_all_explained():
    model = MODEL.replace('R0 = "beta*b/mu^2"', 'N = "(b + 1)/(mu + 1)"\nR0 = "beta/(1 + N)"')
    read = ecoepi.loads('claims = [{id="it", kind="bounded", when="R0 < 1"}]' + model)
    text = markdown(el("div", statement(read, read.claim("it"))))
    assert "are:\n\n- `R0 = beta/(N + 1)`\n- `N = (b + 1)/(mu + 1)`\n" in text


def test_only_our_own_formulas_are_regrouped_around_an_abbreviation():
    claims = """claims = [{id="theirs", kind="bounded", when="2*R0 < 1"},
                          {id="ours", kind="bounded", when="2*R0 < 1", ours=true}]"""
    read = ecoepi.loads(claims + MODEL)
    theirs, ours = (plain(el("div", statement(read, claim))) for claim in read.claims)
    assert "2*b*beta/mu^2 < 1" in theirs and "2*R0 < 1" in ours


@pytest.mark.parametrize(
    "formula, shown",
    [
        ("1 - R0", "1 - R0"),
        ("mu*(1 - R0)", "mu*(1 - R0)"),
        ("3*R0^2", "3*R0^2"),
        ("2*R0*log(1 + 3*R0)", "2*R0*log(3*R0 + 1)"),
        ("2*beta*b/mu", "2*b*beta/mu"),
        ("2*beta*b*mu^2", "2*b*beta*mu^2"),
    ],
)
def test_an_abbreviation_is_found_in_just_the_products_that_hold_it(formula, shown):
    claim = f'claims = [{{id="it", kind="bounded", when="{formula} < 1", ours=true}}]'
    read = ecoepi.loads(claim + MODEL)
    assert f"whenever {shown} < 1:" in plain(statement(read, read.claim("it")))


def test_a_failed_claim_shows_its_evidence_and_correction(paper):
    card = page(show.claim(paper, "always")).select_one("#claim-always")
    assert "Fails" in card.select_one(".ee-head").text
    facts = {term.text: term.find_next("dd") for term in card.select("dt")}
    assert "β\N{NO-BREAK SPACE}=" in facts["Counterexample"].text
    assert "Holds" in facts["Repaired"].text
    assert facts["Repaired"].a["data-claim"] == "si/mended"
    assert "R_{0} < 1" in facts["True when"].text
    assert "Repaired: the same conclusion holds" in card.text
    assert card.select_one("details pre").text == ecoepi.check(paper, ["always"])["always"].recheck
    assert card.select_one("[data-dispute='si/always']")


def test_a_theorem_is_told_from_its_proof_and_ours_from_theirs(paper):
    assert "True, but the printed proof fails." in repr(show.claim(paper, "signs"))
    assert "Our correction · not in the paper" in repr(show.claim(paper, "mended"))


def test_correcting_the_file_changes_the_card():
    mended = ecoepi.loads(CLAIMS.replace('right="b"', 'right="b - mu*(S + I)"') + MODEL, name="si")
    assert "proof fails" not in repr(show.claim(mended, "signs"))


def test_a_correction_that_fails_repairs_nothing():
    wrong = ecoepi.loads(CLAIMS.replace('"R0 < 1"', '"R0 < 2", correction="repaired"') + MODEL)
    assert "Repaired" not in repr(show.claim(wrong, "always")) + repr(show.scoreboard(wrong))


def test_a_failed_step_of_ours_is_not_charged_to_the_paper():
    ours = ecoepi.loads(CLAIMS.replace('where="(3)"', "ours=true") + MODEL)
    assert "printed proof" not in repr(show.claim(ours, "signs")).lower()


def test_each_claim_is_checked_once_and_only_when_needed(paper, monkeypatch):
    asked, verdicts = [], cache.verdicts
    monkeypatch.setattr(cache, "verdicts", lambda p, ids: asked.extend(ids) or verdicts(p, ids))
    fresh = replace(paper)
    show.claim(fresh, "signs")
    show.claims(fresh, "total", "lost")
    assert asked == ["signs", "total", "lost"]


def test_rows_hold_what_cards_hold(paper):
    row, card = page(show.claims(paper, "always")), page(show.claim(paper, "always"))
    assert row.select_one("details#claim-always dl") == card.select_one("dl")


def test_bad_calls_say_what_to_do(paper):
    with pytest.raises(ecoepi.InputError, match="Did you mean 'always'"):
        show.claim(paper, "alway")
    with pytest.raises(ecoepi.InputError, match="row 1 has 1 cells"):
        show.table([[1]], ["a", "b"])


def test_the_summary_links_to_every_claim_and_is_no_anchor(paper):
    summary = page(show.summary(paper))
    assert {a["href"] for a in summary.select("a")} == {f"#claim-{c.id}" for c in paper.claims}
    assert not summary.select("[id]")


def test_the_scoreboard_counts_roles_apart(paper):
    text = " ".join(repr(show.scoreboard(paper)).split())
    assert "1 of 2 main results survives**: positivity (its printed proof fails)." in text
    assert "**1 fails as stated**. Repaired: stability." in text
    assert "Main results: 1 holds, 1 fails - Proof steps: 1 fails - Details: 1 unreadable" in text
    assert "counted apart: 1 holds." in text


def test_both_pages_pick_up_every_paper_of_a_book(tmp_path, monkeypatch):
    for folder in ("book", "data"):
        (tmp_path / folder).mkdir()
    (tmp_path / "book" / "_toc.yml").touch()
    for name, year in (("a", 2020), ("b", 2010)):
        text = f"{CLAIMS}\n[paper]\nyear = {year}{MODEL}"
        (tmp_path / "data" / f"{name}.toml").write_text(text)
    monkeypatch.chdir(tmp_path)
    for shown in (show.scoreboard(), show.catalogue()):
        assert [link.text for link in page(shown).select("[data-chapter]")] == [
            "b (2010)",
            "a (2020)",
        ]


def test_the_downloads_hold_every_claim_and_no_spreadsheet_formula(paper):
    links = page(show.catalogue(paper)).select("a[download]")
    files = {a["download"]: base64.b64decode(a["href"].partition(",")[2]) for a in links}
    rows = list(csv.DictReader(io.StringIO(files["claims.csv"].decode("utf-8-sig"))))
    records = json.loads(files["claims.json"])["claims"]
    expected = ["fails", "holds", "holds", "fails", "unreadable"]
    assert [row["verdict"] for row in rows] == [row["verdict"] for row in records] == expected
    assert (rows[0]["says"], records[0]["says"]) == ("'=1+1", "=1+1")


def test_the_table_of_equilibria(paper):
    # At (2, 0) the Jacobian is triangular; at (1, 1) its polynomial is (lambda + 1)^2.
    shown = show.equilibria(paper.model)
    assert cells(shown) == [
        ["2", "0", "unstable", "2", "1, −1"],
        ["1", "1", "stable", "–", "−1, −1"],
    ]
    assert "provably no other" in repr(shown)


def test_a_line_of_equilibria_and_a_centre():
    shown = show.equilibria(ecoepi.loads('[equations]\nx = "x*(1 - y)"\ny = "x*(x - 2)"'))
    assert cells(shown) == [["2", "1", "non-hyperbolic", "± 2i"]]
    assert "of dimension 1: every non-negative state with `x = 0`" in repr(shown)


def test_a_numerical_list_does_not_claim_to_be_complete():
    text = repr(show.equilibria(ecoepi.loads('[equations]\nx = "exp(-x) - x"')))
    assert "0.5671" in text and "not proved complete" in text and "provably" not in text


def test_the_table_of_bifurcations(paper):
    # R0 = 2 beta passes 1 at beta = 1/2.
    assert cells(show.bifurcations(ecoepi.scan(paper.model, "beta", 0.1, 1))) == [
        ["Branch point", "0.5", "2", "0"]
    ]
    assert "found no bifurcation" in repr(show.bifurcations(ecoepi.scan(paper.model, "beta", 1, 2)))


def test_sets_and_free_tables(paper):
    assert "| mild (ours) | as “base”, but `beta = 0.25` |" in repr(show.sets(paper))
    row = [0.1 + 0.2, 7, True, None, "text", sp.Rational(1, 3)]
    assert cells(show.table([row], "abcdef"))[0][:5] == ["0.3", "7", "yes", "–", "text"]


def test_an_output_carries_little_style(paper):
    styles = re.findall("<style.*</style>", show.claim(paper, "always")._repr_html_())
    assert sum(map(len, styles)) < 6000
