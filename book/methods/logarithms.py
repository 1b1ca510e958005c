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
# (methods-logarithms)=
# # Why we integrate logarithms
#
# In a deep cycle a population falls very low and then recovers. When it recovers depends on just how low it fell, so a solver must get a tiny number right.

# %% tags=["hide-cell"]
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import ecoepi
from ecoepi import plot

plot.style()

# %% [markdown]
# A usual solver keeps the error of each step below an absolute tolerance, such as $10^{-6}$. Below that it has no digits at all, and the population may even turn negative.
# A smaller tolerance only moves the problem, since a float ends near $10^{-308}$.
#
# For $u = \ln x$ the equation is $\dot u = f(x)/x$, the growth rate per head. It stays of ordinary size however small $x$ is, an absolute error in $u$ is a relative error in $x$, and $e^u$ is never negative.
#
# ## An example

# %%
model = ecoepi.loads("""
[equations]
x = "x*(1 - x/30) - x*y/(1 + x)"
y = "y*(x/(1 + x) - 0.2)"
""").model
times = np.linspace(0, 500, 5001)
run = ecoepi.simulate(model, {"x": 5, "y": 1}, 500, times)
print(f"The prey fall to 10^{run.log10('x').min():.0f}.")


# %% [markdown]
# Here is the same problem in plain coordinates, with SciPy's default method and tolerances.

# %%
def field(t, state):
    x, y = state
    return [x * (1 - x / 30) - x * y / (1 + x), y * (x / (1 + x) - 0.2)]


plain = solve_ivp(field, (0, 60), [5, 1], t_eval=times[:601])
depth = np.log10(np.abs(plain.y[0]))
print("Wrong by more than 20 orders of magnitude:", max(depth - run.log10("x")[:601]) > 20)

# %% tags=["hide-input"] mystnb={"image": {"alt": "The prey on a logarithmic axis. The true solution falls fifty to seventy orders of magnitude in each cycle. The plain solution leaves it early in the first fall."}, "figure": {"name": "methods-fig-logarithms", "caption": "The prey, integrated in logarithms and, up to $t = 60$, in plain coordinates. The plain solution loses the fall once it passes the absolute tolerance."}}
ax = plot.series(run, log=True, names=["x"])
ax.plot(plain.t, depth, "--", color="black", label="size of $x$ in plain coordinates")
plot.legend(ax)
plt.show()

# %% [markdown]
# ## Zero and below
#
# A variable that starts at zero has no logarithm. If its equation keeps it there, we leave it out; if another population feeds it, we follow it from its first positive value.
# Some equations, such as those with a constant harvest, really do drive a population through zero. We then show the negative values, and never clip them.
#
# No real population recovers from $10^{-70}$. Such a number is a fact about the model, and a warning that the model has left its range of use.
