"""Ensembles against closed forms, and sweeps on executors."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from loaded_papers import book_paper
from numpy.testing import assert_allclose, assert_array_equal

from ecoepi import InputError, SolverError, ensemble, loads, simulate, sweep
from ecoepi.numerics import machine_code, runge_kutta

LOGISTIC = loads('[equations]\nx = "r*x*(1 - x/k)"\n[sets.a]\nr = 1\nk = 2').model
FED = loads('[equations]\nx = "-x"\ny = "a*x - b*y - c"\n[sets.a]\na = 1\nb = 2\nc = 0').model


@pytest.fixture
def plain_install(monkeypatch):
    runge_kutta._prepared.cache_clear()
    monkeypatch.setitem(sys.modules, "llvmlite", None)
    yield
    runge_kutta._prepared.cache_clear()


def test_compiled_functions_match_numpy():
    def table(helper, x):
        (square,) = helper(x)
        exotic = [np.exp(x), np.log(square), np.abs(x) ** 0.3, x**-3, np.tanh(x), np.log1p(square)]
        return np.vstack([*exotic, np.sin(x), np.where(x > 1, np.maximum(x, 9), -x)])

    def squared(x):
        return [x[0] ** 2]

    x = np.append(np.geomspace(1e-50, 700, 1001), [np.nan, 1, 800]) * [[1], [-1]]
    x = x.reshape(1, -1)
    with np.errstate(all="ignore"):
        expected = table(squared, x)
    assert_allclose(machine_code._compiled(table, squared, [1])(x), expected, rtol=2e-15)
    unknown = machine_code.machine_code(lambda _, x: np.arctan(x), squared, [1])
    assert_array_equal(unknown(x), np.arctan(x))


def test_the_plain_install_agrees_with_the_compiled_steps(request, monkeypatch):
    model = loads("""[equations]
        S = "1 - S - (1 + 0.3*cos(2*pi*t))*b*S*(1 - exp(-I)) - S*max(0, 1 - 20*abs(t - 7))"
        I = "b*S*(1 - exp(-I)) - min(I, 2*I^1.5) - I*log(1 + I)/(1 + tanh(S))"
        [sets.a]
        b = 1""").model
    run = partial(ensemble, model, {"S": 1, "I": 0.1}, 10, {"b": np.linspace(1, 5, 13)}, [3, 10])
    monkeypatch.setattr("ecoepi.numerics.ensembles.simulate", None)  # No member is handed on.
    loops, real = [], machine_code._run
    monkeypatch.setattr(machine_code, "_run", lambda *given: loops.append(1) or real(*given))
    compiled, count = run(), len(loops)
    request.getfixturevalue("plain_install")
    assert_allclose(run()["I"], compiled["I"], rtol=1e-7)
    assert len(loops) == count > 0
    assert compiled.final["I"][-1] == pytest.approx(
        simulate(model.at(b=5), {"S": 1, "I": 0.1}, 10).final["I"], rel=1e-6
    )


def test_members_that_die_out_from_a_stored_start():
    model = loads('equations.x = "-a*sqrt(x)"\nsets.one.a = 1\nstart.x = 1').model
    runs = ensemble(model, until=1, parameters={"a": [1, 4, 8]})
    assert_allclose(runs.extinct["x"], [np.nan, 0.5, 0.25], rtol=1e-7)
    assert_allclose(runs.final["x"], [0.25, 0, 0], rtol=1e-7)
    assert runs.note == "x dies out in 2 of 3 members."


def test_every_member_matches_the_closed_form_across_batches():
    random, seen = np.random.default_rng(0), []
    starts, rates, t = 10 ** random.uniform(-30, 1, 2500), random.uniform(0, 5, 2500), [0, 1, 20]
    runs = ensemble(LOGISTIC, {"x": starts}, 20, {"r": rates}, t, None, lambda *n: seen.append(n))
    expected = 2 / (1 + (2 / starts[:, None] - 1) * np.exp(-np.outer(rates, t)))
    assert_allclose(runs["x"], expected, rtol=1e-7)
    assert_array_equal(runs.final["x"], runs["x"][:, -1])
    assert seen == [(1250, 2500), (2500, 2500)]


def test_members_that_are_absent_fed_tiny_stiff_or_negative():
    starts = [{"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": 1, "y": 1}, {"x": 1, "y": 1}] * 2
    b = np.array([2, 2, 2, 1e7] * 2)
    runs = ensemble(FED, starts, 1700, {"b": b, "c": [0] * 4 + [1] * 4})
    assert runs.log10("y")[0, -1] == -np.inf
    assert_allclose(runs.log10("y")[1:4, -1] * math.log(10), -1700 - np.log(b[1:4] - 1), rtol=1e-10)
    assert_allclose(runs.final["y"][4:], -1 / b[4:], rtol=1e-6)
    assert_allclose(runs["y"][:, 0], [0, 0, 1, 1] * 2)


def test_a_parameter_of_zero_cuts_a_flow():
    runs = ensemble(FED, {"x": 1, "y": [0, 1]}, 1700, {"a": 0})
    assert_allclose(runs.log10("y")[:, -1], [-np.inf, -3400 / math.log(10)])


def test_the_two_integrators_agree_on_a_paper():
    model, start = book_paper("hugo2012").model, {"S": 10, "I": 5, "Y": 3, "Z": 0, "T": 0}
    runs = ensemble(model, start, 40, {"a1": [0.01, 1], "m": [0.5, 0.7]})
    for member, values in enumerate([{}, {"a1": 1, "m": 0.7}]):
        for name, value in simulate(model.at(**values), start, 40).final.items():
            assert runs.final[name][member] == pytest.approx(value, rel=1e-6)


def test_a_number_too_large_for_a_float_is_refused():
    with pytest.raises(SolverError, match="above 1e308"):
        ensemble(LOGISTIC.at(r="1e400"), {"x": [1, 3]}, 5)


def test_a_member_that_blows_up_is_named():
    with pytest.raises(SolverError, match="x = 3, r = -1: .* blows up"):
        ensemble(LOGISTIC, {"x": [1, 3]}, 5, {"r": -1})


@pytest.mark.parametrize(
    ("starts", "parameters", "message"),
    [
        ({"x": [1, 2]}, {"r": [1, 2, 3]}, "lengths"),
        ({"x": []}, None, "lengths"),
        ({"x": [1, -1]}, None, "starts at -1"),
        ({"x": [1, np.nan]}, None, "finite"),
        ({"x": "1e-700"}, None, "Use simulate"),
        ({"x": 1}, {"K": 1}, "Did you mean 'k'"),
        ([{"x": 1}, {"y": 1}], None, "same names"),
        ([], None, "no starting value"),
    ],
)
def test_bad_input(starts, parameters, message):
    with pytest.raises(InputError, match=message):
        ensemble(LOGISTIC, starts, 1, parameters)


def test_a_sweep_raises_the_first_error():
    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        sweep(lambda n: 1 / n, [1, 0, 2], pool)


def test_progress_shows_only_when_asked_or_watched(capsys, monkeypatch):
    clock = iter(range(10**6))
    monkeypatch.setattr("ecoepi.numerics.sweeps.time", type("", (), {"monotonic": clock.__next__}))
    monkeypatch.delenv("ECOEPI_QUIET", raising=False)

    def printed(**options):
        sweep(abs, range(3), **options)
        return capsys.readouterr().err

    assert printed() == ""
    assert printed(progress=True).endswith("\r3 of 3 done\r           \r")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "3 of 3 done" in printed()
    assert printed(progress=False) == ""
    monkeypatch.setenv("ECOEPI_QUIET", "1")
    assert printed() == ""
