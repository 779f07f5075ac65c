import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruin_core import Classical, Estimate, Gamma
from ruin_core.precision import round_up
from ruinboard import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.003506, "0.351%, about 1 in 285"),
        (0.02, "2.00%, about 1 in 50"),
        (1.3e-5, "0.00130%, about 1 in 76,900"),
        (2.5e-9, "1 in 400 million"),
        (1e-200, "below 1 in 1 trillion"),
        (0.909, "90.9%"),
        (0.99996, "over 99.9%"),
        (1, "100%"),
    ],
)
def test_chance(value, text):
    assert wording.chance(value) == text


@given(st.floats(0, 1, exclude_max=True))
def test_a_probability_has_no_exponent_and_is_never_rounded_to_none_or_all(value):
    text = wording.probability(value)
    assert not re.search(r"\de", text)
    assert not re.fullmatch(r"(0|100)(\.0*)?%", text)


@pytest.mark.parametrize(
    ("value", "text"),
    [(468_231, "468,000 PLZ"), (999_700, "1 million PLZ"), (-2.336e9, "−2.34 billion PLZ"), (1.23e-5, "0.0000123 PLZ")],
)
def test_money(value, text):
    assert wording.money(value, "PLZ") == text


def test_an_amount_that_must_be_enough_is_rounded_up():
    assert [round_up(value) for value in (468_001, 468_000, 0.1 + 0.2, -0.1239)] == [
        469_000,
        468_000,
        0.3,
        -0.123,
    ]


@pytest.mark.parametrize(
    ("time", "year", "text"),
    [
        (0.894, 365, "21.5 hours"),
        (74.1, 365, "74.1 days"),
        (1, 12, "1 month"),
        (3.456, 1, "3.46 years"),
        (6, 12, "6 months"),
    ],
)
def test_duration(time, year, text):
    assert wording.duration(time, year) == text


def simulated(value, half_width):
    low = np.maximum(value - half_width, 0)
    return Estimate(value, half_width / 1.96, low, value + half_width, value, "", "simulation", 1000)


def computed(value):
    return Estimate(value, 0 * value, value, value, value, "")


def test_no_ruin_seen_is_not_zero():
    assert wording.estimate(simulated(0.0, 0.00383)) == "below 0.383%"


def test_no_survivor_seen_is_not_certain_ruin():
    assert wording.estimate(simulated(1.0, 0.02)) == "over 98.0%"


def test_an_interval_across_the_limit_is_too_close_to_call():
    assert "too close" in wording.verdict(simulated(0.0049, 0.0005), 0.005)


def test_agreement_allows_for_many_points_but_notices_a_bias():
    truth, rng = np.full(40, 0.2), np.random.default_rng(0)
    runs = [truth + rng.normal(0, 0.01 / 1.96, 40) for _ in range(200)]
    assert sum(not wording.agreement(computed(truth), simulated(run, 0.01)).agrees for run in runs) <= 2
    assert not wording.agreement(computed(truth), simulated(runs[0] + 0.02, 0.01)).agrees


def test_a_printed_formula_with_complex_roots_gives_the_ruin_probability():
    model = Classical(premium_rate=1.3, claim_rate=1, claim_size=Gamma(4, 4))
    formula = model.closed_form()
    latex = wording.closed_form(formula.weights, formula.rates)
    code = latex.partition("=")[2].replace(r"\allowbreak", "")
    code = re.sub(r"e\^\{(.*?)\}", r"exp(\1)", code).replace(r"\,", "*").replace(r"\cos", "*cos")
    assert "cos" in code
    for u in (0.0, 0.3, 2.0):
        value = eval(code.strip(), {"exp": np.exp, "cos": np.cos, "u": u})
        assert value == pytest.approx(model.ruin_probability(u).value, rel=1e-5)


def test_markup_is_escaped():
    assert wording.markdown("![x](y) <b> $a$") == r"!\[x\](y) \<b\> \$a\$"
    assert wording.markdown("1. a\n\n# b") == r"1\. a \# b"
    assert wording.cell("=1+1") == "'=1+1"
    assert wording.file_stem("../Żółć S.A.") == "żółć-s-a"
