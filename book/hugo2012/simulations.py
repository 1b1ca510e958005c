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
# (hugo2012-simulations)=
# # Simulations
#
# We rerun the experiments that the paper describes, and then look at what else the model does.
#
# ```{note}
# Our copy has no figures, and its text gives no starting values. We judge only what the text says, from
# three guessed starts $(S, I, Y, Z, T)$: $(10, 5, 5, 2, 1)$, $(1, 1, 1, 1, 1)$ and
# $(29, 0.1, 0.1, 0.1, 0.1)$. The figures show the first, unless they say otherwise.
# ```

# %% tags=["hide-cell"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import ecoepi
from ecoepi import plot, show

plot.style()
paper = ecoepi.load("hugo2012")
model = paper.model
S, I, Y, Z, T = model.variables
dS, dI, dY, dZ, dT = model.field
r, k, beta, m, q, p1, p2 = sp.symbols("r k beta m q p1 p2")
a1, a2, e1, e2, e3, lambda1, lambda2 = sp.symbols("a1 a2 e1 e2 e3 lambda1 lambda2")
start = {"S": 10, "I": 5, "Y": 5, "Z": 2, "T": 1}


def stable_point(model):
    (found,) = [
        e for e in ecoepi.analyze(model).equilibria if e.stability == "stable"
    ]
    return found


# %% [markdown]
# ## The paper's experiments
#
# ### With treatment
#
# At Table 1 the prey oscillate and settle. Susceptible predators fall sharply, and infected predators
# rise and then fall. All this is as the paper describes it.

# %% tags=["hide-input"] mystnb={"image": {"alt": "Prey oscillate with shrinking amplitude and settle with far more infected than susceptible. Predators and treated animals settle too."}, "figure": {"name": "hugo2012-fig-table1", "caption": "The run at Table 1, for the paper's Figures 2a to 5b. Nearly all prey end up infected."}}
run = ecoepi.simulate(model, start, 300, times=np.linspace(0, 300, 6001))
fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 5))
plot.series(run, names=["S", "I"], ax=top)
plot.series(run, names=["Y", "Z", "T"], ax=bottom)
top.set_xlabel("")
plt.show()

# %% [markdown]
# Each of the paper's sets with treatment has one stable equilibrium, and the runs end there:

# %%
figures = {
    "table1": "2a to 5b",
    "fig6a": "6a to 8a",
    "fig8c": "8c",
    "fig10b": "10b to 12b",
}
rows = []
for name, label in figures.items():
    point = stable_point(paper.at(name)).point
    end = ecoepi.simulate(paper.at(name), start, 1000).final
    assert all(abs(end[x] - point[x]) < 1e-3 for x in point)
    share = point["I"] / (point["S"] + point["I"])
    rows.append(
        [label, *(f"{value:.3f}" for value in point.values()), f"{share:.0%}"]
    )
show.table(rows, ["Figures", *model.names, "Prey infected"])

# %% [markdown]
# The captions of Figures 2a to 5a place the runs around a disease-free state. The state that they reach has
# 95% of the prey infected, and no disease-free equilibrium is stable at Table 1. The name may come from
# $E_{B2}$, which the paper also calls disease-free. Figure 8c does put susceptible predators above infected
# ones, as the paper says, but it leaves the prey as they were.

# %% tags=["remove-input"]
show.claims(
    paper, "table1-settles", "table1-disease-free", "table1-endemic", "fig6a-settles",
    "fig8a-infected-ahead", "fig8c-susceptible-ahead", "efficiency-matters", "phase-portraits",
    "infection-lowers-total",
)

# %% [markdown]
# ### Without treatment
#
# For the (b) panels of Figures 2 to 4 and 6 to 9 the paper sets
# $a_1 = a_2 = \lambda_1 = \lambda_2 = p_3 = e_1 = e_4 = 0$. It describes oscillations that die down and then
# grow again. In Figure 8b, with $e_3 = 0.17$, the susceptible predators oscillate strongly. But their rate of
# change per head is then

