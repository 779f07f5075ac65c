"""The last page of a report: what was assumed, and how each figure was found."""

from collections.abc import Sequence
from typing import Any

from ruin_core.decisions.calculator import Outcome, outcome
from ruin_core.estimate import Whole
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.board.views import view_of
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row
from ruinboard.content.view import View
from ruinboard.report.document import Outcomes, Section
from ruinboard.report.pack_calculator import PackCalculator

_ROUNDED = "Capital needed is rounded up, so that the figure shown is enough."


def outcomes(scenario: AnyScenario, calculator: PackCalculator) -> Outcomes:
    """Each is asked for as the other pages ask for it, so that it has one value everywhere."""
    return {quantity: outcome(calculator, scenario, quantity) for quantity in calculator.parts(scenario.quantities)}


def sections(scenario: AnyScenario, calculator: PackCalculator, *, in_years: bool = False) -> list[Section]:
    """`in_years` is for the board pack, which gives every time in years, as its workbook does."""
    sampling, view = calculator.sampling, view_of(scenario, calculator)
    simulated = (
        f"Simulations use seed {sampling.seed} and up to {sampling.paths:,} paths, so the same scenario gives the same "
        "figures again. In the charts, lines are theory, dashed lines are approximations, and dots with a bar are "
        "simulations with their 95% intervals."
    )
    given = Finding(tables=[Table(("Assumption", "Value"), assumed(view))], notes=[view.meaning_of_ruin])
    results = outcomes(scenario, calculator)
    table = figures.method_table(scenario, results)
    if in_years:
        both = zip(results.items(), table.rows, strict=True)
        table = Table(table.headings, [_in_years(scenario, *result, row) for result, row in both])
    found = Finding(
        tables=[table], notes=[*(view.on_method() if in_years else ()), _ROUNDED, simulated, figures.SOLVENCY_CAVEAT]
    )
    return [Section(given, title="Assumptions and method"), Section(found, "How each figure was found")]


def _in_years(scenario: AnyScenario, quantity: str, found: Outcome, row: Sequence[str]) -> Sequence[str]:
    def show(time: float) -> str:
        return f"{wording.digits(time / scenario.year)} years"

    if QUANTITIES[quantity].unit != "time" or not isinstance(found, Whole):
        return row
    return row[0], wording.estimate(found, show), wording.accuracy(found, show), found.method


def assumed(view: View[Any]) -> list[Row]:
    return [
        ("Model", ". ".join(view.model)),
        *((x, wording.capitalised(words)) for x, words in view.assumptions_in_brief()),
    ]
