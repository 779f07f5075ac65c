"""The `View` of a claim-by-claim model."""

import math
from collections.abc import Sequence

from ruin_core import Estimate, Law
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import slow_outcome
from ruin_core.decisions.insurer import Prices
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.decisions.treaty_values import Valuation
from ruin_core.reinsurance.cover import QUOTA_SHARE
from ruin_core.results import Result, caught, known, needed, then
from ruinboard import wording
from ruinboard.charts import Chart
from ruinboard.content import figures, paths, ranges, ruin
from ruinboard.content.claim_by_claim import assumptions, over_time
from ruinboard.content.claim_by_claim.bad_years import BadYears
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.models.rows import Row
from ruinboard.content.models.specs import SPECS
from ruinboard.content.view import View


class ModelView(View[ModelInsurer]):
    meaning_of_ruin = figures.MEANING_OF_RUIN
    on_reverse_stress = "A single large claim, after reinsurance, is a loss of capital."

    @property
    def model(self) -> tuple[str, str]:
        spec = SPECS[self.scenario.model.name]
        return spec.title, spec.assumes

    def assumptions(self) -> list[Row]:
        return assumptions.in_words(self.scenario)

    @property
    def claim_laws(self) -> Sequence[Law]:
        return self.insurer.scenario.model.claim_laws

    def verdict(self) -> Answer:
        return BadYears(self.insurer).beside(ruin.answer(self.scenario, self.insurer.ruin))

    def key_figures(self, prices: Prices) -> list[Figure]:
        scenario, other = self.scenario, ruin.other_quantity(self.scenario)
        return [
            ruin.chance_figure(scenario, self.insurer.ruin),
            figures.figure(scenario, other, slow_outcome(self.calculator, scenario, other)),
            ruin.capital_figure(scenario, self.insurer.required_capital),
            BadYears(self.insurer).surplus_figure(prices.allows_room),
        ]

    def against_capital(self) -> Result[Chart]:
        return then(caught(ruin.work_out, self.scenario, self.calculator), ruin.chart)

    def widest_capital(self) -> float:
        return ranges.capital_top(self.scenario)

    def curve(self, top: float) -> Estimate[Floats]:
        scenario, calculator = self.scenario, self.calculator
        model, horizon = scenario.net_model, scenario.limit_horizon
        line, dots = (ranges.capitals(scenario, top, steps) for steps in (ruin.LINE_STEPS, ruin.DOT_STEPS))
        theory = known(calculator.now(ruin.theory_curve, model, line, horizon))
        return theory or needed(
            calculator.later("Simulating", ruin.simulated_curve, model, dots, calculator.sampling, horizon)
        )

    @or_reason(charts=2)
    def outlook(self) -> Finding:
        scenario, calculator = self.scenario, self.calculator
        timed = calculator.later("Following the years ahead", over_time.readings, scenario, calculator.sampling)
        future = calculator.later("Future surplus", paths.fan, scenario, calculator.sampling)
        found, ever = needed(timed), slow_outcome(calculator, scenario, "ruin_probability")
        said = Answer(over_time.sentence(scenario, found, ever))
        return Finding(said, [over_time.chart(scenario, found), future], [over_time.table(found)])

    @property
    def stress_scope(self) -> str:
        return "Beside the stress, only the luck of claims is counted: not other bad years, reserves or investments."

    def on_treaties(self, valuation: Valuation) -> list[str]:
        scope = f"Capital is for your limit{ruin.span(self.scenario)}, on the luck of claims only."
        is_simulated = valuation.baseline.is_simulated or any(each.with_.is_simulated for each in valuation.offers)
        return [scope + " It is simulated." * is_simulated, _danger(valuation, self.scenario.currency)]

    def on_method(self) -> list[str]:
        return [BadYears(self.insurer).method()]


def _danger(valuation: Valuation, currency: str) -> str:
    needs = [(each.change.new, each.with_.amount) for each in valuation.tried if each.change.new]
    fatal = {cover.kind: cover for cover, amount in needs if amount == math.inf}  # The highest retention of each kind.
    said = [
        f"{wording.percent(cover.retention) if kind == QUOTA_SHARE else wording.money(cover.retention, currency)} "
        f"({wording.COVER_NAMES[kind].lower()})"
        for kind, cover in fatal.items()
        if valuation.baseline.amount < math.inf
    ]
    return f"Too much cover is fatal: no capital is enough if you keep only {' or '.join(said)}." if said else ""
