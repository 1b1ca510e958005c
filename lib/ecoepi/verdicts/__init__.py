"""Claims to verdicts: a proof, an exact counterexample, or `undecided`."""
