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
# (methods-bifurcations)=
# # Bifurcations
#
# Where an eigenvalue reaches the imaginary axis, the Jacobian no longer decides what solutions do. The next terms of the field do, and their signs can often be found for all parameters at once.

# %% tags=["hide-cell"]
import sympy as sp

import ecoepi

# %% [markdown]
# Let the field $F$ be analytic near an equilibrium, in the state and in a parameter $p$. Write $J$ for its Jacobian there, and $B$ for its second derivative.
#
# ```{prf:theorem} A zero eigenvalue
# :label: methods-thm-zero-eigenvalue
# :nonumber:
#
# Let zero be a simple eigenvalue, with $Jv = 0$, $wJ = 0$ and $wv = 1$, and let no other lie on the axis. Suppose that $a = wB(v, v)$ is not zero.
#
# 1. If $wF_p \ne 0$, two equilibria meet and vanish: a **fold**.
# 2. If the point stays an equilibrium as $p$ changes, and its eigenvalue crosses zero at a speed other than zero, a second branch crosses it: the bifurcation is **transcritical**.
# 3. In that case, let the other eigenvalues lie to the left of the axis. Let each absent population either have a positive entry in $v$, or stay absent. Then the bifurcation is **forward** if $a < 0$, and **backward** if $a > 0$.
# ```
#
# The first two are the conditions of {cite:t}`sotomayor1973`, and the third is the test of {cite:t}`castillochavez2004`.
# All come from the equation on the centre manifold, which at the threshold is $\dot u = a u^2/2 + \dots$.
# It also settles stability there: if $u$ measures an infection, and so cannot be negative, the point attracts when $a < 0$.
#
# ```{prf:theorem} An imaginary pair
# :label: methods-thm-imaginary-pair
# :nonumber:
#
# Let $\pm i\omega$ be simple eigenvalues, and let no other lie on the axis. If the Hurwitz minor of order $n - 1$, which is then zero, has a derivative by $p$ other than zero along the branch, cycles are born: a **Hopf** bifurcation.
# It is **supercritical** if the first Lyapunov coefficient is negative, and **subcritical** if that is positive.
# ```
#
# This is the criterion of {cite:t}`liu1994`, which needs no eigenvalue. {cite:t}`kuznetsov2004` gives the formula for the Lyapunov coefficient. The small cycle of a supercritical point is stable if the other eigenvalues lie to the left of the axis.
#
# A claim fails only if the eigenvalue is not on the axis, or if the bifurcation is proved to be of another type. Where a deciding coefficient is zero, it stays undecided.
#
# ## An example
#
# Treatment cures at the rate $uI/(1 + I)$, which saturates. Is $R_0 = \beta b/(1 + u) < 1$ enough to keep the disease out?

# %%
paper = ecoepi.loads("""
[model]
parameters = ["b", "beta", "u"]

[equations]
S = "b - beta*S*I - S + u*I/(1 + I)"
I = "beta*S*I - I - u*I/(1 + I)"

[[claims]]
id = "always-forward"
kind = "bifurcation"
type = "forward"
vary = "beta"
point = { S = "b", I = 0 }
when = "beta*b == 1 + u"

[[claims]]
id = "backward"
kind = "bifurcation"
type = "backward"
vary = "beta"
point = { S = "b", I = 0 }
when = ["beta*b == 1 + u", "u > beta"]
""")
S, I = paper.model.variables
b = sp.Symbol("b")

# %% [markdown]
# At the disease-free state $v = (-1, 1)$ and $w = (0, 1)$, so $a$ is the second derivative of the rate $\dot I$ along the line $S = b - I$.

# %%
paper.model.field[1].subs(S, b - I).diff(I, 2).subs(I, 0)

# %% [markdown]
# So the bifurcation is backward when $u > \beta$: endemic states then exist with $R_0 < 1$. The checker reaches the same conclusion from the file alone.

# %%
for result in ecoepi.check(paper, seconds=None).values():
    print(f"{result.id}: {result.verdict}. {result.detail}")

# %% [markdown]
# A claim with a `value` is about one set of parameters. If the field is rational, the threshold is an algebraic number, and the same conditions are checked there exactly.
# Otherwise a scan along the parameter finds the event, and the evidence is numerical.
