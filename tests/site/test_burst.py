"""The start of a run waits for its answer, but not for long, and nothing is lost."""

import asyncio

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from ruinboard.site import burst


def frame(**parts):
    return {"type": "websocket.send", "bytes": ForwardMsg(**parts).SerializeToString()}


def text(body):
    return frame(delta={"new_element": {"markdown": {"body": body}}})


START, TITLE = frame(new_session={"name": "router"}), frame(page_config_changed={"title": "Summary"})
ANSWER, OTHER = text(f'Safe. {burst.ANSWER_MARK} inside"></span>'), text("A note.")


def counts_sent(steps):
    """How many messages had been sent after each step. A number is a wait."""
    sent, counts = [], []

    async def deliver(message):
        await asyncio.sleep(0)
        sent.append(message)

    async def app(scope, receive, send):
        for step in steps:
            await (send(step) if isinstance(step, dict) else asyncio.sleep(step))
            counts.append(len(sent))

    asyncio.run(burst.Gatherer(app)({"type": "websocket"}, None, deliver))
    assert sent == [step for step in steps if isinstance(step, dict)]
    return counts


@pytest.mark.parametrize("last", [ANSWER, TITLE, frame(script_finished=0), {"type": "websocket.close"}])
def test_a_start_waits_for_the_answer_or_for_any_sign_that_none_is_coming(last, monkeypatch):
    monkeypatch.setattr(burst, "_LONGEST_SECONDS", 60)
    assert counts_sent([OTHER, START, OTHER, START, last, OTHER] * 2) == [1, 1, 1, 1, 5, 6, 7, 7, 7, 7, 11, 12]


def test_a_slow_answer_does_not_keep_the_start_back(monkeypatch):
    monkeypatch.setattr(burst, "_LONGEST_SECONDS", 0.001)
    assert counts_sent([START, OTHER, 0.3, OTHER, ANSWER]) == [0, 0, 2, 3, 4]
