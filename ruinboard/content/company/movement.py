"""From an earlier solvency ratio to today's, by cause."""

from ruin_core import Company, NoAnswer, Scenario
from ruin_core.company.movement import Movement, ratio_movements
from ruin_core.decisions.calculator import Calculator
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding, or_reason

TITLE = "Against last time"
ENDS = ("Last time", "Today")
_LEAST = 5e-4  # Less would show as no move at all.
_NOTE = (
    "Each cause is put in on top of those above it, so another order would share the move a little differently. "
    "Lines are matched by name."
)


def found(earlier: Scenario[Company], scenario: Scenario[Company], calculator: Calculator) -> list[Movement]:
    if earlier.currency.strip().casefold() != scenario.currency.strip().casefold():
        raise NoAnswer(
            f"The earlier file is in “{earlier.currency}” and this one in “{scenario.currency}”. Use one currency."
        )
    return needed(calculator.now(ratio_movements, earlier.model, earlier.capital, scenario.model, scenario.capital))


def _points(move: Movement) -> str:
    return f"{100 * (move.after - move.before):+.1f}".replace("-", "−")


@or_reason()
def finding(
    earlier: Scenario[Company], scenario: Scenario[Company], calculator: Calculator, ends: tuple[str, str] = ENDS
) -> Finding:
    every = found(earlier, scenario, calculator)
    first, last, moves = every[0].before, every[-1].after, [x for x in every if abs(x.after - x.before) >= _LEAST]
    was, now = map(wording.percent, (first, last))
    if not moves:
        return Finding(Answer(f"The solvency ratio stays at {now}."))
    most = max(moves, key=lambda move: abs(move.after - move.before))
    sentence = (
        f"The solvency ratio goes from {was} to {now}. The largest cause is “{most.cause}”: {_points(most)} points."
    )
    rows: list[tuple[str, float, float, Colour]] = [
        (f"{ends[0]}: {was}", 0.0, first, "grey"),
        *((f"{x.cause}: {_points(x)}", x.before, x.after, "blue" if x.after > x.before else "orange") for x in moves),
        (f"{ends[1]}: {now}", 0.0, last, "grey"),
    ]
    chart = Chart(
        "What moved the solvency ratio, in points",
        Axis("Capital ÷ SCR", "percent", low=0, high=1.05 * max(scenario.target_ratio, *(max(x[1:3]) for x in rows))),
        Axis("Cause"),
        [
            Series("ranking", "", [end], low=[start], colour=colour, labels=[name], texts=[""])
            for name, start, end, colour in rows
        ],
        "; ".join(name for name, *_ in rows) + ".",
        [Marker("SCR", x=1.0, colour="red")],
    )
    return Finding(Answer(sentence), [chart], notes=[_NOTE])
