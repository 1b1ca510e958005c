"""The one style of our figures: colours, labels and axes."""

from __future__ import annotations

from functools import cache

import matplotlib as mpl
import sympy as sp
from cycler import cycler
from matplotlib import pyplot as plt
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

from ecoepi.errors import unknown
from ecoepi.model import Model

INK, GREY = "#22272e", "#6b7480"
# After the palette of Okabe and Ito, whose colours stay distinct for colour-blind readers.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#B5548F", "#E69F00", "#56B4E9", "#7a6a53", "#8c8c8c")
_BY_MEANING = {
    "prey": PALETTE[0],
    "susceptible prey": PALETTE[0],
    "infected prey": PALETTE[1],
    "predator": PALETTE[2],
    "susceptible predator": PALETTE[2],
    "infected predator": PALETTE[3],
    "exposed prey": PALETTE[4],
    "treated": PALETTE[5],
}
_SETTINGS = {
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
    if ax is not None:
        return ax
    _style_once()
    return plt.subplots(figsize=size)[1]


def colour(model: Model, name: str) -> str:
    """The colour of a variable. It follows the meaning, so "infected prey" is the same anywhere."""
    if str(name) not in model.names:
        raise unknown("variable", str(name), model.names)
    chosen: dict[str, str] = {}
    for variable in model.names:
        fixed = _BY_MEANING.get(model.meanings.get(variable, "").lower())
        if fixed and fixed not in chosen.values():
            chosen[variable] = fixed
    spare = [shade for shade in PALETTE if shade not in chosen.values()] or PALETTE
    others = [variable for variable in model.names if variable not in chosen]
    return chosen.get(str(name)) or spare[others.index(str(name)) % len(spare)]


def literal(text: str) -> str:
    """Text that Matplotlib shows as it is."""
    return text.replace("$", r"\$")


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
