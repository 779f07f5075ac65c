"""Ten visitors moving sliders at once for five minutes, over Streamlit's own websocket on loopback

Each moves a slider every two to four seconds. For two minutes, one of them asks for the largest simulation on offer.
A latency runs from sending the move to receiving the new answer. Linux only, for the memory reading.
"""

import asyncio
import random
import re
import statistics
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.measuring import heading, row
from ruinboard.content.figures import PATH_CHOICES, Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, link
from tests.browser.driving import serve

MINUTES = 5
HEAVY_MINUTES = (2, 3)
PAGES = ("", "", "polish-insurer", "decisions", "classical", "interest", "renewal", "random-premiums", "saturating", "")


@dataclass
class Log:
    start: float = field(default_factory=time.monotonic)
    latencies: list[list[float]] = field(default_factory=lambda: [[] for _ in range(MINUTES)])
    faults: list[str] = field(default_factory=list)

    @property
    def minute(self) -> int:
        return int((time.monotonic() - self.start) / 60)


@dataclass
class Visitor:
    number: int
    socket: ClientConnection
    log: Log
    query: str
    sliders: dict[str, str] = field(default_factory=dict)

    async def ask(self, slider: str | None = None, value: float = 0.0) -> None:
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.page_name = self.query, PAGES[self.number]
        if slider:
            message.rerun_script.widget_states.widgets.add(id=self.sliders[slider]).double_array_value.data.append(
                value
            )
        await self.socket.send(message.SerializeToString())

    async def listen(self, seconds: float, until: str | None = None) -> bool:
        """Take in what the server sends. True as soon as some text holds `until`."""
        try:
            async with asyncio.timeout(seconds):
                while True:
                    text = self._read(await self.socket.recv(decode=False))
                    if until and until in text:
                        return True
        except TimeoutError:
            return False

    def _read(self, data: bytes) -> str:
        message = ForwardMsg.FromString(data)
        element = message.delta.new_element
        if set(re.findall(rb"COIN([A-J])", data)) - {bytes([65 + self.number])}:
            self.log.faults.append(f"visitor {self.number} received another's data")
        if element.HasField("exception") or b"could not finish" in data:
            self.log.faults.append(f"visitor {self.number} saw an error")
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        if element.HasField("slider"):
            self.sliders[element.slider.label.split()[0]] = element.slider.id
        return str(element.markdown.body).replace("\\", "").replace("\u2060", "")


async def attend(site: str, number: int, log: Log, sampling: Sampling, minutes: range) -> None:
    """Each visitor has a currency of their own, which shows in every answer and chart."""
    rng, scenario = (
        random.Random(number + 10 * minutes.start),
        replace(POLISH_INSURER, currency=f"COIN{chr(65 + number)}"),
    )
    query = f"s={link.encode(Workspace(scenario, sampling=sampling))}"
    async with connect(f"{site.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        visitor = Visitor(number, socket, log, query)
        await visitor.ask()
        await visitor.listen(60, "margin")
        capitals, margins = rng.sample(range(300, 900, 5), 120), rng.sample(range(50, 250), 120)
        while True:
            await visitor.listen(rng.uniform(2, 4))
            if (minute := log.minute) not in minutes:
                return
            if rng.random() < 0.5:
                slider, value = "Starting", 1000 * capitals.pop()
                expected = f"{value:,} COIN"
            else:
                slider, value = "Safety", margins.pop() / 10
                expected = f"margin of {value:g}%" if PAGES[number] == "decisions" else f" {value:g}% margin"
            sent = time.monotonic()
            await visitor.ask(slider, value)
            if not await visitor.listen(60, expected):
                log.faults.append(f"visitor {number} had no answer within a minute")
            elif sampling == Sampling():
                log.latencies[minute].append(time.monotonic() - sent)


async def heavy_visitor(site: str, log: Log) -> None:
    await attend(site, 9, log, Sampling(), range(HEAVY_MINUTES[0]))
    heavy = Sampling(max(PATH_CHOICES), importance_sampling=False)
    await attend(site, 9, log, heavy, range(HEAVY_MINUTES[0], HEAVY_MINUTES[-1] + 1))
    await attend(site, 9, log, Sampling(), range(HEAVY_MINUTES[-1] + 1, MINUTES))


async def server_megabytes() -> list[float]:
    [server] = [
        pid
        for task in Path("/proc/self/task").iterdir()
        for pid in (task / "children").read_text().split()
        if b"serve" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    readings = []
    for _ in range(MINUTES):
        await asyncio.sleep(60)
        readings.append(int(Path(f"/proc/{server}/statm").read_text().split()[1]) * 4096 / 2**20)
    return readings


async def meeting(site: str) -> None:
    log = Log()
    others = [attend(site, number, log, Sampling(), range(MINUTES)) for number in range(9)]
    memory, *_ = await asyncio.gather(server_megabytes(), heavy_visitor(site, log), *others)
    heading("minute", "moves", "median", "95th percentile", "slowest", "server memory")
    for minute, (latencies, megabytes) in enumerate(zip(log.latencies, memory, strict=True)):
        spread = (statistics.median(latencies), statistics.quantiles(latencies, n=20)[-1], max(latencies))
        label = f"{minute + 1}{', beside the heavy simulation' if minute in HEAVY_MINUTES else ''}"
        row(label, len(latencies), *(f"{seconds:.2f} s" for seconds in spread), f"{megabytes:.0f} MB")
    print(
        f"\nErrors, lost answers and sightings of another's data: {len(log.faults)}", *sorted(set(log.faults)), sep="\n"
    )


def main() -> None:
    with serve() as site:
        asyncio.run(meeting(site))
