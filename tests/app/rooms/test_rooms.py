"""Rooms' guards and limits, against a running server."""

import asyncio
from urllib.parse import parse_qs, urlsplit

import pytest

from collective_memory.core.scenarios.links import from_query
from support.servers import Server
from support.socket_client import Phone, Visitor, open_room

QUESTION = {"kind": "question", "round": "1", "text": "Well?", "options": ["a", "b"]}


@pytest.fixture(scope="module")
def server():
    with Server.hosted(CM_MAX_ROOMS=2, CM_MAX_SEATS=4) as running:
        yield running
        assert "Traceback" not in running.log


def in_a_room(test):
    def run(server):
        async def hosted():
            teacher = await open_room(
                server.url, f"the secret of {test.__name__}", activity=QUESTION
            )
            code = teacher.room["code"]
            try:
                await test(
                    teacher, lambda code=code, **hello: Phone(server.url).join(code, **hello)
                )
            finally:
                await teacher.command("room_close")
                teacher.leave()

        asyncio.run(hosted())

    return run


@in_a_room
async def test_one_changeable_vote_per_seat_and_a_tally_only_when_closed(teacher, join):
    one, two = await join(), await join(teacher.room["code"].lower() + " ")
    for answers in [1], [2], [3], [1, 2]:
        one.send("answer", round="1", answers=answers)
    two.send("answer", round="old", answers=[1])
    await teacher.counts(seats=2, answered=1)
    for answers in ["text"], [True]:
        (odd := await join()).send("answer", round="1", answers=answers)
        await odd.until(lambda odd=odd: odd.refusal == "malformed")
    await teacher.counts(seats=2, answered=1)
    assert one.state["tally"] is None
    twin = await join(ticket=one.state["ticket"])
    await one.until(lambda: one.closed)
    assert (one.refusal, twin.state["answers"]) == ("moved", [2])
    await teacher.command("room_set", locked=False, activity=QUESTION | {"closed": True})
    two.send("answer", round="1", answers=[1])
    late = await join(kept={"round": "1", "answers": [1]})
    await teacher.counts(seats=3, answered=1)
    assert late.state["tally"] == [0, 1]


@in_a_room
async def test_only_the_teacher_steers_and_a_lock_lets_old_seats_back(teacher, join):
    seat, stranger = await join(), await Visitor(teacher.url).join()
    for kind, fields in ("room_close", {}), ("set", {"name": "j0", "value": 1}):
        (rebel := await join()).send(kind, **fields)
        await rebel.until(lambda rebel=rebel: rebel.refusal == "malformed")
    stranger.send("room_close")
    stranger.send("room_set", locked=False, activity={"kind": "follow"})
    assert "open a room first" in (await stranger.reply("notice"))["text"]
    other = {"secret": "some other long secret", "page": "", "locked": False, "activity": QUESTION}
    stranger.send("room_open", route=teacher.room["code"], **other)
    assert (await stranger.reply("room_route"))["code"] != teacher.room["code"]
    stranger.leave()

    await teacher.command("room_set", locked=True, activity=QUESTION)
    assert teacher.frame["settings"]["j0"] == 6
    assert [(await join()).refusal, (await join(ticket="a.b")).refusal] == ["locked", "unknown"]
    seat.leave()
    assert (await join(ticket=seat.state["ticket"])).state


@in_a_room
async def test_seats_and_rooms_have_limits_and_an_empty_seat_gives_way(teacher, join):
    seats = [await join() for _ in range(4)]
    assert (await join()).refusal == "full"
    seats[0].leave()
    await teacher.counts(seats=3)
    assert (await join()).state
    second, third = (
        await open_room(teacher.url, "a second room's secret"),
        await Visitor(teacher.url).join(),
    )
    opening = {"secret": "a third room's secret", "page": "", "locked": False, "activity": QUESTION}
    third.send("room_open", route="", **opening)
    third.send("room_open", route=(await third.reply("room_route"))["code"], **opening)
    assert "at most 2 rooms" in (await third.reply("notice"))["text"]
    await second.command("room_close")


