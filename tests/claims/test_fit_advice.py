"""The advice on ledgers that once misled it, on samples from known laws, and through the command line."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.advice import LAWS, MOST_MARGIN, MOST_PASSED, trial
from ruin_core import Classical, Scenario, required_capital
from ruin_core.claims import bootstrap, fit_laws, read_claims
from ruin_core.claims.advice import capital_for
from ruinboard.cli import main
from ruinboard.content.claims import by_line, cautions, study

LEDGERS = Path(__file__).parent / "ledgers"
EXPECTED = json.loads((LEDGERS / "expected.json").read_text(encoding="utf-8"))
GROWTH, CAPPED, LARGE = "growth_and_inflation.csv", "capped_at_limit.csv", "threshold_pareto_tail.csv"


def fit(name, *flags):
    return CliRunner().invoke(main, ["fit", str(LEDGERS / name), *map(str, flags)], catch_exceptions=False)


def record(name, *flags):
    return json.loads(fit(name, "--json", *flags).stdout)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("advised")])
def test_the_scenario_keeps_the_average_and_asks_for_enough_and_says_if_that_is_absurd(name, tmp_path):
    found, expected = record(name, "--output", tmp_path / "ours.toml"), EXPECTED[name]
    scenario = Scenario.load(tmp_path / "ours.toml")
    assert scenario.model.claim_size.mean == pytest.approx(expected["total"] / expected["claims"])
    assert scenario.model.claim_size == fit_laws(read_claims(LEDGERS / name).amounts).advised
    assert scenario.theory("ruin_probability").value <= 0.005
    times = scenario.capital / expected["capital_empirical"]
    assert times > 20 if cautions.NEEDS_LARGEST in found["warnings"] else 1 <= times <= 2
    assert found["tails"][0]["required_capital"] == pytest.approx(expected["capital_empirical"], rel=0.005)
    assert (found["capital"], found["claim_rate"]) == pytest.approx((scenario.capital, scenario.model.claim_rate))


def test_a_listing_of_large_losses_shows_its_pareto_tail_beside_the_claims_as_they_were():
    found, expected = record(LARGE), EXPECTED[LARGE]
    assert found["threshold"] == expected["threshold"]
    pareto = {"law": "single_pareto", "shape": pytest.approx(expected["pareto_alpha"], abs=0.01), "minimum": 1000}
    assert found["adjusted_fits"][0]["claim_size"] == pareto
    capitals = {tail["law"]: tail["required_capital"] for tail in found["tails"] if not tail["largest"]}
    assert capitals["empirical"] == pytest.approx(expected["capital_empirical"], rel=0.005)
    # The sample's average is 3.4% below the law's.
    assert capitals["single_pareto"] == pytest.approx(expected["capital_true_law_at_10pct"], rel=0.07)
    assert record(LARGE, "--threshold", "none")["threshold"] is None


def test_claims_at_a_limit_are_censored_and_the_law_is_capped():
    found = record(CAPPED)
    assert (found["at_limit"], found["advised"]["limit"]) == (EXPECTED[CAPPED]["at_limit"], 15_000)
    assert any("21 claims of 80 stopped at a limit of 15,000" in warning for warning in found["warnings"])
    assert record(CAPPED, "--limit", "none")["at_limit"] == 0


def test_growth_and_inflation_are_shown_and_can_be_allowed_for(tmp_path):
    expected, text = EXPECTED[GROWTH], fit(GROWTH).stdout
    assert "Warning: The number of claims grows by 50% a year" in text
    assert "Warning: The typical claim grows by 20% a year" in text
    assert "bursts" not in text
    found = record(GROWTH, "--inflation", "trend", "--volume", "recent", "--output", tmp_path / "ours.toml")
    last = found["years"][-1]
    assert (last["claims"], round(last["average"], 2)) == (expected["claims_last_year"], expected["average_last_year"])
    model = Scenario.load(tmp_path / "ours.toml").model
    indexed = sum(year["claims"] * year["average"] * 1.197 ** (2024 - year["year"]) for year in found["years"])
    assert (365 * model.claim_rate, model.claim_size.mean, model.loading) == pytest.approx((40, indexed / 105, 0.1))
    assert not any("Consider" in warning for warning in found["warnings"])


def test_a_chosen_tail_reaches_the_scenario_with_its_own_capital(tmp_path):
    fit(LARGE, "--json", "--tail-from", 2_000, "--largest", 1e6, "--output", tmp_path / "ours.toml")
    scenario = Scenario.load(tmp_path / "ours.toml")
    law = scenario.model.claim_size
    assert (law.law.threshold, law.limit, scenario.model.loading) == (2_000, 1e6, pytest.approx(0.1))
    assert 0.004 < scenario.theory("ruin_probability").value <= 0.005


def test_a_law_taken_as_fitted_comes_with_its_warning():
    found = record("advised_law_certain_ruin.csv", "--law", "lognormal")
    assert found["chosen"] == found["fits"][0]["claim_size"]
    assert any("ruin is certain" in warning for warning in found["warnings"])


def test_a_tail_with_no_average_is_put_into_words(tmp_path):
    sizes = 100 * ((np.arange(0.5, 400) / 400) ** -1.4 - 1)
    (file := tmp_path / "claims.csv").write_text("amount\n" + "\n".join(f"{size:.2f}" for size in sizes))
    found = study.Study.of("claims", read_claims(file), 0.005)
    assert cautions.NEEDS_LARGEST in cautions.warnings(found, study.usual_terms(found, 0.005))
    refused = fit(file, "--tail", "spliced")
    assert (refused.exit_code, "Give the largest claim" in refused.stderr) == (1, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--largest", 5_000], "below the largest in the file"),
        (["--limit", 5_000], "below the largest claim"),
        (["--tail-from", 14_900], "needs 10 claims"),
        (["--threshold", 5_000], "smallest claim"),
        (["--threshold", "nan"], "smallest claim"),
        (["--inflation", 3], "Write 3% as 0.03"),
        (["--inflation", "trend"], "three years"),
        (["--inflation", 0.03, "--date", "none"], "needs the dates"),
        (["--volume", "recent"], "18 months"),
        (["--law", "single_pareto"], "reporting threshold"),
        (["--law", "gamma", "--tail", "none"], "one of them"),
        (["--largest", "big"], "a number, or 'none'"),
        (["--company"], "--line-column"),
    ],
)
def test_bad_flags_name_the_cause(flags, cause):
    result = fit(CAPPED, "--json", *flags)
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert cause in result.stderr


def test_a_column_of_lines_makes_a_company(tmp_path):
    rng, counts = np.random.default_rng(1), {"Motor": 400, "Home": 60, "Boats": 3, "Pets": 1}
    rows = [
        (np.datetime64("2020-01-01") + rng.integers(1_827), line, round(rng.gamma(2, 500), 2))
        for line, count in counts.items()
        for _ in range(count)
    ]
    file = tmp_path / "claims.csv"
    file.write_text("date,line of business,amount\n" + "\n".join(",".join(map(str, row)) for row in rows))
    assert "too small to stand alone" in fit(file, "--company", "--days", 1_825, "--output", tmp_path / "c.toml").stdout
    scenario = Scenario.load(tmp_path / "c.toml")
    lines = {line.name: line.claim_rate for line in scenario.model.lines}
    assert lines == pytest.approx({"Motor": 80, "Home": 12, "Other lines": 0.8})
    assert scenario.model.expected_claims == pytest.approx(sum(row[2] for row in rows) / 5)
    assert 0.003 < scenario.theory("ruin_by_horizon").value <= 0.005
    assert record(file, "--line", "Home")["claims"] == 60

    lone = read_claims(file)
    found = study.Study.of("claims", lone.where(lone.lines != "Boats"), 0.005)
    books = by_line.books(found, study.usual_terms(found, 0.005))
    assert [book.members for book in books] == [("Motor",), ("Home", "Pets")]


@pytest.mark.parametrize("name", ["Lognormal, σ 2", "Pareto (Lomax), shape 1.8"])
@pytest.mark.sweep
def test_the_true_next_year_seldom_passes_the_fitted_1_in_200(name):
    """A few ledgers of the benchmark's hardest rows."""
    passed, _, margin = trial(LAWS[name], 150, ledgers=10, years=20_000)
    assert passed <= MOST_PASSED
    assert margin <= MOST_MARGIN


