"""Compare fills in model by model, and gives its verdict only with every chance."""

from dataclasses import dataclass, field, replace

from ruin_core.decisions.calculator import Sampling
from ruin_core.results import PENDING, caught, is_pending
from ruinboard.content.claims import stamps
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace
from tests.site.driving import answer, open_page

MODELS = Workspace(POLISH_INSURER).models()


@dataclass
class FirstFew:
    """A calculator that has done only so many slow tasks, in the order in which they were asked for."""

    count: int
    sampling: Sampling = field(default_factory=Sampling)
    asked: dict = field(default_factory=dict)

    def now(self, function, *args):
        return caught(function, *args)

    def later(self, label, function, *args):
        place = self.asked.setdefault(args, len(self.asked))
        return caught(function, *args) if place < self.count else PENDING


def after(count):
    return Workspace(POLISH_INSURER).comparison(FirstFew(count)).finding()


def test_the_verdict_waits_for_every_chance_but_for_no_capital():
    none, some, chances, everything = (after(count) for count in (0, len(MODELS) - 1, len(MODELS), 2 * len(MODELS)))
    assert "classical model puts the chance of ruin at 0.351%" in none.answer.sentence
    assert f"({len(MODELS) - 1} of {len(MODELS)} so far)" in some.answer.sentence
    assert all(found.answer.is_pending and not found.answer.verdict for found in (none, some))
    assert chances.answer == everything.answer
    assert chances.answer.verdict
    assert [not is_pending(chart) for chart in (*none.charts, *chances.charts)] == [False, False, True, False]
    assert {figure.value for figure in chances.figures} == {"…"}
    assert "…" not in {figure.value for figure in everything.figures}


def test_models_that_all_agree_are_no_all_clear_while_the_claims_file_leaves_a_doubt():
    rich = replace(POLISH_INSURER, capital=2e7)
    facts = {"file": "a.csv", "column": "Paid", "period": "", "claims": 50, "largest": 22_000, "law": "a law"}
    book = Book(**facts, cost_error=0.01, stamp=stamps.of_claims(4 * 365, rich.model.claim_size), assumed_end=30_000)
    app = open_page("compare", rich, source=Source(books=(book,)))
    assert "But the figures assume that no claim can exceed 30,000 PLZ" in answer(app)
