import csv

import numpy as np
import pytest
from scipy.special import erf


def state_is(app, text):
    app.page.locator("#experiment-state", has_text=text).wait_for()


@pytest.mark.slow
def test_a_phase_map_cell_runs_in_the_live_tab(visit):
    app = visit("?t=1&gamma=0.004")
    app.page.click("#experiments-tab")
    state_is(app, "Done")
    app.wait("plots.experiment.figure && plots.experiment.layer('boxes').data.left.length === 225")
    assert "the social pressure is high" in app.page.inner_text("#experiment-answer")
    assert app.layer("experiment", "marks")["y"] == [6]
    app.page.check("[value=distortion]")
    assert "Done" not in app.page.inner_text("#experiment-state")
    assert app.page.inner_text("#experiment-title") == "How damaged may a reminder be?"
    app.page.check("[value=phase_map]")
    assert app.page.inner_text("#experiment-state") == "Done."
    app.wait("plots.experiment.figure && plots.experiment.layer('boxes').data.left.length === 225")
    rows = list(csv.DictReader(app.download("Experiment's results").open(encoding="utf-8-sig")))
    cells = [row for row in rows if row["series"] == "cell"]
    assert len(cells) == 225
    assert [round(float(cells[corner]["recall"]), 1) for corner in (0, -1)] == [0, 1]
    box = app.page.locator("[data-plot=experiment]").bounding_box()
    app.page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + 0.1 * box["height"])
    app.wait("f.settings.j0 > 10 && f.settings.theta > 0.8 && f.playing")
    assert app.page.is_visible("#sentence")


def test_results_fill_in_beside_the_live_run_and_can_be_cancelled(visit):
    app = visit()
    app.page.click("#experiments-tab")
    app.page.select_option("[name=size]", "full", force=True)  # before a quick one can start
    for name, label in ("table", "I₀ = 50 simulation"), ("theta_min", "I₀ = 1 paper"):
        app.page.check(f"[value={name}]")
        state_is(app, "Computing")
        before = app.read("f.time")
        app.wait(f"""plots.experiment.figure && (({{ name, xs }}) =>
            xs[name?.indexOf({label!r})]?.length)(plots.experiment.layer("lines").data)""")
        app.wait(f"f.time > {before} + 100")
        app.click("Cancel")
        state_is(app, "Cancelled")
        assert 0 < app.read("document.querySelector('#experiment-progress').value") < 1
        assert len(app.curves("experiment")[label][0]) > 0
    assert app.read("plots.experiment.figure.x_scale.type") == "LogScale"
    app.page.click("#experiment-details summary")
    checks = app.page.locator("#experiments .scrolls")
    assert checks.evaluate("(box) => box.clientWidth > 0 && box.scrollWidth === box.clientWidth")
    app.click("Run")
    state_is(app, "Computing")


def test_the_model_tab_solves_for_recall_and_leads_to_controls(visit):
    app = visit("?i0=50&delta0=70&theta=1&t=6090")
    app.page.click("#model-tab")
    app.type("model-j0", 3)
    app.wait("plots.fixed_points.figure && plots.fixed_points.layer('marks').data.x[0] < 0.5")
    m = np.array(app.layer("fixed_points", "marks")["x"])
    assert m.min() > 0
    assert m == pytest.approx(
        erf(3 * np.array([0.309588, 0.332036, 0.356111]) * m / 1.01**0.5), abs=1e-5
    )
    assert app.page.locator("math .gamma").bounding_box()["width"] > 0
    assert app.read("[...document.fonts].map((font) => font.status)") == ["loaded"] * 2
    app.page.click("[data-symbol=noise_variance]")
    assert app.read("document.activeElement.id") == "noise_variance"
