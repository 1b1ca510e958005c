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
# (methods-cycles)=
# # Proving that a cycle exists
#
# A simulation cannot tell a cycle from a very slow spiral, and it never settles on an unstable cycle at all. So we find a cycle in floating point, and then prove that a true one lies beside it.

# %% tags=["hide-cell"]
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np

import ecoepi
from ecoepi import plot

plot.style()

# %% [markdown]
# The proof has three steps. It computes with balls, which are numbers with a bound on their error.
#
# 1. **Follow a box of starts.** Taylor's theorem, with its remainder, gives balls that hold every solution from the box, and the derivative of its end by its start. All along, the populations must keep clear of the model's poles and kinks.
# 2. **Close the loop.** A cycle solves the equation *end = start*, for the start and the period. If a step of Newton's method, done in balls, maps the box into its own interior, then the box holds just one solution. This is Krawczyk's test. The same balls show that the solution moves, and does not come back sooner.
# 3. **Bound the multipliers.** They are the factors by which a small disturbance changes in one turn. The cycle is stable if all are less than 1 in size, and unstable if one is greater.
#
# ## An example
#
# In Rosenzweig and MacArthur's model, predator and prey begin to cycle once the carrying capacity $K$ passes 3. We claim a stable cycle at $K = 4$, and its period to six places.

# %%
paper = ecoepi.loads("""
[equations]
x = "x*(1 - x/K) - x*y/(1 + x)"
y = "y*(x/(1 + x) - 1/2)"

[sets.rich]
K = 4

[[claims]]
id = "cycle"
kind = "cycle"
set = "rich"
stable = true
period = 18.436294
tolerance = 0.000001
""")
result = ecoepi.check(paper, seconds=None)["cycle"]
print(result.verdict, result.evidence)
print(result.detail)

# %% tags=["hide-input"] mystnb={"figure": {"caption": "The certified cycle, and two solutions that it draws in. Each turn leaves about a twelfth of the gap.", "name": "methods-fig-cycles"}, "image": {"alt": "Predators against prey. One solution spirals out from near the equilibrium and another falls in from outside. Both join a closed curve."}}
model, times = paper.at("rich"), np.linspace(0, 100, 4001)
on_it = dict(zip("xy", (float(Fraction(x)) for x in result.certificate["using"]["state"])))
fig, ax = plt.subplots()
for start, label in [({"x": 1.2, "y": 1.5}, "from inside"), ({"x": 4, "y": 1}, "from outside")]:
    run = ecoepi.simulate(model, start, 100, times)
    ax.plot(run["x"], run["y"], linewidth=1, label=label)
run = ecoepi.simulate(model, on_it, 100, times)
ax.plot(run["x"], run["y"], color="black", label="the cycle")
ax.set(xlabel="prey $x$", ylabel="predators $y$")
plot.legend(ax)
plt.show()

# %% [markdown]
# ## What follows, and what does not
#
# One cycle refutes a claim that there is none. It also refutes global stability, even where the equilibrium is stable. That happens beside a subcritical Hopf point, where an unstable cycle fences in the starts that the equilibrium attracts. So the checker looks for such points among the parameters that a claim allows.
#
# The proof is about one set of parameters, and one small box. If the cycle that we find has another period or stability than the claim's, the claim stays undecided, since there may be a second cycle. A cycle that crosses a kink, belongs to a family of closed orbits, or takes more than some thousands of steps is beyond this method.
