"""Changes to a company's reinsurance that are worth a trial: each treaty dropped or moved, and new ones."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ruin_core.company import Company, Line
from ruin_core.company.allocation import capital_by_line
from ruin_core.company.assumptions import TODAY
from ruin_core.company.segments import RELIEVED_BY_COVER
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.means import LineMeans, year_income, year_means
from ruin_core.company.theory.tabulation import loss_quantile
from ruin_core.decisions.company_need import capital_need
from ruin_core.decisions.insurer import MOST_IN_ONE_CLAIM, CoverChange, Trial
from ruin_core.errors import RuinError
from ruin_core.progress import Progress, part, reporting, unreported
from ruin_core.reinsurance.cover import COVER_KINDS, EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS, Cover
from ruin_core.scenario import Scenario

RARE_YEARS = 1000  # The largest claim of so many must leave the minimum, or its cover stays.
MOST_LINES = 4  # Only the riskiest are searched, which keeps twenty lines as quick as four.
_SHORTLIST = 4
_SHARES_KEPT = (0.8, 0.5)
_CLAIMS_A_YEAR = (0.05, 0.5, 5.0)  # above a new retention
_MOVES = {EXCESS_OF_LOSS: (0.5, 2.0), QUOTA_SHARE: (0.7, 1.2), STOP_LOSS: (0.9, 1.1)}  # factors on a retention
_HALVINGS = 4  # bring a retention to two digits
_DEAREST = 100  # A treaty at a higher margin is hardly ever hit, and says nothing of the price of another.


def _change(company: Company, places: Sequence[int], kind: str, cover: Cover | None) -> CoverChange:
    return CoverChange(
        company.lines[places[0]].cover(kind), cover, tuple((at, company.lines[at].name) for at in places)
    )


def applied(company: Company, change: CoverChange) -> Company:
    """Net reserves grow to a larger share that is kept. New cover earns no relief, or a worthless layer would pay."""
    lines = list(company.lines)
    for place, _ in change.lines:
        others = [cover for cover in lines[place].reinsurance if cover.kind != change.kind]
        line = replace(lines[place], reinsurance=(*others, *filter(None, [change.new])))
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
    return [_change(company, [at], cover.kind, None) for at, line in lines for cover in line.reinsurance]


def advisable_drops(company: Company) -> list[CoverChange]:
    return [drop for drop in drops(company) if drop.old and not drop.old.stands_in]


def tried(
    scenario: Scenario[Company], changes: Sequence[CoverChange], progress: Progress = unreported
) -> tuple[Trial, ...]:
    def trial(change: CoverChange) -> Trial:
        changed = applied(scenario.model, change)
        before, after = scenario.model.expected_profit(), changed.expected_profit()
        need, cost = capital_need(replace(scenario, model=changed)), before.value - after.value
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
    for cover in filter(None, map(line.cover, COVER_KINDS)):
        kept = cover.kept(kept)
    return kept


def shortlisted(
    scenario: Scenario[Company], margin: float, cost_of_capital: float, progress: Progress
) -> tuple[Trial, ...]:
    """A look at the first year, which is quick, picks the changes that gain most and the one that frees most."""
    company, capital, total = scenario.model, {}, {}
    changes = [*advisable_drops(company), *_candidates(company, scenario.target, margin, part(progress, 0, 3))]
    for change in reporting(changes, part(progress, 1, 3)):
        with suppress(RuinError):
            changed = applied(company, change)
            if not _bares_a_tail(company, changed, change, math.inf):
                capital[change] = _first_years_need(replace(scenario, model=changed))
                total[change] = cost_of_capital * capital[change] - changed.expected_profit().value
    best: dict[tuple[object, ...], CoverChange] = {}
    for change in sorted(total, key=total.__getitem__):
        best.setdefault((change.lines, change.kind, change.new is None), change)
    chosen = dict.fromkeys([*list(best.values())[:_SHORTLIST], *sorted(capital, key=capital.__getitem__)[:1]])
    return tried(scenario, list(chosen), part(progress, 2, 3))


def _first_years_need(scenario: Scenario[Company]) -> float:
    """Roughly. The plan's limits are spread over its years, and the need may be negative, to show the differences."""
    year, required = scenario.model.year(1), scenario.model.today.larger
    ruin, breach = (
        loss_quantile(Exposure.of(year), limit / scenario.whole_years)[0] - year_income(year).value
        for limit in (scenario.target, scenario.breach_limit)
    )
    return max(ruin, required + breach, scenario.target_ratio * required or -math.inf)


