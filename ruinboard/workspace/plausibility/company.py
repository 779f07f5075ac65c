"""Suspect values in a company. An amount is held against the company's own scale, and a treaty against its line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ruin_core import Company, Cover, Line, Scenario, Step
from ruin_core.company import Dividends
from ruin_core.company.plan import YEARLY
from ruin_core.decisions.insurer import USUAL_REINSURER_MARGIN
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS
from ruinboard import wording
from ruinboard.content import reshaping
from ruinboard.content.company.requirement import PARTS
from ruinboard.wording import COVER_NAMES
from ruinboard.workspace import annual_report, company_edits
from ruinboard.workspace.line_notes import COSTS, paid_by
from ruinboard.workspace.plausibility.suspect import (
    DECIMAL_POINT,
    Correction,
    Setter,
    Suspect,
    as_fraction,
    as_percentage,
    correction,
    in_another_unit,
    out_of_scale,
    reinsurer_margin,
)
from ruinboard.workspace.workspace import Workspace

_APART = 300  # A slip is a factor of 1,000 at least, and true amounts of one company lie within about 30 of its scale.
_TINY = 1e-5  # of the company's scale: no line is this small
_FACTORS = (0.3, 4.0)
_LOSS_RATIOS = (0.1, 3.0)
_SWINGS = {"frequency_cv": "The swing in the claim rate", "reserve_cv": "The swing in the reserves"}


def suspects(scenario: Scenario[Company]) -> Iterator[Suspect]:
    company = scenario.model
    totals = [sum(map(amount, company.lines)) for amount in (lambda x: x.premium, _claims, lambda x: x.reserves)]
    # Slips mostly make amounts too small, and the largest alone may be one that is too large.
    amounts = sorted(filter(None, (scenario.capital, company.requirement, company.assets.amount, *totals)))
    scale = amounts[-2:][0]
    yield from _in_plan(scenario, scale)
    for at, line in enumerate(company.lines):
        check = _LineCheck(at, line, scale, scenario.currency)
        yield from check.name([each.name for each in company.lines])
        yield from check.figures()
        for cover in (*line.reinsurance, *line.quotes):
            yield from check.terms(cover)
            yield from check.cost(cover)


def _claims(line: Line) -> float:
    return line.claim_rate * line.claim_size.mean


def _beside(scale: float, currency: str) -> str:
    return f"the company's other amounts, of about {wording.money(scale, currency)}"


def _set(key: str, value: Any, workspace: Workspace) -> Workspace:
    """Any number of the company's own, by its key in the file."""
    company, (table, _, name) = workspace.company_scenario().model, key.rpartition(".")
    if name == "capital":
        held = workspace.base.capital
        followed = company_edits.with_investments_following(company, held, value - held)
        return workspace.with_company(followed).changed(capital=value)
    new = {table: replace(getattr(company, table), **{name: value})} if table else {name: value}
    return company_edits.changed(workspace, **new)


def _in_plan(scenario: Scenario[Company], scale: float) -> Iterator[Suspect]:
    company, currency = scenario.model, scenario.currency
    dividends, assets = company.dividends or Dividends(), company.assets
    for key, title, amount, usual in (
        ("capital", "The capital", scenario.capital, scale / 2),
        ("requirement", "The required capital", company.requirement, scale / 3),
        ("dividends.ceiling", "The ceiling on capital", dividends.ceiling, scale),
        ("investments.amount", "The invested assets", assets.amount, scale),
    ):
        if amount and not usual / _APART <= amount <= usual * _APART:
            yield out_of_scale(key, title, amount, _beside(scale, currency), usual, currency, partial(_set, key))
    for name, amount in (company.filed.entered | {"floor": company.filed.floor or 0.0}).items():
        if amount and not _TINY * scale / 10 <= amount <= _APART * scale:
            key, title = f"solvency.{name}", PARTS.get(name, "The legal floor")
            yield out_of_scale(key, title, amount, _beside(scale, currency), scale / 20, currency, partial(_set, key))
    for at, step in enumerate(company.plan):
        yield from _in_step(at, step, scale, currency)
    for key, title, share, least in (
        ("tax", "The tax on profit", company.tax, 0.005),
        ("dividends.payout", "The share of profit paid out", dividends.payout, 0.01),
        ("cost_cv", "The cost shock", company.cost_cv, 0.002),
        ("growth", "The growth", company.growth, 0.0009),
        ("inflation", "Inflation", company.inflation, 0.0009),
        ("investments.mean_return", "The average return", assets.mean_return, 0.0009),
        ("investments.volatility", "The swing in the return", assets.volatility, 0.002),
    ):
        yield from as_fraction(key, title, share, least, partial(_set, key))


