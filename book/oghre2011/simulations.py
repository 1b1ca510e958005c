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
# (oghre2011-simulations)=
# # Simulations
#
# We put the paper's conclusion to a numerical test, and then follow the model over a wider range of parameters.

# %% tags=["hide-cell"]
import matplotlib.pyplot as plt
import sympy as sp

import ecoepi
from ecoepi import plot, show

plot.style()
paper = ecoepi.load("oghre2011")
model = paper.model
names = {"S": "$E_1$", "S phi I": "$E_2$", "S P": "$E_4$", "S phi I P": "all four"}

# %% [markdown]
# ## The paper's experiments
#
# ```{note}
# The paper has no simulations and no parameter values.
# All the sets and starts on this page are ours, chosen to be simple, and are not fitted to any species.
# ```
#
# Its conclusion still makes a prediction: with $R_0 = a/\mu < 1$, every run should end at $E_1 = (4, 0, 0, 0)$, as $K = 4$.
# We try three sets with $R_0 < 1$, each from two starts, and run to $t = 400$.

# %%
starts = [dict(zip(model.names, v)) for v in [(3, 0.1, 0.1, 0.5), (1, 1, 1, 0.02)]]
numbers = ["R0", "R1", "Q1"]
rows = []
for name in ["prey-only", "endemic", "predator-invades"]:
    values = [float(paper.definitions[n].subs(paper.sets[name])) for n in numbers]
    ends = [ecoepi.simulate(paper.at(name), start, 400).final for start in starts]
    (end,) = {tuple(f"{x:.3f}" for x in end.values()) for end in ends}  # both agree
    rows.append([name, *values, *end])
show.table(rows, ["Set", *numbers, *model.variables])

# %% [markdown]
# Only the first set does as predicted.
# It alone has both $R_1 = aK/\mu$ and $Q_1 = \theta_1 K/\delta$ below 1, as {prf:ref}`our theorem <oghre2011-thm-e1>` asks.
# In the second the disease stays.
# In the third it dies out, as the paper says, but the run ends at $E_4$, where the predator holds the prey at half their capacity.
#
# ## What the model does
#
# ### Five outcomes
#
# Three more sets show what else can happen.
# {numref}`oghre2011-fig-runs` runs all six from the same start.

# %% tags=["hide-input"] mystnb={"image": {"alt": "Six time series. They end with prey alone, prey and disease, prey and predator in two cases, repeated epidemics, and all four populations."}, "figure": {"name": "oghre2011-fig-runs", "caption": "Runs from $(3, 0.1, 0.1, 0.5)$, each with the changes from our base values in its title. The left column has the three sets with $R_0 < 1$. Prey and predator remain in two panels: the disease fails by itself in one, and is removed by the predator in the other."}}
titles = {
    "prey-only": "Prey only",
    "cycles": "Repeated epidemics",
    "endemic": "Endemic disease",
    "coexistence": "All four",
    "predator-invades": "Prey and predator",
    "predator-clears": "Disease removed",
}
fig, axes = plt.subplots(3, 2, figsize=(7.2, 7.2), sharex=True)
for ax, (name, title) in zip(axes.flat, titles.items()):
    changes = [
        f"${sp.latex(symbol)} = {float(value):g}$"
        for symbol, value in paper.sets[name].items()
        if value != model.values[symbol]
    ]
    plot.series(ecoepi.simulate(paper.at(name), starts[0], 60), ax=ax)
    ax.set_title(f"{title}: {', '.join(changes)}")
for ax in axes[:-1].flat:
    ax.set_xlabel("")
plt.show()

# %% tags=["remove-input"]
show.claims(paper, "coexistence-exists", "coexistence-stable")

# %% [markdown]
# ### From no disease to repeated epidemics
#
# We follow every equilibrium as the infection rate $a$ rises, with $\delta = 3$ so that the predator stays out.
# Here $\mu = 1$, so the paper's $R_0$ is $a$ itself.

# %%
infection = ecoepi.scan(paper.at("endemic"), "a", 0.05, 2)
show.bifurcations(infection)

# %% tags=["hide-input"] mystnb={"image": {"alt": "Susceptible and infected prey against the infection rate. The disease enters at 0.25, nothing changes at 1, and a cycle of growing size begins at 1.34."}, "figure": {"name": "oghre2011-fig-infection", "caption": "Equilibria and cycles against the infection rate. The disease enters at $a = 0.25$, where $R_1 = 1$, and starts to oscillate at $a = 1.343$, where $R_1 = 5.372$. Nothing happens at the paper's threshold."}}
plot.bifurcation(infection, ["S", "I"], mark={"the paper's threshold, $R_0 = 1$": 1})
plt.show()

# %% tags=["hide-cell"]
entry, hopf = infection.bifurcations
assert [round(x, 3) for x in (entry.value, hopf.value, 4 * hopf.value)] == [0.25, 1.343, 5.372]
assert abs(4 * hopf.value - (5 + 33**0.5) / 2) < 1e-8
assert hopf.criticality == "supercritical"

# %% [markdown]
# The Hopf point is where {eq}`oghre2011-eq-h` puts it.
# It is supercritical, so the cycles begin small and stable.
#
# ### The paper's conditions over the true ones
#
# We now map the stable states, and draw the paper's conditions over them.
# First comes its condition for the global stability of $E_1$.

