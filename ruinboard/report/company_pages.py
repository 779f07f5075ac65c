"""A company's pack: at most eight pages, of which a director may be alone with the first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ruin_core.cached import cached_property
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruinboard.content.board import breach, proposal, stresses, treaties
from ruinboard.content.board.views import view_of
from ruinboard.content.claims import provenance
from ruinboard.content.company import doubts, movement, projection, requirement, shortfall, sources, steps
from ruinboard.content.company.company_view import CompanyView
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding, or_reason
from ruinboard.report import company_assumptions, proposal_page
from ruinboard.report.document import Section, without_scope
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace

_LEAST_SCALE = 0.62  # Even twenty lines then keep to their pages.


def sections(name: str, workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    pages = _Pages(name, workspace, calculator)
    # Each with its rough share of the work.
    weights: dict[Callable[[], Iterator[Section]], float] = {
        pages.first: 8,
        pages.proposal: 1,
        pages.plan: 1,
        pages.scenarios: 4,
        pages.limits: 4,
        pages.reinsurance: 1,
        pages.formula: 1,
        pages.assumptions: 0,
    }
    listed = calculator.parts(list(weights), list(weights.values()))
    return [replace(section, least_scale=_LEAST_SCALE) for page in listed for section in page()]


@dataclass(frozen=True)
class _Pages:
    name: str
    workspace: Workspace
    calculator: PackCalculator

    @cached_property
    def insurer(self) -> CompanyInsurer:
        return CompanyInsurer(self.workspace.company_scenario(), self.calculator)

    @cached_property
    def view(self) -> CompanyView:
        return CompanyView(self.insurer)

    def _qualified(self, found: Finding) -> Finding:
        return provenance.with_doubt(without_scope(found), self.workspace.source, self.view.scenario)

    def first(self) -> Iterator[Section]:
        yield Section(proposal_page.in_short(self.workspace, self.calculator), title=self.name, summary=True)
        yield Section(self._verdict())
        yield Section(sources.largest(self.insurer), "The three largest risks")
        yield Section(
            self._recommendation(), "Recommendation" + ", on top of the proposal" * bool(self.workspace.pinned)
        )

    @or_reason()
    def _verdict(self) -> Finding:
        answer = provenance.qualified(self.view.verdict(), self.workspace.source, self.view.scenario)
        return Finding(answer, [self.view.opening_chart()], figures=self.view.key_figures(self.workspace.prices))

    @or_reason()
    def _recommendation(self) -> Finding:
        words = self.workspace.advice(self.calculator)
        advised = words.advice.advised
        remarks = " ".join(words.of(advised).effects()) if advised else ""
        return Finding(words.answer, lead=f"{remarks} {words.finding().lead}".strip())

    def proposal(self) -> Iterator[Section]:
        if (pinned := self.workspace.pinned) is None:
            return
        compared, *others = proposal_page.sections(self.workspace, self.calculator)
        moves = self.view.against(pinned, proposal.ENDS).charts
        yield replace(
            compared, finding=self._qualified(replace(compared.finding, charts=moves or compared.finding.charts))
        )
        yield from others

    def plan(self) -> Iterator[Section]:
        scenario = self.view.scenario
        planned = "; ".join(steps.in_words(step, scenario.currency) for step in scenario.model.plan)
        accounts = projection.accounts(scenario, self.calculator, brief=True)
        yield Section(replace(accounts, lead=planned and f"The plan: {planned}."), title="The plan’s accounts")
        if earlier := self.workspace.last_time:
            today = view_of(self.workspace.as_it_stands, self.calculator)
            heading = movement.TITLE + ", before the proposal" * bool(self.workspace.pinned)
            yield Section(today.against(earlier, movement.ENDS), heading)
        yield Section(self._choices(), "The choices behind the recommendation")

    def scenarios(self) -> Iterator[Section]:
        found = self._qualified(stresses.finding(self.view, self.workspace.stresses))
        yield Section(
            replace(found, charts=found.charts[:1], tables=found.tables[:1], notes=[" ".join(found.notes)]),
            title="Scenarios, year by year",
        )

    def limits(self) -> Iterator[Section]:
        one_year = self.workspace.reverse_one_year
        yield Section(breach.finding(self.insurer, one_year), title="Reverse stress: the distance to a breach")
        found = self._qualified(doubts.finding(self.insurer))
        yield Section(replace(found, charts=found.charts[:1]), doubts.TITLE)

    def reinsurance(self) -> Iterator[Section]:
        found = treaties.finding(self.view, self.workspace.prices)
        yield Section(replace(found, notes=[" ".join(found.notes)]), title="Reinsurance, and what it is worth")

    @or_reason()
    def _choices(self) -> Finding:
        found = self.workspace.advice(self.calculator).finding()
        return replace(found, answer=Answer(shortfall.answer(self.insurer).sentence), lead="")

    def formula(self) -> Iterator[Section]:
        yield Section(requirement.against_the_formula(self.insurer), title="The model against the standard formula")
        yield Section(requirement.finding(self.view.scenario, self.calculator), "The requirement over the plan")

    def assumptions(self) -> Iterator[Section]:
        yield Section(company_assumptions.finding(self.insurer), title="Assumptions and method")
        if source := self.workspace.source:
            found = provenance.finding(source, self.view.scenario)
            yield Section(Finding(found.answer, lead=" ".join(found.notes)), provenance.TITLE)
        yield Section(company_assumptions.method(self.insurer), "Method")
