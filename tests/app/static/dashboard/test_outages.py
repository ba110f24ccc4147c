"""Servers that go away, sit behind proxies, or pause their visitors."""

import gzip
import re
import subprocess

import psutil
import pytest

from collective_memory.app.server.static_files import bundle
from support.browser import open_room
from support.servers import ROOT, Server, free_port, get, nginx, wait_until

# A hidden tab gets its messages, but no animation frames.
HIDE_TAB = """() => {
    const [request, held] = [requestAnimationFrame, []]
    window.requestAnimationFrame = (draw) => held.push(draw)
    window.showTab = () => {
        window.requestAnimationFrame = request
        for (const draw of held) requestAnimationFrame(draw)
    }
}"""


def site(port, folder, *servers):
    text = (ROOT / "docs" / "nginx.conf").read_text()
    text = text.replace("listen 80;", f"listen 127.0.0.1:{port};").replace("listen [::]:80;", "")
    text += f"server {{ listen 127.0.0.1:{port} default_server; server_name _; return 404; }}"
    text = re.sub(r"/var/cache/\S+", str(folder / "cache"), text)
    for shipped, server in zip((5006, 5007), servers, strict=True):
        text = text.replace(f"127.0.0.1:{shipped} ", f"127.0.0.1:{server.port} ")
    return text


@pytest.mark.slow
def test_a_dropped_connection_resumes_behind_tls_and_a_prefix(new_page, nginx_program, tmp_path):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert"
    subprocess.run(request.split(), cwd=tmp_path, check=True, capture_output=True)
    port = free_port()
    # With no replay allowed, only the run that the server kept can come back.
    with Server.hosted("/class/memory", CM_MAX_REPLAY_WORK=1) as server:
        text = f"ssl_certificate {tmp_path}/cert; ssl_certificate_key {tmp_path}/key;"
        text += site(port, tmp_path, server, server).replace(f"{port};", f"{port} ssl;", 1)
        with nginx(nginx_program, tmp_path, text, port) as proxy:
            app = new_page(ignore_https_errors=True).open(f"https://localhost:{port}/class/memory/")
            moment = app.steer()
            assert app.errors == []
            proxy.stop()
            app.notice("connection was lost")
            proxy.start()
            assert app.ready().moment() == moment
            server.process.kill()
            app.notice("connection was lost")
            assert "502" in app.page.goto(app.page.url).text()
            assert "127.0.0.1" not in proxy.log


@pytest.mark.slow
def test_two_processes_behind_nginx_and_one_is_killed(new_page, nginx_program, tmp_path):
    port = free_port()
    with (
        Server.hosted() as one,
        Server.hosted() as two,
        nginx(nginx_program, tmp_path, site(port, tmp_path, one, two), port) as proxy,
    ):
        script = f"{proxy.url}/files/{bundle().version}/bokeh.min.js"
        for cache in "MISS", "HIT":
            response = get(script, **{"Accept-Encoding": "gzip"})
            assert b"Bokeh" in gzip.decompress(response.read())
            assert response.headers["X-Cache"] == cache

        # A page in another site's frame has no cookies, and must still return to its process.
        embedded = new_page()
        embedded.page.add_init_script("Object.defineProperty(document, 'cookie', { set() {} })")
        embedded.open(proxy.url)
        for _ in range(4):
            embedded.page.reload()
            embedded.ready()
        assert (one.log + two.log).count("resumed") == 4
        assert embedded.context.cookies() == []
        embedded.context.close()
        wait_until(lambda: one.visitors + two.visitors == 0)

        # Whichever process a teacher was on, its room's seats find it.
        teacher, phone = new_page().open(proxy.url), new_page()
        for _ in range(4):
            phone.page.goto(open_room(teacher))
            teacher.page.locator("#room-seats", has_text="1 connected").wait_for()
            teacher.click("Close the room")
            teacher.page.locator("#room-open").wait_for()
            teacher.page.keyboard.press("Escape")
        teacher.context.close()
        wait_until(lambda: one.visitors + two.visitors == 0)

        apps = {}
        while len(apps) < 2:
            before = one.visitors
            app = new_page().open(proxy.url + "?t=50")
            if apps.setdefault(one if one.visitors > before else two, app) is not app:
                app.context.close()
                wait_until(lambda: one.visitors + two.visitors == 1)
        moment = apps[one].steer()
        apps[two].page.evaluate("window.undisturbed = true")
        psutil.Process(one.process.pid).kill()
        wait_until(lambda: two.visitors == 2)
        assert apps[one].ready().moment() == moment
        assert two.visitors == 2
        apps[two].click("Play")
        apps[two].wait("f.time > 50 && window.undisturbed")


@pytest.mark.slow
def test_an_idle_visitor_is_paused_and_the_notice_outlasts_frames_not_yet_drawn(new_page):
    with Server.hosted(CM_IDLE_SECONDS=3) as server:
        app = new_page().open(server.url)
        app.notice("nothing was touched")
        app.wait("!f.playing")
        paused_at = app.read("f.time")
        app.page.evaluate(HIDE_TAB)
        app.click("Resume")
        app.notice("nothing was touched")
        drawn = app.read("connection.drawn")
        app.page.evaluate("showTab()")
        app.wait(f"connection.drawn > {drawn} && !f.playing && f.time > {paused_at}")
        assert "nothing was touched" in app.page.inner_text("#notices")
        app.click("Play")
        app.wait("f.playing && !document.querySelector('#notices .message')")
