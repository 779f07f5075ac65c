"""Tables, phase-type, Pareto, Burr and spliced laws, policy terms and a treaty's limit: values, files and refusals."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, signal

from ruin_core import (
    Burr,
    Company,
    Cover,
    Empirical,
    ExcessOfLoss,
    Exponential,
    Gamma,
    Hyperexponential,
    InvalidInput,
    Layer,
    Line,
    Lognormal,
    Mixture,
    Pareto,
    PhaseType,
    RandomPremiums,
    Regimes,
    Renewal,
    Scenario,
    Simulation,
    SinglePareto,
    Spliced,
    State,
    Uniform,
)
from ruin_core.decisions.as_company import with_ordinary_bad_years
from ruin_core.file_format import law_from_dict, law_to_dict
from ruin_core.models import MODELS
from tests.core.samples import classical

THREE_PHASES = PhaseType((0.7, 0.3, 0), ((-3, 2, 0), (0.5, -2, 1), (0, 1, -1.5)))
IN_A_CIRCLE = PhaseType((1, 0, 0), ((-3, 3, 0), (0, -3, 3), (2, 0, -3)))  # complex eigenvalues
IN_A_ROW = PhaseType((0.5, 0.2, 0.3), ((-1, 1, 0), (0, -1, 0.5), (0, 0, -1)))  # one eigenvalue, three times
LEDGER = Empirical(np.random.default_rng(0).lognormal(0, 1.2, 1000))
NESTED = Layer(
    Mixture((0.8, 0.2), (Empirical((1, 2, 4), (3, 2, 1)), Spliced(Layer(Gamma(2, 1), 0.5), 3, 0.1, 1.2, 2))), 0.25, 90
)
QUICK = settings(max_examples=25, deadline=None, derandomize=True)


# At a 10% margin. From the Pollaczek–Khinchine formula on a fine grid with extrapolation, and for the phase-type law
# from its matrix exponential, in a program independent of this library.
@pytest.mark.parametrize(
    ("law", "capitals", "chances"),
    [
        (Empirical((2, 3, 4), (0.25, 0.5, 0.25)), [10, 60], [0.5186734218, 0.02702087736]),
        (SinglePareto(2.2, 2000), [4000, 100_000], [0.7901795815, 0.1125395599]),
        (Burr(1.5, 2, 100), [100, 4000], [0.8153946177, 0.02987768393]),
        (Spliced(Lognormal(0, 1), 4, 0.08, 0.45, 3), [20, 300], [0.5424675925, 0.03891415275]),
        (Layer(Lognormal(0, 1.5), 0.5, 20), [15, 200], [0.692108505, 0.02256009732]),
        (Mixture((0.95, 0.05), (Gamma(2, 2), Pareto(2.2, 10))), [5, 200], [0.7173241209, 0.1300254116]),
        (THREE_PHASES, [1, 25], [0.8627003227, 0.2553980436]),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_ruin_meets_the_reference_values(law, capitals, chances):
    model = classical(law, 0.1)
    assert model.ruin_probability(capitals).value == pytest.approx(chances, rel=1e-6)
    simulated = Simulation(model, 1000).ruin_probability(capitals)
    assert np.all(np.abs(simulated.value - chances) < 3.5 * simulated.error)


def test_erlang_mixtures_meet_the_phase_type_fixed_point():
    weights = (0.375, 0.5, 0.125)
    claims = Mixture(weights, (Gamma(1, 1 / 3), Gamma(2, 0.5), Gamma(3, 1)))
    waits = Mixture(weights, (Gamma(6, 1 / 3), Gamma(4, 0.5), Gamma(4, 0.5)))
    found = Renewal(premium_rate=0.6, waits=waits, claim_size=claims).ruin_probability([0, 5])
    assert found.value == pytest.approx([0.322094899, 0.092015676], rel=1e-6)


@pytest.mark.parametrize("law", [IN_A_CIRCLE, IN_A_ROW, PhaseType((1, 0), ((-100, 0.01), (0, -0.01)))])
def test_any_phases_follow_the_matrix_exponential(law):
    start, rates, sizes = np.array(law.start), np.array(law.rates), law.mean * np.array([1e-3, 0.7, 6, 200])
    assert law.sf(sizes) == pytest.approx([(start @ linalg.expm(rates * x)).sum() for x in sizes], rel=1e-9, abs=0)
    assert law.isf(law.sf(sizes)) == pytest.approx(sizes, rel=1e-8)
    lows = start @ np.linalg.inv(-rates) / (1.2 * law.mean)  # Asmussen and Albrecher, Ruin Probabilities, IX.3
    exact = [(lows @ linalg.expm((rates - np.outer(rates.sum(axis=1), lows)) * u)).sum() for u in sizes]
    assert classical(law, 0.2).ruin_probability(sizes).value == pytest.approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("kind", MODELS)
def test_one_law_in_three_guises_has_one_answer(kind):
    guises = (
        Hyperexponential((0.8, 0.2), (0.5, 3)),
        PhaseType((1, 0), ((-2, 1 / 3), (0, -1 / 3))),
        Layer(
            Hyperexponential(
                np.array([4 * math.e**2, math.e ** (1 / 3)]) / (4 * math.e**2 + math.e ** (1 / 3)), (0.5, 3)
            ),
            1,
        ),
    )
    closed, *others = (MODELS[kind].like(classical(law, 0.3), 20).ruin_probability([0, 4, 60]).value for law in guises)
    assert others == [pytest.approx(closed, rel=1e-5)] * 2


def test_erlang_laws_of_one_rate_share_their_phases():
    payments = Mixture((0.25, 0.75), (Gamma(2, 4), Gamma(3, 4)))
    assert payments.phases.start.tolist() == [0.75, 0.25, 0]
    shared = {"premium_rate": 0.3, "premium_arrival_rate": 2, "premium_size": payments}
    regimes = Regimes(states=[State(name, 1, Uniform(0, 2)) for name in "ab"], switching=((0, 1), (1, 0)), **shared)
    one_state = RandomPremiums(claim_rate=1, claim_size=Uniform(0, 2), **shared)
    assert regimes.ruin_probability(4).value == pytest.approx(one_state.ruin_probability(4).value, rel=1e-5)


def on_a_grid(law, loading, capital, cells=4000):
    """The Pollaczek–Khinchine formula, with the drops between lows rounded to a grid."""
    tails = law.stop_loss((np.arange(cells + 1) + 0.5) * capital / cells) / law.mean / (1 + loading)
    return signal.lfilter([1], np.diff(tails, prepend=1 / (1 + loading) - 1), tails)[-2:].mean()


@pytest.mark.parametrize("tail_shape", [-0.4, 0, 0.7])
def test_a_spliced_ledger_is_within_its_error(tail_shape):
    law = Spliced(LEDGER, 4, 0.1, tail_shape, 3)
    for capital in (0.6, 3.1):
        found = classical(law, 1).ruin_probability(capital)
        assert abs(found.value - on_a_grid(law, 1, capital)) < found.error + 3e-8 < 1e-6


def test_a_spliced_ledger_with_no_variance_earns_interest():
    model = MODELS["interest"].like(classical(Spliced(LEDGER, 4, 0.1, 0.7, 3), 0.2), 20)
    found, simulated = model.ruin_probability(3), Simulation(model, 2000).ruin_probability(3)
    assert found.error < 1e-5
    assert abs(found.value - simulated.value) < 3.5 * simulated.error


def test_a_deductible_keeps_the_pole_of_the_moment_generating_function():
    rates = np.array([0.3, 0.9, 0.9999])
    # Beyond 1, an Erlang law of two phases is in either with equal chances.
    assert Layer(Gamma(2, 1), 1).log_mgf(rates) == pytest.approx(
        np.log((1 - rates) ** -1 + (1 - rates) ** -2) - math.log(2)
    )


@pytest.mark.parametrize(
    ("table", "mean"),
    [
        ({"law": "single_pareto", "shape": 1, "minimum": 2}, 2 + 2 * math.log(50)),
        ({"law": "pareto", "shape": 0.5, "scale": 1}, 2 * math.sqrt(101) - 2),
        (law_to_dict(Spliced(Uniform(0, 1), 1, 0.5, 1, 1)), 0.75 + math.log(100) / 2),
    ],
)
def test_a_law_with_no_average_needs_a_limit(table, mean):
    scenario = {"format": 1, "model": "classical", "claim_rate": 1, "loading": 0.2, "capital": 0}
    model = Scenario.from_dict(scenario | {"claim_size": table | {"limit": 100}}).model
    assert model.claim_size.mean == pytest.approx(mean, rel=1e-10)
    assert model.ruin_probability(500).value < math.exp(-500 * model.decay_rate) < 1
    with pytest.raises(InvalidInput, match=r"infinite.*limit"):
        Scenario.from_dict(scenario | {"claim_size": table})


BASES = st.sampled_from(
    [Gamma(1.5, 1), Pareto(3.5, 4), Uniform(1, 9), SinglePareto(2.5, 1), Burr(2, 2, 3), IN_A_CIRCLE, LEDGER, NESTED]
)


@QUICK
@given(BASES, st.floats(0, 3), st.floats(0.1, 20))
def test_policy_terms_do_to_a_law_what_they_do_to_its_draws(law, deductible, limit):
    losses = law.sample(np.random.default_rng(1), 20_000)
    paid, layer = np.minimum(losses[losses > deductible] - deductible, limit), Layer(law, deductible, limit)
    assert layer.mean == pytest.approx(paid.mean(), abs=4.5 * paid.std() / math.sqrt(paid.size) + 1e-3 * limit)
    assert layer.mean * law.sf(deductible) == pytest.approx(
        law.stop_loss(deductible) - law.stop_loss(deductible + limit)
    )
    assert layer.scaled(3).moment(2) == pytest.approx(9 * layer.moment(2))
    assert Layer(Layer(law, deductible / 2, limit + deductible / 2), deductible / 2).mean == pytest.approx(layer.mean)


@QUICK
@given(BASES, st.floats(0.2, 6), st.floats(0.1, 20))
def test_what_a_limited_treaty_does_not_pay_falls_back(law, retention, limit):
    model, treaty = classical(law, 0.5), ExcessOfLoss(retention, 0.1, limit)
    assert treaty.price(model) == pytest.approx(
        1.1 * (law.stop_loss(retention) - law.stop_loss(retention + limit)), rel=1e-7, abs=1e-10
    )
    kept, sizes = treaty.apply(model).claim_size, retention * np.array([0.377, 1.013, 3.31])
    assert kept.sf(sizes) == pytest.approx(law.sf(sizes + limit * (sizes > retention)), abs=1e-12)
    assert kept.heavy_tailed == law.heavy_tailed


def test_more_cover_at_no_margin_means_less_ruin():
    model = classical(Pareto(2.2, 1.2), 0.2)
    treaties = [ExcessOfLoss(3, 0, limit) for limit in (1e-9, 5, 50, 1e12, None)]
    hardly, some, more, nearly_all, whole = (treaty.apply(model).ruin_probability(20).value for treaty in treaties)
    assert hardly > some > more > nearly_all
    assert (hardly, nearly_all) == pytest.approx((model.ruin_probability(20).value, whole), rel=1e-6)


def test_a_treatys_limit_is_saved_and_follows_the_insurer_into_bad_years():
    scenario = Scenario(classical(Pareto(2.2, 1.2), 0.2), 5, reinsurance=ExcessOfLoss(3, 0.1, 7))
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    [line] = with_ordinary_bad_years(scenario.model, 1, scenario.reinsurance).lines
    assert line.reinsurance == (Cover(kind="excess_of_loss", retention=3, loading=0.1, limit=7),)


@pytest.mark.parametrize(
    "law", [NESTED, THREE_PHASES, Burr(1.5, 2, 3), Layer(SinglePareto(0.8, 1), limit=50)], ids=repr
)
def test_a_law_survives_its_file(law):
    scenario = Scenario(Renewal(premium_rate=1, waits=law, claim_size=law), 5)
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert {pickle.loads(pickle.dumps(law)), law} == {law}


def test_a_law_by_mean_and_spread_is_that_of_the_losses():
    assert law_from_dict({"law": "gamma", "mean": 4, "sd": 2, "deductible": "1"}) == Layer(Gamma(4, 1), 1)
    assert law_from_dict({"law": "exponential", "mean": 4, "deductible": 0}) == Exponential(4)


def test_a_companys_averages_open_the_mixtures_of_its_lines():
    lines = [Line(name=str(at), premium=90, claim_rate=10, claim_size=law) for at, law in enumerate((NESTED, LEDGER))]
    law, sizes = Company(lines=lines).averages.claim_size, [0.5, 2, 30]
    assert law.sf(sizes) == pytest.approx((NESTED.sf(sizes) + LEDGER.sf(sizes)) / 2)
    assert law_from_dict(law_to_dict(law)) == law


def test_a_rare_line_needs_the_capital_for_one_claim_at_its_limit():
    company = Company(
        lines=[Line(name="Storm", premium=1, claim_rate=0.1, claim_size=Layer(SinglePareto(0.9, 1), 0, 20))]
    )
    assert company.required_capital(0.005, 1).value == pytest.approx(19, abs=1e-6)
    short, enough = company.ruin_by_horizon([18.9999, 19.0001], 1).value
    assert short - enough == pytest.approx(0.1 * math.exp(-0.1) * 20**-0.9, rel=1e-3)


def endless(key):
    table = {"law": "exponential", "mean": 1}
    for _ in range(2000):
        table = {"law": "mixture", "weights": [1], "laws": [table]} if key == "laws" else table
        table = {"law": "spliced", "body": table, "threshold": 1, "tail_weight": 0.1, "tail_shape": 0, "tail_scale": 1}
    return table


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Empirical((1, 2), (1,)), "one weight a value"),
        (lambda: Empirical((0, 2), (1, 0)), "one amount above 0"),
        (lambda: PhaseType((0.5, 0.4), ((-1, 0), (0, -1))), "add up to 1"),
        (lambda: PhaseType((1, 0), ((-1, 0),)), "2 rows of 2 numbers"),
        (lambda: PhaseType((1, 0), ((1, 0), (0, -1))), "below 0 on the diagonal"),
        (lambda: PhaseType((1, 0), ((-1, 2), (0, -1))), "Row 1 of rates adds up to 1"),
        (lambda: PhaseType((1, 0), ((-1, 1), (1, -1))), "never left"),
        (lambda: PhaseType(np.eye(21)[0], -np.eye(21)), "limit is 20"),
        (lambda: Spliced(Uniform(5, 6), 4, 0.1, 0.5, 1), "Raise the threshold"),
        (lambda: Spliced(NESTED, 4, 0.1, 0.5, 1), "another spliced law"),
        (lambda: Mixture((1,), (NESTED,)), "cannot hold another"),
        (
            lambda: Mixture((0.5, 0.5), (Spliced(Mixture((1 / 60,) * 60, (Exponential(1),) * 60), 4, 0.1, 0, 1),) * 2),
            "120 laws",
        ),
        (lambda: Layer(Uniform(0, 1), 1), "nothing is paid"),
        (lambda: Layer(Uniform(0, 1), limit=0), "limit must be above 0"),
        (lambda: ExcessOfLoss(1, 0.1, -1), "limit must be above 0"),
        (lambda: Line(name="A", premium=1, claim_rate=1, claim_size=Burr(1, 1, 1)), "Give it a limit"),
        (lambda: law_from_dict({"law": "pareto", "shape": 2, "minimum": 1}), "single_pareto"),
        (lambda: law_from_dict(endless("body")), "another spliced law"),
        (lambda: law_from_dict(endless("laws")), "another spliced law"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, message):
    with pytest.raises(InvalidInput, match=message):
        build()


@pytest.mark.parametrize(
    ("kind", "law"),
    [("saturating", Burr(4, 0.5, 1)), ("interest", Layer(SinglePareto(0.8, 1), limit=1000))],
    ids=["most of the average is in large claims", "only several claims at the limit can ruin"],
)
def test_simulation_in_bulk_meets_the_theory(kind, law):
    model = MODELS[kind].like(classical(law, 0.3), 10)
    simulated = Simulation(model, 1500).ruin_probability(12 * law.mean)
    assert abs(simulated.value - model.ruin_probability(12 * law.mean).value) < 3.5 * simulated.error < 0.08
