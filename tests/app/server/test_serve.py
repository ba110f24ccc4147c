"""The server as clients meet it: over HTTP and real websockets."""

import asyncio
import gzip
import json
import re
from contextlib import closing
from http.client import HTTPConnection

import pytest
from tornado.httpclient import HTTPClientError

from collective_memory.app.protocol.messages import MAX_MESSAGE_BYTES
from support.servers import Server, WatchedServer, get, wait_until
from support.socket_client import LIVE_TAB, Visitor

LIMITS = {
    "CM_MAX_AGENTS": 400,
    "CM_MAX_ITEMS": 4,
    "CM_MAX_SPEED": 500,
    "CM_MAX_REPLAY_WORK": 5000,
    "CM_MAX_EXPERIMENT_WORK": 1000,
    "CM_MAX_UPLOAD_KB": 1,
}


@pytest.fixture(scope="module")
def server():
    with Server.hosted("/demo", **LIMITS) as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture(scope="module")
def watched():
    with WatchedServer() as running:
        yield running
        assert "Traceback" not in running.log


def upload(text):
    return {"data": text.encode()}


def test_plain_gets_take_no_place_and_no_thread(watched):
    baseline = watched.threads()
    for _ in range(60):
        assert b"Social pressure" in get(watched.url).read()
    assert watched.visitors == 0
    assert watched.threads() == baseline


def test_health_is_answered_with_and_without_the_prefix(server):
    for root in server.root, f"http://localhost:{server.port}":
        assert json.load(get(f"{root}/healthz"))["room"]


@pytest.mark.parametrize("path", ["", "/", "/app/", "/App", "/app.", "/app/index.html"])
def test_an_address_as_typed_leads_to_the_app_with_its_query(server, path):
    assert get(f"{server.root}{path}?j0=3").url == f"{server.url}?j0=3"


@pytest.mark.parametrize("route", ["ws", "metadata", "autoload.js?bokeh-autoload-element=a", "x"])
def test_no_route_builds_a_session(server, route):
    assert get(f"{server.url}/{route}").status == 404


def test_a_large_body_is_refused_before_it_is_read(server):
    def status(length, body):
        connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
        connection.request("GET", "/healthz", body, {"Content-Length": str(length)})
        with closing(connection):
            return connection.getresponse().status

    assert status(2**16, bytes(2**16)) == 200
    assert status(2**16 + 1, None) == 400


def test_a_huge_message_ends_the_connection(server):
    async def visit():
        visitor = await Visitor(server.url).join()
        visitor.send_text(" " * (MAX_MESSAGE_BYTES - 1) + "1")
        await visitor.reply("notice")
        visitor.send_text(" " * MAX_MESSAGE_BYTES + "1")
        await visitor.until(lambda: visitor.closed)

    asyncio.run(visit())


def test_limits_hold_for_widgets_links_and_files(server):
    async def visit():
        visitor = await Visitor(server.url).join("?n_agents=401&j0=3&t=9000")
        assert "from 2 to 400" in (await visitor.reply("notice"))["text"]
        assert "j0 = 3" in (await visitor.reply("offer"))["content"]
        attempts = [
            ("set", {"name": "n_patterns", "value": 5}, "from 1 to 4"),
            ("set", {"name": "theta", "value": float("nan")}, "theta"),
            ("set", {"name": "speed", "value": -1}, "speed"),
            ("preset", {"name": "pictures"}, "from 2 to 400"),
            ("scene", {"lesson": "pictures", "step": 1, "phase": "watch"}, "from 2 to 400"),
            ("open", upload("duration = 1\nparameters.n_agents = 999"), "from 2 to 400"),
            ("open", upload("duration = 5001"), "at most 5,000"),
            ("open", upload("#" * 1025), "limit of 1 KB"),
            ("spike", {"item": 9}, "item"),
            ("spike", {"item": [1]}, "does not understand"),
            ("subscribe", LIVE_TAB | {"parts": ["all"]}, "unknown part"),
            ("subscribe", LIVE_TAB | {"zooms": {"window": [0, "x"]}}, "does not understand"),
            ("subscribe", LIVE_TAB | {"zooms": {"window": [0, 1e99]}}, "must be a number"),
            ("spike", {}, "does not understand"),
            ("nonsense", {}, "does not understand"),
        ]
        for kind, content, message in attempts:
            visitor.send(kind, **content)
            assert message in (await visitor.reply("notice"))["text"]
        visitor.send("experiment", name="table", size="quick", x="", y="")
        assert "allows 1,000" in (await visitor.reply("findings"))["reason"]
        await visitor.command("set", name="speed", value=1e6)
        now = visitor.frame["time"]
        await visitor.until(lambda: visitor.frame["time"] > now)
        visitor.leave()
        return visitor.frame["settings"]

    settings = asyncio.run(visit())
    assert [settings[key] for key in ("n_agents", "n_patterns", "j0", "speed")] == [100, 3, 3, 500]


