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
# (ideas)=
# # Four ideas on one small model
#
# A lake holds fish, a disease of the fish, and the pike that eat them. Which of the three will be there in a hundred years?
#
# Four ideas answer most questions of this kind: a **threshold**, **invasion**, **cycles** and **two outcomes**.
# We meet each on one model that is small enough to solve by hand. You need only know that an equilibrium is stable when every eigenvalue of its Jacobian has a negative real part.
#
# ## The model
#
# Let $S$ be the healthy (*susceptible*) prey, $I$ the infected prey and $P$ the predators.
#
# $$
# \begin{align*}
# \frac{dS}{dt} &= S\Big(1 - \frac SK\Big) - \beta S I - \frac{S P}{1 + S} \\
# \frac{dI}{dt} &= \beta S I - I - m I P \\
# \frac{dP}{dt} &= \frac{S P}{1 + S} - \frac P2
# \end{align*}
# $$
#
# Read it a term at a time.
#
# - Left alone, the prey grow until they reach $K$, the *carrying capacity* of the lake.
# - Healthy and sick prey meet by chance, and $\beta SI$ fall ill in a unit of time. The sick do not breed or recover, and live for one unit of time on average.
# - A predator eats $S/(1 + S)$ healthy prey in a unit of time. This levels off, since it can eat only so fast. It breeds on that food, and dies at the rate $1/2$.
# - Each predator also kills the sick, at the rate $m$, but they are too wasted to feed it.

# %%
import sympy as sp

import ecoepi
from ecoepi import show

text = """
[equations]
S = "S*(1 - S/K) - beta*S*I - S*P/(1 + S)"
I = "beta*S*I - I - m*I*P"
P = "S*P/(1 + S) - P/2"

[meanings]
S = "susceptible prey"
I = "infected prey"
P = "predator"
K = "carrying capacity"
beta = "infection rate"
m = "killing of the sick"

[sets.lake]
K = 2
beta = 1.5
m = 1
"""
lake = ecoepi.loads(text)
S, I, P, K, beta, m = sp.symbols("S I P K beta m")

# %% [markdown]
# ## 1. A threshold
#
# Leave out the predators, and put one sick fish in a full lake. It infects $\beta K$ others in each unit of time, and lives for one unit. So it leaves
#
# $$
# R_0 = \beta K
# $$
#
# new cases. This is the *basic reproduction number*. If it is below 1 each generation of cases is smaller than the last, and if it is above 1 the outbreak grows.
#
# Here $K = 2$. Before you move the slider, guess: does a more infectious disease always leave more fish sick?

# %% tags=["hide-input"]
show.sliders(
    lake,
    {"beta": (0.1, 2.6)},
    ["S", "I"],
    conditions={"R₀ is above 1": "beta*K > 1"},
    start={"S": 2, "I": 0.05, "P": 0},
    until=40,
    alt="With an infection rate above one half, an outbreak grows and the disease stays.",
)

# %% [markdown]
# The outbreak eats its own fuel. It stops growing when each case just replaces itself, at $\beta S = 1$, and the first equation then gives the number of sick. This is the *endemic* state:
#
# $$
# S = \frac1\beta, \qquad I = \frac1\beta\Big(1 - \frac1{R_0}\Big).
# $$
#
# It has $I > 0$ exactly when $R_0 > 1$. At the threshold it passes through the healthy state and takes over its stability, which is called a *transcritical bifurcation*.
# And the answer to the guess is no: beyond $R_0 = 2$, the disease leaves so few healthy parents that the sick become fewer too.
#
# ## 2. Invasion
#
# The same reasoning works for any newcomer. **Let the residents settle, and ask whether the newcomer grows while it is rare.**
#
# A rare predator grows if $S/(1 + S) > 1/2$, that is, if $S > 1$. So it can invade a healthy lake if $K > 1$, and it then eats the prey down to $S = 1$, with $P = 2(1 - 1/K)$. Can the disease invade *that* lake? Here is the Jacobian there.

# %%
hunted = {S: 1, I: 0, P: 2 * (1 - 1 / K)}
J = lake.model.jacobian(hunted).expand()
J

