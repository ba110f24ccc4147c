"""A whole class, with a teacher and three phones."""

import csv
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support.browser import open_room
from support.servers import ROOT, Server

PHONE = {"size": (360, 640), "has_touch": True, "is_mobile": True}
STATEMENTS = [
    "<img src=x onerror=alert(1)>",
    "=University should be free for everyone.",
    "שלום עולם",
]
YES = "Yes: it only takes longer"
NO_STORAGE = """for (const name of ["localStorage", "sessionStorage"])
    Object.defineProperty(window, name, { get() { throw new Error("blocked") } })"""

expect.set_options(timeout=90_000)


def sit_down(new_page, link, count):
    phones = [new_page(**PHONE) for _ in range(count)]
    for phone in phones:
        phone.page.goto(link)
    return phones


def stored(app):
    return app.page.evaluate("JSON.stringify([localStorage, sessionStorage, window.name])")


@pytest.mark.slow
def test_a_class_follows_votes_and_sees_the_answer(new_page, hosted):
    teacher = new_page(size=(1280, 600)).open(hosted.url + "?j0=9&t=30")
    link, page = open_room(teacher), teacher.page
    code, phones = page.inner_text("#room-code"), sit_down(new_page, link, 2)
    phones[0].page.add_init_script(NO_STORAGE)
    phones[0].page.reload()
    expect(page.locator("#room-seats")).to_have_text("2 connected")
    assert Axe().run(page).violations_count == 0
    page.keyboard.press("Escape")

    # Follow, take a copy, and return.
    expect(phones[0].page.locator("#sentence")).to_have_text(teacher.read("f.sentence"))
    phones[0].click("Steer a copy of this moment")
    phones[0].ready().wait("f.settings.j0 === 9 && f.time >= 30")
    phones[0].pause()

    # Predict, with a latecomer who types the code.
    page.dispatch_event("#projector", "click")
    teacher.click("Lessons")
    page.click("[data-lesson=share-on-air]")
    phones[0].click("Go and answer")
    phones += sit_down(new_page, f"{hosted.root}/join/", 1)
    mistyped = code.translate(str.maketrans("SZBGQ", "52860")).lower()
    phones[2].page.get_by_label("Room code").fill(f"{mistyped[:3]} {mistyped[3:]}")
    phones[2].click("Join")
    for phone, choice in (0, YES), (1, YES), (0, "No"):
        phones[phone].click(choice)
        expect(phones[phone].page.locator("#task-note")).to_contain_text("Counted")
    expect(page.locator("#poll-count")).to_have_text("2 of 3 have answered")
    assert teacher.cut_off("#lesson :is(button, #lesson-text, #poll-count)") == []
    assert "θmin" not in page.inner_text("#live")
    assert not phones[1].page.is_visible("#copy")
    phones[0].page.reload()
    expect(phones[0].page.locator("#task-note")).to_contain_text("Counted")
    assert phones[0].page.locator("#task [aria-pressed]").count() == 0
    phones[0].click("Show mine for a moment")
    expect(phones[0].page.locator("#task [aria-pressed=true]")).to_have_text("No")
    phones[2].click("No")
    expect(page.locator("#poll-count")).to_have_text("3 of 3 have answered")
    for name in "Show the tally", "Watch", "Skip to the end":
        teacher.click(name)
    expect(page.locator("#votes .right")).to_have_text("✓ No2")
    assert "Is any item kept?" in page.inner_text("#votes")
    assert teacher.cut_off("#votes, #lesson-text, #on-stage .plot") == []
    expect(phones[1].page.locator("#task-note")).to_have_text("The answer: No.")
    expect(phones[1].page.locator("#explanation")).to_contain_text("Between airings")
    expect(phones[1].page.locator(".right")).to_have_text("✓ No2")

    # A duplicate of the tab leaves the room alone, and can take it when the first has closed.
    with page.expect_popup() as opened:
        page.evaluate("void window.open(location.href)")
    twin = opened.value
    twin.wait_for_selector("body:not(.connecting)")
    assert page.inner_text("#room-badge") == "3"
    page.close()
    expect(phones[1].page.locator("#join")).to_be_visible()
    twin.get_by_role("button", name="Room").click()
    twin.get_by_role("button", name=f"Return to room {code}").click()
    expect(phones[1].page.locator("#join")).to_be_hidden()
    twin.get_by_role("button", name="Results").click()
    expect(twin.locator("#results .right")).to_have_text("✓ No2")


