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
# (methods-evidence)=
# # What the evidence guarantees
#
# This book says that published claims are wrong. Why should you believe a program that says so?
#
# One counterexample refutes a claim about all parameters, but no number of agreeing samples proves it.
# So such a claim *holds* only with a proof. With neither proof nor counterexample it is *undecided*.
#
# ## The search proposes, the kernel decides
#
# A proof is hard to find and easy to check, so two programs share the work.
# The *search* guesses, samples and rounds, and may be wrong. All that it can do is to hand in a *certificate*: the name of a theorem, the functions or numbers that the theorem asks for, and a proof of each hypothesis.
#
# The *kernel* knows a short list of theorems. It works out their hypotheses from the paper file itself, and checks the certificate against them. It never searches and never rounds.
# Every exact verdict passes through it, so a fault in the search can at worst leave a claim undecided.

# %% tags=["hide-cell"]
import sympy as sp

import ecoepi
from ecoepi import show

# %% [markdown]
# ## One certificate, replayed
#
# Hosts $S$ arrive at the rate $b$ and die at the rate $\mu$. The infected, $I$, die faster by $\gamma$.
# We claim that the state without disease is stable when $\beta b < \mu^2$, where $\beta$ is the rate of infection.

# %%
text = """
[model]
parameters = ["b", "beta", "gamma", "mu"]

[equations]
S = "b - beta*S*I - mu*S"
I = "beta*S*I - (gamma + mu)*I"

[[claims]]
id = "fades"
where = "Example"
says = "A rare infection fades."
kind = "stable"
point = { S = "b/mu", I = 0 }
when = "beta*b < mu^2"
"""
paper = ecoepi.loads(text)
certificate = ecoepi.check(paper, seconds=None)["fades"].certificate
{key: certificate[key] for key in ("theorem", "using", "case", "proofs")}

# %% [markdown]
# The theorem is the {prf:ref}`Routh–Hurwitz test <methods-thm-linear>`, which needs no function from us. The case shows that the condition can be met.
# There is one proof for each hypothesis, and an empty one means that arithmetic shows it at sight.
# Every card with an exact verdict tells its certificate in words. Unfold this one.

# %%
show.claim(paper, "fades")

# %% [markdown]
# The last hypothesis asks that $\gamma + \mu - \beta b/\mu$ be positive whenever $\beta b < \mu^2$.
# The main rule of proof is a change of unknowns. As the positive number $s$ runs through all its values, $\beta = \mu^2/(b (1 + s))$ runs through all that the condition allows.

# %%
b, beta, gamma, mu, s = sp.symbols("b beta gamma mu s")
sp.factor((gamma + mu - beta * b / mu).subs(beta, mu**2 / (b * (1 + s))))

# %% [markdown]
# Every term is now positive. Other rules split into cases, complete squares, compare arithmetic and geometric means, and isolate the roots of polynomials.
#
# ```{prf:theorem} Proof by signs
# :label: methods-thm-signs
# :nonumber:
#
# A statement about the signs of formulas is true under given conditions if the conditions and its opposite can be split into cases, each of which is contradictory.
# It is false if one set of exact values meets the conditions, makes its formulas defined, and breaks it.
# If the conditions alone are contradictory, it is *vacuous*.
# ```
#
# The rules are sound but not complete: some true claims stay undecided.
#
# Now let us cheat, and offer the same proofs for the false claim with $\beta b < 2\mu^2$.
# A certificate bears a digest of its claim, so we forge that too.

# %%
from ecoepi.kernel.certificates import digest, verify
from ecoepi.kernel.statements import Refusal

for offered in (paper, ecoepi.loads(text.replace("mu^2", "2*mu^2"))):
    claim = offered.claim("fades")
    stamped = certificate | {"digest": digest(offered, claim, "holds", certificate)}
    try:
        verify(offered, claim, "holds", stamped)
        print("Confirmed:", *claim.when)
    except Refusal as refusal:
        print("Refused:", *str(refusal).split(": "), sep="\n  ")

