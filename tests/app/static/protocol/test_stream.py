"""What the page makes of the stream, and what it asks of it."""

import itertools
import random
import shutil

import numpy as np
import pytest

from support.relay import Relay
from support.servers import ROOT, Server, wait_until

# Headless Chromium never hides a page.
HIDEABLE = """
    let hidden = %s
    Object.defineProperty(document, "hidden", { get: () => hidden })
    window.hide = (now) => ((hidden = now), document.dispatchEvent(new Event("visibilitychange")))
"""
SHOWN = """JSON.stringify(
    [f.window, f.whole_run, f.sample, f.heat_map, f.events, f.memory, f.sentence],
    (_, value) => (ArrayBuffer.isView(value) ? [...value] : value))"""
STALL = "{ const until = Date.now() + 300; while (Date.now() < until); }"


@pytest.mark.slow
def test_after_random_use_the_page_equals_a_fresh_snapshot(new_page, server):
    dice, app = random.Random(2), new_page()
    app.page.add_init_script(HIDEABLE % "false")

    def send(kind, **content):
        app.page.evaluate("([kind, content]) => connection.send(kind, content)", [kind, content])

    def zoom():
        start, axis = dice.random() * app.read("f.time"), dice.choice(["agreement", "ties"])
        ends = {"start": start, "end": start + 10 ** dice.uniform(1, 4)}
        app.page.evaluate(f"(ends) => plots.{axis}.figure.x_range.setv(ends)", ends)

    def drop():
        app.page.evaluate("window.before = connection.frame.society")
        relay.cut()
        app.page.evaluate("hide(false)")
        app.wait("f.society !== before && !document.querySelector('.connecting')")

    def compare():
        app.page.evaluate("hide(false)")
        app.page.click("#live-tab")
        app.pause()
        app.page.evaluate("new Promise((go) => setTimeout(go, 150))")  # a zoom is sent at rest
        app.settle()
        shown = app.read(SHOWN)
        app.page.evaluate("window.fresh = null; connection.open()")
        assert app.page.wait_for_function("fresh").json_value() == shown
        app.settle()
        app.click("Play")

    actions = {
        lambda: send("set", name="speed", value=10 ** dice.uniform(1, 4)): 3,
        lambda: send("set", name="delta0", value=10 ** dice.uniform(0, 2.5)): 2,
        lambda: send("spike", item=dice.randint(1, 3)): 2,
        lambda: (send("rewind", time=dice.random() * app.read("f.time")), app.settle()): 1,
        lambda: send("play", playing=True): 3,
        lambda: send(dice.choice(["pin", "clear_ghosts"])): 1,
        lambda: app.page.click(f"#{dice.choice(['live', 'live', 'model'])}-tab"): 3,
        lambda: app.page.dispatch_event(
            f"#show-{dice.choice(['paper', 'mean-field'])}", "click"
        ): 2,
        lambda: (
            app.page.evaluate("hide(true); new Promise((go) => setTimeout(go, 200))")
            or app.page.evaluate("hide(false)")
        ): 1,
        lambda: app.page.evaluate(STALL): 2,
        zoom: 3,
        drop: 0.5,
    }
    with Relay(server) as relay:
        app.open(relay.url)
        app.page.evaluate(
            f"connection.on('society', () => (window.fresh = ((f) => {SHOWN})(connection.frame)))"
        )
        drop()
        for _ in range(5):
            for action in dice.choices(list(actions), list(actions.values()), k=20):
                action()
                app.page.wait_for_timeout(40)
            compare()
    assert [error for error in app.errors if "WebSocket" not in error] == []


@pytest.mark.slow
def test_a_page_opened_in_the_background_waits_and_a_hidden_one_is_sent_nothing(new_page, hosted):
    server = hosted
    wait_until(lambda: not server.visitors)
    with Relay(server) as relay:
        other, app = new_page().open(server.url), new_page()
        app.page.add_init_script(HIDEABLE % "true")
        app.page.goto(relay.url)
        other.wait(f"f.time > {other.read('f.time') + 150}")
        assert server.visitors == 1
        app.page.evaluate("hide(false)")
        app.ready().page.evaluate("hide(true)")
        other.wait(f"f.time > {other.read('f.time') + 100}")
        carried, hidden_at = relay.carried["down"], app.read("f.time")
        other.wait(f"f.time > {other.read('f.time') + 200}")
        assert relay.carried["down"] - carried < 10  # perhaps a ping
        app.page.evaluate("hide(false)")
        app.settle()
        assert app.read("f.time") > hidden_at + 150


def test_a_phone_is_sent_only_the_panels_that_it_has_scrolled_to(visit):
    app = visit(size=(390, 600))
    app.wait("!subscription.report().parts.includes('heat_map')")
    app.settle()
    stale = app.read("[...f.heat_map]")
    app.wait(f"f.time > {app.read('f.time') + 100}")
    assert app.read("[...f.heat_map]") == stale
    app.page.locator("#network").scroll_into_view_if_needed()
    app.wait(f"String(f.heat_map) !== String({stale})")


