# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (guide-python)=
# # The Python interface
#
# The public interface is the names on this page: those of `ecoepi`, `ecoepi.show` and `ecoepi.plot`. The other modules may change.
# `help(name)` gives each one's options. Bad input raises `ecoepi.InputError`, and a computation with no trustworthy answer raises `ecoepi.SolverError`.
#
# ## Papers and models
#
# `load` reads a path or one of the book's papers, and `loads` reads text. `paper.model` has the values of the first set, and `paper.at("name", k=30)` or `model.at(k=30)` gives a model with others.

# %%
import ecoepi
from ecoepi import plot, show

paper = ecoepi.loads("""
[model]
infected = ["I"]

[equations]
S = "b - beta*S*I - mu*S"
I = "beta*S*I - (gamma + mu)*I"

[sets.base]
b = 1
beta = 0.5
gamma = 0.4
mu = 0.1

[[claims]]
id = "threshold"
kind = "reproduction"
point = { S = "b/mu", I = 0 }
value = "beta/(gamma + mu)"
""")
model = paper.model
show.model(model)

# %% [markdown]
# A model's `variables`, `parameters` and `field` are plain SymPy objects, and its `values` are exact. `model.jacobian(point)` and `model.ddt(f)` keep the parameters as symbols.
#
# ## Verdicts
#
# `check(paper, ids=None, seconds=60)` gives a result for each id, with the {doc}`fields of the JSON <command>` as attributes.
# It works in a second process, so that it can stop a claim at the time limit; `seconds=None` turns both off.
# `report(paper, path)` writes the HTML or Markdown report.

# %%
result = ecoepi.check(paper)["threshold"]
result.verdict, result.counterexample, result.derived

# %% [markdown]
# ## Equilibria and bifurcations

# %%
analysis = ecoepi.analyze(model)
analysis.complete, [(found.exact, found.stability, found.r0) for found in analysis.equilibria]

# %%
show.bifurcations(ecoepi.scan(model, "beta", 0.01, 1))

# %% [markdown]
# ## Symbolic tools
#
# `characteristic(matrix)` gives the coefficients of $\det(\lambda - J)$, and `hurwitz(coefficients)` the formulas that are all positive exactly when the matrix is stable.

# %%
import sympy as sp

S, I = model.variables
b, mu = sp.symbols("b mu")
healthy = {S: b / mu, I: 0}
sp.Matrix(ecoepi.hurwitz(ecoepi.characteristic(model.jacobian(healthy))))

# %% [markdown]
# `next_generation` shows $F$ and $V$ and checks the {doc}`hypotheses of the method <../methods/next-generation>`. Each is `True`, `False`, or `None` where neither was shown.

# %%
method = ecoepi.next_generation(model, healthy)
show.formulas({"F": method.F, "V": method.V, "R_0": method.r0})

# %%
dict(method.hypotheses)

# %% [markdown]
# ## Solutions
#
# A run has the times `run.t`, a column `run["S"]` for each variable, and `run.final`. `run.log10("I")` keeps values that are too small for a float.

# %%
run = ecoepi.simulate(model.at(beta=0.01), {"S": 10, "I": 1}, until=4000)
print(f"S ends at {run.final['S']:.4f}, and I at 10^{run.log10('I')[-1]:.1f}.")

# %% [markdown]
# `ensemble` solves many starts or parameter values at once, and `sweep` maps any function over values.
# Both show progress and take any `concurrent.futures.Executor`, such as a process pool or Dask's `client.get_executor()`.

# %%
from concurrent.futures import ThreadPoolExecutor

with ThreadPoolExecutor(2) as pool:
    rates = {"beta": [0.1, 0.25, 0.5]}
    runs = ecoepi.ensemble(model, {"S": 10, "I": 1}, 500, rates, executor=pool)
runs.final["I"].round(3).tolist()

# %%
ecoepi.sweep(lambda beta: len(ecoepi.analyze(model.at(beta=beta)).equilibria), [0.01, 0.5])

# %% [markdown]
# `export(model, "model.xml")` writes SBML. Like `report`, it replaces a file only with `overwrite=True`.
#
# ## Display
#
# | `show.` | Shows |
# |---|---|
# | `model`, `symbols`, `sets` | The equations, the meanings and the parameter values. |
# | `equilibria`, `bifurcations` | The result of an analysis or a scan. |
# | `formulas`, `table` | Your own formulas or rows, typeset. |
# | `claim`, `claims`, `summary` | One claim's card; compact rows; the table of all. |
# | `scoreboard`, `catalogue`, `legend` | The front page's bars; the list with filters; the key to verdicts. |
# | `explorer` | Sliders that need no kernel, as in the chapters. |
# | `lab` | Sliders that drive the library itself, with equilibria and stability. |
#
# `lab` needs a running kernel, so try it in JupyterLab (`make lab`), on any model:
#
# ```python
# show.lab(model, {"S": 10, "I": 1}, until=100)
# ```
#
# | `plot.` | Draws |
# |---|---|
# | `series`, `phase` | Solutions against time, or against each other. |
# | `bifurcation` | The branches of a scan, with the range of any cycle. |
# | `regimes`, `basins` | What is stable over two parameters; where solutions end over two starts. |
# | `flow` | A compartment diagram. |
# | `style`, `colour`, `legend` | The book's style, a variable's colour, and a key below the figure. |

# %% mystnb={"image": {"alt": "Susceptible animals fall from 10 and settle at 1, while the infected peak and settle at 1.8."}, "figure": {"name": "guide-fig-series", "caption": "An outbreak that settles at the endemic equilibrium found above."}}
import matplotlib.pyplot as plt

plot.style()
plot.series(ecoepi.simulate(model, {"S": 10, "I": 0.1}, until=20))
plt.show()
