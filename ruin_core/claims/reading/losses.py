"""Which column holds the loss: the incurred total, rather than what is paid so far, a part of it or an expense."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.columns import NAMED, NAMES_THE_LOSS, Column, joint_name, listed
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.rows import LARGEST
from ruin_core.claims.reading.sums import MOST_TERMS, Sums
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

_ROWS_COMPARED = 2_000
_MOST_COMPARED = 40
_PARTS_OF_A_LOSS = (None, "expense", "reserve", "recovery")


def guess_losses(table: Listing, decimal: str | None, remarks: Remarks) -> list[Column]:
    """The column of amounts, or the columns that add up to them; a question when no reading stands out."""
    numeric = [column for column in table.columns if not column.numbers.empty]
    if not numeric:
        seen = "; ".join(
            quoted(column.name) + "".join(f" holds {quoted(cell)}" for cell in table.cells(column)[:1] if cell)
            for column in table.columns[:6]
        )
        raise InvalidInput(
            f"No column holds amounts ({seen}). The file needs a column of plain numbers, such as 1234.56, "
            "with or without a currency sign."
        )
    if len(table.columns) == 1 and not numeric[0].heading:
        return numeric
    if not any(column.amount_score for column in numeric):
        raise _question(f"No column looks like claim amounts, only {listed(numeric)}", numeric)
    money = [column for column in numeric if column.amount_score or (column.other_money and column.holds_figures)]
    if len(money) == 1:
        return money
    money.sort(key=lambda column: (-column.amount_score // NAMED, not column.other_money, -column.amount_score))
    return _Contest(table, money[:_MOST_COMPARED], decimal, remarks).winners()


def _question(doubt: str, columns: Sequence[Column], parts: Sequence[Column] = ()) -> Ambiguous:
    """`parts` are offered added up."""
    choices = {column.name: f"{column.name}, such as {column.numbers.iloc[0]}" for column in columns}
    added = {joint_name(parts): f"{joint_name(parts)}, added up"} if len(parts) > 1 else {}
    return Ambiguous(f"{doubt}. Say which column holds the amounts.", "amount", added | choices)


def paid_plus_reserve(columns: Sequence[Column]) -> list[str]:
    """The sums of columns that are worth offering as the amounts."""
    reserves = _reserves(columns)
    paid = [column for column in columns if column.amount_score and not vocabulary.INCURRED.search(column.words)]
    return [joint_name([column, *reserves]) for column in paid if reserves and column.amount_score >= NAMED - 1]


def _reserves(columns: Sequence[Column]) -> list[Column]:
    """The columns that may hold what is still to be paid."""
    return [
        column
        for column in columns
        if _is_reserve(column) and column.holds_figures and not vocabulary.FIRST_ESTIMATE.search(column.words)
    ]


class _Contest:
    """Several columns of money, compared by their headings and by their figures in a sample of rows."""

    def __init__(self, table: Listing, columns: list[Column], decimal: str | None, remarks: Remarks) -> None:
        values = table.glance(columns, decimal, _ROWS_COMPARED)
        values = np.where(np.abs(values) <= LARGEST, values, 0.0)
        self.values = dict(zip(columns, values, strict=True))
        self.size = dict(zip(columns, np.abs(values).sum(axis=1), strict=True))
        terms = [column for column in columns if column.other_money in _PARTS_OF_A_LOSS][:MOST_TERMS]
        self.sums = Sums(terms, np.array([self.values[column] for column in terms]))
        self.columns = sorted(columns, key=lambda column: column.position)
        self.remarks = remarks
        self.explained: set[Column] = set()
        """The columns that are known not to be the loss, and need no warning."""

    def winners(self) -> list[Column]:
        candidates = [column for column in self.columns if column.amount_score and not self._is_derived(column)]
        likely = [column for column in candidates if not self._is_side_cost(column, candidates)]
        top = max(column.amount_score for column in likely)
        favourites = [column for column in likely if column.amount_score == top]
        chosen, *tied = dict.fromkeys(self._whole_of(column, candidates) for column in favourites)
        # A far larger column with as good a heading suggests that the favourite is some expense.
        tied += [
            column
            for column in candidates
            if (column.amount_score >= NAMES_THE_LOSS or (column.looks_like_money and chosen.amount_score <= 2))
            and self.size[column] > 3 * self.size[chosen]
            and not vocabulary.CLAIMED.search(column.words)
        ]
        if tied := [column for column in tied if not self._same(column, chosen)]:
            raise self._question([chosen, *tied])
        is_whole = self._explain_total(chosen)
        winners = [chosen] if is_whole else self._with_reserve(chosen)
        if not (is_whole or self.sums.parts(chosen)) and (unknown := self._unknown_money(chosen)):
            raise self._question([*winners, *unknown])
        self._name_the_others(chosen)
        return winners

    def _question(self, doubtful: list[Column]) -> Ambiguous:
        """Columns that vary as claims do come first, and are on offer whatever their headings."""
        offered = [each for each in self.columns if each in doubtful or (each.is_unknown and each.varies_like_money)]
        offered.sort(key=lambda column: not column.varies_like_money)
        parts = [column for column in offered if column.varies_like_money]
        if sum(not column.is_unknown for column in parts) > 1:  # Two names for the loss, not two parts of it.
            parts = []
        return _question(f"{listed(offered)} could each be the claim amount, or a part of it", offered, parts)

    def _unknown_money(self, chosen: Column) -> list[Column]:
        """What may be the rest of the loss. Beside a named amount, whole numbers are more likely a measure."""
        return [
            column
            for column in self._unexplained(chosen)
            if (column.is_unknown or chosen.amount_score <= 2)
            and column.amount_score
            and column.varies_like_money
            and (column.looks_like_money or chosen.amount_score < NAMED or _is_paid(chosen))
        ]

    def _unexplained(self, chosen: Column) -> list[Column]:
        return [
            column
            for column in self.columns
            if column not in self.explained and self.size[column] and not self._same(column, chosen)
        ]

    def _is_derived(self, column: Column) -> bool:
        """Whether it is another column at other prices, or before the deductible."""
        for other in self.columns:
            if other is column or not other.amount_score or self._less_deductible(other, column):
                continue
            if other.words != column.words and other.words == vocabulary.RESTATED.sub("", column.words).strip():
                why = f"looks like {quoted(other.name)} at other prices. The amounts were taken as they were"
            elif self._less_deductible(column, other):
                why = f"is {quoted(other.name)} before the deductible. The amounts are the insurer's part"
            else:
                continue
            self.remarks.notes.append(f"{quoted(column.name)} {why}.")
            self.explained.add(column)
            return True
        return False

    def _is_side_cost(self, column: Column, candidates: list[Column]) -> bool:
        """Plain "Costs" are the loss on their own, and expenses beside a far larger "Claim"."""
        if not vocabulary.COST.search(column.words) or vocabulary.CLAIM.search(column.words):
            return False
        return any(
            other.amount_score >= NAMED - 1
            and self.size[other] > 2 * self.size[column]
            and (vocabulary.NAMES_A_CLAIM.search(other.words) or other.amount_score >= NAMES_THE_LOSS)
            and not (vocabulary.CLAIMED.search(other.words) or vocabulary.TOTAL.search(other.words))
            for other in candidates
        )

    def _less_deductible(self, whole: Column, part: Column) -> bool:
        paid = self.values[part] > 0
        borne = (self.values[whole] - self.values[part])[paid]
        return any(
            np.count_nonzero(borne) > 1 and np.mean(np.abs(borne - self.values[column][paid]) < 0.011) > 0.9
            for column in self.columns
            if column.other_money == "deductible" and self.size[whole] > self.size[part] and self.size[column]
        )

    def _whole_of(self, part: Column, candidates: list[Column]) -> Column:
        """The largest total of which this column is a part, or else itself."""
        for total in sorted(candidates, key=lambda column: -self.size[column]):
            if total is part or vocabulary.CLAIMED.search(total.words) or vocabulary.CUMULATIVE.search(total.words):
                continue
            if self.sums.parts(total, including=part) or self._settles_at(total, part):
                self.explained.add(part)
                return total
        return part

    def _settles_at(self, total: Column, paid: Column) -> bool:
        """A total that is what was paid on the closed claims, and more on the open ones."""
        if not (_is_paid(paid) and _is_total(total)):
            return False
        more = (self.values[total] - self.values[paid])[self.values[paid] > 0]
        return bool(len(more) > 2 and np.mean(more >= 0) >= 0.9 and np.mean(more == 0) >= 0.3)

    def _same(self, one: Column, other: Column) -> bool:
        return np.array_equal(self.values[one], self.values[other])

    def _explain_total(self, chosen: Column) -> bool:
        """Say why the column was preferred. True if it includes what is still to be paid."""
        is_incurred = bool(vocabulary.INCURRED.search(chosen.words))
        is_total = _is_total(chosen)
        paid = [column for column in self.columns if column.amount_score and _is_paid(column) and column is not chosen]
        paid = [column for column in paid if self.size[column] <= 1.1 * self.size[chosen]]  # recoveries allowed for
        if parts := self.sums.parts(chosen):
            parts.sort(key=lambda column: column.position)
            added = " plus ".join(quoted(part.name) for part in parts if part.other_money != "recovery")
            taken = "".join(f" less {quoted(part.name)}" for part in parts if part.other_money == "recovery")
            is_sure = is_incurred or is_total or chosen.amount_score >= NAMED or any(map(_is_reserve, parts))
            said = self.remarks.notes if is_sure else self.remarks.warnings
            said.append(f"{quoted(chosen.name)} is {added}{taken}, so it was taken as the whole cost of a claim.")
            self.explained.update(parts, (each for each in self.columns if self.sums.parts(chosen, including=each)))
            is_incurred |= any(map(_is_reserve, parts))
        elif paid and (is_incurred or (is_total and self.explained.intersection(paid))):
            self.remarks.notes.append(
                f"{quoted(chosen.name)} was taken as the whole cost of a claim, and {listed(paid)} as only what has "
                "been paid so far."
            )
            is_incurred = True
        if is_incurred:
            self.explained.update(paid, filter(_is_reserve, self.columns))
        return is_incurred

    def _with_reserve(self, chosen: Column) -> list[Column]:
        """A reserve that is nil on some paid claims is what remains to be paid, rather than a first estimate."""
        reserves = _reserves(self.columns) or [each for each in self.columns if self._acts_as_reserve(each, chosen)]
        if len(reserves) != 1 or not _is_paid(chosen) or not self.size[reserves[0]]:
            return [chosen]
        (reserve,) = reserves
        closed = (self.values[reserve] == 0) & (self.values[chosen] > 0)
        if closed.mean() < 0.1 and not vocabulary.OUTSTANDING.search(reserve.words):
            return [chosen]
        self.explained.add(reserve)
        added = f"{quoted(reserve.name)} was added to {quoted(chosen.name)}, to count open claims at their whole cost."
        if _is_reserve(reserve):
            self.remarks.notes.append(added)
        else:
            self.remarks.warnings.append(f"{added} Its figures look like a reserve: check that it is one.")
        return [chosen, reserve]

    def _acts_as_reserve(self, column: Column, paid: Column) -> bool:
        """Nil on closed claims, and often as much as has been paid, which a fee, tax or recovery seldom is."""
        values, is_open = self.values[column], self.values[column] > 0
        if column is paid or not (column.is_unknown and column.varies_like_money and is_open.any()):
            return False
        return bool(values.min() == 0 and np.mean(values[is_open] >= 0.99 * self.values[paid][is_open]) >= 0.25)

    def _name_the_others(self, chosen: Column) -> None:
        others = self._unexplained(chosen)
        taken = f"The amounts were taken from {quoted(chosen.name)}"
        if rivals := [column for column in others if self._is_rival(column, chosen)]:
            self.remarks.warnings.append(f"{taken}; {listed(rivals)} could also hold them.")
        if reserves := _reserves(others):
            both = quoted(joint_name([chosen, *_reserves(self.columns)]), 200)
            self.remarks.warnings.append(
                f"{taken}, without {listed(reserves)}. If that is still to be paid on top, the claims are understated: "
                f"choose {both} as the amounts."
            )
        expenses = [column for column in others if column.other_money == "expense" and column not in rivals]
        if expenses and not vocabulary.OTHER_MONEY["expense"].search(vocabulary.plain(chosen.heading)):
            self.remarks.notes.append(f"The expenses in {listed(expenses)} were not added to {quoted(chosen.name)}.")
        rest = [
            column
            for column in others
            if column not in (*rivals, *reserves, *expenses)
            and (column.other_money or column.varies_like_money or column.amount_score > 2)
        ]
        if rest:
            self.remarks.notes.append(f"No part of the amounts was taken from {listed(rest, len(rest))}.")

    def _is_rival(self, column: Column, chosen: Column) -> bool:
        if chosen.amount_score < NAMED - 1:
            return column.amount_score > 0 or column.other_money == "expense"
        if column.amount_score >= NAMED - 1 or (column.amount_score and vocabulary.TOTAL.search(column.words)):
            return True
        # Whatever its heading means, a larger column that rises with the amounts may be the whole of them.
        if not column.amount_score or self.size[column] < self.size[chosen] or len(self.values[chosen]) < 8:
            return False
        ranks = pd.DataFrame({"chosen": self.values[chosen], "other": self.values[column]}).corr("spearman")
        return bool(ranks.to_numpy()[0, 1] > 0.7)


def _is_paid(column: Column) -> bool:
    return bool(vocabulary.PAID.search(column.words)) and not vocabulary.INCURRED.search(column.words)


def _is_total(column: Column) -> bool:
    return bool(vocabulary.TOTAL.search(column.words) or vocabulary.COST.search(column.words)) and not _is_paid(column)


def _is_reserve(column: Column) -> bool:
    return column.other_money == "reserve"