def check_advice(amounts):
    found = fit_laws(amounts)
    assert found.advised.mean == pytest.approx(np.mean(amounts), rel=1e-9)
    assert (capital_for(found.advised, 0.005) or math.inf) >= 0.9 * capital_for(found.empirical, 0.005)
    return found.advised


@pytest.mark.parametrize("count", [50, 1_000])
@pytest.mark.parametrize("name", LAWS)
def test_the_advice_keeps_the_average_assumes_no_cap_and_needs_what_the_claims_did(name, count):
    assert check_advice(LAWS[name].sample(np.random.default_rng(count), count)).largest == math.inf


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.floats(-3, 9), min_size=2, max_size=40))
def test_so_it_does_on_any_amounts(powers):
    check_advice(10 ** np.array(powers))


def test_an_absurd_capital_asks_for_the_largest_claim_and_the_file_is_still_written(tmp_path):
    assert cautions.NEEDS_LARGEST in record(LARGE, "--output", tmp_path / "ours.toml")["warnings"]
    assert Scenario.load(tmp_path / "ours.toml").model.claim_size.largest == math.inf
    assert cautions.NEEDS_LARGEST not in record(LARGE, "--largest", 1e6)["warnings"]


@pytest.mark.parametrize("name", [CAPPED, LARGE])
def test_the_bootstrap_follows_the_advised_law(name):
    amounts = read_claims(LEDGERS / name).amounts
    law = fit_laws(amounts, threshold=None, limits=None).advised
    insurer = Classical(premium_rate=1.6 * law.mean, claim_rate=1, claim_size=law)
    found = bootstrap(amounts, insurer, 10 * law.mean, resamples=39)
    low, high = found.ruin_probability
    assert low < insurer.ruin_probability(10 * law.mean).value < high < 1
    assert found.required_capital[0] < required_capital(insurer, 0.005).value < found.required_capital[1]
    assert found.required_capital[1] < capital_for(law, 0.005) or law.largest == math.inf


def test_on_light_claims_a_spliced_tail_has_nearly_the_interval_of_a_plain_fit():
    found = study.Study.of("claims", read_claims(LEDGERS / GROWTH), 0.005)
    terms = replace(study.usual_terms(found, 0.005), law="spliced", loading=0.6)
    model = study.insurer(found, terms)
    plain = replace(model, claim_size=found.fits.laws["gamma"])
    spliced, gamma = (bootstrap(found.ledger.amounts, each, 1e4, resamples=39) for each in (model, plain))
    assert spliced.required_capital == pytest.approx(gamma.required_capital, rel=0.1)


@pytest.mark.parametrize("name", ["threshold_pareto_tail.csv", "capped_at_limit.csv"])
def test_a_threshold_or_a_limit_leaves_the_plain_fits_and_the_flag_law_as_scripts_know_them(name):
    plain = {fit["claim_size"]["law"]: fit["claim_size"] for fit in record(name)["fits"]}
    assert {"lognormal", "gamma", "uniform"} <= plain.keys()
    named = record(name, "--law", "uniform")
    assert named["chosen"] == plain["uniform"]
    assert any("--law by itself ignores" in warning for warning in named["warnings"])
