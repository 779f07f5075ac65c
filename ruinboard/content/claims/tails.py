"""The capital that a file's claims need under each choice of tail, on the terms of the visitor's own scenario."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from ruin_core import Company, Empirical
from ruin_core.claims.advice import LEAST_SHARE
from ruin_core.claims.choices import NoAverage
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.calculator import Calculator, Outcome, slow_outcome
from ruin_core.errors import NothingSuffices
from ruin_core.laws import Spliced
from ruin_core.results import PENDING, Result, is_pending, known, reason
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import assessments, ranges, ruin
from ruinboard.content.claims import cautions, study
from ruinboard.content.claims.study import Study, Terms
from ruinboard.content.figures import Answer, Table
from ruinboard.content.models.specs import TITLES

TAIL_TERMS = ("law", "tail_from", "largest", "keep_average")

_FOR_ALL_LINES = {
    "Each line as advised": study.ADVISED,
    "No claim above those seen": Empirical.name,
    "A fitted tail on each line": Spliced.name,
}
_HARDLY, _MUCH, _LOG_SCALE_FROM = 1.1, 1.5, 30  # Ratios of one capital to another.


@dataclass(frozen=True)
class Part:
    """The claims that go into one line, or into the whole insurer if `line` is empty."""

    line: str
    study: Study
    terms: Terms


Parts: TypeAlias = tuple[Part, ...]


@dataclass(frozen=True, eq=False)
class Option:
    """One choice of tail. `scenario` is None if the choice gives no law, and `needed` then says why."""

    label: str
    parts: Parts
    is_chosen: bool
    scenario: AnyScenario | None
    needed: Outcome

    @property
    def amount(self) -> float:
        """Infinite if no capital is enough; NaN while it is not known."""
        if found := known(self.needed):
            return found.value
        return math.inf if isinstance(self.needed, NothingSuffices | NoAverage) else math.nan

    def text(self, currency: str) -> str:
        found = Assessment(None, known(self.needed), nothing_suffices=self.amount == math.inf)
        return "…" if is_pending(self.needed) else assessments.capital_text(currency, found)


def choices(parts: Parts, only: str | None = None) -> dict[str, Parts]:
    """The ways to choose the tail of the line `only`, or of all at once. One of them is `parts` itself."""
    if len(parts) == 1 or only is not None:
        varied = next(part for part in parts if only in (None, part.line))
        listed = {
            label: tuple(replace(part, terms=terms) if part is varied else part for part in parts)
            for label, terms in _tails(varied.study, varied.terms).items()
        }
    else:
        listed = {label: tuple(_with_law(part, law) for part in parts) for label, law in _FOR_ALL_LINES.items()}
    same = next((label for label, each in listed.items() if _resolved(each) == _resolved(parts)), "As you have set it")
    return listed | {same: parts}


def _tails(found: Study, terms: Terms) -> dict[str, Terms]:
    """The advice is always among them, whichever is chosen, so that there is a way back to it."""
    advice = replace(terms, law=study.ADVISED, keep_average=True)
    advised = study.choice(found, advice)
    listed: dict[str, Terms] = {}
    for label, each in study.tail_choices(found, terms).items():
        listed |= {f"Advised. {label}": advice} if study.choice(found, each) == advised else {label: each}
    return listed if advice in listed.values() else listed | {"As advised": advice}


def _with_law(part: Part, law: str) -> Part:
    """A line with too few claims for a tail of its own keeps the advised law."""
    if law == Spliced.name and study.tail_range(part.study, part.terms) is None:
        law = study.ADVISED
    return replace(part, terms=replace(part.terms, law=law))


def _resolved(parts: Parts) -> list[object]:
    return [study.choice(part.study, part.terms) for part in parts]


def capital(calculator: Calculator, scenario: AnyScenario) -> Outcome:
    return slow_outcome(calculator, scenario, scenario.limited("required_capital"), "The capital under each tail")


def answer(found: Study, options: list[Option], currency: str) -> Answer:
    amounts = found.ledger.amounts
    chosen = next((option for option in options if option.is_chosen), None)
    average = wording.money(float(amounts.mean()), currency)
    indexed = " before indexing" if chosen and chosen.parts[0].terms.inflation else ""
    holds = f"The file holds {len(amounts):,} claims averaging {average}{indexed}."
    if chosen is None or is_pending(chosen.needed):
        return Answer(f"{holds} Working out the capital that they need…", is_pending=True)
    if chosen.scenario is None or reason(chosen.needed):
        return Answer(holds, str(chosen.needed), "outside" if chosen.amount == math.inf else "unsure")
    model = chosen.scenario.model
    who = "the company then needs" if isinstance(model, Company) else "they need"
    sentence = f"{holds} At a {wording.percent(model.loading)} margin, {who} {chosen.text(currency)} of capital."
    if needs_largest(chosen):
        return Answer(f"{holds} The file alone cannot say what capital they need.", cautions.NEEDS_LARGEST, "unsure")
    sized = sorted(credible(options), key=lambda option: option.amount)
    if len(sized) < 2 or is_pending(*(option.needed for option in options)):
        return Answer(sentence)
    least, most = sized[0], sized[-1]
    if most.amount <= _HARDLY * least.amount:
        return Answer(sentence, "The choice of tail hardly moves that.")
    top = "more than any amount" if most.amount == math.inf else most.text(currency)
    verdict = f"Depending on the tail, it is anything from {least.text(currency)} to {top}."
    return Answer(sentence, verdict, "unsure" if most.amount > _MUCH * chosen.amount else "neutral")


def needs_largest(option: Option) -> bool:
    """Whether its capital is absurd, since the limit is on ruin ever and nothing ends the tail."""
    scenario = option.scenario
    if scenario is None or scenario.limit_horizon:
        return False
    if scenario.net_model.averages.claim_size.largest < math.inf:
        return False
    return any(study.needs_largest(part.study, part.terms) for part in option.parts)


def credible(options: Sequence[Option]) -> list[Option]:
    """Those with an answer, but for a tail that needs clearly less than the claims as they were and is not chosen."""
    sized = [option for option in options if not math.isnan(option.amount)]
    seen = (option.amount for option in sized if all(part.terms.law == Empirical.name for part in option.parts))
    least = LEAST_SHARE * next(seen, 0.0)
    return [option for option in sized if option.is_chosen or option.amount >= least]


def basis(scenario: AnyScenario) -> str:
    """What the capitals are for."""
    model = scenario.model
    if isinstance(model, Company):
        under = "for the whole company, with its bad years and treaties"
    else:
        treaty = "with your treaty" if scenario.reinsurance else "without reinsurance"
        under = f"in the model “{TITLES[model.name]}”, {treaty}, counting only the luck of claims"
    limit = f"the chance of ruin{ruin.span(scenario) or ', ever,'} to {wording.percent(scenario.target)}"
    return f"The capital needed holds {limit} {under}."


def chart(options: list[Option], currency: str) -> Result[Chart]:
    if not options or all(is_pending(option.needed) for option in options):
        return PENDING
    lengths = [option.amount if option.amount < math.inf else math.nan for option in options]
    sized = [length for length in lengths if length > 0]
    log = bool(sized) and max(sized) > _LOG_SCALE_FROM * min(sized)
    start = min(sized) / 2 if log else 0.0
    fair = credible(options)
    texts = [
        option.text(currency) + ", too hopeful" * (option not in fair and not math.isnan(option.amount))
        for option in options
    ]
    series = [
        Series(
            "ranking",
            name,
            [
                (start if math.isnan(length) else length) if option.is_chosen == wanted else math.nan
                for option, length in zip(options, lengths, strict=True)
            ],
            colour="blue" if wanted else "grey",
            labels=[option.label for option in options],
            texts=[text if option.is_chosen == wanted else "" for option, text in zip(options, texts, strict=True)],
        )
        for wanted, name in ((True, "Your choice"), (False, "Other choices"))
    ]
    return Chart(
        "Capital needed under each choice of tail",
        Axis(ranges.titled("Capital needed" + ", log scale" * log, currency), log=log, low=start),
        Axis("Tail"),
        series,
        "; ".join(f"{option.label}: {text}" for option, text in zip(options, texts, strict=True)) + ".",
    )


def table(options: list[Option], laws: Mapping[str, tuple[float, float, float]], currency: str) -> Table:
    """`laws` has, by label, the average claim, the claim of once in 200 years and the largest possible."""
    rows = []
    for option in options:
        sizes = [
            wording.money(size, currency) if size < math.inf else "no limit" for size in laws.get(option.label, ())
        ]
        found = known(option.needed)
        method = f"{found.method}; {wording.accuracy(found, wording.number)}" if found else reason(option.needed)
        label = option.label + " (your choice)" * option.is_chosen
        rows.append((label, *(sizes or [""] * 3), option.text(currency), method))
    return Table(
        ("Tail", "Average claim", "Claim of 1 year in 200", "Largest possible", "Capital needed", "Method"), rows
    )
