"""Which column holds the amounts, and which the dates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ruin_core.arrays import Floats, floats
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.amounts import currency_in, is_amount
from ruin_core.claims.reading.dates import is_date, is_written_date
from ruin_core.claims.reading.questions import Ambiguous, quoted
from ruin_core.errors import InvalidInput

NAMED = 5
"""The least score of a column whose heading says that it holds money."""


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    position: int
    heading: str
    """As the file has it; empty if it has none."""
    sample: "pd.Series[str]"
    """The filled cells among `sampled` rows."""
    sampled: int

    @cached_property
    def words(self) -> str:
        return vocabulary.QUALIFIER.sub("", vocabulary.plain(self.heading))

    @cached_property
    def numbers(self) -> "pd.Series[str]":
        return self.sample[self.sample.map(is_amount).astype(bool)]

    @cached_property
    def amount_score(self) -> int:
        """Positive if the column may hold the amounts, and higher the likelier. The heading outranks the cells."""
        words = self.words
        if self.numbers.empty or self._holds_written_dates or vocabulary.OTHER_MONEY.search(words):
            return 0
        looks_like_money = self.numbers.str.contains("[.,][0-9]*[1-9]|[^-0-9.,]").mean() > 0.2
        is_claim, is_payment = bool(vocabulary.CLAIM.search(words)), bool(vocabulary.AMOUNT.search(words))
        named = is_payment or vocabulary.WORTH.search(words) or currency_in(self.heading)
        if vocabulary.DATE.search(words) or vocabulary.NOT_MONEY.search(words):
            return int(bool(named and looks_like_money))
        if vocabulary.POLICY.search(words) and not is_claim:
            return int(bool(named))
        if named:
            return NAMED + is_claim + 2 * is_payment
        if 2 * len(self.numbers) < len(self.sample) or (not looks_like_money and self._looks_like_labels):
            return 0
        return 1 + int(looks_like_money) + 2 * is_claim

    @cached_property
    def date_score(self) -> int:
        """Positive if the column may hold the dates of the claims, and higher the likelier."""
        words = self.words
        if (vocabulary.UNRELATED_DATE.search(words) or vocabulary.POLICY.search(words)) and not vocabulary.CLAIM.search(
            words
        ):
            return 0
        named = bool(vocabulary.DATE.search(words))
        if not self._holds_written_dates:
            share = sum(map(is_date, self.sample)) / max(1, self.sampled)
            if not (share > 0.5 if named else share > 0.9 and self._may_be_day_numbers):
                return 0
            if not named:
                return 1
        if vocabulary.PAYMENT_DATE.search(words):
            return 2
        kinds = [rank for rank, kind in enumerate(vocabulary.DATE_KINDS) if kind.search(words)]
        return 6 - kinds[0] if kinds else 3 + named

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
    def _looks_like_labels(self) -> bool:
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


def guess_amounts(columns: Sequence[Column]) -> Column:
    """The likeliest column of amounts; a question when none stands out."""
    numeric = [column for column in columns if not column.numbers.empty]
    if not numeric:
        seen = "; ".join(
            quoted(column.name) + "".join(f" holds {quoted(cell)}" for cell in column.sample[:1])
            for column in columns[:6]
        )
        raise InvalidInput(
            f"No column holds amounts ({seen}). The file needs a column of plain numbers, such as 1234.56, "
            "with or without a currency sign."
        )
    top = max(column.amount_score for column in numeric)
    best = [column for column in numeric if column.amount_score == top]
    is_bare_list = len(columns) == 1 and not columns[0].heading
    if (top > 0 and len(best) == 1) or is_bare_list:
        return best[0]
    names = " and ".join(quoted(column.name) for column in best[:6])
    doubt = f"{names} could each be the claim amount" if top else f"No column looks like claim amounts, only {names}"
    raise Ambiguous(
        f"{doubt}. Say which column holds the amounts.",
        "amount",
        {column.name: f"{column.name}, such as {column.numbers.iloc[0]}" for column in best},
    )


def guess_dates(columns: Sequence[Column], amounts: Column) -> Column | None:
    likely = [column for column in columns if column is not amounts and column.date_score > 0]
    return max(likely, key=lambda column: column.date_score, default=None)
