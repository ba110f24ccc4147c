"""The thread that owns a session: commands go in through a queue, and frames come out."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from typing import NamedTuple, TypeAlias, TypeVar

from ..model.parameters import STEPS_PER_UNIT
from .scheduler import SLICE, Scheduler, Turn
from .session import Session

log = logging.getLogger(__name__)

Task: TypeAlias = Callable[[Session], object]
Result = TypeVar("Result")

FRAMES_IN_FLIGHT = 12  # full rate over a round trip of 300 ms
FRAMES_PER_RECEIPT = 4
MAX_QUEUED_BYTES = 5 * 2**20  # two of the largest uploads

_LEAST_BYTES = MAX_QUEUED_BYTES // 200  # what a small command counts as
_MAX_STEPS_PER_SLICE = 16_384
_LONGEST_BACKLOG = 1.0  # seconds; a run that fell behind does not sprint to catch up


class Progress(NamedTuple):
    frame: int  # counted from 1
    applied: int  # the serial number of the latest command
    speed_reached: float


class Listener(NamedTuple):
    """Called from the runner's thread. `show` must keep nothing that the session may change."""

    show: Callable[[Session, Progress], None]
    refuse: Callable[[str], None]
    frame_interval: Callable[[], float]


class _Queued(NamedTuple):
    task: Task
    serial: int | None
    size: int
    sliced: bool


