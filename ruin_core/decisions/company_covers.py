"""Changes to a company's reinsurance that are worth a trial: each treaty dropped or moved, and new ones."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ruin_core.company import Company
from ruin_core.company.allocation import capital_by_line
from ruin_core.company.theory.means import LineMeans, year_means
from ruin_core.decisions.company_need import WORRYING_BREACH, capital_need, first_requirement
from ruin_core.decisions.insurer import MOST_IN_ONE_CLAIM, CoverChange, Trial
from ruin_core.errors import RuinError
from ruin_core.progress import Progress, part, reporting, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS, Cover

MOST_LINES = 4  # Only the riskiest are searched, which keeps twenty lines as quick as four.
_SHORTLIST = 4
_SHARES_KEPT = (0.8, 0.5)
_CLAIMS_A_YEAR = (0.05, 0.5, 5.0)  # above a new retention
_MOVES = {EXCESS_OF_LOSS: (0.5, 2.0), QUOTA_SHARE: (0.7, 1.2), STOP_LOSS: (0.9, 1.1)}  # factors on a retention
_HALVINGS = 4  # bring a retention to two digits
_DEAREST = 100  # A treaty at a higher margin is hardly ever hit, and says nothing of the price of another.


def _change(company: Company, places: Sequence[int], kind: str, cover: Cover | None) -> CoverChange:
    line = company.lines[places[0]]
    bares = cover is None and kind == EXCESS_OF_LOSS and line.claim_size.heavy_tailed
    return CoverChange(line.cover(kind), cover, tuple((at, company.lines[at].name) for at in places), bares)


def applied(company: Company, change: CoverChange) -> Company:
    lines = list(company.lines)
    for place, _ in change.lines:
        others = [cover for cover in lines[place].reinsurance if cover.kind != change.kind]
        lines[place] = replace(lines[place], reinsurance=(*others, *filter(None, [change.new])))
    return replace(company, lines=tuple(lines))


def drops(company: Company) -> list[CoverChange]:
    lines = enumerate(company.lines)
    return [_change(company, [at], cover.kind, None) for at, line in lines for cover in line.reinsurance]


def tried(
    company: Company, changes: Sequence[CoverChange], target: float, years: int, progress: Progress = unreported
) -> tuple[Trial, ...]:
    def trial(change: CoverChange) -> Trial:
        changed = applied(company, change)
        need, before, after = capital_need(changed, target, years), company.expected_profit(), changed.expected_profit()
        cost = before.value - after.value
        return Trial(change, cost if abs(cost) > before.error + after.error else 0.0, need)

    return tuple(map(trial, reporting(changes, progress)))


def shortlisted(
    company: Company, target: float, years: int, margin: float, cost_of_capital: float, progress: Progress
) -> tuple[Trial, ...]:
    """A look at the first year, which is quick, picks the changes that gain most and the one that frees most."""
    changes = [drop for drop in drops(company) if not drop.bares_a_heavy_tail]
    changes += _candidates(company, target, margin, part(progress, 0, 3))
    capital, total = {}, {}
    for change in reporting(changes, part(progress, 1, 3)):
        with suppress(RuinError):
            changed = applied(company, change)
            capital[change] = _first_years_need(changed, target)
            total[change] = cost_of_capital * capital[change] - changed.expected_profit().value
    best: dict[tuple[object, ...], CoverChange] = {}
    for change in sorted(total, key=total.__getitem__):
        best.setdefault((change.lines, change.kind, change.new is None), change)
    chosen = dict.fromkeys([*list(best.values())[:_SHORTLIST], *sorted(capital, key=capital.__getitem__)[:1]])
    return tried(company, list(chosen), target, years, part(progress, 2, 3))


def _first_years_need(company: Company, target: float) -> float:
    """Roughly. Premiums come off afterwards, or a profit that covers any year would hide the differences."""
    unpaid, requirement = company.stressed(premium=0), first_requirement(company)
    capital = unpaid.required_capital(target, 1).value
    if requirement:
        capital = max(capital, requirement + unpaid.required_capital(WORRYING_BREACH, 1).value)
    return capital - (company.expected_income - unpaid.expected_income)


def eased(
    company: Company, enough: Trial, capital: float, target: float, years: int, progress: Progress = unreported
) -> Trial:
    """The same treaty at a higher retention, as long as `capital` is still enough."""
    if (cover := enough.change.new) is None or enough.profit_given_up <= 0:
        return enough
    held, low = enough.change.old, cover.retention
    high = held.retention if held else 1.0 if cover.kind == QUOTA_SHARE else 10 * low
    if cover.kind == EXCESS_OF_LOSS:
        high = min(high, MOST_IN_ONE_CLAIM * capital)
    for step in range(_HALVINGS):
        progress(step / _HALVINGS)
        if not low < (middle := _two_digits(math.sqrt(low * high))) < high:
            break
        (trial,) = tried(company, [replace(enough.change, new=_moved(cover, middle))], target, years)
        enough, low, high = (trial, middle, high) if trial.need.amount <= capital else (enough, low, middle)
    return enough


def _candidates(company: Company, target: float, margin: float, progress: Progress) -> Iterator[CoverChange]:
    places, means = list(range(len(company.lines))), year_means(company, 1)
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
    if not recovery <= price <= (1 + _DEAREST) * recovery or recovery == 0:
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
