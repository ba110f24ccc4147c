"""Drawing, writing and loading items, and painting cues."""

import io

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image, ImageDraw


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
    assert Axe().run(app.page).violations_count == 0
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    app.pause()
    app.page.press("#speed-slider", "End")
    app.play(200 - app.read("f.time"))
    drag(app, "#opinions", (0.15, 0.3), (0.15, 0.9), (0.5, 0.9))
    app.page.locator("#sentence", has_text="item 1 (<b>L</b>), and the ties brought").wait_for()
    app.page.select_option("#audience select", "top")
    app.click("Remind of item 2 (cat)")
    app.page.locator("#sentence", has_text="item 2 (cat), and the ties brought").wait_for()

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
@pytest.mark.slow
def test_an_image_is_reduced_in_the_browser(visit, kind):
    app = visit()
    app.click("Your own news…")
    choose(app, "#image-file", "broken.png", b"not an image")
    app.page.locator("#news-dialog .error", has_text="cannot read").wait_for()
    choose(app, "#image-file", f"{kind}.png", picture(kind))
    app.page.locator("#drawings", has_text=kind).wait_for()
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    ink = np.reshape(app.read("[...f.society.items[0]]"), (64, 64)) > 63
    assert (ink[:32, :32].mean(), ink.mean()) == pytest.approx((1, 0.25), abs=0.01)


def ring(kind):
    """A thin, small ring, off the middle of a large image."""
    shades = {"line art": (255, 0), "dark screenshot": (30, 220), "shaded paper": (230, 150)}[kind]
    image, saved = Image.new("L", (1600, 1200), shades[0]), io.BytesIO()
    ImageDraw.Draw(image).ellipse((900, 200, 1400, 700), outline=shades[1], width=3)
    if kind == "shaded paper":
        light = np.linspace(1, 0.5, 1600) + np.random.default_rng(0).normal(0, 0.02, (1200, 1600))
        image = Image.fromarray(np.uint8(np.array(image) * light))
    image.save(saved, "jpeg")
    return list(saved.getvalue())


@pytest.mark.slow
def test_thin_lines_are_found_in_dropped_and_pasted_images(visit):
    app = visit("?t=1")
    for k, kind in enumerate(["line art", "dark screenshot", "shaded paper"]):
        app.page.evaluate(
            """([bytes, name, pasted]) => {
                const transfer = new DataTransfer()
                transfer.items.add(new File([new Uint8Array(bytes)], name, { type: "image/jpeg" }))
                const options = { bubbles: true, clipboardData: transfer, dataTransfer: transfer }
                document.body.dispatchEvent(
                    pasted ? new ClipboardEvent("paste", options) : new DragEvent("drop", options))
            }""",
            [ring(kind), f"{kind}.jpg", k == 1],
        )
        app.page.locator("#drawings", has_text=kind).wait_for()
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    radius = np.hypot(*np.indices((64, 64)) - 31.5)
    for item in app.read("f.society.items.map((item) => [...item])"):
        ink = np.reshape(item, (64, 64)) > 0
        assert not ink[abs(radius - 29) > 4].any()
        assert ink[abs(radius - 29) < 0.6].mean() > 0.9


def test_a_pen_draws_though_a_palm_rests_beside_it_and_its_back_erases(visit):
    app = visit("?t=1")
    app.click("Your own news…")
    inked = app.page.evaluate("""() => {
        const canvas = Object.assign(document.querySelector("#drawing"), { setPointerCapture() {} })
        const { x, y, width } = canvas.getBoundingClientRect()
        const send = (type, share, more) => canvas.dispatchEvent(new PointerEvent(`pointer${type}`,
            { clientX: x + share * width, clientY: y + share * width, ...more }))
        const ink = () => JSON.parse(sessionStorage["collective-memory.drawings"]).drawings[0].cells
        const palm = { pointerId: 1, pointerType: "touch", isPrimary: true }
        const draw = (pen) => {
            send("down", 0.9, palm), send("down", 0.1, pen), send("move", 0.8, palm)
            send("move", 0.4, pen), send("up", 0.4, pen), send("up", 0.8, palm)
            return [ink()[16 * 65], ink()[54 * 65]]
        }
        const pen = { pointerId: 2, pointerType: "pen", buttons: 1 }
        return [draw(pen), draw({ ...pen, button: 5, buttons: 32 })]
    }""")
    assert inked == [["1", "0"], ["0", "0"]]


