"""The last page of a report: what was assumed, and how each figure was found."""

from collections.abc import Mapping, Sequence

from ruin_core import RuinError
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard.content import assumptions, figures
from ruinboard.content.company import rows, standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Sampling, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.report.document import Section


def sections(
    scenario: AnyScenario, outcomes: Mapping[str, Whole | RuinError], sampling: Sampling, more: Sequence[str] = ()
) -> list[Section]:
    simulated = (
        f"Simulations use seed {sampling.seed} and up to {sampling.paths:,} paths, so the same scenario gives the same "
        "figures again. In the charts, lines are theory, dashed lines are approximations, and dots are simulations "
        "with their 95% intervals."
    )
    assumed = Finding(tables=[Table(("Assumption", "Value"), _rows(scenario))], notes=[meaning_of_ruin(scenario)])
    found = Finding(
        tables=[figures.method_table(scenario, outcomes)], notes=[*more, simulated, figures.SOLVENCY_CAVEAT]
    )
    return [Section(assumed, title="Assumptions and method"), Section(found, "How each figure was found")]


def meaning_of_ruin(scenario: AnyScenario) -> str:
    return standing.MEANING_OF_RUIN if is_company(scenario) else figures.MEANING_OF_RUIN


def _rows(scenario: AnyScenario) -> list[tuple[str, str]]:
    said = [(label, words[:1].upper() + words[1:]) for label, words in assumptions.in_words(scenario)]
    if is_company(scenario):
        return [("Model", f"{rows.TITLE}. {rows.ASSUMES}"), *said]
    spec = SPECS[scenario.model.name]
    return [("Model", f"{spec.title}. {spec.assumes}"), *said]