# %% [markdown]
# The command {doc}`ecoepi verify <../guide/command>` replays all the certificates of a paper in this way.
#
# ## How claims are settled
#
# | Claim | Proved by | Refuted by |
# |---|---|---|
# | `equilibria`, `count` | {doc}`Elimination, or Descartes' rule <equilibria>` | A missed equilibrium; too few solutions |
# | `stable`, `unstable`, `reproduction` | {doc}`Routh–Hurwitz signs <linearisation>`; {doc}`M-matrices <next-generation>` | The opposite signs; motion along a line |
# | `positive`, `bounded` | {doc}`A field that points inwards; totals <bounds>` | A face that solutions cross; endless growth |
# | `lyapunov` | {doc}`A minimum, and a rate that is never positive <lyapunov>` | No minimum; a state where it rises |
# | `global`, `limsup`, `persistent` | {doc}`A chain of facts on the limit set <bounds>`; {doc}`invasion <persistence>` | A growing mode; a rival equilibrium or cycle; a start that goes elsewhere |
# | `cycle`, `no-cycle` | {doc}`Poincaré–Bendixson, or Dulac <plane>`; {doc}`an enclosed orbit <cycles>` | A proof of the other, at one set of values |
# | `bifurcation` | {doc}`The signs of the normal form <bifurcations>` | No critical eigenvalue; another type |
#
# Instability alone does not refute global attraction. Vinograd gave a system in the plane whose equilibrium is unstable, and yet attracts every solution: some first make a long excursion.
# The kernel asks for more: a smooth field at the point, an eigenvalue with a positive real part, solutions that cannot merge, and starts that fill a volume.
# Then {prf:ref}`the starts that reach the point <methods-thm-stable-manifold>` are too few.
#
# ```{prf:theorem} Further refutations
# :label: methods-thm-refutation
# :nonumber:
#
# 1. **A rival.** If an equilibrium is one of the allowed starts, or is linearly stable with allowed starts all round it, then a claim on where all solutions end must be true of it.
# 2. **A conserved quantity.** If an analytic function is conserved and not constant, no point at which it is continuous attracts all the positive starts near it.
# 3. **A line.** If the field points along a segment from an equilibrium, and away from it, the equilibrium is unstable. If it never points back, the equilibrium is not asymptotically stable.
# 4. **Endless growth.** A solution is unbounded if it stays where a linear total grows at least at a fixed positive rate.
# 5. **No weights will do (Farkas).** Let $V$ be a sum of terms with positive weights. If, in one weighted average over some states, no term falls and one rises, then whatever the weights, $V$ rises at one of those states.
# ```
#
# For a counterexample we try the paper's own parameters first, then round numbers, and last values built to meet the failing signs.
# The search is seeded and counted in trials, so a slow machine gives the same book. Only the time limit depends on the machine, and it can only make a claim undecided.
#
# ## Weaker evidence
#
# **Written proofs.** A claim may list other claims as its `steps`. True steps can be beside the point, so they never overrule the machine.
# They count only if the machine is undecided, every step holds, and sampled solutions or parameters bear the statement out, with none against it.
# A claim of the kind `argument` has no formal statement to sample, and rests on its steps alone. Either way the badge is hollow.
# A claim of the kind `all` is different: it says just what its steps say, with no reasoning between them, and so has the weakest evidence among theirs.
#
# **Numerical claims.** A solution is computed three times: once roughly, and twice finely with its start and rates nudged in opposite directions.
# A statement must be true, or false, by a margin that covers their differences; otherwise it is undecided.
# Over a span of time it is tested at 501 evenly spaced times, and at the solver's own steps where its formula is least and greatest.
#
# **Recheck scripts.** A card with an exact failure offers a short script that needs only SymPy, and none of our code. It is a second opinion, and the verdict does not rest on it.
# Where the failure is a calculation at one case, the script repeats it: exactly where it can, and to many digits for eigenvalues and irrational equilibria.
# Where the failure needs signs at *all* states, as when a solution is shown to go elsewhere, the script only tests those signs at sampled states. That could expose a mistake, but it proves nothing.
# No script checks the theorem that leads from the signs to the verdict.
#
# ## What you still take on trust
#
# | Evidence | What is guaranteed | What is trusted |
# |---|---|---|
# | Exact | The kernel has checked each hypothesis of a theorem, with exact numbers or intervals that surely hold the value. | The kernel and its theorems, the reader of formulas, and the arithmetic of SymPy and FLINT |
# | Written proof | Each listed step holds. | The reasoning between the steps, which is on the page |
# | Numerical | The result at the stated parameters and starts, and at no others. | The solver, and that nothing happens between its steps |
#
# So you need not believe the search at all. You must believe the kernel, which is written to be read, and which we {doc}`test hard <../guide/trust>`.
# And you must believe that the paper file says what the paper says, which is why each card gives its place in the paper.
