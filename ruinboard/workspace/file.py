"""A workspace as a scenario file: the scenario on screen, and a `workspace` table with the rest of what a link holds.

Every key of that table is optional. It has those of `optional_keys`, and these:

    board_model  the model that the Board pages use, if it is not the file's own
    quote        the reinsurer's loading while no treaty is in force
    stresses     a list of tables with the fields of `Stress`
    sampling     a table with paths, seed and importance_sampling
    models       the other models that were edited, each with the keys that it has in a scenario file
    pinned       a scenario, which may be a company's
    company      the whole company with the keys that it has in a scenario file, if it is not the file's own model
    insurer      in a company's file, the sidebar's insurer as a classical scenario, if the Board pages use that

In `models` and `pinned`, `claim_size = "same"` stands for the file's own, which may list a million claims.
"""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import tomli_w

from ruin_core import Classical, Company, InvalidInput, QuotaShare, RuinError, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.models import MODELS, Model, as_classical
from ruin_core.scenario import FORMAT, AnyScenario, table_from_toml
from ruinboard.content.board.stresses import MOST_STRESSES, STANDARD_STRESSES
from ruinboard.workspace import optional_keys
from ruinboard.workspace.link import stress_from, stress_table
from ruinboard.workspace.optional_keys import keyed, rows
from ruinboard.workspace.workspace import BOARD_MODELS, SETTINGS, Workspace, as_one_book, same_averages

Entries = dict[str, Any]

_KEYS = ("board_model", "quote", "stresses", "sampling", "models", "pinned", "company", "insurer", *optional_keys.KEYS)
_SAME = "same"
_SCENARIO_KEYS = {"format", *(field.name for field in fields(Scenario))} - {"model"}


@dataclass(frozen=True)
class Saved:
    """`workspace` is None for a file that holds a scenario alone."""

    scenario: AnyScenario
    workspace: Workspace | None

    @property
    def as_it_stands(self) -> AnyScenario:
        """Without any proposal that it was saved with."""
        return (self.workspace and self.workspace.pinned) or self.scenario


def write(workspace: Workspace, model: str | None = None) -> str:
    """The file's own scenario is the company if that is in use, and otherwise has the named model, or the Board's."""
    of_company = workspace.uses_company or model == Company.name
    scenario: AnyScenario = workspace.company_scenario() if of_company else workspace.scenario(model)
    table = scenario.to_dict()

    def brief(entry: Entries) -> Entries:
        shared = "claim_size" in table and entry.get("claim_size") == table["claim_size"]
        return entry | {"claim_size": _SAME} if shared else entry

    # As in a link, the Board's model is spelled out, so that its figures do not hang on a later release's defaults.
    models = {each.name: each for each in (workspace.insurer, *workspace.variants, workspace.scenario().model)}
    models.pop(Classical.name if of_company else scenario.model.name, None)
    rest: Entries = {
        "quote": workspace.quote,
        "stresses": [stress_table(stress) for stress in workspace.stresses],
        "sampling": asdict(workspace.sampling),
        **optional_keys.written(workspace),
    }
    if of_company and not workspace.uses_company:
        rest["insurer"] = workspace.base.to_dict()
    if workspace.company and not of_company:
        rest["company"] = _model_table(workspace.company)
    if workspace.board_model != scenario.model.name:
        rest["board_model"] = workspace.board_model
    if models:
        rest["models"] = [brief(_model_table(each)) for each in models.values()]
    if workspace.pinned:
        rest["pinned"] = brief(workspace.pinned.to_dict())
    return tomli_w.dumps(table | {"workspace": rest})


def _model_table(model: Model | Company) -> Entries:
    return {key: value for key, value in Scenario(model, 0).to_dict().items() if key not in _SCENARIO_KEYS}


def confirms(table: Entries, token: str) -> bool:
    """Whether the file confirms a suspect value, whatever else its workspace holds."""
    match table:
        case {"workspace": {"confirmed": list(tokens)}}:
            return token in tokens
    return False


