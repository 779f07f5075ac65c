"""What Streamlit has no public way to do. Only this file and `burst.py` use its private parts."""

import asyncio
import gc
from typing import Any

import streamlit as st
from streamlit import net_util
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

_SWEEP_SECONDS = 20


def forbid_address_lookups() -> None:
    """To judge a WebSocket's unknown Origin, it would ask a web service for one and probe a public route for the other.

    With no answer it refuses that Origin.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def take_upload(upload: object) -> tuple[str, bytes] | None:
    """Its name and content, if it is a file. Streamlit would keep its own copy until the session ends."""
    if not isinstance(upload, UploadedFile):
        return None
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)
    return upload.name, upload.getvalue()


def seconds_kept() -> float:
    """For how long a session waits for its browser to come back."""
    return float(st.get_option("server.disconnectedSessionTTL"))


async def drop_expired_sessions() -> None:
    """With them go their uploads. Streamlit by itself lets go of one only when some later visitor leaves."""
    known: dict[str, AppSession] = {}
    while True:
        await asyncio.sleep(min(_SWEEP_SECONDS, max(seconds_kept(), 1)))
        known = _close_expired(known)
        # A ledger and its results refer to one another, and an idle process would never collect them.
        gc.collect()


def _close_expired(known: dict[str, AppSession]) -> dict[str, AppSession]:
    runtime = Runtime.instance()
    # There is no public way to list the sessions, nor to evict the expired ones, which a listing only hides.
    manager: Any = runtime._session_mgr
    manager._session_storage._cache.expire()
    alive = {info.session.id: info.session for info in manager.list_sessions()}
    for name in known.keys() - alive.keys():
        known[name].shutdown()
        known[name].session_state.clear()  # Streamlit's message loop holds on to the last session that it served.
    if not any(map(runtime.is_active_session, alive)):
        # A download that was made is dropped by a later run, and with nobody here there is none.
        runtime.media_file_mgr.remove_orphaned_files()
    return alive
