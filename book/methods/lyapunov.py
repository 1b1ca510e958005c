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
# (methods-lyapunov)=
# # Lyapunov and LaSalle
#
# To follow every solution without solving anything, find a function $V$ of the state that never rises.
# Its rate along solutions is $\dot V = \sum_i f_i \, \partial V/\partial x_i$, which needs only the equations.

# %% tags=["hide-cell"]
import matplotlib.pyplot as plt
import sympy as sp

import ecoepi
from ecoepi import plot, show

plot.style()

# %% [markdown]
# ```{prf:theorem} Lyapunov
# :label: methods-thm-lyapunov
# :nonumber:
#
# If $V$ has a strict minimum at the equilibrium $x^*$, and $\dot V \le 0$ near it, then $x^*$ is stable: solutions that start close stay close.
# ```
#
# ```{prf:theorem} LaSalle's invariance principle
# :label: methods-thm-lasalle
# :nonumber:
#
# Let a solution stay in a compact set on which $V$ is continuously differentiable and $\dot V \le 0$.
# Then it approaches the largest set of whole solutions on which $\dot V = 0$.
# ```
#
# So a proof of global attraction has four parts: $V$ is least at $x^*$; its level sets are compact; $\dot V \le 0$ at *every* state; and no solution but $x^*$ keeps $\dot V = 0$.
#
# ## An example
#
# Take logistic prey and a predator with a linear appetite, in units that put coexistence at $(1, 1)$.

# %%
model = ecoepi.loads("""
[equations]
x = "x*(1 + e - e*x - y)"
y = "c*y*(x - 1)"

[sets.base]
e = 0.3
c = 1
""").model
x, y = model.variables
e, c, w = sp.symbols("e c w")
show.model(model)

# %% [markdown]
# For populations the natural building block is Volterra's function, $x - x^* - x^* \ln(x/x^*)$.
# It is least at $x^*$, and grows without bound towards both 0 and infinity. Its derivative is $x - x^*$ times the growth rate per head.

# %%
V = (x - 1 - sp.log(x)) + w * (y - 1 - sp.log(y))
sp.collect(sp.expand(model.ddt(V)), e, sp.factor)

# %% [markdown]
# The mixed term takes both signs, so the weight must cancel it: $w = 1/c$. Then $\dot V = -e (x - 1)^2 \le 0$.
# A solution that keeps $\dot V = 0$ has $x = 1$ throughout, so $\dot x = 0$, which forces $y = 1$. By LaSalle's principle every positive start tends to $(1, 1)$.
#
# With $e = 0$ the function is conserved. The equilibrium is then a *centre*: stable, but not attracting.
#
# A sum of squares, $Q = (x - 1)^2 + (y - 1)^2$, is also least at the equilibrium. That is not enough: unlike $V$, it can rise.

# %%
Q = (x - 1) ** 2 + (y - 1) ** 2
rate = model.ddt(Q).subs(model.values).subs({x: 2, y: 3})
show.formulas({r"\dot V": sp.factor(model.ddt(V).subs(w, 1 / c)), r"\dot Q(2, 3)": rate})

# %% tags=["hide-input"] mystnb={"image": {"alt": "Two curves against time. Volterra's function only falls, in steps. The sum of squares rises and falls several times on its way to zero."}, "figure": {"name": "methods-fig-lyapunov", "caption": "Two functions along one solution, with $e = 0.3$ and $c = 1$. Both tend to zero, but only $V$ never rises, and only $V$ proves anything."}}
run = ecoepi.simulate(model, {"x": 3, "y": 1}, until=20)
fig, ax = plt.subplots()
for function, label, line in [(V.subs(w, 1), "Volterra's $V$", "-"), (Q, "sum of squares $Q$", "--")]:
    ax.plot(run.t, sp.lambdify((x, y), function)(run["x"], run["y"]), line, label=label)
ax.set(xlabel="time", ylabel="value of the function")
plot.legend(ax)
plt.show()

# %% [markdown]
# ## Means in place of squares
#
# Epidemic models often leave terms such as $3 - 1/u - u v/w - w/v$ in $\dot V$, where $u$, $v$ and $w$ are populations divided by their equilibrium values.
# The three fractions have the product 1. Their arithmetic mean is at least their geometric mean, so their sum is at least 3 and the term is never positive.
#
# ## Bounds by comparison
#
# ```{prf:theorem} Comparison
# :label: methods-thm-comparison
# :nonumber:
#
# If $\dot W \le C - \eta W$ for constants $C$ and $\eta > 0$, then $W(t) \le C/\eta + (W(0) - C/\eta)\, e^{-\eta t}$.
# ```
#
# To see it, note that $(W - C/\eta)\, e^{\eta t}$ never rises. For $W$ take a weighted total of the populations, in which predation and infection cancel.
# $C$ must be a constant: replace a term such as $r x (1 - x/k)$ by its largest value first.
# An upper bound says nothing of positivity, which needs each rate to be non-negative where its own variable is zero.
