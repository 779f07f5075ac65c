"""What the workspace knows of a line beyond its figures: which line it is, and what was typed for it before."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ruin_core import Company, Cover, Line
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, tower
from ruinboard.workspace import annual_report

COSTS = ("loading", "price", "rate_on_line", "commission")  # the ways to pay for a treaty


@dataclass(frozen=True)
class LineNotes:
    """A quota share or a stop loss is known by its line and its kind.

    Attributes:
        id: Stays with the line when it is renamed, or when others come and go. It is not saved.
        follows: The fields that were never typed over, and so follow the line's figures.
        loss_ratio: The last one, while the premium is 0.
        set_aside: Treaties that were switched off or paid for in another way, the latest last.
    """

    id: int = field(compare=False)
    follows: frozenset[str] = frozenset()
    loss_ratio: float | None = None
    set_aside: tuple[Cover, ...] = ()

    @property
    def tower(self) -> tuple[Cover, ...]:
        """The layers that were last switched off."""
        return tower(self.set_aside)

    def last_cover(self, kind: str, cost: str | None = None) -> Cover | None:
        """The latest of that kind to be set aside; with `cost`, the latest that was paid for in that way."""
        covers = (each for each in reversed(self.set_aside) if each.kind == kind and cost in (None, paid_by(each)))
        return next(covers, None)

    def after(self, old: Line, new: Line, company: Company) -> "LineNotes":
        """Once the line has been changed, by whatever means."""
        changed = {name for name in annual_report.STARTED if getattr(old, name) != getattr(new, name)}
        follows = self.follows - changed | (changed and changed & annual_report.at_start(new, company))
        same_claims = (old.claim_rate, old.claim_size) == (new.claim_rate, new.claim_size)
        ratio = annual_report.reported(old).loss_ratio or self.loss_ratio if same_claims and not new.premium else None
        in_force = {(cover.kind, paid_by(cover)) for cover in new.reinsurance}
        others = (x for x in (*self.set_aside, *old.reinsurance) if x.kind != EXCESS_OF_LOSS)
        aside = [cover for cover in others if (cover.kind, paid_by(cover)) not in in_force]
        layers = () if new.layers else old.layers or self.tower
        return replace(self, follows=follows, loss_ratio=ratio, set_aside=(*layers, *aside))


def paid_by(cover: Cover) -> str:
    return next(name for name in COSTS if getattr(cover, name) is not None)


def first_notes(company: Company) -> tuple[LineNotes, ...]:
    """Of a company that comes from outside, whatever equals its starting value follows."""
    return tuple(_first(at, line, company) for at, line in enumerate(company.lines))


def _first(id: int, line: Line, company: Company) -> LineNotes:
    return LineNotes(id, frozenset(annual_report.at_start(line, company)))


def carried_over(notes: Sequence[LineNotes], old: Company, new: Company) -> tuple[LineNotes, ...]:
    """To a company that was made from the old one without renaming any line."""
    left, unused, carried = list(zip(old.lines, notes, strict=True)), max(each.id for each in notes), []
    for line in new.lines:
        at = next((at for at, (before, _) in enumerate(left) if before.name == line.name), None)
        if at is None:
            carried.append(_first(unused := unused + 1, line, new))
        else:
            before, own = left.pop(at)
            carried.append(own.after(before, line, new))
    return tuple(carried)