def _in_step(at: int, step: Step, scale: float, currency: str) -> Iterator[Suspect]:
    def sets(key: str, sign: float, value: float, workspace: Workspace) -> Workspace:
        plan, change = workspace.company_scenario().model.plan, dict[str, Any]({key: sign * value})
        return company_edits.changed(workspace, plan=(*plan[:at], replace(step, **change), *plan[at + 1 :]))

    place = f"step {at + 1} of the plan"
    for key in ("capital", "catastrophe"):
        if (amount := abs(getattr(step, key))) and not _TINY * scale <= amount <= _APART * scale:
            title, change = f"The {key} of {place}", partial(sets, key, getattr(step, key) / amount)
            yield out_of_scale(key, title, amount, _beside(scale, currency), scale / 5, currency, change, place)
    for key in (*YEARLY[1:], "reserves", "investments"):  # A line's volume may well shrink to little, or double.
        if not _FACTORS[0] <= (factor := getattr(step, key)) <= _FACTORS[1]:
            likely = 1 + factor if factor < 1 else factor / 100 if factor > 50 else 1 + factor / 100
            meant = correction(key, likely, wording.percent(likely - 1, signed=True), partial(sets, key, 1))
            doubt = f"In {place}, a factor of {factor:g} is a change of {wording.percent(factor - 1, signed=True)}."
            yield Suspect(key, factor, doubt, (meant,), place=place)


