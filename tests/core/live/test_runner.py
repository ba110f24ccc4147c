import threading
from types import SimpleNamespace

import pytest

from collective_memory.core.live.limits import Limits
from collective_memory.core.live.runner import FRAMES_IN_FLIGHT, Listener, Runner
from collective_memory.core.live.session import Session
from collective_memory.core.live.turns import Ticket, Turnstile
from support.servers import wait_until


class Viewer:
    def __init__(self):
        self.frames, self.refusals, self.reading = [], [], True
        listener = Listener(self.show, self.refusals.append, lambda: 0.01)
        self.runner = Runner(Session(Limits()), Turnstile(1), listener)
        self.watch(True)

    def watch(self, watched):
        self.runner.submit(lambda _: setattr(self.runner, "watched", watched))
        wait_until(lambda: self.runner.watched == watched)

    def show(self, session, progress):
        run, pace = session.run, session.pace
        self.frames.append(
            SimpleNamespace(
                time=run.time, parameters=run.parameters, error=session.error, playing=pace > 0
            )
        )
        if self.reading:
            self.runner.acknowledge(progress.frame)

    def wait(self, condition):
        return wait_until(lambda: self.frames and condition(self.frames[-1]) and self.frames[-1])


@pytest.fixture
def viewer():
    viewer = Viewer()
    yield viewer
    viewer.runner.stop()
    viewer.runner.join()


def test_a_viewer_who_stops_reading_is_sent_no_more_and_then_the_newest(viewer):
    viewer.wait(lambda frame: frame.time > 0)
    viewer.reading = False
    seen = len(viewer.frames)
    later = viewer.frames[-1].time + 100
    wait_until(lambda: viewer.runner.session.run.time > later)
    assert len(viewer.frames) <= seen + FRAMES_IN_FLIGHT
    stalled = len(viewer.frames)
    viewer.runner.acknowledge(stalled)
    wait_until(lambda: len(viewer.frames) > stalled)
    assert viewer.frames[stalled].time > later


def test_an_unwatched_run_goes_on_without_frames(viewer):
    viewer.watch(False)
    seen, later = len(viewer.frames), viewer.runner.session.run.time + 60
    wait_until(lambda: viewer.runner.session.run.time > later)
    assert len(viewer.frames) == seen
    viewer.watch(True)
    viewer.wait(lambda frame: frame.time > later)


def test_a_slow_command_leaves_the_turn_to_others():
    turnstile, may_finish = Turnstile(1), threading.Event()
    listener = Listener(lambda *_: None, print, lambda: 0.01)
    slow, other = (Runner(Session(Limits()), turnstile, listener) for _ in range(2))
    slow.submit_slow(lambda _: may_finish.wait())
    wait_until(lambda: other.session.run.time > slow.session.run.time + 50)
    may_finish.set()
    for runner in slow, other:
        runner.stop()
        runner.join()


def test_a_bad_value_is_refused_and_the_run_goes_on(viewer):
    viewer.runner.submit(lambda session: session.change("theta", 999))
    assert "from 0 to 1, not 999" in wait_until(lambda: viewer.refusals)[0]
    now = viewer.runner.session.run.time
    assert viewer.wait(lambda frame: frame.time > now).parameters.theta == 0.7


def test_a_crash_is_shown_and_restart_recovers(viewer):
    viewer.runner.submit(lambda session: setattr(session.run, "advance", lambda *_, **__: 1 / 0))
    failed = viewer.wait(lambda frame: frame.error)
    assert "ZeroDivisionError" in failed.error
    assert not failed.playing
    viewer.runner.submit(Session.restart)
    assert viewer.wait(lambda frame: not frame.error and frame.time > 0).playing


def test_the_thread_that_has_used_least_goes_next_and_a_command_gives_a_small_head_start():
    turnstile, order = Turnstile(1), []

    def take_turn(ticket):
        turnstile.enter(ticket)
        order.append(ticket.used)
        turnstile.leave()

    turnstile.enter(Ticket())
    tickets = Ticket(9, hurried=True), Ticket(1), Ticket(5), Ticket(5.01, hurried=True)
    threads = [threading.Thread(target=take_turn, args=[ticket]) for ticket in tickets]
    for thread in threads:
        thread.start()
    wait_until(lambda: len(turnstile._waiting) == 4)
    turnstile.leave()
    for thread in threads:
        thread.join()
    assert order == [1, 5.01, 5, 9]
    turnstile.enter(rested := Ticket())
    assert rested.used == 9  # idling saves up no credit
