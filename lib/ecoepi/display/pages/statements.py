"""The formal statement of a claim, in words and typeset formulas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import sympy as sp

from ecoepi.display.markup import Content, Element, Node, el, joined
from ecoepi.display.notation import Formula, exactly, label, listed, typeset
from ecoepi.kernel.meanings import KINDS_ON_FEASIBLE_POINTS
from ecoepi.model import Model
from ecoepi.paper import Claim, Paper, Point, at, star

Definitions = tuple[tuple[str, sp.Expr], ...]
ILLEGIBLE = sp.Symbol("?")
POSITIVE = Formula(("{+}",), "+")
ABOUT_STATES = ("identity", "inequality", "lyapunov")
BIFURCATIONS = {
    "forward": "forward transcritical",
    "backward": "backward transcritical",
    "hopf": "Hopf",
    "supercritical": "supercritical Hopf",
    "subcritical": "subcritical Hopf",
}
_operations = lru_cache(maxsize=4096)(sp.count_ops)


def line(*content: Content) -> Element:
    """A formula on a line of its own."""
    return el("div.line", *content)


def names(symbols: Iterable[sp.Symbol]) -> Formula:
    return listed([typeset(symbol) for symbol in symbols])


def signs(model: Model) -> list[Content]:
    """The parameters that need not be positive."""
    sorts = ((model.real, " of any sign"), (model.nonnegative, " possibly zero"))
    return [[names(symbols), words] for symbols, words in sorts if symbols]


def statement(paper: Paper, claim: Claim) -> list[Element]:
    """What was checked: for which parameters, what is asserted, and what the names stand for."""
    if claim.kind == "unreadable":
        return []
    if claim.kind == "all":
        return [el("p", "All of its steps together, and nothing more.")]
    if claim.kind == "argument":
        return [el("p", "The written proof, which holds only while each of its steps holds.")]
    writer = _Writer(paper, claim)
    return [el("p", writer.scope(), ":"), el("div", writer.assertion()), *writer.glossary()]


def in_a_line(paper: Paper, claim: Claim) -> list[Node]:
    """The statement as running text, which is empty if a line cannot hold it."""
    if claim.kind in ("unreadable", "all", "argument") or claim.matrix:
        return [""]
    writer = _Writer(paper, claim, has_glossary=False)
    parts = [el("p", writer.scope(), ","), *writer.assertion()]
    first, *rest = parts[1].children
    if isinstance(first, str):
        parts[1] = el("p", first[0].lower() + first[1:], rest)
    stop = "." * (parts[-1].tag == "div")
    spaced = joined((part.children for part in parts), " ", " ")
    return list(el("p", spaced, stop).children)


def condition(paper: Paper, claim: Claim) -> list[Element]:
    """A claim's conditions alone, and what their names stand for."""
    writer = _Writer(paper, claim)
    return [el("p", writer.all_of(claim.when), "."), *writer.glossary()]


@lru_cache(maxsize=256)
def _abbreviations(definitions: Definitions) -> dict[sp.Expr, sp.Symbol]:
    """The first name of each formula that is long enough to deserve one."""
    return {
        body: sp.Symbol(name)
        for name, body in reversed(definitions)
        if len(body.free_symbols) > 1 and _operations(body) > 1
    }


@lru_cache(maxsize=1024)
def _abbreviated(formula: sp.Basic, definitions: Definitions, regroup: bool) -> sp.Basic:
    """SymPy merges a product into the product around it. `regroup` finds the named ones again."""
    short = _abbreviations(definitions)
    if regroup and isinstance(formula, sp.Expr) and formula not in short:
        for body in sorted((body for body in short if body.is_Mul), key=_operations, reverse=True):
            if (tried := _factored_out(formula, body, short[body])) != formula:
                formula = min(formula, tried, key=lambda each: _operations(each.xreplace(short)))
    return formula.xreplace(short)


def _factored_out(formula: sp.Expr, body: sp.Mul, name: sp.Symbol) -> sp.Expr:
    """The formula with the name in each product that has all the factors of its body."""
    factors = body.as_powers_dict()

    def renamed(product: sp.Mul) -> sp.Expr:
        powers = product.as_powers_dict()
        if not factors.keys() <= powers.keys():
            return product
        times = [sp.S(powers[base]) / power for base, power in factors.items()]
        divides = all(each.is_Rational and each >= 1 for each in times)
        return product * (name / body) ** int(min(times)) if divides else product

    return formula.replace(lambda part: part.is_Mul, renamed)