def test_drawings_kept_by_the_last_release_open_and_enter_starts_the_next_word(visit):
    app, cells = visit("?t=1"), "1" * 640 + "0" * 3456
    kept = {"speckle": True, "drawings": [{"name": "old", "cells": cells}]}
    app.page.evaluate(
        "(v) => (sessionStorage['collective-memory.drawings'] = JSON.stringify(v))", kept
    )
    app.click("Your own news…")
    for word in "YES", "NO":
        app.page.keyboard.press("Enter")
        app.page.keyboard.type(word)
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    assert app.read("f.society.names") == ["old", "YES", "NO"]
    assert app.read("[...f.society.items[0]].map((v) => +(v > 0)).join('')") == cells


def test_a_table_is_previewed_and_a_refused_one_leaves_the_run(visit):
    app = visit("?t=50")
    app.click("Your own news…")
    choose(app, "#table-file", "notes.csv", b"%PDF-1.4")
    app.page.locator("#news-dialog .error", has_text="was not opened").wait_for()
    rows = ["name;team;=SUM(A1);b;c", "p;@x;yes;no;no", "q;z;no;no;hm", "r;@x;yes;;no"]
    choose(app, "#table-file", "poll.csv", "\r\n".join(rows).encode("utf-16"))
    app.page.locator("#table-columns", has_text="row 3 has 'hm'").wait_for(state="attached")
    assert app.read("[f.time, f.society.own]") == [50, False]
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    assert app.read("[f.society.names, f.settings.n_agents]") == [["=SUM(A1)", "b"], 3]
    assert app.page.input_value("#stage-menu") == "network"
    header, first, *_ = app.download("Opinions").read_text().splitlines()
    assert (header, first[-4:]) == ("agent,opinion,item_1 =SUM(A1),item_2 b,group", ",'@x")
    app.page.reload()
    assert app.ready().read("f.society.group_names") == ["@x", "z"]


def test_a_table_is_asked_about_corrected_and_ends_in_its_camps(visit):
    app, dice = visit("?t=1", size=(360, 640)), np.random.default_rng(0)
    camp = np.repeat([1, -1], [35, 25])
    votes = np.vstack([camp * dice.choice([1, -1], (4, 60), p=[0.9, 0.1]), np.ones((6, 60), int)])
    rows = [
        f"p{i},{'LR'[int(camp[i] > 0)]},<x>{k},{'16'[int(v < 0)]}"
        for (k, i), v in np.ndenumerate(votes)
    ]
    app.click("Your own news…")
    choose(app, "#table-file", "votes.csv", "\n".join(["who,party,what,how", *rows]).encode())
    app.click("Yes, a row per vote")
    for answer, meaning in ("1", "for"), ("6", "against"):
        app.page.locator("#table-ask", has_text="What do these").wait_for()
        app.page.locator("#table-ask label", has_text=answer).locator("select").select_option(
            label=meaning
        )
        app.settle()
    assert app.page.inner_text("#table-summary") == "60 people, 10 questions."
    assert "The 4 most divided" in app.page.inner_text("#table-choice")
    assert "60 for, 0 against, 0 blank" in app.page.inner_text("#table-questions li:last-child")
    assert app.read(
        "((d) => d.scrollWidth <= d.clientWidth)(document.querySelector('#table-dialog'))"
    )
    app.click("Teach these to a new society")
    app.wait("f.society.own")
    app.read("connection.send('set', { name: 'speed', value: 2000 })")
    app.page.locator("#sentence", has_text="Two camps").wait_for()
    assert app.read("f.society.names") == [f"<x>{k}" for k in range(4)]
    assert int(app.read("f.group_note").partition("%")[0]) > 90


@pytest.mark.slow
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
