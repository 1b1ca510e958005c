"""Random equations x' = f(x) with poles, kinks, roots and continua, settled by a chart of signs.

Each factor of f changes its sign or its domain only at a known mark. So f has one sign on each
mark and each gap between marks, and these signs give the fate of every solution. The line may
drive a follower y' = x - y, or trade with y so that x + y is conserved.
"""

from fractions import Fraction
from itertools import chain, pairwise
from math import inf

from questions import MISS, NEAR, OUTSIDE, UNDEFINED, Question, near_miss, value

TOTAL = 4
MARKS = ["1", "2", "3", "a", "a", "a"]
PLAIN = ["(x - M)", "(M - x)", "(M - x)", "(x - M)^2", "(M - x)^3"]
AWKWARD = {
    "pole": ["1/(x - M)", "1/(x - M)^2", "1/(x + M)", "1/(a - 1)"],
    "cancelled pole": ["(x - M)/(x - M)", "(x^2 - M^2)/(x - M)", "(a - 2)/(a - 2)"],
    "kink": ["abs(x - M)", "min(M - x, 2*(M - x))", "max(x - M, (x - M)/2)", "(1 + abs(x - M))"],
    "root": ["sqrt(x)", "sqrt(abs(x - M))", "sqrt(M - x)", "(1 + sqrt(x - M) - sqrt(x - M))"],
    "continuum": ["max(0, x - M)", "min(0, x - M)", "(abs(x - M) + M - x)", "a"],
}
WITHOUT_THE_STATE = [factor for factor in chain(*AWKWARD.values()) if "(a - " in factor]
LOST, NEGATIVE = "meets a pole", "turns negative"


class Chart:
    """Cells, from 0 upwards: the even ones are marks, and the odd ones the gaps after them."""

    def __init__(self, rate, values, formulas, end):
        self.rate, self.values, self.end = rate, values, end
        marks = {0, 1, 2, 3, TOTAL, abs(values["a"]), *(value(f, values) for f in formulas)}
        marks = sorted(Fraction(mark) for mark in marks if 0 <= mark <= end)
        self.cells = [x for u, v in pairwise([*marks, marks[-1] + 2]) for x in (u, (u + v) / 2)]
        self.cells = [x for x in self.cells if x <= end]
        self.signs = [None if (f := self.at(x)) is None else (f > 0) - (f < 0) for x in self.cells]
        self.rests = [n for n, sign in enumerate(self.signs) if sign == 0]
        self.inner = [n for n in self.rests if 0 < self.cells[n] < end]
        # At a root solutions may branch, and we follow only the one that stays.
        self.sure = None if "sqrt" in rate or None in self.signs else True

    def at(self, x):
        return value(self.rate, {**self.values, "x": x})

    def fate(self, cell):
        step = self.signs[cell]
        while self.signs[cell]:
            cell += step
            if not 0 <= cell < len(self.cells):
                return NEGATIVE if cell < 0 else inf
        return LOST if self.signs[cell] is None else self.cells[cell]

    def fates(self, starts, from_zero=False):
        return [
            self.fate(n)
            for n, x in enumerate(self.cells)
            if (0 < x < self.end or from_zero) and self.signs[n] is not None
            if all(value(relation, {**self.values, "x": x}) for relation in starts)
        ]

    def along_all(self, fates, is_bad, unclear=(LOST, NEGATIVE)):
        if not fates:
            return None
        if any(is_bad(fate) for fate in fates if fate not in unclear):
            return False
        return None if set(fates) & set(unclear) else self.sure

    def pulls(self, cell):
        """On each side of a cell: 1 if solutions come closer, -1 if they leave, 0 if they rest."""
        sides = [] if cell % 2 else [s for s in (-1, 1) if 0 <= cell + s < len(self.cells)]
        signs = [(s, self.signs[cell + s]) for s in sides]
        return [None if sign is None else -s * sign for s, sign in signs] or [0]

    def slope(self, x):
        step = Fraction(1, 10**30)
        near = [self.at(x + side * step) for side in (0, 1, -1)[: 3 if x else 2]]
        if None in near:
            return None
        slopes = [(f - near[0]) / h for f, h in zip(near[1:], (step, -step), strict=False)]
        return slopes[0] if abs(slopes[0] - slopes[-1]) < 1e-9 and abs(slopes[0]) < 1e13 else None


