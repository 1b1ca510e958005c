"""2,000 solutions of hugo2012 to t = 200, with each parameter within 10% of Table 1.

The reference is SciPy's DOP853 in plain coordinates at its tightest tolerance, so it shares no
code with `ensemble`. The error is the largest relative one at t = 200, over all members and
variables. Each method gets the quickest of its settings that keeps this below 1e-6. Each is timed
in a process of its own, in processor time on one thread, with its set-up but without imports.
Nothing compiled is kept from an earlier run, on either side. A run shorter than a second counts
with the least of three times.
"""

import json
import os
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from measuring import Row, run
from sympy.core.cache import clear_cache

MEMBERS, UNTIL, ACCURACY = 2000, 200, 1e-6
START = {"S": 10, "I": 5, "Y": 3, "Z": 2, "T": 1}
TOLERANCES = [10 ** (-k / 2) for k in range(12, 27)]
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def drawn(model, count):
    """A row of parameter values for each member. A larger ensemble begins with a smaller one."""
    table = np.array([float(model.values[parameter]) for parameter in model.parameters])
    return table * np.random.default_rng(2012).uniform(0.9, 1.1, (count, len(table)))


def by_reference(model, rows):
    import sympy as sp
    from scipy.integrate import solve_ivp

    field = sp.lambdify([model.variables, model.parameters], list(model.field), cse=True)
    values = [*rows.T.copy()]

    def stacked(_, state):
        return np.concatenate(field(state.reshape(len(START), -1), values))

    first = np.repeat([*START.values()], len(rows))
    found = solve_ivp(stacked, (0, UNTIL), first, "DOP853", [UNTIL], rtol=3e-14, atol=1e-30)
    return found.y.reshape(len(START), -1).T


def by_ensemble(model, rows, rtol):
    from ecoepi import ensemble
    from ecoepi.numerics import runge_kutta

    runge_kutta._prepared.cache_clear()
    clear_cache()
    varied = dict(zip(map(str, model.parameters), rows.T, strict=True))
    return np.transpose([*ensemble(model, START, UNTIL, varied, rtol=rtol).final.values()])


def by_plain_ensemble(model, rows, rtol):
    sys.modules["llvmlite"] = None
    return by_ensemble(model, rows, rtol)


def by_heyoka(model, rows, tolerance, lanes, compact):
    """Taylor's method on batches, with as little optimising as pays."""
    import heyoka

    heyoka.llvm_state.set_diskcache_enabled(False)
    heyoka.llvm_state.clear_memcache()
    clear_cache()
    names = {parameter: heyoka.par[k] for k, parameter in enumerate(model.parameters)}
    rates = (heyoka.from_sympy(rate, names) for rate in model.field)
    system = [*zip(heyoka.make_vars(*START), rates, strict=True)]
    lanes = int(lanes) * heyoka.recommended_simd_size()
    first = np.outer([*START.values()], np.ones(lanes))
    options = {"tol": tolerance, "compact_mode": bool(compact), "opt_level": 1}
    solver, ends = heyoka.taylor_adaptive_batch(system, first, **options), []
    for begin in range(0, len(rows), lanes):
        solver.set_time(0.0)
        solver.state[:] = first
        solver.pars[:] = rows.take(range(begin, begin + lanes), axis=0, mode="wrap").T
        solver.propagate_until(float(UNTIL))
        ends.append(solver.state.T.copy())
    return np.vstack(ends)[: len(rows)]


def by_odeint(model, rows, rtol, floor):
    """The quickest plain loop that we know: shared subexpressions, on Python floats."""
    import sympy as sp
    from scipy.integrate import odeint

    field = sp.lambdify([model.variables, model.parameters], list(model.field), "math", cse=True)

    def rates(state, _, values):
        return field(state.tolist(), values)

    options = {"rtol": rtol, "atol": rtol * floor, "mxstep": 10**6}
    first = [*START.values()]
    return np.array([odeint(rates, first, [0, UNTIL], (p,), **options)[-1] for p in rows.tolist()])


def by_roadrunner(model, rows, rtol, floor, stiff):
    import roadrunner

    from ecoepi import export

    with tempfile.TemporaryDirectory() as folder:
        export(model, Path(folder) / "model.xml", start=START)
        runner = roadrunner.RoadRunner(str(Path(folder) / "model.xml"))
    runner.integrator.stiff = stiff
    runner.integrator.relative_tolerance = rtol
    runner.integrator.absolute_tolerance = rtol * floor
    runner.integrator.maximum_num_steps = 10**6
    runner.timeCourseSelections = [*START]
    order = [[*map(str, model.parameters)].index(p) for p in runner.model.getGlobalParameterIds()]
    ends = []
    for row in rows:
        runner.reset()
        runner.model.setGlobalParameterValues(row[order])
        ends.append(np.array(runner.simulate(0, UNTIL, 2))[-1])
    return np.array(ends)


