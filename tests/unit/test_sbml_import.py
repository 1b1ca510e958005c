"""SBML read as a paper file, against libRoadRunner on the same document."""

import sys
from pathlib import Path

import libsbml
import numpy as np
import pytest
import roadrunner
import sympy as sp
from loaded_papers import book_paper
from scipy.integrate import solve_ivp

import ecoepi
from ecoepi.cli import main
from ecoepi.formats.files import book_papers


def math(formula):
    return libsbml.parseL3Formula(formula)


def network(level=3):
    """Two compartments, amounts and concentrations, a boundary species and local parameters."""
    document = libsbml.SBMLDocument(level, 2 if level == 3 else 4)
    model = document.createModel()
    for name, size in (("pond", 2.5), ("_bank", 0.4)):
        add(model.createCompartment(), Id=name, Size=size, Constant=True)
    for name, where, extra in (
        ("x", "pond", {"InitialAmount": 3}),
        ("y", "_bank", {"InitialConcentration": 0.5}),
        ("z", "pond", {"InitialConcentration": 2, "HasOnlySubstanceUnits": True}),
        ("food", "_bank", {"InitialAmount": 1.5, "BoundaryCondition": True}),
    ):
        flags = dict.fromkeys(("HasOnlySubstanceUnits", "BoundaryCondition", "Constant"), False)
        add(model.createSpecies(), Id=name, Compartment=where, **flags | extra)
    for name, value in (("k", 0.3), ("t", -0.1), ("w", 1)):
        add(model.createParameter(), Id=name, Value=value, Constant=name != "w")
    add(model.createFunctionDefinition(), Id="sat", Math=math("lambda(k, x, k/(x + k))"))
    for name, taken, made, law, local in (
        ("grow", {"food": 1, "x": 1}, {"x": 2}, "pond*k*food*sat(x + 1, y - t)", None),
        ("eat", {"x": 1.5}, {"y": 1, "z": 2}, "k*x*y*w", 0.7),
        ("die", {"y": 1}, {}, "k*y^2", 0.2),
    ):
        reaction = add(model.createReaction(), Id=name, Reversible=False)
        for create, side in ((reaction.createReactant, taken), (reaction.createProduct, made)):
            for species, count in side.items():
                add(create(), Species=species, Stoichiometry=count, Constant=True)
        kinetics = add(reaction.createKineticLaw(), Math=math(law))
        if local:
            create = kinetics.createLocalParameter if level == 3 else kinetics.createParameter
            add(create(), Id="k", Value=local)
    return document


def add(element, **attributes):
    for name, value in attributes.items():
        getattr(element, f"set{name}")(value)
    return element


def rule(kind, variable, formula):
    def change(model):
        add(getattr(model, f"create{kind}Rule")(), Variable=variable, Math=math(formula))
        if variable == "pond":
            model.getCompartment("pond").setConstant(False)

    return change


def assignments(model):
    for symbol, formula in (("y", "x*k + z"), ("k", "1/3 - t"), ("w", "ln(2 + y)"), ("pond", "3")):
        add(model.createInitialAssignment(), Symbol=symbol, Math=math(formula))


def conversion(model):
    model.setConversionFactor("k")
    model.getSpecies("y").setConversionFactor(
        add(model.createParameter(), Id="c", Value=2, Constant=True).getId()
    )


def clock(model):
    model.getParameter("t").setConstant(False)
    rule("Assignment", "t", "-time")(model)


def named_stoichiometry(model):
    model.getReaction("eat").getProduct(0).setId("share")
    add(model.createInitialAssignment(), Symbol="share", Math=math("2*k"))


