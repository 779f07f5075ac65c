"""The spec of every model in the library, found by its name."""

from importlib import import_module
from importlib.util import find_spec

from ruin_core.models import MODELS
from ruinboard.content.models.spec import ModelSpec


def spec_of(name: str) -> ModelSpec:
    module = f"{__package__}.{name}"
    spec = getattr(import_module(module), "SPEC", None) if find_spec(module) else None
    if not isinstance(spec, ModelSpec):
        raise LookupError(f"The model {name!r} has no spec: define SPEC in {module.replace('.', '/')}.py.")
    return spec


SPECS = {name: spec_of(name) for name in MODELS}
TITLES = {name: spec.title for name, spec in SPECS.items()}
