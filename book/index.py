# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Predators, prey and proof
#
# Eco-epidemiology asks what a disease does to predators and their prey. This book takes published
# models of that kind and derives each of their claims again: the equilibria, the thresholds, the
# stability theorems and the simulations. It shows what holds and why. Where a claim fails it gives a
# counterexample that you can run, and, if a conclusion depends on it, a corrected statement.
#
# The transcriptions and the written proofs were written by a language model, from text copies of the
# papers without their figures. They have not been peer reviewed. But you need not take our word for
# anything: each verdict shows exactly what was checked.
#
# ## What survives
#
# Every verdict below is computed from the paper's equations when the book is built. Each result
# links to its evidence, and each paper to its chapter.

# %% tags=["remove-input"]
from ecoepi import show

show.scoreboard()

# %% [markdown]
# The *main results* are what a paper sets out to show. *Proof steps* are the links of its arguments:
# a theorem can be true although a step fails. *Details* are the remaining formulas and numbers, where
# a failure is often a misprint that changes nothing. One page lists {doc}`every claim <claims>`.
#
# ## How to read a verdict
#
# Each claim has a card. It paraphrases the paper, gives the formal statement that was checked, and
# says which reading we took where there was a choice. We take the most charitable one.

# %% tags=["remove-input"]
show.legend()

# %% [markdown]
# The card also names its evidence.
#
# Exact
# : A symbolic proof, a counterexample in exact numbers, or a certified enclosure. Each exact failure
#   comes with a short script that confirms it with SymPy alone, without our library.
#
# Written proof
# : A proof that is written out in the chapter. The machine checks its algebraic steps, but not the
#   reasoning that joins them.
#
# Numerical
# : A computation in floating point, at stated parameters. It is evidence, not proof.
#
# Our corrections face the same checks. They are marked as ours and never counted with a paper's
# claims. Damage to our copy is never charged to the authors, and a verdict is about a statement,
# never about a person.