def of_a_point(chart, claim, cell):
    kind, x, pulls = claim["kind"], chart.cells[cell], chart.pulls(cell)
    if chart.signs[cell] != 0:
        return UNDEFINED if chart.signs[cell] is None else False
    if kind == "global":
        fates = chart.fates(claim.get("starts", ()))
        return (
            False
            if cell % 2 and not claim.get("starts")
            else (chart.along_all(fates, lambda fate: fate != x, ()))
        )
    if kind == "lyapunov":
        signs = zip(chart.cells[1:], chart.signs[1:], strict=True)
        return False if any(sign and sign * (u - x) > 0 for u, sign in signs) else chart.sure
    if -1 in pulls:
        return kind == "unstable"
    if None in pulls or (0 in pulls and kind == "unstable" and not chart.sure):
        return None
    return kind == "stable" and 0 not in pulls


def of_the_line(chart, claim, place, level):
    """The truth of a claim whose point is at x = `place`, or whose bound on x is `level`."""
    kind, starts, values = claim["kind"], claim.get("starts", ()), chart.values
    x = None if place == "positive" else value(place, values)
    bound = value(level, values)
    if set(chart.signs) == {None}:
        # A root in the state rules out no parameters, and where no state is left, nothing rests.
        poles = (value(factor, values) for factor in WITHOUT_THE_STATE if factor in chart.rate)
        denies = kind in ("equilibria", "no-cycle") or (kind, claim.get("value")) == ("count", 0)
        return True if denies and None not in poles else UNDEFINED
    match kind:
        case "cycle" | "no-cycle":
            return kind == "no-cycle"
        case "count":
            return not any(n % 2 for n in chart.inner) and len(chart.inner) == claim["value"]
        case "equilibrium" if x is None:
            return bool(chart.inner)
        case "equilibrium":
            rate = chart.at(x)
            return None if not 0 <= x <= chart.end else UNDEFINED if rate is None else rate == 0
        case "equilibria":
            listed = [value(point["x"], values) for point in claim["points"]]
            return all(chart.cells[n] in listed for n in chart.rests)
        case "positive":
            return chart.along_all(chart.fates(starts, True), lambda fate: fate == NEGATIVE, [LOST])
        case "well-posed" if None in chart.signs:
            return False
        case "well-posed":
            return chart.along_all(chart.fates((), True), lambda fate: fate == NEGATIVE, [inf])
        case "bounded":
            return chart.along_all(chart.fates(starts, not starts), lambda fate: fate == inf)
        case "limsup":
            return chart.along_all(chart.fates(starts), lambda fate: fate > bound)
        case "persistent":
            fates = chart.fates(starts)
            if chart.signs[1] == 0 and chart.cells[1] in fates:
                return False
            return chart.along_all(fates, lambda fate: fate in (0, NEGATIVE), [LOST, inf])
        case "inequality":
            beyond = zip(chart.cells, chart.signs, strict=True)
            return not any(sign == 1 and u > max(bound, 0) for u, sign in beyond)
        case "eigenvalues":
            slope = chart.slope(x) if x >= 0 else None
            return None if slope is None else abs(slope - Fraction(claim["values"][0])) < 1e-9
    if x is not None and place != "0" and not 0 < x < chart.end:
        return None if x in (0, chart.end) else OUTSIDE
    cells = chart.inner if x is None else [chart.cells.index(x)]
    answers = [of_a_point(chart, claim, cell) for cell in cells]
    return next((answer for answer in (False, None, UNDEFINED, True) if answer in answers), OUTSIDE)


def of_every_total(chart, claim, place):
    """With no `within`, each equilibrium lies on a line of them, one for each total."""
    if claim["kind"] == "count":
        return not chart.inner and claim["value"] == 0
    return None if of_the_line(chart, claim, place, "0") in (OUTSIDE, UNDEFINED) else False


