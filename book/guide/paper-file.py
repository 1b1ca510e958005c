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
# (guide-paper-file)=
# # The paper file
#
# A paper file is TOML. It says what a paper says and holds no verdicts. The {doc}`tutorial <tutorial>` has a short one, and `data/` has the book's.
#
# ## Tables
#
# Only `[equations]` is required. A file may begin with `format = 1`, which is the only format so far.
#
# | Table | Holds |
# |---|---|
# | `[paper]` | `title`, `authors`, `year`, `journal`, `volume`, `pages`, `doi`, `note`. |
# | `[model]` | `parameters` (those in a set count as declared), `infected` (variables), `assume` (relations between parameters), `our_sets` (sets that are yours, not the paper's), and {ref}`three more <guide-as-printed>`. |
# | `[equations]` | `variable = "right-hand side"`, in order. |
# | `[meanings]` | `name = "what it stands for"`. A meaning such as `"infected prey"` also picks the colour in figures. |
# | `[sets.NAME]` | Parameter values. The first set is the default; a later one lists only what differs. `0.1` is exactly 1/10, and `"1/3"` a third. |
# | `[start]` | A value for each variable, used where no `--start` is given. |
# | `[definitions]` | Abbreviations, `name = "formula"`. Each may use earlier ones. |
# | `[points.NAME]` | A coordinate for every variable. |
# | `[[claims]]` | One claim each. |
#
# (guide-as-printed)=
# ### Signs, regions and time
#
# Parameters are positive, and the state is any non-negative one, unless `[model]` says otherwise.
#
# | Key | Meaning |
# |---|---|
# | `real = ["a"]` | These parameters may have any sign. |
# | `nonnegative = ["h"]` | These may be zero. |
# | `within = ["S + I + R == N"]` | Only states that meet these relations count, in claims, `analyze` and `scan`. With a fixed total, stability is then against disturbances that keep the total. `analyze` says so if solutions leave the set. |
#
# An equation may use the time `t`, as in `beta*(1 + 0.1*cos(2*pi*t))`. Such a model can be simulated and exported, but has no analysis of equilibria.
#
# ## Formulas
#
# Formulas use `+ - * / ^`, and `exp`, `log` or `ln`, `sqrt`, `abs`, `min`, `max`, `sin`, `cos` and `tanh`. They are parsed, never run.
# `S`, `I`, `E`, `N`, `beta` and `lambda` are ordinary names. So are `t`, `pi`, `sin`, `cos` and `tanh`, in a file that declares them.
#
# | In a claim | Means |
# |---|---|
# | `ddt(f)` | The time derivative of `f` along solutions. |
# | `diff(f, x)` | The partial derivative. In a parameter it follows the point as that moves, but `at(diff(f, a))` holds the variables still and moves only `x_star`. For a coordinate with no formula, it is read where the implicit function theorem applies: where the Jacobian of the populations present is invertible. |
# | `x_star` or `x^*` | The coordinate `x` of the claim's point. |
# | `at(f)` | The value of `f` at the claim's point. |
#
# A relation uses `<`, `<=`, `>`, `>=`, `==` or `!=`, and may be a chain such as `0 < q <= 1`. Give one string or a list. A string of several lines may have a relation on each.
#
# A *point* is a table of formulas, the name of one, or `"interior"`.
# A coordinate `"positive"` stands for every equilibrium at which that variable is positive, so you need no formula for it. `"interior"` makes them all positive.
# Beside such a coordinate, a formula is not tested: it only selects the equilibria that have that value, where it is positive or identically zero.
# So a `count` leaves out a point at parameters where its formula passes through zero. To test a formula, state it in an `identity` or an `equilibrium`.
#
# ### As people type them
#
# | Read as you would expect | Refused, with the place and the mend |
# |---|---|
# | UTF-8, UTF-16, Windows-1252, a byte-order mark, CRLF | Other code pages |
# | `β` for `beta`, `p₁` for `p1`, `x²`, `−`, `·`, `×`, `≤` | A decimal comma |
# | `**`, square brackets, `1e-3` | `1/2 x`, which has two readings |
# | `beta S I`, `r*x(1 - x)` | `SI` for `S*I`; `f(x)` where `f` is no function |
# | {ref}`LaTeX <guide-from-latex>` in any quotes: `"\beta SI - (mu + \nu)*I"` | A delay, `x(t - tau)` |
# | | A misspelt key or name, a missing value, a repeated id |
# | | A Markdown fence; another format, such as XPPAUT's |
#
# A backslash that starts a LaTeX command is not a TOML escape: `\nu` is nu, and `\n` alone a line break. A file that can be read only with TOML's escapes is read so, with a warning.
# If `t` is your own parameter, `x(t - d)` is a product, with a warning.
# The forms `2e1`, `2e-1` and `2E+3` are numbers, even if you have declared `e1`, `e` or `E`.