# %%
per_head = sp.apart(sp.cancel(dY.subs(paper.sets["fig6b"]) / Y), S)
assert sp.limit(per_head, S, sp.oo) == sp.Rational("-0.07")
show.formulas({r"\dot Y / Y": per_head})

# %% [markdown]
# This is below $-0.07$ at every state. From any start, $Y$ falls to 0 and never rises.

# %% tags=["remove-input"]
show.claim(paper, "fig8b-oscillates")


# %% [markdown]
# The zeros do not remove infected predators. What predators gain from infected prey still goes to $Z$,
# which now neither hunts nor dies. In a model with no infected predators that gain would go to $Y$:
#
# $$
# \dot Y = \frac{q p_1 S Y}{m + S} + \frac{q p_2 I Y}{m + I} - e_3 Y .
# $$
#
# We run both models side by side.

# %%
def merged(name):
    """The model without Z and T, in which infected prey feed the susceptible predators."""
    field = [rate.subs({Z: 0, T: 0}) for rate in (dS, dI, dY + dZ)]
    return replace(
        paper.at(name), variables=(S, I, Y), field=tuple(field), infected=(I,)
    )


times = np.linspace(0, 500, 10001)
printed_run = ecoepi.simulate(paper.at("fig6b"), start, 500, times=times)
merged_run = ecoepi.simulate(
    merged("fig6b"), {"S": 10, "I": 5, "Y": 5}, 500, times=times
)

# %% tags=["hide-input"] mystnb={"image": {"alt": "On the left, oscillations die out and predators vanish. On the right, oscillations die down, pause and return, and predators recover."}, "figure": {"name": "hugo2012-fig-panels", "caption": "The parameters of the paper's Figures 6b to 8b. The printed equations (left) settle for good. If infected prey feed $Y$ (right), the oscillations pause and return, as the paper's text describes."}}
fig, panels = plt.subplots(2, 2, sharex=True, sharey="row", figsize=(7, 4.8))
for (top, bottom), shown, title in zip(
    panels.T,
    (printed_run, merged_run),
    ("As printed", "Infected prey feed $Y$"),
    strict=True,
):
    plot.series(shown, names=["I"], ax=top)
    plot.series(shown, names=["Y"], ax=bottom)
    top.lines[0].set_linewidth(0.6)
    top.set(title=title, xlabel="")
plt.show()

# %% tags=["hide-input"]
windows = [(0, 50), (150, 200), (250, 300)]
runs = {"As printed": printed_run, "Infected prey feed Y": merged_run}
swings = {
    name: [
        np.ptp(shown["I"][(low <= times) & (times <= high)]) for low, high in windows
    ]
    for name, shown in runs.items()
}
show.table(
    [[name, *(f"{swing:.1f}" for swing in row)] for name, row in swings.items()],
    ["Swing of I", *(f"t = {low} to {high}" for low, high in windows)],
)

# %% [markdown]
# The second model does what the text says. It would also explain the value $e_3 = 0.17$: its predators can
# invade the infected prey only while $e_3$ is below 0.18. So these panels may have been drawn from a model like
# it. We cannot confirm that without the figures.
#
# Only Figure 8b is ruled out for every start. With many predators at the start, the printed equations also give
# the prey a quiet spell and then an outbreak, while the predators starve. So we pass no verdict on the
# panels of the prey.

# %% tags=["hide-cell"]
untreated = paper.points["untreated"]
gain = sp.cancel(merged("fig6b").field[2] / Y + e3).subs(untreated).subs(model.values)
assert round(float(gain), 2) == 0.18
late = ecoepi.simulate(paper.at("fig6b"), start | {"Y": 150}, 100)
assert (
    late["I"][(late.t > 2) & (late.t < 12)].max() < 0.01
    and late["I"][late.t > 12].max() > 10
)

