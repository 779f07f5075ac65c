"""The record of where the claims came from, and what is said of it after later edits."""

import json
import math
import tomllib
from dataclasses import replace

import pytest
import tomli_w

from ruin_core import Classical, Company, ExcessOfLoss, InvalidInput, Line, Lognormal, Pareto, Scenario
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruinboard.content.claims import provenance, stamps
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.figures import Answer
from ruinboard.workspace import Workspace

LAW = Lognormal(7, 1)
OURS = Scenario(Classical(premium_rate=2.2 * LAW.mean, claim_rate=2, claim_size=LAW), 50_000, currency="EUR")
BOOK = Book(
    file="ours.csv",
    column="Paid",
    period="2020 to 2021",
    claims=1460,
    largest=30_000,
    law="the lognormal law",
    cost_error=0.0841,
    stamp=stamps.of_all_claims(OURS),
    warnings=("Few large claims.",),
)
SOURCE = Source(
    books=(BOOK,),
    whole=BOOK.stamp,
    capitals=(("Lognormal", 150_000), ("As they were", 120_000), ("Fitted tail", 400_000)),
    interval=(90_000, math.inf),
    terms=stamps.of_terms(OURS),
)


def said(scenario):
    found = provenance.finding(SOURCE, scenario)
    return f"{provenance.note(SOURCE, scenario)} {found.answer} {found.tables} {found.notes}"


def test_it_survives_json_and_toml():
    table = SOURCE.to_dict()
    assert Source.from_dict(json.loads(json.dumps(table, allow_nan=False))) == SOURCE
    assert hash(Source.from_dict(tomllib.loads(tomli_w.dumps(table)))) == hash(SOURCE)


@pytest.mark.parametrize(
    "change",
    [
        {"books": []},
        {"books": [3]},
        {"books": [{"file": "x"}]},
        {"other": 1},
        {"terms": 3},
        {"interval": [2, 1]},
        {"interval": [[], {}]},
        {"capitals": [["a", math.nan]]},
        {"capitals": ["ab"]},
        {"books": [SOURCE.to_dict()["books"][0] | {"warnings": ["x" * 701]}]},
        {"books": [SOURCE.to_dict()["books"][0] | {"claims": 1.5}]},
    ],
)
def test_a_damaged_record_is_refused(change):
    with pytest.raises(InvalidInput):
        Source.from_dict(SOURCE.to_dict() | change)


def test_the_note_gives_the_file_and_both_kinds_of_doubt():
    assert provenance.note(SOURCE, replace(OURS, capital=1, name="Other", horizon=30)) == (
        "The claims come from “ours.csv” (1,460 claims, 2020 to 2021). Sizes follow the lognormal law. Depending on "
        "the tail, the capital needed is 120,000 to 400,000 EUR. With this tail, the 95% interval of the capital "
        "needed is 90,000 EUR or more, with no upper end. See the warning under “Where the claims come from”."
    )


@pytest.mark.parametrize(
    "change",
    [
        {"model": OURS.model.with_loading(0.2)},
        {"target": 0.01},
        {"limit_applies": "horizon"},
        {"reinsurance": ExcessOfLoss(5_000, 0.2)},
        {"model": Workspace(OURS).model("interest")},
    ],
)
def test_capitals_are_not_quoted_for_other_terms(change):
    text = said(replace(OURS, **change))
    assert "come from “ours.csv”" in text
    assert "unsure by 8.4% either way" in text
    assert "400,000" not in text
    assert "90,000" not in text


@pytest.mark.parametrize(
    "change", [{"claim_rate": 2.001}, {"claim_size": LAW.scaled(1.001)}, {"claim_size": Pareto(3, 2 * LAW.mean)}]
)
def test_edited_claims_have_no_source(change):
    text = said(replace(OURS, model=replace(OURS.model, **change)))
    assert "come from" not in text
    assert "400,000" not in text


def test_the_claims_are_followed_into_a_company_and_among_other_lines():
    scenario = Workspace(OURS).company_scenario()
    assert provenance.note(SOURCE, scenario).startswith("The claims come from “ours.csv”")
    lines = (*scenario.model.lines, Line(name="Motor", premium=9, claim_rate=1, claim_size=LAW))
    text = provenance.note(SOURCE, replace(scenario, model=Company(lines=lines)))
    assert text.startswith("The claims of “All business” come from")
    assert "The other lines' do not." in text


@pytest.mark.parametrize(
    ("source", "change", "expected"),
    [
        (SOURCE, {"capital": 200_000}, " But the capital falls short under 1 of the 3 tails tried."),
        (SOURCE, {"capital": 450_000}, " But the file is too short to show that the capital is enough."),
        (replace(SOURCE, interval=(9e4, 3e5)), {"capital": 450_000}, ""),
        (SOURCE, {"target": 0.01}, " But when the file was adopted, another tail needed much more."),
        (replace(SOURCE, capitals=SOURCE.capitals[:2]), {"target": 0.01}, ""),
        (None, {}, ""),
        (
            SOURCE,
            {"model": OURS.model.with_loading(0.05)},
            " But the file is too short to show that the premium covers the claims.",
        ),
        (
            Source(books=(replace(BOOK, assumed_end=9e4),)),
            {},
            " But the figures assume that no claim can exceed 90,000 EUR.",
        ),
        (
            SOURCE,
            {"name": "Polish insurer", "capital": 5e5},
            " But the capital is still that of the example “Polish insurer”.",
        ),
    ],
)
def test_a_good_verdict_that_the_file_cannot_bear_out_is_not_green(source, change, expected):
    answer = provenance.qualified(Answer("Ruin is rare.", "Inside.", "inside"), source, replace(OURS, **change))
    assert (answer.verdict, answer.status) == (f"Inside.{expected}", "unsure" if expected else "inside")


def test_no_room_is_offered_that_another_tail_would_take():
    rich = replace(OURS, capital=390_000)
    plain, doubted = (Workspace(rich, source=x).advice(AtOnce(Sampling()), with_cover=False) for x in (None, SOURCE))
    assert plain.advice.remedies[0].capital < 0
    assert [(way.capital, way.premium, way.cost) for way in doubted.advice.remedies] == [(0, 0, None)]
    assert doubted.doubt in doubted.answer.sentence
