"""One column: how likely it is to hold the amounts, or the dates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.amounts import DECIMAL_MARKS, currency_in, is_amount, read_amounts
from ruin_core.claims.reading.dates import is_date, is_written_date
from ruin_core.claims.reading.questions import quoted

NAMED = 5
"""The least score of a column whose heading says that it holds money."""
NAMES_THE_LOSS = 7
"""The least score of one that says "loss", "amount" or "paid"."""
_INCURRED = 10
LOSS_DAY, PAYMENT_DAY = 7, 2


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    position: int
    heading: str
    """As the file has it; empty if it has none."""
    sample: "pd.Series[str]"
    """The cells among `sampled` rows that are neither blank nor a placeholder."""
    sampled: int

    @cached_property
    def words(self) -> str:
        return vocabulary.heading_words(self.heading)

    @cached_property
    def numbers(self) -> "pd.Series[str]":
        return self.sample[self.sample.map(is_amount).astype(bool)]

    @cached_property
    def other_money(self) -> str | None:
        """What the heading names, if not the loss: a key of `vocabulary.OTHER_MONEY`."""
        return next((kind for kind, words in vocabulary.OTHER_MONEY.items() if words.search(self.words)), None)

    @cached_property
    def looks_like_money(self) -> bool:
        return bool(self.numbers.str.contains("[.,][0-9]*[1-9]|[^-0-9.,]").mean() > 0.2)

    @cached_property
    def _values(self) -> Floats:
        """Of the sample, under whichever decimal mark reads more of it."""
        readings = (read_amounts(self.numbers, mark) for mark in DECIMAL_MARKS)
        return max((values[np.isfinite(values)] for values in readings), key=len)

    @cached_property
    def varies_like_money(self) -> bool:
        """Claims differ many times over, as pressures, latitudes and ages do not."""
        sizes = self._values[self._values > 0]
        if not self.holds_figures or self.holds_rates or 2 * len(self.numbers) < len(self.sample) or not len(sizes):
            return False
        low, high = np.quantile(sizes, [0.1, 0.9])
        return bool(high > 3 * low and len(np.unique(sizes)) > len(sizes) / 2 and not self.looks_like_labels)

    @cached_property
    def holds_rates(self) -> bool:
        """Small fractions, or the return periods that stand for them, under a heading that names no money."""
        values = np.unique(self._values)
        if len(values) < 3 or values[0] <= 0 or self.other_money or vocabulary.AMOUNT.search(self.words):
            return False
        is_return_period = bool(vocabulary.PERIOD.search(self.words)) and values[-1] >= 50 * values[0]
        return bool(is_return_period or (np.median(values) < 1 and values[-1] < 10))

    @cached_property
    def is_unknown(self) -> bool:
        """Whether the heading says nothing of what the figures are."""
        known = (vocabulary.POLICY, vocabulary.CLAIMED, vocabulary.CUMULATIVE, vocabulary.FIRST_ESTIMATE)
        return not (vocabulary.is_heading(self.heading) or any(words.search(self.words) for words in known))

    @cached_property
    def holds_figures(self) -> bool:
        """Numbers that are not said to be dates, labels or counts."""
        is_label = vocabulary.DATE.search(self.words) or vocabulary.NOT_MONEY.search(self.words)
        return not (self.numbers.empty or self._holds_written_dates or is_label)

    @cached_property
    def is_cumulative(self) -> bool:
        return bool(vocabulary.CUMULATIVE.search(vocabulary.plain(self.heading)))

    @cached_property
    def amount_score(self) -> int:
        """Positive if the column may hold the amounts, and higher the likelier. The heading outranks the cells."""
        words = self.words
        if self.numbers.empty or self._holds_written_dates or self.other_money:
            return 0
        is_claim, is_payment = bool(vocabulary.CLAIM.search(words)), bool(vocabulary.AMOUNT.search(words))
        is_incurred = vocabulary.INCURRED.search(words)
        named = is_payment or is_incurred or vocabulary.WORTH.search(words) or currency_in(self.heading)
        if not self.holds_figures:
            return int(bool((named or is_claim) and self.looks_like_money))
        if vocabulary.POLICY.search(words) and not is_claim:
            return int(bool(named) or self.looks_like_money)
        if vocabulary.CUMULATIVE.search(words):
            return (3 + bool(is_incurred)) * bool((named or is_claim) and not self._only_rises)
        if named and vocabulary.FIRST_ESTIMATE.search(words):
            return NAMED - 1
        if is_incurred:
            return _INCURRED + bool(vocabulary.TOTAL.search(words))
        is_loss = bool(vocabulary.LOSS.search(words))
        if named:
            return NAMED + is_claim + 2 * (is_payment or is_loss)
        if 2 * len(self.numbers) < len(self.sample) or (not self.looks_like_money and self.looks_like_labels):
            return 0
        if is_loss:
            return NAMES_THE_LOSS
        return 1 + self.looks_like_money + 2 * (is_claim or bool(vocabulary.TOTAL.search(words)))

    @cached_property
    def date_rank(self) -> int:
        """By the heading alone. Ruin theory wants the day of the loss, and the day of payment is furthest from it."""
        words = self.words
        is_unrelated = vocabulary.UNRELATED_DATE.search(words) or vocabulary.POLICY.search(words)
        if is_unrelated and not vocabulary.CLAIM.search(words):
            return 0
        if vocabulary.PAYMENT_DATE.search(words) or vocabulary.VALUATION.search(words):
            return PAYMENT_DAY
        if vocabulary.REPORT_DATE.search(words) or vocabulary.DATE.fullmatch(words):
            return 5
        if vocabulary.LOSS_DATE.search(words):
            return LOSS_DAY
        return 6 if vocabulary.CLAIM.search(words) else 3 + bool(vocabulary.DATE.search(words))

    @cached_property
    def date_score(self) -> int:
        """Positive if the column may hold the days of the claims, and higher the likelier."""
        if not self.date_rank or self._holds_written_dates:
            return self.date_rank
        share = sum(map(is_date, self.sample)) / max(1, self.sampled)
        if vocabulary.DATE.search(self.words):
            return self.date_rank * (share > 0.5)
        return int(share > 0.9 and self._may_be_day_numbers)

    @property
    def _only_rises(self) -> bool:
        """As a total that runs down the whole file does."""
        values = read_amounts(self.numbers, "."), read_amounts(self.numbers, ",")
        return any(np.all(np.diff(reading) >= 0) for reading in values)

    @cached_property
    def _holds_written_dates(self) -> bool:
        return 2 * sum(map(is_written_date, self.sample)) > self.sampled

    @cached_property
    def _whole_numbers(self) -> "pd.Series[str]":
        digits = self.numbers.str.replace(r"[.,]0+$", "", regex=True)
        return digits[digits.str.fullmatch("[0-9]{1,18}")]

    @property
    def _steps(self) -> Floats:
        """The rise of the whole numbers per row of the file."""
        rise = np.diff(self._whole_numbers.astype("int64")) / np.diff(self._whole_numbers.index)
        return floats(np.abs(np.round(rise)))

    @property
    def looks_like_labels(self) -> bool:
        """Claim numbers, years, codes: whole numbers that count up, begin with 0, or lie close together."""
        digits = self._whole_numbers
        if len(digits) < 3:
            return False
        low, high = np.quantile(digits.astype("int64"), [0.05, 0.95])
        one_length = digits.str.len().nunique() == 1 and len(digits.iloc[0]) >= 8
        padded = digits.str.match("0[0-9]").any()
        return bool(np.mean(self._steps == 1) > 0.6 or padded or one_length or high < 1.25 * low)

    @property
    def _may_be_day_numbers(self) -> bool:
        if vocabulary.is_heading(self.heading) or len(self._whole_numbers) < 3:
            return False
        return bool(np.mean(self._steps == 1) < 0.9)


def joint_name(columns: Sequence[Column]) -> str:
    """As `Listing.several` takes it."""
    return " + ".join(column.name for column in columns)


def listed(columns: Sequence[Column], most: int = 6) -> str:
    *first, last = (quoted(column.name) for column in columns[:most])
    return f"{', '.join(first)} and {last}" if first else last
