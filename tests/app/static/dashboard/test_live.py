import numpy as np
import pytest

from collective_memory.core import Scenario, theory
from collective_memory.core.model.parameters import Parameters


def test_it_opens_running_and_plots_the_engines_numbers(visit, server):
    app = visit()
    app.wait("f.playing && f.time > 0")
    app.read("connection.send('set', { name: 'speed', value: 500 })")
    app.wait("f.time > 900")
    app.read("connection.send('set', { name: 'speed', value: 100 })")
    app.page.locator("#sentence", has_text="Yes: the ties can now keep").wait_for()
    app.pause()
    app.more().page.check("#show-mean-field")
    app.settle()
    trace = Scenario(duration=app.read("f.time")).run(0.1)
    expected = {
        "agreement": {"m_1": trace.m[:, 0], "m_mean_field_2": trace.m_mean_field[:, 1]},
        "ties": {"ties": trace.j_norm / 6, "ties_theory": trace.j_norm_theory / 6},
        "shape": {"q_hopfield": trace.q_hopfield, "q_mean_field": trace.q_mean_field},
    }
    for plot, curves in expected.items():
        for name, truth in curves.items():
            t, drawn = app.curves(plot)[name]
            begun = t > 0.15  # mean-field ties are still zero at the first step, and have no Q
            steps = np.rint(10 * t[begun]).astype(int)
            assert len(steps) > 100
            assert np.median(abs(drawn[begun] - truth[steps - 1])) < 1e-3, name
    t, level = app.curves("agreement")["recall_theory_2"]
    drawn = ~np.isnan(level)  # in the silences after item 2, and only there
    assert drawn.sum() > 10
    assert (abs(t[drawn] % 300 - 185) < 20).all()
    expected = trace.recall_theory[np.rint(10 * t[drawn]).astype(int) - 1, 1]
    assert np.median(abs(level[drawn] - expected)) < 1e-3
    strip = app.layer("agreement", "boxes")
    assert np.median(np.subtract(strip["right"], strip["left"])) == pytest.approx(70, abs=4)
    assert [
        url for url in app.requests if not url.startswith((server.root, "data:", "blob:"))
    ] == []

    app.page.uncheck("#show-paper")
    assert set(app.curves("ties")) == {"ties", "ties_mean_field"}


def test_sliders_act_while_dragged_and_take_typed_values(visit):
    app = visit()
    box = app.page.locator("#j0-slider").bounding_box()
    app.page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 10)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 0.75 * box["width"], box["y"] + 10, steps=5)
    app.wait("f.settings.j0 > 14")
    app.page.mouse.up()
    for name, value in ("gamma", "2e-3"), ("i0", 7), ("delta0", 42.5), ("theta", 0.5), ("j0", 5):
        app.type(name, value)
        assert app.read(f"f.settings.{name}") == float(value)
    least = theory.theta_min(Parameters(j0=5, gamma=2e-3, i0=7, delta0=42.5))
    assert f"{least:.3g}" in app.page.inner_text("#least-share")
    app.wait("plots.agreement.layer('marks').data.x.length")

    app.type("theta", "1.5")
    app.notice("theta (Share on air) must be a number from 0 to 1, not 1.5")
    assert app.page.input_value("#theta") == "0.5"
    app.wait(f"f.time > {app.read('f.time')}")


def test_freeze_spike_and_the_recall_threshold(visit):
    app = visit("?t=3000")
    app.page.check("#frozen")
    app.page.uncheck("#news_on")
    app.click("Remind of item 1")
    app.play(60)
    assert app.curves("agreement")["m_1"][1][-1] > 0.95
    assert "still holds item 1" in app.page.inner_text("#sentence")
    frozen_at = app.curves("ties")["ties"][1][-1]
    app.type("j0", 1)
    app.play(60)
    assert abs(app.curves("agreement")["m_1"][1][-1]) < 0.1
    assert app.curves("ties")["ties"][1][-1] == pytest.approx(frozen_at, abs=2e-3)