# %%
import ecoepi
from ecoepi import show

try:
    ecoepi.loads("""
        model.parameters = ["beta"]
        equations.S = "-β SI"
        equations.I = "β S I - I"
    """)
except ecoepi.InputError as error:
    print(error)

# %% [markdown]
# ### Text with two readings
#
# In plain text, each of these gets a warning and leaves the claim undecided. In an equation or a set, it leaves every claim undecided. In a formula with LaTeX, it is refused.
#
# | Typed | May mean | Write |
# |---|---|---|
# | `x(0)`; `(3)`, `(2a)` or `[12]` after a formula or number | A start; an equation's number or a citation | `x` alone in `starts`; `*3` |
# | `x∗ y` from a PDF, `x* y`, `x** - y` | A starred name | `x_star*y`, or `x*y` |
# | `S^0`, `S^1`, `S^{(2)}`, `x^+`, `x₊` | A name with a label | A declared name, such as `S0` |
# | `a²^3` | Either order | `(a^2)^3` |
# | `2 × 10-3`, `10−3`, `2 × 103` | An exponent that was lost in copying | `2e-3`, `1e-3`, `2e3` |
# | `0·5` | A decimal point | `0.5` |
# | `0.2–0.5`; as a value, also `0.5-0.2`, or a difference below zero | A range | One number. `1-0.3` and `0.5 - 0.2` are differences. |
# | `bη` | `beta`, as its letters spell | `b*η` |
# | `ℛ` or `\mathcal{R}` with `R`, or `ϕ` with `φ`; `\varphi` with `\phi` in one formula | Two quantities | One spelling, or two names |
# | In LaTeX only: `\ln{2}k` | `ln(2*k)`, since braces do not print | `\ln(2)k` |
# | In LaTeX only: `a^b_1`, `I^a` or `mu`, if you have declared `a_1`, `I_a`, or `m` and `u` | Those names | `a^{b_1}`, `(I)^a`, `\mu` |
#
# The first formula to use a letter fixes its font and shape: definitions come first, then equations, then claims. A parameter or definition typed as you declared it, such as `R0`, fixes neither unless it is a single letter, so `\mathcal{R}_0` in another formula is your `R0`. If the paper has both that and a different $R_0$, give them two names and type those.
#
# Other garbled text may pass unseen: a raised citation, as in `0.5¹²`, is read as a power, and numbers on the command line get none of these checks.
#
# ### Limits
#
# A file past one of these limits is refused at once. They hold for LaTeX and SBML too.

# %% tags=["remove-input"]
from ecoepi.formats import sizes

limits = {
    "Bytes in the file": sizes.MAX_FILE_BYTES,
    "Variables": sizes.MAX_VARIABLES,
    "Parameters": sizes.MAX_PARAMETERS,
    "Claims, definitions, points or sets": sizes.MAX_ENTRIES,
    "Characters in a formula": sizes.MAX_FORMULA_LENGTH,
    "Nested brackets": sizes.MAX_NESTING,
    "Size of an exponent": sizes.MAX_EXPONENT,
    "Degree of a formula, written out": sizes.LARGEST.degree,
    "Digits in a number": sizes.LARGEST.digits,
}
show.table([[what, f"{limit:,}"] for what, limit in limits.items()], ["What", "At most"])

