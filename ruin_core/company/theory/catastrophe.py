"""What a line's treaties make of one given claim."""

from dataclasses import replace

from ruin_core.company.lines import Line
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, STOP_LOSS, Cover

_NEXT_TO_NOTHING = 1e-9  # of a stop loss's retention, which cannot be 0


def after_claim(line: Line, gross: float) -> tuple[float, Line]:
    """What the line keeps of a claim that opens its year, and the line with what that leaves of its stop loss."""
    kept = _kept(line.cover(EXCESS_OF_LOSS), gross) * line.kept_share
    if (stop_loss := line.cover(STOP_LOSS)) is None:
        return kept, line
    others = tuple(cover for cover in line.reinsurance if cover.kind != STOP_LOSS)
    least, used = _NEXT_TO_NOTHING * stop_loss.retention, max(kept - stop_loss.retention, 0.0)
    if used < stop_loss.width - least:
        limit = None if stop_loss.limit is None else stop_loss.limit - used
        others += (replace(stop_loss, retention=max(stop_loss.retention - kept, least), limit=limit),)
    return _kept(stop_loss, kept), replace(line, reinsurance=others)


def _kept(cover: Cover | None, amount: float) -> float:
    return cover.kept(amount) if cover else amount
