"""Run the site without a browser."""

import re
from dataclasses import replace

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from ruin_core.decisions.calculator import Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.catalogue import PAGES
from ruinboard.site.server import ROUTER
from ruinboard.site.session.state import Visit
from ruinboard.workspace import Workspace, link


def open_page(name, scenario=POLISH_INSURER, widgets=None, kept=None, **fields):
    """The named page, opened by a link to `scenario` with few paths. `widgets` presets tabs and folds by key."""
    workspace = replace(Workspace(POLISH_INSURER).loaded(scenario), **{"sampling": Sampling(paths=300)} | fields)
    app = AppTest.from_file(ROUTER, default_timeout=120)
    # `switch_page` would need a whole run of the summary first. Streamlit knows a page by the hash of its path.
    app._page_hash = calc_hash(next(entry.url_path or name for entry in PAGES if entry.name == name))
    app.query_params["s"] = link.encode(workspace)
    app.session_state["visit"] = Visit(kept=kept or {})
    for key, value in (widgets or {}).items():
        app.session_state[key] = value
    return checked(app.run())


def checked(app):
    assert not app.exception, "The page raised an exception; the captured output has it."
    return app


def answer(app):
    return app.main.markdown[0].value.partition("<span")[0].replace("**", "")


def chart_elements(app):
    return [element for element in app.get("bidi_component") if element.key.startswith("chart-")]


def sliders(app):
    """By the input's key, without the range that the widget's own key ends in."""
    return {slider.key.partition(":")[0]: slider for slider in app.slider}


def tables(app):
    bodies = " ".join(element.proto.body for element in app.get("html") if "<table" in element.proto.body)
    return re.sub(r' data-label="[^"]*"', "", bodies)


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


def workspace(app):
    return app.session_state["visit"].workspace
