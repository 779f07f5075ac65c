"""Changes to a company's reinsurance that are worth a trial: each treaty dropped or moved, and new ones."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ruin_core.company import Company, Line
from ruin_core.company.allocation import capital_by_line
from ruin_core.company.assumptions import TODAY
from ruin_core.company.segments import RELIEVED_BY_COVER
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.layer_prices import TreatyMeans, layer_means
from ruin_core.company.theory.means import year_income, year_means
from ruin_core.company.theory.quantiles import rough_quantiles
from ruin_core.decisions.company_need import capital_need
from ruin_core.decisions.insurer import LEAST_RATE_ON_LINE, MOST_IN_ONE_CLAIM, CoverChange, Trial
from ruin_core.errors import RuinError
from ruin_core.progress import Progress, part, reporting, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, MAX_REINSTATEMENTS, QUOTA_SHARE, STOP_LOSS, Cover
from ruin_core.results import caught
from ruin_core.scenario import Scenario

RARE_YEARS = 1000  # The largest claim of so many must leave the minimum, or its cover stays.
MOST_LINES = 4  # Only the riskiest are searched, which keeps twenty lines as quick as four.
_SHORTLIST = 4
_TRIFLE = 1e-4  # of the capital needed: a change that moves neither it nor the profit by more is not worth a row
_SHARES_KEPT = (0.8, 0.5)
_CLAIMS_A_YEAR = (0.05, 0.5, 5.0)  # above a new retention
_MOVES = {EXCESS_OF_LOSS: (0.5, 2.0), QUOTA_SHARE: (0.7, 1.2), STOP_LOSS: (0.9, 1.1)}  # factors on a retention
_HIGHER_LAYERS = (0.5, 1.0, 3.0)  # times the height of the tower
_HALVINGS = 4  # bring a retention to two digits
_DEAREST = 100  # A treaty at a higher margin is hardly ever hit, and says nothing of the price of another.


def _change(company: Company, places: Sequence[int], cover: Cover, *, is_quote: bool = False) -> CoverChange:
    """The cover takes the place of all that it overlaps."""
    line, named = company.lines[places[0]], tuple((at, company.lines[at].name) for at in places)
    if replaced := [each for each in line.reinsurance if each.overlaps(cover)]:
        return CoverChange(replaced[0], cover, named, tuple(replaced[1:]), is_quote)
    is_on_top = cover.kind == EXCESS_OF_LOSS and any(cover.retention > x.retention for x in line.layers[-1:])
    return CoverChange(None, cover, named, (), is_quote, is_on_top)


def applied(company: Company, change: CoverChange) -> Company:
    """Net reserves grow to a larger share that is kept. New cover earns no relief, or a worthless layer would pay."""
    lines = list(company.lines)
    for place, _ in change.lines:
        others = [cover for cover in lines[place].reinsurance if cover not in (change.old, *change.also)]
        open_quotes = tuple(quote for quote in lines[place].quotes if quote != change.new)
        line = replace(lines[place], reinsurance=(*others, *filter(None, [change.new])), quotes=open_quotes)
        lines[place] = replace(line, reserves=line.reserves * max(line.kept_share / lines[place].kept_share, 1.0))
    solvency = company.solvency
    if gained := _relieved(lines) - _relieved(company.lines):
        solvency = replace(company.filed, without_relief=tuple(sorted(gained | set(company.filed.without_relief))))
    return company.proposing(lines=tuple(lines), solvency=solvency)


def _relieved(lines: Sequence[Line]) -> set[str]:
    covered = {line.counts_as for line in lines if line.cover(EXCESS_OF_LOSS) or line.cover(STOP_LOSS)}
    return covered & set(RELIEVED_BY_COVER)


def drops(company: Company) -> list[CoverChange]:
    lines = enumerate(company.lines)
    return [CoverChange(cover, None, ((at, line.name),)) for at, line in lines for cover in line.reinsurance]


def quotes(company: Company) -> list[CoverChange]:
    """But for those that are in force already, or would make a sixth layer."""
    offers = ((at, quote) for at, line in enumerate(company.lines) for quote in line.quotes)
    changes = (_change(company, [at], quote, is_quote=True) for at, quote in offers)
    return [
        each for each in changes if each.new != each.old and not isinstance(caught(applied, company, each), RuinError)
    ]


def advisable_drops(company: Company) -> list[CoverChange]:
    return [drop for drop in drops(company) if drop.old and not drop.old.stands_in]


def tried(
    scenario: Scenario[Company], changes: Sequence[CoverChange], progress: Progress = unreported
) -> tuple[Trial, ...]:
    def trial(change: CoverChange) -> Trial:
        changed = applied(scenario.model, change)
        before, after = scenario.model.expected_profit(), changed.expected_profit()
        need, cost = capital_need(replace(scenario, model=changed), parts_from=math.inf), before.value - after.value
        cost = cost if abs(cost) > before.error + after.error else 0.0
        return Trial(change, cost, need, _bares_a_tail(scenario.model, changed, change, need.amount))

    return tuple(map(trial, reporting(changes, progress)))


def _bares_a_tail(company: Company, changed: Company, change: CoverChange, capital: float) -> bool:
    """`capital` is what the change is valued at, since its gain rests on holding no more."""
    for place, _ in change.lines if change.lessens else ():
        before, after = company.lines[place], changed.lines[place]
        if change.new is None and change.kind == EXCESS_OF_LOSS and before.claim_size.heavy_tailed:
            return True
        if _kept_of_rare_claim(after) > max(_kept_of_rare_claim(before), capital - changed.today.minimum):
            return True
    return False


def _kept_of_rare_claim(line: Line) -> float:
    kept = line.rare_claim(RARE_YEARS)
    kept -= sum(kept - layer.kept(kept) for layer in line.layers)
    for cover in filter(None, map(line.cover, (QUOTA_SHARE, STOP_LOSS))):
        kept = cover.kept(kept)
    return kept


def shortlisted(
    scenario: Scenario[Company], margin: float, cost_of_capital: float, progress: Progress
) -> tuple[Trial, ...]:
    """A look at the first year, which is quick, picks the changes that gain most and the one that frees most.

    Every quote is tried, and no price is guessed for cover that has one.
    """
    company, capital, profit = scenario.model, {}, {}
    quoted, guessed = quotes(company), _candidates(company, scenario.target, margin, part(progress, 0, 3))
    changes = [*advisable_drops(company), *(x for x in guessed if not any(_competes(x, quote) for quote in quoted))]
    for change in reporting(changes, part(progress, 1, 3)):
        with suppress(RuinError):
            changed = applied(company, change)
            if not _bares_a_tail(company, changed, change, math.inf):
                capital[change] = _first_years_need(replace(scenario, model=changed))
                profit[change] = changed.expected_profit().value
    best: dict[tuple[object, ...], CoverChange] = {}
    for change in sorted(profit, key=lambda change: cost_of_capital * capital[change] - profit[change]):
        best.setdefault((change.lines, change.kind, change.old, change.new is None), change)
    higher = [change for change in best.values() if change.raises_limit][:1]
    freeing = sorted(capital, key=capital.__getitem__)[:1]
    need, today = _first_years_need(scenario), company.expected_profit().value
    gaining = [
        change
        for change in list(best.values())[:_SHORTLIST]
        if max(abs(capital[change] - need), abs(profit[change] - today)) > _TRIFLE * need
    ]
    chosen = dict.fromkeys([*quoted, *gaining, *higher, *freeing])
    return tried(scenario, list(chosen), part(progress, 2, 3))


def _competes(one: CoverChange, other: CoverChange) -> bool:
    return bool(one.lines == other.lines and one.new and other.new and one.new.overlaps(other.new))


def _first_years_need(scenario: Scenario[Company]) -> float:
    """Roughly. The plan's limits are spread over its years, and the need may be negative, to show the differences."""
    year, required = scenario.model.year(1), scenario.model.today.larger
    chances = (limit / scenario.whole_years for limit in (scenario.target, scenario.breach_limit))
    ruin, breach = (loss - year_income(year).value for loss in rough_quantiles(Exposure.of(year), *chances))
    return max(ruin, required + breach, scenario.target_ratio * required or -math.inf)