# %% tags=["hide-input"] mystnb={"image": {"alt": "A map of the stable states against infection rate and carrying capacity. The paper's condition covers the whole left half. The prey-only state is stable in a strip along the bottom, which also reaches into the right half."}, "figure": {"name": "oghre2011-fig-regimes", "caption": "The stable states around our base values, with the paper's condition $R_0 < 1$ hatched. The true region of $E_1$ lies below both the curve $aK = 1$ and the line $K = 2$. The hatching also covers states with disease, with predators and with both."}}
first = plot.regimes(
    model,
    ("a", 0, 2),
    ("K", 0, 4),
    claimed="a < mu",
    claimed_label="the paper: $E_1$ attracts all",
    names=names,
)
plt.show()

# %% tags=["remove-input"]
first

# %% [markdown]
# In most of the hatched part of this map the stable state is free of disease, though it is $E_4$ about as often as $E_1$.
# The disease stays only where $aK > 1$.
#
# The paper also finds $E_2$ stable without any condition.
# We hatch the region where that point is feasible.

# %% tags=["hide-input"] mystnb={"image": {"alt": "A map of the stable states against carrying capacity and predator death rate. The paper's region covers everything to the right of K = 1. The endemic state is stable only in its upper left part."}, "figure": {"name": "oghre2011-fig-endemic", "caption": "The stable states for $m = 4$, with the region where the paper calls $E_2$ stable hatched. The predator invades $E_2$ when its death rate is low, and beyond $K = 5.372$ the epidemic no longer settles there. In a wedge, $E_2$ and $E_4$ are both stable."}}
contest = paper.at("two-outcomes")
second = plot.regimes(
    contest,
    ("K", 0, 8),
    ("delta", 0, 2.5),
    claimed=paper.claim("e2-stable").when,
    claimed_label="the paper: $E_2$ is stable",
    names=names,
)
plt.show()

# %% tags=["remove-input"]
second

# %% [markdown]
# ### Predator or disease
#
# In that wedge, the predator and the disease can each shut the other out.
# Take $m = 4$, so that the sick are four times as easy to catch, and $\delta = 1.25$.

# %%
show.equilibria(contest)

# %% [markdown]
# At $E_4$ the predators bring the true reproduction number, in the column $R_0$, down from 4 to 0.73.
# At $E_2$ the disease holds the prey too low to feed a predator.
# An unstable state with all four populations lies between them, and the start decides the outcome.

# %% tags=["hide-input"] mystnb={"image": {"alt": "A plane of starting values of infected prey and predators, in two colours. Starts below a rising line, with few predators for their infected prey, end with disease and no predators. The others end with predators and no disease."}, "figure": {"name": "oghre2011-fig-basins", "caption": "Where solutions end, for starts with $S = 2.5$ and $\\phi = 0.1$. Enough predators put an outbreak down. With too few, the disease takes the prey first and the predators starve."}}
basins = plot.basins(contest, {"S": 2.5, "phi": 0.1}, ("I", 0, 5), ("P", 0, 0.4), 600, names=names)
plt.show()

# %% tags=["remove-input"]
basins

# %% tags=["remove-input"]
show.claims(paper, "two-outcomes-e2", "two-outcomes-e4")

# %% [markdown]
# A change in the parameters can therefore be hard to undo.
# We follow the equilibria as the predator's death rate changes, as it would under hunting.

# %%
hunting = ecoepi.scan(contest, "delta", 0.6, 1.8)
show.bifurcations(hunting)

# %% tags=["hide-input"] mystnb={"image": {"alt": "Infected prey and predators against the predator's death rate. Two stable branches overlap between 1.06 and 1.41, joined by an unstable one."}, "figure": {"name": "oghre2011-fig-hunting", "caption": "Equilibria against the predator's death rate, for $m = 4$. As $\\delta$ rises past 1.411 the predators collapse and the disease breaks out. Once the disease has settled, a few predators can return only when $\\delta$ is back below 1.0625."}}
plot.bifurcation(hunting, ["I", "P"], mark={"our value": 1.25})
plt.show()

# %% tags=["hide-cell"]
events = [(event.kind, round(event.value, 4)) for event in hunting.bifurcations]
assert events == [("branch", 1.0625), ("branch", 1.4105), ("fold", 1.4113)]
assert [round(float(paper.definitions[n].subs(contest.values)), 2) for n in ("R1", "R4")] == [4, 0.73]
# The last two presets of the explorer end as their names say.
outbreak = {"I": 1, "P": 0.02}
ends = [ecoepi.simulate(contest, start, 400).final for start in (starts[0], starts[0] | outbreak)]
assert [(round(end["I"], 3), round(end["P"], 3)) for end in ends] == [(0, 0.375), (0.75, 0)]

# %% [markdown]
# ## Explore
#
# Start from the counterexample to the paper's main result, and lower $a$ until the disease dies out.
# It does so at $a = 0.25$, not at 1.

# %% tags=["remove-input"]
show.explorer(
    paper,
    starts[0],
    100,
    sets={
        "endemic": "R₀ < 1, yet the disease stays",
        "predator-invades": "R₀ < 1, yet predators invade E₁",
        "prey-only": "Only healthy prey remain",
        "cycles": "Epidemics recur around E₂",
        "coexistence": "All four populations remain",
        "predator-clears": "Predators remove the disease",
    },
    presets={
        "Predators invade E₂": {"set": "base", "S": 1, "phi": 0.75, "I": 0.75, "P": 0.01, "until": 200},
        "Two outcomes: the predator stays": {"set": "two-outcomes"},
        "Two outcomes: the disease stays": {"set": "two-outcomes", **outbreak},
    },
    first=["a", "K", "delta"],
    axes=("S", "I"),
)

# %%
show.lab(paper, starts[0], until=100)

# %% [markdown]
# These are all the parameter sets of this chapter.

# %% tags=["remove-input"]
show.sets(paper)
