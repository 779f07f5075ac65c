"""The advice in words."""

from dataclasses import dataclass
from typing import Any

from ruin_core.decisions.advice import Advice, Position
from ruin_core.decisions.insurer import Aim, Insurer, Prices
from ruin_core.decisions.pricing import Remedy
from ruin_core.precision import round_up
from ruin_core.results import is_hopeless, is_pending, known, reason
from ruinboard import wording
from ruinboard.content.board import remedy_words, treaties
from ruinboard.content.board.remedy_words import RemedyWords
from ruinboard.content.claim_by_claim.bad_years import LUCK_ONLY
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.view import PURPOSES

_HEADINGS = {
    Position.UNKNOWN: "What to do",
    Position.OUTSIDE_LIMIT: "Ways back inside the limit",
    Position.AT_RISK: "Ways to a safer plan",
    Position.SHORT_FOR_BAD_YEARS: "Ways to stand bad years",
    Position.SAFE: "Room inside the limit",
}


@dataclass(frozen=True, eq=False)
class AdviceWords:
    """`doubt` is why the claims file cannot bear out any room, if the prices allow none."""

    advice: Advice
    insurer: Insurer[Any]
    prices: Prices
    doubt: str = ""

    @property
    def heading(self) -> str:
        return _HEADINGS[self.advice.position]

    def of(self, remedy: Remedy) -> RemedyWords:
        return RemedyWords(remedy, self.insurer, self.prices)

    @property
    def rows(self) -> list[tuple[Remedy, str]]:
        """Each remedy with its text. Where the cover should stay as it is, a last row says why."""
        advice = self.advice
        rows = [(remedy, self.of(remedy).text) for remedy in advice.remedies]
        if advice.valuation is None:
            return rows
        if advice.advised is None:
            return [*rows, (Remedy("reinsurance"), self._on_cover or str(advice.valuation))]
        caution = " That is a saving, and may not be enough for bad years." * (advice.position != Position.SAFE)
        return [*rows[:-1], (advice.advised, rows[-1][1] + caution)]

    @property
    def answer(self) -> Answer:
        if not self.advice.needs_remedy:
            return Answer(f"{self._on_room()} {self._on_cover}".strip(), is_pending=self.advice.is_pending)
        if self.advice.is_pending:
            return Answer("Pricing each way…", is_pending=True)
        return (
            self._on_remedy(self.advice.advised)
            if self.advice.advised
            else Answer("No way was found that is enough by itself.")
        )

    @property
    def notes(self) -> list[str]:
        if self.advice.position == Position.SAFE:
            notes = ["Each may use up all the room, so do not combine them."]
            if (bad_years := self.insurer.capital_for_bad_years()) is not None:
                span = wording.period(self.insurer.scenario.whole_years, 1)
                allows = f"Each allows for ordinary bad years, looking {span} ahead."
                notes.append(LUCK_ONLY if reason(bad_years) else allows)
            return notes * self.prices.allows_room
        priced = (
            f"Capital is priced at {wording.percent(self.prices.cost_of_capital)} a year, a price rise "
            "at what policyholders pay, and a treaty at the profit it gives up, all before tax."
        )
        aims = [f"Each {PURPOSES[Aim.RUIN]}, and {PURPOSES[Aim.BREACH]}."] * bool(self.insurer.requirement)
        return ["Each way is enough by itself.", priced, *aims]

    def finding(self) -> Finding:
        def cost(remedy: Remedy) -> str:
            if remedy.cost is None:
                return "–"
            return "saves " * (remedy.cost < 0) + f"{self._money(abs(remedy.cost))} a year"

        rows = [(remedy_words.title(remedy), text, cost(remedy)) for remedy, text in self.rows]
        table = Table(("Way", "Each by itself", "Cost"), rows)
        lead = "" if self.advice.position == Position.SAFE else self.doubt  # There the answer gives it.
        return Finding(self.answer, tables=[table], notes=[" ".join(self.notes)], lead=lead)

    def _money(self, amount: float) -> str:
        return wording.money(amount, self.insurer.scenario.currency)

    @property
    def _on_cover(self) -> str:
        valuation = known(self.advice.valuation)
        return treaties.verdict(valuation, self.insurer, self.prices) if valuation else ""

    def _on_room(self) -> str:
        capital = next(remedy for remedy in self.advice.remedies if remedy.lever == "capital")
        if is_pending(capital.obstacle):
            return "Working out the room…"
        if capital.proposal and capital.aim == Aim.BAD_YEARS:
            return (
                "Pay out no capital and cut no prices: the limit holds only on the luck of claims, and ordinary bad "
                f"years would need {self._money(capital.proposal.capital)}."
            )
        if self.doubt:
            return f"Pay out no capital and cut no prices. {self.doubt}"
        spare = self._money(-capital.capital)
        if capital.proposal:
            said = "Pay out no capital: the solvency ratio is below your target."
        elif not capital.capital:
            said = "" if capital.obstacle else "There is no capital to spare."
        elif self.insurer.capital_for_bad_years() is None:
            said = f"On the risks counted, {spare} of capital is to spare."
        else:
            said = f"Count reserves and investments before paying out any of the {spare} that it leaves."
        return f"Nothing is needed for the limit. {said}".strip()

    def _on_remedy(self, advised: Remedy) -> Answer:
        remedies, first = self.advice.remedies, self.advice.remedies[0]
        which = "cheapest way" if all(x.proposal or is_hopeless(x.obstacle) for x in remedies) else "cheapest way found"
        if sum(remedy.cost is not None for remedy in remedies) == 1:
            which = "only way found"
        passes_over = advised is not first and first.loss_left
        cost = remedy_words.cost(advised, self.insurer.scenario.currency)
        which += " that leaves no loss" if passes_over else ""
        said = [f"{self.of(advised).action}. That {cost}, and is the {which}."]
        said += [remedy_words.WHO_PAYS] * bool(advised.premium)
        if passes_over:
            said.append(
                f"{remedy_words.title(first)} costs less, but leaves a loss of {self._money(first.loss_left)} a year."
            )
        buts = [f"But it leaves a loss of {self._money(advised.loss_left)} a year."] * bool(advised.loss_left)
        after = self.insurer.under(advised.proposal or self.insurer.scenario)
        if (bad := known(after.capital_for_bad_years())) and bad.value > after.scenario.capital:
            amount = self._money(round_up(bad.value))
            buts.append(f"But that counts only the luck of claims: ordinary bad years would need {amount} of capital.")
        return Answer(" ".join(said), " ".join(buts))
