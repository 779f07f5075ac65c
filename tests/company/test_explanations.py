"""What lies behind the answer: its causes, its doubts, its movement, and the moves to a breach."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ruin_core import Company, Constant, Cover, InvalidInput, Investments, Line, Scenario
from ruin_core.company import expected_accounts
from ruin_core.company.allocation import against_formula
from ruin_core.company.causes import causes_beyond_cover, causes_by_line, causes_by_source
from ruin_core.company.movement import ratio_movements
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.sensitivity import Doubt, ranges
from ruin_core.decisions.stress import Stress
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, file, link
from tests.company.companies import reference

MUTUAL = reference("mutual")
SCENARIO = Scenario(replace(MUTUAL, persistence=0.8), 100e6, currency="EUR", horizon=3)


@pytest.mark.parametrize(("persistence", "least", "most"), [(0, 0.985, 0.997), (0.8, 0.4, 0.55)])
def test_storms_beyond_the_layer_lie_behind_the_mutuals_ruins_unless_bad_years_last(persistence, least, most):
    company = replace(MUTUAL, persistence=persistence)
    found = {each.name: each for split in (causes_by_line, causes_beyond_cover) for each in split(company, 75e6, 5)}
    assert least < found["Storms beyond the cover"].ruin < found["Storms"].ruin < most
    assert found["Motor liability"].breach > 3 * found["Storms"].breach


def test_a_cause_is_what_a_plain_sum_loses_when_it_keeps_to_its_average():
    """Storms of 10 at a Poisson rate of 1, and a normal result of 5 give or take 4."""
    storms = Line(name="Storms", premium=0, claim_rate=1, claim_size=Constant(10))
    sure = Line(name="Fees", premium=15, claim_rate=3, claim_size=Constant(1e-9))
    company = Company(lines=[storms, sure], investments=Investments(amount=40, volatility=0.1))
    counts = np.arange(30)
    whole = stats.poisson.pmf(counts, 1) @ stats.norm.sf(3 + 15 - 10 * counts, scale=4)
    found = {each.name: each.ruin for each in causes_by_source(company, 3, 1)}
    without = {"Catastrophes": stats.norm.sf(8, scale=4), "Investments": stats.poisson.sf(1, 1)}
    without["The luck of claims"] = whole
    assert found == pytest.approx({name: max(1 - chance / whole, 0) for name, chance in without.items()}, abs=2e-3)


def test_each_doubt_encloses_the_answer_and_the_widest_comes_first():
    found, today = ranges(SCENARIO), SCENARIO.theory("breach_by_horizon").value
    assert {each.doubt for each in found} == {Doubt.MARGIN, Doubt.SPREADS, Doubt.PERSISTENCE, Doubt.TAIL}
    assert all(each.breach[0].value <= today <= each.breach[1].value for each in found)
    loads = [max(x.ruin[1].value / SCENARIO.target, x.breach[1].value / SCENARIO.breach_limit) for x in found]
    assert loads == sorted(loads, reverse=True)
    lasting = next(each for each in found if each.doubt == Doubt.PERSISTENCE)
    assert lasting.ruin[1].value == pytest.approx(replace(MUTUAL, persistence=0.9).ruin_by_horizon(100e6, 3).value)


def test_the_movements_add_up_and_each_change_is_its_own_cause():
    def causes(company, capital=75e6):
        moves = ratio_movements(MUTUAL, 75e6, company, capital)
        assert (moves[0].before, moves[-1].after) == (75 / 45, capital / company.today.solvency)
        return {move.cause: move.after - move.before for move in moves if abs(move.after - move.before) > 1e-9}

    def lines(**changes):
        return MUTUAL.proposing(lines=(replace(MUTUAL.lines[0], **changes), *MUTUAL.lines[1:]))

    assert causes(MUTUAL, 84e6) == {"Own funds": pytest.approx(0.2)}
    assert causes(replace(MUTUAL, requirement=50e6)) == {"Other parts of the SCR": pytest.approx(1.5 - 75 / 45)}
    assert list(causes(lines(reserves=100e6))) == ["Reserves"]
    assert list(causes(lines(premium=70e6))) == ["Premiums and claims"]
    assert list(causes(lines(reinsurance=[Cover(kind="quota_share", retention=0.5, commission=0.2)]))) == [
        "Reinsurance"
    ]


def test_last_years_file_is_saved_and_outlasts_a_proposal():
    earlier = replace(SCENARIO, capital=80e6)
    held = Workspace(POLISH_INSURER).loaded(SCENARIO).with_last_time(earlier).tried(replace(SCENARIO, capital=1.2e8))
    assert file.read(file.write(held).encode()).workspace.last_time == earlier
    assert link.decode(link.encode(held)).back_at_pin().last_time == earlier
    assert held.loaded(POLISH_INSURER).last_time is None
    with pytest.raises(InvalidInput):
        held.with_last_time(POLISH_INSURER)


@pytest.mark.parametrize("one_year", [True, False])
def test_each_move_to_a_breach_brings_the_lowest_expected_ratio_to_100_percent_within_its_error(one_year):
    def lowest_ratio(move, share):
        moved = {move.driver: share * move.size if move.driver == "catastrophe" else 1 + share}
        stressed = SCENARIO.model.with_steps(Stress("", one_year=one_year, **moved).all_steps)
        return min(x.solvency_ratio for x in expected_accounts(stressed, 100e6, 3))

    moves = CompanyInsurer(SCENARIO, AtOnce(Sampling())).moves_to_breach(one_year)
    assert len(moves) == 7
    for move in moves:
        low, high = sorted(lowest_ratio(move, move.share + side * move.error) for side in (-1, 1))
        assert 0.999 < low < 1 < high < 1.001


def test_no_move_is_needed_where_a_breach_is_expected_anyway():
    assert CompanyInsurer(replace(SCENARIO, capital=40e6), AtOnce(Sampling())).moves_to_breach(True) == []


def test_the_gaps_to_the_formula_add_up():
    *parts, total = against_formula(MUTUAL).values()
    assert np.sum(parts, axis=0) == pytest.approx(total)
    assert total.formula == 45e6
    assert total.model == pytest.approx(MUTUAL.required_capital(0.005, 1).value + MUTUAL.expected_profit().value)
