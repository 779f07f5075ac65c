"""A workspace as the `s` parameter of an address. A link that was once written must always open.

Format 1 is `1.PAYLOAD.CHECK`. CHECK is the CRC-32 of `1.PAYLOAD` in eight hexadecimal digits. PAYLOAD is a JSON
object in UTF-8, compressed by zlib and written in unpadded URL-safe base64, with these keys:

    scenario     the sidebar's insurer: a classical scenario, with the keys of the scenario file
    board_model  the name of the model that the Board pages use
    variants     other models, each as a scenario of which only the model counts; one that is not listed
                 starts from its standard assumptions
    pinned       a scenario, which may be a company's, or null
    stresses     a list of [name, claim size factor, claim rate factor, premium factor], each of which may go on
                 with an object of the other fields of `Stress`
    quote        the reinsurer's loading while no treaty is in force
    sampling     [paths, seed, whether to use importance sampling]

A link may also have those of `optional_keys`, and this:

    company      the whole company, as a scenario of which only the model counts. `board_model` may then be
                 "company", and of the model in `scenario` nothing counts

Beside `s`, `present=1` switches presentation mode on, and `step` names the story's step. `s=file` marks a
workspace that was too large for a link.
"""

import base64
import json
import zlib
from dataclasses import fields, replace
from typing import Any

from ruin_core import Classical, Company, Constant, InvalidInput, NoAnswer, QuotaShare, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.decisions.stress import Stress
from ruin_core.file_format import read_value, to_plain
from ruin_core.models import Model
from ruinboard.content.board.stresses import MOST_STRESSES
from ruinboard.workspace import optional_keys
from ruinboard.workspace.workspace import BOARD_MODELS, Workspace

FORMAT = 1
TOO_LARGE = "file"
MOST_CHARACTERS = 6_000  # Proxies commonly refuse a request line beyond 8 KB.
MOST_UNPACKED_BYTES = 200_000

# In place of averages that follow from the company.
_PLACEHOLDER = Classical(premium_rate=1, claim_rate=1, claim_size=Constant(1))
_FIRST_OF_STRESS = ("name", "claim_size", "claim_rate", "premium")
_DAMAGED = "This link is damaged: it was probably cut short or changed on its way. Ask for it to be sent again."


def encode(workspace: Workspace) -> str:
    """The `s` parameter; TOO_LARGE if the workspace does not fit."""
    if workspace.lists_many_claims:
        return TOO_LARGE  # Known without packing a million claims at every move of a slider.
    # The Board's model is always spelled out, so that its figures do not hang on a later release's defaults.
    models = dict.fromkeys([*workspace.variants, workspace.model(workspace.board_model)])
    content = {
        "scenario": (
            replace(workspace.base, model=_PLACEHOLDER) if workspace.uses_company else workspace.base
        ).to_dict(),
        "board_model": workspace.board_model,
        "variants": [Scenario(model, 0).to_dict() for model in models if not isinstance(model, Classical)],
        "pinned": workspace.pinned and workspace.pinned.to_dict(),
        "stresses": [_stress_row(stress) for stress in workspace.stresses],
        "quote": workspace.quote,
        "sampling": [workspace.sampling.paths, workspace.sampling.seed, workspace.sampling.importance_sampling],
        **optional_keys.written(workspace),
    }
    if workspace.company:
        content["company"] = Scenario(workspace.company, 0).to_dict()
    text = json.dumps(content, separators=(",", ":"), ensure_ascii=False).encode()
    body = f"{FORMAT}.{base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip('=')}"
    token = f"{body}.{_check(body)}"
    return token if len(token) <= MOST_CHARACTERS and len(text) <= MOST_UNPACKED_BYTES else TOO_LARGE


def stress_table(stress: Stress) -> dict[str, Any]:
    """Its name, and whatever it changes."""
    return {key: to_plain(value) for key, value in vars(stress).items() if value != getattr(Stress, key, None)}


def stress_from(entry: object) -> Stress:
    table = optional_keys.keyed(entry, [field.name for field in fields(Stress)])
    whole: dict[str, Any] = {"name": ""} | table | {"steps": read_value("plan", table.get("steps", []))}
    return Stress(**whole)


def _stress_row(stress: Stress) -> list[object]:
    more = {key: value for key, value in stress_table(stress).items() if key not in _FIRST_OF_STRESS}
    return [*(getattr(stress, key) for key in _FIRST_OF_STRESS), *([more] if more else [])]


def decode(token: str) -> Workspace:
    """Raises InvalidInput, with the cause, for anything but a whole link."""
    if token == TOO_LARGE:
        raise InvalidInput("This scenario was too large for a link, so the address does not hold it. Open its file.")
    body, _, check = token.rpartition(".")
    version, _, payload = body.partition(".")
    if len(token) > MOST_CHARACTERS or not token.isascii() or check != _check(body):
        raise InvalidInput(_DAMAGED)
    if version != str(FORMAT):
        raise InvalidInput("This link was made by a later release of Ruinboard. Ask for this site to be updated.")
    try:
        return _workspace(json.loads(_unpack(payload)))
    except (InvalidInput, NoAnswer) as error:
        raise InvalidInput(f"This link cannot be opened. {error}") from error
    except (ValueError, TypeError, KeyError, RecursionError, zlib.error) as error:
        raise InvalidInput(_DAMAGED) from error


def _check(body: str) -> str:
    return f"{zlib.crc32(body.encode()):08x}"


def _unpack(payload: str) -> bytes:
    unpacker = zlib.decompressobj()
    text = unpacker.decompress(base64.urlsafe_b64decode(payload + "=="), MOST_UNPACKED_BYTES + 1)
    if len(text) > MOST_UNPACKED_BYTES:
        raise InvalidInput(f"It unpacks to more than the {MOST_UNPACKED_BYTES:,} bytes that a link may hold.")
    return text


def _workspace(content: Any) -> Workspace:
    company = Scenario.from_dict(content["company"]).model if "company" in content else None
    if not isinstance(company, Company | None):
        raise ValueError("not a company")
    workspace = Workspace(
        base=Scenario.from_dict(content["scenario"]),
        board_model=content["board_model"],
        variants=tuple(Scenario.from_dict(entry).model for entry in content["variants"]),
        pinned=None if content["pinned"] is None else Scenario.from_dict(content["pinned"]),
        stresses=tuple(
            stress_from(dict(zip(_FIRST_OF_STRESS, row[:4], strict=True), **dict(*row[4:])))
            for row in content["stresses"]
        ),
        quote=QuotaShare(1, content["quote"]).loading,
        sampling=Sampling(*content["sampling"]),
        company=company,
    )
    fits = (
        isinstance(workspace.base.model, Classical)
        and all(isinstance(model, Model) for model in workspace.variants)
        and workspace.board_model in BOARD_MODELS
        and (company or not workspace.uses_company)
    )
    if not fits or len(workspace.stresses) > MOST_STRESSES:
        raise ValueError("not a workspace")
    if workspace.uses_company:  # The averages are this release's, whatever the link says they were.
        workspace = replace(workspace, base=workspace.loaded(workspace.company_scenario()).base)
    workspace.scenario()
    return optional_keys.read(workspace, content)