def read(content: str | bytes) -> Saved:
    """Raises InvalidInput, with the cause, unless the whole file can be used."""
    table = table_from_toml(content)
    scenario = Scenario.from_dict(table)
    if "workspace" not in table:
        return Saved(scenario, None)
    try:
        return Saved(scenario, _workspace(scenario, keyed(table["workspace"], _KEYS), table.get("claim_size")))
    except RuinError as error:
        raise InvalidInput(f"workspace: {error} To open the scenario alone, delete the workspace tables.") from None


def _workspace(scenario: Scenario[Any], rest: Entries, claim_size: object) -> Workspace:
    def scenario_from(entry: object, **more: object) -> Scenario[Any]:
        table = keyed(entry)
        return Scenario.from_dict(
            more | table | ({"claim_size": claim_size} if table.get("claim_size") == _SAME else {})
        )

    listed = rows(rest, "models", len(MODELS))
    models = [scenario_from(entry, format=FORMAT, capital=0).model for entry in listed]
    stresses = tuple(map(stress_from, rows(rest, "stresses", MOST_STRESSES)))
    if not all(isinstance(model, Model) for model in models):
        raise InvalidInput("models lists claim-by-claim models only; a company has the key company.")
    board_model = rest.get("board_model", scenario.model.name)
    if not isinstance(board_model, str) or board_model not in BOARD_MODELS:
        raise InvalidInput(f"board_model must be one of: {', '.join(BOARD_MODELS)}.")
    if isinstance(scenario.model, Company):
        workspace = _with_company(scenario, scenario_from(rest["insurer"]) if "insurer" in rest else None, models)
    else:
        company = scenario_from(rest["company"], format=FORMAT, capital=0).model if "company" in rest else None
        if not isinstance(company, Company | None):
            raise InvalidInput('company must have model = "company".')
        workspace = replace(_with_models(scenario, models), company=company)
    if board_model != workspace.board_model:
        workspace = workspace.with_board_model(board_model)
    workspace = replace(
        workspace,
        pinned=scenario_from(rest["pinned"]) if "pinned" in rest else None,
        stresses=stresses if "stresses" in rest else STANDARD_STRESSES,
        quote=QuotaShare(1, rest.get("quote", workspace.quote)).loading,
        sampling=Sampling(**keyed(rest.get("sampling", {}), [field.name for field in fields(Sampling)])),
    )
    workspace.scenario()
    return optional_keys.read(workspace, rest)


def _with_models(scenario: Scenario, others: list[Model]) -> Workspace:
    """The file's own scenario may have been edited by hand since, and the other models then follow its averages."""
    own = scenario.model
    insurer = as_classical(own)
    models = {
        each.name: each if same_averages(as_classical(each), insurer) else each.matching(insurer) for each in others
    }
    models[own.name] = own
    base = replace(scenario, model=models.pop(Classical.name, insurer))
    return Workspace(base, variants=tuple(models.values()))


def _with_company(scenario: Scenario[Company], insurer: Scenario[Any] | None, others: list[Model]) -> Workspace:
    """Where the two say different things about what they share, the file's own scenario holds."""
    in_use = Workspace(Scenario(as_one_book(scenario.model), 0)).loaded(scenario)
    if insurer is None:
        return replace(in_use, variants=_with_models(in_use.base, others).variants)
    if not isinstance(insurer.model, Classical):
        raise InvalidInput('insurer must have model = "classical".')
    shared = {name: getattr(scenario, name) for name in ("capital", *SETTINGS)}
    aside = _with_models(insurer, others).changed(**shared)
    if aside.company_scenario().horizon != scenario.horizon:
        aside = aside.changed(horizon=scenario.horizon_or_year * insurer.year)
    return aside if aside.company_scenario() == scenario else replace(aside, company=scenario.model)
