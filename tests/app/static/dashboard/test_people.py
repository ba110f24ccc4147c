"""Pointing at people, and a page that holds up in any browser's settings."""

import io
import json

import numpy as np
import pytest
from PIL import Image

from collective_memory.core import Parameters, Scenario
from collective_memory.core.scenarios.presets import presets


@pytest.mark.parametrize("people", [400, 1600])
def test_pointing_shows_a_persons_ties_by_keyboard_mouse_and_touch(visit, people):
    app = visit(f"?pattern_kind=pictures&n_agents={people}&t=900", has_touch=True)
    ties = Scenario(Parameters(pattern_kind="pictures", n_agents=people), duration=900).simulate()
    ties, canvas, seen = ties.couplings() * people / 6, app.page.locator("#opinions"), {None}
    for point in (
        lambda: canvas.press("ArrowLeft"),
        lambda: canvas.hover(position={"x": 300, "y": 100}),
        lambda: canvas.tap(position={"x": 400, "y": 300}),
    ):
        point()
        app.wait(f"!{json.dumps(list(seen))}.includes(subscription.report().person)")
        app.settle()
        seen.add(person := app.read("subscription.report().person"))
        assert app.read("[...f.ties_of]") == pytest.approx(127 * ties[person], abs=0.6)
        trusted = np.count_nonzero(np.rint(127 * ties[person]) >= 4)
        assert f"trusts {trusted:,} and" in app.page.inner_text("#opinions-note")
    assert app.read("f.events") == []  # a tap is no scribble


def test_the_network_is_saved_sharp(visit):
    saved = visit("?t=900").download("Network")
    grey = np.array(Image.open(io.BytesIO(saved.read_bytes())).convert("L"), float)[400:]
    assert grey.shape[1] > 2000
    assert (abs(np.diff(grey)) > 60).sum() > 3000  # an enlargement has no such edges


def test_a_translation_stays_and_the_page_still_works(visit):
    app = visit("?n_patterns=1&theta=1&t=3000")
    app.click("Play")
    app.wait("f.playing")
    app.page.evaluate("""() => {
        const main = document.querySelector("main")
        const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT)
        window.texts = []
        while (walker.nextNode())
            if (/[a-z]{4}/.test(walker.currentNode.data)) texts.push(walker.currentNode)
        for (const text of texts) text.data = text.data.toUpperCase()
    }""")
    app.play(100)
    assert app.read("texts.filter((text) => !text.isConnected).map((text) => text.data)") == []


def test_forced_colours_keep_legends_and_the_chosen_tab(visit):
    app = visit("?t=900", forced_colors="active")
    keys = "[...document.querySelectorAll('#item-keys .key')]"
    assert (
        len(set(app.read(f"{keys}.map((k) => getComputedStyle(k, '::before').borderTopColor)")))
        == 3
    )
    assert app.read("getComputedStyle(document.querySelector('#live-tab')).outlineStyle") == "solid"


def test_a_doubled_default_font_is_followed(new_page, server):
    app = new_page()
    app.context.new_cdp_session(app.page).send("Page.setFontSizes", {"fontSizes": {"standard": 32}})
    app.open(f"{server.url}?t=900")
    assert app.read("getComputedStyle(document.body).fontSize") == "32px"
    assert app.read("document.documentElement.scrollWidth <= innerWidth")
    app.page.locator("#sentence").scroll_into_view_if_needed()
    assert app.cut_off("#sentence, #on-stage .plot") == []


@pytest.mark.parametrize(("size", "projector"), [((1366, 768), False), ((1024, 768), True)])
def test_no_name_is_cut_short_and_the_stage_holds_still(visit, size, projector):
    app, tops = visit("?t=1", size=size), set()
    if projector:
        app.page.dispatch_event("#projector", "click")
    for name in presets():
        app.page.select_option("#scenario", name)
        app.settle()
        tops.add(app.page.locator("#on-stage").bounding_box()["y"])
        assert app.cut_off("#headline-text, #sentence, #live .key:not(.item-name)") == [], name
        assert app.page.evaluate("""() => {
            const menu = document.querySelector("#scenario")
            const pen = new OffscreenCanvas(1, 1).getContext("2d")
            const { fontWeight, fontSize, fontFamily } = getComputedStyle(menu)
            pen.font = `${fontWeight} ${fontSize} ${fontFamily}`
            const spilling = [...document.querySelectorAll("#live :is(button, span, b)")]
                .filter((node) => node.clientWidth && node.scrollWidth > node.clientWidth + 1)
            const { width } = pen.measureText(menu.selectedOptions[0].text)
            return width < menu.clientWidth - 28 && !spilling.length
        }"""), name
    assert len(tops) == 1


@pytest.mark.slow
def test_embeds_keep_their_own_runs_through_a_reload(new_page, server):
    app, frames = new_page(), f'<iframe width=700 height=500 src="{server.url}?t=5"></iframe>' * 2
    app.page.route("**/course", lambda route: route.fulfill(body=frames, content_type="text/html"))
    app.page.goto(f"{server.root}/course")
    for k, value in enumerate("38"):
        box = app.page.frame_locator("iframe").nth(k).locator("body:not(.connecting) #j0")
        box.fill(value)
        box.press("Enter")
        app.page.frame_locator("iframe").nth(k).locator(
            f"#j0-slider[aria-valuetext='{value}']"
        ).wait_for()
    app.page.reload()
    for k, value in enumerate("38"):
        app.page.frame_locator("iframe").nth(k).locator(
            f"#j0-slider[aria-valuetext='{value}']"
        ).wait_for()
