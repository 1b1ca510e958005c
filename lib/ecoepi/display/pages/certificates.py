"""A certificate as mathematics: its theorem, what it supplies, and the hypotheses checked."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from ecoepi.display.markup import Content, Element, el, joined, plain
from ecoepi.display.notation import assigned, exactly, listed, rounded, typeset, written
from ecoepi.display.pages.theorems import named
from ecoepi.errors import InputError
from ecoepi.kernel.certificates import MALFORMED, case_of, decoded, digest, obligations
from ecoepi.kernel.enclosures import Near
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Algebraic, Undefined, as_ball, rational
from ecoepi.kernel.statements import POSITIVE, Refusal
from ecoepi.kernel.theorems import THEOREMS
from ecoepi.paper import Claim, Paper, ddt
from ecoepi.verdicts.result import Result

MOST_SYMBOLS = 60
# What a certificate supplies. Anything else goes by its key.
SUPPLIED = {
    "by": "The type that is shown",
    "coefficients": "The polynomial's coefficients, from the constant up",
    "cooperative": "The cooperative classes",
    "curve": "The curve of equilibria",
    "equilibria": "The matching equilibria, taken one by one",
    "marks": "The marks between its roots",
    "pivot": "A variable that the critical mode moves",
    "points": "The equilibria, by their positive coordinates",
    "rival": "The rival equilibrium",
}
RULES = {
    "solve": "a change of unknowns",
    "resultant": "resultants",
    "coefficients": "the signs of coefficients",
    "square": "completed squares",
    "factors": "squared factors",
    "means": "arithmetic and geometric means",
    "count": "isolated roots",
}
STABILITY = {
    True: "A power of the return map's derivative has a norm below 1. So every multiplier is"
    " inside the unit circle, and the cycle is stable.",
    False: "A power of the return map's derivative has a trace larger in size than the number of"
    " multipliers. So one is outside the unit circle, and the cycle is unstable.",
}


def certificate(paper: Paper, claim: Claim, result: Result) -> Element | None:
    """The fold that tells how the kernel came to an exact verdict."""
    if not result.certificate:
        return None
    try:
        content = [*_told(Setting(paper, claim), result, result.certificate)]
    except (Refusal, InputError, Undefined, *MALFORMED):
        content = [el("p", "It does not fit this claim. Run ", el("code", "ecoepi verify"), ".")]
    return el("details.fold.certificate", el("summary", "The certificate"), content)


def _told(s: Setting, result: Result, given: Mapping[str, Any]) -> Iterator[Element]:
    if s.claim.kind == "all":
        parts = (el("code", name) for name in s.claim.steps if name in given["proofs"])
        yield el("p", "It consists of the certificates of ", joined(parts), ".")
        return
    # The kernel goes first: it refuses a name or a formula that does not belong here.
    says = _checked(s, result, given)
    name, using = given["theorem"], decoded(s, given["using"])
    yield el("p", "By ", named(name), ". ", _statement(name))
    if "equilibria" in given:
        using["equilibria"] = decoded(s, {"points": given["equilibria"]})["points"]
    if case := _case(s, result, case_of(given)):
        yield el("p", case)
    enclosed: list[Content] = []
    if "period" in using:
        yield el("p", _Supplied(s).shot(**using))
        enclosed += _checks_on_a_cycle(s)
    elif steps := [*_Supplied(s).opening(using)]:
        yield el("ol", steps)
    stars = "A star marks a value at the point. " * ("_star" in str(given["using"]))
    yield el("p", stars, "The kernel checked these hypotheses.")
    yield el("ul", (el("li", item) for item in (*_hypotheses(s, says, given["proofs"]), *enclosed)))


def _checked(s: Setting, result: Result, given: Mapping[str, Any]) -> Sequence[str]:
    """The kernel's sentences. It is asked again unless it has accepted this very data."""
    if result.hypotheses and given.get("digest") == digest(s.paper, s.claim, result.verdict, given):
        return result.hypotheses
    return [obligation.says for obligation in obligations(s, result.verdict, given)]


def _case(s: Setting, result: Result, case: Mapping[sp.Symbol, Any]) -> Content:
    """The values at which a claim fails, or at which one that holds says something."""
    whole = (
        (f"the set “{name}”", {x.name for x in own})
        for name, own in s.paper.sets.items()
        if own and all(str(case.get(x)) == str(rational(value)) for x, value in own.items())
    )
    name, known = next(whole, ("", set()))
    if result.counterexample:
        name, known = "the counterexample above", set(result.counterexample)
    rest = ", ".join(_equation(x, value) for x, value in case.items() if x.name not in known)
    if not (parts := [*filter(None, (name, rest))]):
        return None
    why = " It shows that the claim is not vacuous." * (result.verdict == "holds")
    return ["The case is ", ", with ".join(parts), ".", why]


