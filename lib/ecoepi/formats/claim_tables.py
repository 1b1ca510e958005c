"""The [[claims]] of a paper file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from typing import Any

import sympy as sp

from ecoepi.errors import unknown
from ecoepi.formats.entries import Entry, Vocabulary
from ecoepi.formats.formulas import mentions
from ecoepi.formats.point_tables import read_point
from ecoepi.formats.sizes import MAX_VARIABLES
from ecoepi.model import Power
from ecoepi.paper import Claim, Paper, Point, at, ddt, diff, star

# For each kind, the keys that it needs and the keys that it may have.
KINDS = {
    "equilibrium": ("point", ""),
    "equilibria": ("points", ""),
    "count": ("point value", ""),
    "jacobian": ("matrix", "point of"),
    "eigenvalues": ("values", "point matrix"),
    "characteristic": ("coefficients", "point matrix"),
    "stable": ("point", "steps"),
    "unstable": ("point", "steps"),
    "global": ("point", "function starts steps"),
    "reproduction": ("point value", "infected"),
    "lyapunov": ("point function", "weights"),
    "positive": ("", "starts"),
    "bounded": ("", "starts steps"),
    "limsup": ("left right", "point function starts steps"),
    "persistent": ("", "variables starts steps"),
    "cycle": ("", "stable period tolerance variables steps"),
    "no-cycle": ("", "steps"),
    "bifurcation": ("type vary point", "value tolerance steps"),
    "identity": ("left right", "point"),
    "inequality": ("statement", "point steps"),
    "trajectory": ("set start time", "values tolerance statement"),
    "hopf": ("set vary value tolerance", "point"),
    "well-posed": ("", ""),
    "all": ("steps", ""),
    "argument": ("steps", ""),
    "unreadable": ("why", ""),
}
COMMON_KEYS = (
    "id kind where says reading main ours corrects correction weaker inherits supports"
    " set when free real"
)
LINK_KEYS = ("corrects", "weaker", "inherits", "supports")
CORRECTIONS = ("repaired", "weakened", "reversed")
BIFURCATIONS = "fold transcritical forward backward hopf supercritical subcritical"
NEW_NAME_KEYS = ("free", "real", "weights")
_ALL_KEYS = sorted({*COMMON_KEYS.split(), *" ".join(map(" ".join, KINDS.values())).split()})
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")


def read_claims(entries: list[Entry], paper: Paper, words: Vocabulary) -> tuple[Claim, ...]:
    """The claims in order. `paper` holds everything else in the file."""
    by_id: dict[str, Entry] = {}
    for entry in entries:
        given = entry.table()
        if "id" not in given:
            entry.table(_ALL_KEYS)
            raise entry.place.error('this claim has no id. Add one, like id = "theorem-1".')
        claim_id = given["id"].text()
        if not _ID.fullmatch(claim_id):
            raise given["id"].place.error(
                f"{claim_id[:80]!r} cannot be an id, which becomes part of a link. Use up to 80"
                ' Latin letters, digits and - _ . like "theorem-1".'
            )
        if claim_id in by_id:
            raise given["id"].place.error(f"the id {claim_id!r} is repeated. Rename one of them.")
        by_id[claim_id] = Entry(entry.value, replace(entry.place, claim=claim_id))
    claims = tuple(_ClaimReader(entry, paper, words, by_id).read() for entry in by_id.values())
    for key in ("steps", *LINK_KEYS):
        _refuse_circles(key, by_id)
    ours = {claim.id for claim in claims if claim.role == "ours"}
    for claim in claims:
        place = by_id[claim.id].place
        if claim.weaker and claim.weaker not in ours:
            raise place["weaker"].error(
                f"the paper does not state the weaker reading. Add ours = true to {claim.weaker!r}."
            )
        if claim.correction and not claim.corrects:
            raise place["correction"].error('this corrects nothing. Add corrects = "ID".')
    return claims


def _refuse_circles(key: str, by_id: Mapping[str, Entry]) -> None:
    links = {
        claim_id: [item.text() for item in entry.table()[key].items()]
        for claim_id, entry in by_id.items()
        if key in entry.value
    }
    try:
        TopologicalSorter(links).prepare()
    except CycleError as cycle:
        circle = cycle.args[1][::-1]
        message = f"these go round in a circle: {' -> '.join(circle)}. Remove one link."
        raise by_id[circle[0]].place[key].error(message) from None


def _kind(entry: Entry) -> str:
    """Only a misspelling gets a guess: by its letters, "globally stable" is nearest to "stable"."""
    typed = entry.text()[:60]
    if typed not in KINDS and not get_close_matches(typed, KINDS, cutoff=0.8):
        raise entry.place.error(
            f"unknown kind {typed!r}. Use one of: {', '.join(KINDS)}. Global stability is global,"
            ' and the extinction of I is limsup with left = "I" and right = 0.'
        )
    return entry.choice("kind", KINDS)


class _ClaimReader:
    def __init__(
        self, entry: Entry, paper: Paper, words: Vocabulary, ids: Mapping[str, Entry]
    ) -> None:
        self.place, self.paper, self.ids = entry.place, paper, ids
        self.variables = paper.model.variables
        self.given = entry.table(_ALL_KEYS)
        if "kind" not in self.given:
            raise self.place.error(f"this claim has no kind. Add one of: {', '.join(KINDS)}.")
        self.kind = _kind(self.given["kind"])
        self.check_keys()
        allowed = {*self.variables, *paper.model.parameters, *self.new_names(), ddt, diff}
        allowed |= {paper.model.time} - {None}
        mend = "List a new quantity in this claim's free or real"
        if "point" in self.given:
            allowed |= {*map(star, self.variables), at}
            mend += "."
        else:
            mend += "; x_star and at(...) need the claim to have a point."
        self.words = replace(words.afresh(), allowed=allowed, mend=mend)
        self.powers: dict[str, tuple[Power, ...]] = {}

    def check_keys(self) -> None:
        needed, optional = (keys.split() for keys in KINDS[self.kind])
        subject = f"a claim of kind {self.kind!r}"
        for key, entry in self.given.items():
            if key not in (*needed, *optional, *COMMON_KEYS.split()):
                own = ", ".join(needed + optional) or "none"
                raise entry.place.error(f"{subject} does not use {key}. Its own keys: {own}.")
            if entry.value == [] and key in {*needed, "matrix", "of", "statement"} - {"points"}:
                raise entry.place.error("this list is empty. Fill it in.")
        for key in ("when", "set") if self.kind == "all" else ():
            if key in self.given:
                raise self.place[key].error("each of the steps has its own conditions. Move it.")
        if self.kind == "trajectory":
            self.one_of("values", "statement")
            if "values" in self.given:
                needed.append("tolerance")
            elif "tolerance" in self.given:
                raise self.place["tolerance"].error("a statement has no tolerance. Remove it.")
        if self.kind in ("cycle", "bifurcation"):
            number = ["period"] if self.kind == "cycle" else ["value", "set"]
            if number[0] in self.given or "tolerance" in self.given:
                needed += [*number, "tolerance"]
        if self.kind in ("eigenvalues", "characteristic") and "matrix" not in self.given:
            self.one_of("point", "matrix")
        if missing := [key for key in needed if key not in self.given]:
            raise self.place.error(f"{subject} needs {', '.join(missing)}. Add {missing[0]} = ...")

    def one_of(self, first: str, second: str) -> None:
        if (first in self.given) == (second in self.given):
            raise self.place.error(f"this claim needs either {first} or {second}. Give just one.")

    def new_names(self) -> list[sp.Symbol]:
        if self.given.keys().isdisjoint(NEW_NAME_KEYS):
            return []
        taken = dict.fromkeys(self.variables, "a variable")
        if "point" in self.given:
            taken |= dict.fromkeys(map(star, self.variables), "a coordinate of the point")
        taken |= dict.fromkeys(map(sp.Symbol, self.paper.definitions), "a definition")
        found = []
        for key in NEW_NAME_KEYS:
            for symbol in self.given[key].symbols() if key in self.given else ():
                if symbol in taken:
                    raise self.place[key].error(f"{symbol} is already {taken[symbol]}. Rename it.")
                taken[symbol] = f"listed in {key}"
                found.append(symbol)
            taken |= dict.fromkeys(self.paper.model.parameters, "a parameter")
        return found

    def read(self) -> Claim:
        model = self.paper.model
        readers: dict[str, Callable[[Entry], Any]] = {
            **dict.fromkeys(("id", "kind", "where", "says", "reading", "main", "why"), Entry.text),
            **dict.fromkeys(NEW_NAME_KEYS, Entry.symbols),
            **dict.fromkeys(LINK_KEYS, lambda e: e.choice("claim", self.ids)),
            **dict.fromkeys(("when", "statement", "initially"), self.relations),
            **dict.fromkeys(
                ("function", "left", "right", "value"), lambda e: e.formula(self.words)
            ),
            **dict.fromkeys(("of", "eigenvalues"), self.formulas),
            **dict.fromkeys(("ours", "stable"), Entry.flag),
            "correction": lambda e: e.choice("correction", CORRECTIONS),
            "steps": lambda e: tuple(item.choice("claim", self.ids) for item in e.items()),
            "set": lambda e: e.choice("set", self.paper.sets),
            "point": self.point,
            "points": lambda e: tuple(
                self.noting(f"points {n}", self.point, item) for n, item in enumerate(e.items())
            ),
            "matrix": lambda e: tuple(map(self.row, e.items())),
            "coefficients": self.row,
            "infected": lambda e: e.symbols("variable", self.variables),
            "variables": lambda e: e.symbols("variable", self.variables),
            "type": lambda e: e.choice("type", BIFURCATIONS.split()),
            "vary": lambda e: e.symbol("parameter", model.parameters),
            "starts": lambda e: tuple(self.state(item, complete=True) for item in e.items()),
            "values": lambda e: self.state(e, complete=False),
            "time": lambda e: tuple(map(self.number, e.items())),
            **dict.fromkeys(("tolerance", "period"), self.number),
        }
        renamed = {"start": "starts", "starts": "initially"}
        if self.kind == "eigenvalues":
            renamed["values"] = "eigenvalues"
        if self.kind in ("count", "hopf", "bifurcation"):
            readers["value"] = self.number
        fields = {renamed.get(key, key): entry for key, entry in self.given.items()}
        read = {field: self.noting(field, readers[field], entry) for field, entry in fields.items()}
        claim = Claim(**read, powers=self.powers)
        self.check_shapes(claim)
        self.check_numbers(claim)
        self.check_needs(claim)
        return claim

    def noting(self, key: str, reader: Callable[[Entry], Any], entry: Entry) -> Any:
        """Read an entry, and keep the powers typed in it under this key."""
        value = reader(entry)
        if self.words.typed.powers:
            if powers := self.words.powers(*map(star, self.variables)):
                self.powers[key] = powers
            self.words = self.words.afresh()
        return value

    def number(self, entry: Entry) -> sp.Rational:
        return entry.number(self.words)

    def relations(self, entry: Entry) -> tuple[sp.Rel, ...]:
        return entry.relations(self.words)

    def formulas(self, entry: Entry) -> tuple[sp.Expr, ...]:
        return tuple(item.formula(self.words) for item in entry.items())

    def row(self, entry: Entry) -> tuple[sp.Expr | None, ...]:
        if not isinstance(entry.value, list):
            raise entry.place.error('this must be a list in brackets, like ["a", "0"].')
        return tuple(None if e.text() == "?" else e.formula(self.words) for e in entry.items())

    def state(self, entry: Entry, *, complete: bool) -> dict[sp.Symbol, sp.Rational]:
        entries = entry.by_variable(self.variables, complete=complete)
        return {variable: self.number(item) for variable, item in entries.items()}

    def point(self, entry: Entry) -> Point:
        if isinstance(entry.value, dict):
            return read_point(entry, self.variables, self.words)
        if not isinstance(entry.value, str):
            example = ", ".join(f'{variable} = "0"' for variable in self.variables)
            raise entry.place.error(f"a point is a name or a table, like {{ {example} }}.")
        if (name := entry.text()) == "interior":
            return dict.fromkeys(self.variables)
        if name not in self.paper.points:
            raise entry.place.error(unknown("point", name[:60], [*self.paper.points, "interior"]))
        with entry.place.blamed():
            for coordinate in self.paper.points[name].values():
                if coordinate is not None:
                    self.words.check(coordinate)
        self.words.typed.powers.extend(self.words.typed.defined[f"point {name}"])
        return self.paper.points[name]

    def check_shapes(self, claim: Claim) -> None:
        order = len(self.variables)
        if claim.matrix:
            rows = len(claim.matrix)
            if rows > MAX_VARIABLES:
                raise self.place["matrix"].error(f"the limit is {MAX_VARIABLES} rows. Use fewer.")
            if claim.kind != "jacobian":
                order = rows
            elif rows != len(claim.of or self.variables):
                each = "formula in of" if claim.of else "equation"
                raise self.place["matrix"].error(
                    f"this has {rows} rows. Give {len(claim.of) or order}, one for each {each}."
                )
            for index, row in enumerate(claim.matrix):
                if len(row) != order:
                    message = f"this row has {len(row)} entries. Give {order}."
                    raise self.place["matrix"][index].error(message)
        if claim.kind == "eigenvalues" and len(claim.eigenvalues) != order:
            raise self.place["values"].error(
                f"a matrix of order {order} has {order} eigenvalues, not {len(claim.eigenvalues)}."
                " List them all, a repeated one as often as it occurs."
            )
        if claim.kind == "characteristic" and len(claim.coefficients) != order + 1:
            raise self.place["coefficients"].error(
                f"a polynomial of degree {order} has {order + 1} coefficients, not"
                f" {len(claim.coefficients)}. List them all, the leading one first."
            )

    def check_numbers(self, claim: Claim) -> None:
        times = claim.time
        if times and (len(times) > 2 or times[0] < 0 or times[0] > times[-1]):
            raise self.place["time"].error("give one time, or [from, to] with 0 <= from <= to.")
        if claim.tolerance is not None and claim.tolerance <= 0:
            raise self.place["tolerance"].error("this must be positive, like 0.01.")
        if claim.period is not None and claim.period <= 0:
            raise self.place["period"].error("this must be positive, like 18.4.")
        if claim.kind == "limsup" and sp.Tuple(claim.right).has(*self.variables):
            raise self.place["right"].error("a bound cannot depend on the state. Move it to left.")
        count = claim.value if claim.kind == "count" else None
        if count is not None and not (count.is_Integer and count >= 0):
            raise self.place["value"].error("a count is a whole number, like 0 or 2.")

    def check_needs(self, claim: Claim) -> None:
        model = self.paper.model
        if claim.kind == "reproduction" and not (claim.infected or model.infected):
            raise self.place.error(
                "no variable is infected. Add infected = [...] to [model] or to this claim, with"
                f" one or more of {', '.join(map(repr, model.names))}."
            )
        if claim.set is None or claim.kind in ("all", "argument", "unreadable"):
            return
        known = {*self.paper.sets[claim.set], *claim.free, claim.vary}
        unset = {each for rate in model.field for each in mentions(rate)} - known
        if missing := [each.name for each in model.parameters if each in unset]:
            raise self.place["set"].error(
                f"the set {claim.set!r} has no value for {', '.join(missing)}. Add one there, or"
                f' claim it for every value with free = ["{missing[0]}"].'
            )