# %% tags=["remove-input"]
show.claims(paper, "fig8b-decays", "basic-settles", "basic-regrowth", "untreated-attracts")

# %% [markdown]
# ## What the model does
#
# (hugo2012-treatment)=
# ### Treatment sets off oscillations
#
# The paper puts the damping at Table 1 down to treatment. Near a steady state, oscillations shrink like
# $e^{-\sigma t}$, where $-\sigma$ is the real part of the oscillating pair of eigenvalues. Without treatment that pair
# belongs to the block of $S$ and $I$, and $\sigma$ is minus half its trace:

# %%
block = model.jacobian(untreated)[:2, :2].subs({a1: 0, sp.Symbol("p3"): 0})
damping = sp.factor(-block.trace() / 2)
show.formulas({r"\sigma": damping})

# %%
rates = {"No treatment (the set basic)": float(damping.subs(model.values))}
for value in (0.01, 0.015):
    pair = max(stable_point(model.at(a1=value)).eigenvalues, key=lambda z: z.imag)
    rates[f"Table 1 with a₁ = {value}"] = -pair.real
assert 0.026 < rates["Table 1 with a₁ = 0.01"] < 0.027
show.table(
    [[name, f"{rate:.4f}"] for name, rate in rates.items()],
    ["Parameters", "Damping σ"],
)

# %% [markdown]
# The damping comes from crowding among the prey, and is more than twice as strong without treatment. Runs with
# treatment do look calmer than those of the second model above, but that comparison changes the predators'
# food as well. To see the effect of treatment alone, we follow every equilibrium as $a_1$ varies.

# %%
scan = ecoepi.scan(model, "a1", 0.001, 40)
show.bifurcations(scan)

# %% tags=["hide-input"] mystnb={"image": {"alt": "Infected prey against the treatment rate. A stable branch gives way to a widening cycle just above the paper's value, and two unstable branches meet in a fold."}, "figure": {"name": "hugo2012-fig-bifurcation", "caption": "Infected prey as the treatment rate varies, with the rest of Table 1 fixed. The steady state gives way to a cycle at $a_1 = 0.0169$. The two interior equilibria meet and vanish near $a_1 = 0.13$, and the cycle goes on without them, until it loses its stability near $a_1 = 5$. The cycle of healthy prey and predators has $I = 0$ and is not drawn."}}
diagram = plot.bifurcation(scan, "I", mark=0.01, logx=True)
plt.show()

# %% tags=["hide-cell"]
events = {(event.kind, float(f"{event.value:.3g}")) for event in scan.bifurcations}
assert {("hopf", 0.0169), ("branch", 35.6)} <= events
assert (
    4.5 < max(c.value for family in diagram.cycles for c in family if c.stable) < 5.6
)
assert any(kind == "fold" and round(value, 2) == 0.13 for kind, value in events)

# %% [markdown]
# At less than twice the paper's rate the steady state loses its stability, and a cycle grows from it.

# %% tags=["remove-input"]
show.claim(paper, "treatment-damps")

# %% [markdown]
# Much higher rates do clear the prey. Our {prf:ref}`hugo2012-thm-eradication` guarantees it above 35.6. With the
# help of the predators, our three starts lose the disease of the prey at $a_1 = 10$, and keep it at $a_1 = 3$:

# %%
starts = paper.claim("table1-settles").starts


def prey_disease(rate, start):
    run = ecoepi.simulate(
        model.at(a1=rate), {str(x): v for x, v in start.items()}, 600
    )
    peak = run.log10("I")[run.t > 450].max()
    return "stays" if peak > 0 else "dies out" if peak < -100 else "unclear"


fates = {rate: [prey_disease(rate, start) for start in starts] for rate in (3, 10)}
assert fates == {3: ["stays"] * 3, 10: ["dies out"] * 3}
show.table(
    [[str(rate), *row] for rate, row in fates.items()],
    ["a₁", "Start 1", "Start 2", "Start 3"],
)