# %% [markdown]
# The row of $I$ has only one entry that is not zero, because without sick fish nobody falls ill. So that entry is an eigenvalue. It is the growth rate per head of a rare disease, $\beta S - 1 - mP$. Divide the gain by the loss, and we have a second reproduction number:
#
# $$
# R_P = \frac{\beta}{1 + 2m(1 - 1/K)}.
# $$
#
# Predators lower it twice over. They leave fewer fish to infect, and they shorten the lives of the sick.

# %% tags=["hide-input"]
R0, RP = beta * K, beta / (1 + m * hunted[P])
assert sp.simplify(J[1, 1] - (RP - 1) * (1 + m * hunted[P])) == 0
show.sliders(
    lake,
    {"beta": (0, 4), "m": (0, 2.5)},
    {"no predators": R0, "with predators": RP, "threshold": 1},
    conditions={"Invades prey alone": R0 > 1, "Invades prey with predators": RP > 1},
    view=(0, 4),
    alt="Both reproduction numbers rise with the infection rate. That with predators is lower.",
)

# %% [markdown]
# The strips under the graph mark where the disease can invade. Where only the first is filled, the predators put out small outbreaks, and culling them would let in an epidemic.
# So a reproduction number belongs to a disease *and a state*. Always ask at which state it was taken, and whether something else can invade that state.
#
# ## 3. Cycles
#
# Keeping out invaders is half of stability. The residents must also settle among themselves. Strike out the row and column of $I$, and a $2 \times 2$ block is left. It is stable if its determinant is positive and its trace negative.

# %%
block = J.extract([0, 2], [0, 2])
det, trace = sp.factor(block.det()), sp.factor(block.trace())
show.formulas({r"\text{determinant}": det, r"\text{trace}": trace})

# %% [markdown]
# The trace changes sign at $K = 3$. There two complex eigenvalues cross the imaginary axis, and a cycle is born: a *Hopf bifurcation*. Slide $K$ down through 3, and watch the loop shrink to a point.

# %% tags=["hide-input"]
show.sliders(
    lake,
    {"K": (1.5, 5.5)},
    ["P"],
    conditions={"The equilibrium is stable": trace < 0},
    at={"K": 4},
    start={"S": 1.3, "I": 0, "P": 1.4},
    until=200,
    across="S",
    alt="Predators against prey. Above a capacity of 3 the path spirals out to a closed loop.",
)

# %% [markdown]
# Why should more food unsettle the lake? Predators that are nearly full take a smaller *share* of the prey as the prey multiply, so a rise feeds on itself. Crowding pushes the other way, but in a rich lake there is little crowding at $S = 1$. This is the *paradox of enrichment*.
#
# ## 4. Two outcomes
#
# Go back to $K = 2$, and turn the question round: can the predator invade the endemic state? It needs $S > 1$, and the disease holds the prey at $S = 1/\beta$. So it starves if $\beta > 1$.
# But we saw that predators keep the disease out if $R_P < 1$, which here is $\beta < 1 + m$. For
#
# $$
# 1 < \beta < 1 + m
# $$
#
# *neither can invade the other*. Both states are stable, and history decides. Below, a few sick fish and some predators enter a full lake together. Change only the number of predators.

# %% tags=["hide-input"]
show.sliders(
    lake,
    {"P": (0.02, 1.02), "beta": (0.6, 2.6)},
    start={"S": 2, "I": 0.05, "P": 0.3},
    until=60,
    alt="With few predators at the start the disease wins. With many, the predators win.",
)

# %% [markdown]
# A list of all the equilibria shows the two rivals. It also has a state with all three populations, but that is a saddle, on the border between the starts that lead to one rival and those that lead to the other.

# %%
show.equilibria(lake)

# %% [markdown]
# This is why *local* stability, against small disturbances, is so much less than *global* stability, from every start. Eigenvalues can prove only the first. The second needs an argument about whole solutions, such as a {doc}`Lyapunov function <methods/lyapunov>`.
#
# ## From ideas to claims
#
# A paper would state such results as theorems. Here are three, in the form that this book checks. Which one is false?

# %%
claims = """
[points]
hunted = { S = 1, I = 0, P = "2*(1 - 1/K)" }

[[claims]]
id = "disease-dies-out"
kind = "limsup"  # in the long run, I is at most 0
left = "I"
right = "0"
when = "beta*K < 1"

[[claims]]
id = "locally-stable"
kind = "stable"
point = "hunted"
when = ["K < 3", "beta < 1 + 2*m*(1 - 1/K)"]

[[claims]]
id = "globally-stable"
kind = "global"
point = "hunted"
when = ["K < 3", "beta < 1 + 2*m*(1 - 1/K)"]
"""
results = ecoepi.check(ecoepi.loads(text + claims), seconds=None).values()
rows = [[r.id, r.verdict, r.detail] for r in results]
show.table(rows, ["Claim", "Verdict", "Why"])