def test_a_run_waits_for_its_visitor_and_threads_end(watched):
    async def visit():
        first = await Visitor(watched.url).join("?seed=77")
        token = (await first.reply("welcome"))["token"]
        await first.until(lambda: first.frame["time"] > 20)
        assert watched.threads() == sorted([*baseline, "runner"])
        # The old connection is still open, as after a drop that the server has not noticed.
        second = await Visitor(watched.url).join(token=token)
        await first.reply("moved")
        assert second.frame["settings"]["seed"] == 77
        assert second.frame["time"] > 20
        first.leave()
        second.leave()
        await asyncio.sleep(0.1)

    baseline = watched.threads()
    asyncio.run(visit())
    wait_until(lambda: not watched.visitors)
    wait_until(lambda: watched.threads() == baseline)


def test_a_paused_run_and_a_hidden_page_are_sent_nothing(server):
    async def visit():
        watched, paused, hidden = [await Visitor(server.url).join() for _ in range(3)]
        await paused.command("play", playing=False)
        hidden.send("subscribe", **LIVE_TAB, hidden=True)
        hidden.send("export", what="run.toml")
        await hidden.reply("download")
        await watched.until(lambda: watched.frame["time"] > 30)
        before, start = (paused.wire, hidden.wire), watched.frame["time"]
        await watched.until(lambda: watched.frame["time"] > start + 100)
        assert (paused.wire, hidden.wire) == before
        await hidden.command("subscribe", **LIVE_TAB)
        assert hidden.frame["time"] > 60
        for visitor in watched, paused, hidden:
            visitor.leave()

    asyncio.run(visit())


def test_one_who_asks_and_never_reads_is_dropped(watched):
    async def visit():
        visitor = await Visitor(watched.url).join("?n_agents=400&t=30&noise_variance=2")
        await visitor.until(lambda: visitor.frame["time"] == 30)
        visitor.stop_reading()
        for _ in range(40):  # 2 MB each
            visitor.send("export", what="couplings.csv")
        await asyncio.to_thread(wait_until, lambda: watched.visitors == 0)

    baseline = watched.threads()
    asyncio.run(visit())
    wait_until(lambda: watched.threads() == baseline)


def test_the_first_load_is_light_and_scripts_are_kept_under_their_version(server):
    compressed = {"Accept-Encoding": "gzip"}
    page = get(server.url, **compressed).read()
    paths = set(re.findall(r'(?:src|href)="(app/files/[^"]+)"', gzip.decompress(page).decode()))
    assert {path.rpartition("/")[2] for path in paths} == {"bokeh.min.js", "main.js", "text.woff2"}
    scripts = [get(f"{server.root}/{path}", **compressed) for path in paths]
    assert all("immutable" in script.headers["Cache-Control"] for script in scripts)
    size = sum(len(script.read()) + len(str(script.headers)) for script in scripts)
    assert 300_000 < len(page) + size < 500_000
    tag = get(server.url, **compressed).headers["ETag"]
    assert get(server.url, **compressed, **{"If-None-Match": tag}).status == 304
    assert get(f"{server.url}/files/0123456789ab/main.js").status == 404


def test_a_page_from_another_site_cannot_connect(server):
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(Visitor(server.url).join(headers={"Origin": "http://elsewhere.invalid"}))


@pytest.mark.slow
def test_a_full_house_turns_newcomers_away_and_logs_no_personal_data():
    async def visit(server):
        inside = await Visitor(server.url).join("?title=Secret")
        token = (await inside.reply("welcome"))["token"]
        refusal = get(server.url)
        assert refusal.status == 503
        assert "full" in refusal.read(2000).decode()
        assert not refusal.read()
        assert get(server.url, Cookie=f"cm_visitor={token}").status == 200
        get(f"{server.root}/Secret")
        await inside.command("step")
        inside.leave()
        await asyncio.sleep(0.1)

    with Server.hosted(CM_MAX_VISITORS=1) as server:
        asyncio.run(visit(server))
        wait_until(lambda: "left" in server.log)
        assert "joined" in server.log
        assert "refused" in server.log
        assert "127.0.0.1" not in server.log
        assert "Secret" not in server.log
    assert server.process.returncode == 0
