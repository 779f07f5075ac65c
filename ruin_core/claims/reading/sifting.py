"""From the rows of a table to claims: which rows count, which are left out, and why."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading import doubts, rows
from ruin_core.claims.reading.amounts import is_placeholder, says_nothing
from ruin_core.claims.reading.columns import Column, joint_name
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.payments import Claims, Repeats
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.rows import Reason
from ruin_core.claims.reading.sheet import MAX_CLAIMS, TOO_MANY_ROWS
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

_CAPTION_ROWS = 10
_OF_THE_CLAIM = (Reason.ZERO, Reason.NEGATIVE, Reason.NO_DATE)
"""Where a claim has several rows, these are faults of the whole, not of one row."""


class Sieve:
    """The amount in each row of a table, and each reason to leave rows out."""

    def __init__(
        self, table: Listing, columns: Sequence[Column], figures: Floats, days: Days | None, shifted: Flags
    ) -> None:
        self.table, self.columns, self.days = table, columns, days
        blank, unknown = np.zeros((2, *figures.shape), dtype=bool)
        for index, column in enumerate(columns):
            if (unread := np.isnan(figures[index])).any():
                cells = table.cells(column)[unread]
                blank[index, unread], unknown[index, unread] = says_nothing(cells), is_placeholder(cells)
        with np.errstate(over="ignore", invalid="ignore"):
            added = np.where(unknown, 0.0, figures).sum(axis=0)
        self._unknown = unknown.all(axis=0)
        self.values = values = np.where(self._unknown, np.nan, added)
        dated = np.zeros(len(values), dtype=bool) if days is None else ~np.isnat(days)
        self.faults = {
            Reason.TITLE: rows.titles(table.body, np.isfinite(values) | dated),
            Reason.HEADER: rows.repeated_headers(table),
            Reason.TOTAL: rows.total_rows(table.body, values, dated),
            Reason.SHIFTED: shifted,
            Reason.NO_AMOUNT: blank.all(axis=0),
            Reason.UNREADABLE: np.isnan(values),
            Reason.ZERO: values == 0,
            Reason.NEGATIVE: values < 0,
            Reason.OUT_OF_RANGE: (values != 0) & ((np.abs(values) < rows.SMALLEST) | (np.abs(values) > rows.LARGEST)),
            Reason.NO_DATE: ~dated & (days is not None),
        }

    @property
    def kept(self) -> Flags:
        return np.asarray(~np.any(list(self.faults.values()), axis=0))

    @property
    def entries(self) -> Flags:
        """The rows that may be a claim or a part of one, such as a refund."""
        return np.asarray(~np.any([found for why, found in self.faults.items() if why not in _OF_THE_CLAIM], axis=0))

    def captions(self) -> list[str]:
        """The text above the claims and below them."""
        is_text = np.isnan(self.values) & ~self.faults[Reason.HEADER]
        is_around = np.logical_and.accumulate(is_text) | np.logical_and.accumulate(is_text[::-1])[::-1]
        titles = self.table.rows.loc[: self.table.header_row - 1].tail(_CAPTION_ROWS)
        around = self.table.body[is_around]
        lines = pd.concat([titles, around.head(_CAPTION_ROWS), around.tail(_CAPTION_ROWS)]).to_numpy()
        return [" ".join(filter(None, line))[:200] for line in lines if sum(map(bool, line)) <= 3]

    def single_claims(self) -> Claims:
        kept = np.flatnonzero(self.kept)
        return Claims(kept, self.values[kept], None if self.days is None else self.days[kept])

    def whole_claims(self, repeats: Repeats, how: str) -> Claims:
        """From here on, the rows of one claim are kept or left out together."""
        merged = repeats.merge(how)
        nil = merged.amounts < rows.SMALLEST
        undated = np.zeros(len(nil), dtype=bool) if merged.days is None else np.isnat(merged.days)
        for reason, found in zip(
            _OF_THE_CLAIM, (nil & (merged.amounts >= 0), merged.amounts < 0, undated), strict=True
        ):
            self.faults[reason][repeats.rows] = found[repeats.claims]
        kept = ~nil & ~undated
        return Claims(merged.rows[kept], merged.amounts[kept], None if merged.days is None else merged.days[kept])

    def doubts(self) -> Iterator[str]:
        unreadable = np.isnan(self.values) & ~self.faults[Reason.HEADER] & ~self._unknown
        yield from doubts.about_rows(self.table, self.columns[0], self.kept, unreadable)
        plausible = np.where(np.abs(self.values) <= rows.LARGEST, self.values, np.nan)
        yield from doubts.about_total(plausible, self.faults[Reason.TOTAL])
        otherwise_sound = ~np.any([found for why, found in self.faults.items() if why != Reason.NO_DATE], axis=0)
        yield from doubts.about_undated(self.values, self.kept, otherwise_sound & self.faults[Reason.NO_DATE])

    def left_out(self) -> pd.DataFrame:
        """Row, reason and content. Refuses a reading that would lose most of the file."""
        kept = self.kept
        titles = self.table.rows.loc[: self.table.header_row - 1]
        first_fault = np.argmax([fault[~kept] for fault in self.faults.values()], axis=0)
        reasons = np.array([reason.value for reason in self.faults], object)[first_fault].tolist()
        text = content(pd.concat([titles, self.table.body[~kept]]))
        all_reasons = pd.array([Reason.TITLE.value] * len(titles) + reasons, dtype="str")
        left_out = pd.DataFrame({"row": text.index, "reason": all_reasons, "content": text.array})
        self._refuse_if_mostly_lost(left_out, int(kept.sum()))
        return left_out

    def _refuse_if_mostly_lost(self, left_out: pd.DataFrame, kept: int) -> None:
        if kept > MAX_CLAIMS:
            raise InvalidInput(TOO_MANY_ROWS)
        # Many empty, unknown or zero amounts are normal in a ledger; many unreadable rows mean a wrong reading.
        suspect = left_out[left_out["reason"].isin([Reason.UNREADABLE, Reason.NEGATIVE, Reason.NO_DATE])]
        suspect = suspect[~suspect["row"].isin(self.table.body.index[self._unknown])]
        if kept and len(suspect) <= max(kept, 3):
            return
        blamed = suspect if len(suspect) else left_out
        reason = blamed["reason"].mode().iloc[0]
        example = blamed[blamed["reason"] == reason].iloc[0]
        remedy = {
            Reason.NEGATIVE: "If payments are booked with a minus sign, remove it.",
            Reason.NO_DATE: "Choose another date column or order, or read the file without dates.",
        }.get(reason, "Check the amount column and the decimal mark.")
        raise InvalidInput(
            f"With amounts from {quoted(joint_name(self.columns))}, {'most' if kept else 'all'} rows would be left "
            f"out. Row {example['row']}, {quoted(example['content'], 60)}: {reason}. {remedy}"
        )


def content(cells: pd.DataFrame) -> "pd.Series[str]":
    joined = pd.Series("", index=cells.index, dtype="str")
    for _, column in cells.iloc[:, :30].items():
        joined = joined + column.str.slice(0, 60) + " | "
    return joined.str.strip(" |")
