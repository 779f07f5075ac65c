"""A line's treaties in one year, as what they leave the insurer: of each claim, and of the year's totals."""

from itertools import pairwise
from typing import NamedTuple

from ruin_core.company.plan import LineYear
from ruin_core.company.theory.layer_prices import layer_means
from ruin_core.company.theory.retained import WHOLE, Retained, Stretch
from ruin_core.reinsurance.cover import QUOTA_SHARE, STOP_LOSS, Cover


class AnnualLayer(NamedTuple):
    """A layer with annual terms. What is `retained` of the year's total in it includes the cost of reinstating."""

    start: float
    width: float
    retained: Retained

    def scaled(self, factor: float) -> "AnnualLayer":
        return AnnualLayer(self.start * factor, self.width * factor, self.retained.scaled(factor))


class Programme(NamedTuple):
    """In amounts after the quota share, and as the year's planned catastrophes leave it.

    Attributes:
        per_claim: It keeps nothing of the `annual` layers, which come on top.
        per_year: Of the line's total, with the commission that it loses.
        planned: What those catastrophes cost, before the year's other claims.
    """

    per_claim: Retained | None
    annual: tuple[AnnualLayer, ...]
    per_year: Retained | None
    planned: float


def programme(line: LineYear, cost_cv: float) -> Programme:
    ceded, annual, planned = [], [], 0.0
    for layer in line.layers:
        retained = _of_layers_total(line, layer, cost_cv)
        if len(retained.edges) == 1:
            ceded.append(Stretch(layer.retention, layer.top, retained.slopes[0] - 1))
            continue
        used = sum(min(max(claim - layer.retention, 0.0), layer.width) for claim in line.catastrophes)
        ceded.append(Stretch(layer.retention, layer.top, -1.0))
        annual.append(AnnualLayer(layer.retention, layer.width, retained.after(used)).scaled(line.kept_share))
        planned += float(retained.kept(used))
    per_claim, per_year = Retained.of(ceded), Retained.of([*stop_loss_paid(line), *commission_lost(line)])
    if line.catastrophes:
        planned = line.kept_share * (planned + float(per_claim.kept(line.catastrophes).sum()))
        planned, per_year = float(per_year.kept(planned)), per_year.after(planned)
    return Programme(
        None if per_claim == WHOLE else per_claim.scaled(line.kept_share),
        tuple(annual),
        None if per_year == WHOLE else per_year,
        planned,
    )


def _of_layers_total(line: LineYear, layer: Cover, cost_cv: float) -> Retained:
    start, end = layer.aggregate_deductible, layer.aggregate_deductible + layer.restored
    changes = [Stretch(start, end + layer.width, -layer.share)]
    if layer.reinstating:
        price = layer_means(line, layer, cost_cv).price.value if layer.fixed_price is None else layer.fixed_price
        changes.append(Stretch(start, end, price * layer.reinstating / layer.width))
    return Retained.of(changes)


def stop_loss_paid(line: LineYear) -> list[Stretch]:
    return [Stretch(cover.retention, cover.top, -1.0)] if (cover := line.cover(STOP_LOSS)) else []


def commission_lost(line: LineYear) -> list[Stretch]:
    """As the claims after the quota share rise."""
    cover, kept = line.cover(QUOTA_SHARE), line.kept_share
    return [
        Stretch(low * kept * line.premium, high * kept * line.premium, (1 - kept) / kept * (more - less) / (high - low))
        for (low, more), (high, less) in pairwise(cover.slide if cover and line.premium else ())
    ]
