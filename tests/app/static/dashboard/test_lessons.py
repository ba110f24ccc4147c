"""Lessons, as a room sees them."""

import re

import pytest

from collective_memory.core.scenarios.lessons import lessons
from support.cases import slow_after

PROJECTORS = (1280, 720), (1280, 600), (1024, 768)
ALWAYS = [
    *("#lesson-text", "#lesson-buttons button", "#sentence", ".pointed-at"),
    *("#live .panel", "#live .panel h2", "#live .panel :is(.plot, .picture, #memory)"),
]
MENTIONS = {
    r"network": "#network",
    r"society now|picture|pixel": "#opinions",
    r"memory per item|\bbars?\b|the line": "#memory .bar",
    r"strength of ties|their strength": "[data-plot=ties]",
    r"agreement": "[data-plot=agreement]",
    r"topics": "#topics",
    r"shapes mark": "#group-keys",
    r"θmin": "#least-share",
    r"dashed": "[data-panel=ties] .key.paper",
    r"dotted": "[data-panel=ties] .key.mean_field",
    r"thin line": "[data-panel=ties] .key.reference",
    r"\bt = \d": "#time",
}
INSTRUCTIONS = {
    r"play": "#play",
    r"restart": "[data-command=restart]",
    r"\bstep\b": "[data-command=step]",
    r"reminders? \d": "#spike-buttons button",
    r"pressure": "[data-control=j0] input",
    r"forgetting rate": "[data-control=gamma] input",
    r"news strength": "[data-control=i0] input",
    r"time per item": "[data-control=delta0] input",
    r"share": "[data-control=theta] input",
    r"distortion": "[data-control=spike_distortion] input",
    r"freeze": "#frozen",
    r"switch the news": "#news_on",
    r"mean-field": "#show-mean-field",
}


def named(vocabulary, text):
    return [selector for words, selector in vocabulary.items() if re.search(words, text.lower())]


@pytest.mark.parametrize("name", slow_after(1, lessons()))
def test_all_that_a_step_mentions_is_in_sight_and_whole(visit, name):
    app, faults = visit(f"?lesson={name}").use_wide_font(), []
    app.page.dispatch_event("#projector", "click")

    def look(where, selectors):
        for width, height in PROJECTORS:
            app.page.set_viewport_size({"width": width, "height": height})
            app.wait_for_plots()
            found = [fault for selector in selectors for fault in app.cut_off(selector)]
            found += [f for f in app.cut_off("#live .key") if "hidden" not in f]
            faults.extend(f"{where} at {width}×{height}: {fault}" for fault in found)

    for number, step in enumerate(lessons()[name].steps, 1):
        app.settle()
        controls = app.page.locator("#live [data-control]:visible").all()
        wanted = {step.control, *step.controls} - {"least_share"}  # which would give it away
        assert {c.get_attribute("data-control") for c in controls} == wanted
        look(f"question {number}", ALWAYS + named(MENTIONS, step.question))
        # In one task, so that a short scene cannot end between the presses.
        app.read("""[1, 2].forEach(() => document.body.dispatchEvent(
            new KeyboardEvent("keydown", { key: "PageDown", bubbles: true })))""")
        app.page.locator("#lesson-text", has_text="Try it").wait_for()
        for value in re.findall(r"forgetting rate to ([\d.]+\d)", step.try_next):
            app.type("gamma", value)
        said = named(MENTIONS, step.explanation + step.try_next)
        look(f"answer {number}", ALWAYS + said + named(INSTRUCTIONS, step.try_next))
        app.page.keyboard.press("PageDown")
    assert faults == []
    assert app.page.is_visible("#lessons-dialog")


def test_a_step_predicts_watches_explains_and_goes_back(visit, server):
    app = visit("?lesson=2")
    app.wait("f.time === 0 && !f.playing && f.settings.n_patterns === 1")
    shown = app.page.locator("#live [data-control]:visible").all()
    assert [control.get_attribute("data-control") for control in shown] == ["j0", "spikes"]
    app.click("Yes, fully")
    app.wait("f.playing && f.time > 0")
    app.click("Skip to the end")
    app.page.locator("#lesson-text", has_text="The answer: No.").wait_for()
    assert app.read("[f.time, f.playing]") == [50, False]
    assert set(app.curves("agreement")) == {"m_1"}
    assert abs(app.curves("agreement")["m_1"][1][-1]) < 0.2
    app.click("Next step")
    assert app.page.get_attribute(".pointed-at", "data-control") == "frozen"
    app.click("Share")
    app.page.wait_for_selector("#share-qr[src^='data:image/svg']")
    assert app.page.input_value("#share-url") == f"{server.url}?lesson=threshold&step=2"
    app.page.keyboard.press("Escape")
    app.page.keyboard.press("ArrowLeft")
    assert "1\xa0of\xa03" in app.page.inner_text("#lesson-title")
    app.open(f"{server.url}?lesson=2&step=9").notice("no step 9")


def test_a_lesson_and_a_scenario_leave_nothing_behind(visit):
    app = visit("?lesson=theory-fails")
    state = "[subscription.report().overlays, f.window.runs.length, f.settings.spike_distortion]"

    def litter():
        app.page.evaluate("connection.send('set', {name: 'spike_distortion', value: 0.3})")
        app.page.evaluate("connection.send('pin')")
        app.settle()
        assert app.read(state) == [["paper", "mean_field"], 2, 0.3]

    litter()
    app.click("Leave the lesson")
    app.settle()
    assert app.read(state) == [["paper"], 1, 0]
    assert app.page.input_value("#stage-menu") == "agreement"
    app.page.select_option("#scenario", "take-off")
    app.settle()
    app.more().page.check("#show-mean-field")
    litter()
    app.page.select_option("#scenario", "periodic")
    app.settle()
    assert app.read(state) == [["paper"], 1, 0]
