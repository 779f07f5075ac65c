"""Scenario tables to laws, models and treaties, and back. A dataclass's fields are its keys."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any, TypeVar

from ruin_core._checks import choice, number, shown
from ruin_core.decisions import TREATIES, Treaty
from ruin_core.errors import InvalidInput
from ruin_core.laws import LAWS, Law
from ruin_core.models import MODELS, Environment, GammaIntensities, Model, State
from ruin_core.models.base import MAX_LOADING

T = TypeVar("T")
Table = dict[str, Any]

_MOST_ROWS = 100


def decode(data: bytes) -> str:
    """Text as editors save it: UTF-8, or UTF-16 or UTF-32 as Windows does."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0", 0, 2), "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InvalidInput(f"Line {line} is not UTF-8 or UTF-16 text. Save the scenario file as UTF-8.") from None


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{place}: {error}") from None


def as_table(value: Any) -> Table:
    if not isinstance(value, Mapping):
        raise InvalidInput(f"Expected a table of keys and values in braces, not {shown(value)}.")
    return dict(value)


def build(kind: Callable[..., T], table: Mapping[str, Any], also_known: tuple[str, ...] = ()) -> T:
    """The dataclass `kind` from a table that holds its fields. Keys that are `also_known` are passed over."""
    declared = fields(kind)  # type: ignore[arg-type]
    for key in table:
        choice("key", key, [*(field.name for field in declared), *also_known])
    if missing := [field.name for field in declared if field.default is MISSING and field.name not in table]:
        raise InvalidInput(f"Missing {' and '.join(missing)}; add {'it' if len(missing) == 1 else 'them'}.")
    return kind(**{key: read_value(key, value) for key, value in table.items() if key not in also_known})


def kind_of(table: Table, key: str, kinds: Mapping[str, T]) -> T:
    if key not in table:
        raise InvalidInput(f"Missing {key}; add one of: {', '.join(kinds)}.")
    return kinds[choice(key, table[key], kinds)]


def law_from_dict(value: Any) -> Law:
    table = as_table(value)
    return build(kind_of(table, "law", LAWS), table, ("law",))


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
}


def read_value(key: str, value: Any) -> Any:
    with _inside(key):
        return _READERS[key](value) if key in _READERS else value


def model_from_dict(table: Table, scenario_keys: tuple[str, ...]) -> Model:
    kind, others = kind_of(table, "model", MODELS), (*scenario_keys, "loading")
    model = build(kind, {"premium_rate": 0.0} | table, others)
    if "loading" not in table:
        if "premium_rate" not in table and not model._random_income:
            raise InvalidInput("Missing premium_rate; add it, or a loading such as 0.1.")
        return model
    if "premium_rate" in table:
        raise InvalidInput("Give either premium_rate or loading, and not both.")
    income = (1 + number("loading", table["loading"], low=-1, high=MAX_LOADING)) * model.expected_claims
    steady = income - model._random_income
    if steady < -1e-9 * model.expected_claims:
        raise InvalidInput(
            f"The premium payments alone give a loading of {model.loading:g}. "
            "Raise the loading, or lower premium_size or premium_arrival_rate."
        )
    return replace(model, premium_rate=max(steady, 0.0) / model._income_per_rate)


def to_plain(value: Any) -> Any:
    """Laws, models and treaties as nested tables and lists."""
    if isinstance(value, tuple):
        return list(value) if value and isinstance(value[0], float) else [to_plain(item) for item in value]
    if not is_dataclass(value):
        return value
    if isinstance(value, Law) and value.name not in LAWS:
        raise InvalidInput("A reinsured claim law cannot be saved. Save the model before reinsurance, with its treaty.")
    tag = {"law": value.name} if isinstance(value, Law) else {"kind": value.kind} if isinstance(value, Treaty) else {}
    return tag | {
        field.name: to_plain(item) for field in fields(value) if (item := getattr(value, field.name)) is not None
    }


def law_to_dict(law: Law) -> Table:
    table: Table = to_plain(law)
    return table
