"""Drawing, writing and loading items, and painting cues."""

import io

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image


def drag(app, selector, *points):
    """Points are shares of the square in the middle of the element."""
    box, mouse = app.page.locator(selector).bounding_box(), app.page.mouse
    side = min(box["width"], box["height"])
    for k, (x, y) in enumerate(points):
        left, top = (box[at] + box[size] / 2 for at, size in (("x", "width"), ("y", "height")))
        mouse.move(left + (x - 0.5) * side, top + (y - 0.5) * side, steps=3)
        if not k:
            mouse.down()
    mouse.up()


def choose(app, picker, name, content):
    app.page.set_input_files(picker, {"name": name, "mimeType": "", "buffer": content})


def test_drawings_are_kept_apart_and_a_scribble_brings_one_back(visit):
    app = visit()
    app.click("Your own news…")
    drag(app, "#drawing", (0.15, 0.1), (0.15, 0.9), (0.9, 0.9))
    app.page.fill("#drawing-name", "<b>L</b>")
    for word in "cat", "O":
        app.click("Add an item")
        app.page.fill("#drawing-word", word)
    assert "Too alike" in app.page.inner_text("#too-alike")
    assert Axe().run(app.page).violations_count == 0
    app.page.check("#speckle")
    assert app.page.inner_text("#too-alike") == ""
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    app.pause()
    app.page.press("#speed-slider", "End")
    app.play(1500 - app.read("f.time"))
    drag(app, "#opinions", (0.15, 0.3), (0.15, 0.9), (0.5, 0.9))
    app.page.locator("#sentence", has_text="still holds item 1 (<b>L</b>)").wait_for()
    app.page.select_option("#cue-form [name=item]", "2")
    app.page.press("#cue-form button", "Enter")
    app.page.locator("#sentence", has_text="still holds item 2 (cat)").wait_for()

    app.pause()
    opinions, saved = app.read("[...f.opinions]"), app.download("Save as a file").read_bytes()
    other = visit()
    other.upload(saved)
    other.wait("f.society.own && f.opinions?.length === 4096")
    assert other.read("[...f.opinions]") == opinions


def picture(kind):
    """Each shows ink in the top left quarter only."""
    quarter, saved = np.zeros((600, 600), bool), io.BytesIO()
    quarter[:300, :300] = True
    if kind == "cut-out":
        Image.fromarray(np.uint8(np.dstack([np.full((600, 600), 255), 255 * quarter]))).save(
            saved, "png"
        )
    else:
        grain = np.random.default_rng(0).normal(0, 25, quarter.shape)
        dim, exif = Image.fromarray(np.uint8((90 - 55 * quarter + grain).clip(0))), Image.Exif()
        exif[274] = 6  # held upright: the viewer must turn it clockwise
        dim.rotate(90).save(saved, "jpeg", exif=exif)
    return saved.getvalue()


@pytest.mark.parametrize("kind", ["cut-out", "photograph"])
def test_an_image_is_reduced_in_the_browser(visit, kind):
    app = visit()
    app.click("Your own news…")
    choose(app, "#image-file", "broken.png", b"not an image")
    app.page.locator("#news-dialog .error", has_text="cannot read").wait_for()
    choose(app, "#image-file", f"{kind}.png", picture(kind))
    app.page.locator("#drawings", has_text=kind).wait_for()
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    ink = np.reshape(app.read("[...f.society.items[0]]"), (64, 64)) > 0
    assert (ink[:32, :32].mean(), ink.mean()) == pytest.approx((1, 0.25), abs=0.01)


def test_a_table_is_previewed_and_a_refused_one_leaves_the_run(visit):
    app = visit("?t=50")
    app.click("Your own news…")
    choose(app, "#table-file", "notes.csv", b"no table here")
    app.page.locator("#news-dialog .error", has_text="was not opened").wait_for()
    rows = ["name;team;=SUM(A1);b;c", "p;@x;yes;no;no", "q;z;no;no;perhaps", "r;@x;yes;;no"]
    choose(app, "#table-file", "poll.csv", "\r\n".join(rows).encode("utf-16"))
    app.page.locator("#table-columns", has_text="row 3 has 'perhaps'").wait_for()
    assert app.read("[f.time, f.society.own]") == [50, False]
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    assert app.read("[f.society.names, f.settings.n_agents]") == [["=SUM(A1)", "b"], 3]
    assert app.page.input_value("#stage-menu") == "network"
    header, first, *_ = app.download("Opinions").read_text().splitlines()
    assert (header, first[-4:]) == ("agent,opinion,item_1 =SUM(A1),item_2 b,group", ",'@x")
    app.page.reload()
    assert app.ready().read("f.society.group_names") == ["@x", "z"]


def test_topics_show_only_when_there_are_several_and_rewind(visit):
    app = visit().more()
    assert not app.page.locator("#news_topics, [data-panel=topics]").first.is_visible()
    app.type("n_topics", 2)
    app.page.locator("#topic-note", has_text="not drawn").wait_for()
    app = visit("?n_topics=3&n_patterns=1&theta=1&gamma=0.002&t=600")
    app.wait("f.whole_run")
    curves = app.curves("alignment")
    assert curves["onset"][0][0] == pytest.approx(295, abs=1)
    assert curves["alignment"][1][-1] == pytest.approx(curves["level"][1][0], abs=0.01)
    assert app.page.locator("#topics canvas").count() == 3
    app.page.evaluate("connection.send('rewind', {time: 200})")
    app.page.locator("#sentence", has_text="do not line up").wait_for()
