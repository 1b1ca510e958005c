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
# (guide-command)=
# # The command
#
# `FILE` is a path, or the name of one of the book's papers. `ecoepi COMMAND --help` lists every option.

# %% tags=["hide-cell"]
import io
import os
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from ecoepi.cli import main

folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["COLUMNS"] = "84"


def run(command):
    """Run a command as you would in a terminal, and give the lines that it prints."""
    printed, remarks = io.StringIO(), io.StringIO()
    with chdir(folder.name), redirect_stdout(printed), redirect_stderr(remarks):
        main(command.split()[1:])
    return (printed.getvalue() + remarks.getvalue()).rstrip()


# %% [markdown]
# | Command | Gives |
# |---|---|
# | `ecoepi check FILE` | A verdict on each claim. `--report OUT.html` or `OUT.md` also writes a report: a letter, then an appendix of evidence. |
# | `ecoepi verify FILE RESULTS.json` | A second check of each exact verdict, from its certificate alone. |
# | `ecoepi analyze FILE` | Every non-negative equilibrium, with its stability. |
# | `ecoepi scan FILE --vary NAME LOW HIGH` | Folds, branch points and Hopf points. `--plot OUT.png` draws the branches. |
# | `ecoepi simulate FILE --start S=1 --start I=0.1 --until 50` | A solution as CSV. The file's `[start]` gives any value that is left out. `--plot OUT.png` draws it. |
# | `ecoepi export FILE OUT.xml` | The model as SBML. A variable starts as `--start` or `[start]` says, or else at 1. Values are the nearest floats. |
# | `ecoepi new NAME` | A commented paper file. In a book's folder, also a chapter that builds. |
# | `ecoepi new NAME --from FILE` | `NAME.toml`, from LaTeX or SBML. |
# | `ecoepi book [DIR]` | The website, in `_build/html`. Outside a checkout it first lays the book's sources in `DIR`. |
# | `ecoepi sync [PATHS]` | Each page's copies in step, and its stored outputs refreshed. |
#
# | Option | Effect |
# |---|---|
# | `--set NAME`, `--param k=30` | Pick a parameter set; override a value. |
# | `--json` | Print one JSON document in place of a table. |
# | `--time-limit SECONDS` | Stop a computation that takes longer. In `check` this is for each claim, which is then `undecided`. |
# | `--workers N` | For `check`: how many processes share the claims. The default is one for each core, and the results are the same for any number. |
# | `--force` | Replace an output file that exists. Without it, nothing is overwritten. |
#
# | Exit status | Means |
# |---|---|
# | 0 | Success. An undecided claim is no failure. |
# | 1 | A claim fails, `verify` does not confirm a verdict, or the book does not build. |
# | 2 | There is no answer: the input is bad, time or memory ran out, or `ecoepi` met a fault of its own. A message says which. |
#
# (guide-extras)=
# ## What to install
#
# In a copy of the repository, `pip install .` gives the library and the command. Add extras as in `pip install ".[sbml,fast]"`.
#
# | Extra | Adds |
# |---|---|
# | `sbml` | Reading SBML. Writing it needs no extra. |
# | `fast` | Compiled steps, which make `ensemble` quicker. |
# | `book` | `ecoepi book` and `ecoepi sync`. |
# | `pdf` | With `book`, the whole book as one PDF. It needs Chromium too. `make pdf` installs both extras, and writes the file under `_build/`. |
# | `lab`, `test` | JupyterLab; the tools that the tests need. |
# | `bench` | The solver that `make bench` compares ours with, on Linux. |
#
# ## new
#
# With `--from`, the model is read from a file and printed back, for you to compare with the page. Nothing in the file is run, and nothing is overwritten.
#
# (guide-from-latex)=
# ### From LaTeX

# %%
Path(folder.name, "draft.tex").write_text(r"""
\begin{align}
  \frac{dS}{dt} &= \Lambda - \frac{\beta SI}{N} - \mu S, \\
  \frac{dI}{dt} &= \frac{\beta SI}{N} - (\mu + \nu_1)I,
\end{align}
where $N = S + I$ and $\mu = 0.02$.
""")
print(run("ecoepi new draft --from draft.tex"))

# %% [markdown]
# Give a fragment or a whole document. If it has several systems, they are listed, and `--lines 40-46` picks one. A file named by `\input` is not opened.
#
# | What | How it is read |
# |---|---|
# | Layout | `align`, `eqnarray`, `array`, `cases` and their kin, with continued lines, sized brackets, labels, comments and the file's own macros. |
# | Derivatives | `\frac{dS}{dt}`, `\dot S`, `S'`, with or without `(t)`, or with a factor in front. |
# | Names | `\beta_{hv}` is `beta_hv`, `T^*` is `T_star`, `\bar x` is `x_bar`, and `\mathrm{IL}` is `IL`. Other letters in a row are a product. |
# | Definitions | `N = S + I` or `f(x) = ...`, from the system's section. These are told from conditions by the English words before them, so check the lines that the command names. |
# | Values | `\mu = 0.02` and `S(0) = 10`, if the text has just one for that name; and plain numbers in a table with one column headed "Value". |
# | `\pi` | The constant inside a sine or cosine, and otherwise a parameter. |
# | Refused as ambiguous | `a/bc`, `x_12`, `\ln xy`, `f(x)` or `\beta(t)` with no definition, `e` as both a parameter and a base, a derivative such as `\frac{dR_0}{d\beta}` in a formula. |
# | Refused by name | Delays, sums, integrals, indexed families, matrices, formulas in cases; higher and fractional derivatives, and PDEs. |
#
# ### From SBML
#
# This needs the extra `sbml`. Reactions, compartments, rate and assignment rules, function definitions, local parameters, initial assignments and the start are read.
#
# - Ids stay the names. The command says where one had to change, as with a leading `_`. A local parameter whose id is not unique gets its reaction's id in front.
# - A species is a concentration, or an amount if it has only substance units, as in SBML's own formulas. Each reaction's rate is a definition.
# - Events, delays, algebraic rules, fast reactions, `piecewise`, `rateOf`, required packages and XML entities are refused by name. So is a concentration in a compartment whose size an assignment rule varies.
#
# ## check

