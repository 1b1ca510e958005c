"""The key numbers of a drawn map, which stored outputs can compare where pictures cannot."""

from __future__ import annotations

from dataclasses import dataclass

from matplotlib.axes import Axes

from ecoepi.display.markup import Content, Shown, el, grid
from ecoepi.display.notation import Formula

Shares = dict[str, float]
_NO_TYPESETTING = str.maketrans("", "", "$\\{}_")


@dataclass(frozen=True, repr=False, kw_only=True)
class Map(Shown):
    """A drawn map. A cell shows `shares`: the fraction of the picture that each outcome takes, by
    its name in plain text. `claimed` is the same within the hatched region, if there is one."""

    ax: Axes
    shares: Shares
    claimed: Shares | None


def measured(ax: Axes, whole: Shares, hatched: Shares | None = None) -> Map:
    columns = {"Share of the map": whole}
    if hatched:
        columns["Share of the hatched part"] = hatched
    rows = (
        [_typeset(name), *(_percent(column.get(name, 0)) for column in columns.values())]
        for name in whole
    )
    empty = el("p.quiet", "The hatched region is empty.") if hatched == {} else None
    table = el("div", grid(["Outcome", *columns], rows), empty)
    return Map(
        table, ax=ax, shares=_in_plain_text(whole), claimed=hatched and _in_plain_text(hatched)
    )


def _in_plain_text(shares: Shares) -> Shares:
    return {name.translate(_NO_TYPESETTING): share for name, share in shares.items()}


def _typeset(name: str) -> Content:
    """A name as Matplotlib reads it, with mathematics between dollar signs."""
    return [
        Formula((part,), part.translate(_NO_TYPESETTING)) if place % 2 else part
        for place, part in enumerate(name.split("$"))
    ]


def _percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