def random_rate(random):
    awkward = random.sample(sorted(AWKWARD), random.choice([0, 1, 1, 1, 2]))
    factors = random.choices(PLAIN, k=random.choice([1, 1, 2]))
    factors += [random.choice(AWKWARD[feature]) for feature in awkward]
    marks = [random.choice(MARKS) for _ in factors]
    typed = [f"({factor.replace('M', mark)})" for factor, mark in zip(factors, marks, strict=True)]
    return "*".join(["x"] * (random.random() < 0.7) + typed), marks


def questions(random):
    rate, marks = random_rate(random)
    shape = random.choice(["line", "line", "line", "follower", "within", "within", "total"])
    table = {"parameters": ["a"]} | random.choice([{}, {}, {"real": ["a"]}, {"nonnegative": ["a"]}])
    trade = {"x": f"{rate}*y", "y": f"-{rate}*y"}
    equations = {"line": {"x": rate}, "follower": {"x": rate, "y": "x - y"}}.get(shape, trade)
    if shape == "within":
        table["within"], rate = [f"x + y == {TOTAL}"], f"{rate}*({TOTAL} - x)"
    model, end = {"model": table, "equations": equations}, TOTAL if shape == "within" else inf
    when = random.choice([[], *[[near_miss(random, "a", random.randint(0, 3))]] * 3])
    draws = [
        {"a": Fraction(n, 2) + miss} for n in range(-3, 11) for miss in NEAR[: 1 if n % 2 else 5]
    ]
    place = random.choice([*marks, *marks, "0", "positive"])
    level = f"{random.choice([*marks, '0'])} + {random.choice([0, 0, MISS, -MISS])}"
    edge = f"{random.choice(marks)} + {random.choice([0, 0, MISS, -MISS])}"
    starts = random.choice([{}, {"starts": [f"x {random.choice(['<', '<=', '>', '>='])} {edge}"]}])

    def point(x):
        y = x if shape == "follower" or x == "positive" else f"{TOTAL} - {x}"
        return {"x": x} if shape == "line" else {"x": x, "y": y}

    here, count = {"point": point(place)}, random.randint(0, 2)
    claims = [{"kind": "stable", **here}, {"kind": "global", **here, **starts}]
    claims += [{"kind": "count", "point": point("positive"), "value": count + n} for n in (0, 1)]
    if shape != "total":
        listed = [*dict.fromkeys(["0", *marks, *[str(TOTAL)] * (shape == "within")])]
        listed = random.sample(listed, len(listed) - random.randint(0, 1))
        follows = random.choice([*equations]) if shape == "follower" else "x"
        claims += [
            {"kind": "unstable", **here},
            {"kind": "equilibrium", **here},
            {"kind": "equilibria", "points": [*map(point, listed)]},
            {"kind": "limsup", "left": follows, "right": level, **starts},
            {"kind": "persistent", "variables": [follows], **starts},
            {"kind": "positive", **starts},
            {"kind": "bounded", **starts},
            {"kind": "well-posed"},
            {"kind": random.choice(["cycle", "no-cycle"])},
        ]
    if shape == "line":
        claims += [{"kind": "inequality", "statement": "ddt(x) <= 0"}]
    if shape == "line" and place != "positive":
        beside = value(place, {"a": Fraction(1)}) + Fraction(1, 10**20)
        slope = Chart(rate, {"a": Fraction(1)}, [], end).slope(beside) or Fraction(0)
        claims += [
            {"kind": "lyapunov", **here, "function": "(x - x_star)^2"},
            {"kind": "eigenvalues", **here, "values": [str(slope.limit_denominator(1000))]},
        ]

    def question(claim):
        def oracle(values):
            chart = Chart(rate, values, [level, edge], end)
            if shape == "total":
                return of_every_total(chart, claim, place)
            return of_the_line(chart, claim, place, level)

        if claim["kind"] == "inequality":
            return Question(model, {**claim, "when": [*when, f"x > {level}"]}, oracle, draws)
        return Question(model, {**claim, "when": when}, oracle, draws)

    return [*map(question, claims)]