@pytest.fixture
def new(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def new(text, status=0):
        Path("in.xml").write_text(text, encoding="utf-8")
        assert main(["new", "mine", "--from", "in.xml"]) == status
        return capsys.readouterr().err if status else ecoepi.load("mine.toml").model

    return new


@pytest.mark.parametrize(
    ("level", "change"),
    [
        (2, assignments),
        (3, assignments),
        (3, conversion),
        (3, named_stoichiometry),
        (3, rule("Rate", "pond", "x/5")),
        (3, rule("Rate", "food", "-eat - -food/3")),
        (2, rule("Rate", "w", "-(x - y)/(2*z)^2 + 1e-1^-t")),
        (3, rule("Assignment", "w", "2 + cos(2*pi*time)*tanh(x) - tan(k)/cosh(y)")),
        (3, clock),
        (3, rule("Assignment", "w", "log(3, x + 2)*log10(20)*root(3, z)/sqrt(max(y, 1, k))")),
    ],
)
def test_roadrunner_follows_the_same_solution(new, level, change):
    document = network(level)
    change(document.getModel())
    model = new(text := libsbml.writeSBMLToString(document))
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance = runner.integrator.absolute_tolerance = 1e-12
    theirs = runner.simulate(0, 2, 2, selections=["[x]", "[y]", "z"])
    field = sp.lambdify([model.time or sp.Dummy(), model.variables], model.numeric_field())
    start = [float(value) for value in model.start.values()]
    ours = solve_ivp(field, (0, 2), start, "LSODA", t_eval=[0, 2], rtol=1e-11, atol=1e-13).y
    np.testing.assert_allclose(ours[:3].T, theirs, rtol=1e-7)


def test_ids_stay_names_and_an_assigned_constant_follows_its_formula(new):
    document = network()
    assignments(document.getModel())
    model = new(libsbml.writeSBMLToString(document))
    names = {each.name for each in model.parameters}
    assert names == {"t", "w", "pond", "bank", "food", "eat_k", "die_k"}
    assert (model.names, model.real, model.time) == (("x", "y", "z"), (sp.Symbol("t"),), None)


def test_level_1_where_log_is_natural_and_a_volume_is_1(new):
    model = new("""<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model>
    <listOfCompartments><compartment name="c"/></listOfCompartments>
    <listOfSpecies><species name="A" compartment="c" initialAmount="2"/></listOfSpecies>
    <listOfReactions><reaction name="r">
    <listOfReactants><speciesReference species="A" denominator="2"/></listOfReactants>
    <kineticLaw formula="log(3)*log10(A)*sqrt(A)*pow(A, 2)"/>
    </reaction></listOfReactions></model></sbml>""")
    rate = model.numeric_field()[0].xreplace(model.start)
    assert float(rate) == pytest.approx(-np.log(3) * np.log10(2) * 2**2.5 / 2)


SEASONAL = """
equations = { x = "k*cos(2*pi*t) - x^(2/3)*exp(1)", y = "-abs(x - y)" }
sets.a = { k = "1/3" }
start = { x = "2/7", y = 0 }
meanings = { x = "\\"prey\\" <b> \\\\nu" }
"""


@pytest.mark.parametrize("name", [*book_papers(), "seasonal"])
def test_an_export_comes_back(new, name):
    model = (ecoepi.loads(SEASONAL) if name == "seasonal" else book_paper(name)).model
    ecoepi.export(model, "out.xml")
    back = new(Path("out.xml").read_text(encoding="utf-8"))
    assert (back.variables, back.values, back.time) == (model.variables, model.values, model.time)
    assert all(sp.expand(a - b) == 0 for a, b in zip(back.field, model.field, strict=True))
    assert back.start == (model.start or dict.fromkeys(model.variables, 1))
    assert back.meanings.get("x") == model.meanings.get("x")


def event(model):
    happening = add(model.createEvent(), UseValuesFromTriggerTime=True)
    add(happening.createTrigger(), Math=math("x > 1"), InitialValue=True, Persistent=True)


def doubling(model):
    add(model.createFunctionDefinition(), Id="f0", Math=math("lambda(x, x)"))
    for n in range(40):
        add(
            model.createFunctionDefinition(), Id=f"f{n + 1}", Math=math(f"lambda(x, f{n}(f{n}(x)))")
        )
    rule("Assignment", "w", "f40(x)")(model)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (event, "has events"),
        (lambda model: model.createAlgebraicRule().setMath(math("w - x")), "algebraic rules"),
        (rule("Assignment", "w", "delay(x, 1)"), "the rule for w: it uses a delay"),
        (rule("Assignment", "w", "piecewise(1, x > 1, 0)"), "piecewise"),
        (rule("Assignment", "w", "eat"), "circle"),
        (rule("Assignment", "w", "q"), "'q' is used, and never defined"),
        (rule("Assignment", "pond", "1 + y"), "varies the size of pond"),
        (rule("Rate", "x", "1"), "both a rule and a reaction"),
        (lambda model: model.getReaction("die").unsetKineticLaw(), "law of die is missing"),
        (lambda model: model.getParameter("k").setValue(float("inf")), "infinite"),
        (doubling, "too many"),
    ],
)
def test_other_mathematics_is_refused_by_name(new, change, told):
    document = network()
    change(document.getModel())
    assert told in new(libsbml.writeSBMLToString(document), 2)
    assert not Path("mine.toml").exists()


COMP = (
    'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true" level'
)


@pytest.mark.parametrize(
    ("old", "new_text", "told"),
    [
        ("<sbml ", '<!DOCTYPE sbml [<!ENTITY a "b">]>\n<sbml ', "entities are never expanded"),
        ("<model>", "<model>" + "<a>" * 5000, "nests deeper"),
        ("</sbml>", "", "not well-formed"),
        (' level="3"', f' {COMP}="3"', "comp package"),
        ('size="2.5"', 'size="2,5"', "not valid SBML"),
    ],
    ids=range(5),
)
def test_bad_xml(new, old, new_text, told):
    assert told in new(libsbml.writeSBMLToString(network()).replace(old, new_text), 2)


def test_without_libsbml_only_reading_is_lost(new, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    assert main(["export", "singh2018", "out.xml"]) == 0
    assert "ecoepi[sbml]" in new(Path("out.xml").read_text(encoding="utf-8"), 2)
