import pytest
from axe_playwright_python.sync_playwright import Axe

from support.cases import slow_after


def serious_findings(app):
    violations = Axe().run(app.page).response["violations"]
    return [
        (found["id"], [node["html"][:120] for node in found["nodes"]])
        for found in violations
        if found["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(
    ("scheme", "size"), slow_after(1, [("light", (1366, 768)), ("dark", (390, 844))])
)
def test_axe_finds_nothing_serious(visit, scheme, size):
    app = visit("?t=900&bad=1", color_scheme=scheme, size=size)
    app.page.click("#more summary")
    assert serious_findings(app) == []
    app.read("document.querySelector('#notices button')?.click()")  # unless it has timed out
    for tab in "experiments", "model":
        app.page.click(f"#{tab}-tab")
        assert serious_findings(app) == []
    for dialog in "Rewind", "Share", "Save", "View", "Lessons":
        app.page.keyboard.press("Escape")
        app.click(dialog)
        assert serious_findings(app) == []
    app.page.click("[data-lesson=ties]")
    assert serious_findings(app) == []
    app.click("Leave the lesson")
    app.page.click("#story-start")
    app.page.locator("body:not(.connecting) #faces").wait_for()
    assert serious_findings(app) == []


def test_shortcuts_work_except_while_typing(visit):
    app = visit("?t=10")
    keys = app.page.keyboard
    for key, effect in [
        ("s", "f.time === 11"),
        ("f", "f.settings.frozen"),
        ("3", "f.on_air === 2"),
        ("Space", "f.playing"),
        ("p", "!f.playing"),
    ]:
        keys.press(key)
        app.wait(effect)
    for key, code, effect in (
        ("é", "Digit2", "f.on_air === 1"),
        ("т", "KeyN", "!f.settings.news_on"),
    ):
        app.page.dispatch_event("body", "keydown", {"key": key, "code": code, "bubbles": True})
        app.wait(effect)  # AZERTY, and Russian
    state = "[f.time, f.playing, f.settings.frozen, f.events.length]"
    before = app.read(state)
    app.page.focus("#j0")
    keys.type("1 fsp")
    app.settle()
    assert app.read(state) == before


def test_tab_reaches_every_control_with_a_visible_ring(visit):
    app = visit("?t=10")
    controls = "[...document.querySelectorAll('button, input, select, summary')]"
    app.page.evaluate(
        f"window.left = new Set({controls}.filter((e) => e.checkVisibility() && e.tabIndex >= 0))"
    )
    assert app.read("left.size") > 25
    for _ in range(55):
        app.page.keyboard.press("Tab")
        app.read(
            "getComputedStyle(document.activeElement).outlineStyle === 'solid'"
            " && left.delete(document.activeElement)"
        )
    assert app.read("[...left].map((e) => e.outerHTML)") == []
    app.page.press("#theta-slider", "ArrowLeft")
    app.wait("f.settings.theta === 0.69")
    app.page.press("#live-tab", "ArrowLeft")
    assert app.page.is_visible("#model")


def test_reduced_motion_starts_paused_and_the_sentence_is_spoken(visit):
    app = visit(reduced_motion="reduce")
    assert app.read("[f.time, f.playing]") == [0, False]
    app.page.locator("#spoken[role=status]", has_text="A new society").wait_for(state="attached")