def eased(scenario: Scenario[Company], enough: Trial, progress: Progress = unreported) -> Trial:
    """The same treaty at a higher retention, as long as today's capital is still enough."""
    if (cover := enough.change.new) is None or enough.profit_given_up <= 0 or enough.change.is_quote:
        return enough
    company, held, low = scenario.model, enough.change.old, cover.retention
    line = company.lines[enough.change.lines[0][0]]
    if cover.kind == EXCESS_OF_LOSS and any(x.retention < low for x in line.layers):  # That would open a gap.
        return enough
    high = held.retention if held else 1.0 if cover.kind == QUOTA_SHARE else 10 * low
    if cover.kind == EXCESS_OF_LOSS:
        high = min(high, MOST_IN_ONE_CLAIM * scenario.capital, cover.top)
    for step in range(_HALVINGS):
        progress(step / _HALVINGS)
        if not low < (middle := _two_digits(math.sqrt(low * high))) < high:
            break
        (trial,) = tried(scenario, [replace(enough.change, new=_floored(company, line, _moved(cover, middle)))])
        enough, low, high = (trial, middle, high) if trial.need.amount <= scenario.capital else (enough, low, middle)
    return enough


def _candidates(company: Company, target: float, margin: float, progress: Progress) -> Iterator[CoverChange]:
    places, means = list(range(len(company.lines))), year_means(company.year(TODAY))
    if len(places) > MOST_LINES:
        parts = capital_by_line(company, target, progress).parts
        places = sorted(places, key=lambda place: -parts[place].share)[:MOST_LINES]
    for place in places:
        line = company.lines[place]
        covers = [x for cover, own in means[place].treaties.items() for x in _variants(cover, own, margin)]
        changes = [_change(company, [place], _floored(company, line, x)) for x in (*covers, *_new_layers(line, margin))]
        yield from (change for change in changes if not change.also)
    # A reinsurer shares in business that earns a premium, and not in a catastrophe line alone.
    open_ = tuple(at for at, line in enumerate(company.lines) if line.premium and not line.cover(QUOTA_SHARE))
    for group in dict.fromkeys([*((place,) for place in places if place in open_), *filter(None, [open_])]):
        for share in _SHARES_KEPT:
            yield _change(company, group, Cover(kind=QUOTA_SHARE, retention=share, loading=margin))