# %% tags=["remove-input"]
show.claims(paper, "treatment-hopf", "treatment-raises-density", "treatment-saves")


# %% [markdown]
# ### Maps of the regimes
#
# The paper's Theorem 3 would make an interior equilibrium stable wherever one exists. The first map hatches that
# region, over the true regimes.

# %% tags=["hide-input"] mystnb={"image": {"alt": "A map over treatment rate and predator death rate. The hatched region, where an interior equilibrium exists, is much larger than the region where one is stable."}, "figure": {"name": "hugo2012-fig-regimes", "caption": "Stable equilibria as $a_1$ and $e_3$ vary around Table 1. Where hatching lies on grey, an interior equilibrium exists and none is stable. The borders come from a coarse grid."}}
def has_interior(model):
    return any(
        len(e.support) == 5
        for e in ecoepi.analyze(replace(model, infected=())).equilibria
    )


names = {"S": "$E_A$", "S Y": "$E_{B1}$", "S Y Z T": "$E_Z$", "S I Y Z T": "interior"}
around_table1 = plot.regimes(
    model,
    ("a1", 0.002, 2, "log"),
    ("e3", 0.04, 0.3),
    claimed=has_interior,
    cells=32,
    claimed_label="Theorem 3 says stable",
    names=names,
    mark="Table 1",
)
plt.show()

# %% tags=["remove-input"]
around_table1

# %% [markdown]
# The second map is around our set `invasion`, where healthy prey and predators do not cycle. It hatches the region
# in which the printed $R_0$ is below 1. The disease stays out of $E_{B1}$ only in the part where predators also
# remove infected prey fast enough. Even there an endemic equilibrium is stable too, so a true $R_0$ below 1 keeps
# out only a small outbreak.

# %% tags=["hide-input"] mystnb={"image": {"alt": "A map over predation on infected prey and treatment of predators. The hatching covers the upper part, but the disease-free state is stable only on its right."}, "figure": {"name": "hugo2012-fig-threshold", "caption": "Stable equilibria as $p_2$ and $a_2$ vary, with $e_3 = 0.097$ and the rest of Table 1. The printed $R_0$ gives the lower border of the region of $E_{B1}$ and misses its left border."}}
around_invasion = plot.regimes(
    paper.at("invasion"),
    ("p2", 0.005, 0.6, "log"),
    ("a2", 0.02, 0.06),
    claimed="e3*p3 < p1*(a2 + e4)",
    claimed_label="printed $R_0 < 1$",
    names=names,
    mark="our counterexample",
)
plt.show()

# %% tags=["remove-input"]
around_invasion

# %% [markdown]
# (hugo2012-outcomes)=
# ### The outcome depends on the start
#
# Table 1 has a second outcome. Start with 100 susceptible predators in place of 5, and they eat the infected prey
# faster than the disease can spread. Healthy prey and predators then follow a large cycle. Infected predators fade
# only very slowly, because their reproduction number is exactly 1.

# %% tags=["hide-input"] mystnb={"image": {"alt": "Susceptible prey and predators go through large, slow cycles, while infected prey stay at zero."}, "figure": {"name": "hugo2012-fig-cycle", "caption": "Table 1 again, from $(10, 5, 100, 2, 1)$. The prey lose the disease. Compare {numref}`hugo2012-fig-table1`."}}
run = ecoepi.simulate(model, start | {"Y": 100}, 600)
fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 4.6))
plot.series(run, names=["S", "I"], ax=top)
plot.series(run, names=["Y", "Z", "T"], ax=bottom)
top.set_xlabel("")
plt.show()


# %% tags=["hide-input"] mystnb={"image": {"alt": "A map of starting values. With few predators the disease stays, and with many the prey lose it."}, "figure": {"name": "hugo2012-fig-basins", "caption": "The outcome at Table 1 by $t = 150$, from starts with $S = 10$, $Z = 2$ and $T = 1$. We count the disease of the prey as lost when $I < 10^{-30}$."}}
def outcome(runs):
    return np.where(
        runs.log10("I").max(axis=1) < -30,
        "the prey lose the disease",
        "the disease stays",
    )