@dataclass(frozen=True)
class _LineCheck:
    at: int
    line: Line
    scale: float
    currency: str

    @property
    def _place(self) -> str:
        return f"“{self.line.name}”"

    def _id(self, workspace: Workspace) -> int:
        return list(company_edits.lines(workspace))[self.at]

    def _revise(self, field: str, value: Any, workspace: Workspace) -> Workspace:
        return company_edits.revised(workspace, self._id(workspace), field, value)

    def _set(self, field: str, value: Any, workspace: Workspace) -> Workspace:
        return company_edits.with_line(workspace, self._id(workspace), lambda line: replace(line, **{field: value}))

    def _set_average(self, mean: float, workspace: Workspace) -> Workspace:
        return self._set("claim_size", reshaping.at_average(self.line.claim_size, mean), workspace)

    def _amend(self, cover: Cover, field: str, value: Any, workspace: Workspace) -> Workspace:
        terms: dict[str, Any] = dict.fromkeys(COSTS if field in COSTS else ()) | {field: value}
        amended = replace(cover, **terms)
        return company_edits.with_treaty(workspace, self._id(workspace), cover, amended)

    def _money(self, amount: float) -> str:
        return wording.money(amount, self.currency)

    def _amount(self, key: str, title: str, amount: float, beside: str, usual: float, sets: Setter) -> Suspect:
        return out_of_scale(key, f"{title} of {self._place}", amount, beside, usual, self.currency, sets, self._place)

    def name(self, names: list[str]) -> Iterator[Suspect]:
        if (name := self.line.name) in names[: self.at]:
            free = next(each for number in range(2, len(names) + 2) if (each := f"{name[:190]} {number}") not in names)
            renamed = Correction(f"“{free}” for the second", "rename it", partial(self._set, "name", free))
            yield Suspect("name", name, f"Two lines are called {self._place}.", (renamed,), place=f"line {self.at + 1}")

    def figures(self) -> Iterator[Suspect]:
        line, place, beside = self.line, self._place, _beside(self.scale, self.currency)
        volume, ratio = max(line.premium, _claims(line)), annual_report.reported(line).loss_ratio
        if ratio and not _LOSS_RATIOS[0] <= ratio <= _LOSS_RATIOS[1]:
            yield self._loss_ratio(ratio)
        elif line.premium and (
            volume < max(_TINY * self.scale, line.reserves / _APART) or volume > _APART * self.scale
        ):
            usual = min(line.reserves or self.scale / 3, self.scale)
            yield self._amount("premium", "The premium", line.premium, beside, usual, partial(self._revise, "premium"))
        elif line.is_in_run_off:
            return
        elif volume < _TINY * self.scale and line.claim_size.mean < self.scale / _APART:
            title, mean = "The average claim", float(f"{line.claim_size.mean:.6g}")
            suspect = self._amount("claim_size", title, mean, beside, self.scale / 20, self._set_average)
            yield replace(
                suspect, corrections=(replace(suspect.corrections[0], remedy="scale the law to that average"),)
            )
        elif line.reserves and (line.reserves < volume / _APART or line.reserves > _APART * self.scale):
            beside, sets = f"its business of {self._money(volume)} a year", partial(self._revise, "reserves")
            yield self._amount("reserves", "The reserves", line.reserves, beside, volume / 2, sets)
        yield from as_fraction(
            "expenses", f"The expense ratio of {place}", line.expenses, 0.0099, partial(self._revise, "expenses"), place
        )
        for key, title in _SWINGS.items():
            yield from as_fraction(
                key, f"{title} of {place}", getattr(line, key), 0.0015, partial(self._set, key), place
            )

    def _loss_ratio(self, ratio: float) -> Suspect:
        """Typed as a fraction, or one of the two amounts is in another unit: the one further from the scale."""
        line, claims = self.line, _claims(self.line)
        likely = in_another_unit(ratio, 0.7) if not 0.003 < ratio < 0.03 else 100 * ratio
        corrections = []
        if _LOSS_RATIOS[0] <= likely <= _LOSS_RATIOS[1]:
            meant = f"a loss ratio of {wording.percent(likely)}"
            fix = Correction(meant, "scale the claims to that", partial(self._revise, "loss_ratio", likely))
            if (ratio > 1) == (claims < _APART * self.scale) and not 0.003 < ratio < 0.03:
                premium = line.premium * ratio / likely
                meant = f"a premium of {self._money(premium)}"
                fix = correction("premium", premium, meant, partial(self._set, "premium"))
            corrections.append(fix)
        doubt = (
            f"{self._place} has a premium of {self._money(line.premium)} against claims of {self._money(claims)} "
            f"a year: a loss ratio of {wording.percent(ratio)}."
        )
        value = f"{line.premium:.10g} at a loss ratio of {ratio:.6g}"
        return Suspect("premium", value, doubt, tuple(corrections), DECIMAL_POINT, self._place)

    def terms(self, cover: Cover) -> Iterator[Suspect]:
        line, law, retention = self.line, self.line.claim_size, cover.retention
        title, keeps = (
            f"The retention of the {COVER_NAMES[cover.kind].lower()}",
            partial(self._amend, cover, "retention"),
        )
        kept = line.kept_share * _claims(line)
        if cover.kind == QUOTA_SHARE:
            yield from as_fraction("retention", f"The share kept of {self._place}", retention, 0.01, keeps, self._place)
        elif cover.kind == EXCESS_OF_LOSS and self._is_hit_by_ordinary_claims(retention):
            usual = max(float(law.isf(min(1 / line.claim_rate, 0.5))), law.mean)
            yield self._amount(
                "retention", title, retention, f"claims that average {self._money(law.mean)}", usual, keeps
            )
        elif cover.kind == STOP_LOSS and retention < kept / 100:
            suspect = self._amount("retention", title, retention, f"claims of {self._money(kept)} a year", kept, keeps)
            ratios = [x for x in (retention, retention / 100) if line.premium and 0.4 <= x <= 3]
            amounts = {x * line.kept_share * line.premium: f"a loss ratio of {wording.percent(x)}" for x in ratios}
            fixes = [correction("retention", x, f"{self._money(x)}, {words}", keeps) for x, words in amounts.items()]
            is_amount = not fixes or 0.5 < in_another_unit(retention, kept) / kept < 3
            yield replace(suspect, corrections=(*fixes, *suspect.corrections * is_amount))
        if cover.limit and (cover.limit < retention / _APART or cover.limit < min(_TINY * self.scale, law.mean)):
            title, pays = f"The limit of the {COVER_NAMES[cover.kind].lower()}", partial(self._amend, cover, "limit")
            usual = retention if retention > 1000 * cover.limit else self.scale / 10
            yield self._amount("limit", title, cover.limit, _beside(self.scale, self.currency), usual, pays)

    def _is_hit_by_ordinary_claims(self, retention: float) -> bool:
        law = self.line.claim_size
        share = float(law.sf(retention))
        is_tiny = retention < min(law.mean / 10, self.scale / _APART)
        return (is_tiny and share > 0.75) or (share > 0.1 and share * self.line.claim_rate > 500)

    def cost(self, cover: Cover) -> Iterator[Suspect]:
        line, place, name = self.line, self._place, COVER_NAMES[cover.kind].lower()
        sets = {cost: partial(self._amend, cover, cost) for cost in COSTS}
        if cover.loading is not None:
            whose = f" on the {name} of {place}"
            yield from reinsurer_margin("loading", whose, cover.loading, USUAL_REINSURER_MARGIN, sets["loading"], place)
        commission = cover.slide[-1][1] if cover.slide else None
        if len(cover.slide) == 1:
            yield from as_fraction(
                "commission", f"The commission of {place}", commission, 0.0099, sets["commission"], place
            )
        if rate := cover.rate_on_line:
            title, fair = f"The rate on line of {place}", self._recovery(cover) / cover.width / cover.share
            if rate >= max(0.5, 10 * fair):
                yield as_percentage("rate_on_line", title, rate, sets["rate_on_line"], place)
            yield from as_fraction("rate_on_line", title, rate, max(fair / 10, 0.001), sets["rate_on_line"], place)
        yield from as_fraction(
            "share", f"The share placed of {place}", cover.share, 0.01, partial(self._amend, cover, "share"), place
        )
        cedes_nothing = commission is not None and cover.retention < 1 and not line.premium * (1 - commission)
        if cover.fixed_price == 0 or cedes_nothing:
            why = "no premium goes to the reinsurer" if cedes_nothing else "its price is 0"
            meant = f"a price of the expected recovery plus {wording.percent(USUAL_REINSURER_MARGIN)}"
            fix = correction("loading", USUAL_REINSURER_MARGIN, meant, sets["loading"])
            key, value = paid_by(cover), commission or 0.0
            doubt = f"The {name} of {place} costs nothing: {why}."
            yield Suspect(key, value, doubt, (replace(fix, remedy=f"{fix.remedy} in place of {key}"),), place=place)
        elif cover.price and cover.price < max(self._recovery(cover) / 20, _claims(line) / 20_000):
            usual = max(self._recovery(cover), _claims(line) / 100)
            beside = f"what it covers, in claims of {self._money(_claims(line))} a year"
            yield self._amount("price", f"The price of the {name}", cover.price, beside, usual, sets["price"])

    def _recovery(self, cover: Cover) -> float:
        """Roughly what a layer pays in an average year, unless its retention is suspect itself; otherwise 0."""
        if cover.kind != EXCESS_OF_LOSS or self._is_hit_by_ordinary_claims(cover.retention):
            return 0.0
        law = self.line.claim_size
        beyond = float(law.stop_loss(cover.retention + cover.limit)) if cover.limit else 0.0
        inside = self.line.claim_rate * (float(law.stop_loss(cover.retention)) - beyond)
        return cover.share * min(max(inside - cover.aggregate_deductible, 0.0), cover.restored + cover.width)
