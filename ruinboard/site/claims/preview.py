"""What an adoption would change, and what it would keep that no longer fits the claims."""

from collections.abc import Iterator

from ruin_core import Company, ExcessOfLoss, Law, Line
from ruin_core.reinsurance.cover import STOP_LOSS
from ruinboard import wording
from ruinboard.content.claims.provenance import is_examples
from ruinboard.content.figures import Table
from ruinboard.content.models.specs import TITLES
from ruinboard.site.claims.adoption import UNDIVIDED, OtherChanges
from ruinboard.workspace import Workspace

_OTHER_SCALE = 4  # The factor in the yearly cost of claims from which kept amounts deserve a second look.
_MOST_YEARS_OF_CLAIMS = 100  # that a capital would plausibly pay for
_RARE = 1e-3  # A claim a year in this many reaches a retention that still matters.
_MARGINS = (0.0, 1.0)  # that a kept premium would plausibly leave


def changes(before: Workspace, after: Workspace) -> Table:
    """A row for each thing that reads differently afterwards."""
    old, new = _described(before), _described(after)
    rows = [(label, old.get(label, "none"), new.get(label, "none")) for label in new | old]
    return Table(("What changes", "Now", "Then"), [row for row in rows if row[1] != row[2]])


def _described(workspace: Workspace) -> dict[str, str]:
    base, insurer = workspace.base, workspace.insurer
    described = {
        "Name": base.name or "none",
        "Currency": base.currency or "none",
        "Capital": wording.money(base.capital, base.currency),
        "Model": TITLES.get(workspace.board_model, "The whole company"),
        "Pinned scenario": "the one before a proposal" if workspace.pinned else "none",
        "Time unit": base.time_unit,
        "Horizon": wording.duration(base.horizon_or_year, base.year),
        "Limit applies": "ever" if workspace.board_scenario().limit_horizon is None else "to the horizon",
        "Claims": wording.yearly(insurer.claim_rate, base.year),
        "Average claim": wording.money(insurer.claim_size.mean, base.currency),
        "Premium, less expenses": wording.yearly(insurer.premium_rate, base.year, base.currency),
        "Safety margin": wording.percent(insurer.loading),
    }
    if not (company := workspace.board_company):
        return described | {"Claim sizes": wording.law(insurer.claim_size, base.currency)}
    lines = {f"Line “{line.name}”": _line(line, base.currency) for line in company.lines}
    return described | {"Claim sizes": "each line's own"} | lines


def _line(line: Line, currency: str) -> str:
    return (
        f"{wording.number(line.claim_rate)} claims a year (± {wording.percent(line.frequency_cv)}) "
        f"averaging {wording.money(line.claim_size.mean, currency)}; premium {wording.number(line.premium)}"
    )


def misfits(before: Workspace, after: Workspace, other_changes: OtherChanges, file_currency: str) -> list[str]:
    """Warnings on what is kept."""
    found = [
        *_labels(before, after, other_changes, file_currency),
        *_premium(after),
        *_treaty(after),
        *_company(before, after),
    ]
    return [*_capital(before, after, other_changes), *found]


def _yearly_cost(workspace: Workspace) -> float:
    return workspace.insurer.claim_rate * workspace.insurer.claim_size.mean * workspace.base.year


def _shift(before: Workspace, after: Workspace) -> str:
    """How the cost of claims moves, if to another scale."""
    factor = _yearly_cost(after) / _yearly_cost(before)
    if 1 / _OTHER_SCALE < factor < _OTHER_SCALE:
        return ""
    return f"{wording.number(max(factor, 1 / factor))} times {'more' if factor > 1 else 'less'}"


def _capital(before: Workspace, after: Workspace, other_changes: OtherChanges) -> Iterator[str]:
    if other_changes.capital is not None:
        return
    capital, cost = after.base.capital, _yearly_cost(after)
    kept = f"The capital stays {wording.money(capital, after.base.currency)}"
    if is_examples(before.base, "capital"):
        example = before.base.name
        yield f"{kept}, which is that of the example “{example}”. Give your own, or the verdict will mean nothing."
    elif capital < after.insurer.claim_size.mean:
        yield f"{kept}, less than one average claim. Is it in the file's units?"
    elif capital > _MOST_YEARS_OF_CLAIMS * cost:
        yield f"{kept}, enough for {wording.number(capital / cost)} years of claims. Is it in the file's units?"
    elif shift := _shift(before, after):
        yield f"{kept}, while the claims cost {shift} than before. Is it this insurer's, in the same units?"


def _labels(before: Workspace, after: Workspace, other_changes: OtherChanges, file_currency: str) -> Iterator[str]:
    currency = after.base.currency
    if file_currency and currency and file_currency != currency:
        yield f"The file is in {file_currency}, and its amounts would be shown as {currency}. Nothing is converted."
    elif other_changes.currency is None and currency and is_examples(before.base, "currency"):
        yield f"The amounts would be shown as {currency}, the currency of the example “{before.base.name}”."


def _premium(after: Workspace) -> Iterator[str]:
    margin = after.insurer.loading
    if margin <= _MARGINS[0]:
        yield f"The premium does not cover these claims: it leaves a margin of {wording.percent(margin)}."
    elif margin > _MARGINS[1]:
        yield f"The premium leaves a margin of {wording.percent(margin)}. Check that the file holds all of the claims."


def _treaty(after: Workspace) -> Iterator[str]:
    if isinstance(treaty := after.base.reinsurance, ExcessOfLoss):
        insurer = after.insurer
        yield from _retention("", treaty.retention, insurer.claim_rate * after.base.year, insurer.claim_size)


def _retention(whose: str, retention: float, yearly_rate: float, law: Law) -> Iterator[str]:
    share, kept = float(law.sf(retention)), f"The retention{whose} stays {wording.number(retention)}"
    if share > 0.5:
        yield f"{kept}, which most of these claims exceed. Is it in the file's units?"
    elif share * yearly_rate < _RARE:
        yield f"{kept}, which these claims hardly ever reach, so the treaty would do next to nothing."


def _company(before: Workspace, after: Workspace) -> Iterator[str]:
    if not (company := after.board_company):
        return
    old = before.company_scenario().model
    for line in company.lines:
        for cover in line.layers[:1]:
            yield from _retention(f" of “{line.name}”", cover.retention, line.claim_rate, line.claim_size)
    if len(company.lines) > 1 and any(line.name == UNDIVIDED for line in company.lines):
        yield f"The line “{UNDIVIDED}” stays beside the others. If it holds the same business, that is counted twice."
    if _has_amounts(company) and (shift := _shift(before.with_company(old), after)):
        yield (
            f"Reserves, investments, requirement and treaty prices stay, while the claims cost {shift} than before. "
            "Check them on the page “Your company”."
        )
    if company.requirement is None and not all(line.segment for line in company.lines):
        yield "For a solvency ratio, give the requirement, or each line its segment, on the page “Your company”."


def _has_amounts(company: Company) -> bool:
    covers = (cover for line in company.lines for cover in line.reinsurance)
    priced = any(cover.fixed_price or cover.kind == STOP_LOSS for cover in covers)
    return bool(priced or company.requirement or company.assets.amount or any(line.reserves for line in company.lines))
