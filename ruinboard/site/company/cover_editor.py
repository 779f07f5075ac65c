"""One kind of treaty on one line."""

from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Cover, InvalidInput, Line
from ruin_core.company import COVER_KINDS
from ruin_core.company.lines import EXCESS_OF_LOSS, QUOTA_SHARE
from ruinboard import wording
from ruinboard.content.company.rows import COVER_NAMES
from ruinboard.site import inputs
from ruinboard.site.company import editing, fields
from ruinboard.site.session import state


def edit(at: int, kind: str) -> None:
    cover, key = editing.line(at).cover(kind), f"line_{at}_{kind}"
    inputs.toggle(COVER_NAMES[kind], cover is not None, key=key, on_change=partial(_switch, at, kind))
    if cover is None:
        return

    def sets(name: str, value: float | None) -> None:
        _amend(at, kind, **(dict.fromkeys(fields.COSTS) if name in fields.COSTS else {}) | {name: value})

    fields.RETENTIONS[kind].box(cover.retention, f"{key}_retention", partial(sets, "retention"))
    if kind != QUOTA_SHARE:
        limit = partial(sets, "limit")
        fields.COVER_LIMIT.box(
            cover.limit, f"{key}_limit", limit, on_empty=partial(limit, None), placeholder="no limit"
        )
    ways = {name: fields.COSTS[name].title for name in ("loading", "commission" if kind == QUOTA_SHARE else "price")}
    way = next(name for name in ways if getattr(cover, name) is not None)
    inputs.choice(
        "Paid for by", way, ways, key=f"{key}_way", on_change=lambda new: sets(new, _first_cost(at, kind, new))
    )
    fields.COSTS[way].box(getattr(cover, way), f"{key}_{way}", partial(sets, way))


def _put(at: int, kind: str, cover: Cover | None) -> None:
    def alter(line: Line) -> Line:
        covers = (cover if each == kind else line.cover(each) for each in COVER_KINDS)
        return replace(line, reinsurance=tuple(filter(None, covers)))

    editing.change_line(at, alter)


def _amend(at: int, kind: str, **terms: Any) -> None:
    cover = editing.line(at).cover(kind)
    if cover is None:
        raise InvalidInput("That treaty has been switched off meanwhile.")
    _put(at, kind, replace(cover, **terms))


def _switch(at: int, kind: str, on: bool) -> None:
    """A treaty that is switched off and on again, to see its effect, comes back with its terms."""
    line, set_aside = editing.line(at), state.kept("covers_set_aside", dict[tuple[str, str, str], Cover])
    key = (state.workspace().base.name, line.name, kind)
    if cover := line.cover(kind):
        set_aside[key] = cover
    _put(at, kind, (set_aside.get(key) or _usual(line, kind)) if on else None)


def _usual(line: Line, kind: str) -> Cover:
    size, loading = line.claim_size, state.workspace().quote
    if kind == QUOTA_SHARE:
        return Cover(kind=kind, retention=0.8, loading=loading)
    if kind == EXCESS_OF_LOSS:  # About one claim a year reaches it.
        retention = max(float(size.isf(min(1 / line.claim_rate, 0.5))), size.mean)
    else:
        retention = 1.2 * line.kept_share * max(line.claim_rate, 1) * size.mean
    return Cover(kind=kind, retention=float(f"{retention:.2g}"), loading=loading)


def _first_cost(at: int, kind: str, way: str) -> float:
    line = editing.line(at)
    if way != "price":
        return line.expenses if way == "commission" else state.workspace().quote

    def income(count: int) -> float:
        covers = tuple(filter(None, map(line.cover, COVER_KINDS[:count])))
        return replace(editing.company(), lines=(replace(line, reinsurance=covers),)).expected_income

    place = COVER_KINDS.index(kind)
    return wording.round_up(max(income(place) - income(place + 1), 0.0))  # what it costs now
