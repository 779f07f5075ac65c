"""Tasks and their results as bytes, for the way between the server and its own workers."""

import io
import pickle
from collections.abc import Hashable
from dataclasses import is_dataclass
from functools import cache, lru_cache
from typing import Any, TypeAlias

from ruin_core import Law
from ruin_core.cached import cached_property

SharedResults: TypeAlias = dict[Hashable, Any]


@cache
def _caches_of(kind: type) -> frozenset[str]:
    lazy = (name for base in kind.__mro__ for name, item in vars(base).items() if isinstance(item, cached_property))
    return frozenset({*lazy, "_caches"})


class _WithoutCaches(pickle.Pickler):
    """What an object has remembered may be large, or hold functions that cannot be sent."""

    def reducer_override(self, item: Any) -> Any:
        kind: type = type(item)
        if not is_dataclass(kind):
            return NotImplemented
        # A copy, since another run may be adding to it.
        kept = {name: value for name, value in vars(item).copy().items() if name not in _caches_of(kind)}
        return object.__new__, (kind,), kept


class _Packer(_WithoutCaches):
    """Sends only the place of whatever is in `shared`. With `collects`, laws of observed values are added to that."""

    def __init__(self, file: io.BytesIO, shared: list[Any], collects: bool) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._shared, self._collects = shared, collects
        self._places = {id(item): place for place, item in enumerate(shared)}

    def persistent_id(self, item: Any) -> int | None:
        if self._collects and id(item) not in self._places and isinstance(item, Law) and item.holds_data:
            self._places[id(item)] = len(self._shared)
            self._shared.append(item)
        return self._places.get(id(item))


class _Unpacker(pickle.Unpickler):
    def __init__(self, parcel: bytes, shared: list[Any]) -> None:
        super().__init__(io.BytesIO(parcel))
        self._shared = shared

    def persistent_load(self, place: int) -> Any:
        return self._shared[place]


def pack_task(task: object, shared_results: SharedResults) -> tuple[tuple[bytes, bytes], list[Any]]:
    """The parcel, and what both sides then share: a result names a million claims instead of copying them."""
    body, laws, shared = io.BytesIO(), io.BytesIO(), list[Any]([shared_results])
    _Packer(body, shared, collects=True).dump(task)
    _WithoutCaches(laws, pickle.HIGHEST_PROTOCOL).dump(shared[1:])
    return (body.getvalue(), laws.getvalue()), shared


def open_task(parcel: tuple[bytes, bytes], shared_results: SharedResults) -> tuple[Any, list[Any]]:
    """The task, with this side's `shared_results` in place of the sender's."""
    body, laws = parcel
    shared = [shared_results, *map(_met_before, pickle.loads(laws))]
    return _Unpacker(body, shared).load(), shared


def pack_result(result: object, shared: list[Any]) -> bytes:
    body = io.BytesIO()
    _Packer(body, shared, collects=False).dump(result)
    return body.getvalue()


def open_result(parcel: bytes, shared: list[Any]) -> Any:
    return _Unpacker(parcel, shared).load()


@lru_cache(24)
def _met_before(law: Law) -> Law:
    """The equal law of an earlier task, since such a law carries its own caches."""
    return law
