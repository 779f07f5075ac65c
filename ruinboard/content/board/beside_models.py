"""A company in a ranking, beside the other models, which take its averages."""

from collections.abc import Sequence
from dataclasses import replace

from ruin_core import Scenario
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.results import known
from ruinboard import wording
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.board.compare import Comparison
from ruinboard.content.company import rows, verdict
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding

NOT_ALIKE = (
    "The other models take the company’s first-year averages: its lines as one book, premiums net of expenses, and no "
    "reinsurance, bad years, reserves, investments, tax or dividends. Their other assumptions are illustrations."
)


class BesideModels(Comparison):
    """The answer is the company's own, and does not wait for the models."""

    insurer: CompanyInsurer

    @property
    def asked(self) -> Scenario:
        own = self.insurer.scenario
        return Scenario(self.models[0], own.capital, own.name, own.currency, "year", target=own.target)

    def rows(self, results: Results) -> Results:
        """Each row's name says how long it looks ahead."""
        name = f"{rows.TITLE}, {wording.duration(self.insurer.scenario.whole_years, 1)}"
        others = {f"{title}, ever": result for title, result in assessments.ranked(results).items()}
        return {name: Assessment.of(self.insurer.ruin, self.insurer.required_capital)} | others

    def dissent(self) -> Results:
        return {}

    def finding(self) -> Finding:
        found, (_, highest, _, most) = self.insurer, self._headline()
        span = f"within {wording.period(found.scenario.whole_years, 1)}"
        shown = [
            replace(ruin.chance_figure(found.scenario, found.ruin), label=f"Company: ruin {span}"),
            replace(highest, label="Models: highest ruin, ever"),
            replace(verdict.capital_figure(found), label="Company: capital needed"),
            replace(most, label="Models: most capital needed"),
        ]
        return Finding(self._answer(), self._charts(""), notes=[NOT_ALIKE], figures=shown)

    def _answer(self) -> Answer:
        found = self.insurer
        own, chance = verdict.answer(found), known(found.ruin)
        if chance is None:
            return own
        shown = figures.value(found.scenario, verdict.RUIN, chance)
        sentence = f"Over {verdict.plan(found.scenario)}, the company’s chance of ruin is {shown}."
        others = (
            "The other models answer another question: ruin at any time, however late, from the luck of claims alone"
            f"{', and without your reinsurance' if found.treaties() else ''}."
        )
        return replace(own, sentence=sentence, scope=f"{others} The verdict is the company’s. {own.scope}")

    def in_a_pack(self, edited: Sequence[str]) -> Finding:
        results = self.results()
        said = Answer("None of the claim-by-claim models has an answer for this company’s averages.")
        if answered := [each for each in assessments.ranked(results).values() if each.ruin_probability]:
            least, most = (assessments.chance_text(answered[end]) for end in (-1, 0))
            said = Answer(
                "The claim-by-claim models ask another question: ruin at any time, from the luck of claims alone. "
                f"They put it at {least if least == most else f'{least} to {most}'}.",
                f"Above your {wording.percent(self.asked.target)} limit: {len(super().dissent()) or 'none'} of "
                f"{len(results)}. The verdict is the company’s.",
            )
        return replace(self.finding(), answer=said, figures=())
