"""A company under a stress, which is more steps on top of its plan; and the scenarios on offer."""

from dataclasses import dataclass, replace

from ruin_core.company import Company, Step
from ruin_core.company.plan import struck_line
from ruin_core.company.theory.programme import programme
from ruin_core.decisions import appetite, company_need
from ruin_core.decisions.appetite import AppetiteCheck
from ruin_core.decisions.insurer import CapitalNeed
from ruin_core.decisions.stress import Stress
from ruin_core.errors import NoAnswer
from ruin_core.precision import round_up
from ruin_core.scenario import Scenario

_FALL_OF_1_IN_20 = 1.645  # standard deviations


def standard_scenarios(company: Company) -> tuple[Stress, ...]:
    """Illustrations. The catastrophe and the fall in markets are sized by the company's own risks."""
    line, assets = struck_line(company.lines), company.assets
    fall = min(round(_FALL_OF_1_IN_20 * assets.volatility, 2), 0.9) if assets.amount else 0.0
    storm = Step(year=1, line=line.name, catastrophe=round_up(line.rare_claim(200)))
    steps = {
        "Inflation spike": [Step(year=1, until=2, claim_size=1.08, reserves=1.08)],
        "Soft market": [Step(year=1, until=3, premium=0.95)],
        "1-in-200 catastrophe" + " and a fall in markets" * bool(fall): [
            storm,
            *[Step(year=1, investments=1 - fall)] * bool(fall),
        ],
        "Dash for growth": [Step(year=1, premium=0.98), *(Step(year=year, volume=1.15) for year in (1, 2, 3))],
    }
    return tuple(Stress(name, steps=tuple(each)) for name, each in steps.items())


@dataclass(frozen=True)
class StressedCompany:
    today: Scenario[Company]
    stress: Stress

    @property
    def scenario(self) -> Scenario[Company]:
        company, steps = self.today.model, self.stress.all_steps
        if gone := {step.line for step in steps} - {None, *(line.name for line in company.lines)}:
            raise NoAnswer(f"The company has no line called “{min(map(str, gone))}”. Choose another for this stress.")
        return replace(self.today, model=company.with_steps(steps))

    def check(self) -> AppetiteCheck:
        return appetite.check(self.scenario)

    def need(self) -> CapitalNeed:
        return company_need.capital_need(self.scenario, parts_from=self.today.capital)

    @property
    def expected_profit(self) -> float:
        return self.scenario.model.expected_profit().value

    @property
    def catastrophe_kept(self) -> float:
        """What the first year's catastrophes cost after reinsurance, before its other claims."""
        years = (each.model.year(1) for each in (self.today, self.scenario))
        before, after = (sum(programme(line, year.cost_cv).planned for line in year.lines) for year in years)
        return after - before