# %% [markdown]
# Proofs for all parameters are meant for up to about six variables. Beyond that, expect more claims to reach the time limit. `analyze` copes with larger models if each class feeds only a few others.
#
# ## Claims
#
# A claim needs an `id`, a `kind` and that kind's keys. These keys are optional on any claim.
#
# | Key | Meaning |
# |---|---|
# | `where`, `says` | Where the paper says it, and a paraphrase in plain text. |
# | `reading` | The reading that you took, or an input that you guessed. |
# | `when` | Relations that are all assumed. |
# | `set` | The claim is about this parameter set only. |
# | `free`, `real` | Further names, positive or of any sign, for all values of which it is claimed. A parameter in `free` is released from the `set`. |
# | `main` | A short name, for a main result. The letter and the front page build their sentences from these. The book picks them by {ref}`one rule <main-results>`. |
# | `supports` | The id of the theorem whose proof has this step. |
# | `corrects` | The id of the claim that this statement of yours replaces. |
# | `correction` | With `corrects`: `repaired`, `weakened` or `reversed`. |
# | `weaker` | The id of a weaker reading of this claim, which you state with `ours = true`. |
# | `inherits` | The id of the claim whose slip is the only cause of this one's failure. |
# | `ours` | `true` for any other statement of yours. It is counted apart from the paper's. |
#
# (guide-counting)=
# ### Counting fairly
#
# State what the paper says, and let it earn its verdict. Three keys then say how much a failure matters. None changes a verdict or the exit status.
#
# **`weaker`** is for a reading that the authors could have meant. If the claim does not hold and that reading does, it *holds on a weaker reading*, and is counted apart from passes and from failures. A mended condition or formula is a correction, not a reading.
#
# **`correction`** says what is left of the conclusion. It counts only while the correction holds, and of several the first in this table counts. The checker decides whether your statement is true, but takes your word for its sort.
#
# | Value | Your statement gives | For example |
# |---|---|---|
# | `repaired` | The same conclusion, with a mended condition or formula | Stable if $R_0 < 1$, with the right $R_0$ |
# | `weakened` | A lesser conclusion | Local for global stability; one set for all parameters |
# | `reversed` | The opposite | The point never exists, or is always unstable |
#
# Without the key, a correction that differs only in `when` counts as repaired, and any other is shown with no sort.
#
# **`inherits`** makes one slip count once. Use it only if mending that slip would remove this failure. While both claims fail, the card links to the place where the slip is first made, and the counts give the number of distinct slips.
#
# ### What a claim ranges over
#
# - A claim is about all positive parameters at which the model is defined and that meet `assume` and `when`, or about one `set`. If nothing meets them, it is `vacuous`. A root, divisor or logarithm with a variable in it limits the states, not the parameters: where it leaves no state, there is no equilibrium and no cycle. But each typed factor of a divisor counts alone, so `1/(h*x)` rules out `h == 0`.
# - In `identity`, `inequality`, `lyapunov` and a `jacobian` without a point, the variables range over all positive states, and `when` may restrict them. In the first two the field need not be defined there. In `positive`, `well-posed`, `persistent` and `limsup`, a `when` on the state is a condition on the start. In `cycle` and `no-cycle` it is a region that holds the whole orbit, and an empty one has no cycle. In a claim about a point, such as `stable`, a variable means the point's coordinate.
# - In `count`, `equilibrium`, `equilibria` and a `bifurcation` near a value, a `when` on a coordinate with no formula says which equilibria are meant. It does not narrow the parameters.
# - `stable`, `unstable`, `global`, `lyapunov` and `reproduction` are judged where the point is feasible: each coordinate that is not identically zero is positive, and the point meets the inequalities of `within` or, by its formulas, always lies on their border. So is a `limsup` with a point. Where one more coordinate vanishes, the point has merged with another equilibrium; name that one to ask about it. The first five fail if a point given wholly by formulas is no equilibrium.
# - A coordinate is *identically zero* if it is zero at all the values that the claim is about, as `h/d` is when `h == 0`. The checker may not see that, and then says `undecided`: write such a coordinate as 0. For the same reason a claim is called `vacuous` only if it would be so even with a population, or a coordinate's formula, at zero.
# - A statement is read only where its formulas, and those of its point and conditions, are defined and real. A relation in a list, an entry of a Jacobian or a coefficient holds only if it is true wherever it is itself defined. A negative number has no root, not even a cube root, and `0^0` is 1. Only square roots in a list of eigenvalues, and their powers, may be imaginary. In `equilibria`, a listed formula may be zero, and a point whose formula is undefined is no point. At the edge of a formula's domain, a derivative is one-sided. A claim on a derivative across a kink stays undecided unless `when` excludes the kink.
# - `trajectory` and `hopf` are about one set of values, so they take no `free` names. Their conditions, and those of `bounded`, are on the parameters only. For `hopf` they are read at its `value`.
#
# ### Kinds
#
# Keys in brackets are optional.
#
# #### Equilibria and formulas
#
# | `kind` | Keys | The claim |
# |---|---|---|
# | `equilibrium` | `point` | Every rate of change is zero there, and the equations of `within` are met. With `"positive"` coordinates: such an equilibrium exists. |
# | `equilibria` | `points` | There is no other non-negative equilibrium. |
# | `count` | `point`, `value` | That many equilibria match the point, which has `"positive"` coordinates. |
# | `identity` | `left`, `right`, [`point`] | The two sides are equal. |
# | `inequality` | `statement`, [`point`], [`steps`] | Every relation in the statement is true. |
#
# #### Near an equilibrium
#
# | `kind` | Keys | The claim |
# |---|---|---|
# | `jacobian` | `matrix`, [`point`], [`of`] | This is the Jacobian of the equations, or of the formulas in `of`. An entry `"?"` is illegible and skipped. |
# | `eigenvalues` | `values`, and `point` or `matrix` | These are the eigenvalues, in any order. |
# | `characteristic` | `coefficients`, and `point` or `matrix` | These are the coefficients of $\det(\lambda - J)$, the leading 1 first; `"?"` is skipped. |
# | `stable`, `unstable` | `point`, [`steps`] | For non-negative starts: it is locally asymptotically stable; it is unstable. |
# | `reproduction` | `point`, `value`, [`infected`] | The value is above 1 exactly where a rare infection grows, and below 1 exactly where it dies out, to first order. The evidence says whether it is also the next-generation spectral radius. |
# | `bifurcation` | `type`, `vary`, `point`, [`value`, `tolerance`], [`steps`] | The point undergoes it as `vary` changes: wherever `when` is met, which then has the threshold as an equation; or in one `set`, near `value`. |
# | `hopf` | `set`, `vary`, `value`, `tolerance`, [`point`] | There is a Hopf point this close to the value. |
#
# A `type` is `fold`, `transcritical`, `forward`, `backward`, `hopf`, `supercritical` or `subcritical`. A transcritical bifurcation is `backward` if the other branch is non-negative on the side where the point is stable.
# For `forward` and `backward`, name the point at which the invader is absent. At a `hopf` one a simple pair of eigenvalues crosses the axis, and `supercritical` adds a negative first Lyapunov coefficient.
# With a `value`, or an equation in `when`, the parameter `vary` is free even if a `set` gives it a value. If `value` is not positive, `vary` may have any sign.
#
# A bifurcation is judged where the point is feasible, but at a `transcritical` one a coordinate with a formula may be zero.
# A bifurcation is a property of the equations round that point, as `vary` alone changes. So a branch, or the cycles of a Hopf point on the boundary, may have negative coordinates. To ask whether positive ones exist, use `count` or `cycle`. {doc}`../methods/bifurcations` has the theorems.
#
# #### Whole solutions
#
# | `kind` | Keys | The claim |
# |---|---|---|
# | `positive` | [`starts`] | Solutions stay non-negative. |
# | `bounded` | [`starts`], [`steps`] | Non-negative solutions are bounded in the long run. The evidence says so if the bound depends on the start, as with a conserved total. |
# | `well-posed` | | Each non-negative start has just one solution, which exists for all later times and stays non-negative. |
# | `global` | `point`, [`function`], [`starts`], [`steps`] | It attracts every positive start. `function` is a Lyapunov function to try first. |
# | `lyapunov` | `point`, `function`, [`weights`] | The function has a strict local minimum at the point and never rises. With `weights`: for some positive values of those names, which may depend on the parameters and `free` names. The evidence says whether that gives attraction. |
# | `limsup` | `left`, `right`, [`point`], [`function`], [`starts`], [`steps`] | Along every solution that starts positive, the upper limit of `left` is at most `right`. Extinction is `left = "I"`, `right = "0"`. `function` is one to try first, which should fall whenever it is positive. |
# | `persistent` | [`variables`], [`starts`], [`steps`] | These, or all, end up above a positive level that does not depend on the start. |
# | `cycle` | [`stable`], [`period`, `tolerance`], [`variables`], [`steps`] | There is a periodic orbit on which these variables, or all, are positive, and the others zero. With `stable = true` it attracts nearby solutions, also those with the other populations present; with `false` it is unstable. |
# | `no-cycle` | [`steps`] | There is no positive periodic orbit. |
# | `trajectory` | `set`, `start`, `time`, and `values` with `tolerance` or `statement` | The solution has these values then, to an absolute tolerance. `start` may be a list, and `time` a span `[from, to]`. |
#
# `starts` narrows a claim to the solutions that begin, at time 0, where its relations are met, such as `"S + I <= K"`. Each population starts positive unless a relation compares its bare name with 0: `"y == 0"` asks about the model without `y`, and `"y >= 0"` allows both. `"E + I == 0"` makes both absent, but `"E + I > 0"` alone leaves both positive.
# If a start has several solutions, each counts. A solution ends where it leaves the model's domain, and `positive` and `bounded` judge it up to there.
#
# #### Claims that lean on others, or cannot be read
#
# | `kind` | Keys | The claim |
# |---|---|---|
# | `all` | `steps` | Just what these other claims say together. It holds if all do, and fails if one does. |
# | `argument` | `steps` | A proof written in the chapter. It holds while all its steps hold, and is otherwise undecided. |
# | `unreadable` | `why` | Your copy does not show the claim well enough, or it is not definite enough to test. It is charged to nobody. |
#
# `steps` lists the ids of the claims on which your written proof rests. On any kind but `argument`, it counts only if the machine finds neither a proof nor a counterexample, every step holds, and sampled cases agree with the claim.
# The evidence is then a written proof and never exact, since nothing has checked the reasoning between the steps.
# {doc}`../methods/evidence` explains how each kind is decided.
#
# ## An example
#
# A few kinds together can say a good deal. Here is a predator with a saturating appetite.

