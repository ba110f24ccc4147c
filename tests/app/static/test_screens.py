"""The stage, on screens of every size, under a finger, and on paper."""

import numpy as np
import pytest

from collective_memory.core.model.parameters import SLIDERS
from collective_memory.core.scenarios.lessons import PANELS
from support.cases import slow_after

PHONE = {"has_touch": True, "is_mobile": True}


def test_the_first_screen_has_the_sliders_and_the_three_plots(visit):
    app = visit("?t=1700")
    for width, height in (1366, 768), (1366, 650), (1920, 1080):
        app.page.set_viewport_size({"width": width, "height": height})
        for selector in (
            *(f"[data-control={name}] input" for name in SLIDERS),
            *(f"[data-plot={name}]" for name in ("agreement", "ties", "shape")),
            *("#story-start", "#hint-button", "#spike-buttons", "#live .key"),
        ):
            assert app.cut_off(selector) == [], (width, height)
        assert app.page.locator("header").bounding_box()["height"] < height / 12


@pytest.mark.slow
def test_the_plots_beside_the_pictures_are_whole_on_a_small_projector(visit):
    app = visit("?pattern_kind=pictures&n_agents=1024&t=1700")
    app.page.set_viewport_size({"width": 1024, "height": 768})
    app.click("View")
    app.page.check("#projector")
    app.page.keyboard.press("Escape")
    assert app.cut_off("#beside .plot") == []


def test_a_long_time_at_the_end_of_an_axis_is_whole_in_a_projectors_type(visit):
    app = visit("?t=1700")
    app.page.dispatch_event("#projector", "click")
    app.page.wait_for_function("""() => {
        const pen = document.createElement("canvas").getContext("2d")
        const plots = [...Bokeh.index].filter(({ model }) => model.below?.length)
        return plots.length === 3 && plots.every(({ model, frame, bbox }) => {
            const { major_label_text_font_size: size, major_label_text_font: font } = model.below[0]
            pen.font = `${size} ${font}`
            const room = bbox.width - frame.bbox.right
            return parseFloat(size) > 16 && room >= pen.measureText("20000").width / 2
        })
    }""")


def test_any_panel_takes_the_stage(visit):
    app = visit("?t=1700")
    app.click("Enlarge: Network")
    assert app.page.locator("#beside [data-panel=agreement]").is_visible()
    for name in PANELS[:-1]:  # the topics need more than one
        app.page.select_option("#stage-menu", name)
        assert app.page.locator(f"[data-panel={name}]").bounding_box()["height"] > 550
        assert app.cut_off("#live .panel") == []


@pytest.mark.parametrize("people", [100, 3000])
def test_factions_form_in_the_network_as_ties_learn(visit, people):
    app = visit(f"?n_patterns=1&gamma=0.1&theta=1&t=0.1&n_agents={people}")
    app.wait("network.layout.x.length === 100")
    gap = """((k) => {
        const side = (sign) => [...f.sample.keys()].filter((i) => f.sample[i] * sign > 0)
        const { x, y } = network.layout
        const apart = (i, j) => Math.hypot(x[i] - x[j], y[i] - y[j])
        const mean = (a, b) => a.reduce((s, i) => s + b.reduce((t, j) => t + apart(i, j), 0), 0)
            / a.length / b.length
        return mean(side(1), side(-1)) / mean(side(1), side(1))
    })()"""
    assert app.read(gap) < 1.2
    app.click("Play")
    app.wait(f"{gap} > 4")
    assert ("of 3,000" in app.page.inner_text("#network-sample")) == (people == 3000)


def test_zooming_the_page_squeezes_no_plot_and_leaves_the_wheel_free(visit):
    app = visit("?t=1700")
    for zoom in 1, 1.1, 1.25, 1.5, 1.75, 2:
        app.page.set_viewport_size({"width": round(1366 / zoom), "height": round(700 / zoom)})
        app.wait_for_plots()
        heights = app.read(
            "['agreement', 'ties', 'shape'].map((n) => plots[n].view.frame.bbox.height)"
        )
        assert min(heights) >= 100, zoom
        assert app.read("document.documentElement.scrollWidth <= innerWidth")
    app.page.mouse.move(200, 220)
    app.page.mouse.wheel(0, 200)
    app.wait("scrollY > 100")
    assert app.read("subscription.report().zooms") == {}