# %% tags=["remove-cell"]
assert [r.verdict for r in results] == ["holds", "holds", "fails"]
assert ecoepi.simulate(lake.model, {"S": 2, "I": 0.05, "P": 0.3}, 200).final["P"] < 1e-6
assert ecoepi.simulate(lake.model, {"S": 2, "I": 0.05, "P": 1}, 200).final["I"] < 1e-6

# %% [markdown]
# So who is in the lake in a hundred years? Find the states in which someone is missing. Ask whether each can be invaded, and whether its residents settle. If two pass both tests, the answer depends on who came first.
# The five papers have larger models, but {doc}`the same four ideas <comparison/index>` govern them. {doc}`The first <oghre2011/index>` is close to this one.
#
# ## Exercises
#
# ### Exercise 1
#
# Show that the endemic state is stable whenever it exists and there are no predators, however rich the lake. Why has the disease no paradox of enrichment?

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
# The trace is negative, and the determinant is positive when R0 > 1.
# A disease never gets full, so only crowding is left on the diagonal.
endemic = {S: 1 / beta, I: (1 - 1 / R0) / beta, P: 0}
block = lake.model.jacobian(endemic)[:2, :2].expand()
assert block.trace() == -1 / R0 and sp.expand(block.det()) == 1 - 1 / R0
block

# %% [markdown]
# ### Exercise 2
#
# Can prey, disease and predator ever rest together stably? Find that equilibrium, and the sign of the Jacobian's determinant there.

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
# The predator's equation fixes S, and the disease's then fixes P.
per_head = [sp.cancel(f / x) for f, x in zip(lake.model.field, (S, I, P))]
(inside,) = sp.solve(per_head, [S, I, P], dict=True)

# Three eigenvalues with negative real parts have a negative product.
# This determinant is positive, so the answer is never.
det = beta * m * I * P / 4
assert sp.simplify(lake.model.jacobian(inside).det() - det.subs(inside)) == 0
show.formulas({x.name: inside[x] for x in (S, I, P)} | {r"\det J": det})

# %% [markdown]
# ### Exercise 3
#
# A manuscript says: "If $R_0 < 1$, the state $(K, 0, 0)$ attracts every positive solution." Find what it overlooks, repair the statement, and check both versions.

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
# R0 < 1 keeps out the disease only. To keep out the predator, add K < 1.
both = """
[[claims]]
id = "printed"
kind = "global"
point = { S = "K", I = 0, P = 0 }
when = "beta*K < 1"

[[claims]]
id = "repaired"
kind = "global"
point = { S = "K", I = 0, P = 0 }
when = ["beta*K < 1", "K < 1"]
"""
results = ecoepi.check(ecoepi.loads(text + both), seconds=None).values()
assert [r.verdict for r in results] == ["fails", "holds"]
show.table([[r.id, r.verdict] for r in results], ["Claim", "Verdict"])

# %% [markdown]
# ### Exercise 4
#
# At $K = 4$ the residents cycle, so a rare disease meets a changing lake. It invades if $\beta S - 1 - mP$ is positive *on average*. With $m = 1$, find the least $\beta$ that does so. Does $R_P$ err on the safe side?

# %% tags=["hide-cell"] mystnb={"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"}
# No. Over a cycle S/(1 + S) averages 1/2. It is concave, so S averages more
# than 1. The booms let in a disease that the equilibrium would keep out.
run = ecoepi.simulate(lake.at(K=4), {"S": 1, "I": 0, "P": 1}, 2000)
late = run.t > 200
on_cycle = (1 + run["P"][late].mean()) / run["S"][late].mean()
(at_rest,) = sp.solve(RP.subs({K: 4, m: 1}) - 1, beta)

outbreak = ecoepi.simulate(lake.at(K=4, beta=2), run.final | {"I": 1e-9}, 300)
assert on_cycle < 2 < at_rest and outbreak.final["I"] > 0.1
print(f"Least beta: {on_cycle:.1f} on the cycle, {float(at_rest)} at rest.")
