"""The errors that a caller may want to catch."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, name or value that we cannot use. The message names the cause and the mend."""


class SolverError(RuntimeError):
    """A computation that did not reach an answer that we can trust."""


class TimeLimitError(SolverError):
    """A computation that was stopped at its time limit."""


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    choices = list(known)
    same_letters = [choice for choice in choices if choice.lower() == name.lower()]
    nearest = same_letters or get_close_matches(name, choices, n=1, cutoff=0.5)
    mend = f"Did you mean {nearest[0]!r}?" if nearest else f"Known: {', '.join(choices) or 'none'}."
    return InputError(f"unknown {what} {name!r}. {mend}")
