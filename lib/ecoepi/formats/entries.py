"""One value of a paper file, read as the type that its key needs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from ecoepi.errors import InputError, unknown
from ecoepi.formats.ambiguities import ambiguities
from ecoepi.formats.formulas import OPERATORS, Typed, mentions, parse_formula, parse_relations
from ecoepi.formats.latex.pasted import in_plain_text, is_latex
from ecoepi.formats.sizes import LARGEST, check_length
from ecoepi.formats.spelling import plain, plain_name
from ecoepi.formats.toml_text import Place
from ecoepi.model import DOUBT, Power
from ecoepi.paper import ddt


@dataclass(frozen=True)
class Vocabulary:
    """The names that a formula may spell, and the symbols and operators that may be left of it.

    `fonts` is shared by the whole file: whether each name was ornate where it was first used.
    `in_equations` marks a definition that an equation uses, where no star can be meant.
    """

    names: Mapping[str, sp.Expr]
    allowed: Set[sp.Symbol | type]
    typed: Typed
    mend: str = ""
    fonts: dict[str, bool] = field(default_factory=dict)
    in_equations: bool = False

    def afresh(self) -> Vocabulary:
        """The same vocabulary, with no powers collected yet."""
        return replace(self, typed=Typed([], self.typed.defined))

    def powers(self, *also: sp.Symbol) -> tuple[Power, ...]:
        """The powers typed so far, but for any whose strange names cancelled with it."""
        return tuple(
            power
            for power in dict.fromkeys(self.typed.powers)
            if all(mentions(part).difference(also) <= self.allowed for part in power)
        )

    def check(self, formula: sp.Basic) -> None:
        """Refuse what has no meaning here, even if a definition brought it in."""
        if strays := mentions(formula) - self.allowed:
            named = sorted(f"{each}(...)" if each in OPERATORS else str(each) for each in strays)
            raise InputError(f"{', '.join(named)} has no meaning here. {self.mend}")


def parse_number(text: str, typed: Typed | None = None) -> sp.Rational:
    """An exact number, which may be typed as arithmetic: 0.25, 1/3 or 1/(70*365)."""
    mend = "Write it like 3, 0.25, 1e-3 or 1/3."
    try:
        number = parse_formula(text, {}, typed)
    except InputError as error:
        if not str(error).startswith(("unknown name", "a name or number is missing")):
            raise
        raise InputError(f"{text[:60]!r} is not a number. {mend}") from None
    if not number.is_Rational:
        raise InputError(f"{text[:60]!r} is not a rational number. {mend}")
    return number


@dataclass(frozen=True)
class Entry:
    """A TOML value and its place."""

    value: Any
    place: Place

    def table(self, keys: Collection[str] | None = None) -> dict[str, Entry]:
        """The entries of a table, which may hold only `keys` if those are given."""
        if not isinstance(self.value, dict):
            raise self.place.error("this must be a table of key = value entries.")
        for key in self.value:
            if keys is not None and key not in keys:
                raise self.place[key].error(unknown("key", key[:60], keys))
        return {key: Entry(value, self.place[key]) for key, value in self.value.items()}

    def named(self) -> dict[str, Entry]:
        """The entries of a table whose keys are mathematical names."""
        entries: dict[str, Entry] = {}
        for key, entry in self.table().items():
            name = Entry(key, entry.place).name()
            if name in entries:
                raise entry.place.error(f"{name} is given twice, in two spellings. Keep one.")
            entries[name] = entry
        return entries

    def items(self) -> list[Entry]:
        """The entries of a list. A single value counts as a list of one."""
        if not isinstance(self.value, list):
            return [self]
        return [Entry(value, self.place[index]) for index, value in enumerate(self.value)]

    def text(self) -> str:
        """A string, or a number as it was typed."""
        if type(self.value) is int and abs(self.value).bit_length() > 4 * LARGEST.digits:
            raise self.place.error(f"this has more than {LARGEST.digits} digits. Use fewer.")
        if type(self.value) not in (str, int):
            raise self.place.error('this must be one number, or text in quotes like "a*x".')
        return str(self.value).strip()

    def mathematics(
        self, names: Mapping[str, sp.Expr], fonts: dict[str, bool] | None = None
    ) -> str:
        """The text of a name, number or formula, with any LaTeX in it put into our syntax."""
        if not is_latex(text := self.text(), names):
            return text
        try:
            return in_plain_text(text, names, {} if fonts is None else fonts)
        except InputError as error:
            raise self.place.error(f"in this LaTeX, {error}\n    {text[:200]}") from None

    def vetted(self, words: Vocabulary) -> str:
        """The same for a formula, which may be in doubt."""
        text, typed = self.mathematics(words.names, words.fonts), self.text()
        with self.place.blamed():
            check_length(typed)
        # In a claim without a point, a star may show that the point was forgotten.
        meaningful = words.names.values() if ddt in words.allowed else words.allowed
        starred = () if words.in_equations else meaningful
        if faults := [*ambiguities(typed, words.names, starred, words.fonts)]:
            self.doubt(faults[0], words)
        return text

    def doubt(self, fault: str, words: Vocabulary) -> None:
        """Text with two readings is refused, but plain text has always been accepted: that gets
        a warning, and no verdict."""
        if is_latex(self.text(), words.names):
            raise self.place.error(f"this is ambiguous: {fault}")
        warnings.warn(f"{self.place}: {fault}", stacklevel=2)
        words.typed.powers.append(DOUBT)

    def flag(self) -> bool:
        """True or false."""
        if not isinstance(self.value, bool):
            raise self.place.error("this must be true or false, without quotes.")
        return self.value

    def choice(self, what: str, known: Collection[str]) -> str:
        """One of the known strings."""
        if (text := self.text()) not in known:
            raise self.place.error(unknown(what, text[:60], known))
        return text

    def name(self) -> str:
        """A mathematical name."""
        text = self.mathematics({})
        with self.place.blamed():
            return plain_name(text)

    def symbol(self, what: str, known: Collection[sp.Symbol]) -> sp.Symbol:
        """One of the known symbols."""
        names = {each.name: each for each in known}
        return names[Entry(plain(self.mathematics(names)), self.place).choice(what, names)]

    def symbols(self, what: str = "", known: Collection[sp.Symbol] = ()) -> tuple[sp.Symbol, ...]:
        """A list of distinct names: new ones, or known ones if `what` says of which sort."""
        found: dict[sp.Symbol, None] = {}
        for item in self.items():
            symbol = item.symbol(what, known) if what else sp.Symbol(item.name())
            if symbol in found:
                raise item.place.error(f"{symbol} is listed twice. Keep one.")
            found[symbol] = None
        return tuple(found)

    def by_variable(
        self, variables: Collection[sp.Symbol], *, complete: bool = True
    ) -> dict[sp.Symbol, Entry]:
        """The entries of a table keyed by variables, in the model's order."""
        given = {
            Entry(name, entry.place).symbol("variable", variables): entry
            for name, entry in self.named().items()
        }
        missing = [variable.name for variable in variables if variable not in given]
        if missing and (complete or not given):
            raise self.place.error(f"no value for {', '.join(missing)}. Add {missing[0]} = ...")
        return {variable: given[variable] for variable in variables if variable in given}

    def number(self, words: Vocabulary | None = None) -> sp.Rational:
        """An exact number. Any doubt about it is noted in `words`."""
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text := self.text()):  # Most need no vetting.
            with self.place.blamed():
                return parse_number(text)
        text = self.vetted(own := Vocabulary({}, set(), Typed([], {})))
        with self.place.blamed():
            number = parse_number(text, own.typed)
        # Unlike 1-0.3 and 0.5 - 0.2, a range comes out negative or is typed without spaces.
        is_range = re.search(r"[0-9.)]\s*-" if number < 0 else r"([02-9]|[0-9.]1)-", plain(text))
        if is_range and DOUBT not in own.typed.powers:
            self.doubt(f"{text[:60]} may be a range. Write one number.", own)
        if words and DOUBT in own.typed.powers:
            words.typed.powers.append(DOUBT)
        return number

    def formula(self, words: Vocabulary) -> sp.Expr:
        """A formula, with definitions written out."""
        text = self.vetted(words)
        with self.place.blamed():
            formula = parse_formula(text, words.names, words.typed)
            words.check(formula)
        return formula

    def relations(self, words: Vocabulary) -> tuple[sp.Rel, ...]:
        """The relations in a string or a list of strings."""
        relations: list[sp.Rel] = []
        for item in self.items():
            text = item.vetted(words)
            with item.place.blamed():
                for relation in parse_relations(text, words.names, words.typed):
                    words.check(relation)
                    relations.append(relation)
        return tuple(relations)
