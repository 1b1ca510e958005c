from planted_equilibria import planted_counts


def test_none_lost_none_invented_and_stability_agrees():
    counts = planted_counts()
    assert [counts[key] for key in ("lost", "invented", "wrong stability", "not complete")] == [
        0
    ] * 4
    assert min(counts[key] for key in ("stable", "unstable", "non-hyperbolic")) >= 10