# %%
paper = ecoepi.loads("""
[equations]
x = "x*(1 - x/k) - x*y/(1 + x)"
y = "y*(x/(1 + x) - d)"

[sets.base]
k = 2
d = 0.5

[[claims]]
id = "list"
kind = "equilibria"
points = [{ x = 0, y = 0 }, { x = "k", y = 0 }, "interior"]

[[claims]]
id = "prey-level"
kind = "identity"
point = "interior"
left = "x_star"
right = "d/(1 - d)"

[[claims]]
id = "always-stable"
kind = "stable"
point = "interior"

[[claims]]
id = "stable-when-poor"
corrects = "always-stable"
correction = "repaired"
kind = "stable"
point = "interior"
when = "k < (1 + d)/(1 - d)"

[[claims]]
id = "onset"
kind = "hopf"
set = "base"
vary = "k"
value = 3
tolerance = 0.001

[[claims]]
id = "predator-starves"
kind = "limsup"
left = "y"
right = "0"
when = "k/(1 + k) < d"

[[claims]]
id = "cycles-when-rich"
kind = "cycle"
when = ["d < 1", "k > (1 + d)/(1 - d)"]
""")
results = ecoepi.check(paper).values()
rows = [[r.id, r.verdict, r.evidence, r.detail] for r in results]
show.table(rows, ["Claim", "Verdict", "Evidence", "Why"])
