"""Ten visitors moving sliders at once, beside one visitor alone, over Streamlit's own websocket on loopback

Each moves the capital or the margin every two to four seconds. A latency runs from sending the move to receiving the
sentence with the new figure. The one visitor goes through the same ten pages in turn. An eleventh visitor then keeps
asking for the largest simulation on offer, for the mutual's board pack, for a large book's slowest theory, or for a
large company's tables. Linux only, for the memory reading.
"""

import asyncio
import itertools
import random
import re
import statistics
import subprocess
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.measuring import heading, row, verdict
from ruin_core import Classical, Pareto, Scenario
from ruin_core.company import Cover
from ruin_core.decisions.calculator import PATH_CHOICES, Sampling
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, link
from tests.browser.driving import serve

MOVES_ALONE, MOVES_TOGETHER = 6, 20  # on each page
TARGET = 3
PAGES = ("", "", "polish-insurer", "decisions", "classical", "interest", "renewal", "random-premiums", "saturating", "")

faults: list[str] = []


@dataclass
class Visitor:
    """Each has a currency of their own, which shows in every answer and chart."""

    currency: str
    page: str
    socket: ClientConnection
    query: str
    widgets: dict[str, str] = field(default_factory=dict)

    async def ask(self, widget: str | None = None, value: float | None = None) -> None:
        """Moves the slider, or without a value presses the button, whose label starts so."""
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.page_name = self.query, self.page
        if widget:
            sent = message.rerun_script.widget_states.widgets.add(id=self.widgets[widget])
            if value is None:
                sent.trigger_value = True
            else:
                sent.double_array_value.data.append(value)
        await self.socket.send(message.SerializeToString())

    async def listen(self, seconds: float, until: str | None = None) -> None:
        """Take in what the server sends, for so long or until some text holds `until`."""
        try:
            async with asyncio.timeout(seconds):
                while True:
                    text = self._read(await self.socket.recv(decode=False))
                    if until and until in text:
                        return
        except TimeoutError:
            if until:
                faults.append(f"{self.currency} had no answer within {seconds:.0f} s")

    def _read(self, data: bytes) -> str:
        message = ForwardMsg.FromString(data)
        element = message.delta.new_element
        if set(re.findall(rb"COIN[A-K]", data)) - {self.currency.encode()}:
            faults.append(f"{self.currency} received another's data")
        if element.HasField("exception") or b"could not finish" in data:
            faults.append(f"{self.currency} saw an error")
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        for widget in (element.slider, element.button):
            if widget.id:
                self.widgets[widget.label.split()[0]] = widget.id
        return str(element.markdown.body).replace("\\", "").replace("\u2060", "")


