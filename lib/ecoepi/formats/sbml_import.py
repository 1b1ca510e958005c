"""The differential equations that an SBML model stands for, read through libSBML."""

import math
import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any
from xml.parsers import expat

import libsbml
import sympy as sp

from ecoepi.errors import InputError
from ecoepi.formats import sizes
from ecoepi.formats.draft import Draft, by_use, names_in, product, quotient
from ecoepi.formats.formulas import parse_formula
from ecoepi.formats.sbml_math import MAX_DEPTH, ONLY_ODES, Translator, decimal, total
from ecoepi.formats.spelling import MAX_NAME_LENGTH
from ecoepi.formats.toml_text import Place


def read_sbml(text: str) -> Draft:
    """The model, with SBML's ids as its names wherever a paper file allows."""
    text = re.sub(r"\A\s*(<\?xml[^>]*>)?", '<?xml version="1.0" encoding="UTF-8"?>', text)
    _check_xml(text)
    document = libsbml.readSBMLFromString(text)
    _refuse_other_mathematics(document)
    # An id such as t or pi must give way, but only if the model uses time or the constant too.
    trial = _Network(document.getModel(), reserved=())
    try:
        draft = trial.draft()
        if trial.taken.isdisjoint(trial.math.built_in):
            return draft
    except InputError:
        if trial.taken.isdisjoint(trial.math.built_in):
            raise
    return _Network(document.getModel(), reserved=trial.math.built_in).draft()


def _check_xml(text: str) -> None:
    """Before libSBML sees it: no entities to expand, and no nesting to exhaust its stack."""
    depth = 0

    def step(change: int) -> None:
        nonlocal depth
        if (depth := depth + change) > MAX_DEPTH:
            raise InputError(f"the XML nests deeper than the limit of {MAX_DEPTH} levels.")

    def refuse_doctype(*_: object) -> None:
        raise InputError("SBML has no DOCTYPE, and XML entities are never expanded. Remove it.")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"this is not well-formed XML: {error}.") from None


def _refuse_other_mathematics(document: Any) -> None:
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isError() or error.isFatal():
            raise InputError(f"line {error.getLine()}: not valid SBML: {error.getShortMessage()}.")
    if (model := document.getModel()) is None:
        raise InputError("this SBML document holds no model.")
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        package = plugin.getPackageName()
        if document.getLevel() > 2 and package != "l3v2extendedmath" and plugin.getRequired():
            raise InputError(f"the model needs SBML's {package} package, which is not read.")
    for what, found in (
        ("events", model.getNumEvents()),
        ("algebraic rules", any(rule.isAlgebraic() for rule in model.getListOfRules())),
        ("fast reactions", any(each.getFast() for each in model.getListOfReactions())),
    ):
        if found:
            raise InputError(f"the model has {what}. {ONLY_ODES}")


