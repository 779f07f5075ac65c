"""The reinsurance that is in force on every page."""

from dataclasses import replace

from ruin_core import ExcessOfLoss, QuotaShare
from ruin_core.precision import round_up
from ruin_core.reinsurance.treaties import TREATIES
from ruinboard import wording
from ruinboard.content import ranges
from ruinboard.site import inputs, layout
from ruinboard.site.session import state


def edit() -> None:
    base = state.workspace().base
    treaty = base.reinsurance
    kinds = {"none": "None"} | {kind: wording.COVER_NAMES[kind] for kind in TREATIES}
    inputs.choice("Treaty", treaty.kind if treaty else "none", kinds, key="treaty", on_change=_set_kind)
    if treaty is None:
        return

    def set_retention(retention: float) -> None:
        latest = state.workspace().base.reinsurance
        if latest and type(latest) is type(treaty):
            state.change(reinsurance=replace(latest, retention=retention))

    if isinstance(treaty, QuotaShare):
        inputs.slider(
            "Share kept (%)", treaty.retention, 0.05, 1, step=0.01, percent=True, key="kept", on_change=set_retention
        )
    else:
        label = ranges.titled("Kept of each claim", base.currency)
        inputs.amount(label, treaty.retention, key="retention", on_change=set_retention)
        inputs.optional_number(
            ranges.titled("Most the reinsurer pays per claim", base.currency),
            treaty.limit if isinstance(treaty, ExcessOfLoss) else None,
            key="treaty_limit",
            on_change=_set_limit,
            on_empty=lambda: _set_limit(None),
            placeholder="no limit",
            help="Whatever a claim costs beyond the cover falls back on you.",
        )
    price_slider("reinsurer_margin")
    price, cost = (
        wording.yearly(rate, base.year, base.currency)
        for rate in (treaty.price(base.model), treaty.expected_cost(base.model))
    )
    layout.note(f"The treaty's price is {price}. The profit given up is {cost}.")


def price_slider(key: str) -> None:
    inputs.slider(
        "Reinsurer's margin (%)",
        state.workspace().reinsurer_loading,
        0,
        1,
        step=0.01,
        percent=True,
        key=key,
        on_change=lambda loading: state.store(state.workspace().with_reinsurer_loading(loading)),
    )


def _set_limit(limit: float | None) -> None:
    if isinstance(latest := state.workspace().base.reinsurance, ExcessOfLoss):
        state.change(reinsurance=replace(latest, limit=limit))


def _set_kind(name: str) -> None:
    workspace = state.workspace()
    loading = workspace.reinsurer_loading
    claims = workspace.insurer.claim_size
    large_claim = round_up(max(float(claims.quantile(0.9)), claims.mean))
    treaties = (*workspace.treaties_aside, QuotaShare(0.8, loading), ExcessOfLoss(large_claim, loading))
    state.change(reinsurance=next((treaty for treaty in treaties if treaty.kind == name), None))
