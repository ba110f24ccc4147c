"""A class of random presses, reloads and departures, beside a plain record of who chose what."""

import random
from collections import Counter

import pytest
from playwright.sync_api import expect

from collective_memory.core.scenarios.lessons import lessons
from support.browser import open_room
from support.servers import Server, wait_until

expect.set_options(timeout=90_000)

KEPT = """() => Object.fromEntries(Object.values(
    JSON.parse(localStorage["collective-memory.rooms"])[0].rounds).map(({ activity, answers }) =>
        [activity.text, Object.values(answers).map(String).sort()]))"""


class Class:
    def __init__(self, server, new_page, dice):
        self.server, self.dice, self.votes = server, dice, {}
        self.teacher = new_page().open(server.url + "?t=1")
        self.page, self.link = self.teacher.page, open_room(self.teacher)
        self.phones, self.present = [new_page().page for _ in range(4)], set()
        self.teacher.click("Ask the class")
        for k, phone in enumerate(self.phones):
            self.come(k)
            sides = [dice.choice([1, -1]) for _ in range(3)]
            for place, side in enumerate(sides):
                phone.locator("#options fieldset").nth(place).locator("button").nth(
                    int(side < 0)
                ).click()
            self.votes["Are you for or against?", k] = ",".join(map(str, sides))
        self.check()
        self.teacher.click("Form the society")
        self.teacher.wait("f.society.of_room")
        self.society = self.items()
        self.open_lesson()

    def items(self):
        return self.teacher.read("f.society.items.map(String)")

    def come(self, k):
        self.phones[k].goto(self.link)
        self.phones[k].locator("#seat").wait_for()
        self.present.add(k)

    def reload_phone(self):
        self.come(self.dice.randrange(4))

    def leave(self):
        self.phones[k := self.dice.randrange(4)].goto("about:blank")
        self.present.discard(k)

    def open_lesson(self):
        self.teacher.click("Lessons")
        self.page.click(f"[data-lesson={self.dice.choice(['ties', 'threshold'])}]")

    def press(self):
        self.page.keyboard.press(self.dice.choice(["PageDown", "PageDown", "PageUp"]))
        self.page.keyboard.press("Escape")  # a lesson ends on the menu

    def vote(self):
        while not self.page.is_visible("#poll-count"):
            (self.press if self.page.is_visible("#lesson") else self.open_lesson)()
        question = self.page.inner_text("#lesson-text bdi")
        (step,) = (s for each in lessons().values() for s in each.steps if s.question == question)
        for k in sorted(self.present):
            expect(self.phones[k].locator("#task-text")).to_have_text(question)
            if self.dice.random() < 0.7:
                choice = self.dice.randrange(len(step.choices))
                self.phones[k].locator("#options > button").nth(choice).click()
                self.votes[question, k] = str(choice + 1)
        voters = {k for text, k in self.votes if text == question}
        count = f"{len(voters)} of {len(voters | self.present)} "
        expect(self.page.locator("#poll-count")).to_contain_text(count)

    def reload_teacher(self):
        self.page.reload()
        self.teacher.ready()

    def visit_society(self):
        self.teacher.click("Room")
        if self.teacher.read("f.society.of_room"):
            self.page.keyboard.press("Escape")
        else:
            self.teacher.click("Return to the society")
        self.teacher.wait("f.society.of_room")
        assert self.items() == self.society
        self.teacher.pause()

    def restart(self):
        self.leave()
        self.visit_society()
        self.server.stop()
        self.page.wait_for_selector("body.connecting")
        self.server.start()
        self.teacher.ready().wait("f.society.of_room && f.settings.frozen")
        assert self.items() == self.society

    def check(self):
        wanted = {text: [] for text, _ in self.votes}
        for (text, _), vote in sorted(self.votes.items(), key=lambda entry: entry[1]):
            wanted[text].append(vote)
        wait_until(lambda: {k: v for k, v in self.page.evaluate(KEPT).items() if v} == wanted)
        self.teacher.settle()
        if self.page.locator("#lesson-buttons .choice b").count() and self.present:
            # The server counts the phones' tally, and the browser the teacher's.
            question = self.page.inner_text("#lesson-text bdi")
            counts = Counter(wanted.get(question, []))
            shown = self.page.locator("#lesson-buttons .choice b").all_inner_texts()
            assert shown == [str(counts[str(k + 1)]) for k in range(len(shown))]
            expect(self.phones[min(self.present)].locator(".tally b")).to_have_text(shown)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_answer_is_lost_or_doubled(new_page, seed):
    dice = random.Random(seed)
    with Server.hosted() as server:
        room = Class(server, new_page, dice)
        moves = 8 * [room.vote] + 10 * [room.press] + 3 * [room.leave, room.reload_phone]
        moves += [room.open_lesson, room.visit_society, room.reload_teacher]
        dice.shuffle(moves)
        moves.insert(len(moves) // 2, room.restart)
        for move in moves:
            move()
            room.check()
        assert len(room.votes) > 8
        assert "Traceback" not in server.log