class Runner:
    def __init__(
        self,
        session: Session,
        scheduler: Scheduler,
        listener: Listener,
        previous: "Runner | None" = None,
    ) -> None:
        """`previous` is a stopped runner of the same session, whose thread must end first."""
        self._previous = previous
        self.session = session
        self.watched = False  # frames come once a command has set this
        self.ended: Future[None] = Future()  # what was asked and not answered by then never is
        self._listener = listener
        self._turn = Turn(scheduler)
        self._tasks: deque[_Queued] = deque()
        self._bytes_in = self._bytes_out = 0  # each has one writer, so they need no lock
        self._woken = threading.Event()
        self._stopping = False
        self._applied = self._shown = self._acknowledged = 0
        self._changed = self._urgent = True
        self._owed = 0.0  # steps
        self._steps_per_slice = 10
        self._paced_at = self._measured_at = time.monotonic()
        self._shown_at = 0.0
        self._steps_since_measured = 0
        self._speed_reached = 0.0
        self._thread = threading.Thread(target=self._live, name="runner", daemon=True)
        self._thread.start()

    def submit(self, task: Task, serial: int = 0, size: int = 0, sliced: bool = False) -> None:
        """From one thread only. `size` is the bytes of a visitor's command, which may be refused.

        A task that may take far longer than a slice must be `sliced`.
        """
        size = size and max(size, _LEAST_BYTES)
        if size and self._bytes_in - self._bytes_out + size > MAX_QUEUED_BYTES:
            raise ValueError("too many commands at once; wait a moment")
        self._bytes_in += size
        self._tasks.append(_Queued(task, serial, size, sliced))
        self._woken.set()
        self._turn.hurry()

    def ask(self, task: Callable[[Session], Result], sliced: bool = False) -> Future[Result]:
        """The result of a task that changes nothing, and so calls for no frame."""
        result: Future[Result] = Future()

        def answer(session: Session) -> None:
            if result.set_running_or_notify_cancel():
                try:
                    result.set_result(task(session))
                except Exception as error:
                    result.set_exception(error)

        self._tasks.append(_Queued(answer, None, 0, sliced))
        self._woken.set()
        return result

    @property
    def busy(self) -> bool:
        """Whether a command is waiting or being carried out."""
        return self._bytes_in > self._bytes_out

    def acknowledge(self, number: int) -> None:
        """The viewer has drawn this frame. One who stops saying so is sent no more."""
        starved = not self._may_show
        self._acknowledged = max(self._acknowledged, min(number, self._shown))
        if starved and self._may_show:
            self._woken.set()

    def stop(self) -> None:
        self._stopping = True
        self._woken.set()

    def join(self) -> None:
        self._thread.join()

    @property
    def _may_show(self) -> bool:
        return self.watched and self._shown - self._acknowledged < FRAMES_IN_FLIGHT

    def _live(self) -> None:
        if self._previous:
            self._previous.join()
            self._previous = None
        while not self._stopping:
            try:
                self._woken.wait(self._patience())
                if self._urgent and self._may_show:  # a command's frame must not queue behind all
                    self._turn.hurry()
                # One turn for all three: a command then queues once, not three times, and
                # many threads do not pass the GIL around at every NumPy call.
                with self._turn:
                    self._woken.clear()
                    self._obey()
                    self._compute()
                    self._show()
            except Exception as error:
                log.exception("a run failed")
                repeated = self.session.error is not None
                self.session.error = f"{type(error).__name__}: {error}"
                self.session.cancel_replay()
                self._changed = not repeated
                if repeated:  # not even a frame can be made
                    self._listener.refuse(f"{self.session.error}. Restart to go on")
        del self._listener  # a run that waits for its visitor must not keep their old page alive
        self.ended.set_result(None)

    def _frame_due(self) -> float:
        """Seconds from now. A command's effect does not wait for a whole interval."""
        interval = self._listener.frame_interval() / (4 if self._urgent else 1)
        return self._shown_at + interval - time.monotonic()

    def _patience(self) -> float | None:
        """How long to wait for a command before there is something else to do."""
        if self._tasks or (self.session.pace and self._owed >= 1):
            return 0
        if self._may_show and self._changed:
            return max(0, self._frame_due())
        if self.session.pace and not self.watched:
            return _LONGEST_BACKLOG / 2
        if self.session.pace:
            due = self._frame_due()
            return due if due > 0 else self._listener.frame_interval()
        return None

    def _obey(self) -> None:
        if not self.session.pace:
            self._paced_at = self._measured_at = time.monotonic()
        for _ in range(len(self._tasks)):
            task, serial, size, sliced = self._tasks.popleft()
            try:
                with self._turn.sliced() if sliced else nullcontext():
                    self._apply(task, serial)
            finally:
                self._bytes_out += size
            self._turn.renew()

    def _apply(self, task: Task, serial: int | None) -> None:
        if serial is None:
            task(self.session)
            return
        self._applied = max(self._applied, serial)
        self._changed = self._urgent = True
        before = self.session.generation, self.session.replay
        try:
            task(self.session)
        except ValueError as error:
            self._listener.refuse(str(error))
        if before[0] != self.session.generation or before[1] is not self.session.replay:
            self._steps_per_slice, self._owed = 10, 0  # this society may be far slower

    def _compute(self) -> None:
        now, rate = time.monotonic(), self.session.pace * STEPS_PER_UNIT
        if not rate:
            self._owed = self._speed_reached = self._steps_since_measured = 0
            self._paced_at = self._measured_at = now
            return
        rate = min(rate, 1e12)
        self._owed = min(self._owed + rate * (now - self._paced_at), rate * _LONGEST_BACKLOG + 1)
        self._paced_at = now
        if steps := int(min(self._owed, self._steps_per_slice)):
            generation, began = self.session.generation, time.perf_counter()
            self.session.advance(steps)
            fitting = steps * SLICE / (time.perf_counter() - began)
            if steps == self._steps_per_slice or fitting < steps:
                self._steps_per_slice = int(max(1, min(fitting, 4 * steps, _MAX_STEPS_PER_SLICE)))
            self._owed = self._owed - steps if generation == self.session.generation else 0
            self._steps_since_measured += 0 if self.session.replay else steps
            self._changed = True
        if now - self._measured_at >= 1:
            done = self._steps_since_measured / STEPS_PER_UNIT
            self._speed_reached = done / (now - self._measured_at)
            self._measured_at, self._steps_since_measured = now, 0

    def _show(self) -> None:
        if self._changed and self._may_show and self._frame_due() <= 0:
            self._shown_at = time.monotonic()
            self._changed = self._urgent = False
            self._shown += 1
            progress = Progress(self._shown, self._applied, self._speed_reached)
            self._listener.show(self.session, progress)
