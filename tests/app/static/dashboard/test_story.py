"""The story, as a reader meets it."""

import pytest

from collective_memory.core.scenarios.story import story
from support.servers import Server


def test_next_alone_shows_it_all_and_back_leaves_for_the_dashboard(visit):
    app = visit("?j0=4&t=30")
    app.page.wait_for_function("window.Bokeh")
    app.requests.clear()
    app.page.click("#story-start")
    app.page.wait_for_selector("body:not(.connecting) #faces")
    for step in story():
        app.page.locator("#text", has_text=step.shown["text"]).wait_for()
        app.page.evaluate("for (const _ of 'ab') document.querySelector('#next').click()")
        app.page.locator("#after", has_text=step.shown["after"]).wait_for()
        assert app.cut_off("#text, #after, #next, #scene") == []
        lines = app.page.evaluate("""[...document.querySelectorAll("#ties line")]
            .filter((line) => parseFloat(line.style.strokeWidth) > 3).length""")
        if step.shown["view"] == "faces":
            ties = step.shown.get("ties", [])
            assert lines == (15 if ties == "all" else len(ties))
        app.page.keyboard.press("PageDown")
    assert "Nobody holds the picture" in app.page.inner_text("#ending")
    assert not [url for url in app.requests if "bokeh.min" in url]
    app.page.get_by_role("link", name="Draw your own").click()
    app.page.locator("#drawing").wait_for()
    app.page.go_back()
    app.page.locator("#ending").wait_for()
    app.page.go_back()
    assert app.ready().read("[f.time, f.settings.j0]") == [30, 4]


def test_a_reminder_that_is_all_spoilt_is_not_said_to_have_worked(new_page, server):
    app = new_page(size=(390, 700))
    app.page.add_init_script("""history.replaceState({ step: 8 }, "")
        Math.random = ((k) => () => ((k += 1) + Math.floor(k / 40)) % 2)(0)  // a chessboard""")
    app.page.goto(f"{server.root}/story")
    app.page.locator("#pad").wait_for()
    box = app.page.locator("#pad").bounding_box()
    app.page.mouse.move(box["x"] + 5, box["y"] + 5)
    app.page.mouse.down()
    for k in range(22):
        app.page.mouse.move(box["x"] + k % 2 * box["width"], box["y"] + k // 2 * box["height"] / 10)
    app.page.mouse.up()
    for _ in range(2):
        app.page.click("#next")
    outcome = app.page.wait_for_selector("#after:not(:empty)").inner_text()
    overlap = app.page.evaluate("""async () => {
        const { frame } = (await import(document.querySelector("[type=module]").src)).connection
        return frame.opinions.reduce((sum, g, k) => sum + g * frame.society.items[0][k], 0)
    }""") / (1600 * 127**2)
    assert ("The whole heart is back" in outcome) == (overlap > 0.9)


@pytest.mark.slow
def test_a_host_can_open_on_the_story(new_page):
    with Server.hosted(CM_SCENARIO="story") as server:
        app = new_page()
        app.page.goto(server.root)
        app.page.get_by_role("link", name="To the dashboard").click()
        assert app.ready().read("f.preset") == "intermittent"