def _statement(name: str) -> str:
    """The first paragraph of a theorem's docstring is its statement."""
    text = THEOREMS[name].hypotheses.__doc__ if name in THEOREMS else None
    words = " ".join((text or "").partition("\n\n")[0].split())
    return words.replace("`", "").replace(">=", "≥").replace("<=", "≤")


def _approximate(number: Algebraic | Near) -> float:
    return float(as_ball(number.centre if isinstance(number, Near) else number))


def _equation(x: sp.Symbol, value: Any) -> str:
    if isinstance(value, Algebraic | Near):
        return f"{written(x.name)} ≈ {rounded(_approximate(value)).plain}"
    return assigned(x, sp.Rational(str(value)))


def _hypotheses(s: Setting, says: Sequence[str], proofs: list[Any]) -> Iterator[Content]:
    """In the kernel's order, since each may speak of the one before. Of those that differ only in
    variables, the first."""
    variable = "|".join(re.escape(x.name) for x in s.variables)
    variables = re.compile(rf"\b({variable})(, ({variable}))*\b")
    alike: dict[str, list[tuple[str, Any]]] = {}
    for sentence, proof in zip(says, proofs, strict=True):
        alike.setdefault(variables.sub("", sentence), []).append((sentence, proof))
    for (sentence, proof), *others in alike.values():
        text = f"{sentence.removesuffix('.')} (and {len(others)} like it)." if others else sentence
        manner = _manner([proof, *(other for _, other in others)])
        yield [text, manner and el("em", f" Shown {manner}.")]


def _checks_on_a_cycle(s: Setting) -> Iterator[str]:
    """The kernel checks these on enclosures as it integrates, so they leave no obligation."""
    yield (
        "By Krawczyk's test, the map that returns a start to the section has a fixed point"
        " within that distance. So a solution closes up."
    )
    yield "That solution is not at rest, and does not close up any sooner."
    yield "Its enclosure meets no pole or kink of the field, and stays in the model's set."
    if s.claim.kind not in ("cycle", "no-cycle"):
        yield "The claim is false of a solution that keeps coming back to a state of this cycle."
        yield "The cycle passes through one of the claim's starts, or is stable and draws some in."
        return
    if s.claim.stable is not None:
        yield STABILITY[s.claim.stable]
    if s.claim.period is not None:
        yield "The enclosure of the period lies within the claim's tolerance."


def _manner(proofs: list[Any]) -> str:
    """How signs were shown, in a few words. Nothing if they are plain at sight."""
    used: set[str] = set()
    cases = max(_cases(proof, used) for proof in proofs)
    ways = [words for rule, words in RULES.items() if rule in used]
    split = f"in {'up to ' * (len(proofs) > 1)}{cases} cases" if cases > 1 else ""
    by = f"by {plain(joined(ways))}" if ways else ""
    return ", ".join(filter(None, (split, by))) or "case by case" * bool(used)


def _cases(proof: Any, used: set[str]) -> int:
    """The leaves of a proof's tree. `used` gains its rules, and its reasons for a sign."""
    if len(proof) == 2:  # The scope is restated first.
        return _cases(proof[1], used)
    used.update(_words(proof[:2]))
    return max(1, sum(_cases(case, used) for case in proof[2])) if len(proof) == 3 else 1


def _words(data: Any) -> Iterator[str]:
    if isinstance(data, list):
        yield from (word for part in data for word in _words(part))
    elif isinstance(data, str):
        yield data


