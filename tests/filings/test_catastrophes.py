"""Catastrophes as a broker gives them."""

import numpy as np
import pytest
from scipy import integrate

from ruin_core import InvalidInput, Scenario
from ruin_core.filings.catastrophes import read_catastrophes
from ruin_core.laws import Layer, ReturnPeriods

YEARS, LOSSES = (5, 25, 100, 200, 1000), (2e6, 18e6, 52e6, 75e6, 150e6)
TABLE = ReturnPeriods(YEARS, LOSSES)


def rows(heading, pattern, keys=YEARS, losses=LOSSES):
    return "\n".join([heading, *(pattern.format(*row) for row in zip(keys, losses, strict=True))]).encode()


def test_the_table_is_given_back_as_the_law_of_the_years_largest_event():
    line = {"name": "Storms", "premium": 0, "claim_size": {"law": "return_periods", "years": YEARS, "losses": LOSSES}}
    [storms] = Scenario.from_dict({"format": 1, "model": "company", "capital": 1, "lines": [line]}).model.lines
    assert -1 / np.expm1(-storms.claim_rate * storms.claim_size.sf(LOSSES)) == pytest.approx(YEARS, rel=1e-12)

    rng, largest = np.random.default_rng(0), np.zeros(4_000_000)
    owners = np.repeat(np.arange(largest.size), rng.poisson(storms.claim_rate, largest.size))
    np.maximum.at(largest, owners, storms.claim_size.sample(rng, owners.size))
    drawn = [(largest >= loss).mean() for loss in LOSSES]
    assert np.all(np.abs(np.multiply(drawn, YEARS) - 1) < 4 * np.sqrt(np.divide(YEARS, largest.size)))


@pytest.mark.parametrize("start", [0, 1e6, 10e6, 75e6, 400e6])
@pytest.mark.parametrize("order", [1, 2])
def test_its_moments_are_those_of_its_survival_function(start, order):
    edges = np.unique(np.maximum([0, *LOSSES, *np.geomspace(2e8, 1e40, 70)], start))
    parts = (
        integrate.quad(lambda x: order * (x - start) ** (order - 1) * TABLE.sf(x), low, high)[0]
        for low, high in zip(edges, edges[1:], strict=False)  # noqa: RUF007
    )
    assert TABLE.stop_loss(start, order) == pytest.approx(sum(parts), rel=1e-7)


@pytest.mark.parametrize(
    "typed",
    [
        rows("Return period,Loss", "{},{:.0f}"),
        rows("", "{} {:.0f}"),
        rows("", "{},{:.0f}"),
        rows("", "{}\t{:,.0f}"),
        rows("Windstorm, 2026\n\nRP (years);OEP;AEP", "{0};{1:.0f};{1:.0f}9"),
        rows("LOSS (EUR m)|RETURN PERIOD", "{1:g}|1 in {0}", losses=np.divide(LOSSES, 1e6)),
        rows("Exceedance probability;Gross loss;Net loss", "{:g}%;{:.0f};7", keys=np.divide(100, YEARS)),
        rows("years,loss", "{},{:.0f}", YEARS[::-1], LOSSES[::-1]),
        rows("years;loss\n-;EUR", "{};{:.0f}"),
        rows("years,loss\n2,0", "{},{:.0f}"),
        rows("", "{} years; {:g}m", losses=np.divide(LOSSES, 1e6)),
    ],
)
def test_tables_as_people_type_them(typed):
    found = read_catastrophes(typed)
    assert (*found.law.years, *found.law.losses, found.rate) == pytest.approx((*YEARS, *LOSSES, TABLE.rate))


def test_a_comma_between_small_numbers_is_no_decimal_mark():
    assert read_catastrophes(b"10,5\n50,20\n200,40").law.losses == (5, 20, 40)


def test_an_event_loss_table_keeps_every_events_rate_and_gains_a_tail():
    rates, losses = (0.2, 0.05, 0.01, 0.004, 1e-4), (1e6, 8e6, 30e6, 60e6, 200e6)
    found = read_catastrophes(rows("Event ID,Rate,Loss,StdDev", "17,{:.1e},{:.0f},5", rates, losses))
    assert found.rate * found.law.sf(np.subtract(losses, 1)) == pytest.approx(np.cumsum(rates[::-1])[::-1])
    assert found.rate * found.law.mean == pytest.approx(np.dot(rates, losses), rel=0.01)
    assert found.law.sf(400e6) / found.law.sf(200e6) == pytest.approx(2 ** -(np.log(41) / np.log(200 / 60)))


def test_a_tail_without_an_average_needs_a_largest_event():
    steep = b"years,loss\n50,10\n100,30"
    with pytest.raises(InvalidInput, match="largest possible"):
        read_catastrophes(steep)
    law = read_catastrophes(steep, largest=100).law
    assert isinstance(law, Layer)
    assert law.mean == pytest.approx(integrate.quad(law.sf, 0, 100, points=[10, 30])[0])


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        (b"years,loss\n10,50\n100,40", "100 years"),
        (b"years,loss\n1,5\n100,40", "above 1 year"),
        (b"years,loss\n10,5\n50,\n100,9", "Row 3"),
        (b"years,loss\n10,5\n50,n.a.x\n100,9", "Row 3"),
        (b"years,AEP\n10,5\n100,9", "AEP"),
        (b"years,2025 loss,2026 loss\n10,5,6\n100,9,10", "2026 loss"),
        (b"0.1;5\n0.01;9", "rates or chances"),
        (b"years,loss\n10,5,000\n100,9,000", "Row 2"),
        (b"event;rate;loss\nA;n/a;5\nB;0.1;9\nC;0.01;30", "Row 2"),
        (b"storms", "two numbers"),
    ],
)
def test_what_cannot_be_read_is_named(typed, named):
    with pytest.raises(InvalidInput, match=named):
        read_catastrophes(typed)
