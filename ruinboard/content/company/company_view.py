"""The `View` of the whole company."""

from collections.abc import Sequence
from typing import Any

from ruin_core import Company, Estimate, Law, NoAnswer, Scenario
from ruin_core.arrays import Floats
from ruin_core.decisions.company_covers import MOST_LINES, RARE_YEARS
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import LEAST_RATE_ON_LINE, Prices
from ruin_core.decisions.treaty_values import Valuation
from ruin_core.results import Result
from ruinboard import wording
from ruinboard.charts import Chart, Marker
from ruinboard.content import ranges, ruin
from ruinboard.content.company import doubts, fan, movement, projection, rows, sources, towers, verdict
from ruinboard.content.figures import Answer, Figure, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row
from ruinboard.content.view import View


class CompanyView(View[CompanyInsurer]):
    meaning_of_ruin = verdict.MEANING_OF_RUIN
    has_repeatable_chances = True
    step_names = ("Verdict", "Risks", "Doubts", "Stresses", "Proposal")
    on_reverse_stress = "The move ends at whichever part of the appetite it reaches first."
    on_stresses = "What strikes once comes on top of that year’s ordinary risks. The requirement follows the business."

    @property
    def model(self) -> tuple[str, str]:
        return rows.TITLE, rows.ASSUMES

    def assumptions(self) -> list[Row]:
        return list(rows.in_words(self.scenario))

    def assumptions_in_brief(self) -> list[Row]:
        return list(rows.in_words(self.scenario, brief=True))

    @property
    def claim_laws(self) -> Sequence[Law]:
        return [line.claim_size for line in self.scenario.model.lines]

    def verdict(self) -> Answer:
        return verdict.answer(self.insurer)

    def key_figures(self, prices: Prices) -> list[Figure]:
        return [verdict.ratio_figure(self.insurer), *verdict.chance_figures(self.insurer)]

    def markers(self) -> list[Marker]:
        return [*super().markers(), fan.today_marker(self.insurer)]

    def against_capital(self) -> Result[Chart]:
        found = projection.against_capital(self.scenario, self.calculator)
        return found.charts[0] if found.charts else NoAnswer(found.answer and found.answer.sentence)

    def widest_capital(self) -> float:
        return projection.capitals(self.insurer)[-1]

    def curve(self, top: float) -> Estimate[Floats]:
        scenario = self.scenario
        return projection.theory_curve(
            scenario.model, ranges.capitals(scenario, top, ruin.LINE_STEPS), scenario.whole_years
        )

    def outlook(self) -> Finding:
        return sources.over_the_plan(self.insurer)

    def opening_chart(self) -> Result[Chart]:
        return projection.years_ahead(self.scenario, self.calculator).charts[0]

    def doubts(self) -> Finding:
        return doubts.finding(self.insurer)

    def against(self, earlier: Scenario[Any], ends: tuple[str, str] = movement.ENDS) -> Finding:
        return (
            movement.finding(earlier, self.scenario, self.calculator, ends)
            if isinstance(earlier.model, Company)
            else Finding()
        )

    def programme(self) -> list[Table]:
        return [towers.table(self.scenario)]

    @property
    def stress_scope(self) -> str:
        return verdict.scope(self.scenario.model)

    def on_treaties(self, valuation: Valuation) -> list[str]:
        company = self.insurer.scenario.model
        basis = (
            f"Capital is the least that meets the whole appetite over {verdict.plan(self.scenario)}, with the "
            "requirement worked out for each cover."
        )
        if any(x.with_.lifts_ceiling or x.without.lifts_ceiling for x in (*valuation.in_force, *valuation.tried)):
            basis += " Where it would pass the dividend ceiling, the ceiling is taken to be removed."
        lines = f"the {MOST_LINES} riskiest lines" if len(company.lines) > MOST_LINES else "each line"
        tried = (
            "Each change is made by itself, so the gains do not add up; other treaties that are priced by a margin "
            f"follow it. Cover is never advised away where the largest claim of {RARE_YEARS:,} years would then take "
            f"the capital below the minimum. Retentions, higher limits and more reinstatements were tried on {lines}, "
            "and the most promising are shown, with every quote. Without a quote, a changed treaty keeps its own "
            f"margin, and no layer is priced below a rate on line of {wording.percent(LEAST_RATE_ON_LINE)}."
        )
        return [basis, tried]