class _Supplied:
    """Sentences on what a certificate supplies, which the kernel has parsed."""

    def __init__(self, s: Setting) -> None:
        self.s = s
        # The hypotheses speak of a total W and a function V. A hat tells them from populations.
        taken = {x.name for x in (*s.variables, *s.constants)}
        self.W, self.V = (sp.Symbol(name + "_hat" * (name in taken)) for name in "WV")

    def formula(self, *parts: Any) -> Content:
        """Formulas and operators in a row, or their size if they are too long to follow."""
        formulas = sp.Tuple(*(part for part in parts if isinstance(part, sp.Basic)))
        size = sum(part.is_Atom for part in sp.preorder_traversal(formulas))
        if size > MOST_SYMBOLS:
            return el("em", f"[a formula of {size} symbols]")
        return typeset(*parts, variables=self.s.variables)

    def value(self, data: Any) -> Content:
        if isinstance(data, Algebraic | Near):
            return ["≈", rounded(_approximate(data))]
        if isinstance(data, Mapping):
            return joined(([_role(key), " ", self.value(v)] for key, v in data.items()), "; ", "; ")
        if isinstance(data, sp.Rational):
            return exactly(data) if _is_short(data) else ["≈", rounded(float(data), 6)]
        if not isinstance(data, list | tuple):
            return self.formula(data) if isinstance(data, sp.Basic) else str(data)[:40]
        if len(data) > MOST_SYMBOLS:
            return el("em", f"[{len(data)} entries]")
        if len(data) == 1:
            return self.value(data[0])
        if all(isinstance(entry, sp.Atom) and _is_short(entry) for entry in data):
            return listed([*map(typeset, data)], "()")
        return ["(", joined(map(self.value, data), ", ", ", "), ")"]

    def shot(
        self, state: list[sp.Expr], period: sp.Expr, section: sp.Symbol, reach: sp.Expr
    ) -> Content:
        """Where a cycle was sought."""
        # Any state on the cycle will do, and round-off decides the later digits of this one.
        near = listed([rounded(float(x), 2) for x in state], "()")
        start: Content = [typeset(sp.Tuple(*self.s.variables)), " ≈ ", near]
        return [
            ["The certificate gives a state ", start, " and the period ", self.value(period)],
            [". The kernel enclosed the solutions for all starts and periods within "],
            [rounded(float(reach), 2), " of these, in logarithms, on the section where "],
            [typeset(section), " is as given."],
        ]

    def opening(self, using: Mapping[str, Any]) -> Iterator[Element]:
        data, s = {key: value for key, value in using.items() if value != []}, self.s
        if "split" in data:
            split = data.pop("split")
            for sign, branch in zip((">", "<="), data.pop("branches"), strict=True):
                case = self.formula(split, sign, sp.S.Zero)
                yield el("li", "Where ", case, ":", el("ol", self.opening(branch)))
        # Without a bounded solution, the steps are about any compact invariant set.
        where = "in the end" if "totals" in data or "function" in data else "on such a set"
        if traps := data.pop("traps", None):
            walls = joined(self.bound(-trap) for trap in traps)
            yield el("li", "Solutions stay where ", walls, ".")
        unbounded = list(s.variables)
        for total in data.pop("totals", ()):
            used = {x: w for x, w in zip(s.variables, total["weights"], strict=True) if w != 0}
            yield el("li", self.total(used, [x for x in unbounded if x in used], total))
            unbounded = [x for x in unbounded if x not in used]
        for floor in data.pop("floors", ()):
            rate = self.formula(ddt(self.W), ">=", _polynomial(floor["coefficients"], self.W))
            size = self.formula(self.W, "==", floor["function"])
            yield el("li", "The total ", size, " stays away from zero, since ", rate, ".")
        if "barriers" in data:
            pairs = zip(s.variables, data.pop("barriers"), strict=True)
            whole = data.pop("function") - sp.Add(*(c * sp.log(x) for x, c in pairs))
            level: Content = [" never rises. By ", named("lasalle"), ", it is level in the end."]
            yield el("li", "The function ", self.formula(self.V, "==", whole), level)
        if data.get("plane") == [*s.variables]:
            del data["plane"]
        steps = data.pop("steps", ())
        yield from (el("li", _role(key), ": ", self.value(v), ".") for key, v in data.items())
        yield from (self.step(step, where) for step in steps)

    def total(
        self, used: Mapping[sp.Symbol, sp.Expr], new: list[sp.Symbol], total: Mapping[str, Any]
    ) -> Content:
        size = self.formula(self.W, "==", sp.Add(*(weight * x for x, weight in used.items())))
        ceiling = sp.Add(*map(_polynomial, total.get("ceilings", ()), new))
        rate = self.formula(ddt(self.W), "<=", ceiling)
        large = [" when ", self.formula(self.W, ">", total["level"])] if "level" in total else None
        return ["The total ", size, " is bounded, since ", rate, large, "."]

    def bound(self, function: sp.Expr, sign: str = "<=") -> Content:
        """That the function is at most zero, or is zero, with the state on the left."""
        constant, moving = function.as_independent(*self.s.variables, as_Add=True)
        if all(term.could_extract_minus_sign() for term in sp.Add.make_args(moving)):
            return self.formula(-moving, sign.replace("<", ">"), sp.factor_terms(constant))
        return self.formula(moving, sign, sp.factor_terms(-constant))

    def absent(self, function: sp.Expr) -> list[sp.Symbol]:
        """The populations of a total with plainly positive weights. It is at most 0 only at 0."""
        s, own = self.s, [x for x in self.s.variables if function.has(x)]
        is_total = s.is_linear(function) and function.xreplace(dict.fromkeys(own, sp.S.Zero)) == 0
        weights = (s.context.evident_signs(function.diff(x)) for x in own)
        return own if is_total and all(signs == POSITIVE for signs in weights) else []

    def step(self, step: Mapping[str, Any], where: str) -> Element:
        data = {key: value for key, value in step.items() if key not in ("by", "steps")}
        inner = [self.step(part, "there") for part in step.get("steps", ())]
        words, edge = self.conclusion(step["by"], data, where)
        nested = [" Where ", edge, ":", el("ol", inner)] if inner else None
        return el("li", "By ", named(step["by"]), ", ", words, ".", nested)

    def conclusion(self, by: str, data: Mapping[str, Any], where: str) -> tuple[Content, Content]:
        """What a step shows, and the set that the steps inside it are about."""
        zero, function = sp.S.Zero, data.get("function")
        match by:
            case "comparison":
                return self.compared(data["functions"], where), None
            case "invariance":
                return [f"{where} ", self.bound(function, "=="), " for all time"], None
            case "lasalle":
                falls: Content = [self.formula(self.V, "==", function), " never rises, and is"]
                return [falls, f" zero {where}"], self.formula(ddt(self.V), "==", zero)
            case "dulac":
                pairs = zip(self.s.variables, data["plane"], strict=True)
                flat = [self.formula(x, "==", f) for x, f in pairs if x != f]
                plane = [" in the plane ", joined(flat)] if flat else None
                factor = self.formula(_exponential(function))
                only = data.get("state") and [", and only the state ", self.value(data["state"])]
                return ["the factor ", factor, " leaves no cycle or loop", plane, only], None
            case "repulsion":
                rate = self.formula(data["rate"])
                gauge = data.get("gauge") and [", with the gauge ", self.formula(data["gauge"])]
                edge = self.formula(function, "==", zero)
                sets = ": the invariant sets without it repel, or there are none."
                grows: Content = [" Its rate per head is at least ", rate, gauge or None]
                return [f"{where} ", self.formula(function, ">", zero), sets, grows], edge
            case "invasion":
                size, matrix = sp.Add(*data["functions"]), sp.ImmutableMatrix(data["matrix"])
                grows = [
                    ": when rare, ",
                    self.value(data["functions"]),
                    " grow at least as under the matrix ",
                ]
                away = [f"{where} ", self.formula(size, ">", zero), grows, self.formula(matrix)]
                return away, self.formula(size, "==", zero)
        return ["with ", self.value(data)], "it applies"

    def compared(self, functions: Sequence[sp.Expr], where: str) -> Content:
        gone = [*map(self.absent, functions)]
        if not all(gone):
            return [f"{where} ", joined(map(self.bound, functions))]
        names = [*dict.fromkeys(x for own in gone for x in own)]
        verbs = (
            ("dies out", "die out")
            if where == "in the end"
            else (f"is 0 {where}", f"are 0 {where}")
        )
        are_names = all(function.is_Symbol for function in functions)
        bounds = None if are_names else [f"{where} ", joined(map(self.bound, functions)), ", so "]
        return [bounds, joined(map(typeset, names)), " ", verbs[len(names) > 1]]


def _is_short(atom: sp.Atom) -> bool:
    return not atom.is_Rational or len(exactly(atom).plain) < 16


def _role(key: str) -> str:
    return SUPPLIED.get(key, f"The {key.replace('_', ' ')}")


def _polynomial(coefficients: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    return sp.Add(*(c * x**n for n, c in enumerate(coefficients)))


def _exponential(function: sp.Expr) -> sp.Expr:
    """A sum of logarithms gives a product of powers."""
    logarithms = sorted(function.atoms(sp.log), key=sp.default_sort_key)
    terms = sp.collect(function, logarithms, evaluate=False).items()
    powers = (sp.exp(term) ** sp.factor_terms(sp.together(n)) for term, n in terms)
    return sp.Mul(*powers)
