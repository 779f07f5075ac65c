"""A company under a stress.

What strikes once is charged to the first year's result, on top of that year's ordinary risks. A stress of one year
leaves the price of every treaty as it is; under one for good, a treaty with a loading follows its expected recovery.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from ruin_core.arrays import floats
from ruin_core.company import Company, Line
from ruin_core.company.plan import checked_target, checked_years
from ruin_core.company.theory.catastrophe import after_claim
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.failure import failure_chance, least_capital_over
from ruin_core.company.theory.means import mean_loss, year_income
from ruin_core.company.theory.years import Course, Terms
from ruin_core.decisions.stress import Stress, wiped_out, with_loss
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate

_RARE_CLAIM = 1 / 200  # a year


def rare_claim(line: Line) -> float:
    """The gross claim that the line passes once in 200 years, or its median claim if it has fewer than that."""
    return float(line.claim_size.isf(min(_RARE_CLAIM / line.claim_rate, 0.5)))


def struck_line(company: Company, name: str = "") -> Line:
    """The line of this name or, with none given, the one with the largest claims."""
    if not name:
        return max(company.lines, key=rare_claim)
    for line in company.lines:
        if line.name == name:
            return line
    raise NoAnswer(f"The company has no line called “{name}”. Choose the line that the catastrophe hits.")


@dataclass(frozen=True)
class StressedCompany:
    company: Company
    stress: Stress

    def ruin(self, capital: float, horizon: float | None) -> Estimate[float]:
        return self.breach(0.0, capital, horizon)

    def breach(self, requirement: float, capital: float, horizon: float | None) -> Estimate[float]:
        """The chance of ending a year below the `requirement`, which is the first year's and grows with the plan."""
        if self.stress.capital_loss > capital:
            return wiped_out(capital)
        course = Course(self._terms(horizon), requirement)
        return failure_chance(course, floats([capital - self.stress.capital_loss]))[0]

    def required_capital(self, target: float, horizon: float | None) -> Estimate[float]:
        if replace(self.stress, capital_loss=0) == Stress(self.stress.name):  # To the last digit of today's figure.
            return with_loss(self.company.required_capital(target, checked_years(horizon)), self.stress.capital_loss)
        needed = least_capital_over(Course(self._terms(horizon)), checked_target(target))
        return with_loss(needed, self.stress.capital_loss)

    @property
    def expected_profit(self) -> float:
        """The first year's mean result before tax."""
        risks, prices, charge = self._first_year
        return year_income(prices, 1).value - charge - mean_loss(Exposure.of(risks, 1)).value

    @property
    def catastrophe_kept(self) -> float:
        """What the catastrophe costs after reinsurance, before the year's other claims."""
        gross = self.stress.catastrophe
        return after_claim(struck_line(self.company, self.stress.line), gross)[0] if gross else 0.0

    def _terms(self, horizon: float | None) -> tuple[Terms, ...]:
        later = range(2, checked_years(horizon) + 1)
        if self.stress.one_year:
            return (self._first_year, *(Terms(self.company, self.company) for _ in later))
        return (self._first_year, *map(self._changed_year, later))

    def _changed_year(self, year: int) -> Terms:
        stress = self.stress
        risks = self.company.stressed(stress.claim_size, stress.claim_rate, stress.premium)
        prices = self.company.stressed(premium=stress.premium) if stress.one_year else risks
        expenses = sum(line.premium * line.expenses for line in risks.lines) * risks.volume(year)
        return Terms(risks, prices, (stress.expenses - 1) * expenses)

    @cached_property
    def _first_year(self) -> Terms:
        stress, (risks, prices, charge) = self.stress, self._changed_year(1)
        charge += (stress.reserves - 1) * sum(line.reserves for line in risks.lines)
        charge += (1 - stress.investments) * risks.assets.amount
        if stress.catastrophe:
            lines = list(risks.lines)
            at = self.company.lines.index(struck_line(self.company, stress.line))
            kept, lines[at] = after_claim(lines[at], stress.catastrophe)
            risks, charge = replace(risks, lines=tuple(lines)), charge + kept
        return Terms(risks, prices, charge)
