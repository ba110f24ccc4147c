"""A whole class, with a teacher and three phones."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support.browser import open_room
from support.servers import Server

PHONE = {"size": (390, 700), "has_touch": True, "is_mobile": True}
STATEMENTS = ["<img src=x onerror=alert(1)>", "Tea is best."]

expect.set_options(timeout=90_000)


def test_a_whole_class(new_page):
    with Server.hosted() as server:
        teacher = new_page(size=(1280, 600)).open(server.url)
        link, page = open_room(teacher), teacher.page
        code, phones = page.inner_text("#room-code"), [new_page(**PHONE) for _ in range(3)]
        for phone in phones[:2]:
            phone.page.goto(link)
        expect(page.locator("#room-seats")).to_have_text("2 connected")
        assert Axe().run(page).violations_count == 0
        page.keyboard.press("Escape")

        # Follow, take a copy, and return.
        teacher.type("j0", 9)
        teacher.pause()
        expect(phones[0].page.locator("#sentence")).to_have_text(teacher.read("f.sentence"))
        phones[0].click("Steer a copy of this moment")
        phones[0].ready().wait(f"f.settings.j0 === 9 && f.time >= {teacher.read('f.time')}")
        phones[0].page.get_by_text("Back to the room").wait_for()

        # Predict, with a latecomer who types the code.
        page.dispatch_event("#projector", "click")
        teacher.click("Lessons")
        page.click("[data-lesson=threshold]")
        phones[0].click("Go and answer")
        phones[2].page.goto(f"{server.root}/join/")
        phones[2].page.get_by_label("Room code").fill(code.lower())
        phones[2].click("Join")
        for phone, choice in (0, "Yes, fully"), (1, "Yes, fully"), (0, "No"):
            phones[phone].click(choice)
        expect(page.locator("#poll-count")).to_have_text("2 of 3 have answered")
        assert teacher.cut_off("#lesson :is(button, #lesson-text, #poll-count)") == []
        phones[0].page.reload()
        expect(phones[0].page.locator("[aria-pressed=true]")).to_have_text("No")
        page.reload()
        expect(page.locator("#poll-count")).to_have_text("2 of 3 have answered")

        server.stop()
        server.start()
        phones[2].page.locator("#status", has_text="trying").wait_for(state="hidden")
        phones[2].click("No")
        teacher.ready()
        expect(page.locator("#poll-count")).to_have_text("3 of 3 have answered")
        teacher.click("Show the tally")
        expect(page.locator(".choice", has_text="No").locator("b")).to_have_text("2")
        expect(phones[1].page.locator("[aria-pressed=true]")).to_have_text("Yes, fully (1)")
        teacher.click("Watch")
        expect(phones[0].page.locator("#task-note")).to_have_text("You were right: No.")
        expect(phones[1].page.locator("#task-note")).to_have_text("The answer: No.")
        expect(phones[1].page.locator(".right")).to_have_text("No (2)")

        # Be the society.
        teacher.click("Room")
        assert page.inner_text("#room-code") == code
        page.fill("#statements", "\n".join(STATEMENTS))
        teacher.click("Ask the class")
        sides = [("For", "For"), ("Against", "For"), ("For", "Against")]
        for phone, answers in zip(phones, sides, strict=True):
            for statement, side in zip(STATEMENTS, answers, strict=True):
                group = phone.page.get_by_role("group", name=statement)
                group.get_by_role("button", name=side).click()
        assert Axe().run(phones[0].page).violations_count == 0
        expect(page.locator("#room-answered")).to_have_text("3 of 3 have answered")
        teacher.click("Form the society")
        expect(page.locator("#group-keys")).to_contain_text("simulated")
        page.press("#speed-slider", "End")
        page.get_by_role("button", name="Remind a third").click()
        expect(page.locator("#sentence")).to_contain_text("who were not reminded")
        expect(phones[0].page.locator("#own-context")).to_contain_text("reminded.")
        teacher.type("spike_duration", 1000)
        teacher.type("spike_strength", 50)
        teacher.click("Remind of item 2 (Tea is best.)")
        for phone, (_, side) in zip(phones, sides, strict=True):
            expect(phone.page.locator("#own-word")).to_have_text(side.lower())
        assert STATEMENTS[0] in teacher.download("Save as a file").read_text()

        teacher.click("Room")
        teacher.click("Close the room")
        teacher.click("Close it, and delete the class's society")
        expect(phones[0].page.locator("#status")).to_contain_text("has closed")
        teacher.wait("!f.society.own")
        assert [e for app in (teacher, *phones) for e in app.errors if "WebSocket" not in e] == []
        assert "Traceback" not in server.log


def test_under_plain_panel_serve_the_teacher_is_told_what_to_run(visit, new_page):
    teacher, phone = visit(), new_page(**PHONE)
    link = open_room(teacher)
    assert "collective-memory serve --address 0.0.0.0" in teacher.page.inner_text("#room-advice")
    phone.page.goto(link)
    expect(phone.page.locator("#keys")).to_contain_text("item 3")
    assert not [url for url in phone.requests if "bokeh" in url]
    phone.page.goto(link.split("?")[0] + "?room=NOPE")
    expect(phone.page.locator("#status")).to_contain_text("no room with this code")
