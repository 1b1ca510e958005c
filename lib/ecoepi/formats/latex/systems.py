"""The system of differential equations in a manuscript, with what the text says of its names."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from ecoepi.errors import InputError
from ecoepi.formats import sizes
from ecoepi.formats.draft import Draft, names_in, quotient
from ecoepi.formats.entries import parse_number
from ecoepi.formats.latex.formulas import Context, Function, Reader, is_name, mentioned
from ecoepi.formats.latex.left_sides import (
    NOT_A_DERIVATIVE,
    Assignment,
    Equation,
    as_equation,
    assignments_by_name,
    has_derivative,
    spaced,
)
from ecoepi.formats.latex.statements import Statement, statements
from ecoepi.formats.latex.tokens import GREEK, VARIANTS, expanded, shape, shown
from ecoepi.formats.spelling import plain

# In prose, these words mark a = b + c as a special case, and these as a definition.
_CONDITION = re.compile(r"(?i)\b(if\b|when|equilibri|steady|threshold|bifurcat|impl|case)")
_NAMING = re.compile(r"(?i)\b(where|with|here|let\b|defin|denot|writ|given by|set\b|put)")


def read_latex(text: str, lines: range | None = None) -> Draft:
    """The one system in the text, or the equations that start in these lines."""
    text = expanded(text)
    shapes = {each: command for each in set(text) if (command := shape(each))}
    text = text.translate({ord(each): f"{command} " for each, command in shapes.items()})
    for variant in VARIANTS:
        if f"{(usual := variant.replace('var', ''))} " not in text:
            text = text.replace(f"{variant} ", f"{usual} ")
    context = Context()
    for bare in (False, True):
        found = list(statements(text, bare=bare))
        equations = [each for s in found if (each := as_equation(s, context))]
        if equations or r"\begin {document}" in text:
            break
    sizes.at_most(sizes.MAX_ENTRIES, len(equations), "differential equations")
    displayed = [each for each in equations if each.statement.displayed] or equations
    chosen = [each for each in equations if each.statement.line in lines] if lines else displayed
    if not chosen:
        raise InputError(
            r"no differential equation was found, like \frac{dS}{dt} = ..., \dot S = ... or"
            r" S' = ... A file named by \input is not opened: give that file itself."
        )
    assignments = assignments_by_name(found, context)
    system = chosen if lines else _only_system(chosen, assignments, context)
    draft = _System(system, found, assignments, context).draft()
    known = {"", *draft.equations, *draft.definitions}
    _refuse_two_shapes(
        {*known, *draft.parameters}, set(assignments), {plain(each) for each in shapes}
    )
    for statement, variable, *_ in equations:
        if variable in draft.parameters or not lines and variable not in known:
            draft.notes.append(f"The equation of {variable} in line {statement.line} was left out.")
    return draft


def _refuse_two_shapes(used: set[str], assigned: set[str], letters: set[str]) -> None:
    r"""\phi and \varphi are two names. But a letter pasted as ϕ or φ may be either of them."""
    names = used | assigned
    for name, letter in product(sorted(names), sorted(letters)):
        usual = name.replace(f"var{letter}", letter)
        if usual != name and usual in names and {usual, name} & used:
            raise InputError(
                f"{usual} is ambiguous: it has two shapes. Write \\{letter} each time, or"
                rf" \var{letter} for a second quantity."
            )


def _only_system(
    equations: Sequence[Equation], assignments: dict[str, list[Assignment]], context: Context
) -> list[Equation]:
    """Displays in one section make one system if they are coupled and repeat no variable."""
    displays: dict[int, list[Equation]] = {}
    for each in equations:
        displays.setdefault(each.statement.formula, []).append(each)
    systems: list[list[Equation]] = []
    for display in displays.values():
        last = systems[-1] if systems else []
        ours, theirs = ({each.variable for each in group} for group in (display, last))
        if last and len(display) == 1 and _is_derived(display[0], assignments, theirs):
            continue
        near = last and last[-1].statement.section == display[0].statement.section
        coupled = near and (ours & _uses(last, context) or theirs & _uses(display, context))
        if coupled and not ours & theirs:
            last += display
        elif all(_tokens(display) != _tokens(system) for system in systems):
            systems.append(display)
    if len(systems) == 1:
        return systems[0]
    spans = [f"{each[0].statement.line}-{each[-1].statement.line}" for each in systems]
    listed = [
        f"\n    --lines {span}  "
        + ", ".join(e.variable or shown(e.statement.sides[0]) for e in each)
        for span, each in zip(spans, systems, strict=True)
    ]
    raise InputError(f"there are {len(systems)} systems. Choose one:{''.join(listed[:20])}")


def _tokens(system: Sequence[Equation]) -> list[list[str]]:
    return [each.statement.tokens for each in system]


def _uses(system: Sequence[Equation], context: Context) -> set[str]:
    return {name for tokens in _tokens(system) for name in mentioned(tokens, context)}


def _is_derived(
    equation: Equation, assignments: dict[str, list[Assignment]], variables: set[str]
) -> bool:
    """Whether this is the derivative of a total or a Lyapunov function, which has a formula."""
    formulas = [each.statement.sides[1] for each in assignments.get(equation.variable, ())]
    return equation.variable not in variables and any(
        variables & mentioned(each, Context()) for each in formulas
    )


class _System:
    """Reads the chosen equations. `unread` has what stands near them, and was not used."""

    def __init__(
        self,
        equations: Sequence[Equation],
        found: Sequence[Statement],
        assignments: dict[str, list[Assignment]],
        context: Context,
    ) -> None:
        self.equations, self.assignments = equations, assignments
        self.variables = [each.variable for each in equations]
        sizes.at_most(sizes.MAX_VARIABLES, len(equations), "variables")
        for index, each in enumerate(equations):
            if not each.variable:
                raise each.statement.error(NOT_A_DERIVATIVE)
            if each.variable in self.variables[:index]:
                raise each.statement.error(f"{each.variable} has a second equation. Use --lines.")
            if r"\partial" in each.statement.tokens and r"\Delta" in each.statement.tokens:
                raise each.statement.error(r"\Delta looks like a Laplacian, so this is a PDE.")
        times = {each.time for each in equations if each.time} or {"t"}
        if len(times) > 1:
            raise InputError(f"time is ambiguous: it is called {' and '.join(sorted(times))}.")
        self.context = Context(self.variables, time=times.pop(), labels=context.labels)
        self.sections = {each.statement.section for each in equations}
        self.displays = {each.statement.formula for each in equations}
        self.unread = [each for each in found if each.formula in self.displays]
        self.totals = [each for each in found if each.section in self.sections]
        self.notes: list[str] = []
        self.in_use = _uses(equations, context)

    def draft(self) -> Draft:
        context, sources = self.context, self.definitions()
        context.defined = sources
        context.functions = {
            name: Function(each.arguments, each.statement.sides[1])
            for name, each in sources.items()
            if each.arguments not in ([], [context.time])
        }
        draft = Draft(notes=self.notes)
        for equation in self.equations:
            rate = self.right_side(equation.statement)
            if equation.factor:
                factor = [*equation.factor, "1"] if equation.factor == ["-"] else equation.factor
                rate = quotient(rate, self.read(factor, equation.statement))
            draft.equations[equation.variable] = rate
        used = names_in(*draft.equations.values())
        for name in used:  # The list grows as definitions bring in names.
            if name in sources:
                draft.definitions[name] = self.right_side(sources[name].statement)
                used += [each for each in names_in(draft.definitions[name]) if each not in used]
        constants = {"t", *self.variables, *sources}
        if context.spellings.get("role of pi") == {"the constant"}:
            constants.add("pi")
        draft.parameters = [name for name in used if name not in constants]
        draft.values = dict(self.numbers(draft.parameters, []))
        draft.start = dict(self.numbers(self.variables, ["0"]))
        self.refuse_ambiguity(draft)
        self.remark(draft, sources)
        return draft

    def read(self, tokens: Sequence[str], statement: Statement) -> str:
        try:
            return Reader(tokens, self.context).formula()
        except InputError as error:
            raise statement.error(error) from None

    def right_side(self, statement: Statement) -> str:
        """Of a chain such as dx/dt = F(x, y) = x(1 - y), the first side that spells it out."""
        self.unread = [each for each in self.unread if each is not statement]
        sides = statement.sides[1:]
        spelt = [each for each in sides if not _only_names(each)] or sides
        if sides[1:]:
            self.notes.append(f"Line {statement.line} has several sides. Read: {shown(spelt[0])}")
        return self.read(spelt[0], statement)

    def definitions(self) -> dict[str, Assignment]:
        """The formula for each name in use, from the system's section; a function's from any."""
        sources: dict[str, Assignment] = {}
        wanted = sorted(self.in_use - {*self.variables, self.context.time})
        for name in wanted:  # This list grows too.
            sizes.at_most(sizes.MAX_ENTRIES, len(wanted), "names")
            given = [each for each in self.assignments.get(name, ()) if self.defines(name, each)]
            # A total is defined by the variables, and a later formula in time is its solution.
            given = [each for each in given if self.has_variables(each)] or given
            choices = (
                [each for each in given if each.statement.formula in self.displays]
                or [each for each in given if each.statement.section in self.sections]
                or [each for each in given if each.arguments]
            )
            formulas = {spaced(each.statement.sides[1]).replace(" ( t )", "") for each in choices}
            if len(formulas) > 1:
                where = " and ".join(str(each.statement.line) for each in choices[:5])
                raise InputError(f"{name} is ambiguous: lines {where} define it. Keep one.")
            if choices:
                sources[name] = choices[0]
                new = mentioned(choices[0].statement.sides[1], self.context)
                wanted += sorted(new - {*wanted, *self.variables, self.context.time})
        return sources

    def has_variables(self, assignment: Assignment) -> bool:
        return not mentioned(assignment.statement.sides[1], self.context).isdisjoint(self.variables)

    def defines(self, name: str, assignment: Assignment) -> bool:
        """Whether this says what the name means, and is not a value or a special case."""
        statement = assignment.statement
        right = statement.sides[1:]
        names = mentioned(right[0], self.context)
        if assignment.arguments == ["0"] or not names or name in names:
            return False
        if is_name(right[0]) and not assignment.arguments:
            return statement.formula in self.displays and not right[1:]
        if assignment.arguments or statement.formula in self.displays:
            return True
        if _CONDITION.search(statement.sentence):
            return False
        has_units = right[0][0][0].isdigit() and (not names & self.in_use or "^" in right[0])
        is_named = bool(_NAMING.search(statement.sentence)) and not has_units
        return is_named or self.has_variables(assignment)

    def numbers(self, names: Sequence[str], arguments: list[str]) -> Iterator[tuple[str, str]]:
        """The value of each name that has just one in the whole text."""
        for name in names:
            values: dict[object, tuple[str, Statement]] = {}
            for statement, given in self.assignments.get(name, ()):
                with suppress(InputError):
                    text = Reader(statement.sides[-1], Context()).formula()
                    # A parameter is set to 0 for a special case, not as its value.
                    if given == arguments and (arguments or parse_number(text)):
                        values.setdefault(parse_number(text), (text, statement))
            if len(values) > 1:
                several = ", ".join(f"{text} (line {s.line})" for text, s in values.values())
                self.notes.append(f"{name} has several values, and none was taken: {several}.")
            elif values:
                ((text, statement),) = values.values()
                self.unread = [each for each in self.unread if each is not statement]
                yield name, text

    def refuse_ambiguity(self, draft: Draft) -> None:
        for name, ways in self.context.spellings.items():
            if len(ways) > 1:
                raise InputError(
                    f"{name.removeprefix('role of ')} is ambiguous: it stands for"
                    rf" {' and for '.join(sorted(ways))}. Rename one; \exp(x) is always clear."
                )
        for name in draft.parameters:
            if re.sub("_(t|tau)$", "", name) in self.variables:
                raise InputError(f"{name} is ambiguous: a parameter, or a value at a time?")
            base, _, label = name.rpartition("_")
            is_raised = any("^" in way for way in self.context.spellings.get(name, ()))
            if is_raised and {base, label} <= {*draft.parameters, *self.variables}:
                raise InputError(f"{base}^{label} is ambiguous: a power, or a name with a label?")
            is_word = name[1:] and f"\\{name}" not in GREEK
            if is_word and {*name} <= {*draft.parameters, *self.variables}:
                raise InputError(f"the upright {name} is ambiguous: one name, or a product?")
        indices = {part for name in self.variables for part in name.split("_")[1:]}
        for statement in self.unread:
            if has_derivative(statement):
                raise statement.error(NOT_A_DERIVATIVE)
            if statement.tokens[0] in indices and statement.tokens[1:2] in (["="], [r"\in"]):
                raise statement.error("this makes a family of equations. Write out each one.")

    def remark(self, draft: Draft, sources: dict[str, Assignment]) -> None:
        """Say what was taken from the prose, and what was left."""
        for name in draft.definitions:
            if (statement := sources[name].statement).formula not in self.displays:
                self.notes.append(f"{name} is defined as in line {statement.line}.")
        for name in draft.parameters:
            for statement, _ in self.assignments.get(name, ())[:20]:
                if mentioned(statement.sides[1], self.context):
                    self.unread += [statement] * (statement not in self.unread)
        for statement in self.totals:
            left, *right = statement.sides
            if right and "+" in left and mentioned(left, self.context) <= {"t", *self.variables}:
                self.notes.append(
                    f"Line {statement.line} has {shown(statement.tokens)}. If the total is fixed,"
                    " state it in [model] within."
                )
        if "pi" in draft.parameters:
            self.notes.append("pi is read as a parameter. For 3.14..., take it out of parameters.")
        self.notes += [f"Not used, in line {s.line}: {shown(s.tokens)}" for s in self.unread[:20]]


def _only_names(tokens: Sequence[str]) -> bool:
    """Whether a side is just a name for the formula, like F or F_1(x, y)."""
    reader = Reader(tokens, Context())
    try:
        reader.name()
        return not {"+", "-"} & {*reader.enclosed("(", ")")} and not reader.rest
    except InputError:
        return False
