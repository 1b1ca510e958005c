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
# (singh2018-global)=
# # Global behaviour
#
# Eigenvalues describe solutions that start near an equilibrium.
# Here we follow all solutions.
# We show that they are bounded, and find which class of predator wins from every start at the paper's second and third sets.

# %% tags=["hide-cell"]
import matplotlib.pyplot as plt
import sympy as sp

import ecoepi
from ecoepi import plot, show

plot.style()
paper = ecoepi.load("singh2018")
model = paper.model
x, y, z = model.variables
r, a, alpha, d1, d2, rho = sp.symbols("r a alpha d1 d2 rho")
c1, c2, c3, c4, c5, c6 = sp.symbols("c1:7")

# %% [markdown]
# ## Solutions stay positive
#
# Each equation has the form $\dot x = x \phi$, with $\phi$ continuous along a solution.
# So $x(t) = x(0) \exp \int_0^t \phi \, ds$, and likewise for $y$ and $z$.
# A population that starts positive stays positive, and one that starts at zero stays at zero.
# This is the paper's proof, and it is right.

# %% tags=["remove-input"]
show.claims(paper, "positive", "rates-per-head")

# %% [markdown]
# ## Solutions are bounded
#
# ### The printed proof
#
# The paper adds the populations, $l = x + y + z$, and bounds $\dot l + \rho l$ for a constant $\rho$.
# Our copy of this passage has several stray symbols, which we read in the paper's favour.
# The first step drops the terms in which two populations meet.
# They are:

# %%
l = x + y + z
kept = r * x - a * x**2 + rho * l - d1 * y - d2 * z
sp.collect(sp.expand(model.ddt(l) + rho * l - kept), [x * y, x * z, y * z])

# %% [markdown]
# They can be dropped if $c_3 \le c_1$ and $c_5 \le c_2$, so that no predator gains more than the prey lose.
# In the paper's own sets the predators gain from 5 to 12 times as much.

# %% tags=["hide-cell"]
sets = [values for name, values in paper.sets.items() if name not in paper.our_sets]
assert {gain.subs(v) for v in sets for gain in (c3 / c1, c5 / c2)} == {5, 10, 12}

# %% tags=["remove-input"]
show.claims(paper, "bound-total", "bound-total-corrected")

# %% [markdown]
# The paper then takes $\rho \ge d_1$ and $\rho \ge d_2$, replaces what is left by a constant $m$, and concludes that
#
# $$
# \begin{gathered}
# \limsup_{t \to \infty} l \le \frac{m}{\rho}, \\
# m = \min \left\{ \frac{\rho + r}{a},\ \rho - d_1,\ \rho - d_2 \right\} .
# \end{gathered}
# $$
#
# The integration is right, but $m$ is no bound.
# The terms $(\rho - d_1)\, y$ and $(\rho - d_2)\, z$ grow with the predators unless $\rho$ is at *most* $d_1$ and $d_2$.
# The result shows the trouble: since $m < \rho$, it puts the total below 1 whatever the parameters.
# At the first set, the prey alone settle at 10.
# Nor would a maximum in place of the minimum mend it: at the second set with $d_1 = 2$, that bound is at most 3.5, and the prey alone settle at 5.

# %% tags=["hide-cell"]
# The other two terms of m/rho are below 1, and this one is largest at the least rho, which is d1.
assert ((rho + r) / (a * rho)).subs(rho, 2).subs(paper.sets["alpha1"]) == sp.Rational(7, 2)

# %% tags=["hide-input"] mystnb={"image": {"alt": "A curve that oscillates and settles near 10, far above a shaded band that reaches from 0 to 1."}, "figure": {"name": "singh2018-fig-bound", "caption": "The total population in the paper's run from $(0.15, 0.15, 0.15)$ at its first set. For every $\\rho$ that the paper allows, the printed bound lies in the shaded band."}}
run = ecoepi.simulate(model, {"x": 0.15, "y": 0.15, "z": 0.15}, 60)
fig, ax = plt.subplots()
ax.plot(run.t, run["x"] + run["y"] + run["z"], color="black", label="total population $l$")
ax.axhspan(0, 1, color="#cc79a7", alpha=0.6, linewidth=0, label=r"printed bound $m/\rho$")
ax.set(xlabel="time", ylabel="population", ylim=(0, None))
plot.legend(ax)
plt.show()

# %% tags=["remove-input"]
show.claim(paper, "bound-value")

# %% tags=["remove-input"]
show.claims(paper, "bound-constant", "bound-integrated", "bound-below-one", "bound-with-max")

