"""The one style of our figures: settings, labels and the key."""

from __future__ import annotations

from functools import cache
from typing import Any

import matplotlib as mpl
import sympy as sp
from cycler import cycler
from matplotlib import pyplot as plt
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

from ecoepi.display.colours import GREY, INK, PALETTE
from ecoepi.model import Model

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (7, 3.8),
    "figure.dpi": 130,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "savefig.facecolor": "white",
    "font.size": 10.5,
    "mathtext.fontset": "dejavuserif",
    "text.color": INK,
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e8ebee",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "lines.linewidth": 1.7,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.4,
}


def style() -> None:
    """Give every later Matplotlib figure the book's style."""
    mpl.rcParams.update(_SETTINGS)


_style_once = cache(style)


def axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The given axes, or those of a new figure."""
    return ax or stacked(1, size)[0]


def stacked(count: int, size: tuple[float, float] | None) -> list[Axes]:
    """The panels of a new figure, one above another. The first figure sets the style."""
    _style_once()
    return list(plt.subplots(count, sharex=True, squeeze=False, figsize=size)[1].flat)


def literal(text: str) -> str:
    """Text that Matplotlib shows as it is."""
    return text.replace("$", r"\$")


@cache
def symbol(name: str) -> str:
    """A name, typeset where Matplotlib can."""
    typeset = f"${sp.latex(sp.Symbol(str(name)))}$"
    try:
        MathTextParser("path").parse(typeset)
    except ValueError:
        return literal(str(name))
    return typeset


def label(model: Model, name: str) -> str:
    """The meaning of a variable or parameter, then its symbol."""
    return f"{literal(model.meanings.get(str(name), ''))} {symbol(name)}".strip()


def legend(ax: Axes) -> None:
    """Put one key to everything labelled in the figure below it, where it hides nothing."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.set_layout_engine("constrained")
    entries: dict[str, Artist] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= zip(labels, handles, strict=True)
    for rows in range(1, len(entries) + 1):
        figure.legends.clear()
        columns = -(-len(entries) // rows)
        key = figure.legend(
            [*entries.values()], [*entries], ncols=columns, loc="outside lower center"
        )
        if key.get_window_extent().width < figure.bbox.width:
            return