# %%
print(run("ecoepi check sujatha2016 --claim r02 --claim e2"))

# %% [markdown]
# A claim about all parameters stays one, whatever `--set` and `--param` say.
# They change the values of the sets, and so the claims that name a set, and where the search for a counterexample begins.
#
# With `--json` the result is `{"claims": [...]}`, and each claim has these fields.
#
# | Field | Value |
# |---|---|
# | `id` | As in the file. |
# | `verdict` | `holds`, `fails`, `undecided`, `vacuous` or `unreadable`. |
# | `evidence` | `exact`, `argument` (a written proof), `numerical` or null. |
# | `certificate` | For exact evidence, the data from which `verify` confirms the verdict. Else null. |
# | `counterexample` | Names to exact values as strings, like `"3/7"`, or null. |
# | `recheck` | For an exact failure, a Python script that needs only SymPy. Else null. |
# | `detail`, `derived` | The reason in words; right formulas, where we can derive them. |
# | `weaker` | For a claim that does not hold, the id of its weaker reading if that holds. Else null. |
# | `correction` | For a failure, the best of `repaired`, `weakened` and `reversed` among its corrections that hold. Else null. |
# | `inherits` | For a failure that follows from another, the id of the claim where the slip is first made. Else null. |
#
# The {ref}`paper file <guide-counting>` explains the last three. To fill them in, `--claim` also checks the claims that they depend on, and a report includes those.
# `verdict` and the exit status are always about the claim as stated, so a claim that fails gives status 1 even if a weaker reading holds.
# The {doc}`list of claims <../claims>` has the same three fields in its CSV and JSON.
#
# (guide-verify)=
# ## verify
#
# Finding a proof takes a search, which is large and may guess. Checking one does not. So each exact verdict comes with a *certificate*, which names a theorem and gives the function, weights or counterexample that it needs.
# `verify` gives these to the *kernel*, the small part of the library that knows the theorems. It works out their hypotheses from the paper file, and checks each in exact arithmetic.

# %%
results = run("ecoepi check sujatha2016 --claim r02 --claim e2 --json")
Path(folder.name, "results.json").write_text(results, encoding="utf-8")
print(run("ecoepi verify sujatha2016 results.json"))

# %% [markdown]
# Give it the same `--set` and `--param` as `check` had. It names each verdict that it cannot confirm, and counts those that are not exact, which it does not check.
# With `--json`, each exact claim has its `id`, `confirmed` and a `reason`. A certificate is read as data and never run, so the results may come from someone else. Each gets the time limit and, on Linux, 1 GiB of memory.
# {doc}`Why trust it <trust>` says what this leaves to trust.
#
# ## analyze

# %%
print(run("ecoepi analyze sujatha2016 --param h=0.1"))

# %% [markdown]
# The JSON has `complete`, `equilibria`, `continua` and `note`. Each equilibrium has a `point`, its `eigenvalues` as `[re, im]`, `r0` if it is free of disease, and its `stability`: `stable`, `unstable`, or `non-hyperbolic` when no eigenvalue is right of the axis and some are on it.
# Lines and surfaces of equilibria are under `continua`.
#
# A number beyond the range of floats is refused, here and by `scan`, `simulate` and `export`.
#
# `complete` is true only where the list is proved to hold every non-negative equilibrium.
# For equations with `exp`, `log` or roots the search is numerical, and it is false.
#
# ## scan

# %%
print(run("ecoepi scan hugo2012 --vary a1 0.001 40"))

# %% [markdown]
# The JSON has `bifurcations`, each with a `kind` (`hopf`, `fold` or `branch`), a `value` and a `point`. A Hopf point also has its `frequency` and `criticality`.
#
# If the equations are ratios of polynomials, elimination gives every value at which an eigenvalue can reach the axis, and exact analyses on both sides say what happens there.
# No step size is involved, so events may be close together or near an end, and branches need not be connected.
#
# ### What a scan can miss
#
# - For other equations, or if the elimination is too costly, the scan says that it is not `complete`. It then compares about a hundred values and narrows down each change. That can miss two events that undo each other between samples, such as a small closed branch, and two branches that cross where all their variables are positive.
# - No scan reports bifurcations of cycles or of lines of equilibria, an eigenvalue that touches the axis without crossing it, or a branch that runs to infinity or into a pole.
#
# ## simulate

# %%
lines = run("ecoepi simulate singh2018 --start x=1 --start y=0 --start z=0 --until 1").splitlines()
print(lines[0])
for line in (lines[1], lines[-1]):
    print(",".join(f"{float(value):.6g}" for value in line.split(",")))

# %% [markdown]
# These are the first and last rows, rounded. The solver {doc}`integrates logarithms <../methods/logarithms>`, so a value such as `1e-700` is printed as it is.
# A population that the equations drive below zero is shown negative. A solution that blows up is an error.
# One that reaches zero in a finite time and stays there has died out: the run goes on, and a note on standard error gives the time.
#
# The JSON has the times `t`, the `values` of each variable, and `extinct`, with the time at which each such population died out.

# %% tags=["remove-cell"]
folder.cleanup()
