"""The last page of a report: what was assumed, and how each figure was found."""

from collections.abc import Mapping

from ruin_core import RuinError, Scenario
from ruin_core.estimate import Whole
from ruinboard.content import assumptions, figures
from ruinboard.content.figures import Sampling, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.report.document import Section


def sections(scenario: Scenario, outcomes: Mapping[str, Whole | RuinError], sampling: Sampling) -> list[Section]:
    simulated = (
        f"Simulations use seed {sampling.seed} and up to {sampling.paths:,} paths, so the same scenario gives the same "
        "figures again. In the charts, lines are theory, dashed lines are approximations, and dots are simulations "
        "with their 95% intervals."
    )
    assumed = Finding(tables=[Table(("Assumption", "Value"), _rows(scenario))], notes=[figures.MEANING_OF_RUIN])
    found = Finding(tables=[figures.method_table(scenario, outcomes)], notes=[simulated, figures.SOLVENCY_CAVEAT])
    return [Section(assumed, title="Assumptions and method"), Section(found, "How each figure was found")]


def _rows(scenario: Scenario) -> list[tuple[str, str]]:
    spec = SPECS[scenario.model.name]
    said = [(label, words[:1].upper() + words[1:]) for label, words in assumptions.in_words(scenario)]
    return [("Model", f"{spec.title}. {spec.assumes}"), *said]
