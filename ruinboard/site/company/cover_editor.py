"""One kind of treaty on one line."""

from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Cover, InvalidInput, Line
from ruin_core.company import COVER_KINDS
from ruin_core.precision import round_up
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, fields
from ruinboard.site.session import state
from ruinboard.wording import COVER_NAMES
from ruinboard.workspace import company_edits


def edit(id: int, kind: str) -> None:
    cover, key = editing.line(id).cover(kind), f"line_{id}_{kind}"
    inputs.toggle(COVER_NAMES[kind], cover is not None, key=key, on_change=partial(_switch, id, kind))
    if cover:
        with inputs.of(COVER_NAMES[kind].lower()):
            _terms(id, cover, key)
        if cover.stands_in:
            layout.note("It stands for the treaties of the filing, so no advice changes it until you enter its terms.")


def _terms(id: int, cover: Cover, key: str) -> None:
    kind = cover.kind

    def sets(name: str, value: float | None) -> None:
        _amend(id, kind, **(dict.fromkeys(fields.COSTS) if name in fields.COSTS else {}) | {name: value})

    fields.RETENTIONS[kind].box(cover.retention, f"{key}_retention", partial(sets, "retention"))
    if kind != QUOTA_SHARE:
        limit = partial(sets, "limit")
        fields.COVER_LIMIT.box(
            cover.limit, f"{key}_limit", limit, on_empty=partial(limit, None), placeholder="no limit"
        )
    ways = {name: fields.COSTS[name].title for name in ("loading", "commission" if kind == QUOTA_SHARE else "price")}
    way = next(name for name in ways if getattr(cover, name) is not None)
    inputs.choice(
        "Paid for by", way, ways, key=f"{key}_way", on_change=lambda new: sets(new, _first_cost(id, kind, new))
    )
    fields.COSTS[way].box(getattr(cover, way), f"{key}_{way}", partial(sets, way))


def _put(id: int, kind: str, cover: Cover | None) -> None:
    editing.store(company_edits.with_cover(state.workspace(), id, kind, cover))


def _amend(id: int, kind: str, **terms: Any) -> None:
    cover = editing.line(id).cover(kind)
    if cover is None:
        raise InvalidInput("That treaty has been switched off meanwhile.")
    _put(id, kind, replace(cover, **terms, stands_in=False))


def _switch(id: int, kind: str, on: bool) -> None:
    """A treaty that is switched off and on again, to see its effect, comes back with its terms."""
    line, notes = company_edits.line(state.workspace(), id)
    _put(id, kind, (line.cover(kind) or notes.last_cover(kind) or _usual(line, kind)) if on else None)


def _usual(line: Line, kind: str) -> Cover:
    size, loading = line.claim_size, state.workspace().quote
    if kind == QUOTA_SHARE:
        return Cover(kind=kind, retention=0.8, loading=loading)
    if kind == EXCESS_OF_LOSS:  # About one claim a year reaches it.
        retention = max(float(size.isf(min(1 / line.claim_rate, 0.5))), size.mean)
    else:
        retention = 1.2 * line.kept_share * max(line.claim_rate, 1) * size.mean
    return Cover(kind=kind, retention=float(f"{retention:.2g}"), loading=loading)


def _first_cost(id: int, kind: str, way: str) -> float:
    line, notes = company_edits.line(state.workspace(), id)
    if earlier := notes.last_cover(kind, way):
        return float(getattr(earlier, way))
    if way != "price":
        return line.expenses if way == "commission" else state.workspace().quote

    def income(count: int) -> float:
        covers = tuple(filter(None, map(line.cover, COVER_KINDS[:count])))
        return editing.company().with_lines([replace(line, reinsurance=covers)]).expected_income

    place = COVER_KINDS.index(kind)
    return round_up(max(income(place) - income(place + 1), 0.0))  # what it costs now
