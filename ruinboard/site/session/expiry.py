"""Drops the sessions of visitors who have gone, and with them their uploads.

Streamlit by itself lets go of an expired session only when some later visitor leaves.
"""

import asyncio
import gc
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession

_SWEEP_SECONDS = 20


def seconds_kept() -> float:
    """For how long a session waits for its browser to come back."""
    return float(st.get_option("server.disconnectedSessionTTL"))


async def sweep() -> None:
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
