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
# (methods-evidence)=
# # What the evidence guarantees
#
# One counterexample refutes a claim about all parameters. No number of agreeing samples proves it.
# So a claim of that kind *holds* only with a proof, and when we have neither proof nor counterexample it is *undecided*.
#
# | Evidence | What is guaranteed | What you still take on trust |
# |---|---|---|
# | Exact | The algebra uses rational numbers, or intervals that surely hold the value. No rounding can change a sign. | That the paper file says what the paper says, and that our code is right. For a failure, the recheck script replaces our code. |
# | Written proof | Each listed algebraic step holds, and a search found no counterexample. | The reasoning between the steps, which is on the page for you to read. |
# | Numerical | The result at the stated parameters and starts. | The solver, and that nothing happens between the sampled times. It says nothing of other values. |
#
# ## From a claim to signs
#
# For each kind of claim we list the ways in which it could fail, each as conditions on the signs of formulas.
# For stability, the point could be no equilibrium, or a {doc}`Routh–Hurwitz quantity <linearisation>` could be negative or zero.
# The claim is proved when each way contradicts the claim's conditions.
#
# The main tool is a change of unknowns. Is $\beta b - \mu^2$ positive whenever $\beta b > \mu(\gamma + \mu)$?
# Call the slack of the condition $s$, a new positive number, and solve for $\beta$.

# %%
import sympy as sp

b, beta, gamma, mu, s = sp.symbols("b beta gamma mu s")
sp.expand((beta * b - mu**2).subs(beta, (mu * (gamma + mu) + s) / b))

# %% [markdown]
# Every term is now positive, so the answer is yes.
# In the same way the coordinates of an equilibrium become unknowns, and its equations are solved for parameters.
# Where a sign is open, the proof splits into cases. It also completes squares, uses the inequality of arithmetic and geometric means, and isolates the roots of polynomials in one unknown.
#
# This method is sound but not complete: some true claims stay undecided.
#
# | Claim | Proved by | Refuted by |
# |---|---|---|
# | `equilibria` | Ruling out any other solution, for each choice of populations that are present | A missed equilibrium; in a field that is not rational, the evidence may be numerical |
# | `stable`, `unstable`, `reproduction` | Routh–Hurwitz signs; with an eigenvalue on the axis, a Lyapunov function | The opposite signs; a line on which states rest or move away; a conserved quantity |
# | `lyapunov` | The second-derivative test at the point, or a rise along every ray from it, and the sign of the time derivative | A state where the function rises; with free weights, a few states at one of which it must |
# | `global` | A Lyapunov function, yours or a textbook one, and {doc}`LaSalle's principle <lyapunov>`; or comparison with a stable linear system | Instability; another equilibrium that is stable or positive; a conserved quantity |
# | `positive` | The field points inwards on each face | A state on a face where it points out |
# | `bounded` | A weighted total that falls when it is large, or never rises | A population that grows without bound on its own; a class that fills while the others rest |
#
# An unstable point is not globally attracting, because the starts that reach it lie on a surface of lower dimension.
# A stable point with a stable cycle around it is not either, but we cannot certify cycles, so such a claim stays undecided.
#
# ## Counterexamples
#
# We try the paper's own parameters first, then those with one value changed, then seeded round numbers, and last values built to meet the failing signs.
# That last step finds failures that random trials would miss:

# %%
import ecoepi

paper = ecoepi.loads("""
[equations]
x = "-x"

[[claims]]
id = "almost-always"
kind = "inequality"
statement = "(x - 7.123)^2 > 1e-12"
""")
result = ecoepi.check(paper)["almost-always"]
result.verdict, result.counterexample

# %% [markdown]
# The search is counted in trials, so a slow machine gives the same book. Only the time limit depends on the machine, and it can only make a claim undecided.
#
# A recheck script is exact where the numbers are rational or need one square root. It finds eigenvalues to 25 places, and other irrational equilibria to 80 digits or more, where the library uses exact signs and enclosures.
#
# ## Numerical claims
#
# Each solution is computed at two tolerances. A statement must be true, or false, by ten times the gap between the two; otherwise it is undecided.
# A statement about a span of time is tested at 501 evenly spaced times. A solution that blows up first leaves the claim undecided.
#
# The guide gives the {doc}`measurements <../guide/trust>` by which we test all this.
