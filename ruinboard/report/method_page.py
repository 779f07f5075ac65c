"""The last page of a report: what was assumed, and how each figure was found."""

from collections.abc import Sequence

from ruin_core import NoTheory, RuinError
from ruin_core.estimate import Whole
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import assumptions, figures
from ruinboard.content.calculator import by_theory, slow_outcome
from ruinboard.content.company import rows, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.report.document import Outcomes, Section
from ruinboard.report.worker import Worker

_ROUNDED = "Capital needed is rounded up, so that the figure shown is enough."


def outcomes(scenario: AnyScenario, worker: Worker) -> Outcomes:
    """Each is asked for as the other pages ask for it, so that it has one value everywhere."""

    def found(quantity: str) -> Whole | RuinError:
        theory = by_theory(worker, scenario, quantity)
        if is_company(scenario) or not isinstance(theory, NoTheory):
            return theory
        simulated = slow_outcome(worker, claim_by_claim(scenario), quantity)
        return theory if simulated is None else simulated

    return {quantity: found(quantity) for quantity in worker.parts(scenario.quantities)}


def sections(
    scenario: AnyScenario, worker: Worker, more: Sequence[str] = (), *, in_years: bool = False
) -> list[Section]:
    """`in_years` gives every time in years, as the workbook does; otherwise each has the unit that reads best."""
    sampling = worker.sampling
    simulated = (
        f"Simulations use seed {sampling.seed} and up to {sampling.paths:,} paths, so the same scenario gives the same "
        "figures again. In the charts, lines are theory, dashed lines are approximations, and dots with a bar are "
        "simulations with their 95% intervals."
    )
    given = Finding(tables=[Table(("Assumption", "Value"), assumed(scenario))], notes=[meaning_of_ruin(scenario)])
    results = outcomes(scenario, worker)
    table = figures.method_table(scenario, results)
    if in_years:
        both = zip(results.items(), table.rows, strict=True)
        table = Table(table.headings, [_in_years(scenario, *result, row) for result, row in both])
    found = Finding(tables=[table], notes=[*more, _ROUNDED, simulated, figures.SOLVENCY_CAVEAT])
    return [Section(given, title="Assumptions and method"), Section(found, "How each figure was found")]


def _in_years(scenario: AnyScenario, quantity: str, found: Whole | RuinError, row: Sequence[str]) -> Sequence[str]:
    def show(time: float) -> str:
        return f"{wording.digits(time / scenario.year)} years"

    if QUANTITIES[quantity].unit != "time" or isinstance(found, RuinError):
        return row
    return row[0], wording.estimate(found, show), wording.accuracy(found, show), found.method


def meaning_of_ruin(scenario: AnyScenario) -> str:
    return standing.MEANING_OF_RUIN if is_company(scenario) else figures.MEANING_OF_RUIN


def assumed(scenario: AnyScenario) -> list[tuple[str, str]]:
    said = [(label, wording.capitalised(words)) for label, words in assumptions.in_words(scenario)]
    if is_company(scenario):
        return [("Model", f"{rows.TITLE}. {rows.ASSUMES}"), *said]
    spec = SPECS[scenario.model.name]
    return [("Model", f"{spec.title}. {spec.assumes}"), *said]
