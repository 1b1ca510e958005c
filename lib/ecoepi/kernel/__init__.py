"""The only source of exact verdicts. It checks certificates, and never searches or rounds.

Read it in this order:

    statements     sign conditions, joined by "and" and "or"
    calculus       where a formula is defined, continuous or smooth
    scope          values that meet conditions, and what must be shown of them
    rewriting      formulas that SymPy may have changed, and that we do not judge
    meanings       what a claim ranges over
    integration    balls that hold a solution, for the theorems on cycles
    centres        the field near a point with an eigenvalue on the imaginary axis
    theorems/      each theorem, as the list of its hypotheses
    certificates   from a claim and a certificate to obligations, and to yes or no
    signs/         the arithmetic, and the rules by which an obligation is proved
"""
