"""What a claim ranges over, and how its formulas are read. The guide says the same in words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property

import sympy as sp

from ecoepi.kernel.calculus import off_the_edge, roots, slope, smooth, with_real_kinks
from ecoepi.kernel.enclosures import located
from ecoepi.kernel.matrices import determinant
from ecoepi.kernel.rewriting import check_constants, check_rewriting, put, put_in
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.signs.numbers import Bindings
from ecoepi.kernel.statements import (
    ANY,
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NOT_REAL,
    OPERATORS,
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Signs,
    Statement,
    defined,
    each,
    every,
    in_domain,
    members,
    need,
    negated,
    parts,
    renamed,
    some,
    symbols,
)
from ecoepi.model import Power
from ecoepi.paper import Claim, Paper, at, ddt, diff, star

# In these a variable in `when` is a state. In other kinds it is a coordinate of the point, if any.
KINDS_OVER_STATES = {"identity", "inequality", "lyapunov", "limsup", "trajectory"}
KINDS_ON_FEASIBLE_POINTS = {"stable", "unstable", "global", "lyapunov", "reproduction", "limsup"}
KINDS_ON_FEASIBLE_POINTS |= {"bifurcation"}
KINDS_OVER_STARTS = {"positive", "bounded", "limsup", "persistent"}  # There it is a start.
KINDS_WITH_STARTS = KINDS_OVER_STARTS | {"global"}
CROSSINGS = ("transcritical", "forward", "backward")
KINDS_WITH_TIME = {
    "identity",
    "inequality",
    "jacobian",
    "positive",
    "bounded",
    "well-posed",
    "trajectory",
}


class Setting:
    """A claim's values come in three layers: `parameters`, `points` and `instances`.

    The point's coordinates are the stars. One that has no formula is an unknown, held at rest by
    the conditions. `case` holds numbers for some of the unknowns, if we speak of one case only.
    """

    def __init__(self, paper: Paper, claim: Claim) -> None:
        check_rewriting(paper.model, claim)
        self.paper, self.claim, self.model = paper, claim, paper.model
        self.case: Bindings = {}
        self.unpinned = self
        self.variables = self.model.variables
        self.stars = {x: star(x) for x in self.variables}
        self.time = [] if self.model.time is None else [self.model.time]
        needs_no_rest = claim.kind in KINDS_WITH_TIME and claim.point is None
        need(
            needs_no_rest or not self.time,
            "the model depends on time, and this claim needs an autonomous one",
        )
        self.field = [with_real_kinks(rate) for rate in self.model.field]
        self.coordinates = {
            star(x): with_real_kinks(f) for x, f in (claim.point or {}).items() if f is not None
        }
        lists = claim.kind == "equilibria"
        self.implicit = lists or None in (claim.point or {}).values()
        self.unknown = [
            s for s in self.stars.values() if self.implicit and s not in self.coordinates
        ]
        self.counts = self.implicit and claim.kind in ("equilibria", "equilibrium", "count")
        self.at_point = lists or (claim.point is not None and claim.kind not in KINDS_OVER_STATES)
        self.constants = [*dict.fromkeys([*self.model.parameters, *claim.free, *claim.real])]
        clash = self.at_point and {*self.constants} & {*self.stars.values()}
        need(not clash, "a free name is also that of a coordinate")
        values = paper.sets[claim.set] if claim.set else {}
        # A bifurcation near a value is claimed for some point there, and for no fixed parameter.
        self.near_a_value = claim.kind == "bifurcation" and claim.value is not None
        self.seeks_a_point = self.counts or self.near_a_value or claim.kind == "hopf"
        has_threshold = claim.kind == "bifurcation" and any(r.rel_op == "==" for r in claim.when)
        free = (*claim.free, claim.vary) if self.near_a_value or has_threshold else claim.free
        self.fixed = {name: value for name, value in values.items() if name not in free}
        on_starts = (*claim.initially, *(claim.when if claim.kind in KINDS_OVER_STARTS else ()))
        self.may_start_at_zero = {x for r in on_starts for x in self._compared_with_zero(r)}
        caps = filter(_is_a_cap, (*claim.initially, *claim.when, *self.model.within))
        self.absent = {x for r in caps for x in self._compared_with_zero(r)}
        self.support = [x for x, s in self.stars.items() if self.coordinates.get(s) != 0]
        if claim.kind == "cycle" and claim.variables:
            self.support = [x for x in self.variables if x in claim.variables]
        self.powers = [self.power(power, False) for power in self.model.powers]
        divisors = (base for base, n in self.powers if n.is_Integer and n < 0)
        factors = (f for base in divisors for f in sp.Mul.make_args(base) if not f.is_number)
        self.domain = every(
            *map(in_domain, self.powers),
            defined(self.field),
            each((f for f in factors if not f.has(*self.variables)), NONZERO),
        )
        self.within = [self.sign(relation, False) for relation in self.model.within]
        self.equations = [wall.formula for wall in self.within if wall.signs == ZERO]

        assumed, sought, self._sought_is_read = self._conditions()
        used = symbols(every(assumed, sought, each(self.coordinates.values(), ZERO)))
        need(used.isdisjoint(claim.weights), "the weights may stand only in the function")
        of_parameters, of_point, of_state = self._by_layer(assumed)
        self.of_point = every(sought, of_point)
        self.stated_region = every(
            of_state,
            *(self.relation(relation, False) for relation in claim.initially),
            self.typed(claim.powers.get("initially", ()), False),
        )
        self.region = every(self.stated_region, *self.within)
        ranges = (Sign(c, self.range_of(c)) for c in (*self.constants, *claim.weights, *self.time))
        self._parameters = Scope(self.fixed).given(
            *(r for r in ranges if r.signs != ANY), self._by_layer(self.domain)[0], of_parameters
        )
        unset = {*self.constants} - {*self.fixed, claim.vary}
        equations = [r for r in (*self.model.assume, *claim.when) if r.rel_op == "=="]
        given = _given_values([r for r in equations if not self._selects(r)], unset, self.fixed)
        # As if a set gave those values. A point moves with the parameter that is varied.
        there = self._parameters.at(given).freed(claim.vary).at(self.coordinates)
        zeros = [x for x in self.support if claim.point and there.vanishes(self.stars[x])]
        self.support = [x for x in self.support if x not in zeros]
        if self.counts:  # A formula that passes through zero here selects no equilibrium.
            signed = (c for c in self.constants if c not in (*claim.real, *self.model.real))
            anywhere = Scope({}, each(signed, NONNEGATIVE))
            crossing = (-1 in anywhere.evident_signs(self.coordinates[star(x)]) for x in zeros)
            need(not any(crossing), "a coordinate may be zero at these values only; write it as 0")
        # Solutions in an open set, such as I > 0, may tend to a point that always lies on its wall.
        walls = (Sign(self.at(w.formula), w.signs) for w in self.within if w.signs != ZERO)
        self.around = [wall for wall in walls if self.counts or not there.vanishes(wall.formula)]

    # The layers

    def _conditions(self) -> tuple[Statement, Statement, Statement]:
        """What is assumed; what says which points are sought; and where the latter can be read.

        A claim that seeks a point assumes each condition that names no unknown coordinate.
        """
        claim, at_point = self.claim, self.at_point
        relations = (*self.model.assume, *claim.when)
        typed: list[tuple[sp.Basic, Statement, Statement]]
        typed = [(r, self.sign(r, at_point), self.readable(r.args, at_point)) for r in relations]
        typed += [
            (sp.Tuple(*p), TRUE, self.typed([p], at_point)) for p in claim.powers.get("when", ())
        ]
        assumed, sought, read = (list[Statement]() for _ in range(3))
        for text, sign, needs in typed:
            if self._selects(text):
                sought += [sign, needs]
                read += [c for c in members(needs) if symbols(c).isdisjoint(self.unknown)]
            else:
                assumed += members(every(sign, needs))
        point = self.typed(claim.powers.get("point", ()), True)
        assumed += members(every(point, defined(self.coordinates.values())))
        if self.near_a_value:
            gap = sp.S(claim.vary) - claim.value
            assumed += [Sign(claim.tolerance + side * gap, NONNEGATIVE) for side in (-1, 1)]

        def written(condition: Statement) -> Statement:
            is_known = self.seeks_a_point and symbols(condition).isdisjoint(self.unknown)
            return put_in(condition, self.coordinates) if is_known else condition

        return every(*map(written, assumed)), every(*sought), every(*map(written, read))

    def _selects(self, typed: sp.Basic) -> bool:
        named = {*map(self.at, typed.free_symbols)}
        return self.seeks_a_point and not named.isdisjoint(self.unknown)

    def _compared_with_zero(self, relation: sp.Rel) -> Sequence[sp.Expr]:
        """The y of y >= 0, or the E and I of E + I == 0: variables that may start at zero."""
        side = relation.lhs + relation.rhs
        terms = sp.Add.make_args(side) if relation.rel_op == "==" else (side,)
        return terms if 0 in relation.args and {*terms} <= {*self.variables} else ()

    def range_of(self, name: sp.Symbol) -> Signs:
        """The signs that a constant, or a variable at the start, may have."""
        claim, model = self.claim, self.model
        if name in (*claim.real, *model.real) or self.fixed.get(name, 1) <= 0:
            return ANY
        if name == claim.vary and claim.value is not None and claim.value <= 0:
            return ANY
        may_be_absent = claim.kind in ("positive", "well-posed") or (
            claim.kind == "bounded" and not claim.initially
        )
        absent = name in self.variables and (may_be_absent or name in self.may_start_at_zero)
        return NONNEGATIVE if absent or name in (*model.nonnegative, *self.time) else POSITIVE

    def sign_at_the_point(self, x: sp.Symbol) -> Signs:
        """Of a coordinate that is not identically zero. Where branches cross, it may vanish."""
        crosses = self.claim.type == "transcritical" and self.stars[x] in self.coordinates
        return NONNEGATIVE if crosses or self.claim.kind == "equilibria" else POSITIVE

    def pinned(self, case: Bindings) -> Setting:
        """The same claim, with numbers for some of its unknowns."""
        allowed = {*self.constants, *self.unknown, *self.variables, *self.time} - {*self.fixed}
        need(case.keys() <= allowed, "the case gives a value to something that is not free")
        narrowed = copy(self)
        vars(narrowed).pop("points", None)
        narrowed.case = {**self.case, **case}
        return narrowed

    def narrowed(self, condition: Statement) -> Setting:
        """The same claim, under one more condition on its parameters or its point."""
        part = self.pinned({})
        part._parameters, part.unpinned = self._parameters.given(condition), part
        return part

    def _known(self, names: Iterable[sp.Symbol]) -> Bindings:
        return {name: self.case[name] for name in names if name in self.case}

    @property
    def parameters(self) -> Scope:
        """All parameters, or a set, where the model is defined and the conditions are met."""
        return self._parameters.at(self._known(self.constants))

    @property
    def candidates(self) -> Scope:
        """Every point that matches the claim's, before the conditions on its coordinates."""
        scope = self.parameters.at(self.coordinates)
        if self.implicit or (self.claim.point and self.claim.kind in KINDS_ON_FEASIBLE_POINTS):
            signs = (Sign(star(x), self.sign_at_the_point(x)) for x in self.support)
            scope = scope.given(*signs, *self.around)
        return scope.given(self.at_rest) if self.implicit else scope

    @property
    def matching(self) -> Scope:
        """Those that also meet the conditions, whichever of them the case names."""
        return self.candidates.given(self.of_point)

    @cached_property
    def points(self) -> Scope:
        return self.placed(self.matching, self._known(self.unknown))

    def placed(self, scope: Scope, point: Bindings) -> Scope:
        """With these coordinates of the point or a state, which may be `Near` an equilibrium."""
        rates = zip(
            [*self.variables, *self.stars.values()], [*self.field, *self.residuals], strict=False
        )
        return Scope(located({**scope.bound, **point}, dict(rates)), scope.conditions)

    @property
    def context(self) -> Scope:
        """The parameters with the point, unless the claim is about whether there is a point."""
        return self.parameters if self.seeks_a_point else self.points

    def states(self, signs: Signs = POSITIVE) -> Scope:
        """All positive, or non-negative, states in the closure of the model's set."""
        closed = (Sign(wall.formula, wall.signs | ZERO) for wall in self.within)
        return self.context.given(each(self.variables, signs), *closed)

    @property
    def _has_states(self) -> bool:
        stateless = self.at_point or self.claim.kind in ("cycle", "no-cycle", "hopf", "trajectory")
        return not stateless or self.claim.kind in KINDS_WITH_STARTS

    @property
    def instances(self) -> Scope:
        """Everything for which the claim asserts something. For solutions, that is their starts."""
        if not self._has_states:
            return self.context
        scope = self.points.given(*(Sign(x, self.range_of(x)) for x in self.variables), self.region)
        return scope.at(self._known([*self.variables, *self.time]))

    # A coordinate or a population that we take to be positive may be absent in a way that we do
    # not see: sqrt(a^2) - a is zero, and so is a - b if a == b. So a verdict needs a case in which
    # they are all present, and `vacuous` must be true even if they may be absent.

    def surest(self, verdict: str) -> Scope:
        """The instances that the claim means on any reading."""
        scope = self.instances.given(self._sought_is_read)
        if self.seeks_a_point:
            scope = scope.given(each((self.coordinates[x] for x in self._taken_positive), NONZERO))
        narrows_starts = self.claim.kind in KINDS_WITH_STARTS and self.stated_region != TRUE
        if narrows_starts or (self.within and self._has_states):
            scope = scope.given(self._by_layer(self.domain)[2])  # Only such states may be meant.
        if self.claim.kind in KINDS_WITH_STARTS:
            scope = scope.given(each(symbols(self.region) & {*self.time}, ZERO))
        if verdict == "holds" and self.claim.kind == "positive" and self.stated_region != TRUE:
            # Its instances keep the faces, since a way out through one refutes it.
            present = (x for x in self.variables if x not in self.may_start_at_zero)
            scope = scope.given(each(present, POSITIVE))
        return scope

    @property
    def widest(self) -> Scope:
        """The instances that it could mean on some reading."""
        loose = [*self.borders, *(Sign(x, POSITIVE) for x in self.variables)]
        wider: dict[Statement, Statement] = {c: Sign(c.formula, c.signs | ZERO) for c in loose}
        scope, stated = self.instances, members(every(self.of_point, self.region))
        kept = (c if c in stated else wider.get(c, c) for c in members(scope.conditions))
        return Scope(scope.bound, every(*kept)).freed(self.claim.vary)

    @property
    def borders(self) -> list[Sign]:
        """Our own strict conditions on the point."""
        loose = map(star, self.support) if self.claim.type in CROSSINGS else self._taken_positive
        return [*(Sign(x, POSITIVE) for x in loose), *(w for w in self.around if 0 not in w.signs)]

    @property
    def _taken_positive(self) -> list[sp.Symbol]:
        """The coordinates with a formula that must be positive for the point to count."""
        present = (star(x) for x in self.support if self.sign_at_the_point(x) == POSITIVE)
        return [x for x in present if x in self.coordinates]

    def _by_layer(self, statement: Statement) -> list[Statement]:
        layers: list[list[Statement]] = [[], [], []]
        for part in members(statement):
            used = symbols(part)
            of_state, of_point = used & {*self.variables, *self.time}, used & {*self.stars.values()}
            layers[2 if of_state else 1 if of_point else 0].append(part)
        return [every(*layer) for layer in layers]

    # The model

    def at(self, formula: sp.Expr) -> sp.Expr:
        if isinstance(formula, sp.MatrixBase):
            return formula.applyfunc(self.at)
        return put(formula, self.stars)

    def ddt(self, function: sp.Expr) -> sp.Expr:
        need(NOT_REAL.isdisjoint(parts(function)), "a function is not defined")
        moving = zip([*self.variables, *self.time], [*self.field, 1], strict=False)
        return sp.Add(*(slope(function, x) * rate for x, rate in moving if function.has(x)))

    @cached_property
    def residuals(self) -> list[sp.Expr]:
        """What vanishes at an equilibrium: the field, and the equations of the model's set."""
        return [self.at(formula) for formula in (*self.field, *self.equations)]

    @cached_property
    def at_rest(self) -> Statement:
        """The point is an equilibrium."""
        return every(renamed(self.domain, self.stars), each(self.residuals, ZERO))

    @cached_property
    def inside(self) -> Statement:
        """The field is defined at the state, and at all non-negative states near it."""
        return every(self.domain, off_the_edge(self.powers, self.variables))

    @cached_property
    def differentiable(self) -> Statement:
        """The field is defined and smooth near the state, and no solution ends there. If a variable
        under a root is zero, one that leaves the orthant by any face may take it below zero."""
        regular = every(self.inside, smooth(self.field, self.variables))
        rooted = [x for x, n in self.powers if x in self.variables and not n.is_Integer]
        if not rooted:
            return regular
        orthant = self._parameters.freed(self.claim.vary).given(each(self.variables, NONNEGATIVE))
        rates = zip(self.variables, self.field, strict=True)
        exits = (x for x, rate in rates if -1 in orthant.at({x: sp.S.Zero}).evident_signs(rate))
        return every(regular, some(each(rooted, POSITIVE), each(exits, POSITIVE)))

    @cached_property
    def dependent(self) -> dict[sp.Symbol, sp.Expr]:
        """Each linear equation of the model's set gives one uninfected variable by the others."""
        solved: dict[sp.Symbol, sp.Expr] = {}
        infected = self.claim.infected or self.model.infected
        for equation in self.equations:
            need(self.is_linear(equation), "an equation in `within` is not linear")
            equation = equation.xreplace(solved)
            signs = {x: self._parameters.evident_signs(equation.diff(x)) for x in self.variables}
            usable = [x for x in signs if signs[x] in (POSITIVE, NEGATIVE) and x not in infected]
            need(usable, "an equation in `within` cannot be solved for an uninfected variable")
            x = usable[-1]
            value = -equation.xreplace({x: sp.S.Zero}) / equation.diff(x)
            solved = {y: f.xreplace({x: value}) for y, f in solved.items()} | {x: value}
        return solved

    def is_linear(self, formula: sp.Expr) -> bool:
        plain = formula.is_polynomial(*self.variables) and not formula.has(*self.time)
        return bool(plain) and not any(
            slope(formula, x).has(*self.variables) for x in self.variables
        )

    # The claim's formulas

    def read(self, formula: sp.Expr, at_point: bool | None = None) -> sp.Expr:
        """The formula with ddt, diff and at carried out. `at_point`: a variable means its star."""
        return self.reading(formula, self.at_point if at_point is None else at_point)[0]

    def sign(self, relation: sp.Rel, at_point: bool) -> Sign:
        left, right = (self.read(side, at_point) for side in relation.args)
        return Sign(left - right, OPERATORS[relation.rel_op])

    def relation(self, relation: sp.Rel, at_point: bool) -> Statement:
        return every(self.sign(relation, at_point), self.readable(relation.args, at_point))

    def readable(self, formulas: Iterable[sp.Expr], at_point: bool) -> Statement:
        """Each formula is defined, and so is each derivative in it."""
        return every(*(self.reading(formula, at_point)[1] for formula in formulas))

    def power(self, power: Power, at_point: bool) -> Power:
        return Power(*(self.read(part, at_point) for part in power))

    def typed(self, powers: Sequence[Power], at_point: bool) -> Statement:
        """These powers, as they were typed, are all in their domains."""
        return every(*(in_domain(self.power(power, at_point)) for power in powers))

    def reading(self, formula: sp.Expr, at_point: bool) -> tuple[sp.Expr, Statement]:
        needs: list[Statement] = []
        read = self._carried_out(with_real_kinks(formula), at_point, needs)
        needed = every(*needs, defined([read]))
        return (self.at(read), renamed(needed, self.stars)) if at_point else (read, needed)

    def has_known_derivatives(self, formula: sp.Expr, at_point: bool) -> Statement:
        """Each derivative in the formula is one that `reading` takes, or surely does not exist.

        The latter is so where a root makes the slope infinite. At a kink we cannot tell, as |x|^3
        has a derivative at zero; nor at a kink of the field, for a coordinate with no formula.
        """
        if not formula.has(ddt, diff):
            return TRUE
        by = [*self.variables, *self.time] if isinstance(formula, ddt) else [*formula.args[1:]]
        in_state = isinstance(formula, ddt | diff) and by[0] in self.variables
        inside = at_point and not in_state and not isinstance(formula, at)
        known = every(*(self.has_known_derivatives(part, inside) for part in formula.args))
        if isinstance(formula, ddt | diff):
            function, exists = self.reading(formula.args[0], inside)
            if not in_state:
                function, by = put(function, self.coordinates), [*by, *self.unknown]
                if function.has(*self.unknown):
                    known = every(known, self._rests_smoothly(by))
            if (plain := smooth([function], by)) != defined([function]):
                steep = (p for p in roots([function], by) if p.exponent.is_Rational)
                speeds = ((p, formula.func(p.base, *formula.args[1:])) for p in steep)
                edges = (_is_upright(function, by, p, self.read(v, False)) for p, v in speeds)
                known = every(known, some(negated(exists), plain, *edges))
        return renamed(known, self.stars) if at_point or isinstance(formula, at) else known

    @property
    def _present_rates(self) -> list[sp.Expr]:
        rates = zip(self.variables, self.field, strict=True)
        return [self.at(rate) for x, rate in rates if x in self.support]

    def _rests_smoothly(self, moving: Sequence[sp.Symbol]) -> Statement:
        """If the point is an equilibrium, the equations that fix it are smooth there."""
        if (plain := smooth(self._present_rates, moving)) == defined(self._present_rates):
            return TRUE
        return some(negated(every(each(self.unknown, POSITIVE), self.at_rest)), plain)

    def _carried_out(self, formula: sp.Expr, at_point: bool, needs: list[Statement]) -> sp.Expr:
        if not formula.has(ddt, diff, at):
            return formula
        if isinstance(formula, at):
            value, needed = self.reading(formula.args[0], False)
            needs.append(renamed(needed, self.stars))
            return self.at(value)
        by_state = isinstance(formula, diff) and formula.args[1] in self.variables
        in_state = by_state or isinstance(formula, ddt)
        if at_point and in_state:
            by_constants = any(d.args[1] not in self.variables for d in formula.atoms(diff))
            need(not by_constants, "a derivative by a parameter stands inside one by the state")
        inner = [self._carried_out(part, at_point and not in_state, needs) for part in formula.args]
        check_constants(*inner)
        if isinstance(formula, ddt):
            needs += [smooth(inner, [*self.variables, *self.time]), defined(self.field)]
            needs.append(
                self.typed([p for p in self.model.powers if not sp.Tuple(*p).has(ddt)], False)
            )
            return self.ddt(inner[0])
        needs.append(defined(inner))
        if not isinstance(formula, diff):
            return formula.func(*inner)
        function, name = inner
        if not in_state:  # The point moves with a parameter, so its formulas go in first.
            need(name not in self.stars.values(), "diff is by a variable or a parameter")
            function = put(self.at(function) if at_point else function, self.coordinates)
            need(NOT_REAL.isdisjoint(parts(function)), "a formula is not defined at the point")
            if function.has(*self.unknown):
                return self._implicit_derivative(function, name, needs)
        needs.append(smooth([function], [name]))
        return function.diff(name)

    def _implicit_derivative(
        self, function: sp.Expr, name: sp.Symbol, needs: list[Statement]
    ) -> sp.Expr:
        """By the implicit function theorem and Cramer's rule. It is read where that applies."""
        on_one_face = self.claim.point and not any(self.coordinates.values())
        need(on_one_face and not self.equations, "diff cannot follow the point")
        face = Scope({**self.fixed, **self.coordinates}).freed(name)
        absent = (self.at(self.ddt(x)) for x, s in self.stars.items() if s in self.coordinates)
        need(all(map(face.vanishes, absent)), "the point may leave its face as it moves")
        rows, moving = self._present_rates, [*self.unknown, name]
        bordered = sp.Matrix([*rows, function]).jacobian(moving)
        regular = determinant(bordered[:-1, :-1])
        needs += [smooth([*rows, function], moving), Sign(regular, NONZERO)]
        return determinant(bordered) / regular


