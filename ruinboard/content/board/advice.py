"""The advice in words."""

from dataclasses import dataclass
from typing import Any

from ruin_core.decisions.advice import Advice, Position
from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.insurer import USUAL_COST_OF_CAPITAL, Insurer, Prices
from ruin_core.decisions.pricing import Remedy
from ruin_core.precision import round_up
from ruin_core.results import is_hopeless, is_pending, known, reason
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.board import remedy_words, treaties
from ruinboard.content.board.remedy_words import RemedyWords
from ruinboard.content.claim_by_claim.bad_years import LUCK_ONLY
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding

_HEADINGS = {
    Position.UNKNOWN: "What to do",
    Position.OUTSIDE_LIMIT: "Ways back inside {}",
    Position.AT_RISK: "Ways to end the loss",
    Position.SHORT_FOR_BAD_YEARS: "Ways to stand bad years",
    Position.SAFE: "Room inside {}",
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
        return _HEADINGS[self.advice.position].format(appetite.name(self.insurer))

    @property
    def ranked_heading(self) -> str:
        advice = self.advice
        if not advice.needs_remedy or sum(each.cost is not None for each in advice.remedies) < 2:
            return self.heading
        return f"{self.heading}, {'cheapest' if advice.advised in (None, advice.remedies[0]) else 'best'} first"

    def of(self, remedy: Remedy) -> RemedyWords:
        return RemedyWords(remedy, self.insurer)

    @property
    def rows(self) -> list[tuple[Remedy, str]]:
        """Each remedy with its text, the advised one first. Where the cover should stay, a last row says why."""
        advice = self.advice
        ordered = sorted(advice.remedies, key=lambda each: advice.needs_remedy and each is not advice.advised)
        rows = [(remedy, self.of(remedy).text) for remedy in ordered]
        if advice.position == Position.SAFE and self.insurer.no_room:
            rows[0] = rows[0][0], f"{rows[0][1]} {appetite.NO_ROOM[self.insurer.no_room]}"
        if advice.valuation is None:
            return rows
        if advice.advised is None:
            return [*rows, (Remedy("reinsurance"), self._on_cover or str(advice.valuation))]
        caution = " That is a saving, and may not be enough for bad years." * (advice.position != Position.SAFE)
        return [*rows[:-1], (advice.advised, rows[-1][1] + caution)]

    @property
    def answer(self) -> Answer:
        if not self.advice.needs_remedy:
            return Answer(self._on_room_and_cover(), is_pending=self.advice.is_pending)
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
            notes = ["Each row stands by itself, and may use up all the room."]
            if (bad_years := self.insurer.capital_for_bad_years()) is not None:
                span = wording.period(self.insurer.scenario.whole_years, 1)
                allows = f"Each allows for ordinary bad years, looking {span} ahead."
                notes.append(LUCK_ONLY if reason(bad_years) else allows)
            return notes * self.prices.allows_room
        usual = " (a starting value)" * (self.prices.cost_of_capital == USUAL_COST_OF_CAPITAL)
        priced = (
            f"Capital is priced at {wording.percent(self.prices.cost_of_capital)} a year{usual}, a price rise "
            "at what policyholders pay, and a treaty at the profit it gives up, all before tax."
        )
        return [f"Each way by itself meets {appetite.name(self.insurer)}.", priced]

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
        return treaties.verdict(valuation, self.insurer) if valuation else ""

    def _on_room_and_cover(self) -> str:
        """All of it can be done together: after a change of cover, the room is what that change leaves."""
        capital = next(remedy for remedy in self.advice.remedies if remedy.lever == "capital")
        nothing = f"Nothing is needed for {appetite.name(self.insurer)}."
        if is_pending(capital.obstacle):
            said = ["Working out the room…", self._on_cover]
        elif capital.proposal and capital.aim == Aim.BAD_YEARS:
            said = [
                "Pay out no capital and cut no prices: the limit holds only on the luck of claims, and ordinary bad "
                f"years would need {self._money(capital.proposal.capital)}.",
                self._on_cover,
            ]
        elif doubt := self.doubt or (self.insurer.no_room and appetite.NO_ROOM[self.insurer.no_room]):
            said = ["Pay out no capital and cut no prices.", doubt, self._on_cover]
        elif self.advice.advised:
            said = [
                nothing,
                self._on_cover,
                "" if self.advice.is_pending else self._spare(self.advice.room_left, "then "),
            ]
        else:
            said = [nothing, "" if capital.obstacle else self._spare(-capital.capital), self._on_cover]
        return " ".join(filter(None, said))

    def _spare(self, amount: float, when: str = "") -> str:
        if not amount:
            return f"There is {when}no capital to spare."
        if self.insurer.capital_for_bad_years() is None:
            return f"On the risks counted, {self._money(amount)} of capital is {when}to spare."
        return (
            f"Count reserves and investments before paying out any of the {self._money(amount)} that it {when}leaves."
        )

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
