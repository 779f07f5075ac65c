"""How sure are we? A company's chances across its own doubtful assumptions."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from ruin_core import Company
from ruin_core.decisions import sensitivity
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.sensitivity import Doubt, Range
from ruin_core.estimate import Whole
from ruin_core.precision import Status
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content import figures
from ruinboard.content.company import verdict
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

TITLE = "How sure are we?"
NAMES = {
    Doubt.MARGIN: "The margin",
    Doubt.SPREADS: "The swings",
    Doubt.PERSISTENCE: "How long bad years last",
    Doubt.TAIL: "The catastrophe tail",
    Doubt.OTHER_RISKS: "The other risks",
    Doubt.CATASTROPHES: "Catastrophes, not yet given",
}
_NOTE = (
    "Each assumption moves by itself, between two ends that we think plausible; they are no confidence interval, and "
    "several wrong together would do more."
)


def found(insurer: CompanyInsurer) -> list[Range]:
    return needed(insurer.calculator.later("Trying the doubtful assumptions", sensitivity.ranges, insurer.lawful))


def tried(company: Company, doubt: Doubt) -> str:
    less, more = map(wording.percent, sensitivity.persistences(company))
    return {
        Doubt.MARGIN: f"prices {sensitivity.PRICE_FALL:.0%} higher or lower",
        Doubt.SPREADS: f"those of claims and reserves {sensitivity.WIDER_SPREADS:.0%} narrower or wider",
        Doubt.PERSISTENCE: f"{less} to {more} of a cost shock lasts into the next year",
        Doubt.TAIL: "events half as large and twice as frequent, or the reverse",
        Doubt.OTHER_RISKS: f"their swing {sensitivity.WIDER_SPREADS:.0%} narrower or wider",
        Doubt.CATASTROPHES: f"none, or a 1 in 200 of {sensitivity.CATASTROPHE_SHARE:.0%} of the net property premium",
    }[doubt]


@or_reason(charts=2)
def finding(insurer: CompanyInsurer) -> Finding:
    scenario, ranges = insurer.scenario, found(insurer)
    measures = [("ruin", attrgetter("ruin"), needed(insurer.ruin), scenario.target)]
    if insurer.requirement:
        breach = needed(insurer.lawful_breach)
        measures.insert(0, ("falling below the requirement", attrgetter("breach"), breach, scenario.breach_limit))

    def shown(chance: Whole) -> str:
        return figures.value(scenario, verdict.RUIN, chance)

    def between(ends: Sequence[Whole]) -> str:
        return " to ".join(dict.fromkeys(map(shown, ends)))

    first = ranges[0]
    event, ends, today, _ = max(measures, key=lambda each: each[1](first)[1].value / each[3])
    sentence = (
        f"Check first: {NAMES[first.doubt].lower()}. Within its doubt, the chance of {event} over "
        f"{verdict.plan(scenario)} is {between(ends(first))}, against {shown(today)} as assumed."
    )
    beyond = sum(any(of(each)[1].value > limit for _, of, _, limit in measures) for each in ranges)
    status: Status | None = "outside" if beyond and any(x.value > limit for _, _, x, limit in measures) else None
    if status:
        answer = Answer(sentence, "A limit is passed already, before any doubt.", status)
    elif beyond:
        answer = Answer(sentence, f"{beyond} of the {len(ranges)} doubts could take it past a limit.", "unsure")
    else:
        answer = Answer(sentence, "No one doubt takes a chance past its limit.")
    charts = [_chart(ranges, between, *each) for each in measures]
    rows = [
        (NAMES[x.doubt], tried(scenario.model, x.doubt), *(between(of(x)) for _, of, _, _ in measures)) for x in ranges
    ]
    table = Table(("Doubt", "What was tried", *(event.capitalize() for event, *_ in measures)), rows)
    return Finding(answer, charts, [table], [_NOTE])


def _chart(
    ranges: Sequence[Range],
    between: Callable[[Sequence[Whole]], str],
    event: str,
    of: Callable[[Range], tuple[Whole, Whole]],
    today: Whole,
    limit: float,
) -> Chart:
    rows = {NAMES[each.doubt]: of(each) for each in ranges} | {"As assumed": (today, today)}
    texts, worst = list(map(between, rows.values())), [high.value for _, high in rows.values()]

    def bars(name: str, colour: Colour, beyond: bool) -> Series:
        own = [(length > limit) == beyond for length in worst]
        lengths = [length if is_own else float("nan") for length, is_own in zip(worst, own, strict=True)]
        said = [text * is_own for text, is_own in zip(texts, own, strict=True)]
        return Series("ranking", name, lengths, colour=colour, labels=list(rows), texts=said, listed=any(own))

    return Chart(
        f"Chance of {event}",
        Axis("At the worse end of each doubt", "probability", low=0, high=min(1.1 * max(*worst, limit), 1.0)),
        Axis("Doubt"),
        [bars("Inside the limit", "blue", False), bars("Beyond the limit", "orange", True)],
        f"Chance of {event}. " + "; ".join(f"{row}: {text}" for row, text in zip(rows, texts, strict=True)) + ".",
        [Marker(f"Limit {wording.percent(limit)}", x=limit, colour="red")],
    )
