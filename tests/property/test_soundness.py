"""No verdict on a random model contradicts its oracle. The benchmark has the long form."""

from dataclasses import replace
from random import Random

import known_families
import phase_lines
import pytest
from questions import Question
from soundness import SOURCES, Survey, as_file, drawn, objection, paper, verdict_on

import ecoepi
from ecoepi.formats.claim_tables import KINDS
from ecoepi.kernel.statements import NONNEGATIVE
from ecoepi.kernel.theorems import linearisation
from ecoepi.verdicts.result import Result

MODELS, CLAIMS_EACH = 15, 4
PAIRED = ("positive", "bounded")


@pytest.fixture(scope="module")
def judge():
    """Two tests ask some of the same questions."""
    known = {}

    def once(question):
        if (text := as_file(question)) not in known:
            known[text] = verdict_on(question)
        return known[text]

    return once


def test_no_verdict_is_wrong(judge):
    survey = Survey(judge)
    for seed in range(MODELS):
        survey.ask(drawn(seed, CLAIMS_EACH))
    assert survey.faults == [], "\n\n".join(survey.faults)
    assert survey.decided >= 0.45 * MODELS * CLAIMS_EACH
    # An oracle that could never tell would object to nothing.
    assert survey.confirmed >= 0.85 * survey.decided


def test_no_forgery_gives_a_wrong_verdict(judge):
    survey = Survey(judge)
    for seed in (0, 2, 5):
        survey.ask(drawn(seed, 6), forge=True)
    assert survey.faults == [], "\n\n".join(survey.faults)
    assert survey.forgeries >= 60


@pytest.fixture(scope="module")
def questions():
    seeds = [*range(40), *range(41, 200, len(SOURCES))]
    return [question for seed in seeds for question in drawn(seed)]


def test_every_kind_that_the_machine_judges_is_asked(questions):
    asked = {question.claim["kind"] for question in questions}
    assert asked == set(KINDS) - {"all", "argument", "unreadable"}


def test_claims_taken_together_hold_or_fail_with_their_parts():
    seen = set()
    for seed in range(20):
        model = [q for q in phase_lines.questions(Random(seed)) if q.claim["kind"] in PAIRED]
        if len(model) < len(PAIRED):
            continue
        both = {"kind": "all", "steps": ["c0", "c1"]}
        read = paper(model[0].model, *(question.claim for question in model), both)
        *parts, whole = ecoepi.check(read, seconds=None).values()
        assert [objection(*pair)[0] for pair in zip(model, parts, strict=True)] == ["", ""]
        verdicts = {part.verdict for part in parts}
        assert (whole.verdict == "holds") == (verdicts == {"holds"})
        assert (whole.verdict == "fails") == ("fails" in verdicts)
        seen.add(whole.verdict)
    assert seen >= {"holds", "fails"}


@pytest.mark.parametrize("verdict", ["holds", "fails", "vacuous"])
def test_a_checker_with_one_answer_is_caught_on_every_kind(questions, verdict):
    def judge(question):
        values = {name: str(number) for name, number in question.draws[0].items()}
        return Result("c0", verdict, "numerical", "", values if verdict == "fails" else None)

    for kind in {question.claim["kind"] for question in questions}:
        own = (question for question in questions if question.claim["kind"] == kind)
        assert any(Survey(judge).ask([question]).faults for question in own), kind


def test_a_false_theorem_in_the_kernel_is_caught(monkeypatch):
    """Routh and Hurwitz's inequalities are strict."""
    monkeypatch.setattr(linearisation, "POSITIVE", NONNEGATIVE)
    models = (phase_lines.questions(Random(seed)) for seed in range(40))
    local = ([q for q in model if q.claim["kind"] in ("stable", "unstable")] for model in models)
    assert any("holds, but it is False" in "".join(Survey().ask(two).faults) for two in local)


def test_a_pass_that_misses_the_threshold_by_a_thousandth_is_caught():
    question = known_families.questions(Random(0), known_families.centre)[0]
    claims = [{**question.claim, "when": [f"e > {edge}"]} for edge in ("0", "-1/1000")]
    passes = Survey(lambda _: Result("c0", "holds", "exact"))
    assert passes.ask([replace(question, claim=claims[0])]).faults == []
    assert len(passes.ask([replace(question, claim=claims[1])]).faults) == 1


def test_opposite_passes_a_crash_and_a_false_script_are_caught_with_no_oracle():
    model = {"model": {"parameters": ["a"]}, "equations": {"x": "a - x"}}
    pair = [Question(model, {"kind": kind}, lambda _: None, []) for kind in ("cycle", "no-cycle")]
    for result in [
        Result("c0", "holds", "exact"),
        Result("c0", "undecided", None, "The check met a fault in ecoepi: KeyError"),
        Result("c0", "fails", "exact", "", {"a": "1"}, "assert 1 > 2"),
    ]:
        assert Survey(lambda _, result=result: result).ask(pair).faults