@pytest.mark.slow
def test_curves_glide_between_rare_frames(visit):
    app = visit("?t=2000", resting=False)
    app.page.evaluate("""() => {
        const receive = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage").set
        Object.defineProperty(WebSocket.prototype, "onmessage", { set(listener) {
            const held = []
            setInterval(() => held.splice(0).forEach((event) => listener?.(event)), 400)
            receive.call(this, (event) => held.push(event))
        }})
        connection.open()
    }""")
    app.wait("connection.newest")
    app.click("Play")
    app.wait("f.time > 2300")
    app.page.evaluate("""() => {
        window.seen = []
        const axis = plots.agreement.figure.x_range
        axis.change.connect(() => seen.push([axis.end, connection.frame.time]))
    }""")
    steps = "new Set(seen.filter(([, time]) => time === frame).map(([end]) => end)).size"
    app.wait(f"f.time > 2600 && seen.some(([, frame]) => {steps} > 2)")
    ends, times = np.array(app.read("seen")).T
    assert all(a <= b for a, b in itertools.pairwise(ends))
    assert (ends <= times).all()


@pytest.mark.slow
def test_an_idle_visitor_gives_way_and_gets_the_run_back(new_page):
    with Server.hosted(CM_MAX_VISITORS=1, CM_GIVE_WAY_SECONDS=30, CM_MAX_REPLAY_WORK=1) as server:
        first, second = new_page(), new_page()
        first.page.clock.install()
        first.open(server.url + "?seed=9").pause()
        moment = first.read("[f.time, f.settings.seed]")
        first.page.clock.set_system_time(first.read("Date.now()") / 1000 + 100)
        first.page.reload()  # which does not count as a touch
        first.ready()
        second.page.clock.install()
        second.open(server.url)
        first.notice("a newcomer has your place")
        first.page.mouse.click(600, 300)
        first.notice("full right now")
        second.page.clock.set_system_time(second.read("Date.now()") / 1000 + 100)
        second.page.evaluate("connection.open()")
        second.wait("connection.newest")
        first.click("Try again")
        second.notice("a newcomer has your place")
        assert first.ready().read("[f.time, f.settings.seed]") == moment


@pytest.mark.slow
def test_an_open_page_keeps_its_run_through_a_restart_and_gets_the_upgrade(new_page, tmp_path):
    for name in "app", "assets", "core":
        shutil.copytree(ROOT / name, tmp_path / name)
    server = Server.panel()
    server.cwd = tmp_path
    with server:
        app = new_page().open(server.url + "?seed=9")
        moment = app.steer()
        server.stop()
        app.notice("connection was lost")
        with (tmp_path / "app/static/dashboard/plots/plot.js").open("a") as script:
            script.write("window.upgraded = true\n")
        server.start()
        app.page.wait_for_function("window.upgraded")
        assert app.ready().moment() == moment


@pytest.mark.slow
def test_an_upload_that_takes_longer_than_the_pages_patience_arrives(new_page, server):
    with Relay(server) as relay:
        app = new_page()
        # The page's seconds pass ten times as fast.
        app.page.add_init_script(
            "{ const real = setInterval; setInterval = (tick, ms) => real(tick, ms / 10) }"
        )
        app.open(f"{relay.url}?t=1")
        app.read("connection.on('lost', () => (window.lost = true))")
        relay.bytes_per_second = 100_000
        noise = random.Random(0).randbytes(300_000).hex()
        app.upload(f"duration = 7 # {noise}".encode())
        app.wait("f.time === 7 || window.lost")
        assert not app.read("window.lost")


def test_bokeh_internals(visit):
    """It fails when Bokeh has moved what views/bokeh_internals.js leans on."""
    app = visit("?t=1")
    view = "plots.agreement.view"
    assert (
        app.read(f"{view}.canvas_view.ui_event_bus.ui_gestures.constructor.press_threshold") == 1e9
    )
    for method in (
        "canvas_view.resize",
        "request_repaint",
        "paint",
        "export",
        "frame.x_scale.invert",
    ):
        assert app.read(f"typeof {view}.{method}") == "function", method

    # What `lighten` replaces must be Bokeh's own, or else it would save nothing.
    lines = f"{view}.computed_renderer_views.find((renderer) => renderer.decimated_glyph)"
    replaced = [(lines, "update_position"), (f"{view}.canvas_view.overlays", "clear")]
    replaced += [(f"{lines}.{kind}_glyph", "set_visuals") for kind in ("decimated", "muted")]
    for owner, method in [*replaced, (view, "base_font_size")]:
        assert app.read(f"Object.hasOwn({owner}, '{method}')"), method
        assert app.read(f"'{method}' in Object.getPrototypeOf({owner})"), method
    assert app.read(f"{view}.visuals.outline_line._get_css_value.length") == 0
