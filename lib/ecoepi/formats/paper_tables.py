"""The tables of a paper file to a Paper."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from ecoepi.errors import unknown
from ecoepi.formats import sizes
from ecoepi.formats.claim_tables import NEW_NAME_KEYS, read_claims
from ecoepi.formats.entries import Entry, Vocabulary
from ecoepi.formats.formulas import FUNCTIONS, OPERATORS, Typed
from ecoepi.formats.latex.formulas import DELAY
from ecoepi.formats.point_tables import read_point
from ecoepi.formats.spelling import NAME, is_ornate, plain
from ecoepi.model import Model, Power
from ecoepi.paper import Paper, star

FORMAT = 1
TIME = sp.Symbol("t")
_NAMED = ("definitions", "points", "sets")
TABLES = ("paper", "model", "equations", "meanings", "start", *_NAMED, "claims")
CITATION_KEYS = ("title", "authors", "year", "journal", "volume", "pages", "doi", "note")
MODEL_KEYS = ("parameters", "infected", "assume", "our_sets", "real", "nonnegative", "within")


def read_paper(root: Entry, name: str) -> Paper:
    """Check every table and build the paper."""
    _check_format(root)
    empty = {key: Entry([] if key == "claims" else {}, root.place[key]) for key in TABLES}
    tables = empty | root.table(("format", *TABLES))
    options = {key: Entry([], root.place["model"][key]) for key in MODEL_KEYS}
    options |= tables["model"].table(MODEL_KEYS)
    equations, abbreviations = tables["equations"].named(), tables["definitions"].named()
    if not equations:
        raise root.place.error(
            'there are no equations. Add [equations], with lines like x = "r*x".'
        )
    sets = {key: entry.named() for key, entry in tables["sets"].table().items()}
    claims = tables["claims"].items()
    declared = _declared_parameters(options, sets)
    for table, limit, count, things in (
        ("equations", sizes.MAX_VARIABLES, len(equations), "variables"),
        ("model", sizes.MAX_PARAMETERS, len(declared), "parameters"),
        ("claims", sizes.MAX_ENTRIES, len(claims), "claims"),
        *((key, sizes.MAX_ENTRIES, len(tables[key].table()), key) for key in _NAMED),
    ):
        with root.place[table].blamed():
            sizes.at_most(limit, count, things)
    _refuse_clashes(equations, declared, abbreviations)
    _name_delays(equations, declared, abbreviations)

    variables, parameters = tuple(map(sp.Symbol, equations)), tuple(map(sp.Symbol, declared))
    symbols = (*variables, *parameters, *map(star, variables), *_new_names(claims))
    time = () if TIME in symbols or TIME.name in abbreviations else (TIME,)
    names = {each.name: each for each in symbols + time if each.name not in abbreviations}
    defined: dict[str, tuple[Power, ...]] = {}
    anything = Vocabulary(names, {*symbols, *time, *OPERATORS}, Typed([], defined))
    used = _names_reached(equations, abbreviations)
    for key, entry in abbreviations.items():
        words = replace(anything.afresh(), in_equations=key in used)
        names[key] = _definition(entry, words, abbreviations)
        defined[key] = words.powers()

    exact_sets = _read_sets(sets, parameters, of_model := anything.afresh())
    bare = Model(variables, (), parameters, values=next(iter(exact_sets.values()), {}))
    model = _read_model(bare, tables, options, of_model, time)
    for key in tables["equations"].table():  # A left side shows a variable's font too.
        anything.fonts.setdefault(plain(key), any(map(is_ornate, key)))
    points = tables["points"].table()
    if "interior" in points:
        raise points["interior"].place.error("this name is built in. Choose another, like E3.")
    of_point = {key: replace(anything.afresh(), mend="Write the coordinate out.") for key in points}
    paper = Paper(
        name=name,
        model=model,
        citation={
            key: ", ".join(item.text() for item in entry.items())
            for key, entry in tables["paper"].table(CITATION_KEYS).items()
        },
        sets=exact_sets,
        our_sets=tuple(item.choice("set", sets) for item in options["our_sets"].items()),
        definitions={key: names[key] for key in abbreviations},
        points={key: read_point(entry, variables, of_point[key]) for key, entry in points.items()},
    )
    defined |= {f"point {key}": words.powers() for key, words in of_point.items()}
    paper = replace(paper, claims=read_claims(claims, paper, anything))
    _refuse_idle_parameters(model, declared, options["parameters"].symbols())
    return paper


def _declared_parameters(
    options: Mapping[str, Entry], sets: Mapping[str, Mapping[str, Entry]]
) -> dict[str, Entry]:
    """Each parameter, with the entry that first names it."""
    declared = {symbol.name: options["parameters"] for symbol in options["parameters"].symbols()}
    signed = {item.name(): item for key in ("real", "nonnegative") for item in options[key].items()}
    for entries in (*sets.values(), signed):
        declared |= {key: entry for key, entry in entries.items() if key not in declared}
    return declared


def _read_model(
    bare: Model,
    tables: Mapping[str, Entry],
    options: Mapping[str, Entry],
    words: Vocabulary,
    time: tuple[sp.Symbol, ...],
) -> Model:
    """Fill in a model that so far has its variables, parameters and values."""
    variables, symbols = bare.variables, bare.variables + bare.parameters
    of_state = replace(words, allowed={*symbols}, mend="Use variables and parameters only.")
    of_rates = replace(of_state, allowed={*symbols, *time})
    of_parameters = replace(
        of_state, allowed={*bare.parameters}, mend="An assumption is about parameters only."
    )
    field = tuple(_rate(entry, of_rates) for entry in tables["equations"].named().values())
    assume = options["assume"].relations(of_parameters)
    within = _within(options["within"], of_state, variables)
    real, nonnegative = options["real"].symbols(), options["nonnegative"].symbols()
    if both := [each for each in nonnegative if each in real]:
        raise options["nonnegative"].place.error(f"{both[0]} is listed in real too. Keep one.")
    return replace(
        bare,
        field=field,
        infected=options["infected"].symbols("variable", variables),
        assume=assume,
        meanings={
            Entry(key, entry.place).choice("name", words.names): entry.text()
            for key, entry in tables["meanings"].named().items()
        },
        powers=of_rates.powers(),
        real=real,
        nonnegative=nonnegative,
        within=within,
        start=_start(tables["start"], variables),
        time=TIME if time and sp.Tuple(*field, *of_rates.powers()).has(TIME) else None,
    )


def _check_format(root: Entry) -> None:
    entry = root.table().get("format")
    if entry is None or (number := entry.number()) == FORMAT:
        return
    if number > FORMAT:
        raise entry.place.error(
            f"this file has format {number}, and this ecoepi reads format {FORMAT}. Upgrade ecoepi."
        )
    raise entry.place.error(f"there is no format {number}. Write format = {FORMAT}.")


def _refuse_clashes(*groups: Mapping[str, Entry]) -> None:
    """Each name is one thing: a variable, its coordinate, a parameter or a definition."""
    taken = {f"{name}_star": f"the coordinate {name} of a point" for name in groups[0]}
    for role, group in zip(("a variable", "a parameter", "a definition"), groups, strict=True):
        for name, entry in group.items():
            if name in taken:
                raise entry.place.error(
                    f"{name} is {taken[name]}, so it cannot be {role} too. Rename or remove it."
                )
            taken[name] = role


def _name_delays(
    equations: Mapping[str, Entry],
    parameters: Mapping[str, Entry],
    definitions: Mapping[str, Entry],
) -> None:
    """x(t - tau) is refused where t is time. With another t, a product may be meant."""
    is_clock = "t" in equations and equations["t"].text() == "1"
    is_time = "t" not in {*equations, *parameters, *definitions}
    for entry in (*definitions.values(), *equations.values()):
        for found in re.finditer(
            rf"\b({NAME})\s*[(\[]\s*t\s*-[^])]{{0,40}}.?", plain(entry.text())
        ):
            if found[1] in equations or found[1] in definitions:
                error = entry.place.error(
                    f"{found[0]} {DELAY} If it is a product, put * after {found[1]}."
                )
                if is_time or is_clock and found[1] in equations:
                    raise error
                warnings.warn(f"{error} It is read as one.", stacklevel=2)


def _new_names(claims: list[Entry]) -> list[sp.Symbol]:
    """The names that claims bring in, which definitions and named points may use too."""
    lists = [entry for c in claims for key, entry in c.table().items() if key in NEW_NAME_KEYS]
    return [symbol for entry in lists for symbol in entry.symbols()]


def _names_reached(equations: Mapping[str, Entry], definitions: Mapping[str, Entry]) -> set[str]:
    """The names that the equations use, directly or through definitions."""
    used = set(equations)
    for key, entry in reversed({**definitions, **equations}.items()):
        if key in used:
            used.update(re.findall(rf"(?<!_\{{)\b[0-9]*+({NAME})", plain(entry.text())))
    return used


def _definition(entry: Entry, words: Vocabulary, defined: Mapping[str, Entry]) -> sp.Expr:
    for word in re.findall(NAME, plain(entry.text())):
        if word in defined and word not in words.names and word not in FUNCTIONS:
            raise entry.place.error(f"{word} is not defined yet. Use only definitions above this.")
    return entry.formula(words)


def _rate(entry: Entry, words: Vocabulary) -> sp.Expr:
    rate = entry.formula(words)
    if rate.has(sp.I):
        raise entry.place.error(
            "this rate is not real. Check the signs under roots and logarithms."
        )
    return rate


def _within(
    entry: Entry, words: Vocabulary, variables: tuple[sp.Symbol, ...]
) -> tuple[sp.Rel, ...]:
    relations = entry.relations(words)
    if not all((each.lhs - each.rhs).has(*variables) for each in relations):
        raise entry.place.error(
            "this says nothing about the variables. A relation between parameters goes in assume,"
            " and a fixed total is a parameter, not a definition."
        )
    return relations


def _start(table: Entry, variables: tuple[sp.Symbol, ...]) -> dict[sp.Symbol, sp.Rational]:
    entries = table.by_variable(variables) if table.table() else {}
    for variable, entry in entries.items():
        if entry.number() < 0:
            raise entry.place.error(f"{variable} cannot start below 0. Give 0 or more.")
    return {variable: entry.number() for variable, entry in entries.items()}


def _read_sets(
    sets: Mapping[str, Mapping[str, Entry]], parameters: tuple[sp.Symbol, ...], words: Vocabulary
) -> dict[str, dict[sp.Symbol, sp.Rational]]:
    complete: dict[str, dict[sp.Symbol, sp.Rational]] = {}
    for name, entries in sets.items():
        first = next(iter(complete.values()), {})
        values = first | {sp.Symbol(key): entry.number(words) for key, entry in entries.items()}
        complete[name] = {each: values[each] for each in parameters if each in values}
    return complete


def _refuse_idle_parameters(
    model: Model, declared: Mapping[str, Entry], listed: tuple[sp.Symbol, ...]
) -> None:
    """A misspelt name in a later set, or in real, would silently leave the right one as it was."""
    known = {*listed, *model.values, *sp.Tuple(*model.field, *model.within).free_symbols}
    for name, entry in declared.items():
        if sp.Symbol(name) not in known:
            names = [each.name for each in model.parameters if each in known]
            raise entry.place.error(
                f"{unknown('parameter', name, names)} If it is new, list it in the first set"
                " or in [model] parameters."
            )
