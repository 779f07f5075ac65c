"""Everything a visitor has set, as one value."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

from ruin_core import Classical, Company, Empirical, InvalidInput, QuotaShare, Scenario
from ruin_core.checks import instance, number, store
from ruin_core.company.plan import MAX_YEARS
from ruin_core.decisions.advice import advice_on_limit, whole_advice
from ruin_core.decisions.as_company import with_ordinary_bad_years
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.decisions.insurer import (
    USUAL_COST_OF_CAPITAL,
    USUAL_REINSURER_MARGIN,
    Insurer,
    Prices,
)
from ruin_core.decisions.stress import Stress
from ruin_core.filings.starting import starting_limit
from ruin_core.models import MODELS, Model, as_classical
from ruin_core.reinsurance.treaties import Treaty
from ruin_core.scenario import AnyScenario
from ruinboard.content.board.advice import AdviceWords
from ruinboard.content.board.compare import Comparison
from ruinboard.content.board.openings import OfBoard
from ruinboard.content.board.stresses import STANDARD_STRESSES
from ruinboard.content.board.views import view_of
from ruinboard.content.claims import provenance
from ruinboard.content.claims.source import Source
from ruinboard.content.view import View
from ruinboard.workspace import line_notes, time_units
from ruinboard.workspace.form import Form
from ruinboard.workspace.line_notes import LineNotes

BOARD_MODELS = (*MODELS, Company.name)

_LEAST_INCOME = 1e-9  # as a share of the claims: a company may have no premium, and the other models must have some
_MANY_CLAIMS = 6_000  # More than a link has characters.
# With the horizon, these are no part of a proposal.
APPETITE = ("target", "breach_limit", "target_ratio")
SETTINGS = ("name", "currency", "limit_applies", *APPETITE)


@dataclass(frozen=True)
class Workspace:
    """One insurer, seen through any of the models.

    Attributes:
        base: The sidebar's scenario. Its model is always classical. While the Board's model is the company, it holds
            the company's averages in years, and no treaty.
        board_model: The name of the model that the Board pages use.
        variants: The other models that were loaded or edited, each with the averages of `base`.
        pinned: This insurer as it was before a proposal.
        quote: The margin that a reinsurer would ask, while no treaty is in force.
        company: The whole company, once it has been entered. It is kept while another model is the Board's.
        cost_of_capital: What a unit of capital costs the company a year.
        source: The files that claims were adopted from. It notices for itself whether they have been edited since.
        reverse_one_year: Whether the moves of the reverse stress last one year, or for good.
        notes, stress_ids: One for each of the company's lines, and for each stress.
        treaties_aside: The sidebar's treaties that were switched off, one of each kind.
        confirmed: The values that look mistyped and are meant, as `Suspect.token` gives them.
        last_time: The company as an earlier file has it. It is pinned for good, so Try and Back leave it alone.
    """

    base: Scenario
    board_model: str = Classical.name
    variants: tuple[Model, ...] = ()
    pinned: AnyScenario | None = None
    stresses: tuple[Stress, ...] = STANDARD_STRESSES
    quote: float = USUAL_REINSURER_MARGIN
    sampling: Sampling = field(default_factory=Sampling)
    company: Company | None = None
    cost_of_capital: float = USUAL_COST_OF_CAPITAL
    source: Source | None = None
    reverse_one_year: bool = True
    notes: tuple[LineNotes, ...] = ()
    stress_ids: tuple[int, ...] = field(default=(), compare=False)
    treaties_aside: tuple[Treaty, ...] = ()
    form: Form | None = None
    confirmed: frozenset[str] = frozenset()
    last_time: Scenario[Company] | None = None

    def __post_init__(self) -> None:
        number("cost_of_capital", self.cost_of_capital, 0, 1)
        instance("reverse_one_year", self.reverse_one_year, bool)
        if len(self.stress_ids) != len(self.stresses):
            store(self, {"stress_ids": tuple(range(len(self.stresses)))})
        if len(self.notes) != (len(self.company.lines) if self.company else 0):
            store(self, {"notes": line_notes.first_notes(self.company) if self.company else ()})

    @property
    def uses_company(self) -> bool:
        return self.board_model == Company.name

    @property
    def board_company(self) -> Company | None:
        """The company, while it is the Board's model."""
        return self.company if self.uses_company else None

    @property
    def reinsurer_loading(self) -> float:
        return self.base.reinsurance.loading if self.base.reinsurance else self.quote

    @property
    def doubt(self) -> str:
        """Why the claims file cannot bear out any room; empty if there is no such reason."""
        return provenance.caution(self.source, self.board_scenario()) if self.source else ""

    @property
    def prices(self) -> Prices:
        return Prices(self.cost_of_capital, self.reinsurer_loading, allows_room=not self.doubt)

    def view(self, calculator: Calculator) -> View[Insurer[Any]]:
        return view_of(self.board_scenario(), calculator)

    def advice(self, calculator: Calculator, *, with_cover: bool = True) -> AdviceWords:
        """Without the cover, it searches for treaties only if they may be a remedy."""
        insurer, prices = self.view(calculator).insurer, self.prices
        return AdviceWords(
            (whole_advice if with_cover else advice_on_limit)(insurer, prices), insurer, prices, self.doubt
        )

    def comparison(self, calculator: Calculator) -> Comparison:
        return Comparison(self.view(calculator).insurer, self.models())

    @property
    def opening(self) -> OfBoard:
        return OfBoard(self.source)

    @property
    def insurer(self) -> Classical:
        return as_classical(self.base.model)

    @property
    def lists_many_claims(self) -> bool:
        models = (self.base.model, self.company, self.pinned and self.pinned.model)
        laws = (law for each in models if each for _, _, sizes in each.claims_by_line for law in sizes.family)
        return any(isinstance(law, Empirical) and len(law.values) > _MANY_CLAIMS for law in laws)

    @property
    def has_proposal(self) -> bool:
        return self.pinned not in (None, self.board_scenario())

    @property
    def as_it_stands(self) -> AnyScenario:
        """Without any proposal."""
        return self.pinned or self.board_scenario()

    @property
    def stresses_by_id(self) -> dict[int, Stress]:
        return dict(zip(self.stress_ids, self.stresses, strict=True))

    def with_stresses(self, stresses: dict[int, Stress]) -> Self:
        return replace(self, stresses=tuple(stresses.values()), stress_ids=tuple(stresses))

    def model(self, name: str) -> Model:
        if name in (Classical.name, Company.name):
            return self.base.model
        stored = next((model for model in self.variants if model.name == name), None)
        return stored or MODELS[name].like(self.insurer, self.base.year)

    def models(self) -> tuple[Model, ...]:
        """Every claim-by-claim model, with the visitor's assumptions."""
        return tuple(map(self.model, MODELS))

    def scenario(self, name: str | None = None) -> Scenario:
        """The insurer under the named claim-by-claim model; by default the Board's, or classical for the company."""
        return replace(self.base, model=self.model(name or self.board_model))

    def company_scenario(self) -> Scenario[Company]:
        """Until a company is entered, it is the sidebar's insurer with ordinary bad years."""
        base = self.base
        company = self.company or with_ordinary_bad_years(self.insurer, base.year, base.reinsurance)
        planned: Any = replace(base, reinsurance=None, time_unit="year", horizon=_whole_years(base))
        return cast(Scenario[Company], replace(planned, model=company))

    def board_scenario(self) -> AnyScenario:
        """What the Board pages answer for."""
        return self.company_scenario() if self.uses_company else self.scenario()

    def changed(self, **fields: Any) -> Self:
        """With other values for the scenario's capital, name, treaty and so on. Its settings hold for the pin too."""
        base, pinned, aside = self._checked(replace(self.base, **fields)), self.pinned, self.treaties_aside
        if pinned:
            pinned = replace(pinned, **{name: fields[name] for name in SETTINGS if name in fields})
        if pinned and "horizon" in fields:
            exact = base.horizon and base.horizon * (pinned.year / base.year)
            pinned = replace(pinned, horizon=_whole_years(base) if isinstance(pinned.model, Company) else exact)
        aside = tuple(
            each for each in (*aside, self.base.reinsurance) if each and type(each) is not type(base.reinsurance)
        )
        return replace(self, base=base, pinned=pinned, treaties_aside=aside)

    def _checked(self, base: Scenario) -> Scenario:
        if self.uses_company:
            _check_follows_company(self.base, base)
        return base

    def with_time_unit(self, unit: str) -> Self:
        base, pinned = self._checked(time_units.relabelled(self.base, unit)), self.pinned
        if pinned and not isinstance(pinned.model, Company):
            pinned = time_units.relabelled(cast(Scenario, pinned), unit)
        variants = tuple(time_units.model_in(model, self.base.time_unit, unit) for model in self.variants)
        return replace(self, base=base, variants=variants, pinned=pinned)

    def loaded(self, scenario: AnyScenario) -> Self:
        """With another insurer, which `board_scenario` gives back exactly. What was the last one's goes with it."""
        model = scenario.model
        company = model if isinstance(model, Company) else None
        insurer = as_one_book(model) if isinstance(model, Company) else as_classical(model)
        return replace(
            self,
            base=replace(cast(Scenario, scenario), model=insurer),
            board_model=model.name,
            variants=() if isinstance(model, Classical | Company) else (model,),
            company=company,
            source=self.source if self.source and self.source.in_force(scenario) else None,
            form=self.form and replace(self.form, is_open=False),
            pinned=None,
            last_time=None,
            notes=(),
            treaties_aside=(),
            confirmed=frozenset(),
        )

    def with_own_appetite(self, scenario: AnyScenario) -> AnyScenario:
        """Whatever part of it the board has set holds for another insurer too."""
        own = {key: value for key in APPETITE if (value := getattr(self.base, key)) != getattr(Scenario, key)}
        if own.get("target") == starting_limit(self.base.whole_years):
            del own["target"]
        return replace(scenario, **own)

    def with_proposal(self, proposal: AnyScenario) -> Self:
        """With its capital, claims, premiums and treaties. The board's settings and the other models stay."""
        model = proposal.model
        if isinstance(model, Company):
            return self.with_company(model).changed(capital=proposal.capital)
        new = replace(self, board_model=model.name).with_time_unit(proposal.time_unit)
        if model != new.scenario().model:
            new = new.with_insurer(as_classical(model)).with_model(model)
        return new.changed(capital=proposal.capital, reinsurance=proposal.reinsurance)

    def with_last_time(self, earlier: AnyScenario) -> Self:
        if not isinstance(earlier.model, Company):
            raise InvalidInput("That file holds no whole company, and so no solvency ratio. Open the company’s file.")
        return replace(self, last_time=cast(Scenario[Company], earlier))

    def tried(self, proposal: AnyScenario) -> Self:
        return replace(self.with_proposal(proposal), pinned=self.as_it_stands)

    def back_at_pin(self) -> Self:
        back = self.with_proposal(self.pinned) if self.pinned else self
        return replace(back, pinned=self.pinned and back.board_scenario())

    def with_company(self, company: Company, notes: tuple[LineNotes, ...] = ()) -> Self:
        """It becomes the Board's model, and the other models follow its averages. Its lines are known by name."""
        old = self.company_scenario()
        base = replace(cast(Scenario, old), model=(insurer := as_one_book(company)))
        return replace(
            self,
            base=base,
            board_model=company.name,
            variants=tuple(
                time_units.model_in(x, self.base.time_unit, "year").matching(insurer) for x in self.variants
            ),
            company=company,
            notes=notes or line_notes.carried_over(self.notes or line_notes.first_notes(old.model), old.model, company),
        )

    def with_board_model(self, name: str) -> Self:
        if name == Company.name:
            return self.with_company(self.company_scenario().model)
        return replace(self, board_model=name)

    def with_insurer(self, insurer: Classical) -> Self:
        """Each model keeps its own assumptions and follows the new claims and premium."""
        return replace(self.changed(model=insurer), variants=tuple(model.matching(insurer) for model in self.variants))

    def with_loading(self, loading: float) -> Self:
        """The margin of the claim-by-claim models, before reinsurance. A company in use follows with its premiums."""
        insurer = self.insurer.with_loading(loading)
        if company := self.board_company:
            return self.with_company(company.stressed(premium=insurer.premium_rate / self.insurer.premium_rate))
        variants = tuple(model.with_loading(loading) for model in self.variants)
        return replace(self.changed(model=insurer), variants=variants)

    def with_company_loading(self, loading: float) -> Self:
        """The company's own margin, after reinsurance."""
        company = self.company_scenario().model.with_loading(loading)
        return self.with_company(company) if self.company else self.with_loading(as_one_book(company).loading)

    def with_reinsurer_loading(self, loading: float) -> Self:
        repriced = replace(self.base.reinsurance or QuotaShare(1, 0), loading=loading)  # Also checks the number.
        return replace(self.changed(reinsurance=self.base.reinsurance and repriced), quote=repriced.loading)

    def with_model(self, model: Model) -> Self:
        """If the edited model has other averages, they become the insurer's."""
        if isinstance(model, Classical):
            return self.with_insurer(model)
        others = replace(self, variants=tuple(other for other in self.variants if other.name != model.name))
        if not same_averages(as_classical(model), self.insurer):
            others = others.with_insurer(as_classical(model))
        return replace(others, variants=(*others.variants, model))


def same_averages(first: Classical, second: Classical) -> bool:
    return (
        math.isclose(first.premium_rate, second.premium_rate)
        and math.isclose(first.claim_rate, second.claim_rate)
        and math.isclose(first.claim_size.mean, second.claim_size.mean)
    )


def as_one_book(company: Company) -> Classical:
    """The company as the claim-by-claim models see it."""
    means = company.averages
    income = max(means.premium_rate, _LEAST_INCOME * means.claim_rate * means.claim_size.mean)
    return Classical(premium_rate=income, claim_rate=means.claim_rate, claim_size=means.claim_size)


def _whole_years(scenario: Scenario) -> int | None:
    return None if scenario.horizon is None else scenario.whole_years


def _check_follows_company(old: Scenario, new: Scenario) -> None:
    if (new.model, new.reinsurance, new.time_unit) != (old.model, old.reinsurance, old.time_unit):
        raise InvalidInput(
            "Claims, premiums and treaties now come from the whole company. Change them on the page “Your company”, "
            "or choose another model in the sidebar first."
        )
    if new.horizon is not None and not (new.horizon.is_integer() and new.horizon <= MAX_YEARS):
        raise InvalidInput(f"A company is planned in whole years. Give a whole number from 1 to {MAX_YEARS}.")
