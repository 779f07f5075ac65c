"""Starts the dashboard: `ruinboard serve`, or `streamlit run app.py`."""

import streamlit as st

from ruinboard.site import server

app = st.App(server.ROUTER, lifespan=server.lifespan, routes=server.ROUTES, on_script_error=server.apologise)

if __name__ == "__main__":
    app.run()
