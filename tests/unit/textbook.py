"""Small models whose behaviour is known from the literature or by a line of algebra."""

import json

import ecoepi


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def paper(model, *claims):
    lines = [f"{key} = {toml(value)}" for key, value in model.items()]
    numbered = [{"id": f"c{number}", **claim} for number, claim in enumerate(claims)]
    return ecoepi.loads("\n".join([*lines, f"claims = {toml(numbered)}"]))


def judge(model, **claim):
    return ecoepi.check(paper(model, claim), seconds=None)["c0"]


def system(parameters, infected="", sets=None, **equations):
    table = {"parameters": parameters.split(), "infected": infected.split()}
    found = {"model": {k: v for k, v in table.items() if v}, "equations": equations}
    return found | ({"sets": {"base": sets}} if sets else {})


LOGISTIC = system("r k", x="r*x*(1 - x/k)")
GROWTH = system("r", x="r*x")
LOTKA = system("a b c d", x="x*(a - b*y)", y="y*(c*x - d)")
DAMPED = system("r k b c d", x="r*x*(1 - x/k) - b*x*y", y="y*(c*x - d)")
ROSENZWEIG = system(
    "k d", sets={"k": 2, "d": 0.5}, x="x*(1 - x/k) - x*y/(1 + x)", y="y*(x/(1 + x) - d)"
)
COMPETITION = system("a b", x="x*(1 - x - a*y)", y="y*(1 - y - b*x)")
HARVEST = system("", S="-S*I - 0.01", I="S*I - I/2")
CLOSED_SIR = system("beta gamma", "I", S="-beta*S*I", I="beta*S*I - gamma*I", R="gamma*I")
NO_BIRTHS = system("beta gamma", "I", S="-beta*S*I", I="beta*S*I - gamma*I")
SIS = system(
    "b beta gamma mu", "I", S="b - beta*S*I + gamma*I - mu*S", I="beta*S*I - (gamma + mu)*I"
)
SIR = system(
    "b beta gamma mu",
    "I",
    S="b - beta*S*I - mu*S",
    I="beta*S*I - (gamma + mu)*I",
    R="gamma*I - mu*R",
)
SEIR = system(
    "b beta sigma gamma mu",
    "E I",
    S="b - beta*S*I - mu*S",
    E="beta*S*I - (sigma + mu)*E",
    I="sigma*E - (gamma + mu)*I",
)
STAGES = system(
    "b beta1 beta2 g1 g2 mu",
    "I1 I2",
    S="b - S*(beta1*I1 + beta2*I2) - mu*S",
    I1="S*(beta1*I1 + beta2*I2) - (g1 + mu)*I1",
    I2="g1*I1 - (g2 + mu)*I2",
)
STANDARD = system(
    "b beta gamma mu",
    "I",
    S="b - beta*S*I/(S + I + R) - mu*S",
    I="beta*S*I/(S + I + R) - (gamma + mu)*I",
    R="gamma*I - mu*R",
)
# At rest with disease, S/N = 1/R0, while E and R are multiples of I: so it needs just R0 > 1.
SEIRS = system(
    "b beta sigma gamma omega alpha mu",
    "E I",
    S="b - beta*S*I/(S + E + I + R) - mu*S + omega*R",
    E="beta*S*I/(S + E + I + R) - (sigma + mu)*E",
    I="sigma*E - (gamma + mu + alpha)*I",
    R="gamma*I - (mu + omega)*R",
)
VECTOR = system("a b g m", "h v", h="a*v*(1 - h) - g*h", v="b*h*(1 - v) - m*v")
# Saturated treatment: at these values R0 = 2/3, and an endemic state is stable too.
BACKWARD = system(
    "b beta u",
    "I",
    sets={"b": 10, "beta": 1, "u": 14},
    S="b - beta*S*I - S",
    I="beta*S*I - I - u*I/(1 + 5*I)",
)
GOMPERTZ = system("r k", x="r*x*log(k/x)")
RESERVED = system("lambda field value", R="lambda*R*(1 - R/field) - value*R")
SQUARE = system("k", x="k - x^2")
ROOT_TWO, CUBE_ROOT = system("", x="2 - x^2"), system("", x="2 - x^3")
NICHOLSON = system("p a d", x="p*x*exp(-a*x) - d*x")
POWER_LAW = system("b beta g p", "I", S="b - beta*S*I^p - S", I="beta*S*I^p - g*I")
DEATHS = system("b beta g", "I", S="b - beta*S*I - S", I="beta*S*I - (g + 1)*I", D="g*I")
HOSTS = system("a b g L", S="g*h - a*S*v", h="a*S*v - g*h", U="L - b*U*h - U", v="b*U*h - v")
# With a = 0 the field is 0/0 at the origin, and (1/2, 1/2) is the only interior state.
RATIO = system("a", sets={"a": 0}, x="x*(1 - x) - x*y/(a + x + y)", y="x*y/(a + x + y) - y/2")
DOUBLE = system("a", sets={"a": 1}, x="x*(x - a)^2", y="y*(y - a)^2")
