"""Keep each core busy with one claim. The threads only wait: the work is in other processes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.pool import ThreadPool
from typing import TypeVar

from ecoepi.errors import InputError

Item = TypeVar("Item")
Answer = TypeVar("Answer")
MOST_WORKERS, ITEMS_PER_WORKER = 8, 4
JUDGE = "ecoepi.verdicts.judging:judge"  # By name, so that only the workers import the search.


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    function: Callable[[Item], Answer],
    items: Sequence[Item],
    workers: int | None = None,
    is_slow: Callable[[Item], bool] = bool,
) -> Iterator[Answer]:
    """The answers in order. A worker takes a second to start, so a few items get only one.

    Slow items start first, so that no worker is left with one at the end.
    """
    if workers is None:
        workers = max(1, min(cores(), MOST_WORKERS, len(items) // ITEMS_PER_WORKER))
    if not workers >= 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}.")
    if workers == 1:
        yield from map(function, items)
        return
    with ThreadPool(workers) as pool:
        places = sorted(range(len(items)), key=lambda place: not is_slow(items[place]))
        answers = {place: pool.apply_async(function, [items[place]]) for place in places}
        yield from (answers[place].get() for place in range(len(items)))
