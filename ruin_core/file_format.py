"""Scenario tables to laws, models and treaties, and back. A dataclass's fields are its keys."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any, TypeVar

from ruin_core.checks import choice, number, shown
from ruin_core.company import Company, Cover, Dividends, Investments, Line, Solvency, Step
from ruin_core.company.origins import Origins
from ruin_core.errors import InvalidInput
from ruin_core.file_laws import own_parameters
from ruin_core.laws import LAWS, Law, Layer, ReturnPeriods, mixture, spliced
from ruin_core.models import MODELS, Environment, GammaIntensities, Model, State
from ruin_core.models.core import MAX_LOADING
from ruin_core.reinsurance.treaties import TREATIES, Treaty

T = TypeVar("T")
Entries = dict[str, Any]

_MOST_ROWS = 100
_LABELS = ("name", "currency", "start", "line")  # the user's own words, kept as typed
_CHOICES = ("model", "law", "kind", "time_unit", "income", "segment", "limit_applies")
_TOP_LEVEL = ("format", "model", "capital", "premium_rate", "currency", "time_unit", "horizon", "target", "reinsurance")
# Written only where they say something.
_RARE_KEYS = ("plan", "other_risk", "catastrophes_unknown", "stands_in", "share", "aggregate_deductible", "quotes")
_POLICY_TERMS = ("deductible", "limit")
_NUMBER = re.compile(r"[-+]?\d{1,40}(\.\d{1,40})?([eE][-+]?\d{1,3})?", re.ASCII)


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise error.inside(place) from None


def as_table(value: Any) -> Entries:
    """The table as it was meant: keys and choices in any case, and numbers with or without quotation marks."""
    if not isinstance(value, Mapping):
        raise InvalidInput(f"Expected a table of keys and values in braces, not {shown(value)}.")
    table: Entries = {}
    for typed, item in value.items():
        key = _word(typed)
        if key in table:
            raise InvalidInput(f"The key {shown(key)} is given twice, once as {shown(typed)}; keep one of the two.")
        table[key] = _word(item) if key in _CHOICES else item if key in _LABELS else _unquoted(item)
    return table


def _word(typed: Any) -> Any:
    return re.sub("[ -]", "_", typed.strip().lower()) if isinstance(typed, str) else typed


def _unquoted(value: Any, depth: int = 2) -> Any:
    if isinstance(value, list) and depth and {str, list} & set(map(type, value)):
        return [_unquoted(item, depth - 1) for item in value]
    if isinstance(value, str) and (found := _NUMBER.fullmatch(value.strip())):
        return float(found[0]) if found[1] or found[2] else int(found[0])
    return value


def build(kind: Callable[..., T], table: Mapping[str, Any], also_known: tuple[str, ...] = (), **defaults: Any) -> T:
    """The dataclass `kind` from a table that holds its fields. Keys that are `also_known` are passed over."""
    declared = fields(kind)  # type: ignore[arg-type]
    known = list(dict.fromkeys([*(field.name for field in declared), *also_known]))
    for key in table:
        if key in _TOP_LEVEL and key not in known:
            raise InvalidInput(f"{key} belongs to the scenario itself; move its line above the first [heading].")
        if kind is Line and key not in known and key in (field.name for field in fields(Company)):
            raise InvalidInput(f"{key} belongs to the company itself; move its line above the first [[lines]].")
        choice("key", key, known, taken=table)
    table = {**defaults, **table}
    if kind is Line and "claim_size" in table and "claim_rate" not in table:
        law = read_value("claim_size", table["claim_size"])
        if isinstance(events := law.law if isinstance(law, Layer) else law, ReturnPeriods):
            table["claim_rate"] = events.rate * float(events.sf(getattr(law, "deductible", 0.0)))
    if missing := [field.name for field in declared if field.default is MISSING and field.name not in table]:
        raise InvalidInput(f"Missing {' and '.join(missing)}; add {'it' if len(missing) == 1 else 'them'}.")
    own = _OWN_READERS.get(kind, {})
    return kind(**{key: read_value(key, value, own.get(key)) for key, value in table.items() if key not in also_known})


def kind_of(table: Entries, key: str, kinds: Mapping[str, T]) -> T:
    if key not in table:
        raise InvalidInput(f"Missing {key}; add one of: {', '.join(kinds)}.")
    return kinds[choice(key, table[key], kinds)]


def law_from_dict(value: Any) -> Law:
    given = as_table(value)
    table = own_parameters(given, _POLICY_TERMS)
    law = build(kind_of(table, "law", LAWS), table, ("law", *_POLICY_TERMS))
    terms = {key: read_value(key, given[key]) for key in _POLICY_TERMS if key in given}
    layer = Layer(law, **terms) if terms else None
    return layer if layer and (layer.deductible or layer.limit) else law


def _laws_of_a_mixture(rows: Any) -> tuple[Law, ...]:
    if not isinstance(rows, list | tuple) or len(rows) > _MOST_ROWS:
        raise InvalidInput("Expected a short list of laws, such as [{ law = ... }, { law = ... }].")
    if any("laws" in as_table(row) for row in rows):  # before it is read, however deep it goes
        raise InvalidInput(mixture.NO_NESTING)
    return tuple(map(law_from_dict, rows))


def _body_of_a_spliced_law(value: Any) -> Law:
    table = as_table(value)
    rows = table.get("laws")
    if any("body" in as_table(row) for row in [table, *(rows[:_MOST_ROWS] if isinstance(rows, list | tuple) else ())]):
        raise InvalidInput(spliced.NO_NESTING)
    return law_from_dict(table)


def _treaty_from_dict(value: Any) -> Treaty:
    table = as_table(value)
    return build(kind_of(table, "kind", TREATIES), table, ("kind",))


def _rows(kind: Callable[..., T]) -> Callable[[Any], tuple[T, ...]]:
    def read(rows: Any) -> tuple[T, ...]:
        if not isinstance(rows, list | tuple) or len(rows) > _MOST_ROWS:
            raise InvalidInput("Expected a short list of tables, such as [{ ... }, { ... }].")
        built = []
        for position, row in enumerate(rows, 1):
            with _inside(f"entry {position}"):
                built.append(build(kind, as_table(row)))
        return tuple(built)

    return read


_READERS: dict[str, Callable[[Any], object]] = {
    "claim_size": law_from_dict,
    "premium_size": law_from_dict,
    "waits": law_from_dict,
    "states": _rows(State),
    "environments": _rows(Environment),
    "intensities": lambda value: build(GammaIntensities, as_table(value)),
    "reinsurance": _treaty_from_dict,
    "laws": _laws_of_a_mixture,
    "body": _body_of_a_spliced_law,
    "lines": _rows(Line),
    "plan": _rows(Step),
    "solvency": lambda value: build(Solvency, as_table(value)),
    "origins": lambda value: build(Origins, as_table(value)),
    "dividends": lambda value: build(Dividends, as_table(value)),
    "investments": lambda value: build(Investments, as_table(value)),
}
_OWN_READERS: dict[object, dict[str, Callable[[Any], object]]] = {
    Line: dict.fromkeys(("reinsurance", "quotes"), lambda x: _rows(Cover)([x] if isinstance(x, Mapping) else x)),
    Step: dict.fromkeys(("claim_size", "investments"), lambda factor: factor),
}


def read_value(key: str, value: Any, reader: Callable[[Any], object] | None = None) -> Any:
    if key == "target" and type(value) in (int, float) and 1 <= value < 100:
        meant = f"{(100 - value) / 100:.6g} for {value:g}% safety" if value > 50 else f"{value / 100:g} for {value:g}%"
        raise InvalidInput(f"target must be at most 0.999: it is the chance of ruin that is accepted. Write {meant}.")
    with _inside(key):
        if reader := reader or _READERS.get(key):
            return reader(value)
        return value


def model_from_dict(table: Entries, scenario_keys: tuple[str, ...]) -> Model | Company:
    if "model" in table and choice("model", table["model"], [*MODELS, Company.name]) == Company.name:
        return _company_from_dict(table, scenario_keys)
    kind, others = kind_of(table, "model", MODELS), (*scenario_keys, "loading")
    _refuse_keys_of_other_models(table, kind)
    model = build(kind, table, others, premium_rate=0.0)
    if "loading" not in table:
        if "premium_rate" not in table and not model.random_income:
            raise InvalidInput("Missing premium_rate; add it, or a loading such as 0.1.")
        return model
    if "premium_rate" in table:
        raise InvalidInput("Give either premium_rate or loading, and not both.")
    income = (1 + number("loading", read_value("loading", table["loading"]), -1, MAX_LOADING)) * model.expected_claims
    steady = income - model.random_income
    if steady < -1e-9 * model.expected_claims:
        raise InvalidInput(
            f"The premium payments alone give a loading of {model.loading:g}. "
            "Raise the loading, or lower premium_size or premium_arrival_rate."
        )
    return replace(model, premium_rate=max(steady, 0.0) / model.income_per_rate)


def _company_from_dict(table: Entries, scenario_keys: tuple[str, ...]) -> Company:
    if table.get("time_unit", "year") != "year":
        raise InvalidInput('A company is planned in years. Remove time_unit, or write time_unit = "year".')
    for key in ("premium_rate", "loading", "premium", "claim_rate", "claim_size", "reinsurance"):
        if key in table:
            raise InvalidInput(
                f"A company has no {key} of its own. Premiums, claims and reinsurance go under [[lines]]."
            )
    return build(Company, table, scenario_keys)


def _refuse_keys_of_other_models(table: Entries, kind: type[Model]) -> None:
    own, every = {field.name for field in fields(kind)}, dict[str, Any](MODELS, company=Company)
    for key in table:
        owners = [name for name, other in every.items() if key in (field.name for field in fields(other))]
        if owners and key not in own:
            raise InvalidInput(
                f"The {kind.name} model has no {key}. Remove it, or choose a model that has: {', '.join(owners)}."
            )


def to_plain(value: Any) -> Any:
    """Laws, models and treaties as nested tables and lists."""
    if isinstance(value, tuple):
        return list(value) if value and isinstance(value[0], float) else [to_plain(item) for item in value]
    if not is_dataclass(value):
        return value
    if isinstance(value, Layer):
        return to_plain(value.law) | {key: amount for key in _POLICY_TERMS if (amount := getattr(value, key))}
    if isinstance(value, Law) and value.name not in LAWS:
        raise InvalidInput("A reinsured claim law cannot be saved. Save the model before reinsurance, with its treaty.")
    tag = {"law": value.name} if isinstance(value, Law) else {"kind": value.kind} if isinstance(value, Treaty) else {}
    # Of a sparse record, only what departs from its default is written.
    unsaid = {each.name: each.default for each in fields(value) if getattr(value, "is_sparse", each.name in _RARE_KEYS)}
    items = ((each.name, getattr(value, each.name)) for each in fields(value))
    return tag | {key: to_plain(item) for key, item in items if item is not None and item != unsaid.get(key)}


def law_to_dict(law: Law) -> Entries:
    table: Entries = to_plain(law)
    return table
