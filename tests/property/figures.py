"""Print the figures of the guide's page "Why trust it". The status is 1 if any shows a fault."""

import re
import subprocess
import sys
from pathlib import Path

from changed_claims import corrections, planted_errors, rewritings
from cold_runs import cold_runs
from planted_equilibria import planted_counts

TESTS = Path(__file__).resolve().parents[1]


def planted_equilibria():
    counts = planted_counts()
    mistakes = ("lost", "invented", "wrong stability", "not complete")
    return counts, [mistake for mistake in mistakes if counts[mistake]]


def passes(file, words):
    """How many of a file's tests with these words in their names pass, and those that do not."""
    command = [sys.executable, "-m", "pytest", "-q", TESTS / file, "-k", words]
    done = subprocess.run(command, capture_output=True, text=True)
    counts = {word: int(n) for n, word in re.findall(r"(\d+) (passed|failed|skipped)", done.stdout)}
    return counts, [done.stdout] if done.returncode else []


MEASURES = {
    "Planted errors": planted_errors,
    "Equal rewritings": rewritings,
    "Corrections": corrections,
    "Two cold runs": cold_runs,
    "Planted equilibria": planted_equilibria,
    "libRoadRunner, trajectories": lambda: passes("unit/test_sbml.py", "follows_our"),
    "libRoadRunner, equilibria": lambda: passes("unit/test_sbml.py", "rests_at_our"),
    "Interrupted builds": lambda: passes("book/test_building.py", "interrupted"),
}


def main():
    faults = 0
    for name, measure in MEASURES.items():
        counts, wrong = measure()
        figures = ", ".join(f"{what} {count}" for what, count in counts.items())
        print(f"{name}: {figures}; faults {len(wrong)}", *wrong, sep="\n    ", flush=True)
        faults += len(wrong)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
