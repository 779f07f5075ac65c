"""What the web server needs besides Streamlit: the chart library, a warm start, tidying, and a last resort."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.metadata import distribution

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from ruinboard.site import internals
from ruinboard.site.catalogue import PACKAGE
from ruinboard.site.workers import worker

ROUTER = PACKAGE / "router.py"

_SWITCH_SECONDS = 0.001  # An answer passes between threads many times, and waits this long for each turn.

_PLOTLY = distribution("plotly")
# Pages ask for it by this relative address, which therefore works under any sub-path.
PLOTLY_FILE = f"plotly-{_PLOTLY.version}.min.js"


async def _plotly(request: Request) -> FileResponse:
    path = str(_PLOTLY.locate_file("plotly/package_data/plotly.min.js"))
    return FileResponse(path, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000, immutable"})


ROUTES = [Route(f"/{PLOTLY_FILE}", _plotly), Route(f"/{{base:path}}/{PLOTLY_FILE}", _plotly)]


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    """Import before the first visitor comes, and spare the garbage collector from walking those modules again."""
    # An upload may be an insurer's claims file, and Starlette would spool a large one to disk.
    MultiPartParser.spool_max_size = (st.get_option("server.maxUploadSize") + 1) * 2**20
    for module in ("pandas", "pyarrow", "ruin_core.claims", "ruinboard.site.sidebar", "ruinboard.site.model_page"):
        import_module(module)
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.collect()
    gc.freeze()
    sweeper = asyncio.create_task(internals.drop_expired_sessions())
    with worker.available():
        yield
    sweeper.cancel()


def apologise(error: Exception) -> bool:
    """Shown in place of a traceback, which Streamlit writes to the server's log."""
    st.error(
        "Ruinboard could not finish this page. Your scenario is kept: change a setting or open another page. "
        "The server's log has the details for whoever maintains the site."
    )
    return True
