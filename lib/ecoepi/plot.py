"""Figures in the book's style. Each draws on `ax` if one is given, and otherwise on a new figure."""

from ecoepi.display.curves import phase, series
from ecoepi.display.diagrams import flow
from ecoepi.display.colours import colour
from ecoepi.display.styles import legend, style

__all__ = ["colour", "flow", "legend", "phase", "series", "style"]