def test_a_class_becomes_the_society_speaks_up_and_leaves_nothing(new_page, hosted):
    teacher = new_page(size=(1280, 600)).open(hosted.url + "?t=1")
    page, phones = teacher.page, sit_down(new_page, open_room(teacher), 3)
    page.fill("#statements", "\n".join(STATEMENTS))
    teacher.click("Ask the class")
    sides = [("For", "For", "Pass"), ("Against", "For", "For"), ("For", "Against", "For")]
    for phone, answers in zip(phones, sides, strict=True):
        for statement, side in zip(STATEMENTS, answers, strict=True):
            group = phone.page.get_by_role("group", name=statement)
            group.get_by_role("button", name=side).click()
    assert Axe().run(phones[0].page).violations_count == 0
    assert phones[0].page.locator("#options legend:dir(rtl)").count() == 1
    expect(page.locator("#room-answered")).to_have_text("3 of 3 have answered")
    teacher.click("Form the society")
    teacher.wait("f.society.of_room")
    assert not page.is_visible("#j0")
    page.press("#speed-slider", "End")
    page.get_by_role("button", name="Remind a third").click()
    expect(page.locator("#sentence")).to_contain_text("who were not reminded")
    assert "now" not in phones[0].page.inner_text("#own-text")
    assert phones[0].page.evaluate("document.documentElement.scrollWidth") == PHONE["size"][0]
    phones[0].click("Show my person for a moment")
    expect(phones[0].page.locator("#own-text")).to_contain_text("reminded.")

    page.check("#speaking")
    for side, sign in ("For", 1), ("Against", -1):
        for phone in phones:
            phone.click(side)
        teacher.wait(f"f.sample.every((opinion) => opinion * {sign} > 120)")
    page.uncheck("#speaking")
    expect(page.locator("#sentence")).to_contain_text("Nobody is speaking")
    assert STATEMENTS[0] in teacher.download("Save as a file").read_text("utf-8")

    teacher.click("Results")
    with page.expect_download() as saved:
        teacher.click("Save as CSV")
    rows = list(csv.reader(saved.value.path().read_text("utf-8-sig").splitlines()))
    assert ["statement", f"'{STATEMENTS[1]}", "for", "2", ""] in rows
    assert ["statement", STATEMENTS[2], "for", "", ""] in rows  # two answers would tell
    assert any("not reminded" in row[1] for row in rows)
    page.keyboard.press("Escape")

    assert STATEMENTS[2] in stored(teacher)
    for name in "Room", "Close the room", "Keep them", "Close the room", "Close it and delete them":
        teacher.click(name)
    expect(phones[0].page.locator("#status")).to_contain_text("has closed")
    teacher.wait("!f.society.own")
    assert not re.search("answers|items=", stored(teacher) + stored(phones[0]))
    assert [error for app in (teacher, *phones) for error in app.errors] == []


def test_a_teachers_lesson_is_served_with_its_notes_and_a_bad_one_is_skipped(new_page, tmp_path):
    manual = (ROOT / "docs" / "lessons.md").read_text("utf-8")
    lesson = (
        manual.split("```toml my-lessons/rumour.toml\n")[1]
        .split("```")[0]
        .replace("strangers", "<b>strangers")
    )
    (tmp_path / "My rumour.toml").write_text(lesson, "utf-8")
    (tmp_path / "broken.toml").write_text(lesson.replace("answer = 2", ""), "utf-8")
    with Server.hosted(CM_LESSONS=tmp_path) as server:
        assert "broken.toml: step 1: answer is missing" in server.log
        app = new_page().open(server.url + "?lesson=own-my-rumour")
        assert "among <b>strangers" in app.page.inner_text("#lesson-title")
        app.click("No")
        app.click("Skip to the end")
        expect(app.page.locator("#lesson-text")).to_contain_text("You were right")
        for kind in "notes", "sheet":
            app.page.goto(f"{server.root}/{kind}?lesson=own-my-rumour")
            text = app.page.inner_text("main")
            assert "among <b>strangers" in text
            told = [part in text for part in ("☑ No", "pull too weakly", "whatever everyone")]
            assert told == [kind == "notes"] * 3


def test_under_plain_panel_serve_the_teacher_is_told_what_to_run(visit, new_page):
    teacher, phone = visit(), new_page(**PHONE)
    link = open_room(teacher)
    assert "collective-memory serve --address 0.0.0.0" in teacher.page.inner_text("#room-advice")
    phone.page.goto(link)
    expect(phone.page.locator("#keys")).to_contain_text("item 3")
    assert not [url for url in phone.requests if "bokeh" in url]
    phone.page.goto(link.split("?")[0] + "?room=NOPE")
    expect(phone.page.locator("#status")).to_contain_text("no room with this code")