class _Network:
    """Every dictionary here is keyed by our names, and holds formulas in our syntax."""

    def __init__(self, model: Any, reserved: Collection[str]) -> None:
        self.model, self.result = model, Draft(title=model.getName())
        self.math = Translator(model)
        self.reactions = list(model.getListOfReactions())
        self.references = [
            (reaction, sign, each)
            for reaction in self.reactions
            for sign, side in (("-", "Reactants"), ("", "Products"))
            for each in getattr(reaction, f"getListOf{side}")()
        ]
        self.quantities = [
            *model.getListOfSpecies(),
            *model.getListOfParameters(),
            *model.getListOfCompartments(),
            *(each for *_, each in self.references if each.isSetId() and model.getLevel() > 2),
        ]
        ids = [each.getId() for each in (*self.quantities, *self.reactions)]
        sizes.at_most(2 * sizes.MAX_ENTRIES, len(ids), "species, parameters and reactions")
        if len(set(ids)) < len(ids):
            raise InputError(f"not valid SBML: the id {max(ids, key=ids.count)} is used twice.")
        self.ids = set(ids)
        changing = [each.getId() for each in model.getListOfSpecies()]
        changing += [each.getVariable() for each in model.getListOfRules() if each.isRate()]
        self.taken = {*reserved, *(f"{each}_star" for each in changing)}
        self.names = {each: self.new_name(each, each) for each in ids}

    def new_name(self, wanted: str, original: str) -> str:
        stem = name = re.sub(r"\A(?![A-Za-z])", "x", wanted.lstrip("_"))[:MAX_NAME_LENGTH]
        number = 1
        while name in self.taken or name in self.ids and name != original:
            number += 1
            name = f"{stem[: MAX_NAME_LENGTH - 5]}_{number}"
        self.taken.add(name)
        return name

    def name(self, sbml_id: str) -> str:
        if sbml_id not in self.names:
            raise InputError(f"not valid SBML: {sbml_id[:80]!r} is used, and never defined.")
        return self.names[sbml_id]

    def draft(self) -> Draft:
        draft, initial = self.result, {}
        for quantity in self.quantities:
            if (value := self.declared_value(quantity)) is not None:
                initial[self.name(quantity.getId())] = value
        for rule in self.model.getListOfRules():
            if (name := self.name(rule.getVariable())) in {*draft.equations, *draft.definitions}:
                raise InputError(f"not valid SBML: {name} has two rules.")
            table = draft.equations if rule.isRate() else draft.definitions
            table[name] = self.math.formula(rule, f"the rule for {name}", self.names)
        for reaction in self.reactions:
            draft.definitions[self.name(reaction.getId())] = self.rate(reaction, initial)
        self.add_species()
        assigned = {}
        for each in self.model.getListOfInitialAssignments():
            name = self.name(each.getSymbol())
            assigned[name] = self.math.formula(each, f"the start of {name}", self.names)
        self.add_constants(initial | assigned, assigned)
        for quantity in self.quantities:
            sbml_id, name = quantity.getId(), self.name(quantity.getId())
            if name in (*draft.equations, *draft.definitions, *draft.parameters):
                if quantity.getName() not in ("", sbml_id):
                    draft.meanings[name] = quantity.getName()
                if name != sbml_id:
                    draft.notes.append(f"{sbml_id} is called {name} here.")
        if self.model.getNumConstraints():
            draft.notes.append("The constraints were not read. State them in [model] within.")
        return draft

    def declared_value(self, quantity: Any) -> str | None:
        if isinstance(quantity, libsbml.Species):
            size, dissolved = self.name(quantity.getCompartment()), self.is_concentration(quantity)
            if quantity.isSetInitialAmount():
                amount = decimal(quantity.getInitialAmount())
                return quotient(amount, size) if dissolved else amount
            if quantity.isSetInitialConcentration():
                concentration = decimal(quantity.getInitialConcentration())
                return concentration if dissolved else product([concentration, size])
            return None
        for kind in ("Value", "Volume", "Stoichiometry"):
            if hasattr(quantity, f"isSet{kind}") and getattr(quantity, f"isSet{kind}")():
                return decimal(getattr(quantity, f"get{kind}")())
        return None

    def is_concentration(self, species: Any) -> bool:
        compartment = self.model.getCompartment(species.getCompartment())
        if compartment is None:
            raise InputError(f"not valid SBML: {species.getId()} is in no compartment.")
        has_size = compartment.getSpatialDimensionsAsDouble() != 0
        return has_size and not species.getHasOnlySubstanceUnits()

    def rate(self, reaction: Any, initial: dict[str, str]) -> str:
        """The kinetic law, whose local parameters hide any others with the same ids."""
        law, scope = reaction.getKineticLaw(), dict(self.names)
        for local in map(law.getParameter, range(law.getNumParameters())) if law else ():
            own = local.getId()
            laws = (each.getKineticLaw() for each in self.reactions)
            uses = sum(bool(each and each.getParameter(own)) for each in laws)
            shared = own in self.ids or uses > 1
            scope[own] = self.new_name(f"{reaction.getId()}_{own}" if shared else own, "")
            if local.isSetValue():
                initial[scope[own]] = decimal(local.getValue())
        return self.math.formula(law, f"the kinetic law of {reaction.getId()}", scope)

    def add_species(self) -> None:
        """A kinetic law is in amount per time, so a concentration changes by it over the size."""
        draft = self.result
        equations: dict[str, str] = {}
        terms: dict[str, list[str]] = {}
        for reaction, sign, reference in self.references:
            factors = [self.stoichiometry(reference), self.name(reaction.getId())]
            term = sign + product(each for each in factors if each != "1")
            terms.setdefault(self.name(reference.getSpecies()), []).append(term)
        for species in self.model.getListOfSpecies():
            name, size = self.name(species.getId()), self.name(species.getCompartment())
            held = _is_held(species)
            if name in draft.equations or name in draft.definitions:
                if name in terms and not held:
                    raise InputError(f"not valid SBML: both a rule and a reaction change {name}.")
                equations |= {name: draft.equations[name]} if name in draft.equations else {}
                continue
            rates = [] if held else terms.get(name, [])
            factor = species.getConversionFactor() or self.model.getConversionFactor()
            if rates and factor:
                rates = [product([self.name(factor), total(rates)])]
            if self.is_concentration(species):
                if size in draft.equations:  # The amount stays as the compartment grows.
                    rates = [*rates, "-" + product([name, draft.equations[size]])]
                elif self.varies(size):
                    raise InputError(f"an assignment rule varies the size of {size}.")
                rates = [quotient(total(rates), size)] if rates else []
            if rates or not held:
                equations[name] = total(rates)
        draft.equations = equations | draft.equations

    def stoichiometry(self, reference: Any) -> str:
        if reference.isSetStoichiometryMath():
            return self.math.formula(
                reference.getStoichiometryMath(), "a stoichiometry", self.names
            )
        if self.model.getLevel() > 2 and reference.isSetId():
            return self.name(reference.getId())
        if math.isnan(reference.getStoichiometry()):
            raise InputError(f"a stoichiometry of {reference.getSpecies()} is not set. Give one.")
        return decimal(reference.getStoichiometry() / (reference.getDenominator() or 1))

    def varies(self, name: str, formulas: Mapping[str, str] | None = None) -> bool:
        """Whether time or a quantity that may change is behind this name."""
        formulas = {**(formulas or {}), **self.result.definitions}
        floating = (each for each in self.model.getListOfSpecies() if not _is_held(each))
        changing = {*self.result.equations, *(self.name(each.getId()) for each in floating)}
        behind = [name]
        for each in behind:
            behind += [n for n in names_in(formulas.get(each, "")) if n not in behind]
        return bool({*behind} & (changing | self.math.built_in & {"t"}))

    def add_constants(self, initial: Mapping[str, str], assigned: Mapping[str, str]) -> None:
        """A constant that is assigned from other constants stays a formula, and so follows them."""
        draft = self.result
        for name, text in assigned.items():
            if {*names_in(text)} - {"pi"} and not self.varies(name, assigned):
                draft.definitions.setdefault(name, text)
        listed = [self.name(each.getId()) for each in self.model.getListOfParameters()]
        used = names_in(*listed, *draft.definitions.values(), *draft.equations.values())
        others = {*draft.equations, *draft.definitions, *self.math.built_in}
        draft.parameters = [name for name in used if name not in others]
        at_start = {**initial, **draft.definitions}
        values: dict[str, sp.Expr] = {"t": sp.S.Zero} if "t" in self.math.built_in else {}
        needed = [*draft.parameters, *draft.equations]
        for name in needed:
            needed += [each for each in names_in(at_start.get(name, "")) if each not in needed]
        for name in by_use({name: at_start[name] for name in needed if name in at_start}):
            if {*names_in(at_start[name])} <= {*values, *self.math.built_in}:
                with Place(f"the start of {name}").blamed():
                    values[name] = parse_formula(at_start[name], values)
        for table, names in ((draft.values, draft.parameters), (draft.start, draft.equations)):
            table |= {name: _number(name, values[name]) for name in names if name in values}


def _is_held(species: Any) -> bool:
    return bool(species.getBoundaryCondition() or species.getConstant())


def _number(name: str, value: sp.Expr) -> str:
    """The value as it was written if it is that short, else as a fraction, else to 17 digits."""
    if not value.is_real:
        raise InputError(f"the start of {name} is not a real number.")
    text = decimal(float(value))
    return str(value) if value.is_Rational and Fraction(text) != value and value.q < 10**9 else text
