"""Typeset output for notebooks. Each function returns something that a cell displays."""

from ecoepi.display.cards import claim, claims, legend, summary
from ecoepi.display.catalogue import catalogue
from ecoepi.display.explorer import explorer
from ecoepi.display.lab import lab
from ecoepi.display.scoreboard import scoreboard
from ecoepi.display.tables import bifurcations, equilibria, formulas, model, sets, symbols, table

__all__ = [
    "bifurcations",
    "catalogue",
    "claim",
    "claims",
    "equilibria",
    "explorer",
    "formulas",
    "lab",
    "legend",
    "model",
    "scoreboard",
    "sets",
    "summary",
    "symbols",
    "table",
]
