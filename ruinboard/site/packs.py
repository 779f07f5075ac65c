"""The buttons that make a pack, its progress, and its handing over.

A pack is slow work with a worker of its own: the router starts it once the page is drawn, and any newer run stops
it. That run takes it up again, with all that was already worked out, only if the page still shows what was ordered. So
nothing runs for nobody, and the browser waits for nothing: it is sent the finished file.

A download button would not do even then, since the browser keeps an old one alive while the page is at work.
"""

import base64
import logging
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ruin_core import Law, RuinError, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.progress import Progress
from ruin_core.scenario import AnyScenario
from ruinboard import report, wording
from ruinboard.report import Kind, Pack, PackCalculator
from ruinboard.site import inputs, layout
from ruinboard.site.catalogue import STATIC
from ruinboard.site.session import changes, state, work
from ruinboard.site.workers.worker import Worker

Make = Callable[[Kind, PackCalculator], Pack]

_FILES: dict[Kind, tuple[str, str]] = {
    "pdf": ("{} (PDF)", "application/pdf"),
    "xlsx": ("Figures (Excel)", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
_REPORT_SECONDS = 0.6
_STOPPING_SECONDS = 20  # Worth waiting for, since a new process would start the pack afresh.
_OVERTAKEN = "The figures changed, so the pack was stopped. Ask for it again when you are ready."
_FAILED = "The pack could not be made. Try again; the server's log has the details for whoever maintains the site."

_hand_over = st.components.v2.component(
    "ruinboard_pack", js=(STATIC / "pack.js").read_text(encoding="utf-8"), isolate_styles=False
)


@dataclass(eq=False)
class _Order:
    """The files of one state of the page, which share their calculations.

    Attributes:
        shown: All that they depend on.
        wanted: The file that was last asked for, unless that was cancelled.
        mark: Tells one click from the next, so that each is worked on and handed over once.
    """

    shown: object
    make: Make
    sampling: Sampling
    wanted: Kind | None = None
    mark: str = ""
    made: dict[Kind, Pack | RuinError] = field(default_factory=dict)
    worker: Worker = field(default_factory=lambda: Worker(_STOPPING_SECONDS))
    done: float = 0.0
    bar: DeltaGenerator | None = None

    def work_out(self, kind: Kind, mark: str, progress: Progress) -> None:
        bar, reported = self.bar, 0.0

        def watch(done: float, doing: str = "") -> None:
            nonlocal reported
            self.done = max(self.done, done)
            progress(self.done)
            if bar and doing and time.monotonic() - reported > _REPORT_SECONDS:
                reported = time.monotonic()
                bar.progress(self.done, f"{wording.markdown(doing)}…")

        task = partial(report.with_calculator, self.make, kind, self.sampling, self.worker.shared_results)
        try:
            self.made[kind] = self.worker.do(mark, task, watch)
        except Exception:  # Or the bar would stand for ever, and each run would start the pack again.
            logging.getLogger(__name__).exception("A pack could not be made.")
            self.made[kind] = RuinError(_FAILED)


@dataclass
class _Requests:
    """`clicked` waits for the page to be drawn, since only that knows what the screen shows."""

    page: str = ""
    clicked: Kind | None = None
    order: _Order | None = None
    overtaken: bool = False

    def click(self, kind: Kind) -> None:
        # A value that came with the click and was refused must be seen first.
        self.clicked = None if changes.has_unseen_refusal("") else kind

    def cancel(self) -> None:
        if self.order:
            self.order.wanted = None
            self.order.worker.dismiss()

    def clear(self) -> None:
        if self.order:
            # The page's memory of slow work may hold on to the order for a while.
            self.order.made = {}
            self.order.worker.dismiss()
        self.order = None

    def order_for(self, shown: object, make: Make, sampling: Sampling) -> _Order | None:
        if self.order and self.order.shown != shown:
            self.overtaken = self.order.wanted not in (None, *self.order.made)
            self.clear()
        if self.clicked:
            order = self.order = self.order or _Order(shown, make, sampling)
            order.wanted, order.mark, order.done = self.clicked, uuid.uuid4().hex, 0.0
            order.made = {kind: made for kind, made in order.made.items() if isinstance(made, Pack)}
            self.clicked, self.overtaken = None, False
        return self.order


def _requests() -> _Requests:
    return state.kept("packs", _Requests)


def drop_if_left(page: str) -> None:
    """Or a pack would start again, unasked, when the visitor came back to its page."""
    with state.changing():
        requests = _requests()
        if requests.page != page or state.presenting():
            requests.page, requests.clicked, requests.overtaken = page, None, False
            requests.clear()


def board_pack(scenario: AnyScenario) -> None:
    workspace = state.workspace()
    make = partial(report.board_pack, [report.about(workspace, scenario)])
    _offer("Board pack", f"{wording.file_stem(scenario.name, 'insurer')}-board-pack", (workspace, scenario), make)


def seven_answers(scenario: Scenario, waits: tuple[tuple[str, Law], ...]) -> None:
    stem, shown = f"{wording.file_stem(scenario.name, 'insurer')}-seven-answers", (scenario, waits, state.sampling())
    _offer("All seven answers", stem, shown, partial(report.seven_answers, scenario, waits=waits))


def _offer(title: str, stem: str, shown: object, make: Make) -> None:
    if state.presenting():
        return
    with state.changing():
        requests = _requests()
        order = requests.order_for(shown, make, state.sampling())
        wanted = order.wanted if order else None
        found = order.made.get(wanted) if order and wanted else None
    with st.container(key="packs"):
        if order and wanted and found is None:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                order.bar = st.empty()
                order.bar.progress(order.done, "Making the pack…")
                inputs.button("Cancel", key="cancel_pack", on_click=requests.cancel)
            work.later_here("Making the pack", order.work_out, wanted, order.mark)
            return
        with st.container(horizontal=True, key="downloads"):
            for kind, (label, _) in _FILES.items():
                click = partial(requests.click, kind)
                inputs.button(label.format(title), key=f"make_{kind}", on_click=click, icon=":material/download:")
        if order and wanted and found:
            if layout.ready(found):
                _deliver(found, f"{stem}.{wanted}", _FILES[wanted][1], order.mark)
        elif requests.overtaken:
            layout.note(_OVERTAKEN)


def _deliver(pack: Pack, name: str, mime: str, mark: str) -> None:
    if pack.warning:
        layout.warn(pack.warning)
    layout.note(f"Sent to your downloads as {name}.")
    content = base64.b64encode(pack.content).decode()
    _hand_over(key="hand_over", data={"name": name, "type": mime, "mark": mark, "content": content})
