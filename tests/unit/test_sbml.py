"""SBML, read back by libSBML and run by a second engine, libRoadRunner."""

import math

import libsbml
import numpy as np
import pytest
import roadrunner
import sympy as sp
from loaded_papers import book_paper

import ecoepi
from ecoepi.formats.files import book_papers
from ecoepi.formats.formulas import parse_formula

AWKWARD = """
[meanings]
time = "<b>prey</b> &lt; & \\"β\\" \\u001b"
[equations]
time = "lambda*time/3 - pi*exp(-I)/(1 + time)^2 + 0.123456789012345678901*sqrt(I)"
I = "min(I, time) - max(1, pi)*abs(I - 2) + ln(time)*exp(1) - 123456789012*I/7"
[sets.a]
lambda = "1/3"
pi = 0.1
"""
SETS = [(name, each) for name in book_papers() for each in book_paper(name).sets]


def exported(model, folder, **options):
    ecoepi.export(model, folder / "model.xml", **options)
    return libsbml.readSBMLFromFile(str(folder / "model.xml"))


def formula(tree, model):
    settings = libsbml.L3ParserSettings()
    settings.setParseUnits(False)
    names = {symbol.name: symbol for symbol in model.variables + model.parameters}
    return parse_formula(libsbml.formulaToL3StringWithSettings(tree, settings), names)


def engine(model, folder, start=None):
    runner = roadrunner.RoadRunner(exported(model, folder, start=start).toSBML())
    runner.integrator.relative_tolerance = 1e-12
    runner.integrator.maximum_num_steps = 1_000_000
    return runner


@pytest.mark.parametrize("name", [*book_papers(), "awkward"])
def test_the_file_is_valid_and_comes_back_exactly(name, tmp_path):
    model = (ecoepi.loads(AWKWARD) if name == "awkward" else book_paper(name)).model
    document = exported(model, tmp_path)
    document.checkConsistency()
    assert document.getNumErrors() == 0, document.getErrorLog().toString()
    sbml = document.getModel()
    for variable, rate in zip(model.names, model.field, strict=True):
        assert sp.expand(formula(sbml.getRateRule(variable).getMath(), model) - rate) == 0
    for symbol, value in model.values.items():
        assert sbml.getParameter(symbol.name).getValue() == value.p / value.q


def test_a_fraction_can_be_changed_in_another_tool(tmp_path):
    ecoepi.export(ecoepi.loads('equations.x = "k - x"\nsets.a.k = "1/3"').model, tmp_path / "k.xml")
    document = libsbml.readSBMLFromFile(str(tmp_path / "k.xml"))
    document.getModel().getParameter("k").setValue(2)
    assert roadrunner.RoadRunner(document.toSBML()).getRatesOfChange()[0] == 1


def test_text_stays_text_and_names_stay_names(tmp_path):
    model = ecoepi.loads(AWKWARD).model
    runner = engine(model, tmp_path, start={"time": "2/3"})
    document = libsbml.readSBMLFromFile(str(tmp_path / "model.xml"))
    assert document.getModel().getSpecies("time").getName() == '<b>prey</b> &lt; & "β"  '
    rate = 2 / 27 - 0.1 * math.exp(-1) * 9 / 25 + 0.123456789012345678901
    assert runner.getRatesOfChange()[0] == pytest.approx(rate, rel=1e-14)


@pytest.mark.parametrize(
    ("start", "told"), [({"i": 1}, "mean 'I'"), ({"I": -1}, "0 or more"), ({"I": "1e-700"}, "308")]
)
def test_bad_starts_write_nothing(start, told, tmp_path):
    with pytest.raises(ecoepi.InputError, match=told):
        exported(ecoepi.loads(AWKWARD).model, tmp_path, start=start)
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module", params=SETS, ids="-".join)
def both(request, tmp_path_factory):
    """A model, a start, and libRoadRunner's compiled copy of them."""
    name, values = request.param
    model = book_paper(name).at(values)
    # No round ratios: those can lie on a saddle's stable manifold, where rounding decides the end.
    start = {variable: math.exp(-index / 2) for index, variable in enumerate(model.names)}
    return model, start, engine(model, tmp_path_factory.mktemp("sbml"), start)


def test_roadrunner_follows_our_trajectories(both):
    model, start, runner = both
    times = np.append(0, np.geomspace(1e-3, 20, 80))
    run = ecoepi.simulate(model, start, 20, times)
    ours = np.column_stack([run[variable] for variable in model.names])
    # Plain coordinates can be trusted until a population nears the absolute tolerance.
    trusted = np.logical_and.accumulate(np.abs(ours).min(axis=1) > 1e-10)
    assert trusted.sum() > 20
    runner.reset()
    runner.integrator.absolute_tolerance = 1e-20
    theirs = runner.simulate(times=list(times[trusted]), selections=list(model.names))
    np.testing.assert_allclose(theirs, ours[trusted], rtol=1e-6)


def test_roadrunner_rests_at_our_equilibria_and_returns_to_the_stable_ones(both):
    model, _, runner = both
    analysis = ecoepi.analyze(model)
    states = [(each.point, each.eigenvalues, each.stability) for each in analysis.equilibria]
    samples = [each.sample for each in analysis.continua if each.sample]
    states += [({x.name: float(v) for x, v in each.items()}, [0], "") for each in samples]
    assert states
    runner.integrator.absolute_tolerance = 1e-14

    def place(state):
        runner.reset()
        for variable, value in zip(model.names, state, strict=True):
            runner[variable] = value

    for state, eigenvalues, stability in states:
        point = np.array([state[variable] for variable in model.names])
        place(point)
        scale = (1 + point.max()) * (1 + max(map(abs, eigenvalues)))
        np.testing.assert_allclose(runner.getRatesOfChange(), 0, atol=1e-11 * scale)
        if stability == "stable":
            place(point * 1.001 + 1e-5)
            settled = 20 / -max(value.real for value in eigenvalues)
            end = runner.simulate(0, settled, 2, selections=list(model.names))[-1]
            np.testing.assert_allclose(end, point, rtol=1e-7, atol=1e-8)