def eased(scenario: Scenario[Company], enough: Trial, progress: Progress = unreported) -> Trial:
    """The same treaty at a higher retention, as long as today's capital is still enough."""
    if (cover := enough.change.new) is None or enough.profit_given_up <= 0:
        return enough
    held, low = enough.change.old, cover.retention
    high = held.retention if held else 1.0 if cover.kind == QUOTA_SHARE else 10 * low
    if cover.kind == EXCESS_OF_LOSS:
        high = min(high, MOST_IN_ONE_CLAIM * scenario.capital)
    for step in range(_HALVINGS):
        progress(step / _HALVINGS)
        if not low < (middle := _two_digits(math.sqrt(low * high))) < high:
            break
        (trial,) = tried(scenario, [replace(enough.change, new=_moved(cover, middle))])
        enough, low, high = (trial, middle, high) if trial.need.amount <= scenario.capital else (enough, low, middle)
    return enough


def _candidates(company: Company, target: float, margin: float, progress: Progress) -> Iterator[CoverChange]:
    places, means = list(range(len(company.lines))), year_means(company.year(TODAY))
    if len(places) > MOST_LINES:
        parts = capital_by_line(company, target, progress).parts
        places = sorted(places, key=lambda place: -parts[place].share)[:MOST_LINES]
    for place in places:
        line = company.lines[place]
        covers = [each for cover in line.reinsurance for each in _variants(cover, means[place], margin)]
        if not line.cover(EXCESS_OF_LOSS):
            sizes = {
                _two_digits(float(line.claim_size.isf(min(count / line.claim_rate, 0.5)))) for count in _CLAIMS_A_YEAR
            }
            retentions = sorted(size for size in sizes if 0 < size < line.claim_size.largest)
            covers += [Cover(kind=EXCESS_OF_LOSS, retention=size, loading=margin) for size in retentions]
        yield from (_change(company, [place], cover.kind, cover) for cover in covers)
    # A reinsurer shares in business that earns a premium, and not in a catastrophe line alone.
    open_ = tuple(at for at, line in enumerate(company.lines) if line.premium and not line.cover(QUOTA_SHARE))
    for group in dict.fromkeys([*((place,) for place in places if place in open_), *filter(None, [open_])]):
        for share in _SHARES_KEPT:
            yield _change(company, group, QUOTA_SHARE, Cover(kind=QUOTA_SHARE, retention=share, loading=margin))


def _variants(cover: Cover, means: LineMeans, margin: float) -> Iterator[Cover]:
    """At the margin that the reinsurer takes today. A treaty that it loses on will not be had on other terms."""
    price, recovery = means.costs[cover.kind].value, means.recoveries[cover.kind].value
    if cover.stands_in or not recovery <= price <= (1 + _DEAREST) * recovery or recovery == 0:
        return
    if cover.price is not None:
        cover = replace(cover, price=None, loading=max(math.ceil(100 * (price / recovery - 1)) / 100, margin))
    for factor in _MOVES[cover.kind]:
        retention = _two_digits(factor * cover.retention)
        if retention < (1 if cover.kind == QUOTA_SHARE else cover.retention + cover.width):
            yield _moved(cover, retention)
    if cover.limit is not None:
        yield replace(cover, limit=2 * cover.limit)


def _moved(cover: Cover, retention: float) -> Cover:
    """The cover ends where it did."""
    limit = None if cover.limit is None else cover.limit + cover.retention - retention
    return replace(cover, retention=retention, limit=limit)


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
