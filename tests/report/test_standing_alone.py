"""What a director must find in the pack, with nobody there to explain it."""

import datetime
import math
from dataclasses import replace

import pytest

from ruin_core.decisions.stress import Stress
from ruin_core.models import MODELS
from ruinboard import report, wording
from ruinboard.content.claims import stamps
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.report import board, pdf
from ruinboard.report.document import Document, Section
from tests.report.reading import SAMPLING, SMALL, book, calculator, holding, pages, printed, records

SAFER = replace(SMALL, capital=10)
LEDGER = Book(
    file="fires.csv",
    column="Paid",
    period="2020 to 2024",
    claims=50,
    largest=6,
    law="an exponential law",
    cost_error=0.3,
    stamp=stamps.of_claims(10, SMALL.model.claim_size),
    warnings=("Three rows had no amount.",),
)
MEETING = replace(
    holding(SAFER, stresses=(Stress("", claim_size=1.23),), quote=0.41, cost_of_capital=0.07),
    pinned=SMALL,
    source=Source(books=(LEDGER,)),
)


def test_page_one_has_the_date_the_verdict_what_is_counted_the_models_and_the_advice():
    first, today = printed(holding(POLISH_INSURER))[0], datetime.date.today()
    assert f"{today.day} {today:%B %Y}" in first
    assert "That is inside your 0.5% limit." in first
    assert "Only the luck of claims is counted." in first
    assert "Dividends, costs, tax and growth are left out." in first
    assert "No claims file is on record" in first
    assert "depending on the model" in first
    assert "Each by itself" in first
    assert "Capital needed under the most demanding one, “Good and bad times”: 2.15 million PLZ." in first


def test_nothing_is_green_while_the_claims_file_leaves_a_doubt():
    def statuses(source):
        rich = holding(replace(SMALL, capital=500), stresses=(Stress("", claim_size=1.01),), source=source)
        answers = (section.finding.answer for section in board.document([rich], calculator()).subjects[0].sections)
        return [answer.status for answer in answers if answer]

    assert statuses(None).count("inside") >= 3
    assert "inside" not in statuses(Source(books=(replace(LEDGER, assumed_end=60),)))


def test_a_verdict_is_not_green_while_other_models_breach_the_limit():
    workspace = holding(replace(SMALL, capital=16))
    chances = [workspace.scenario(name).theory("ruin_probability").value for name in MODELS]
    above = sum(chance > SMALL.target for chance in chances)
    assert chances[0] < SMALL.target < max(chances)
    answer = board.document([workspace], calculator()).subjects[0].sections[1].finding.answer
    assert answer.status == "unsure"
    assert f"But {above} of the {len(MODELS)} models" in answer.verdict


def test_the_range_uses_the_visitors_own_assumptions():
    workspace = holding(SMALL)
    workspace = workspace.with_model(replace(workspace.model("interest"), interest=0.5))
    chance = workspace.scenario("interest").theory("ruin_probability").value
    found = {row["Model"]: row["Chance of ruin"] for row in records(book(workspace)["Models"])}
    assert found["Interest on capital"] == pytest.approx(chance)
    assert any("You set the other assumptions of Interest" in row[2] for row in book(workspace)["As printed"].values)


def test_with_a_pin_the_pack_is_about_the_proposal_and_says_each_thing_once():
    first, against, stresses, source, outlook, levers, method = printed(MEETING)
    before, after = (wording.probability(math.exp(-capital / 3) / 1.5) for capital in (8, 10))
    assert f"The proposal adds 2 EUR of capital. The chance of ruin goes from {before} to {after}." in first
    assert "With 10 EUR of capital" in first
    assert "See the warning under “Where the claims come from”." in first
    assert f"Chance of ruin, ever {before} {after}" in against
    assert "Cost of capital at 7%" in against
    assert "Claim size +23%" in stresses
    assert "Warning: Three rows had no amount." in source
    assert f"You: {after}" in outlook
    assert "margin of 41%" in levers
    assert "Capital 10 EUR" in method
    held = [row["Value"] for row in records(book(MEETING)["Figures"]) if row["Quantity"] == "capital"]
    assert held == [8, 10]


def test_the_pack_follows_a_limit_on_the_horizon():
    scenario = replace(SMALL, limit_applies="horizon", horizon=0.25, target=0.05)
    chance = scenario.theory("ruin_by_horizon").value
    workbook = book(holding(scenario, stresses=()))
    verdict = records(workbook["Answers"])[0]["Answer"]
    assert f"the chance of ruin within 3 months is {wording.probability(chance)}" in verdict
    assert "inside your 5% limit" in verdict
    assert records(workbook["Models"])[0]["Chance of ruin"] == pytest.approx(chance)


@pytest.mark.parametrize(("summary", "count"), [(True, 1), (False, 2)])
def test_a_summary_fits_one_sheet_however_much_it_has_to_say(summary, count):
    table = Table(("Way",), [(f"Way {number}.",) for number in range(90)])
    document = Document("Pack", SAMPLING, [], [Section(Finding(tables=[table]), title="Long", summary=summary)])
    text = pages(pdf.write(document, calculator()))
    assert len(text) == count
    assert "Way 89." in text[-1]


class Cancelled(Exception):
    pass


@pytest.mark.parametrize(
    "make",
    [
        lambda calculator: report.board_pack([holding(SMALL)], "xlsx", calculator),
        lambda calculator: report.seven_answers(
            replace(SMALL, model=SMALL.model.with_loading(-0.1)), "xlsx", calculator, ()
        ),
    ],
    ids=["board pack", "seven answers"],
)
def test_a_pack_reports_its_progress_stops_when_told_and_goes_on_from_there(make):
    def cancel(done, doing):
        if done > 0.5:
            raise Cancelled

    stopped, heard = report.PackCalculator(SAMPLING, cancel), []
    with pytest.raises(Cancelled):
        make(stopped)
    kept = dict(stopped.results)
    assert (
        make(report.PackCalculator(SAMPLING, lambda done, _: heard.append(done), stopped.results)).content[:2] == b"PK"
    )
    assert 0 < len(kept) < len(stopped.results)
    assert all(stopped.results[key] is result for key, result in kept.items())
    assert heard == pytest.approx(sorted(heard))
    assert heard[0] == 0
    assert 0.95 < heard[-1] <= 1