# Each method, and its settings besides the tolerance.
FLOORS = (1e-1, 1e-3, 1e-5)
METHODS = {
    "ensemble": (by_ensemble, [()]),
    "plain": (by_plain_ensemble, [()]),
    "heyoka": (by_heyoka, [(lanes, compact) for lanes in (1, 2) for compact in (0, 1)]),
    "odeint": (by_odeint, [(floor,) for floor in FLOORS]),
    "roadrunner": (by_roadrunner, [(floor, stiff) for floor in FLOORS for stiff in (False, True)]),
}


def attempt(method, model, rows, reference, settings):
    """The processor time, and the error of each member that has a reference."""
    times = []
    while len(times) < (3 if len(rows) >= MEMBERS else 1) and min(times, default=0) < 1:
        began = time.process_time()
        ends = method(model, rows, *settings)
        times.append(time.process_time() - began)
    return min(times), np.nan_to_num(
        np.abs(ends[: len(reference)] / reference - 1).max(axis=1), nan=1
    )


def tuned(name, model, rows, reference):
    """Tune on a few members, run all, and tune again with the worst if any is too far off."""
    method, variants = METHODS[name]
    sample = np.arange(min(12, len(rows)))
    while True:
        passed = []
        for variant in variants:
            for settings in ((rtol, *variant) for rtol in TOLERANCES):
                seconds, errors = attempt(method, model, rows[sample], reference[sample], settings)
                if errors.max() <= ACCURACY:
                    passed.append((seconds, settings))
                    break
        # Where compiling counts, a few members do not show which variant is the quickest.
        finalists = passed if name == "heyoka" else [min(passed)]
        runs = ((*attempt(method, model, rows, reference, x), x) for _, x in finalists)
        seconds, errors, settings = min(runs, key=lambda run: run[0])
        if errors.max() <= ACCURACY:
            return {"seconds": seconds, "error": errors.max(), "settings": settings}
        sample = np.union1d(sample, np.argsort(errors)[-8:])


def child(name, count, stored, *settings):
    """One measurement, printed as JSON."""
    import ecoepi

    model = ecoepi.load("hugo2012").model
    assert model.names == tuple(START)
    rows = drawn(model, int(count))
    if name == "reference":
        np.save(stored, by_reference(model, rows))
        found = {}
    elif settings:
        method = METHODS[name][0]
        method(model, rows[:1], *map(float, settings))  # Imports are not timed.
        seconds, errors = attempt(method, model, rows, np.load(stored), [*map(float, settings)])
        found = {"seconds": seconds, "error": errors.max()}
    else:
        found = tuned(name, model, rows, np.load(stored))
    print(json.dumps(found))


def measure(members=MEMBERS):
    with tempfile.TemporaryDirectory() as folder:

        def in_child(name, count, *settings):
            arguments = (name, count, Path(folder) / "reference.npy", *settings)
            done = run(sys.executable, __file__, *arguments, env=os.environ | ONE_THREAD)
            if done.status:
                raise RuntimeError(f"the benchmark of {name} failed:\n{done.errors}")
            return json.loads(done.output.splitlines()[-1]) | {"megabytes": done.megabytes}

        def row(what, found, result, target, met):
            return Row(what, found["seconds"], found["megabytes"], result, target, met)

        in_child("reference", members)
        ours = in_child("ensemble", members)
        accuracy = f"error {ours['error']:.1e} at rtol {ours['settings'][0]:.0e}"
        accurate = ours["error"] <= ACCURACY
        yield row(f"{members:,} solutions: ensemble", ours, accuracy, "within 1e-6", accurate)
        plain = in_child("plain", members, *ours["settings"])
        result = (
            f"error {plain['error']:.1e}; {plain['seconds'] / ours['seconds']:.1f} times as long"
        )
        what = f"{members:,} solutions: ensemble without llvmlite"
        yield row(what, plain, result, "within 1e-6", plain["error"] <= ACCURACY)
        if find_spec("heyoka"):
            theirs = in_child("heyoka", members)
            ratio = ours["seconds"] / theirs["seconds"]
            result = f"error {theirs['error']:.1e}; we take {ratio:.1f} times as long"
            yield row(
                f"{members:,} solutions: heyoka", theirs, result, "at most 2 times", ratio <= 2
            )
        else:
            yield Row(f"{members:,} solutions: heyoka", result="not installed; it needs Linux")
        for name, title, least in (
            ("odeint", "a loop over odeint", 10),
            ("roadrunner", "libRoadRunner", 1),
        ):
            theirs = in_child(name, members)
            ratio = theirs["seconds"] / ours["seconds"]
            result = f"error {theirs['error']:.1e}; {ratio:.1f} times our time"
            what = f"{members:,} solutions: {title}"
            yield row(
                what,
                theirs,
                result,
                f"over {least} times" if least > 1 else "longer than ours",
                ratio > least,
            )
        large = in_child("ensemble", 10 * members, *ours["settings"])
        ratio = large["seconds"] / ours["seconds"]
        met = ratio <= 12 and large["megabytes"] < 1000
        what = f"{10 * members:,} solutions: ensemble"
        yield row(what, large, f"{ratio:.1f} times as long", "12 times, 1 GB", met)


if __name__ == "__main__":
    child(*sys.argv[1:])
