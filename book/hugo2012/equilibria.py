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
# (hugo2012-equilibria)=
# # Equilibria and local stability
#
# Where can two species with one disease come to rest, and when can the disease invade them?

# %% tags=["hide-cell"]
import sympy as sp

import ecoepi
from ecoepi import show

paper = ecoepi.load("hugo2012")
model = paper.model
S, I, Y, Z, T = model.variables
dS, dI, dY, dZ, dT = model.field
r, k, beta, m, q, p1, p2, p3 = sp.symbols("r k beta m q p1 p2 p3")
a1, a2, e3, e4 = sp.symbols("a1 a2 e3 e4")

# %% [markdown]
# In {doc}`the model <index>` of {cite:t}`hugo2012`, prey are susceptible ($S$) or infected ($I$), and so are predators ($Y$, $Z$).
# The sick enter treatment ($T$) at the rates $a_i$, and return at the rates $\lambda_i$.
# Prey grow to a capacity $k$ and infect each other at the rate $\beta$. The $p_i$ are rates of attack and the $e_i$ of death, and $q$ turns food into young.
# Table 1 is the paper's set of values.

# %% tags=["remove-input"]
show.model(paper)

# %% [markdown]
# ## The equilibria
#
# With no disease, this is the classic predator–prey model of Rosenzweig and MacArthur.
# It rests at the origin $E_T$, with prey alone at $E_A$, and with both species at a point $E_{B1}$:

# %%
healthy = {I: 0, Z: 0, T: 0}
(S_hat,) = sp.solve(sp.cancel(dY.subs(healthy) / Y), S)
(Y_hat,) = sp.solve(dS.subs(healthy), Y)
E_B1 = {S: S_hat, Y: sp.factor(Y_hat.subs(S, S_hat)), **healthy}
show.formulas({r"\hat S": E_B1[S], r"\hat Y": E_B1[Y]})

# %% [markdown]
# The paper has all three right.
# It also lists a point $E_{B2}$, with infected prey under treatment and no predators.
# But here is the predators' rate of change at any such point:

# %%
show.formulas({r"\dot Y": dY.subs({Y: 0, Z: 0})})

# %% [markdown]
# It is positive. The treated class forgets where its members came from, so some treated prey come back as predators.
# With {ref}`a treated class for each species <hugo2012-split>` the point does exist.

# %% tags=["remove-input"]
show.claim(paper, "eb2")

# %% [markdown]
# So wherever anyone is in treatment, $S$ and $Y$ are positive, and two cases remain.
# If $I > 0$, predators catch the disease and all five classes are present. Table 1 has two such *interior* equilibria, and one is stable.
# If $I = 0$, the disease can live in the predators alone, since the term in $p_3$ gives infected predators infected young.
# The paper does not list that state, $E_Z$, nor call its list complete.

# %% tags=["remove-input", "hide-output"] mystnb={"code_prompt_hide": "Hide the other claims on equilibria", "code_prompt_show": "Show the other claims on equilibria"}
show.claims(
    paper, "equilibria-list", "equilibria-rest", "equilibria-corrected", "et", "ea", "eb1",
    "eb1-exists", "eb1-feasible", "eb2-never", "eb2-formulas", "eb2-solved", "eb2-jacobian",
    "eb2-coefficients-ab", "eb2-coefficients-cde", "eb2-stable", "eb2-never-stable", "ez",
    "ez-example", "interior-formulas", "several-interior",
)

# %% [markdown]
# ## Two hosts, two thresholds
#
# Can the disease invade healthy prey and predators?
# The {ref}`next-generation method <methods-next-generation>` linearises the equations of $I$ and $Z$, and splits them into new infections $F$ and losses $V$.

# %%
new = sp.Matrix([beta * S * I, q * p2 * I * Y / (m + I) + q * p3 * S * Z / (m + S)])
F = new.jacobian([I, Z]).subs(healthy)
V = (new - sp.Matrix([dI, dZ])).jacobian([I, Z]).subs(healthy)
show.formulas({"F": F, "V": V})

# %% [markdown]
# Predators never infect prey, so $F V^{-1}$ is triangular.
# Its eigenvalues are one number for each host, and the reproduction number is the larger, at $S = \hat S$ and $Y = \hat Y$.

# %%
R_I = F[0, 0] / V[0, 0]
R_Z = sp.factor((F[1, 1] / V[1, 1]).subs(E_B1))
assert R_Z.subs(model.values) == 1
show.formulas({"R_I": R_I, "R_Z": R_Z})

# %% [markdown]
# The paper's $R_0$ is $R_Z$, which at Table 1 is exactly 1.
# It does not contain the transmission rate $\beta$, so it cannot speak for the prey.
# Below, with $e_3 = 0.097$, it is under 1, and yet the disease invades. Raise $p_2$ until predators catch sick prey fast enough to stop it.

# %% tags=["hide-input"]
show.sliders(
    paper,
    {"p2": (0.005, 0.105), "a2": (0.01, 0.11)},
    {"prey": "R_I", "predators": "R_Z", "threshold": 1},
    conditions={"Printed R₀ < 1": "R_Z < 1", "It cannot invade": ["R_I < 1", "R_Z < 1"]},
    at={"set": "invasion"},
    view=(0, 5),
    alt="The prey's number falls through 1 as predation on sick prey rises. The predators' is flat.",
)

# %% tags=["remove-input"]
show.claim(paper, "r0")

