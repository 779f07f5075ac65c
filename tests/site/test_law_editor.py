"""Editing a law changes what was asked, and keeps the rest of it."""

from dataclasses import replace

import pytest

from ruin_core import (
    Burr,
    Empirical,
    ExcessOfLoss,
    Gamma,
    InvalidInput,
    Layer,
    Lognormal,
    Mixture,
    PhaseType,
    Scenario,
    SinglePareto,
    Spliced,
)
from ruinboard.content import reshaping
from ruinboard.content.models import rows
from tests.core.samples import classical
from tests.site.driving import checked, open_page, workspace

TAIL = Spliced(Empirical((1, 2, 3), (3, 2, 1)), 3, 0.1, 1.2, 2)
NESTED = Layer(Mixture((0.75, 0.25), (TAIL, Gamma(2, 1))), 0.5, 40)


def editor(law, **more):
    scenario = Scenario(classical(law, 0.3), 10, horizon=5, **more)
    return open_page("classical", scenario, {"fold_claims": True, "fold_treaty": True})


def typed(app, key, text):
    checked(app.text_input(key=key).set_value(text).run())
    return workspace(app).insurer.claim_size


def test_a_nested_law_is_kept_whole_and_edited_at_any_depth():
    app = editor(NESTED)
    assert workspace(app).insurer.claim_size == NESTED
    table = replace(TAIL, body=Empirical((1, 2.5), (4, 1)))
    edited = replace(NESTED, law=replace(NESTED.law, laws=(table, Gamma(2, 1))))
    assert typed(app, "size_0_body_table", "4: 1; 1: 2.5") == edited
    assert typed(app, "size_limit", "") == edited
    assert "Give it a limit" in app.error[0].value
    larger = typed(app, "size_mean_typed", "8")
    assert (larger.mean, larger.deductible, larger.limit, larger.law.weights) == (
        pytest.approx(8),
        0.5,
        40,
        (0.75, 0.25),
    )


def test_a_spread_policy_terms_and_a_treatys_limit_can_be_typed():
    app = editor(Gamma(1, 0.5), reinsurance=ExcessOfLoss(5, 0.3))
    assert typed(app, "size_spread", "1") == Gamma(4, 2)
    assert typed(app, "size_deductible", "0.5") == Layer(Gamma(4, 2), 0.5)
    typed(app, "treaty_limit", "7")
    assert workspace(app).base.reinsurance == ExcessOfLoss(5, 0.3, 7)


def test_another_kind_of_law_keeps_the_average_and_the_policy_terms():
    law = reshaping.of_kind(Burr(2, 2, 1), NESTED)
    assert (type(law.law), law.deductible, law.limit, law.mean) == (Burr, 0.5, 40, pytest.approx(NESTED.mean))
    with pytest.raises(InvalidInput, match="under this deductible and limit"):
        reshaping.at_average(Layer(Lognormal(0, 1), limit=2), 3)


def test_parts_and_phases_come_and_go():
    halved = reshaping.with_part_halved(1, NESTED.law)
    assert halved.weights == (0.75, 0.125, 0.125)
    assert reshaping.without_part(0, halved) == Mixture((0.5, 0.5), (Gamma(2, 1),) * 2)
    longer = reshaping.with_start((0.5, 0.5), PhaseType((1,), ((-2,),)))
    assert reshaping.with_row(0, (-2, 1), longer).rates == ((-2, 1), (0, -2))


def test_the_assumptions_name_every_figure_of_a_law():
    assert rows.sizes(Layer(SinglePareto(1, 2), 3, 40), "EUR").endswith("(shape 1; minimum 2; deductible 3; limit 40)")
    assert "(1; 2; 3, with weights 3 / 2 / 1)" in rows.sizes(NESTED, "EUR")
    assert rows.sizes(PhaseType((1, 0), ((-2, 1), (0, -1))), "").endswith("(start 1 / 0; rates [−2 / 1], [0 / −1])")