@pytest.mark.parametrize(
    ("width", "height"), slow_after(1, [(390, 844), (360, 640), (844, 390), (640, 360)])
)
def test_on_a_phone_the_stage_stays_in_sight_at_every_control(visit, width, height):
    app = visit("?t=1700", size=(size := (width, height)), **PHONE).more()
    assert app.read("document.documentElement.scrollWidth") == size[0]
    for control in (
        app.page.locator(".controls :is(input, select, button), #hint-button")
        .filter(visible=True)
        .all()
    ):
        control.evaluate("(node) => node.scrollIntoView({ block: 'nearest' })")
        assert app.cut_off("#on-stage .plot") == []
        assert control.evaluate("""(node) => {
            const { x, y, width, height } = node.getBoundingClientRect()
            return document.elementFromPoint(x + width / 2, y + height / 2) === node
        }"""), control
    small = """[...document.querySelectorAll(
        "button, select, summary, .switch, input:not([type=checkbox], #speed-slider)")]
        .filter((e) => e.checkVisibility() && Math.min(e.offsetWidth, e.offsetHeight) < 44)
        .map((e) => e.outerHTML)"""
    assert app.read(small) == []


def test_a_swipe_from_a_slider_scrolls_and_a_drag_or_tap_sets_it(visit):
    app = visit("?t=10", size=(390, 844), **PHONE)
    slider, touch = app.page.locator("#gamma-slider"), app.context.new_cdp_session(app.page)

    def gesture(share, dx, dy):
        slider.evaluate("(node) => node.scrollIntoView({ block: 'center' })")
        box, before = slider.bounding_box(), app.read("scrollY")
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        for k, part in enumerate(np.linspace(0, 1, 12 if dx or dy else 1)):
            point = {"x": x + part * dx, "y": y + part * dy}
            kind = "touchMove" if k else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        app.page.wait_for_timeout(200)  # or it would be flung
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        app.page.wait_for_timeout(100)
        app.settle()
        return app.read("f.settings.gamma"), app.read("scrollY") - before

    gamma, scrolled = gesture(0.9, 5, -120)
    assert (gamma, scrolled > 50, slider.input_value()) == (0.001, True, "-3")
    assert gesture(0.4, 120, 4)[0] > 0.01
    assert gesture(0.1, 0, 0)[0] < 1e-4


def test_paper_gets_a_picture_of_each_plot_in_light_colours(visit):
    app = visit("?t=1700", color_scheme="dark")
    app.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    app.page.emulate_media(media="print")
    inked = app.read("""[...document.querySelectorAll(".printed-copy")].map((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
        return canvas.checkVisibility() && data.filter((a, i) => i % 4 === 3 && a).length > 9000
    })""")
    assert inked == [True] * 4
    assert app.read("getComputedStyle(document.body).color") == "rgb(28, 36, 48)"
    app.page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert app.page.locator(":root.dark").count() == 1


@pytest.mark.parametrize("size", [(390, 700), (700, 390)])
def test_on_a_phone_what_a_tap_opens_is_in_sight_and_uncovered(visit, size):
    app = visit("?t=1700", size=size, **PHONE)
    app.click("Rewind")
    assert app.cut_off("#rewind-form .primary, #on-stage .plot") == []
    app.page.click("#experiments-tab")
    app.page.check("[value=distortion]")
    assert app.cut_off("#experiment-answer, #experiment-title") == []
    app.open(app.page.url.split("?")[0] + "?lesson=topics")
    app.page.locator("#topics canvas").first.wait_for()
    assert app.cut_off("#topics small") == []
    assert app.read("document.querySelector('#play').getBoundingClientRect().top") < 150