# %% [markdown]
# Each of $R_I$ and $R_Z$ falls as its host is treated faster. In that sense treatment reduces the spread of the disease, as the paper concludes.
#
# The paper's Jacobians have some wrong entries, but all that it says of $E_T$ and $E_A$ holds.

# %% tags=["remove-input", "hide-output"] mystnb={"code_prompt_hide": "Hide the other claims on thresholds and the Jacobian", "code_prompt_show": "Show the other claims on thresholds and the Jacobian"}
show.claims(
    paper, "r0-weaker", "r0-true", "r0-table1", "treatment-reduces-spread",
    "treatment-reduces-spread-weaker", "jacobian", "et-jacobian", "et-eigenvalues",
    "et-unstable", "ea-eigenvalues", "ea-stable", "eb1-jacobian", "eb1-matrix-eigenvalues",
    "eb1-matrix-eigenvalues-restored", "eb1-eigenvalues", "eb1-eigenvalues-corrected",
    "eb1-direction", "eb1-direction-weaker", "eb1-stable",
)

# %% [markdown]
# ## A test with one wrong letter
#
# At an interior point the characteristic polynomial is $x^5 + A x^4 + B x^3 + C x^2 + D x + E$.
# The {ref}`Routh–Hurwitz criterion <methods-linearisation>` says that the point is stable if the five leading minors $H_1, \dots, H_5$ of this matrix are positive:

# %%
A, B, C, D, E = sp.symbols("A B C D E")
H = sp.Matrix([[A, C, E, 0, 0], [1, B, D, 0, 0], [0, A, C, E, 0], [0, 1, B, D, 0], [0, 0, A, C, E]])
H4 = (C * D - B * E) * (A * B - C) - (A * D - E) ** 2
printed = [A, A * B - C, A * B * C + A * E - A**2 * D - C**2, H4, D * H4]
assert [sp.expand(H[:n, :n].det() - printed[n - 1]) for n in range(1, 5)] == [0] * 4
show.formulas({"H": H, "H_5 / H_4": sp.cancel(H.det() / H4)})

# %% [markdown]
# The paper's first four conditions are right. Its fifth has $D H_4$ for $E H_4$.
# This is probably a slip of one letter, and the paper never applies the test.
# But $E$ is minus the product of the eigenvalues, so a test that skips it can miss one that is positive.

# %% tags=["remove-input"]
show.claims(paper, "hurwitz-sufficient", "hurwitz-corrected")

# %% tags=["hide-cell"]
# The point that is no equilibrium passes all five conditions at Table 1.
J = model.jacobian().subs(model.values)
at_E_B2 = J.subs(paper.points["EB2_solved"]).subs(model.values)
there = dict(zip((A, B, C, D, E), ecoepi.characteristic(at_E_B2)[1:], strict=True))
assert all(condition.subs(there) > 0 for condition in printed)
# The seven wrong entries of equation (9) are wrong at both interior equilibria too.
error = J - sp.Matrix(paper.claim("interior-jacobian").matrix).subs(model.values)
wrong = error.applyfunc(sp.cancel).values()
interior = [point for point in ecoepi.analyze(model).equilibria if len(point.support) == 5]
assert len(wrong) == 7 and sorted(point.stability == "stable" for point in interior) == [0, 1]
assert all(point.sign(entry) for point in interior for entry in wrong)

# %% tags=["remove-input", "hide-output"] mystnb={"code_prompt_hide": "Hide the other claims on the interior point", "code_prompt_show": "Show the other claims on the interior point"}
show.claims(
    paper, "interior-jacobian", "hurwitz-necessary", "saddle-polynomial", "hurwitz-minors",
    "hurwitz-d-positive",
)

# %% [markdown]
# ## The answer
#
# | State | Present | Stable if |
# |---|---|---|
# | $E_T$ | nobody | never |
# | $E_A$ | healthy prey | neither the disease nor a predator can invade |
# | $E_{B1}$ | healthy prey and predators | $R_I < 1$, $R_Z < 1$ and $k < m + 2\hat S$ |
# | $E_{B2}$ | no predators | never: it is no equilibrium |
# | interior | all five classes | $H_1, \dots, H_5 > 0$ |
#
# ## Exercises
#
# ### Exercise 1
#
# Derive the condition $k < m + 2\hat S$ from the block of $S$ and $Y$ in the Jacobian. Does Table 1 meet it?

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
# The determinant is positive wherever Y is, so the trace decides.
block = model.jacobian(E_B1).extract([0, 2], [0, 2]).applyfunc(sp.factor)
assert sp.cancel(block.det() - E_B1[Y] * e3 * m * p1 / (m + S_hat) ** 2) == 0
assert sp.cancel(block.trace() - r * S_hat * (k - m - 2 * S_hat) / (k * (m + S_hat))) == 0
# Table 1 has k = 30, far above the limit, so healthy prey and predators cycle.
assert (m + 2 * S_hat).subs(model.values) == sp.Rational("4.5")

# %% [markdown]
# ### Exercise 2
#
# The set `saddle` has an equilibrium at $(1, 1, 1, 1, 1)$.
# Show that it passes the five printed conditions. Repair the fifth, and test it again.

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
J = model.jacobian(dict.fromkeys(model.variables, 1)).subs(paper.sets["saddle"])
there = dict(zip((A, B, C, D, E), ecoepi.characteristic(J)[1:], strict=True))
assert all(condition.subs(there) > 0 for condition in printed)
# With E for D it fails, rightly: the polynomial is negative at 0, so it has a positive root.
assert (E * H4).subs(there) < 0 and there[E] < 0
