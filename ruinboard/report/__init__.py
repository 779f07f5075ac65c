"""The board pack and the Polish insurer's seven answers, as a PDF or a workbook. No browser or network is needed."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Literal

from ruin_core import InvalidInput, Law, RuinError, Scenario
from ruin_core.decisions.calculator import Sampling
from ruinboard.content.seven_questions.arrivals import OTHER_WAITS, USUAL_PICKS
from ruinboard.report import board, seven_questions
from ruinboard.report.board import about
from ruinboard.report.document import Document, Pack
from ruinboard.report.pack_calculator import PackCalculator, Watcher
from ruinboard.workspace import Workspace

__all__ = [
    "MOST_SCENARIOS",
    "Kind",
    "Pack",
    "PackCalculator",
    "about",
    "board_pack",
    "seven_answers",
    "with_calculator",
]

Kind = Literal["pdf", "xlsx"]
MOST_SCENARIOS = 10

_USUAL_WAITS = tuple((name, OTHER_WAITS[name]) for name in USUAL_PICKS)
_WORKING_TO_WRITING = (5, 1)


def board_pack(workspaces: Sequence[Workspace], kind: Kind, calculator: PackCalculator) -> Pack:
    """The pack of each workspace's Board scenario. One that has a pin is a proposal; several start side by side."""
    if not 1 <= len(workspaces) <= MOST_SCENARIOS:
        raise InvalidInput(f"A board pack holds 1 to {MOST_SCENARIOS} scenarios, not {len(workspaces)}.")
    return _made(lambda: board.document(workspaces, calculator), kind, calculator)


def seven_answers(
    scenario: Scenario[Any], kind: Kind, calculator: PackCalculator, waits: Sequence[tuple[str, Law]] = _USUAL_WAITS
) -> Pack:
    """`waits` names the laws of the time between claims that question 5 adds to its own three."""
    return _made(lambda: seven_questions.document(scenario, calculator, tuple(waits)), kind, calculator)


def with_calculator(
    make: Callable[[Kind, PackCalculator], Pack],
    kind: Kind,
    sampling: Sampling,
    results: dict[Hashable, Any],
    progress: Watcher,
) -> Pack:
    """`make` as a task for another process, which has to set up the calculator itself."""
    return make(kind, PackCalculator(sampling, progress, results))


def _made(work_out: Callable[[], Document], kind: Kind, calculator: PackCalculator) -> Pack:
    stages = calculator.parts(("Working out the figures", "Writing the file"), _WORKING_TO_WRITING)
    calculator.report(next(stages))
    document = work_out()
    calculator.report(next(stages))
    try:
        return _written(document, kind, calculator)
    except OSError as error:
        raise RuinError(
            f"The pack could not be written: {error.strerror}. Make room in the temporary folder, and try again."
        ) from None


def _written(document: Document, kind: Kind, calculator: PackCalculator) -> Pack:
    # Late, so that a workbook does not wait for typst, nor a PDF for openpyxl.
    if kind == "pdf":
        from ruinboard.report import pdf

        return pdf.write(document, calculator)
    from ruinboard.report import workbook

    return workbook.write(document, calculator)