@asynccontextmanager
async def visiting(site: str, number: int, page: str, workspace: Workspace) -> AsyncIterator[Visitor]:
    currency = f"COIN{chr(65 + number)}"
    query = f"s={link.encode(workspace.changed(currency=currency))}"
    async with connect(f"{site.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        visitor = Visitor(currency, page, socket, query)
        await visitor.ask()
        await visitor.listen(5)
        yield visitor


async def attend(site: str, number: int, moves: int, margins: Iterator[float]) -> list[float]:
    rng, latencies = random.Random(number), []
    async with visiting(site, number, PAGES[number], Workspace(POLISH_INSURER)) as visitor:
        for move, thousands in enumerate(rng.sample(range(300, 900, 5), moves), number):
            await visitor.listen(rng.uniform(2, 4))
            if move % 2:
                slider, value = "Starting", 1000 * thousands
                expected = f"{value:,} COIN"
            else:
                slider, value = "Safety", next(margins)
                expected = f"margin of {value:.3g}%" if visitor.page == "decisions" else f" {value:.3g}% margin"
            sent = time.monotonic()
            await visitor.ask(slider, value)
            await visitor.listen(60, expected)
            latencies.append(time.monotonic() - sent)
    return latencies


async def simulate(site: str) -> None:
    heavy = Workspace(POLISH_INSURER, sampling=Sampling(max(PATH_CHOICES), importance_sampling=False))
    async with visiting(site, 10, "classical", heavy) as visitor:
        for margin in itertools.count(5, 0.5):
            await visitor.ask("Safety", margin)
            await visitor.listen(300, "simulated paths")


async def price_large_book(site: str) -> None:
    book = Classical(premium_rate=1.05e8, claim_rate=100_000, claim_size=Pareto(1.7, 700))
    large = Workspace(POLISH_INSURER).loaded(Scenario(book, 5e7, time_unit="year"))
    async with visiting(site, 10, "dependent", large) as visitor:
        for tenths in itertools.count(60):
            await visitor.ask("Safety", tenths / 10)
            await visitor.listen(300, f" {tenths / 10:.3g}% margin")
            await visitor.listen(1.5)


async def open_large_companies(site: str) -> None:
    """Twelve lines over ten years, three with a stop loss; each time with other claims, which need new tables."""
    mutual = next(iter(COMPANIES.values()))
    motor, *others = mutual.model.lines
    stop_loss = Cover(kind="stop_loss", retention=5e7, loading=0.4)
    lines = [replace(motor, reinsurance=(*motor.reinsurance, stop_loss)), *others] * 3
    group = replace(mutual.model, lines=[replace(line, name=f"Line {at}") for at, line in enumerate(lines)])
    for more in itertools.count(1):
        scenario = replace(mutual, model=group.stressed(claim_size=1 + more / 100), horizon=10)
        async with visiting(site, 10, "company", Workspace(POLISH_INSURER).loaded(scenario)) as visitor:
            await visitor.ask("Starting", 3e8)
            await visitor.listen(300, "As they stand")


async def make_packs(site: str) -> None:
    mutual = next(iter(COMPANIES.values()))
    for more in itertools.count(1):
        workspace = Workspace(POLISH_INSURER).loaded(replace(mutual, capital=mutual.capital + 1e6 * more))
        async with visiting(site, 10, "", workspace) as visitor:
            await visitor.ask("Board")
            await visitor.listen(300, "Sent to your downloads")


def megabytes(process: str = "self") -> float:
    """Of all this process's descendants, with pages that they share counted once."""
    total = 0.0
    try:
        for child in (
            pid for task in Path(f"/proc/{process}/task").iterdir() for pid in (task / "children").read_text().split()
        ):
            total += int(Path(f"/proc/{child}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) / 1000
            total += megabytes(child)
    except (OSError, IndexError):
        pass  # It has just ended.
    return total


async def together(site: str, margins: Iterator[float], beside: Callable[[str], Awaitable[None]] | None) -> list[float]:
    heavy = beside and asyncio.ensure_future(beside(site))
    each = await asyncio.gather(*(attend(site, number, MOVES_TOGETHER, margins) for number in range(len(PAGES))))
    if heavy and not heavy.cancel():
        heavy.result()
    return [latency for latencies in each for latency in latencies]


async def alone(site: str, margins: Iterator[float]) -> list[float]:
    return [latency for number in range(len(PAGES)) for latency in await attend(site, number, MOVES_ALONE, margins)]


def main() -> None:
    heading("visitors", "moves", "median", "95th percentile", "of one visitor's", f"{TARGET}x", "memory, all processes")
    meetings = {
        "one": alone,
        "ten": lambda site, margins: together(site, margins, None),
        "ten, beside a million plain paths": lambda site, margins: together(site, margins, simulate),
        "ten, beside the mutual's pack": lambda site, margins: together(site, margins, make_packs),
        "ten, beside 100,000 Pareto claims a year": lambda site, margins: together(site, margins, price_large_book),
        "ten, beside a company of twelve lines": lambda site, margins: together(site, margins, open_large_companies),
    }
    unit = None
    for name, meet in meetings.items():
        # No margin comes twice, since visitors share the library's caches.
        margins = iter(tenths / 10 for tenths in random.Random(0).sample([*range(50, 100), *range(101, 250)], 199))
        with serve(stdout=subprocess.DEVNULL) as site:
            latencies, memory = asyncio.run(meet(site, margins)), megabytes()
        high = statistics.quantiles(latencies, n=20)[-1]
        ratio = (f"{high / unit:.1f}x", verdict(high <= TARGET * unit)) if unit else ("", "")
        times = (f"{1000 * seconds:.0f} ms" for seconds in (statistics.median(latencies), high))
        row(name, len(latencies), *times, *ratio, f"{memory:.0f} MB" if unit else "")
        unit = unit or high
    print(f"\nErrors, lost answers and sightings of another's data: {len(faults)}", *sorted(set(faults)), sep="\n")