@in_a_room
async def test_a_copy_is_this_moment_but_never_the_answers_of_a_class(teacher, join):
    seat = await join()
    await teacher.command("play", playing=False)
    seat.send("copy")  # it would play the answer
    await teacher.command("step")
    frames = seat.frames
    await teacher.command("step")
    await seat.until(lambda: seat.frames > frames)
    await asyncio.sleep(0.3)
    assert seat.replies == []
    await teacher.command(
        "room_set", locked=False, activity=QUESTION | {"closed": True, "right": 1}
    )
    seat.send("copy")
    assert from_query((await seat.reply("copy"))["query"])[0].duration == teacher.frame["time"]

    await teacher.command(
        "room_set", locked=False, activity=QUESTION | {"kind": "statements", "round": "2"}
    )
    seat.send("answer", round="2", answers=[1, -1])
    await teacher.counts(round="2", answered=1)
    await teacher.command("room_society", round="2", statements=["a", "b"])
    await seat.until(lambda: seat.state["of_class"])
    seat.send("copy")
    frames = seat.frames
    await seat.until(lambda: seat.frames > frames + 3)
    assert seat.replies == []
    teacher.send("share", address="")
    assert (await teacher.reply("share"))["link"] is None
    await teacher.command("room_close")
    await teacher.until(lambda: teacher.frame["settings"]["n_agents"] == 100)


@in_a_room
async def test_floods_are_cut_off_without_shutting_out_the_class(teacher, join):
    loud, quiet = await join(), await join()
    for _ in range(60):
        loud.send("answer", round="1", answers=[1])
    await loud.until(lambda: loud.closed)
    quiet.send("answer", round="1", answers=[2])
    await teacher.counts(seats=1, answered=2)

    assert {(await join("GONE", ticket="a.b")).refusal for _ in range(70)} == {"unknown"}
    refusals = [(await join("WRONG")).refusal for _ in range(90)]
    assert (refusals[0], "wait" in refusals) == ("unknown", True)
    (link_pass,) = parse_qs(urlsplit(teacher.room["links"][0]["link"]).query)["pass"]
    assert (await join(link_pass=link_pass)).state
    assert (await join(ticket=quiet.state["ticket"])).state
    await asyncio.sleep(1.1)
    assert (await join()).state


@in_a_room
async def test_closing_reaches_kept_runs_and_phones_that_were_away(teacher, join):
    await teacher.command("room_set", locked=False, activity=QUESTION | {"kind": "statements"})
    (seat := await join()).send("answer", round="1", answers=[1, -1])
    await teacher.counts(answered=1)
    seat.leave()
    await teacher.counts(seats=0, asked=1, answered=1)
    await teacher.command("room_society", round="1", statements=["a", "b"])
    other = await open_room(teacher.url, teacher.secret)
    await teacher.until(lambda: teacher.frame["settings"]["n_agents"] == 100)  # the room has moved
    await other.command("room_return")
    await other.until(lambda: other.frame["settings"]["n_agents"] == 6)
    token = (await other.reply("welcome"))["token"]
    other.leave()
    await (last := await open_room(teacher.url, teacher.secret)).command("room_close")
    returned = await Visitor(teacher.url).join(token=token)
    assert returned.frame["settings"]["n_agents"] == 100
    assert (await join(ticket=seat.state["ticket"])).refusal == "closed"
    last.leave(), returned.leave()


@pytest.mark.slow
def test_a_room_ends_with_its_lifetime():
    async def outlive(url):
        teacher = await open_room(url, "a short-lived secret")
        seat = await Phone(url).join(teacher.room["code"])
        assert "--address 0.0.0.0" in teacher.room["advice"]
        assert (await teacher.reply("room_closed"))["reason"] == "expired"
        await seat.until(lambda: seat.refusal == "closed")

    with Server.hosted(CM_ROOM_SECONDS=4) as server:
        asyncio.run(outlive(server.url))
