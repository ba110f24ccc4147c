"""The guards that both sockets share, and the start of `serve`."""

import asyncio
import json
import os
import socket
import subprocess

import pytest

from collective_memory.app.server.static_files import bundle
from support.servers import COMMAND, Server, get, wait_until
from support.socket_client import Phone, Visitor, open_room


@pytest.fixture(scope="module")
def small():
    limits = {"CM_MAX_VISITORS": 3, "CM_MAX_SEATS": 2, "CM_IDLE_SECONDS": 1000}
    with Server.hosted(CM_TRUSTED_PROXIES="127.0.0.1", **limits) as running:
        yield running
        assert "Traceback" not in running.log


@pytest.mark.slow
def test_silent_sockets_are_counted_bounded_and_closed(small):
    async def stay_silent():
        silent = [await Visitor(small.url).connect(path) for path in ("stream", "seat") * 3]
        await silent[0].until(lambda: silent[0].closed)
        assert json.load(get(f"{small.root}/healthz"))["connecting"] == 5
        visitor = await Visitor(small.url).join()
        for each in silent:
            await each.until(lambda each=each: each.closed)
        await visitor.command("step")
        visitor.leave()

    asyncio.run(stay_silent())


@pytest.mark.parametrize(("server", "others_wait"), [("small", False), ("hosted", True)])
@pytest.mark.slow
def test_wrong_codes_count_against_the_forwarded_address_if_trusted(request, server, others_wait):
    url = request.getfixturevalue(server).url

    async def guess(address):
        return (await Phone(url).join("WRONG", {"X-Forwarded-For": address})).refusal

    async def guess_often():
        assert "wait" in [await guess("192.0.2.1") for _ in range(150)]
        return [await guess(f"192.0.2.{k}") for k in range(2, 12)]

    assert ("wait" in asyncio.run(guess_often())) == others_wait


def test_a_teachers_reconnection_is_no_input(small):
    async def reconnect():
        room = (teacher := await open_room(small.url, "a secret for no input")).room
        token = (await teacher.reply("welcome"))["token"]
        teacher.leave()
        back = await Visitor(small.url).connect()
        back.send("hello", token=token, idle_for=2000)
        opening = {"page": "", "locked": False, "activity": {"kind": "follow"}}
        back.send("room_open", secret="a secret for no input", route=room["code"], **opening)
        await back.reply("idle")
        back.leave()

    asyncio.run(reconnect())


def test_a_page_of_the_last_release_is_told_of_this_one(hosted):
    async def greet():
        old = await Visitor(hosted.url).connect()
        old.send("hello", token="", query="", playing=True, idle_for=0, sight={})
        return (await old.reply("welcome"))["version"]

    assert asyncio.run(greet()) == bundle().version


def test_a_long_download_comes_whole_in_pieces(hosted):
    async def export():
        visitor = await Visitor(hosted.url).join("?n_agents=400&t=30")
        await visitor.until(lambda: visitor.frame["time"] == 30)
        visitor.send("export", what="couplings.csv")
        pieces = [await visitor.reply("download")]
        while not pieces[-1]["last"]:
            pieces.append(await visitor.reply("download"))
        visitor.leave()
        return [piece["content"] for piece in pieces]

    pieces = asyncio.run(export())
    assert len(pieces) > 1
    assert [line.count(",") for line in "".join(pieces).splitlines()] == [400] * 401


def test_a_port_in_use_is_reported_before_the_engine_is_prepared():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [COMMAND, "serve", "--port", str(taken.getsockname()[1])]
        served = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert served.returncode == 2
    assert served.stderr.startswith("error: cannot serve on 127.0.0.1")
    assert "preparing" not in served.stderr


@pytest.mark.slow
def test_the_server_of_show_ends_with_its_input():
    environment = os.environ | {"CM_END_WITH_INPUT": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([COMMAND, "serve", "--port", "0"], env=environment, **pipes) as process:
        assert get(process.stdout.readline().strip()).status == 200
        process.stdin.close()
        wait_until(lambda: process.poll() == 0)


@pytest.mark.parametrize(
    "setting", [{"CM_TRUSTED_PROXIES": "banana"}, {"CM_SCENARIO": "nope.toml"}]
)
def test_a_bad_setting_is_one_line(setting):
    options = {"capture_output": True, "text": True, "timeout": 120, "env": os.environ | setting}
    served = subprocess.run([COMMAND, "serve", "--port", "0"], **options)
    assert (served.returncode, served.stderr.count("\n")) == (2, 1)
    assert all(value in served.stderr for value in setting.values())