outcomes = plot.basins(
    model, start, ("I", 0, 10), ("Y", 0, 120), 150, outcome=outcome, cells=32
)
plt.show()

# %% tags=["remove-input"]
outcomes

# %% tags=["remove-input"]
show.claims(paper, "table1-other-outcome")

# %% [markdown]
# (hugo2012-split)=
# ### A treated class for each species
#
# We now keep the two species apart in treatment, and change nothing else:
#
# $$
# \dot T_1 = a_1 I - (\lambda_1 + e_1) T_1, \qquad \dot T_2 = a_2 Z - (\lambda_2 + e_1) T_2 .
# $$
#
# Prey return from $T_1$, and predators from $T_2$.

# %%
T1, T2 = sp.symbols("T1 T2")
dT1, dT2 = a1 * I - (lambda1 + e1) * T1, a2 * Z - (lambda2 + e1) * T2
split = replace(
    model,
    variables=(S, I, Y, Z, T1, T2),
    field=(dS.subs(T, T1), dI, dY.subs(T, T2), dZ, dT1, dT2),
    meanings={**model.meanings, "T1": "treated", "T2": "treated predator"},
)
show.equilibria(split)

# %% [markdown]
# The paper's $E_{B2}$ is now a true equilibrium, and at Table 1 it is the stable one. Near it the predators die out. At
# the endemic state of the printed model they last only because treated prey come back as predators. That is also how treatment
# {claim}`saves them from extinction <hugo2012/treatment-saves>`.
#
# The same path causes the cycle. Treating more prey makes more predators, and their saturating attack on infected
# prey undoes the damping. With two treated classes, the predator-free state stays stable far beyond the Hopf point of
# the printed model:

# %%
rows = []
for value in (0.01, 0.05, 0.1, 0.3):
    point = stable_point(split.at(a1=value))
    assert set(point.support) == {"S", "I", "T1"}
    sigma = -max(point.eigenvalues, key=lambda z: z.imag).real
    rows.append(
        [
            str(value),
            f"{point.point['S']:.3f}",
            f"{point.point['I']:.3f}",
            f"{sigma:.4f}",
        ]
    )
show.table(rows, ["a₁", "S", "I", "Damping σ"])

# %% [markdown]
# In this model treatment does add damping, as the paper expects. At these rates it hardly lowers the number of
# infected prey.
#
# ## Explore
#
# Move $a_1$ past 0.017 to start the cycle, or raise the starting $Y$ to lose the disease. The menu holds the
# paper's sets and our counterexamples.

# %% tags=["remove-input"]
show.explorer(
    paper, start, 300,
    sets={
        "table1": "Table 1", "basic": "Figures 2b to 4b", "fig6a": "Figures 6a to 8a",
        "fig6b": "Figures 6b to 8b", "fig8c": "Figure 8c", "fig10b": "Figures 10b to 12b",
    },
    presets={
        "Table 1, the other outcome": {"Y": 100},
        "Treatment sets off a cycle": {"set": "more_treatment"},
        "Eradication": {"set": "eradication", "log": True},
        "Printed R₀ below 1, and the disease invades": {
            "set": "invasion", "S": 16, "I": 0.01, "Y": 215, "Z": 0.01, "T": 0.01, "until": 100,
        },
        "The disease in the predators alone": {"set": "predator_disease", "Y": 100, "until": 600},
        "A saddle that passes the five conditions": {
            "set": "saddle", "S": 1, "I": 1, "Y": 1.2, "Z": 1, "T": 1,
        },
        "One interior equilibrium, unstable": {"set": "single"},
    },
    first=["a1", "a2", "e3"], axes=("S", "I"),
)