def test_step_restart_new_society_and_defaults(visit):
    app = visit("?t=50&j0=3&seed=8").more()
    app.click("Step")
    app.wait("f.time === 51")
    opinions = app.read("[...f.sample]")
    app.click("Restart")
    app.wait("f.time === 0 && f.settings.j0 === 3")
    app.page.evaluate(
        "for (let i = 0; i < 51; i++) document.querySelector('[aria-label=Step]').click()"
    )
    app.wait("f.time === 51")
    assert app.read("[...f.sample]") == opinions
    app.click("New society")
    app.wait("f.time === 0 && f.settings.seed !== 8")
    app.type("n_patterns", 5)
    assert app.page.locator("#spike-buttons button").count() == 5
    app.click("Defaults")
    app.wait("f.settings.j0 === 6 && f.settings.n_patterns === 3")


def test_hover_gives_values_and_zoom_survives_frames(visit):
    app = visit("?t=1000")
    app.click("Play")
    app.page.mouse.move(500, 300)
    app.page.locator("#tooltip", has_text="item 3:").wait_for()
    app.page.mouse.down()
    app.page.wait_for_timeout(500)  # taking aim
    app.page.mouse.move(700, 310, steps=4)
    app.page.mouse.up()
    axis = "[plots.agreement.figure.x_range.start, plots.agreement.figure.x_range.end]"
    app.wait("subscription.report().zooms.window")
    start, end = app.read(axis)
    assert end - start < 500
    app.wait(f"f.time > {app.read('f.time') + 100}")
    assert app.read(axis) == [start, end]
    app.click("Reset zoom")
    app.pause()  # or the axis may glide behind the latest frame
    app.wait(f"{axis}[1] >= f.time")


def test_at_top_speed_a_spike_stays_in_view(visit):
    app = visit("?t=3000")
    app.page.check("#frozen")
    app.page.uncheck("#news_on")
    app.page.press("#speed-slider", "End")
    app.play(47_000)
    app.click("Remind of item 2")
    app.play(20_000)
    assert "#d55e00" in app.layer("agreement", "marks")["color"]
    assert max(app.layer("agreement", "boxes")["right"]) > 50_000
    t, m = app.curves("agreement")["m_2"]
    assert np.nanmax(m[t > 50_000]) > 0.95
    assert np.nanmax(m[(t > 10_000) & (t < 45_000)]) < 0.3


def test_the_recall_test_fills_its_table(visit):
    app = visit("?i0=50&delta0=70&theta=1&t=6090")
    app.page.press("#speed-slider", "End")
    app.more().click("Test recall")
    app.wait("f.recall?.simulation[2]")
    _, measured, paper, _ = (
        r.split("\t")[1:] for r in app.page.locator("#recall tr").all_inner_texts()
    )
    assert list(map(float, paper)) == pytest.approx([0.9905, 0.9948, 0.9973], abs=2e-4)
    measured, verdicts = zip(*map(str.split, measured), strict=True)
    assert verdicts == ("remembered",) * 3
    assert list(map(float, measured)) == pytest.approx([0.98, 0.99, 0.995], abs=0.02)


def test_the_picture_scenario_draws_its_picture(visit):
    app = visit()
    app.page.select_option("#scenario", "pictures")
    app.wait("f.opinions?.length === 4096 && f.on_air === 0")
    app.wait("f.opinions.every((g) => Math.abs(g) > 120)")
    assert "low-rank" in app.more().page.inner_text("#engine")
    solid = """(() => {
        const canvas = document.querySelector("#opinions")
        const y = canvas.height * (32.5 / 64)
        const row = canvas.getContext("2d").getImageData(0, y, canvas.width, 1)
        const alpha = row.data.filter((_, i) => i % 4 === 3)
        return alpha.filter((a, i) => a === 255 && alpha[i - 1] < 255).length
    })()"""
    assert app.read(solid) == 64  # dots that can be told apart


def test_a_setting_without_effect_is_pointed_out(visit):
    app = visit("?frequencies=3+1+1&t=1").more()
    app.notice("frequencies (Frequency of each item) has no effect")
    assert "No effect while items come in turn" in app.page.inner_text("#frequencies-help")
    app.page.select_option("#order", "random")
    app.page.locator("#frequencies-help", has_text="Relative chances").wait_for()
