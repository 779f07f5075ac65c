"""A company's pages in the board pack, and its tables as real numbers for the workbook."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from typing import Any, ParamSpec, TypeVar, cast

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import Accounts, capital_by_line, capital_by_source, expected_accounts, treaty_values
from ruin_core.decisions import Stress
from ruin_core.quantities import COMPANY_QUANTITIES
from ruinboard.content.calculator import Calculator, by_theory
from ruinboard.content.company import comparisons, frontier, outlook, remedies, room, rows, sources, standing
from ruinboard.content.figures import Sampling, Table, caught
from ruinboard.content.finding import Finding
from ruinboard.report import method_page
from ruinboard.report.document import Section, Sheet, Subject

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class _Once:
    """A calculator that remembers, since the pages and the sheets ask for the same things."""

    sampling: Sampling
    results: dict[Hashable, Any] = field(default_factory=dict)

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
        key = (function, args, tuple(kwargs.items()))
        if key not in self.results:
            self.results[key] = caught(function, *args, **kwargs)
        return cast(T | RuinError, self.results[key])

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError:
        return self.now(function, *args)


def subject(
    name: str, scenario: Scenario[Company], sampling: Sampling, tested: Sequence[Stress], target_ratio: float
) -> Subject:
    calculator = _Once(sampling)
    found = standing.work_out(scenario, calculator)
    outcomes = {quantity: by_theory(calculator, scenario, quantity) for quantity in COMPANY_QUANTITIES}
    ways = [remedies.capital(found, calculator), remedies.premium(found, calculator)]
    against_capital = outlook.against_capital(scenario, calculator)
    sections = [
        Section(outlook.headline(scenario, calculator, target_ratio=target_ratio), title=name),
        Section(
            Finding(tables=[Table(("Lever", "Each by itself"), [(way.lever, way.text) for way in ways])]),
            remedies.heading(found),
        ),
        Section(against_capital, title="Capital and premium"),
        Section(Finding(charts=[frontier.chart(found, calculator)], notes=[frontier.MEANING_OF_MARGIN])),
        Section(outlook.accounts(scenario, calculator), "The expected accounts", "The plan, and what could upset it"),
        *(
            [
                Section(
                    _without_scope(comparisons.under_stress(scenario, calculator, tested)), "If things turn out worse"
                )
            ]
            if tested
            else []
        ),
        Section(sources.by_source(scenario, calculator), "By source", "Where the risk comes from"),
        Section(replace(sources.by_line(scenario, calculator), charts=()), "By line"),
        Section(
            sources.treaties(scenario, calculator),
            "What each treaty does",
            "Treaties, dividends and the standard formula",
        ),
        Section(_without_scope(room.levers(scenario, calculator)), "Dividends and growth"),
        Section(sources.standard_formula(scenario, calculator), "Beside the standard formula"),
        *method_page.sections(scenario, outcomes, sampling),
    ]
    return Subject(
        name, scenario, outcomes, sections, tuple(_sheets(scenario, calculator)), *against_capital.charts[:1]
    )


def _without_scope(finding: Finding) -> Finding:
    """The first page has said which risks are counted."""
    return replace(finding, answer=finding.answer and replace(finding.answer, scope=""))


def _sheets(scenario: Scenario[Company], calculator: Calculator) -> Iterator[Sheet]:
    company, years = scenario.model, standing.years(scenario)
    if not isinstance(accounts := calculator.now(expected_accounts, company, scenario.capital, years), RuinError):
        headings = [each.name.replace("_", " ").capitalize() for each in fields(Accounts)]
        yield Sheet("Accounts", headings, [astuple(year) for year in accounts])
    for name, split in (("Risk by source", capital_by_source), ("Risk by line", capital_by_line)):
        if not isinstance(found := calculator.now(split, company, scenario.target), RuinError):
            parts = [(part.name, part.alone, part.share, found.error, found.method) for part in found.parts]
            yield Sheet(name, ("Part", "Alone", "Share", "Error of the total", "Method"), parts)
    treaties = calculator.now(treaty_values, company, scenario.target, years)
    if treaties and not isinstance(treaties, RuinError):
        yield Sheet(
            "Treaties",
            ("Line", "Treaty", "Price", "Expected recovery", "Capital without it", "Capital with it"),
            [
                (
                    each.line,
                    rows.COVER_NAMES[each.cover.kind],
                    each.price,
                    each.expected_recovery,
                    *(needed.value if needed else each.reason for needed in (each.capital_without, each.capital_with)),
                )
                for each in treaties
            ],
        )
