"""The colour of each population, for figures and explorers alike."""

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