# %% [markdown]
# ### A complete proof
#
# The paper's idea works once we count each predator as a small enough share $w$ of a prey, take $\rho$ small, and complete the square in $x$.

# %%
w = 1 / (c3 / c1 + c5 / c2)
U = x + w * (y + z)
M = (r + rho) ** 2 / (4 * a)
losses = [
    a * (x - (r + rho) / (2 * a)) ** 2,
    w * ((d1 - rho) * y + (d2 - rho) * z),
    w * (c1 * c5 / c2 * y + c2 * c3 / c1 * z) * x,
    w * (c4 + c6) * y * z,
]
sp.cancel(model.ddt(U) + rho * U - (M - sum(losses)))

# %% [markdown]
# ```{prf:theorem} Boundedness
# :label: singh2018-thm-bounded
# :nonumber:
#
# Let $\rho = \min(d_1, d_2)$ and $U = x + (y + z)/(c_3/c_1 + c_5/c_2)$. Every non-negative solution exists for all time, and
#
# $$
# \limsup_{t \to \infty} U \le \frac{(r + \rho)^2}{4 a \rho} .
# $$
# ```
#
# ```{prf:proof}
# The cell above shows that $\dot U + \rho U$ is the constant $M = (r + \rho)^2/(4a)$ minus four terms, none of them negative.
# By the {prf:ref}`comparison theorem <methods-thm-comparison>`, $U(t) \le M/\rho + U(0)\, e^{-\rho t}$.
# No population is negative, so a bound on $U$ bounds each of them, and a bounded solution exists for all time.
# ```

# %% tags=["remove-input"]
show.claim(paper, "bounded")

# %% tags=["remove-input"]
show.claims(paper, "bound-weighted")

# %% [markdown]
# ## When both predators starve
#
# The paper's Theorem 5.2 is true of every positive start, and not only of those near $E_2$.
#
# ```{prf:theorem} Only the prey remain
# :label: singh2018-thm-prey
# :nonumber:
#
# If $a d_1 > c_3 r$ and $a d_2 > c_5 r$, every positive solution tends to $E_2 = (r/a, 0, 0)$.
# ```
#
# ```{prf:proof}
# Each step uses the comparison theorem.
#
# 1. We have $\dot x/x \le r - a x$, so $\limsup x \le r/a$.
# 2. Then $\dot y/y \le c_3 x - d_1$ is in the end below a negative constant, so $y \to 0$.
# 3. Then so is $\dot z/z \le c_5 x + \alpha y - d_2$, and $z \to 0$.
# 4. Now $\dot x/x$ is $r - a x$ less a term that tends to zero, so $\liminf x \ge r/a$.
# ```

# %% tags=["remove-input"]
show.claims(paper, "e2-global", "ceilings")

# %% [markdown]
# ## Which predator wins
#
# In the paper's second and third sets, the two classes hunt equally well and die at the same rate.
# They differ only in what happens when they meet.
# So we describe them by their total $n = y + z$ and the infected share $\theta = z/n$, and leave $\alpha$ free.

# %%
values = {name: v for name, v in paper.sets["alpha1"].items() if name != alpha}
n, theta = sp.symbols("n theta")
shares = {y: (1 - theta) * n, z: theta * n}


def rate(f):
    """The derivative along solutions of a function of x, n and theta."""
    f = f.subs({n: y + z, theta: z / (y + z)})
    return sp.factor(model.ddt(f).subs(values).subs(shares))


show.formulas({r"\dot x": rate(x), r"\dot n": rate(n), r"\dot\theta": rate(theta)})


# %% [markdown]
# The prey have dropped out of the last equation.
# With $\theta_0 = (1 - \alpha)/2$ it reads
#
# $$
# \dot\theta = 2 n\, \theta\, (1 - \theta)(\theta - \theta_0) .
# $$ (singh2018-eq-share)
#
# A share above $\theta_0$ can only rise, and a share below it can only fall.
# A share of exactly $\theta_0$ never changes.
# To show where solutions end, we take {ref}`Volterra's function <methods-lyapunov>` for $x$ and $n$, and add a term that falls as $\theta$ moves away from $\theta_0$:
#
# $$
# \begin{aligned}
# L = {} & x - \tfrac15 \ln x + \tfrac15 \left( n - \tfrac{24}{5} \ln n \right) \\
# & - \tfrac{24}{25} \ln |\theta - \theta_0| .
# \end{aligned}
# $$

# %%
def volterra(v, rest):
    return v - rest * sp.log(v)