def _new_layers(line: Line, margin: float) -> Iterator[Cover]:
    """A first layer, or one on top of the tower. No reinsurer covers a catastrophe without limit."""
    if line.layers:
        highest = line.layers[-1]
        if highest.top < line.claim_size.largest:
            for factor in _HIGHER_LAYERS:
                terms: dict[str, Any] = {key: getattr(highest, key) for key in ("reinstatements", "reinstatement_rate")}
                limit = _two_digits(factor * highest.top)
                yield Cover(kind=EXCESS_OF_LOSS, retention=highest.top, limit=limit, loading=margin, **terms)
        return
    sizes = {_two_digits(float(line.claim_size.isf(min(count / line.claim_rate, 0.5)))) for count in _CLAIMS_A_YEAR}
    for size in sorted(size for size in sizes if 0 < size < line.claim_size.largest):
        width = _two_digits(max(line.rare_claim(RARE_YEARS) - size, size)) if line.is_catastrophe else None
        yield Cover(kind=EXCESS_OF_LOSS, retention=size, limit=width, loading=margin)


def _floored(company: Company, line: Line, cover: Cover) -> Cover:
    """A layer whose margin would leave it below the least rate on line is priced at that rate."""
    if cover.kind != EXCESS_OF_LOSS or cover.limit is None or cover.loading is None:
        return cover
    at_floor = replace(cover, loading=None, rate_on_line=LEAST_RATE_ON_LINE)
    price = layer_means(company.year(TODAY).lines[company.lines.index(line)], cover, company.cost_cv).price
    return at_floor if price.value < (at_floor.fixed_price or 0.0) else cover


def _variants(cover: Cover, means: TreatyMeans, margin: float) -> Iterator[Cover]:
    """At the margin that the reinsurer takes today. A treaty that it loses on will not be had on other terms."""
    price, recovery = means.cost, means.recovery.value
    if cover.stands_in or not recovery <= price <= (1 + _DEAREST) * recovery or recovery == 0:
        return
    if cover.fixed_price is not None:
        loading = max(math.ceil(100 * (price / recovery - 1)) / 100, margin)
        cover = replace(cover, price=None, rate_on_line=None, loading=loading)
    for factor in _MOVES[cover.kind]:
        retention = _two_digits(factor * cover.retention)
        if retention < (1 if cover.kind == QUOTA_SHARE else cover.top):
            yield _moved(cover, retention)
    if cover.kind == STOP_LOSS and cover.limit is not None:
        yield replace(cover, limit=2 * cover.limit)
    if cover.reinstatements is not None and cover.reinstatements < MAX_REINSTATEMENTS:
        yield replace(cover, reinstatements=cover.reinstatements + 1)


def _moved(cover: Cover, retention: float) -> Cover:
    """The cover ends where it did."""
    limit = None if cover.limit is None else cover.limit + cover.retention - retention
    return replace(cover, retention=retention, limit=limit)


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
