"""The board pack and the Polish insurer's seven answers, as a PDF or a workbook. No browser or network is needed."""

from collections.abc import Sequence
from typing import Literal

from ruin_core import InvalidInput, Law
from ruin_core.decisions import Stress
from ruin_core.scenario import AnyScenario
from ruinboard.content.board.reinsurance import USUAL_REINSURER_LOADING
from ruinboard.content.board.stresses import STANDARD_STRESSES
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.company.outlook import USUAL_TARGET_RATIO
from ruinboard.content.figures import Sampling
from ruinboard.content.seven_questions.arrivals import OTHER_WAITS, USUAL_PICKS
from ruinboard.report import board, seven_questions
from ruinboard.report.document import Document

__all__ = ["MOST_SCENARIOS", "Kind", "board_pack", "seven_answers"]

Kind = Literal["pdf", "xlsx"]
MOST_SCENARIOS = 10

_USUAL_SAMPLING = Sampling()
_USUAL_WAITS = tuple((name, OTHER_WAITS[name]) for name in USUAL_PICKS)


def board_pack(
    scenarios: Sequence[AnyScenario],
    kind: Kind,
    sampling: Sampling = _USUAL_SAMPLING,
    stresses: Sequence[Stress] = STANDARD_STRESSES,
    quote: float = USUAL_REINSURER_LOADING,
    target_ratio: float = USUAL_TARGET_RATIO,
) -> bytes:
    """For each scenario: the answer, the outlook, the options, and the assumptions and method behind them.

    `quote` is the reinsurer's margin for a scenario that has no treaty, and `target_ratio` the solvency ratio that a
    company's board aims at.
    """
    if not 1 <= len(scenarios) <= MOST_SCENARIOS:
        raise InvalidInput(f"A board pack holds 1 to {MOST_SCENARIOS} scenarios, not {len(scenarios)}.")
    return _written(board.document(scenarios, sampling, stresses, quote, target_ratio), kind)


def seven_answers(
    scenario: AnyScenario,
    kind: Kind,
    sampling: Sampling = _USUAL_SAMPLING,
    waits: Sequence[tuple[str, Law]] = _USUAL_WAITS,
) -> bytes:
    """`waits` names the laws of the time between claims that question 5 adds to its own three."""
    if is_company(scenario):
        raise InvalidInput(
            "The seven questions are about one claim-by-claim insurer, and this scenario is a whole company. "
            'Leave out --seven-questions for its board pack, or use a scenario with model = "classical".'
        )
    return _written(seven_questions.document(claim_by_claim(scenario), sampling, tuple(waits)), kind)


def _written(document: Document, kind: Kind) -> bytes:
    # Late, so that a workbook does not wait for matplotlib and typst, nor a PDF for openpyxl.
    if kind == "pdf":
        from ruinboard.report import pdf

        return pdf.write(document)
    from ruinboard.report import workbook

    return workbook.write(document)
