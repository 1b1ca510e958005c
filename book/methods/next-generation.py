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
# (methods-next-generation)=
# # The next-generation method
#
# The reproduction number $R_0$ counts the new cases that one case causes in a population free of disease.
# With several infected classes, the method of {cite:t}`vandendriessche2002` computes it from two matrices.

# %% tags=["hide-cell"]
import sympy as sp

import ecoepi
from ecoepi import show

# %% [markdown]
# Write the equations of the infected classes alone as *new infections* minus *all other movements*, and let $F$ and $V$ be the Jacobians of these two parts at a disease-free equilibrium.
# The entries of $V^{-1}$ are the expected times spent in each class, so $F V^{-1}$ turns one generation of cases into the next. Its spectral radius is $R_0$.
#
# ```{prf:theorem} The threshold
# :label: methods-thm-threshold
# :nonumber:
#
# Suppose that
#
# 1. the point is an equilibrium;
# 2. no infection arises where there is none;
# 3. $F$ has no negative entry;
# 4. $V$ has no positive entry off its diagonal, and its eigenvalues have positive real parts (it is a non-singular M-matrix);
# 5. without the disease, every eigenvalue at the point has a negative real part.
#
# Then the point is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$.
# ```
#
# The first four make the Jacobian block triangular, with the block $F - V$ stable exactly when $R_0 < 1$. The fifth takes care of the other block.
# In a model of one host it is usually obvious. With a predator it is often false.
#
# ## An example
#
# Prey $S$ pass through an exposed class $E$ to an infectious class $I$. A predator $P$ eats susceptible prey.

# %%
model = ecoepi.loads("""
[model]
infected = ["E", "I"]

[equations]
S = "S*(1 - S/k) - beta*S*I - S*P"
E = "beta*S*I - (sigma + mu)*E"
I = "sigma*E - mu*I"
P = "P*(S - d)"

[sets.base]
k = 2
beta = 0.5
sigma = 1
mu = 1
d = 1
""").model
prey_only = {"S": sp.Symbol("k"), "P": 0}
method = ecoepi.next_generation(model, prey_only)
show.formulas({"F": method.F, "V": method.V, "R_0": method.r0})

# %% [markdown]
# A new case survives its latent period with probability $\sigma/(\sigma + \mu)$, and then infects at the rate $\beta k$ for a time $1/\mu$.
# The move from $E$ to $I$ is no new infection, so it belongs to $V$.
#
# At our values $R_0$ is a half. But the last hypothesis fails, because the predator can invade.

# %%
at_values = ecoepi.next_generation(model, prey_only, numeric=True)
assert at_values.r0 == sp.Rational(1, 2)
show.table(at_values.hypotheses.items(), ["Hypothesis", "Met"])

# %%
show.equilibria(model)

# %% [markdown]
# The prey-only state is unstable although $R_0 < 1$ there. Each disease-free state has an $R_0$ of its own.
#
# ## What $R_0$ does not say
#
# - It is local. A large outbreak can persist with $R_0 < 1$, as in the {doc}`tutorial <../guide/tutorial>`.
# - Only its side of 1 is unique. Another split into $F$ and $V$ gives another number with the same threshold, and so does $R_0^2$. We accept any formula that passes 1 at the right place, and say whether it is our spectral radius.
# - It has no unit. A formula that changes when you count animals in hundreds, or time in weeks, is not a threshold.