def _is_upright(
    function: sp.Expr, by: Sequence[sp.Symbol], root: Power, speed: sp.Expr
) -> Statement:
    """The root's base crosses zero at this speed, and the function follows the root to first
    order. So it has no derivative, even on one side."""
    if not 0 < root.exponent < 1:
        return FALSE
    height = sp.Symbol("the root")  # No paper can use this name.
    outer = function.xreplace({sp.Pow(*root): height})
    follows = every(smooth([outer], [*by, height]), Sign(outer.diff(height), NONZERO))
    return every(Sign(root.base, ZERO), Sign(speed, NONZERO), put_in(follows, {height: sp.S.Zero}))


def _given_values(equations: Sequence[sp.Rel], names: set[sp.Symbol], known: Bindings) -> Bindings:
    """The known values, and those of the names for which they leave a linear equation."""
    for relation in (r for r in equations if not r.has(at, ddt, diff)):
        gap = with_real_kinks(relation.lhs - relation.rhs)
        if len(unknown := gap.free_symbols - {*known}) == 1 and unknown <= names:
            (name,) = unknown
            factor = slope(gap, name)  # It may be zero in disguise, as ln 4 - 2 ln 2 is.
            # A constant slope is not enough: a + sqrt(a^2)/a has one, and jumps.
            is_linear = gap.is_polynomial(name) and not factor.has(name)
            if is_linear and Scope(known).evident_truth(Sign(factor, NONZERO)):
                value = -gap.xreplace({name: sp.S.Zero}) / factor
                return _given_values(equations, names, {**known, name: value})
    return known


def _is_a_cap(relation: sp.Rel) -> bool:
    return relation.rel_op == "==" or (relation.rel_op != "!=" and relation.gts == 0)
