"""The start of a run waits for its answer, but not for long, and nothing is lost."""

import asyncio

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from ruinboard.site import burst


def frame(**parts):
    return {"type": "websocket.send", "bytes": ForwardMsg(**parts).SerializeToString()}


def text(body, place=(0, 1)):
    return frame(delta={"new_element": {"markdown": {"body": body}}}, metadata={"delta_path": place})


def start(page):
    return frame(new_session={"page_script_hash": page})


def answer(words, place=(0, 1)):
    return text(f'{words} {burst.ANSWER_MARK} inside"></span>', place)


START, TITLE = start("summary"), frame(page_config_changed={"title": "Summary"})
ANSWER, NEW, OTHER = answer("Safe."), answer("Safer."), text("A note.")
FIRST_VISIT = [START, TITLE, ANSWER, answer("Advice.", (0, 5)), frame(script_finished=0)]


def play(steps):
    """What was sent, and how many messages that was after each step. A number is a wait."""
    sent, counts = [], []

    async def deliver(message):
        await asyncio.sleep(0)
        sent.append(message)

    async def app(scope, receive, send):
        for step in steps:
            await (send(step) if isinstance(step, dict) else asyncio.sleep(step))
            counts.append(len(sent))

    asyncio.run(burst.AnswerFirst(app)({"type": "websocket"}, None, deliver))
    return sent, counts


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(burst, "_LONGEST_SECONDS", 60)


@pytest.mark.parametrize("last", [ANSWER, TITLE, frame(script_finished=0), {"type": "websocket.close"}])
def test_a_start_waits_for_the_answer_or_for_any_sign_that_none_is_coming(last):
    steps = [OTHER, START, OTHER, START, last, OTHER]
    assert play(steps) == (steps, [1, 1, 1, 1, 5, 6])


def test_a_slow_answer_does_not_keep_the_start_back(monkeypatch):
    monkeypatch.setattr(burst, "_LONGEST_SECONDS", 0.001)
    assert play([START, OTHER, 0.3, OTHER, ANSWER]) == ([START, OTHER, OTHER, ANSWER], [0, 0, 2, 3, 4])


def test_a_copy_of_a_new_answer_goes_ahead_and_alone():
    sent, counts = play([*FIRST_VISIT, START, OTHER, NEW, OTHER])
    assert sent == [*FIRST_VISIT, NEW, START, OTHER, NEW, OTHER]
    assert counts[-4:] == [5, 5, 6, 10]


def test_what_is_held_follows_the_copy_even_if_nothing_else_comes(monkeypatch):
    monkeypatch.setattr(burst, "_LONGEST_SECONDS", 0.001)
    assert play([*FIRST_VISIT, START, NEW, 0.3])[0][-2:] == [START, NEW]


def test_an_old_answer_never_follows_a_newer_one():
    sent, _ = play([*FIRST_VISIT, START, ANSWER, START, NEW, OTHER])
    assert sent == [*FIRST_VISIT, ANSWER, START, ANSWER, NEW, START, NEW, OTHER]


@pytest.mark.parametrize(
    "steps",
    [
        [start("decisions"), NEW],
        [START, start("decisions"), NEW],
        [START, answer("Elsewhere.", (0, 2, 1))],
        [START, answer("Advice.", (0, 5))],
        [START, OTHER, frame(script_finished=0), START, NEW],
    ],
)
def test_no_copy_goes_where_the_browser_may_have_no_answer(steps):
    assert play(FIRST_VISIT + steps)[0] == FIRST_VISIT + steps
