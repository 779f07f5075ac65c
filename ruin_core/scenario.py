"""A scenario: one model with its capital, the board's limit and any treaty; and the TOML file that holds it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any, Generic, TypeAlias

import tomli_w
from typing_extensions import TypeVar

from ruin_core.cached import cached_property
from ruin_core.checks import choice, instance, shown, store, store_numbers, text
from ruin_core.company import Company, CompanySimulation
from ruin_core.company.assumptions import MAX_TARGET, MIN_TARGET
from ruin_core.company.plan import MAX_YEARS, checked_years
from ruin_core.errors import InvalidInput
from ruin_core.estimate import Estimate
from ruin_core.file_format import as_table, law_from_dict, law_to_dict, model_from_dict, read_value, to_plain
from ruin_core.file_text import parse
from ruin_core.models import Model
from ruin_core.quantities import BY_HORIZON, COMPANY_QUANTITIES, MODEL_QUANTITIES, QUANTITIES, SCENARIO_QUANTITIES
from ruin_core.questions.company_question import CompanyQuestion
from ruin_core.questions.question import Question
from ruin_core.questions.subject import DEFAULT_TARGET, checked_target
from ruin_core.reinsurance.treaties import Treaty, net_of
from ruin_core.simulation import Simulation

__all__ = [
    "FORMAT",
    "MAX_FILE_BYTES",
    "UNITS_A_YEAR",
    "AnyScenario",
    "Scenario",
    "law_from_dict",
    "law_to_dict",
    "read_file",
    "table_from_toml",
]

FORMAT = 1
MAX_FILE_BYTES = 32_000_000  # room for a million empirical claims
USUAL_BREACH_LIMIT, USUAL_TARGET_RATIO = 0.05, 1.5
LEAST_TARGET_RATIO, MOST_TARGET_RATIO = 1.0, 10.0
LIMIT_SPANS = ("ever", "horizon")
UNITS_A_YEAR = {"day": 365.0, "week": 365 / 7, "month": 12.0, "year": 1.0}

# A plain `Scenario` is of a claim-by-claim model, so that type checking keeps a company out of their code.
M = TypeVar("M", bound=Model | Company, default=Model, covariant=True)


@dataclass(frozen=True)
class Scenario(Generic[M]):
    """A model with the facts that a decision needs. Use it to share a case with the dashboard and the command line.

    Args:
        model: The insurer before reinsurance, or a `Company`.
        capital: The surplus at the start.
        name, currency: Labels for pages and reports.
        time_unit: "day", "week", "month" or "year": the unit of every rate and time. A company's is the year.
        horizon: In time units; one year if None.
        target: The highest acceptable chance of ruin.
        reinsurance: A `QuotaShare`, an `ExcessOfLoss` or None. A company's treaties belong to its lines.
        limit_applies: Whether `target` limits ruin "ever" or by the "horizon". A company's is always for its plan.
        breach_limit, target_ratio: The rest of a company's appetite: the highest acceptable chance of falling below the
            requirement within the plan, and the least solvency ratio, today and as expected at each year's end.

    >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
    >>> round(scenario.answer("required_capital").value, 2)
    9.21
    """

    model: M
    capital: float
    name: str = ""
    currency: str = ""
    time_unit: str = "day"
    horizon: float | None = None
    target: float = DEFAULT_TARGET
    reinsurance: Treaty | None = None
    limit_applies: str = "ever"
    breach_limit: float = USUAL_BREACH_LIMIT
    target_ratio: float = USUAL_TARGET_RATIO

    def __post_init__(self) -> None:
        if isinstance(self.model, Company):
            self._check_plan()
        else:
            instance("model", self.model, Model)  # type: ignore[type-abstract]
        store_numbers(self, "capital", low=0)
        store(self, {"target": checked_target(self.target)})
        store_numbers(self, "breach_limit", low=MIN_TARGET, high=MAX_TARGET)
        store_numbers(self, "target_ratio", low=LEAST_TARGET_RATIO, high=MOST_TARGET_RATIO)
        text("name", self.name)
        text("currency", self.currency)
        choice("time_unit", self.time_unit, UNITS_A_YEAR)
        choice("limit_applies", self.limit_applies, LIMIT_SPANS)
        if self.horizon is not None:
            store_numbers(self, "horizon")
        if self.reinsurance is not None:
            instance("reinsurance", self.reinsurance, Treaty)  # type: ignore[type-abstract]

    def _check_plan(self) -> None:
        if self.time_unit not in ("year", Scenario.time_unit):  # the default cannot be told from a choice
            raise InvalidInput('A company is planned in years. Leave time_unit out, or give "year".')
        store(self, {"time_unit": "year"})
        if self.horizon is not None:
            checked_years(self.horizon)
        if self.reinsurance is not None:
            raise InvalidInput("A company's treaties belong to its lines. Give each Line its reinsurance.")

    @property
    def year(self) -> float:
        """One year in time units."""
        return UNITS_A_YEAR[self.time_unit]

    @property
    def horizon_or_year(self) -> float:
        return self.year if self.horizon is None else self.horizon

    @property
    def whole_years(self) -> int:
        """The horizon as the length of a plan."""
        return min(max(math.ceil(round(self.horizon_or_year / self.year, 6)), 1), MAX_YEARS)

    @property
    def limit_horizon(self) -> float | None:
        """How far ahead the limit looks, in time units; None for ever."""
        return self.horizon_or_year if self.limit_applies == "horizon" or isinstance(self.model, Company) else None

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the figures that describe it."""
        if isinstance(self.model, Company):
            return COMPANY_QUANTITIES
        return tuple(self.limited(name) if name == "required_premium" else name for name in MODEL_QUANTITIES)

    def limited(self, quantity: str) -> str:
        """The name of a `quantity` for ever, or of its twin by the horizon if the limit applies to that.

        >>> insurer = Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1))
        >>> Scenario(insurer, capital=5, limit_applies="horizon").limited("required_capital")
        'required_capital_by_horizon'
        """
        return quantity if self.limit_horizon is None else BY_HORIZON.get(quantity, quantity)

    @cached_property
    def net_model(self) -> M:
        """The insurer after reinsurance."""
        model: Any = self.model
        net: M = net_of(model, self.reinsurance)
        return net

    def theory(self, quantity: str) -> Estimate[float]:
        """The `quantity` of that name on the command line. Raises `NoTheory` if it can only be simulated.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> round(scenario.theory("ruin_probability").value, 4)
        0.041
        """
        if isinstance(self.model, Company):
            return self._company_question(quantity).put_to(self.model)
        return self._question(quantity).put_to(self.model)

    def simulate(self, quantity: str, **settings: Any) -> Estimate[float]:
        """The `quantity` of that name by Monte Carlo; `settings` are those of `Simulation`.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> round(scenario.simulate("ruin_probability", paths=2000, seed=1).value, 2)
        0.04
        """
        if isinstance(self.model, Company):
            return self._company_question(quantity).put_to(CompanySimulation(self.model, **settings))
        return self._question(quantity).put_to(Simulation(self.model, **settings))

    def answer(self, quantity: str, **settings: Any) -> Estimate[float]:
        """The `quantity` by theory where there is one, and otherwise by a `Simulation` with these `settings`.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> scenario.answer("mean_deficit").source
        'theory'
        """
        if isinstance(self.model, Company):  # Its every figure has a theory.
            return self.theory(quantity)
        return self._question(quantity).answer(Simulation(self.model, **settings))

    def _company_question(self, quantity: str) -> CompanyQuestion:
        asked = QUANTITIES[choice("quantity", quantity, SCENARIO_QUANTITIES)]
        return CompanyQuestion(asked, self.capital, self.target, self.horizon_or_year)

    def _question(self, quantity: str) -> Question:
        asked = QUANTITIES[choice("quantity", quantity, SCENARIO_QUANTITIES)]
        return Question(asked, self.capital, self.target, self.reinsurance, self.horizon_or_year)

    def to_dict(self) -> dict[str, Any]:
        """The keys and values of the scenario file, to edit or to store as JSON.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> scenario.to_dict()["claim_size"]
        {'law': 'exponential', 'mean': 1.0}
        """
        own = {key: value for key, value in to_plain(self).items() if value != ""}
        model = own.pop("model")
        for key in ("limit_applies", "breach_limit", "target_ratio"):
            if own[key] == getattr(Scenario, key):
                del own[key]
        return {"format": FORMAT, "model": self.model.name, **own, **model}

    def to_toml(self) -> str:
        """The text of a scenario file, which the dashboard and the command line open.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> scenario.to_toml().splitlines()[:2]
        ['format = 1', 'model = "classical"']
        """
        return tomli_w.dumps(self.to_dict())

    @classmethod
    def from_dict(cls, table: Mapping[str, Any]) -> "Scenario[Any]":
        """The scenario that a `table` of the file's keys describes. Its `workspace`, the dashboard's own, is ignored.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> Scenario.from_dict(scenario.to_dict() | {"capital": 8}).capital
        8.0
        """
        table = as_table(table)
        if "format" not in table:
            raise InvalidInput(f"Missing format number; a scenario starts with the line: format = {FORMAT}")
        if type(table["format"]) not in (int, float):
            raise InvalidInput(f"format must be a number, not {shown(table['format'])}; write: format = {FORMAT}")
        if table["format"] != FORMAT:
            raise InvalidInput(
                f"This scenario has format {shown(table['format'])}, and this Ruinboard reads format {FORMAT}. "
                "Open it with the release that saved it, or a later one."
            )
        own = tuple(field.name for field in fields(cls))
        model = model_from_dict(table, ("format", "workspace", *own))
        if "capital" not in table:
            raise InvalidInput("Missing capital; add it.")
        kind: Any = cls
        scenario: Scenario[Any] = kind(model, **{key: read_value(key, table[key]) for key in own[1:] if key in table})
        return scenario

    @classmethod
    def from_toml(cls, content: str | bytes) -> "Scenario[Any]":
        """The scenario in a file's `content`, as text or bytes. Raises `InvalidInput` if it cannot be used.

        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> Scenario.from_toml(scenario.to_toml()) == scenario
        True
        """
        return cls.from_dict(table_from_toml(content))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Scenario[Any]":
        """The scenario in the file at `path`. Raises `InvalidInput` if it cannot be read or used.

        >>> import pathlib, tempfile
        >>> scenario = Scenario(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)), capital=5)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "ours.toml")
        ...     _ = path.write_text(scenario.to_toml(), encoding="utf-8")
        ...     Scenario.load(path) == scenario
        True
        """
        return cls.from_toml(read_file(path))


AnyScenario: TypeAlias = Scenario[Model | Company]


def read_file(path: str | PathLike[str]) -> bytes:
    """No more of it than shows that it is past the limit."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInput(f"The file cannot be read: {error.strerror}. Check its path.") from None


def table_from_toml(content: str | bytes) -> dict[str, Any]:
    """The keys and values of a scenario file, for `Scenario.from_dict` and for whoever keeps its `workspace`."""
    if len(content) > MAX_FILE_BYTES:
        raise InvalidInput(f"The file is larger than {MAX_FILE_BYTES // 10**6} MB, the limit for a scenario.")
    return parse(content)
