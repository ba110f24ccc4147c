import csv
import io

import numpy as np
import pytest
from PIL import Image

from collective_memory.core import Event, Scenario, load_scenario
from collective_memory.core.cli import main
from collective_memory.core.scenarios.files import format_scenario


def test_rewind_returns_to_the_moment_and_leaves_faint_lines(visit):
    app = visit("?seed=5&t=700")
    moment = app.steer()
    app.play(50)
    app.type("j0", 2)
    app.click("Rewind")
    app.wait_for_plots()
    box = app.page.locator("[data-plot=ties]").bounding_box()
    across = app.read("plots.ties.view.frame.x_scale.compute(400)")
    app.page.mouse.click(box["x"] + across, box["y"] + 0.4 * box["height"])
    chosen = float(app.page.input_value("#rewind-time"))
    assert chosen == pytest.approx(400, abs=10)  # about two pixels
    assert app.curves("agreement")["marker"][0].tolist() == [chosen, chosen]
    assert app.cut_off("[data-plot=agreement]") == []
    app.page.fill("#rewind-time", str(moment[0]))
    app.page.press("#rewind-time", "Enter")
    app.settle()
    assert app.moment() == moment
    assert app.curves("ties")["ghost ties"][0].max() > moment[0] + 50


def test_a_link_and_a_reload_give_the_same_moment(visit, server):
    app = visit("?seed=5&t=700")
    moment = app.steer()
    app.click("Share")
    app.page.wait_for_selector("#share-qr[src^='data:image/svg']")
    link = app.page.input_value("#share-url")
    assert visit(link.removeprefix(server.url)).moment() == moment
    app.page.reload()
    assert app.ready().moment() == moment


def test_a_typed_link_keeps_its_good_values(visit):
    app = visit("?j0=3&theta=4&a=²&i0=9")
    app.notice("theta (Share on air) must be")
    assert app.read("[f.settings.j0, f.settings.theta, f.settings.i0, f.playing]") == [
        3,
        0.7,
        9,
        True,
    ]


def test_a_saved_run_opens_and_replays_on_the_command_line(visit, tmp_path):
    app = visit("?seed=5&t=700")
    moment, saved = app.steer(), app.download("Save as a file")
    assert main(["run", str(saved), "--csv", str(tmp_path / "out.csv")]) == 0
    replayed = list(csv.DictReader((tmp_path / "out.csv").open()))[-1]
    exported = list(csv.DictReader(app.download("All curves").open()))[-1]
    assert {k: float(exported[k]) for k in replayed} == pytest.approx(
        {k: float(value) for k, value in replayed.items()}, rel=1e-6
    )
    couplings = np.loadtxt(app.download("Ties J"), delimiter=",", skiprows=1)[:, 1:]
    assert np.linalg.norm(couplings) == pytest.approx(
        load_scenario(saved).run().j_norm[-1], rel=1e-5
    )
    picture = Image.open(io.BytesIO(app.download("Agreement").read_bytes())).convert("RGB")
    assert picture.width > 1900
    assert (np.array(picture) == (0xD5, 0x5E, 0)).all(axis=2).sum() > 5000

    app.more().click("New society")
    app.wait("f.settings.seed !== 5")
    app.upload(saved.read_text("utf-8").encode("utf-16"))
    app.wait("f.settings.seed === 5 && f.time > 0")
    assert app.moment() == moment


def test_files_that_are_refused_cancelled_long_or_oddly_titled(visit):
    app = visit("?t=300")
    moment = app.moment()
    for content, message in (b"format = 9", "format 9 is newer"), (b"#" * 3_000_000, "limit"):
        app.upload(content)
        app.notice(message)
    app.upload(b"duration = 1e8")
    app.wait("f.replay > 0")
    app.click("Cancel")
    app.wait("f.replay === null")
    assert app.moment() == moment

    title = "<img src=x onerror=alert(1)> {{7*7}}"
    values = np.random.default_rng(1).uniform(0, 9, 400)
    events = [Event(k / 10, {"j0": value}) for k, value in enumerate(values)]
    app.upload(format_scenario(Scenario(duration=50, events=events, title=title)).encode())
    app.wait("f.time === 50")
    assert app.page.inner_text("#question") == title
    app.click("Share")
    app.page.locator("#share-file").wait_for()