fifth, theta0 = sp.Rational(1, 5), (1 - alpha) / 2
L = volterra(x, fifth) + volterra(n, 24 * fifth) / 5
L -= 12 * sp.log((theta - theta0) ** 2) / 25
sp.expand(rate(L) + (x - fifth) ** 2 + 2 * (y * z).subs(shares) / 5)

# %% [markdown]
# So for every $\alpha$,
#
# $$
# \dot L = -\left( x - \tfrac15 \right)^2 - \tfrac25\, y z .
# $$ (singh2018-eq-winner)
#
# On the plane $\theta = \theta_0$, where $L$ is not defined, Volterra's function alone does the job.
# We centre it on $E_5$, which has $\bar n = 24/(5 + \kappa)$ and $\bar x = 5 - \bar n$, with $\kappa = (1 - \alpha^2)/2$.

# %%
kappa = (1 - alpha**2) / 2
n_bar = 24 / (5 + kappa)
x_bar = 5 - n_bar
V = volterra(x, x_bar) + volterra(n, n_bar) / 5
squares = (x - x_bar) ** 2 + kappa * (n - n_bar) ** 2 / 5
sp.cancel(rate(V).subs(theta, theta0) + squares)

# %% [markdown]
# ```{prf:theorem} The starting ratio picks the winner
# :label: singh2018-thm-winner
# :nonumber:
#
# Take the paper's second or third set, with any $\alpha \ge 0$, and a positive start.
#
# - If $z/y > (1 - \alpha)/(1 + \alpha)$, the solution tends to $E_4 = (0.2, 0, 4.8)$.
# - If $z/y < (1 - \alpha)/(1 + \alpha)$, it tends to $E_3 = (0.2, 4.8, 0)$.
# - If the two are equal, it tends to the saddle $E_5$.
# ```
#
# ```{prf:proof}
# The three cases are $\theta > \theta_0$, $\theta < \theta_0$ and $\theta = \theta_0$.
#
# In the first two, work in the region where $x > 0$, $n > 0$, $0 \le \theta \le 1$ and $\theta \ne \theta_0$.
# Each of the three parts of $L$ is bounded below there.
# One of them grows without bound as $x$ or $n$ tends to zero or infinity, or as $\theta$ tends to $\theta_0$.
# So each set $L \le \text{constant}$ is compact, and by {eq}`singh2018-eq-winner` the solution stays in one.
# By {prf:ref}`LaSalle's invariance principle <methods-thm-lasalle>` it approaches the largest invariant set on which $x = 1/5$ and $y z = 0$.
# There $\dot x = 0$ gives $n = 24/5$, so this set holds at most $E_3$, where $\theta = 0$, and $E_4$, where $\theta = 1$.
# By {eq}`singh2018-eq-share`, $\theta$ rises in the first case and falls in the second, which decides between them.
#
# In the third case $\alpha < 1$, so $\kappa > 0$, and the solution stays on the plane $\theta = \theta_0$.
# There the sets $V \le \text{constant}$ are compact, and $\dot V = -(x - \bar x)^2 - \kappa (n - \bar n)^2/5$ is negative except at $E_5$.
# By LaSalle's principle again, the solution tends to $E_5$, which is {prf:ref}`a saddle <singh2018-thm-coexistence>` since $\alpha < c_6$.
# ```

# %% tags=["hide-input"] mystnb={"image": {"alt": "Paths in the plane of susceptible and infected predators. A straight line through the origin divides them. Paths above it end on the vertical axis, paths below it end on the horizontal axis, and the path on it ends at a point of the line."}, "figure": {"name": "singh2018-fig-winner", "caption": "Three runs with $\\alpha = 0.5$, which start with $x = 1$ and $y = 1.5$. The border is $z/y = 1/3$. The run above it ends at $E_4$, and the run below at $E_3$. The run that starts on it stays on it and ends at the saddle."}}
half = paper.at("alpha05")
runs = {
    label: ecoepi.simulate(half, {"x": 1, "y": 1.5, "z": infected}, until)
    for label, infected, until in [
        ("starts above", 0.6, 80),
        ("starts on the border", 0.5, 6),
        ("starts below", 0.4, 80),
    ]
}
ax = plot.phase(runs, "y", "z")
ax.axline((0, 0), slope=1 / 3, color="0.4", linestyle=":", zorder=0, label="the border")
plot.legend(ax)
plt.show()

# %% [markdown]
# The plane is the stable manifold of the saddle.
# For $\alpha \ge 1$ it has left the positive octant, and the infected predators win from every positive start.

# %% tags=["remove-input"]
show.claim(paper, "winner")

# %% tags=["remove-input"]
show.claims(paper, "share-rate", "total-rates", "winner-derivative", "border-derivative")
