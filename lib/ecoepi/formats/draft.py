"""A model read from another format, and the paper file that states it."""

import json
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from ecoepi.errors import InputError
from ecoepi.formats import sizes
from ecoepi.formats.spelling import NAME, printable

_CLAIM = """\
# Add each claim like these. A formula may be pasted as LaTeX. Name one that recurs, such as R0,
# under [definitions]. The guide lists the kinds, among them equilibrium, global and reproduction.
# [[claims]]
# id = "lemma-1"
# where = "Lemma 1"
# says = "Every solution is ultimately bounded."
# kind = "bounded"
#
# [[claims]]
# id = "theorem-1"
# kind = "stable"
# point = {{ {point} }}  # Each is a formula, 0 or "positive".
# when = []  # Its conditions, like "R0 > 1".
"""


@dataclass
class Draft:
    """Formulas and numbers are text, in the syntax of a paper file and the order of the source."""

    equations: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)
    parameters: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    start: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    title: str = ""
    notes: list[str] = field(default_factory=list)

    def settle(self) -> None:
        """Put the definitions in the order of use, and set aside a start that cannot be stored."""
        self.definitions = {name: self.definitions[name] for name in by_use(self.definitions)}
        usable = [name for name, value in self.start.items() if not value.startswith("-")]
        if self.start and len(usable) < len(self.equations):
            given = ", ".join(f"{name} = {value}" for name, value in self.start.items())
            self.notes.append(f"[start] needs 0 or more for every variable. Found only: {given}.")
            self.start = {}

    def toml(self) -> str:
        """The text of the paper file."""
        model = {
            "parameters": self.parameters,
            "real": [name for name, value in self.values.items() if value.startswith("-")],
            "nonnegative": [name for name, value in self.values.items() if not value.strip("0.")],
        }
        tables = {
            "paper": {"title": _quoted(self.title)} if self.title else {},
            "model": {key: json.dumps(names) for key, names in model.items() if names},
            "definitions": {name: _quoted(text) for name, text in self.definitions.items()},
            "equations": {name: _quoted(text) for name, text in self.equations.items()},
            "meanings": {name: _quoted(text) for name, text in self.meanings.items()},
            "sets.source": {name: _number(text) for name, text in self.values.items()},
            "start": {name: _number(text) for name, text in self.start.items()},
        }
        notes = [f"# {line}" for note in self.notes for line in textwrap.wrap(printable(note), 96)]
        blocks = ["\n".join([*notes, "format = 1"])]
        for header, table in tables.items():
            lines = [f"{key} = {value}" for key, value in table.items()]
            if header == "model":
                lines.append("# infected = []  # For R0, name the infected classes, in quotes.")
            if lines:
                blocks.append("\n".join([f"[{header}]", *lines]))
        point = ", ".join(f'{name} = "positive"' for name in self.equations)
        return "\n\n".join([*blocks, _CLAIM.format(point=point)])


def _quoted(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def _number(text: str) -> str:
    return text if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?", text) else _quoted(text)


def names_in(*formulas: str) -> list[str]:
    """The names in these formulas, each once, in order. A function is followed by its bracket."""
    return list(dict.fromkeys(re.findall(rf"(?<![\w.]){NAME}\b(?!\()", " ".join(formulas))))


def by_use(formulas: Mapping[str, str]) -> list[str]:
    """The names of these formulas, each after those that it uses."""
    uses = {name: [n for n in names_in(text) if n in formulas] for name, text in formulas.items()}
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        circle = " -> ".join(cycle.args[1])
        raise InputError(f"these are defined in a circle: {circle}. Break it.") from None


def operand(formula: str, looser: str = "+-*/^") -> str:
    """The formula, in brackets if one of the `looser` operators stands outside its own."""
    sizes.check_length(formula)
    depth = 0
    for character in formula:
        depth += (character == "(") - (character == ")")
        if not depth and character in looser:
            return f"({formula})"
    return formula


def product(factors: Iterable[str]) -> str:
    """The factors multiplied."""
    first, *rest = [*factors] or ["1"]
    return "*".join(operand(each, "+-") for each in (first, *rest)) if rest else first


def quotient(above: str, below: str) -> str:
    """The one divided by the other."""
    return f"{operand(above, '+-')}/{operand(below, '+-*/')}"


def power(base: str, exponent: str) -> str:
    """The base raised to the exponent. A bare S^0 or S^1 would look like a name with a label."""
    is_idle = exponent in ("0", "1")
    return f"({base})^{exponent}" if is_idle else f"{operand(base)}^{operand(exponent)}"
