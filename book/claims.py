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
# # All claims
#
# Every claim that the book checks, with our own statements among them. Each links to its card, which
# shows what was checked and the evidence. The {doc}`front page <index>` says how to read a verdict.

# %% tags=["remove-input"]
from ecoepi import show

show.catalogue()
