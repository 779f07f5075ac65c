"""Changes to a company's reinsurance that are worth a trial: each treaty dropped or moved, and new ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ruin_core import Company, Cover, RuinError
from ruin_core.company import capital_by_line
from ruin_core.company.lines import EXCESS_OF_LOSS, MAX_COVER_LOADING, QUOTA_SHARE, STOP_LOSS
from ruin_core.company.theory.means import LineMeans, year_means
from ruinboard.content import figures
from ruinboard.content.board import company_needs
from ruinboard.content.board.company_needs import Need
from ruinboard.content.board.ways import MOST_IN_ONE_CLAIM
from ruinboard.content.company import standing
from ruinboard.content.figures import Progress, part, unreported

MOST_LINES = 4
_SHORTLIST = 4
_SHARES_KEPT = (0.8, 0.5)
_CLAIMS_A_YEAR = (0.05, 0.5, 5.0)  # above a new retention
_MOVES = {EXCESS_OF_LOSS: (0.5, 2.0), QUOTA_SHARE: (0.7, 1.2), STOP_LOSS: (0.9, 1.1)}
_HALVINGS = 4


@dataclass(frozen=True)
class Change:
    """The lines at these places get `cover` as their treaty of this kind, or lose it if that is None."""

    places: tuple[int, ...]
    kind: str
    cover: Cover | None

    def applied(self, company: Company) -> Company:
        lines = list(company.lines)
        for place in self.places:
            others = [cover for cover in lines[place].reinsurance if cover.kind != self.kind]
            lines[place] = replace(lines[place], reinsurance=(*others, *filter(None, [self.cover])))
        return replace(company, lines=tuple(lines))

    def replaces(self, company: Company) -> Cover | None:
        return company.lines[self.places[0]].cover(self.kind)

    def bares_a_heavy_tail(self, company: Company) -> bool:
        """Its gain would rest on the far end of a claim law, which is what the data know least about."""
        line = company.lines[self.places[0]]
        return self.cover is None and self.kind == EXCESS_OF_LOSS and line.claim_size.heavy_tailed


@dataclass(frozen=True)
class Trial:
    """`profit_given_up` is the first year's, beyond today's. `need` is None where it could not be worked out."""

    change: Change
    company: Company
    profit_given_up: float
    need: Need | None

    @property
    def needed(self) -> float:
        return self.need.amount if self.need else math.nan


def is_reckless(company: Company, trial: Trial, capital: float) -> bool:
    """Whether it raises a retention until one claim can take most of the capital."""
    cover, held = trial.change.cover, trial.change.replaces(company)
    if not (cover and held and cover.kind == EXCESS_OF_LOSS):
        return False
    return cover.retention > max(held.retention, MOST_IN_ONE_CLAIM * max(capital, trial.needed))


def _tried(company: Company, change: Change, target: float, years: int) -> Trial:
    changed = change.applied(company)
    need = figures.caught(company_needs.need, changed, target, years)
    before, after = company.expected_profit(), changed.expected_profit()
    cost = before.value - after.value if abs(before.value - after.value) > before.error + after.error else 0.0
    return Trial(change, changed, cost, None if isinstance(need, RuinError) else need)


def _each_tried(
    company: Company, changes: Sequence[Change], target: float, years: int, progress: Progress
) -> tuple[Trial, ...]:
    found = []
    for index, change in enumerate(changes):
        progress(index / len(changes))
        found.append(_tried(company, change, target, years))
    return tuple(found)


def _drops(company: Company) -> list[Change]:
    return [Change((at,), cover.kind, None) for at, line in enumerate(company.lines) for cover in line.reinsurance]


def dropped(company: Company, target: float, years: int, progress: Progress = unreported) -> tuple[Trial, ...]:
    """Each treaty in force, dropped by itself."""
    return _each_tried(company, _drops(company), target, years, progress)


def shortlisted(
    company: Company, target: float, years: int, margin: float, cost_of_capital: float, progress: Progress = unreported
) -> tuple[Trial, ...]:
    """A look at the first year, which is quick, picks the changes that gain most and the one that frees most."""
    drops = [drop for drop in _drops(company) if not drop.bares_a_heavy_tail(company)]
    changes = [*drops, *_candidates(company, target, margin, part(progress, 0, 3))]
    needed, total, step = {}, {}, part(progress, 1, 3)
    for index, change in enumerate(changes):
        step(index / len(changes))
        changed = change.applied(company)
        if not isinstance(found := figures.caught(_first_years_need, changed, target), RuinError):
            needed[change], total[change] = found, cost_of_capital * found - changed.expected_profit().value
    best: dict[tuple[object, ...], Change] = {}
    for change in sorted(total, key=total.__getitem__):
        best.setdefault((change.places, change.kind, change.cover is None), change)
    chosen = dict.fromkeys([*list(best.values())[:_SHORTLIST], *sorted(needed, key=needed.__getitem__)[:1]])
    return _each_tried(company, list(chosen), target, years, part(progress, 2, 3))


def _first_years_need(company: Company, target: float) -> float:
    """Roughly. Premiums come off afterwards, or a profit that covers any year would hide the differences."""
    unpaid, requirement = company.stressed(premium=0), standing.first_requirement(company)
    needed = unpaid.required_capital(target, 1).value
    if requirement:
        needed = max(needed, requirement + unpaid.required_capital(standing.WORRYING_BREACH, 1).value)
    return needed - (company.expected_income - unpaid.expected_income)


def eased(
    company: Company, enough: Trial, capital: float, target: float, years: int, progress: Progress = unreported
) -> Trial:
    """The same treaty at a higher retention, as long as `capital` is still enough."""
    if (cover := enough.change.cover) is None or enough.profit_given_up <= 0:
        return enough
    held, low = enough.change.replaces(company), cover.retention
    high = held.retention if held else 1.0 if cover.kind == QUOTA_SHARE else 10 * low
    if cover.kind == EXCESS_OF_LOSS:
        high = min(high, MOST_IN_ONE_CLAIM * capital)
    for step in range(_HALVINGS):
        progress(step / _HALVINGS)
        if not low < (middle := _two_digits(math.sqrt(low * high))) < high:
            break
        trial = _tried(company, replace(enough.change, cover=_moved(cover, middle)), target, years)
        enough, low, high = (trial, middle, high) if trial.needed <= capital else (enough, low, middle)
    return enough


def _candidates(company: Company, target: float, margin: float, progress: Progress) -> Iterator[Change]:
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
        yield from (Change((place,), cover.kind, cover) for cover in covers)
    # A reinsurer shares in business that earns a premium, and not in a catastrophe line alone.
    open_ = tuple(at for at, line in enumerate(company.lines) if line.premium and not line.cover(QUOTA_SHARE))
    for group in dict.fromkeys([*((place,) for place in places if place in open_), *filter(None, [open_])]):
        for share in _SHARES_KEPT:
            yield Change(group, QUOTA_SHARE, Cover(kind=QUOTA_SHARE, retention=share, loading=margin))


def _variants(cover: Cover, means: LineMeans, margin: float) -> Iterator[Cover]:
    """At the margin that the reinsurer takes today. A treaty that it loses on will not be had on other terms."""
    price, recovery = means.costs[cover.kind].value, means.recoveries[cover.kind].value
    if not recovery <= price <= (1 + MAX_COVER_LOADING) * recovery or recovery == 0:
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
