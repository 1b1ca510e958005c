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
# (guide-tutorial)=
# # From a manuscript to a letter
#
# You have a manuscript to review, and an hour. You give its LaTeX to `ecoepi`, write down three of its claims, and get a letter to the editor.
# This page does that for a small manuscript that we invented.
#
# To install the command, run `pip install .` in a copy of this book's repository. It needs Python 3.11 or newer.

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
# ## 1. Read the model
#
# Susceptible animals $S$ arrive at the rate $b$. Infected animals $I$ are culled, but the cull cannot keep up with a large outbreak.
# Here is that part of `manuscript.tex`. The whole file would do as well. If you have only a PDF, type these few lines.

# %%
latex = r"""
\begin{align}
  \frac{dS}{dt} &= b - \beta SI - \mu S, \label{eq:S} \\
  \frac{dI}{dt} &= \beta SI - \mu I - \frac{uI}{1 + aI}.
\end{align}
We take $b = 10$, $\beta = 1$, $\mu = 1$, $u = 14$ and $a = 5$.
"""
Path(folder.name, "manuscript.tex").write_text(latex)
print(run("ecoepi new culling --from manuscript.tex"))

# %% [markdown]
# In a terminal, type just the command inside `run`. Compare what it prints with the page, because every verdict is about these equations.
#
# ## 2. Add three claims
#
# The manuscript finds the disease-free state $E_0 = (b/\mu, 0)$, and says:
#
# > **Equation (3).** The reproduction number is $R_0 = \dfrac{\beta b}{\mu(\mu + u)}$.
# >
# > **Theorem 1.** If $R_0 < 1$, then $E_0$ is locally asymptotically stable.
# >
# > **Theorem 2.** If $R_0 < 1$, the disease dies out from every start.
#
# Open `culling.toml`, the *paper file*, and add them at its end. Copy what is printed, errors included. You can paste a formula as LaTeX.
# The `kind` says what is claimed, and `when` under what conditions. `where` and `says` give the letter its words, and `main` marks a main result.

# %%
claims = r"""
[definitions]
R0 = '\frac{\beta b}{\mu(\mu + u)}'

[points]
E0 = { S = "b/mu", I = 0 }

[[claims]]
id = "threshold"
where = "Equation (3)"
main = "the reproduction number"
kind = "reproduction"
infected = ["I"]
point = "E0"
value = "R0"

[[claims]]
id = "local"
where = "Theorem 1"
main = "local stability"
kind = "stable"
point = "E0"
when = "R0 < 1"

[[claims]]
id = "global"
where = "Theorem 2"
main = "eradication"
says = "The disease dies out from every start if R₀ < 1."
kind = "global"
point = "E0"
when = "R0 < 1"
"""
paper_file = Path(folder.name, "culling.toml")
with paper_file.open("a", encoding="utf-8") as file:
    file.write(claims)
print(run("ecoepi check culling.toml"))

# %% [markdown]
# The first two are proved, for all positive parameters. Theorem 2 is false, at the manuscript's own values.
# (`global` asks that all solutions go to $E_0$. In this model that is the same as the disease dying out.)
#
# ## 3. See why, and offer a repair
#
# List the equilibria at those values.

# %%
print(run("ecoepi analyze culling.toml"))

# %% [markdown]
# An endemic state is stable although $R_0 < 1$. A small outbreak fades, but a large one swamps the cull. A scan along the culling rate shows how far this reaches.

# %%
print(run("ecoepi scan culling.toml --vary u 1 200"))

# %% [markdown]
# At the branch point $R_0 = 1$, but the endemic state survives until the fold. This is a *backward bifurcation*.
#
# Still, the disease should die out if it could not spread even without culling. Add that as a correction. It faces the same checks.

# %%
correction = """
[[claims]]
id = "no-cull-needed"
corrects = "global"
says = "The disease dies out from every start if βb < μ²."
kind = "global"
point = "E0"
when = "beta*b < mu^2"
"""
with paper_file.open("a", encoding="utf-8") as file:
    file.write(correction)
print(run("ecoepi check culling.toml --claim no-cull-needed"))

# %% [markdown]
# ## 4. Write the letter

# %%
_ = run("ecoepi check culling.toml --report report.md")

# %% [markdown]
# `report.md` begins like this. For one file that opens in a browser and prints, ask for `report.html`.

# %% tags=["remove-input"]
import textwrap

letter, appendix = Path(folder.name, "report.md").read_text("utf-8").split("## Appendix")
print("\n".join(textwrap.fill(line, 76) for line in letter.strip().splitlines()))

# %% [markdown]
# The letter stays under 900 words, however many claims you check. An appendix follows, with the model as it was read and the evidence for each verdict.
# The authors need not trust the program: each exact failure has a script that they can run with SymPy alone.

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show the script for Theorem 2", "code_prompt_hide": "Hide the script"}
import ecoepi

results = ecoepi.check(paper_file)
print(results["global"].recheck)
exec(results["global"].recheck, {})

# %% [markdown]
# ## Before you send it
#
# - Make sure that the claim you typed is the claim that the authors meant. A condition stated three pages earlier belongs in `assume` or `when`.
# - Parameters are taken as positive, and populations as free to have any total. If the manuscript means otherwise, {ref}`say so <guide-as-printed>`.
# - If they may have meant less than they wrote, or one slip causes several failures, {ref}`mark that too <guide-counting>`.
# - `undecided` is no criticism. It says only that we found no answer.

# %% tags=["remove-cell"]
assert [result.verdict for result in results.values()] == ["holds", "holds", "fails", "holds"]
assert "can be repaired" in letter
folder.cleanup()

# %% [markdown]
# The {doc}`paper file <paper-file>` has more kinds of claim, and the {doc}`checklist <../comparison/checklist>` says where to look first.
