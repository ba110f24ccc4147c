import threading
import tomllib
from types import SimpleNamespace

import pytest

from collective_memory.core.live.limits import Limits
from collective_memory.core.live.runner import FRAMES_IN_FLIGHT, MAX_QUEUED_BYTES, Listener, Runner
from collective_memory.core.live.scheduler import Scheduler, Turn
from collective_memory.core.live.session import Session
from support.servers import wait_until


class Viewer:
    def __init__(self):
        self.frames, self.refusals, self.reading = [], [], True
        listener = Listener(self.show, self.refusals.append, lambda: 0.01)
        self.runner = Runner(Session(Limits()), Scheduler(1), listener)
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


@pytest.fixture
def runners():
    scheduler, listener = Scheduler(1), Listener(lambda *_: None, print, lambda: 0.01)
    made = [Runner(Session(Limits()), scheduler, listener) for _ in range(3)]
    yield made
    for runner in made:
        runner.stop()
        runner.join()


def test_a_slow_command_leaves_the_turn_to_others(runners):
    (slow, other, _), may_finish = runners, threading.Event()

    def parse(_):
        while not may_finish.is_set():
            tomllib.loads("a = 1")

    slow.submit(parse, sliced=True)
    try:
        wait_until(lambda: other.session.run.time > slow.session.run.time + 50)
    finally:
        may_finish.set()


def test_a_command_gets_past_a_call_that_cannot_be_interrupted(runners):
    (stuck, other, _), began, may_finish = runners, threading.Event(), threading.Event()
    stuck.submit(lambda _: began.set() or may_finish.wait())
    began.wait()
    other.submit(lambda _: may_finish.set())
    assert may_finish.wait(60)


def test_the_queue_is_bounded_in_bytes_and_empties_again(runners):
    runner, began, may_finish = runners[0], threading.Event(), threading.Event()
    runner.submit(lambda _: began.set() or may_finish.wait())
    began.wait()
    runner.submit(print, size=MAX_QUEUED_BYTES)
    with pytest.raises(ValueError, match="too many commands"):
        runner.submit(print, size=1)
    may_finish.set()
    runner.ask(print).result(60)
    runner.submit(print, size=MAX_QUEUED_BYTES)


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


def test_the_thread_that_has_used_least_goes_next_and_a_command_gives_a_head_start(monkeypatch):
    scheduler, order = Scheduler(1), []

    def take_turn(used, hurried):
        turn = Turn(scheduler)
        turn.used, turn.hurried = used, hurried
        with turn:
            order.append(used)

    monkeypatch.setattr("collective_memory.core.live.scheduler._OVERSTAY", 600)
    turns = (9, True), (1, False), (5, False), (5.01, True)
    threads = [threading.Thread(target=take_turn, args=turn) for turn in turns]
    with Turn(scheduler):
        for thread in threads:
            thread.start()
        wait_until(lambda: len(scheduler._waiting) == 4)
    for thread in threads:
        thread.join()
    assert order == [1, 5.01, 5, 9]
    with Turn(scheduler) as rested:
        assert rested.used == 9  # sleeping saves up no credit


def test_a_thread_that_wakes_only_after_its_place_has_gone_to_a_command_still_gets_its_turn():
    scheduler, passed, order = Scheduler(1), threading.Event(), []

    class SlowToWake(threading.Condition):
        def wait(self, timeout=None):
            notified = super().wait(timeout)
            self.release()
            passed.wait()
            self.acquire()
            return notified

    def take_turn(turn):
        with turn:
            order.append(turn)

    late, command = Turn(scheduler), Turn(scheduler)
    late.woken = SlowToWake(scheduler.lock)
    with Turn(scheduler):
        threading.Thread(target=take_turn, args=[late], daemon=True).start()
        wait_until(lambda: scheduler._waiting)
    command.hurry()
    take_turn(command)
    passed.set()
    wait_until(lambda: order == [command, late])


def test_a_commands_frame_goes_ahead_even_if_it_is_due_only_at_a_later_turn():
    turns, frames = [], {}

    class Watched(Scheduler):
        def enter(self, turn):
            turns.append(turn.hurried)
            super().enter(turn)

    def show(_, progress):
        frames.setdefault(progress.applied, turns[-1])

    runner = Runner(Session(Limits(), playing=False), Watched(1), Listener(show, print, lambda: 1))
    for serial in 1, 2, 3:
        runner.submit(lambda _: setattr(runner, "watched", True), serial)
        wait_until(lambda serial=serial: serial in frames)
    runner.stop()
    runner.join()
    assert frames[2]
    assert frames[3]
