"""Starts the dashboard: `ruinboard serve`, or `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from ruinboard.site import burst, hosts, internals, server

internals.forbid_address_lookups()

app = st.App(
    server.ROUTER,
    lifespan=server.lifespan,
    routes=server.ROUTES,
    middleware=[Middleware(hosts.Guard, hosts.named()), Middleware(burst.AnswerFirst)],
    on_script_error=server.apologise,
)

if __name__ == "__main__":
    app.run()
