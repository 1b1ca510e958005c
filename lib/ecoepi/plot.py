"""Figures in the book's style. Each draws on `ax` if one is given, and else on a new figure."""

from ecoepi.display.branches import bifurcation
from ecoepi.display.colours import colour
from ecoepi.display.curves import phase, series
from ecoepi.display.diagrams import flow
from ecoepi.display.maps import basins, regimes
from ecoepi.display.styles import legend, style

__all__ = [
    "basins",
    "bifurcation",
    "colour",
    "flow",
    "legend",
    "phase",
    "regimes",
    "series",
    "style",
]