class _Writer:
    """Puts the file's own abbreviations back into the formulas, and remembers which it used."""

    def __init__(self, paper: Paper, claim: Claim, has_glossary: bool = True) -> None:
        self.paper, self.claim, self.variables = paper, claim, paper.model.variables
        self.has_glossary = has_glossary
        self.definitions = tuple(paper.definitions.items())
        # Only our own formulas are regrouped: the paper's should stay close to what it prints.
        self.regroup = claim.role == "ours"
        self.seen: list[sp.Basic] = []
        self.points: list[Point] = []

    def _shorten(self, part: Formula | sp.Basic | str) -> Formula | sp.Basic | str:
        if isinstance(part, Formula | str):
            return part
        if isinstance(part, sp.Rel):
            return self.formula(part.lhs, part.rel_op, part.rhs)
        self.seen.append(_abbreviated(part, self.definitions, self.regroup))
        return self.seen[-1]

    def formula(self, *parts: Formula | sp.Basic | str) -> Formula:
        return typeset(*map(self._shorten, parts), variables=self.variables)

    def coordinates(self, point: Point) -> Formula:
        entries = [POSITIVE if value is None else self.formula(value) for value in point.values()]
        return listed(entries, "()")

    def point(self, point: Point) -> Content:
        self.points.append(point)
        if None in point.values() and not self.has_glossary:  # Nothing would explain a "+".
            present = names(x for x, value in point.items() if value is None)
            given = (self.formula(x, "==", v) for x, v in point.items() if v is not None)
            return ["with ", joined([[present, " positive"], *given])]
        name = next((label(name) for name, same in self.paper.points.items() if same == point), "")
        if isinstance(name, Formula):
            return typeset(name, "==", self.coordinates(point))
        return [self.coordinates(point), f" (“{name}”)" if name else None]

    def subject(self, point: Point, start: bool = False) -> Content:
        """The point, or every equilibrium of its pattern."""
        if None not in point.values():
            return ["The point " if start else "", self.point(point)]
        return ["Every" if start else "every", " equilibrium ", self.point(point)]

    def matrix(self) -> sp.ImmutableMatrix:
        rows = self.claim.matrix
        return sp.ImmutableMatrix([[ILLEGIBLE if e is None else e for e in row] for row in rows])

    def all_of(self, relations: Iterable[sp.Rel]) -> Content:
        return joined(map(self.formula, relations))

    def scope(self) -> Content:
        claim, model = self.claim, self.paper.model
        ranges: list[Content] = []
        if not claim.set:
            signed = [" (but ", joined(signs(model)), ")"] if signs(model) else None
            assumed = [" with ", self.all_of(model.assume)] if model.assume else None
            ranges.append(["positive parameters", signed, assumed])
        states = self.variables if self._about_states() else ()
        real = [*claim.real, *(name for name in claim.free if name in model.real)]
        zero = [name for name in claim.free if name in model.nonnegative]
        positive = [name for name in (*states, *claim.free) if name not in (*real, *zero)]
        for sign, symbols in (("positive ", positive), ("non-negative ", zero), ("real ", real)):
            if symbols:
                ranges.append([sign, names(symbols)])
        scope: list[Content] = []
        if claim.set:
            whose = "our" if claim.set in self.paper.our_sets else "the"
            scope.append(f"At {whose} parameter set “{claim.set}”")
        if ranges:
            scope.append([", for all " if scope else "For all ", joined(ranges, last=" and all ")])
        if model.time and states:
            scope.append([", at all times ", typeset(model.time)])
        if model.within:
            scope.append([", on the set where ", joined(map(typeset, model.within))])
        released = claim.free if claim.set else ()
        when = [*(rule for rule in model.assume if rule.has(*released)), *claim.when]
        if when:
            scope.append([", whenever ", self.all_of(when)])
        long = any(
            value is not None and not value.is_Symbol and value != 0
            for value in (claim.point or {}).values()
        )
        if claim.kind in KINDS_ON_FEASIBLE_POINTS and long:
            scope.append(", provided that the point's non-zero coordinates are positive")
        return scope

    def _about_states(self) -> bool:
        claim = self.claim
        if claim.kind == "jacobian":
            return claim.point is None
        sides = [claim.left, claim.right, claim.function]
        sides += [side for relation in claim.statement for side in relation.args]
        # A variable inside at(...) is a coordinate, and does not range over the states.
        loose = [side.replace(at, lambda _: sp.Dummy()) for side in sides if side is not None]
        return claim.kind in ABOUT_STATES and any(side.has(*self.variables) for side in loose)

    def solutions(self, sign: str = "positive") -> Content:
        """Every solution that the claim is about."""
        if not self.claim.initially:
            return f"solution that starts {sign}"
        rules = self.all_of(self.claim.initially)
        return ["solution that starts with ", rules, " (and otherwise positive)"]

    def assertion(self) -> Iterator[Element]:
        """A sentence, and the formulas that stand on lines of their own."""
        claim = self.claim
        if claim.kind in ("jacobian", "eigenvalues", "characteristic"):
            yield from self._linear()
            return
        if claim.kind in ("identity", "inequality"):
            sides = [[relation] for relation in claim.statement]
            for parts in sides or [[claim.left, "==", claim.right]]:
                yield line(self.formula(*parts))
        else:
            yield el("p", self._sentence())
        if claim.kind in ("identity", "inequality", "limsup") and claim.point is not None:
            yield el("p", "The point is ", self.subject(claim.point), ".")
        yield from (line(self.point(point)) for point in claim.points)
        if claim.function is not None:
            if claim.kind != "lyapunov":
                yield el("p", "The Lyapunov function to try is")
            yield line(self.formula(claim.function))

    def _sentence(self) -> Content:
        claim, point = self.claim, self.claim.point or {}
        match claim.kind:
            case "equilibria":
                return "There is no non-negative equilibrium but these:"
            case "count":
                return ["The number of equilibria ", self.point(point), f" is {claim.value}."]
            case "equilibrium" if None in point.values():
                return ["There is an equilibrium ", self.point(point), "."]
            case "equilibrium":
                return [self.subject(point, start=True), " is an equilibrium."]
            case "stable":
                return [self.subject(point, start=True), " is locally asymptotically stable."]
            case "unstable":
                return [self.subject(point, start=True), " is unstable."]
            case "global":
                return [self.subject(point, start=True), " attracts every ", self.solutions(), "."]
            case "reproduction":
                infected = names(claim.infected or self.paper.model.infected)
                invade: Content = ["Infection (", infected, ") can invade ", self.subject(point)]
                return [invade, " exactly when ", self.formula(claim.value, ">", sp.S.One), "."]
            case "lyapunov":
                some: Content = ["For some positive ", names(claim.weights), ", this"]
                least: Content = [" function has a strict minimum at ", self.subject(point)]
                return [
                    some if claim.weights else "This",
                    least,
                    " and never rises along a solution:",
                ]
            case "positive":
                return ["Every ", self.solutions("non-negative"), " stays non-negative."]
            case "bounded":
                return ["Every ", self.solutions("non-negative"), " is ultimately bounded."]
            case "well-posed":
                one = "Each non-negative start has just one solution, which exists for all later"
                return [one, " times and stays non-negative."]
            case "limsup":
                limit: Content = [", the upper limit of ", self.formula(claim.left), " is at most "]
                return ["Along every ", self.solutions(), limit, self.formula(claim.right), "."]
            case "persistent":
                who: Content = [" ends up with ", names(claim.variables or self.variables)]
                level = " above a positive level that does not depend on the start."
                return ["Every ", self.solutions(), who, level]
            case "cycle":
                return self._cycle()
            case "no-cycle":
                return "There is no positive periodic orbit."
            case "hopf" | "bifurcation":
                return self._bifurcation()
            case "trajectory":
                return self._trajectory()
        raise ValueError(f"no words for a claim of kind {claim.kind}")

    def _cycle(self) -> Content:
        claim = self.claim
        sort = {True: "a stable", False: "an unstable", None: "a"}[claim.stable]
        orbit: Content = "positive periodic orbit"
        if claim.variables:
            orbit = ["periodic orbit with just ", names(claim.variables), " present"]
        period: Content = claim.period and [", of period ", self._give_or_take(claim.period)]
        return [f"There is {sort} ", orbit, period, "."]

    def _bifurcation(self) -> Content:
        claim = self.claim
        sort = BIFURCATIONS.get(claim.type or "hopf", claim.type)
        of: Content = [" of an equilibrium ", self.point(claim.point)] if claim.point else None
        where: Content = [" as ", typeset(claim.vary), " changes"]
        if claim.value is not None:
            where = [" at ", typeset(claim.vary, "==", self._give_or_take(claim.value))]
        return [f"There is a {sort} bifurcation", of, where, "."]

    def _linear(self) -> Iterator[Element]:
        claim = self.claim
        place = None if claim.point is None else [" at ", self.subject(claim.point)]
        if claim.kind == "jacobian":
            of: Content = [" of ", self.formula(sp.Tuple(*claim.of))] if claim.of else None
            yield el("p", "The Jacobian", of, place, " is")
            yield line(self.formula(self.matrix()))
            return
        one = claim.kind == "characteristic"
        what = "The coefficients of the characteristic polynomial" if one else "The eigenvalues"
        if claim.matrix:
            yield el("p", what, " of")
            yield line(self.formula(self.matrix()))
            yield el("p", place, " are")
        else:
            yield el("p", what, " of the Jacobian", place, " are")
        if one:
            for index, coefficient in enumerate(claim.coefficients):
                power = len(claim.coefficients) - 1 - index
                value = self.formula(ILLEGIBLE if coefficient is None else coefficient)
                yield line(f"degree {power}: ", value, ";" if power else ".")
        else:
            yield line(listed([self.formula(value) for value in claim.eigenvalues]))

    def _give_or_take(self, value: sp.Expr) -> Formula:
        middle = exactly(value) if value.is_Rational else self.formula(value)
        error = exactly(self.claim.tolerance or sp.S.Zero)
        return Formula((rf"{middle.tex} \pm {error.tex}",), f"{middle.plain} ± {error.plain}")

    def _trajectory(self) -> Content:
        claim, time = self.claim, sp.Symbol("t")
        first, last = exactly(claim.time[0]), exactly(claim.time[-1])
        when: Content = ["at ", typeset(time, "==", first)]
        if first != last:
            when = ["throughout ", typeset(first, "<=", time, "<=", last)]
        starts = [
            listed([exactly(start[v]) for v in self.variables], "()") for start in claim.starts
        ]
        origin: Content = [typeset(sp.Tuple(*self.variables)), " = ", joined(starts)]
        opening = "The solution from " if len(starts) == 1 else "The solutions from "
        facts = [typeset(name, "==", self._give_or_take(v)) for name, v in claim.values.items()]
        facts += map(self.formula, claim.statement)
        verb = " has " if len(starts) == 1 else " have "
        return [opening, origin, verb, joined(facts), " ", when, "."]

    def _meanings(self) -> dict[sp.Symbol, sp.Expr]:
        """The abbreviations that were used, and those that they use in turn."""
        meant: dict[sp.Symbol, sp.Expr] = {}
        named = [*_abbreviations(self.definitions).items()][::-1]
        used = sp.Tuple(*self.seen).free_symbols
        while new := [(body, name) for body, name in named if name in used - meant.keys()]:
            for body, name in new:
                earlier = self.definitions[: [*self.paper.definitions].index(name.name)]
                meant[name] = _abbreviated(body, earlier, self.regroup)
                used |= meant[name].free_symbols
        return meant

    def glossary(self) -> Iterator[Element]:
        """What the abbreviations and marks of the statement stand for."""
        used = sp.Tuple(*self.seen).free_symbols
        meant = self._meanings()
        pairs = [typeset(n, "==", b, variables=self.variables) for n, b in meant.items()]
        if len(pairs) == 1:
            yield el("p", "Here ", pairs, ".")
        elif pairs:
            yield el("p", "The abbreviations are:")
            yield el("ul.definitions", (el("li.line", pair) for pair in pairs))
        notes: list[Content] = []
        if self.points:
            order = typeset(sp.Tuple(*self.variables))
            loose = any(None in point.values() for point in self.points)
            plus: Content = ["; ", POSITIVE, " is any positive value"] if loose else None
            notes.append(["Coordinates are ", order, plus, ". "])
        shown = sp.Tuple(*self.seen, *meant.values())
        if shown.has(at, *map(star, self.variables)):
            notes.append("A star marks a value at the point. ")
        named = shown.has(*self.variables)
        if named and self.points and self.claim.kind not in (*ABOUT_STATES, "global", "limsup"):
            notes.append("In the formulas, a variable is the point's coordinate. ")
        if ILLEGIBLE in used:
            notes.append("An entry “?” is illegible in our copy, and is not judged.")
        if notes:
            yield el("p.quiet", notes)
