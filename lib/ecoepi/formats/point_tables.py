"""The points that claims speak of."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import sympy as sp

from ecoepi.formats.entries import Entry, Vocabulary
from ecoepi.formats.formulas import OPERATORS, mentions
from ecoepi.formats.sizes import substitute
from ecoepi.paper import Point, star


def read_point(entry: Entry, variables: tuple[sp.Symbol, ...], words: Vocabulary) -> Point:
    """A table of coordinates. One may use another, as x or x_star, and is then written out."""
    entries = entry.by_variable(variables)
    owner = {alias: variable for variable in variables for alias in (variable, star(variable))}
    loose = replace(words, allowed={*words.allowed, *owner} - OPERATORS)
    point = {
        variable: None if item.text() == "positive" else item.formula(loose)
        for variable, item in entries.items()
    }
    needs = {
        variable: sorted({owner[each] for each in mentions(formula) if each in owner}, key=str)
        for variable, formula in point.items()
        if formula is not None
    }
    mend = 'Give a formula in the parameters, or "positive", or a name listed in the claim\'s free.'
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as cycle:
        first = cycle.args[1][0]
        raise entries[first].place.error(f"{first} is given in terms of itself. {mend}") from None
    for variable in order:
        if not needs.get(variable):
            continue
        for needed in needs[variable]:
            if point[needed] is None:
                raise entries[variable].place.error(f"{needed} has no formula to use here. {mend}")
        known = {alias: point[owner[alias]] for alias in owner if owner[alias] in needs[variable]}
        with entries[variable].place.blamed():
            point[variable] = substitute(point[variable], known)
    return point
