"""Join the equilibria at successive values of a parameter into pieces that are ready to plot."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ecoepi.analysis.spectra import Stability
from ecoepi.analysis.steady_states import Equilibrium


@dataclass(frozen=True, eq=False)
class Branch:
    """A piece of constant stability: each variable in `points` against the rising `values`."""

    support: tuple[str, ...]
    stability: Stability
    values: NDArray[np.float64]
    points: dict[str, NDArray[np.float64]]


def signature(item: Equilibrium) -> tuple[tuple[str, ...], int, int]:
    """What stays the same along a branch between bifurcations."""
    parts = [value.real for value in item.eigenvalues]
    return item.support, sum(part > 0 for part in parts), parts.count(0)


def distance(first: Equilibrium, second: Equilibrium, sizes: Mapping[str, float]) -> float:
    """The largest difference of a coordinate, relative to itself and to its typical size."""
    if signature(first) != signature(second):
        return 1e3
    pairs = ((first.point[name], second.point[name], sizes.get(name, 0)) for name in first.support)
    return max((abs(x - y) / (x + y + size or 1) for x, y, size in pairs), default=0)


def join_branches(
    samples: Mapping[Any, Sequence[Equilibrium]], brackets: Collection[Any]
) -> tuple[Branch, ...]:
    """`brackets` are the values that the next value follows so closely that no point moves."""
    points = [item.point for items in samples.values() for item in items]
    sizes = {
        x: median([p[x] for p in points if p[x]] or [1]) for point in points[:1] for x in point
    }
    pieces: list[list[tuple[float, Equilibrium]]] = []
    growing: list[list[tuple[float, Equilibrium]]] = []
    previous = None
    for value in sorted(samples):
        items = samples[value]
        costs = np.array([[distance(piece[-1][1], x, sizes) for x in items] for piece in growing])
        costs = np.nan_to_num(costs, nan=1e3).reshape(len(growing), len(items))
        limit = 1e-3 if previous in brackets else 1.5
        matches = zip(*scipy.optimize.linear_sum_assignment(costs), strict=True)
        continued = {j: growing[i] for i, j in matches if costs[i, j] < limit}
        growing = [continued.get(j, []) for j in range(len(items))]
        pieces += [piece for piece in growing if not piece]
        for piece, item in zip(growing, items, strict=True):
            if not piece or piece[-1][0] < float(value):
                piece.append((float(value), item))
        previous = value
    return tuple(_branch(piece) for piece in pieces if len(piece) > 1)


def _branch(piece: Sequence[tuple[float, Equilibrium]]) -> Branch:
    values, items = zip(*piece, strict=True)
    points = {name: np.array([item.point[name] for item in items]) for name in items[0].point}
    return Branch(items[0].support, items[0].stability, np.array(values), points)
